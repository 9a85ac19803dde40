"""Tests of one pair at a time. Expected values: every change of signs listed, and SciPy."""

import math
from itertools import product

import numpy as np
import pytest
from scipy import stats

import tablegen as tg
from helpers import by
from tablegen.analysis.posthoc import holm
from tablegen.nulls.signs.flips import Flips, flips_of, limiting_tails


def flipped(terms, alternative="two-sided"):
    sums = [sum(signed) for signed in product(*((t, -t) for t in terms))]
    turn = {"two-sided": abs, "greater": lambda x: x, "less": lambda x: -x}[alternative]
    return sum(turn(s) >= turn(sum(terms)) for s in sums) / len(sums)


def terms_of(posthoc, values, ranks, a, b):
    both = ~np.isnan(values[:, a] + values[:, b])
    gaps = (values[:, a] - values[:, b])[both]
    if posthoc == "wilcoxon":
        return stats.rankdata(np.abs(gaps)) * np.sign(gaps)
    return np.sign(gaps) if posthoc == "sign" else (ranks[:, a] - ranks[:, b])[both]


def ratings(seed, n=8, p=4):
    return (np.random.default_rng(seed).integers(10, 16, (n, p)) + np.arange(p)).astype(float)


def pair(result, a, b):
    [row] = [r for r in result.tables["pairs"] if set(list(r.values())[:2]) == {str(a), str(b)}]
    return row


def test_holm_worked_by_hand():
    assert holm([0.04, 0.01, 0.03, 0.6]) == pytest.approx([0.09, 0.04, 0.09, 0.6])


@pytest.mark.parametrize("scale", [1, 10**15])
def test_both_ways_of_counting_flips(scale):
    rng = np.random.default_rng(0)
    for _ in range(30):
        terms = rng.integers(-4, 6, 7) * scale + rng.integers(-1, 2, 7)
        toward = (terms * (1 if terms.sum() >= 0 else -1)).tolist()
        assert flips_of(terms).tails() == (flipped(toward, "greater"), flipped(toward, "less"))
    assert Flips((), 0).tails() == (1, 1)


def test_the_limits_are_binomial_or_near_the_counts():
    rng = np.random.default_rng(0)
    terms = np.array([rng.choice([-2, 0, 2, 2], 300), rng.integers(-4, 6, 300), np.zeros(300, int)])
    toward, away, binomial = limiting_tails(terms)
    assert binomial.tolist() == [True, False, True]
    counted = [flips_of(row).tails() for row in terms]
    for row in (0, 2):
        assert (toward[row], away[row]) == pytest.approx(counted[row], rel=1e-10)
    assert 1 < toward[1] / counted[1][0] < 1.1  # Far out, at p = 0.0002, the normal is cautious.


@pytest.mark.parametrize("alternative", ["two-sided", "greater", "less"])
@pytest.mark.parametrize(("posthoc", "holes"), list(product([None, "sign", "wilcoxon"], [0, 1])))
def test_pairs_and_control_given_ties_zeros_and_missing_cells(posthoc, holes, alternative):
    values = ratings(len(alternative))
    if holes:
        values[[0, 1, 2, 2, 5], [0, 1, 1, 3, 2]] = np.nan
    ranks = stats.rankdata(values, axis=1, nan_policy="omit")
    asked = {"posthoc": posthoc, "control": 2, "alternative": alternative, "missing": "absent"}
    tables = tg.rankings_test(values, **asked).tables
    for row in tables["pairs"]:
        a, b = int(row["higher"]) - 1, int(row["lower"]) - 1
        terms = terms_of(posthoc, values, ranks, a, b)
        assert (row["pvalue"], row["method"]) == (flipped(terms), "exact")
        assert terms.sum() >= 0
        assert row["difference"] == np.nansum(ranks[:, a] - ranks[:, b])
        assert row.get("judges", 8) == len(terms)
    for row in tables["control"]:
        terms = terms_of(posthoc, values, ranks, int(row["object"]) - 1, 1)
        assert row["pvalue"] == flipped(terms, alternative)
    for table in (tables["pairs"], tables["control"]):
        adjusted = holm([row["pvalue"] for row in table]).tolist()
        assert [row["pvalue_adjusted"] for row in table] == adjusted
        assert [row["significant"] for row in table] == [p <= 0.05 for p in adjusted]


def test_wilcoxon_is_scipys_without_ties_and_follows_best():
    values = np.random.default_rng(1).normal([0, 0.3, 0.6], size=(40, 3))
    high, low = (tg.rankings_test(values, posthoc="wilcoxon", best=b) for b in ("high", "low"))
    expected = stats.wilcoxon(values[:, 0], values[:, 2], method="exact").pvalue
    assert pair(high, 1, 3)["pvalue"] == pytest.approx(expected, rel=1e-9)
    assert (pair(high, 1, 3)["better"], pair(low, 1, 3)["better"]) == ("3", "1")


