"""tablegen.stats. Expected values: SciPy's statistics, and its full enumeration of permutations."""

import math
import warnings
from datetime import timedelta
from decimal import Decimal
from fractions import Fraction
from functools import partial
from importlib import import_module
from itertools import permutations, product

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_equal
from scipy import stats as scipy_stats

import tablegen as tg
from tablegen import InputError, TooLargeError, stats

pytestmark = pytest.mark.quick

ALTERNATIVES = ("two-sided", "less", "greater")
SEEDS = range(6)


def enumerated(samples, statistic, kind, alternative):
    return scipy_stats.permutation_test(
        samples, statistic, permutation_type=kind, n_resamples=np.inf, alternative=alternative
    ).pvalue


def agrees(ours, theirs, pvalue):
    assert (ours.method, ours.error) == ("exact", 0)
    assert tuple(ours) == pytest.approx((theirs.statistic, pvalue), rel=1e-11, abs=1e-12)


def tied(seed, *shape):
    """From few values, so with ties; the last seed gives none."""
    random = np.random.default_rng(seed)
    return random.normal(size=shape) if seed == SEEDS[-1] else random.integers(-2, 3, shape)


@pytest.mark.parametrize(("seed", "alternative"), list(product(SEEDS, ALTERNATIVES)))
def test_mann_whitney(seed, alternative):
    x, y = np.split(tied(seed, 11), [3 + seed])

    def rank_sum(x, y, axis):
        return scipy_stats.rankdata(np.concatenate([x, y], axis), axis=axis)[..., : 3 + seed].sum(
            -1
        )

    ours = stats.mannwhitneyu(x, y, alternative=alternative)
    pvalue = enumerated((x, y), rank_sum, "independent", alternative)
    agrees(ours, scipy_stats.mannwhitneyu(x, y), pvalue)


@pytest.mark.parametrize("zero_method", ["wilcox", "pratt", "zsplit"])
@pytest.mark.parametrize(("seed", "alternative"), list(product(SEEDS, ALTERNATIVES)))
def test_signed_ranks(seed, alternative, zero_method):
    x, y = tied(seed, 2, 9)
    kept = (x - y)[(x != y) | (zero_method != "wilcox")]

    def positive_ranks(d, axis):
        return (scipy_stats.rankdata(abs(d), axis=axis) * (d > 0)).sum(axis)

    arguments = {"zero_method": zero_method, "alternative": alternative}
    theirs = scipy_stats.wilcoxon(x, y, **arguments, method="approx")
    pvalue = enumerated((kept,), positive_ranks, "samples", alternative)
    agrees(stats.wilcoxon(x, y, **arguments), theirs, pvalue)


@pytest.mark.parametrize(("seed", "alternative"), list(product(SEEDS, ALTERNATIVES)))
def test_correlations(seed, alternative):
    x, y = tied(seed, 2, 7)

    def products(x, axis):
        return scipy_stats.rankdata(x, axis=axis) @ scipy_stats.rankdata(y)

    def concordance(x, axis):
        return (np.sign(x[..., None] - x[..., None, :]) * np.sign(y[:, None] - y)).sum((-1, -2))

    ours = stats.spearmanr(x, y, alternative=alternative)
    agrees(ours, scipy_stats.spearmanr(x, y), enumerated((x,), products, "pairings", alternative))
    pvalue = enumerated((x,), concordance, "pairings", alternative)
    for variant in "bc":
        ours = stats.kendalltau(x, y, variant=variant, alternative=alternative)
        agrees(ours, scipy_stats.kendalltau(x, y, variant=variant), pvalue)
        assert ours.correlation == ours.statistic


