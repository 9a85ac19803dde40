"""Pendergrass' chapter VII, at converged values from an independent fit."""

import math
from fractions import Fraction
from itertools import permutations

import numpy as np
import pytest

import naive
import tablegen as tg
from helpers import by

ORDERS = ["123", "132", "213", "312", "231", "321"]
TABLE_8 = {"one": [62, 17, 29, 6, 15, 8], "two": [88, 21, 17, 2, 7, 2]}


@pytest.fixture
def table_6(root):
    return tg.triples_test(root / "examples/triples.csv", method="asymptotic", groups=[[1, 2]])


def test_sections_7_1_and_7_2(table_6):
    assert round(table_6.statistic, 4) == 16.5363
    assert [round(row["rating"], 4) for row in table_6.tables["ratings"]] == [
        0.3213,
        0.2596,
        0.2359,
        0.1832,
    ]
    ratio, pearson, multinomial = table_6.tables["fit"]
    assert (round(ratio["statistic"], 4), round(pearson["statistic"], 4), ratio["df"]) == (
        6.4793,
        6.7056,
        17,
    )
    observed = np.array([row["observed"] for row in table_6.tables["frequencies"]])
    assert (multinomial["statistic"], multinomial["df"]) == (
        pytest.approx(((observed - 40 / 6) ** 2).sum() * 6 / 40),
        20,
    )


def test_covariances_against_the_bordered_matrix_of_5_21(table_6):
    pi, bordered = np.array([row["rating"] for row in table_6.tables["ratings"]]), np.ones((5, 5))
    bordered[:4, :4] = bordered[4, 4] = 0
    for triple in ([0, 1, 2], [0, 1, 3], [0, 2, 3], [1, 2, 3]):
        scores = np.array([np.bincount(order, [2, 1, 0], 4) for order in permutations(triple)])
        bordered[:4, :4] += (
            40 * np.cov(scores.T, aweights=(pi**scores).prod(axis=1), ddof=0) / np.outer(pi, pi)
        )
    found = [row["covariance"] for row in table_6.tables["covariances"]]
    assert found == pytest.approx(np.linalg.inv(bordered)[:4, :4].ravel())


def test_two_groups_of_treatments_against_a_general_optimiser(table_6):
    pooled = [(0, 0, 1), (0, 0, 1), (0, 1, 1), (0, 1, 1)] * 40
    between, within = table_6.tables["group_tests"]
    assert between["statistic"] == pytest.approx(naive.triple_ratio(pooled, [148 + 126, 116 + 90]))
    assert (between["df"], within["df"]) == (1, 2)
    assert 2 * sum(row["rating"] for row in table_6.tables["groups"]) == pytest.approx(1)


def test_the_standard_error_of_a_group_is_5_32(root):
    result = tg.triples_test(root / "examples/triples.csv", method="asymptotic", groups=[[1]])
    (pi, error), (theta, _) = ((g["rating"], g["standard_error"]) for g in result.tables["groups"])
    shape = (pi**3 * theta + 4 * (pi * theta) ** 2 + pi * theta**3) / (
        pi**2 + pi * theta + theta**2
    ) ** 2
    information = 3 * shape * (1 / pi + 1 / (3 * theta)) ** 2  # s = 1, t = 4
    assert error == pytest.approx(1 / math.sqrt(40 * information))


def test_table_9_with_panels_of_judges():
    rows = [
        {"order": o, "count": c, "panel": g}
        for g, counts in TABLE_8.items()
        for o, c in zip(ORDERS, counts, strict=True)
    ]
    result = tg.triples_test(
        [*rows, {"order": None, "count": 13, "panel": "one"}], method="asymptotic"
    )
    tests = by(result.tables["panels"], "test")
    found = [tests["panel one"]["statistic"], tests["panel two"]["statistic"], result.statistic]
    assert [round(T, 3) for T in found] == [74.539, 176.746, 231.078]
    assert (tests["agreement"]["statistic"], tests["agreement"]["df"]) == (
        pytest.approx(found[0] + found[1] - found[2]),
        2,
    )
    fits = [row["statistic"] for row in result.tables["panel_fit"]]
    assert sum(fits[1::2]) == pytest.approx(tests["fit, Pearson"]["statistic"])
    assert "13 with missing ranks" in " ".join(result.reading)


