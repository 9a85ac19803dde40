from itertools import permutations

import numpy as np
import pytest
from scipy import stats

import tablegen as tg

ROWS = [[9, 7, 5, 3, 1], [1, 2, 3, 4, 5], [8, 8, 2, 4, 1], [6, 7, 1, 1, 1], [4, 4, 4, 4, 4]]


def judges(rows, order="ABCDE", **options):
    data = dict(zip("ABCDE", zip(*rows, strict=True), strict=True))
    return tg.rankings_test(data, order=list(order), **options).tables["judges"]


def test_each_judge_against_an_enumeration():
    table = judges(ROWS, best="high")
    for row, found in zip(ROWS[:-1], table, strict=False):
        sums = np.array(list(permutations(stats.rankdata(row)))) @ [5, 4, 3, 2, 1]
        greater, less = (sums >= sums[0]).mean(), (sums <= sums[0]).mean()
        assert found["rho"] == pytest.approx(stats.spearmanr(row, [5, 4, 3, 2, 1]).statistic)
        assert found["pvalue"] == pytest.approx(greater)
        assert found["pvalue_two_sided"] == pytest.approx(min(1, 2 * greater, 2 * less))
        assert found["agrees"] == (greater <= 0.05)
    assert table[-1]["rho"] is table[-1]["pvalue"] is None


def test_the_order_is_best_first_whichever_end_is_best():
    assert judges([[1, 2, 3, 4, 5]] * 2).column("rho") == [1, 1]
    assert judges([[1, 2, 3, 4, 5]] * 2, best="high").column("rho") == [-1, -1]
    assert judges([[1, 2, 3, 4, 5]] * 2, "EDCBA", best="high").column("rho") == [1, 1]


def test_a_judge_is_held_to_the_objects_shown():
    rows = [[1, None, 2, 3, None], [None, 3, 2, None, 1], [1, 2, None, 4, 3]]
    table = judges(rows, missing="absent")
    assert (table.column("n"), table.column("rho")) == ([3, 3, 4], [1, -1, 0.8])
    assert table[0]["pvalue"] == pytest.approx(1 / 6)


def test_the_order_names_every_object():
    with pytest.raises(tg.InputError, match="each object once"):
        judges(ROWS, "ABCD")