@pytest.mark.parametrize("seed", SEEDS)
def test_kruskal(seed):
    groups = np.split(tied(seed, 9), [4, 6])

    def squares(*ranks, axis):
        return sum(each.sum(axis) ** 2 / each.shape[axis] for each in ranks)

    ranks = np.split(scipy_stats.rankdata(np.concatenate(groups)), [4, 6])
    pvalue = enumerated(ranks, squares, "independent", "greater")
    agrees(stats.kruskal(*groups), scipy_stats.kruskal(*groups), pvalue)


@pytest.mark.parametrize("seed", SEEDS)
def test_friedman_and_page(seed):
    data, order = tied(seed, 5, 3), [2, 3, 1]
    ranks = scipy_stats.rankdata(data, axis=1)
    totals = np.array(list(product(*map(permutations, ranks)))).sum(axis=1)
    pvalue = np.mean((totals**2).sum(axis=1) >= (ranks.sum(axis=0) ** 2).sum())
    agrees(stats.friedmanchisquare(*data.T), scipy_stats.friedmanchisquare(*data.T), pvalue)
    theirs = scipy_stats.page_trend_test(data, predicted_ranks=order)
    pvalue = np.mean(totals @ order >= theirs.statistic)
    agrees(stats.page_trend_test(data, predicted_ranks=order), theirs, pvalue)
    agrees(stats.page_trend_test(ranks, True, order), theirs, pvalue)


@pytest.mark.parametrize("keepdims", [False, True])
@pytest.mark.parametrize("axis", [0, 1, -1, (0, 2), None])
@pytest.mark.parametrize("nan_policy", ["propagate", "omit"])
@pytest.mark.parametrize("name", ["mannwhitneyu", "wilcoxon"])
def test_axes_and_nans_as_in_scipy(name, nan_policy, axis, keepdims):
    """Without ties, SciPy's own exact method applies."""
    x, y = np.random.default_rng(0).normal(size=(2, 3, 4, 3))
    x[1, 2, 0] = np.nan
    arguments = {"axis": axis, "nan_policy": nan_policy, "keepdims": keepdims, "method": "exact"}
    ours, theirs = (getattr(each, name)(x, y, **arguments) for each in (stats, scipy_stats))
    assert np.shape(ours.pvalue) == np.shape(ours.method) == np.shape(theirs.pvalue)
    assert_allclose(ours, theirs[:2], rtol=1e-9)


def test_broadcasting_and_masks():
    x, y = np.ma.masked_less(tied(0, 3, 8), -1), tied(1, 5)
    rows = [stats.mannwhitneyu(row.compressed(), y) for row in x]
    assert_equal(np.transpose(stats.mannwhitneyu(x, y, axis=-1)), rows)


def test_a_matrix_of_correlations():
    data = np.random.default_rng(0).normal(size=(8, 3))
    data[0, 2] = np.nan
    found = stats.spearmanr(data, nan_policy="omit")
    assert_allclose(found.statistic, scipy_stats.spearmanr(data, nan_policy="omit").statistic)
    assert found.pvalue[2, 0] == stats.spearmanr(data[1:, 0], data[1:, 2]).pvalue
    assert np.isnan(stats.spearmanr(data.T, axis=1).pvalue).sum() == 5


@pytest.mark.parametrize(
    ("name", "samples"),
    [
        ("mannwhitneyu", ([1, 1], [1, 1, 1])),
        ("kruskal", ([1, 2], [], [3])),
        ("wilcoxon", ([0, 0, 0],)),
        ("spearmanr", ([1, 1, 1], [1, 2, 3])),
        ("kendalltau", ([1, 2, 3], [4, 4, 4])),
        ("friedmanchisquare", ([1, 2], [1, 2], [1, 2])),
    ],
)
def test_data_in_which_nothing_can_differ_gets_what_scipy_gives(name, samples):
    def outcome(module):
        with warnings.catch_warnings(action="ignore"):
            try:
                return tuple(getattr(module, name)(*samples))
            except ValueError as error:  # as in older releases of SciPy
                return str(error)

    assert_equal(outcome(stats), outcome(scipy_stats))


