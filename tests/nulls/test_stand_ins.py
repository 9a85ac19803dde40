"""A first run counts on the labelled kernel. The expected values are the dense kernels'."""

import math
from types import SimpleNamespace

import numpy as np
import pytest

import tablegen as tg
from tablegen.core.limits import BEYOND_REACH, Cost
from tablegen.nulls import stand_ins
from tablegen.nulls.groups import deals
from tablegen.nulls.totals import sorted_totals
from tablegen.store import plan
from tablegen_kernels import labelled


@pytest.fixture
def first_run(monkeypatch, tmp_path):
    """Call it to make the machine new. It returns a list that grows with each labelled count."""
    count_states, counted = labelled.count_states, []

    def counting(*arguments):
        counted.append(arguments)
        return count_states(*arguments)

    def begin():
        monkeypatch.setattr(stand_ins, "_ticks_lost", {})
        monkeypatch.setattr(stand_ins, "_long_runs", [])
        monkeypatch.setattr(stand_ins, "_ledger", lambda kernel: tmp_path / kernel.__name__)
        monkeypatch.setattr(labelled, "count_states", counting)
        return counted

    return begin


def files(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*.parquet")}


@pytest.mark.parametrize(
    "grid",
    [
        "",
        "S r_max r_min range control control_two_sided --p 2..5 --k 1..5 --n 1..6",
        "S range --p 3 --scores 5,2,-1 --n 30",
        "kruskal --sizes 1..4x1..4x1..3",
        "kruskal --sizes 40,38",
        "H_bar --sizes 2..3x4x2..3",
    ],
)
def test_a_first_run_writes_the_same_files(cli, first_run, tmp_path, grid):
    assert cli("generate", grid, "--out dense").status == 0
    counted = first_run()
    assert cli("generate", grid, "--out labelled").status == 0
    assert counted
    assert files(tmp_path / "labelled") == files(tmp_path / "dense") != {}


@pytest.mark.parametrize("seed", range(4))
def test_a_first_run_reports_the_same_on_tied_data(first_run, seed):
    random = np.random.default_rng(seed)
    panel = random.integers(0, 4, (6, 4))
    groups = [random.integers(0, 7, size) for size in (3, 4, 3, 2)]

    def reports():
        found = [tg.groups_test(groups), tg.ordered_test(groups)]
        found.append(tg.rankings_test(panel, best="high"))
        return [(each.pvalue_exact, str(each)) for each in found]

    dense, counted = reports(), first_run()
    assert reports() == dense
    assert len(counted) >= 3


def test_a_large_grid_is_all_counted_by_the_dense_kernel(cli, first_run, monkeypatch):
    monkeypatch.setattr(plan, "_WORK_WORTH_THREADS", 1e7)
    counted = first_run()
    assert cli("generate S --p 3,6 --n 2..9").status == 0
    assert not counted


def test_a_large_count_is_dense_and_so_are_the_small_ones_after_it(first_run):
    counted = first_run()
    tg.generate("S", p=7, n=[5])
    tg.generate("S", p=3, n=[4])
    tg.generate("kruskal", sizes=[6, 7, 7, 7])
    tg.generate("kruskal", sizes=[2, 2, 2])
    assert not counted


def test_the_time_lost_adds_up_from_run_to_run(first_run):
    kernel, answers = test_the_time_lost_adds_up_from_run_to_run, []
    for _ in range(6):
        first_run()  # A new process knows only the ledger.
        answers.append(stand_ins.stands_in(kernel, 4e9, lambda: Cost(1, 1, 1.1e9), math.inf))
    assert answers == [True] * 3 + [False] * 3


def test_without_a_cache_it_adds_up_within_the_run(monkeypatch):
    class Uncached:
        stats = SimpleNamespace(cache_path=None)

    monkeypatch.setattr(stand_ins, "_long_runs", [])
    kernel, cost = Uncached(), Cost(1, 1, 1.5e9)
    answers = [stand_ins.stands_in(kernel, 4e9, lambda: cost, math.inf) for _ in range(4)]
    assert answers == [True, True, False, False]


def test_nothing_stands_in_whose_entries_would_overflow():
    assert deals._hashing_cost([0, *[2**28] * 3], [(2, 2)]) == BEYOND_REACH
    assert sorted_totals._standing_in_cost([(2**31, 0)] * 2, {}) == BEYOND_REACH
