import math
from collections import Counter
from itertools import product

import numpy as np
import pytest
from scipy import stats

import naive
import tablegen as tg

ROWS = [
    (0, 1, 2.0),
    (0, 1, -1.0),
    (1, 0, -4.0),
    (0, 2, 2.0),
    (2, 0, 0.0),
    (1, 2, 5.0),
    (2, 1, -3.0),
    (1, 2, 1.0),
    (1, 2, 6.0),
]


def sign_changes(rows, ranks, objects, weight):
    """Totals for every choice of signs, the observed ones first."""
    design = np.array(
        [(np.eye(objects)[i] - np.eye(objects)[j]) * weight(i, j) for i, j, _ in rows]
    )
    signed = ranks * np.sign([row[2] for row in rows])
    return np.array(list(product((1, -1), repeat=len(rows)))) * signed @ design


def test_l_with_unequal_numbers_ties_and_a_zero_against_every_sign_change():
    ranks = stats.rankdata([abs(row[2]) for row in ROWS])
    counts = Counter(frozenset(row[:2]) for row in ROWS)
    totals = sign_changes(ROWS, ranks, 3, lambda i, j: 1 / math.sqrt(counts[frozenset((i, j))]))
    squares = (totals**2).sum(axis=1)
    result = tg.pairs_test(ROWS)
    mean_square = np.mean((ranks * np.sign([row[2] for row in ROWS])) ** 2)
    assert (result.symbol, result.statistic) == ("L", pytest.approx(squares[0] / 3 / mean_square))
    assert result.pvalue_exact == naive.tail(Counter(squares.tolist()), squares[0], 1e-9)
    low, high = tg.pairs_test(ROWS, method="monte-carlo").interval
    assert low <= result.pvalue <= high


def test_l_star_in_blocks_with_unconnected_sets_against_every_sign_change():
    rows, blocks = [*ROWS, (3, 4, 7.0), (4, 3, 1.5)], np.array([1, 2, 1, 2, 1, 1, 2, 2, 1, 2, 1])
    ranks, apart = np.zeros(len(rows)), blocks + [2 * (row[0] > 2) for row in rows]
    for block in (1, 2, 3, 4):
        ranks[apart == block] = stats.rankdata(np.abs([row[2] for row in rows])[apart == block])
    totals = sign_changes(rows, ranks, 5, lambda i, j: 1)
    # (4.1): a comparison's variance is its block's mean squared signed rank.
    signed = ranks * np.sign([row[2] for row in rows])
    variances = [np.mean(signed[apart == block] ** 2) for block in apart]
    design = np.array([np.eye(5)[i] - np.eye(5)[j] for i, j, _ in rows])
    values = ((totals @ np.linalg.pinv(design.T * variances @ design, 1e-10)) * totals).sum(axis=1)
    result = tg.pairs_test(
        [(*row, block) for row, block in zip(rows, blocks, strict=True)], block=4
    )
    assert (result.symbol, result.statistic, result.details["df"]) == (
        "L*",
        pytest.approx(values[0]),
        3,
    )
    assert result.pvalue_exact == naive.tail(Counter(values.tolist()), values[0], 1e-9)


def test_the_statistics_of_unconnected_sets_add_whatever_their_scales():  # Mehra, section 4
    small = [("a", "b", d) for d in range(1, 9)]
    large = [("c", "d", d) for d in (101, -102, 103, 104)]
    apart = tg.pairs_test(small).statistic + tg.pairs_test(large).statistic
    assert tg.pairs_test(small + large).statistic == pytest.approx(apart)


def test_the_order_of_treatments_does_not_follow_how_often_they_were_compared():
    rows = [("a", "b", 2), ("a", "c", 5)] * 2 + [("b", "c", 3)] * 30
    listed = tg.pairs_test(rows, method="asymptotic").tables["treatments"]
    assert [row["treatment"] for row in listed] == ["a", "b", "c"]


def test_two_treatments_give_scipys_signed_rank_test():
    differences = np.random.default_rng(0).normal(0.4, size=25)
    rows = [("a", "b", d) for d in differences]
    assert tg.pairs_test(rows).pvalue == pytest.approx(stats.wilcoxon(differences).pvalue)
    rounded = differences.round()
    expected = stats.wilcoxon(rounded, zero_method="pratt", method="approx").pvalue
    assert tg.pairs_test(
        [("a", "b", d) for d in rounded], method="asymptotic"
    ).pvalue == pytest.approx(expected)


def test_orientation_counts_and_scales_give_one_result(saved):
    expected = tg.pairs_test(
        [("a", "b", 1)] * 3 + [("a", "b", 0)] + [("b", "c", -1)] * 2 + [("b", "c", 1)]
    )
    for text in (
        "first,second,value,count\nb,a,-1,3\na,b,0,1\nc,b,1,2\nb,c,1,1\nb,c,NA,4\n",
        "V1,V2,V3,obj2,obj1\n3,1,0,b,a\n1,0,2,c,b\n",
    ):
        result = tg.pairs_test(saved(text))
        assert (result.statistic, result.pvalue) == pytest.approx(
            (expected.statistic, expected.pvalue)
        )
        assert result.tables["treatments"][0]["treatment"] == "a"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("first,second,value\na,b,1\nb,B,2\n", "row 3: b is compared with itself"),
        ("first,second,value\na,b,0\n", "every difference is zero"),
        ("first,second,u,v\na,b,1,2\n", "may be in u, v"),
        ("u,v,w\n1,2,3\n", "--first and --second"),
    ],
)
def test_bad_input_names_its_cause(saved, text, cause):
    with pytest.raises(tg.InputError, match=cause):
        tg.pairs_test(saved(text))