def test_dominance_gives_the_limiting_value():
    result = tg.triples_test([("a", "b", "c", 300), ("a", "c", "b", 300)])
    assert result.statistic == pytest.approx(
        1200 * math.log(3), rel=1e-11
    )  # chances of 1/2, not 1/6
    assert [row["rating"] for row in result.tables["ratings"]] == [1, 0, 0]
    assert "dominate" in str(result)


def test_dominated_treatments_are_rated_among_themselves():
    tables = tg.triples_test([("a", "b", "c", 1), ("a", "c", "b", 9)]).tables
    assert [row["treatment"] for row in tables["ratings"]] == ["a", "c", "b"]
    # Second place is a binomial trial between c and b.
    assert [row["rating"] for row in tables["tiers"]] == pytest.approx([1, 0.9, 0.1])


def test_an_incomplete_design_against_a_naive_count():
    triples = [(0, 1, 2), (1, 0, 3), (0, 3, 2), (1, 2, 0)]
    vectors = naive.block_totals([(triple, (2, 1, 0)) for triple in triples], 4)
    observed = naive.triple_ratio(triples, sum(np.bincount(t, [2, 1, 0], 4) for t in triples))
    result = tg.triples_test(triples)
    assert result.statistic == pytest.approx(observed, abs=1e-4)
    assert result.pvalue_exact == naive.tail(
        naive.histogram(vectors, lambda r: naive.triple_ratio(triples, r)), observed, 1e-3
    )
    low, high = tg.triples_test(triples, method="monte-carlo", draws=5000).interval
    assert low <= result.pvalue <= high


def test_unconnected_sets_are_fitted_apart():
    one = [("a", "b", "c"), ("c", "a", "b"), ("b", "a", "c")]
    both = tg.triples_test(one + [tuple(f"{name}2" for name in triple) for triple in one])
    assert (both.statistic, both.details["df"]) == (
        pytest.approx(2 * tg.triples_test(one).statistic),
        4,
    )


def test_every_layout_gives_one_result(saved):
    orders = ["abc", "abd", "acd", "cbd"]
    long = "".join(
        f"{b},{item},{rank}\n"
        for b, o in enumerate([*orders, "ab"])
        for rank, item in enumerate(o, 1)
    )
    for text in (
        "first,second,third\n" + "\n".join(map(",".join, orders)),
        "\n".join(map(",".join, orders)),
        "order,n\n" + "".join(f"{' > '.join(o)},1\n" for o in orders),
        f"id,item,rank\n{long}7,a,1\n7,b,1\n7,c,3\n",
        "a,b,c,d\n1,2,3,\n1,2,,3\n1,,2,3\n,2,1,3\n",
        "item_a,item_b,item_c,best,worst\nc,b,a,C,A\nb,a,d,B,C\nd,c,a,c,a\nb,c,d,B,C\na,b,c,,A\n",
    ):
        result = tg.triples_test(saved(text))
        assert result.pvalue_exact == Fraction(96, 1296), text  # rank sums 3, 6, 6, 9 of Table 2
        assert (
            "1 with ties, and 1 with missing" in str(result).replace("\n", " ")
        ) == text.startswith("id")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("first,second,third\na,b,c\na,b,a\n", "row 3: a is twice"),
        ("id,item,rank\n1,a,1\n1,b,2\n1,a,3\n", "row 4: a is twice"),
        ("x,y,z,best,worst\nu,v,w,A,B\nu,v,w,B,B\n", "row 3: the best item is also the worst"),
        ("x,y,z,best,worst\nu,v,w,A,E\n", "row 2, column worst"),
        ("x,y,z,size_best,size_worst,taste_best,taste_worst\nu,v,w,A,B,A,C\n", "several traits"),
        ("a,b,c,d\n1,2,3,4\n", "more than 3"),
        ("first,second,third,count\na,b,c,-1\n", "row 2, column count"),
    ],
)
def test_bad_rows_are_named(saved, text, cause):
    with pytest.raises(tg.InputError, match=cause):
        tg.triples_test(saved(text))