def test_wilcoxon_gives_one_decimal_data_the_p_of_whole_numbers():
    for seed in range(20):
        values = ratings(seed, 9, 3) + 990
        whole, tenths = (tg.rankings_test(x, posthoc="wilcoxon") for x in (values, values / 10))
        assert whole.tables["pairs"] == tenths.tables["pairs"]


def test_conover_is_the_t_test_of_a_two_way_analysis_of_the_ranks():
    ranks = stats.rankdata(ratings(3), axis=1)
    residuals = ranks - ranks.mean(axis=0) - ranks.mean(axis=1, keepdims=True) + ranks.mean()
    t = (ranks[:, 3] - ranks[:, 0]).mean() / math.sqrt(2 / 8 * (residuals**2).sum() / 21)
    row = pair(tg.rankings_test(ratings(3), posthoc="conover"), 1, 4)
    assert (row["pvalue"], row["method"]) == (pytest.approx(2 * stats.t.sf(abs(t), 21)), "t")


def test_conover_finds_nothing_in_two_agreeing_judges():
    table = tg.rankings_test([[1, 2, 3]] * 2, posthoc="conover").tables["pairs"]
    assert [row["pvalue"] for row in table] == [0.5] * 3


FIRST_CHOICES = [[1] + [0] * 9] * 14 + [[0, 1] + [0] * 8] * 6


@pytest.mark.parametrize("best", [None, "high"])  # as scores, and as ratings with heavy ties
def test_two_favourites_are_judged_by_the_sign_test(best):
    result = tg.rankings_test(FIRST_CHOICES, control=2, best=best)
    expected = pytest.approx(stats.binomtest(14, 20).pvalue)
    for row in (pair(result, 1, 2), by(result.tables["control"], "object")["1"]):
        assert (row["pvalue"], row["significant"]) == (expected, False)
    assert [row["letters"] for row in result.tables["objects"][:3]] == ["a", "ab", "b"]


def test_the_range_may_be_asked_for_with_a_warning():
    with pytest.warns(UserWarning, match="only if all objects are equal"):
        assert pair(tg.rankings_test(FIRST_CHOICES, posthoc="range"), 1, 2)["significant"]


def test_swaps_of_weighted_scores_of_any_size():
    ranks = np.array([[1, 2, 3, 4], [1, 3, 2, 4], [2, 1, 3, 4], [1, 2, 4, 3], [1, 4, 2, 3]])
    scores = np.array([10**30, 2, 1, 0])[ranks - 1]
    for row in tg.rankings_test(ranks, scores=[10**30, 2, 1], draws=99).tables["pairs"]:
        terms = scores[:, int(row["better"]) - 1] - scores[:, int(row["worse"]) - 1]
        assert (row["pvalue"], row["method"]) == (flipped(terms), "exact")


def test_replicates_count_where_both_objects_have_as_many():
    cells = [(0, "a", 9), (0, "a", 8), (0, "b", 1), (0, "b", 2), (1, "a", 1), (1, "b", 5)]
    cells += [(1, "b", 6), (2, "a", 7), (2, "b", 3), (3, "c", 1), (3, "d", 2)]
    data = [dict(zip(("judge", "object", "value"), cell, strict=True)) for cell in cells]
    result = tg.rankings_test(data, missing="absent")
    figures = [
        [pair(result, "a", other)[name] for name in ("judges", "difference", "pvalue")]
        for other in "bc"
    ]
    assert figures == [[2, 5, 0.5], [0, 0, 1]]


def test_a_pair_of_many_judges_is_inverted():
    values = np.random.default_rng(0).normal(size=(600, 2)).round(1)
    for given in (
        {},
        {"control": 1, "alternative": "less"},
        {"control": 1, "alternative": "greater"},
    ):
        side = given.get("alternative", "two-sided")
        counted = tg.stats.wilcoxon(
            *values.T[::-1], "pratt", alternative=side, method="exact"
        ).pvalue
        [row] = tg.rankings_test(values, posthoc="wilcoxon", best="high", **given).tables[
            "control" if given else "pairs"
        ]
        assert row["method"] == "inversion"
        assert abs(row["pvalue"] - counted) <= row["error"] < 1e-9


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"posthoc": "tukey"}, "posthoc must be one of"),
        ({"posthoc": "range"}, "every judge to have seen"),
        ({"select": 95}, "between 0 and 1"),
        ({"control": "x"}, "no object 'x'"),
    ],
)
def test_bad_input_names_its_cause(options, cause):
    with pytest.raises(tg.InputError, match=cause):
        tg.rankings_test([[1, 2, None], [None, 1, 2]], missing="absent", **options)
