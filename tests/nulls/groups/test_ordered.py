import math
from fractions import Fraction

import numpy as np
import pytest
from scipy import optimize, stats

import naive
import tablegen as tg
from helpers import counts_of, fresh
from tablegen.nulls.groups.mixture import unequal_levels


def correlation(a, b, c):
    return -math.sqrt(a * c / ((a + b) * (b + c)))


def test_equal_levels_are_stirling_numbers():
    assert tg.level_probabilities(5) == [Fraction(s, 120) for s in (24, 50, 35, 10, 1)]


@pytest.mark.parametrize("k", [2, 7, 20])
def test_the_integration_reproduces_the_stirling_numbers(k):
    assert unequal_levels([3] * k) == pytest.approx(
        list(map(float, tg.level_probabilities(k))), abs=1e-12
    )


@pytest.mark.parametrize("sizes", [(1, 2, 3), (100, 1, 100), (1, 10**6, 5)])
def test_three_groups_against_the_closed_form(sizes):
    ordered = 1 / 4 + math.asin(correlation(*sizes)) / (2 * math.pi)
    assert tg.level_probabilities(sizes=sizes) == pytest.approx(
        [0.5 - ordered, 0.5, ordered], abs=1e-11
    )


@pytest.mark.parametrize("sizes", [(8, 7, 8, 9), (1, 100, 1, 50)])
def test_four_groups_against_the_closed_form(sizes):
    a, b, c, d = sizes
    four = 1 / 8 + (math.asin(correlation(a, b, c)) + math.asin(correlation(b, c, d))) / (
        4 * math.pi
    )
    pooled = [(a + b, c, d), (a, b + c, d), (a, b, c + d)]
    three = 3 / 8 + sum(math.asin(correlation(*w)) for w in pooled) / (4 * math.pi)
    assert tg.level_probabilities(sizes=sizes) == pytest.approx(
        [0.5 - three, 0.5 - four, three, four], abs=1e-11
    )


@pytest.mark.parametrize("seed", range(4))
def test_even_and_odd_levels_each_sum_to_a_half_and_reversal_changes_nothing(seed):
    sizes = np.random.default_rng(seed).choice([1, 2, 30, 100], 20).tolist()
    levels = tg.level_probabilities(sizes=sizes)
    assert (sum(levels[::2]), sum(levels[1::2])) == pytest.approx((0.5, 0.5), abs=1e-10)
    assert tg.level_probabilities(sizes=sizes[::-1]) == pytest.approx(levels, abs=1e-10)


def test_levels_and_t_k_against_simulation():
    sizes, draws, rng = np.array([1, 9, 2, 5, 1, 3]), 12_000, np.random.default_rng(1)
    levels, ratios = np.zeros(6), []
    for means in rng.normal(size=(draws, 6)) / np.sqrt(sizes):
        fit = optimize.isotonic_regression(means, weights=sizes)
        levels[len(fit.weights) - 1] += 1 / draws
        centre = sizes @ means / sizes.sum()
        ratios.append(
            sizes @ (fit.x - centre) ** 2 / (sizes @ (means - centre) ** 2 + rng.chisquare(15))
        )
    assert levels == pytest.approx(
        tg.level_probabilities(sizes=sizes), abs=4 * math.sqrt(0.25 / draws)
    )
    null = tg.distribution("T_k", sizes=sizes)
    assert null.method == "numerical-integration"
    assert np.mean(np.array(ratios) >= null.critical_value(0.1).value) == pytest.approx(
        0.1, abs=0.01
    )
    assert (null.mean(), null.var()) == pytest.approx((np.mean(ratios), np.var(ratios)), rel=0.06)


def test_points_from_an_independent_computation():
    assert [round(fresh("T_k", k=k, n=8).critical_value(0.01).value, 5) for k in (3, 4)] == [
        0.27471,
        0.23318,
    ]
    assert [round(tg.critical_value("chi_bar", k=k).value, 3) for k in range(3, 7)] == [
        3.820,
        4.528,
        5.049,
        5.460,
    ]
    for n, value, level in [(3, Fraction(64, 15), 0.0470238), (5, Fraction(193, 50), 0.0450304)]:
        found = tg.critical_value("H_bar", k=3, n=n, compute=False)
        assert (found.value, round(float(found.level), 7)) == (value, level)


def test_chi_bar_of_two_groups_is_the_one_sided_normal_test():
    null = tg.distribution("chi_bar", k=2)
    assert (null.pvalue(0), null.pmf(0), null.sf(0), null.cdf(0)) == (1, 0.5, 0.5, 0.5)
    assert null.pvalue(100) == pytest.approx(stats.norm.sf(10), rel=1e-12, abs=0)
    assert null.critical_value(0.6).level == 0.5


@pytest.mark.parametrize(("k", "n"), [(2, 4), (3, 3), (4, 2), (5, 1)])
def test_h_bar_against_a_naive_count(k, n):
    assert counts_of(fresh("H_bar", k=k, n=n)) == naive.h_bar_counts(range(1, k * n + 1), [n] * k)


def test_h_bar_of_two_groups_is_scipys_one_sided_wilcoxon_test():
    low, high = [1, 2, 3, 5, 8, 9, 12], [4, 6, 7, 10, 11, 13, 14]
    value = naive.h_bar([sum(low), sum(high)], [7, 7], range(1, 15))
    expected = stats.mannwhitneyu(high, low, alternative="greater", method="exact").pvalue
    assert fresh("H_bar", k=2, n=7).pvalue(value) == pytest.approx(expected)
