"""Expected values are worked by hand from the small distributions written here."""

from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

import tablegen as tg
from tablegen.core.numbers import exact, from_text, to_text
from tablegen.core.request import Request

SUPPORT, COUNTS = [0, Fraction(2, 3), 2, Fraction(50, 3)], [1, 15, 3, 1]
UPPER = tg.Distribution(Request("S"), SUPPORT, COUNTS)
LOWER = tg.Distribution(Request("r_min"), SUPPORT, COUNTS, lower_tail=True)


def test_probabilities_and_moments():
    assert (UPPER.pmf(2), UPPER.cdf(2), UPPER.sf(2), UPPER.pvalue(2)) == (0.15, 0.95, 0.05, 0.2)
    assert (UPPER.pmf(1), UPPER.pvalue(-5), UPPER.pvalue(99), LOWER.pvalue(1)) == (0, 1, 0, 0.8)
    assert UPPER.mean() == Fraction(49, 30)
    assert UPPER.var() == Fraction(2668, 180) - Fraction(49, 30) ** 2


def test_a_level_of_exactly_alpha_is_attained():
    assert tuple(UPPER.critical_value(0.05))[:3] == (Fraction(50, 3), Fraction(1, 20), "exact")
    assert tuple(LOWER.critical_value(0.05))[:2] == (0, Fraction(1, 20))
    assert tuple(LOWER.critical_value(0.8))[:2] == (Fraction(2, 3), Fraction(4, 5))
    assert (
        tuple(UPPER.critical_value(0.0499))[:2]
        == tuple(LOWER.critical_value(0.0499))[:2]
        == (None, None)
    )


@pytest.mark.parametrize(
    "typed", [16.667, "16.667", "16.6667", Decimal("16.667"), 50 / 3, "50/3", np.float64(16.667)]
)
def test_a_value_as_tables_print_it_means_the_attainable_one(typed):
    assert UPPER.pvalue(typed) == UPPER.pmf(typed) == 0.05


@pytest.mark.parametrize("typed", [16.67, 16.668, "16.6670", Fraction(16667, 1000)])
def test_other_values_are_taken_as_they_are(typed):
    assert UPPER.pvalue(typed) == 0


def test_a_tiny_tail_keeps_its_digits():
    assert tg.Distribution(Request("S"), [0, 1], [10**200, 1]).sf(0) == 1e-200


@pytest.mark.parametrize(
    "bad", [float("nan"), float("inf"), "x", "1/0", None, True, "1e999999999", [1]]
)
def test_what_is_no_number_is_refused(bad):
    with pytest.raises(tg.InputError, match="finite number"):
        exact("x", bad)


def test_floats_mean_what_was_written():
    assert [exact("x", x) for x in (0.05, 1 / 3, np.float32(0.05), np.int64(3))] == [
        Fraction(1, 20),
        Fraction(1, 3),
        Fraction(1, 20),
        3,
    ]


def test_counts_beyond_pythons_digit_limit_round_trip():
    assert from_text(to_text(Fraction(7**9000, 3**9999))) == Fraction(7**9000, 3**9999)
