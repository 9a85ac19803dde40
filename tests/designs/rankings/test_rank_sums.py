"""Rank sums alone give what the untied rankings behind them give."""

from collections import Counter
from fractions import Fraction
from itertools import permutations

import numpy as np
import pandas as pd
import pytest

import tablegen as tg
from readers.offers import follow, totals_in

RANKS = np.array([[1, 2, 3], [1, 3, 2], [1, 2, 3], [2, 1, 3], [1, 2, 3], [1, 2, 3]])
SUMS = dict(zip("abc", RANKS.sum(axis=0).tolist(), strict=True))


def chance(p, n, event):
    """Of an event in the sorted rank sums of n random rankings, by adding a judge at a time."""
    ways, rankings = Counter({(0,) * p: 1}), list(permutations(range(1, p + 1)))
    for _ in range(n):
        before, ways = ways, Counter()
        for sums, count in before.items():
            for ranks in rankings:
                ways[tuple(sorted(map(sum, zip(sums, ranks, strict=True))))] += count
    return Fraction(sum(count for sums, count in ways.items() if event(sums)), len(rankings) ** n)


def test_s_and_the_range_against_a_naive_count():
    result = tg.rankings_test(SUMS, layout="sums")
    assert result.pvalue_exact == chance(3, 6, lambda sums: sum((x - 12) ** 2 for x in sums) >= 50)
    assert [row["pvalue"] for row in result.tables["pairs"]] == [
        float(chance(3, 6, lambda sums, gap=gap: sums[-1] - sums[0] >= gap)) for gap in (5, 10, 5)
    ]


@pytest.mark.parametrize(
    "options",
    [{}, {"posthoc": "lsd"}, {"posthoc": "conover"}, {"control": "b", "alternative": "less"}],
)
def test_the_tables_are_those_of_the_rankings(options):
    whole = tg.rankings_test(
        pd.DataFrame(RANKS, columns=list(SUMS)), **{"posthoc": "range"} | options
    )
    summed = tg.rankings_test(SUMS, layout="sums", **options)
    assert (summed.statistic, summed.pvalue_exact) == (whole.statistic, whole.pvalue_exact)
    assert summed.details == whole.details
    for name, table in whole.tables.items():
        for ours, theirs in zip(summed.tables[name], table, strict=True):
            assert ours | {"mean_value": 0} == pytest.approx(theirs | {"mean_value": 0})


@pytest.mark.filterwarnings("error::UserWarning")
def test_each_way_to_give_them(saved):
    column, row = saved("wine,sum\na,7\nb,12\nc,17\n"), saved(",a,b,c\nTotal,7,12,17\n", "row.csv")
    for data in (column, row, [7, 12, 17], pd.Series(SUMS), pd.DataFrame([SUMS])):
        assert tg.rankings_test(data, layout="sums").statistic == 50  # 25 + 0 + 25
    best = tg.rankings_test(row, layout="sums", best="high").tables["objects"][0]
    assert best["object"] == "c"


@pytest.mark.parametrize("posthoc", ["range", "lsd", "dunn", "conover"])
def test_halves_show_ties_so_nothing_is_called_exact(posthoc):
    """Friedman's chi-square is 12 S / (n p (p + 1)), and its tail with 2 df is exp(-x / 2)."""
    result = tg.rankings_test([3.5, 5.5, 9], layout="sums", posthoc=posthoc)
    assert result.reading[-1].startswith("Sums with halves come from ties")
    assert (result.statistic, result.method) == (15.5, "chi-square")
    assert result.pvalue == pytest.approx(np.exp(-15.5 / 3 / 2))
    assert not any("exact" in row.values() for table in result.tables.values() for row in table)


def test_the_hint_leads_to_the_sums(cli, root, saved):
    ran = follow(cli, "rankings", root / "tests/readers/cases/rank_sums.csv", "--layout sums")
    assert (ran.json["details"]["judges"], ran.json["statistic"]) == (14, 674)
    assert ran.json["pvalue"] == float(
        chance(4, 14, lambda r: sum((x - 35) ** 2 for x in r) >= 674)
    )
    assert next(iter(totals_in(ran))) == "Delta"
    for content in ("trait,a,b,c\ntaste,7,12,17\nsmell,12,13,11\n", "x,y\na,7\nb,12\nc,17\n"):
        assert follow(cli, "rankings", saved(content), "--layout sums").json["statistic"] == 50


@pytest.mark.parametrize(
    ("test", "data", "options", "cause"),
    [
        (tg.rankings_test, [7, 12, 18], {}, "these add up to 37"),
        (tg.rankings_test, [3.5, 5.5, 9], {"method": "exact"}, "halves come from ties"),
        (tg.rankings_test, [6, 6, 24], {}, "no full rankings"),
        (tg.rankings_test, [[7, 12, 17]] * 2, {}, "several rows"),
        (tg.rankings_test, SUMS, {"posthoc": "sign"}, "needs each judge's ranks"),
        (tg.rankings_test, SUMS, {"k": 2}, "need each judge's ranks"),
        (tg.trend_test, SUMS, {}, "layout must be one of"),
    ],
)
def test_what_sums_cannot_give(test, data, options, cause):
    with pytest.raises(tg.InputError, match=cause):
        test(data, layout="sums", **options)