def test_asymptotic_is_scipys_with_its_corrections():
    x, y = tied(0, 2, 30)
    ours = stats.mannwhitneyu(x, y, False, method="asymptotic")
    assert ours == tuple(scipy_stats.mannwhitneyu(x, y, False, method="asymptotic"))
    assert ours.method == "asymptotic"
    assert np.isnan(ours.error)
    theirs = scipy_stats.wilcoxon(x, y, correction=True, method="approx")
    ours = stats.wilcoxon(x, y, correction=True, method="asymptotic")
    assert (*ours, ours.zstatistic) == (*theirs, theirs.zstatistic)


def test_large_data_carries_its_method_and_error():
    x, y = np.random.default_rng(0).normal(size=(2, 300))
    found = stats.spearmanr(x, y)
    assert found.method == "series"
    assert 0 < found.error < 1e-4
    assert found.pvalue == pytest.approx(scipy_stats.spearmanr(x, y).pvalue, abs=1e-3)
    with pytest.raises(TooLargeError):
        stats.page_trend_test(np.reshape(x, (3, 100)), method="exact")


@pytest.mark.parametrize(
    "call",
    [
        lambda: stats.mannwhitneyu([1], [2], method=scipy_stats.PermutationMethod()),
        lambda: stats.mannwhitneyu([1], [2], alternative="both"),
        lambda: stats.mannwhitneyu(["a"], ["b"]),
        lambda: stats.wilcoxon([1, 2], [1, 2, 3]),
        lambda: stats.wilcoxon([1, 2], zero_method="drop"),
        lambda: stats.kruskal([1, np.nan], [2], nan_policy="raise"),
        lambda: stats.spearmanr([1, 2, 3], [1, 2]),
        lambda: stats.kendalltau([1, 2], [1, 2], variant="a"),
        lambda: stats.page_trend_test([[1, 2, 2.2], [1, 2, 3]], ranked=True),
    ],
)
def test_what_cannot_be_honoured_raises(call):
    with pytest.raises(InputError):
        call()


def test_other_names_are_scipys():
    assert stats.norm is scipy_stats.norm


def test_a_p_too_small_for_a_float_is_a_bound():
    found = stats.wilcoxon(np.arange(1, 1200))
    assert (found.method, found.error) == ("bound", found.pvalue)
    report = tg.signed_rank_test(np.arange(1, 1200))
    assert (report.method, report.pvalue_exact) == ("bound", Fraction(2, 2**1199))
    assert "e-361 (exact)" in repr(report)
    means = {"n": [999, 999], "mean": [0, 9], "sd": [1, 1]}
    assert tg.ordered_test(means).method == "bound"


@pytest.mark.parametrize("name", ["spearmanr", "kendalltau"])
@pytest.mark.parametrize(
    "values",
    [
        ["a", "c", math.nan, "b", "d"],
        np.array(["a", "c", None, "b", "d"], object),
        pd.Series(["a", "c", pd.NA, "b", "d"], dtype="string"),
        np.array([1, 3, "NaT", 2, 4], "datetime64[D]"),
        np.array([1, 3, "NaT", 2, 4], "timedelta64[ns]"),
        pd.Series(pd.to_datetime([1, 3, None, 2, 4], utc=True)),
        [Decimal(each) for each in ("1", "3", "NaN", "2", "10")],
    ],
)
def test_what_is_missing_is_not_ranked(name, values):
    """Expected: the same call on the four values that are there."""
    test, other = getattr(stats, name), [1, 2, 3, 4, 5]
    assert test(values, other).method == "undefined"
    assert test(values, other, nan_policy="omit") == test([1, 3, 2, 4], [1, 2, 4, 5])
    with pytest.raises(ValueError, match="nan"):
        test(values, other, nan_policy="raise")


