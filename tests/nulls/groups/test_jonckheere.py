from collections import Counter
from fractions import Fraction
from itertools import combinations

import numpy as np
import pytest
from scipy import stats

import naive
import tablegen as tg
from helpers import RESOURCES, counts_of, fresh
from tablegen.core.distribution import from_histogram
from tablegen.nulls.groups import jonckheere
from tablegen.nulls.groups.jonckheere import moments

pytestmark = pytest.mark.quick


def naive_doubled(sizes, ties):
    values, counts = np.repeat(range(len(ties)), ties).tolist(), Counter()
    for groups in naive.arrangements(np.repeat(range(len(sizes)), sizes).tolist()):
        pairs = combinations(sorted(zip(groups, values, strict=True)), 2)
        counts[sum((x < y) + (x <= y) for (g, x), (h, y) in pairs if g < h)] += 1
    return dict(sorted(counts.items()))


@pytest.mark.parametrize("sizes", [[2, 2, 2], [3, 1, 4], [1] * 5, [2, 3, 1, 2]])
def test_counts_equal_a_naive_count(sizes):
    expected = {key // 2: c for key, c in naive_doubled(sizes, [1] * sum(sizes)).items()}
    assert counts_of(fresh("jonckheere", sizes=sizes)) == expected


@pytest.mark.parametrize(
    ("sizes", "ties"),
    [
        ([3, 1, 4], [2, 1, 3, 1, 1]),
        ([1, 2, 1, 2, 1], [5, 2]),
        ([4, 4], [1, 4, 3]),
        ([1, 1], [1, 1]),
    ],
)
def test_ties_equal_a_naive_count(sizes, ties):
    expected = naive_doubled(sizes, ties)
    assert jonckheere.doubled_counts(sizes, ties).run(RESOURCES) == expected
    exact = from_histogram(None, expected, Fraction(1, 2))
    assert moments(sizes, ties) == (exact.mean(), exact.var())
    drawn = np.sort(jonckheere.JonckheereModel(sizes, ties).sampler().keys(40_000, 1, RESOURCES))
    below = drawn.searchsorted(list(expected), "right") / 40_000
    assert np.abs(below - [exact.cdf(value) for value in exact.support]).max() < 0.01


def test_two_groups_are_mann_and_whitneys_test():
    first, second = np.split(np.random.default_rng(1).normal(size=47), [20])
    theirs = stats.mannwhitneyu(second, first, alternative="greater", method="exact")
    ours = fresh("jonckheere", sizes=[20, 27]).pvalue(int(theirs.statistic))
    assert ours == pytest.approx(theirs.pvalue, rel=1e-12)


def test_tables_verify(cli):
    assert cli("generate jonckheere --k 3,6 --n 2,12 --out own").status == 0
    assert cli("generate jonckheere --sizes 5,2,3 --out own").status == 0
    assert tg.verify("own").ok
    stored = tg.distribution("jonckheere", sizes=[3, 5, 2], tables="own", compute=False)
    assert stored.total == 2520  # 10! / (2! 3! 5!)
