"""Ties in floats. Expected values: the same data in whole numbers, which do not round."""

import numpy as np
import pytest

import tablegen as tg
from tablegen import stats
from tablegen.analysis.rounding import merge_rounding, tie_starts

BEFORE = np.array([11, 17, 18, 29, 31, 15, 15, 27])
AFTER = np.array([9, 15, 17, 28, 32, 14, 14, 26])


def pvalues(before, after):
    pairs = tg.rankings_test({"a": before, "b": after}, posthoc="wilcoxon", best="high")
    return (
        tg.signed_rank_test({"before": before, "after": after}).pvalue,
        stats.wilcoxon(before, after, zero_method="pratt").pvalue,
        pairs.tables["pairs"][0]["pvalue_adjusted"],
    )


def test_hundredths_between_large_values():
    """Of the 256 changes of sign, 14 are as extreme."""
    assert pvalues((7_000_000 + BEFORE) / 100, (7_000_000 + AFTER) / 100) == (14 / 256,) * 3


@pytest.mark.parametrize("divisor", [2, 3, 10, 1000, 10**6])
@pytest.mark.parametrize("offset", [0, 10**4, 10**9, 10**13])
def test_a_unit_and_an_offset_change_no_p(offset, divisor):
    random = np.random.default_rng([offset, divisor])
    before, after = offset + random.integers(0, 4, (2, 12)) + random.integers(50, size=12)
    assert pvalues(before / divisor, after / divisor) == pvalues(before, after)


@pytest.mark.parametrize("offset", [0, 7_000_000])
def test_float32_stands_for_its_decimals(offset):
    before, after = (np.float32((offset + each) / 100) for each in (BEFORE, AFTER))
    assert stats.wilcoxon(before, after).pvalue == 14 / 256


@pytest.mark.parametrize("step", [0.5, 0.1, 0.01])
def test_large_values_that_are_a_step_apart_stay_apart(step):
    values = (10**12 + 1 + step * np.arange(4)).round(2)
    merged, told = merge_rounding(np.zeros(4, int), values)
    assert (merged.tolist(), told) == (values.tolist(), [])
    assert tg.signed_rank_test(values * [1, 1, 1, -1]).statistic == 6


def test_a_row_of_near_neighbours_is_not_one_tie():
    starts = tie_starts(np.arange(6.0), np.full(6, 0.75))
    assert starts.tolist() == [True, False] * 3


@pytest.mark.parametrize("sign", [False, True])
@pytest.mark.parametrize(("unit", "offset"), [(1e-320, 0), (1, 10**11), (0.25, 10**13), (1e90, 0)])
def test_the_interval_moves_with_the_differences(unit, offset, sign):
    def figures(differences):
        details = tg.signed_rank_test(differences, sign=sign).details
        return np.array([details[key] for key in ("low", "high")])

    for seed in range(5):
        whole = np.random.default_rng(seed).integers(-5, 20, 14)
        found = (figures(whole * unit + offset) - offset) / unit
        assert found == pytest.approx(figures(whole), abs=1e-9)