@pytest.mark.parametrize("name", ["mannwhitneyu", "kruskal", "wilcoxon"])
def test_durations_and_decimals_are_numbers(name):
    test, x, y = getattr(stats, name), [3, 9, 4, 12, 7], [1, 7, 6, 2, 3]
    expected = test(x, y)
    assert test(np.array(x, "m8[s]"), np.array(y, "m8[s]").astype("m8[ms]")) == expected
    assert test(*([timedelta(milliseconds=100 * v) for v in s] for s in (x, y))) == expected
    assert test(*([Decimal(v) / 10 for v in s] for s in (x, y))) == expected
    with pytest.raises(ValueError, match="real numbers"):
        test(list("abcde"), y)


def test_scipys_modules_import_under_our_name():
    for name in ("mstats", "contingency", "qmc"):
        assert import_module(f"tablegen.stats.{name}") is import_module(f"scipy.stats.{name}")
    with pytest.raises(ModuleNotFoundError):
        import_module("tablegen.stats.nothing")


def gene_counts(rows, width):
    random = np.random.default_rng(3)
    return random.negative_binomial(1, 1 / (1 + random.lognormal(0.5, 2, (rows, 1))), (rows, width))


@pytest.mark.parametrize("alternative", ["two-sided", "less"])
@pytest.mark.parametrize("size", [6, 70])
@pytest.mark.parametrize("name", ["mannwhitneyu", "wilcoxon"])
def test_a_row_has_the_same_p_alone_as_among_others(name, size, alternative):
    width = size if name == "mannwhitneyu" else 3 * size
    values = gene_counts(260, 2 * width).astype(float)
    values[:30] = np.random.default_rng(0).normal(size=(30, 2 * width))
    values[20:40, 1] = np.nan
    values = values[(values[:, 2:width] != values[:, width + 2 :]).any(axis=1)]
    test = partial(getattr(stats, name), alternative=alternative, nan_policy="omit")
    together = test(*np.hsplit(values, 2), axis=1)
    assert ("inversion" in together.method) == (size == 70)
    for row in range(0, len(values), 9):
        alone = test(*np.split(values[row], 2))
        assert (*alone, alone.method, alone.error) == tuple(
            column[row] for column in (*together, together.method, together.error)
        )
        counted = test(*np.split(values[row], 2), method="exact")
        assert abs(alone.pvalue - counted.pvalue) <= alone.error + 1e-14


def rounded(*shape):
    return np.random.default_rng(0).normal(size=shape).round(1)


SEVEN = {
    "friedmanchisquare": rounded(4, 9),
    "kruskal": rounded(3, 7),
    "mannwhitneyu": rounded(2, 9),
    "wilcoxon": rounded(2, 9),
    "spearmanr": rounded(2, 15),
    "kendalltau": rounded(2, 15),
    "page_trend_test": [rounded(8, 5)],
}


@pytest.mark.parametrize("name", SEVEN)
def test_quick_is_within_its_error_of_the_method_exact(name):
    test = getattr(stats, name)
    exact, quick = test(*SEVEN[name], method="exact"), test(*SEVEN[name], quick=True)
    assert (exact.method, exact.statistic) == ("exact", quick.statistic)
    assert abs(quick.pvalue - exact.pvalue) <= quick.error + 1e-12 <= 0.1 * quick.pvalue
    assert test(*SEVEN[name], method="asymptotic").method == "asymptotic"
    with pytest.raises(ValueError, match="`quick` must be"):
        test(*SEVEN[name], quick="yes")


def test_a_quick_row_is_the_same_alone_as_among_others():
    groups = rounded(3, 12, 30)
    together = stats.kruskal(*groups, axis=1, quick=True)
    alone = [stats.kruskal(*groups[:, row], quick=True).pvalue for row in range(12)]
    assert (together.pvalue.tolist(), set(together.method)) == (alone, {"monte-carlo"})
    with pytest.raises(TooLargeError, match="exact p-value"):
        stats.kruskal(*rounded(5, 200), method="exact")
