"""What is counted unasked, and what only by the method exact."""

import re

import pytest

import tablegen as tg
from tablegen.nulls.registry import counting_of, make_request
from tablegen.store.methods import is_quick


def cost(**design):
    return counting_of([make_request("S", design)], 2).cost


def test_auto_counts_three_judges_of_ten_objects_but_not_of_eleven():
    assert [is_quick(cost(p=p, n=3)) for p in (10, 11)] == [True, False]


@pytest.mark.parametrize("design", [{"p": 6, "n": 30}, {"p": 40, "k": 1, "n": 450}], ids=str)
def test_a_long_count_can_be_asked_for_but_is_not_begun_unasked(design):
    assert cost(**design).fits(1e10)
    assert tg.distribution("S", **design).method == "series"


@pytest.mark.parametrize(
    "asked", ["triples --p 4 --n 60", "L --p 3 --n 16", "r_max_bound --p 1000 --n 300"]
)
def test_a_long_count_with_no_estimate_is_refused_with_its_time(cli, monkeypatch, asked):
    monkeypatch.setenv("TABLEGEN_MEMORY", "50GB")
    for command in ("lookup", "show", "generate"):
        ran = cli(command, asked, "--method auto" if command == "generate" else "")
        assert ran.status == 2
        assert re.search(r"use the method exact, which would take some \d+ (sec|min)", ran.err)
    statistic, _, p, _, n = asked.split()
    assert tg.generate(statistic, p=int(p), n=int(n), dry_run=True).computed == 1
