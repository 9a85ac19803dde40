"""Counts, words, dates, durations and limits give what SciPy gives on the plain numbers."""

from datetime import timedelta

import numpy as np
import pandas as pd
import polars as pl
import pytest
from scipy import stats

import tablegen as tg
from readers.panels import as_xlsx

A, B = [1, 1, 1, 2, 2, 3], [1, 2, 2, 3, 3, 3, 3]
U = stats.mannwhitneyu(A, B).statistic
WORDS = ["none", "mild", "severe"]
QUICK = {"method": "asymptotic"}


def long(spell):
    pairs = [*(("a", x) for x in A), *(("b", x) for x in B)]
    return "g;y\n" + "".join(f"{group};{spell(x)}\n" for group, x in pairs)


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("g,y,k\na,1,3\na,2,2\na,3,1\nb,1,1\nb,2,2\nb,3,4\nb,4,0\n", {"count": "k"}),
        ("g,1,2,3\na,3,2,1\nb,1,2,4\n", {"layout": "count-rows"}),
        ("g,3,1,2,Total\na,1,3,2,6\nb,4,1,2,7\nTotal,5,4,4,13\n", {"layout": "count-rows"}),
        (",none,mild,severe\na,3,2,1\nb,1,2,4\n", {"layout": "count-rows"}),
        (",mild,none,severe\na,2,3,1\nb,2,1,4\n", {"layout": "count-rows", "levels": WORDS}),
        ("y,a,b\nnone,3,1\nmild,2,2\nsevere,1,4\n", {"layout": "count-columns"}),
        ("a,1,1,1,2,2,3\nb,1,2,2,3,3,3,3\n", {"layout": "transposed", "header": False}),
        (long(lambda x: WORDS[x - 1]), {"levels": WORDS}),
        (long(lambda x: ["<0,2", "0,2", "7,5"][x - 1]), {}),
        (long(lambda x: ["< 1", "50", ">100"][x - 1]), {}),
        (long(lambda x: ["9:30", "59:59.5", "1:00:00"][x - 1]), {}),
        (long(lambda x: ["PT50S", "PT2M", "P1D"][x - 1]), {}),
        (long(lambda x: ["2025-12-31", "2026-01-02", "2026-01-02T08:00"][x - 1]), {"value": "y"}),
    ],
)
def test_groups(saved, content, options):
    assert tg.groups_test(saved(content), **options, **QUICK).statistic == U


def test_stored_orders_and_durations(saved):
    groups, words = ["a"] * len(A) + ["b"] * len(B), [WORDS[x - 1] for x in A + B]
    times = [timedelta(hours=20 * x) for x in A + B]
    for data in (
        pd.DataFrame({"g": groups, "y": pd.Categorical(words, WORDS, ordered=True)}),
        pl.DataFrame({"g": groups, "y": pl.Series(words, dtype=pl.Enum(WORDS))}),
        pd.DataFrame({"g": groups, "y": times}),
        {"g": groups, "y": np.array(times, "m8[ns]")},
        saved(as_xlsx([["g", "y"], *zip(groups, times, strict=True)])),
    ):
        assert tg.groups_test(data, **QUICK).statistic == U


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("x,y,k\n1,1,3\n1,2,1\n2,1,1\n2,3,2\n3,2,1\n", {"count": "k"}),
        (",1,2,3\n1,3,1,0\n2,1,0,2\n3,0,1,0\n", {"layout": "count-rows"}),
        (",1,2,3\n1,3,1,0\n2,1,0,1\n3,0,2,0\n", {"layout": "count-columns"}),
    ],
)
def test_pairs_that_are_counted(saved, content, options):
    x, y = [1, 1, 1, 1, 2, 2, 2, 3], [1, 1, 1, 2, 1, 3, 3, 2]
    rho = tg.correlation_test(saved(content), **options, **QUICK).statistic
    assert rho == pytest.approx(stats.spearmanr(x, y).statistic)
    signs = tg.signed_rank_test(saved(content), sign=True, **options, **QUICK)
    assert [row["n"] for row in signs.tables["signs"]] == [2, 3, 3]


def test_one_sample_against_a_centre():
    values = np.array([250.3, 249.7, 252.5, 251.1, 253.9, 248.2, 254.4, 255.6])
    found = tg.signed_rank_test(values, centre=250)
    right = stats.permutation_test(  # SciPy, over every choice of signs
        [(values - 250).round(1)],
        lambda signed: stats.rankdata(abs(signed))[signed > 0].sum(),
        permutation_type="samples",
    )
    assert found.pvalue == pytest.approx(right.pvalue)
    walsh = (values[:, None] + values)[np.triu_indices(len(values))] / 2
    assert found.details["pseudo_median"] == pytest.approx(np.median(walsh))


@pytest.mark.parametrize(
    ("test", "content", "options", "cause"),
    [
        ("groups", "g,y,k\na,1,2\nb,2,-1\n", {"count": "k"}, "row 3, column k: a count must"),
        ("groups", "g,1,2\na,1,2\nb,2.5,1\n", {"layout": "count-rows"}, "row 3, column 1: a count"),
        ("groups", ",mild,none,severe\na,2,3,1\nb,2,1,4\n", {"layout": "count-rows"}, "alphabet"),
        ("groups", long(lambda x: WORDS[x - 1]), {"value": "y"}, "words need an order"),
        ("groups", long(lambda x: WORDS[x - 1]), {"levels": WORDS[:2]}, "'severe' is not among"),
        ("groups", long(lambda x: ["<1", "<2", "5"][x - 1]), {}, "<1 cannot be ranked against <2"),
        ("groups", long(lambda x: ["<1", "0.5", "5"][x - 1]), {}, "<1 cannot be ranked"),
        ("signed_rank", "a,b\n<1,3\n4,2\n5,7\n", {}, "(?s)a sign but no size.*sign=True"),
    ],
)
def test_what_cannot_be_ranked_is_named(saved, test, content, options, cause):
    with pytest.raises(tg.InputError, match=cause):
        getattr(tg, f"{test}_test")(saved(content), **options)


def test_absurd_counts_are_refused(saved):
    with pytest.raises(tg.TooLargeError, match="the counts add up to"):
        tg.groups_test(saved(f"g,y,k\na,1,{10**11}\nb,2,1\n"), count="k")
