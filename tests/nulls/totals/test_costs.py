"""What is counted unasked, and what only by the method exact."""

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
