import math
from fractions import Fraction
from itertools import combinations

import numpy as np
import pytest

from check_inversion import (
    counted_groups,
    counted_signs,
    one_fewer,
    signs_tail,
    small_group,
    two_large_ties,
    untied,
)
from tablegen_kernels.dealing.two_groups import sum_tails
from tablegen_kernels.inversion import fourier, tails
from tablegen_kernels.inversion import small_group as by_newton
from tablegen_kernels.inversion.coins import tilted
from tablegen_kernels.inversion.sparse import listed
from tablegen_kernels.inversion.tails import tail
from tablegen_kernels.rows import ANY


def midranks(ties):
    ties = np.array(ties)
    return 2 * ties.cumsum() - ties + 1, ties


def assert_covered(found, truth, values=0):
    """A truth that was carried in doubles has rounding of its own."""
    (chance, error), least = found, max(truth, 1e-300)
    assert abs(chance - truth) <= error + 1e-14 * least
    assert error <= least * (1e-9 if values <= 10**5 else 1e-8)


@pytest.mark.parametrize(
    ("kind", "most", "cases"),
    [
        (counted_groups, 250, 150),
        (counted_signs, 300, 60),
        (two_large_ties, 200_000, 15),
        (small_group, 2000, 20),
        (untied, 30_000, 20),
        (one_fewer, 3000, 30),
    ],
)
def test_the_stated_error_covers_each_miss(kind, most, cases):
    for seed in range(cases):
        case, truth = kind(np.random.default_rng(seed), most)
        assert_covered(tail(*case), truth, case.ties.sum())


@pytest.mark.parametrize("size", [1, 4, 7])
def test_every_tail_of_a_listed_design(size):
    scores, ties = midranks([3, 1, 1, 4, 1])
    sums = np.array(list(map(sum, combinations(np.repeat(scores, ties), size))))
    for total in range(sums.min() - 2, sums.max() + 3):
        assert_covered(tail(scores, ties, size, total, True), (sums >= total).mean())
        assert_covered(tail(scores, ties, size, total, False), (sums <= total).mean())


def test_the_extreme_value_has_one_way_to_occur():
    scores, ties = midranks([1] * 1000)
    assert_covered(tail(scores, ties, 500, scores[500:].sum(), True), 1 / math.comb(1000, 500))
    assert_covered(tail(scores[:996], ties[:996], ANY, 0, False), 2.0**-996)


def test_a_tail_far_past_a_lump_of_sums():
    # Both of two values must fall in a group of 3, since one alone is just too little.
    scores, ties = midranks([10**6 - 2, 1, 1])
    found = tail(scores, ties, 3, 2 * scores[0] + scores[2] + 1, True)
    assert_covered(found, float(Fraction(6, 10**6 * (10**6 - 1))), 10**6)


def test_a_sum_over_the_largest_tie_agrees_with_the_count():
    scores, ties = midranks([500] + [1] * 100)
    for total in (24_000, 30_000, 36_000):
        found = tails._Parts(scores, ties, 40, total, 1e-45).summed()
        assert_covered(found, sum_tails(scores, ties, 40, total)[1])
    for total in (170_000, 200_000, 260_000):
        found = tails._Parts(scores, ties, ANY, total, 1e-80).summed()
        assert_covered(found, signs_tail(scores, ties, total, True))


def test_a_group_of_a_thousand_by_newtons_identities():
    scores, ties = midranks([9, 600_000, 3, 400_000, 1])
    steps, copies, size, total = tails._reduced(scores, ties, 1000, 1_030_000_000, True)
    coins, _, _ = tilted(steps // 10**4, copies, size, total // 10**4, 1e-12, 1e-310)
    width, period = fourier.width_and_period(coins)
    found, _ = by_newton.summed(coins, width, period, by_newton.plan(coins))
    assert found == pytest.approx(listed(coins, 1e9)[0], rel=1e-9)


def test_p_falls_steadily_through_the_lumps_of_heavy_ties():
    scores, ties = midranks([2700, 200, 70, 25, 5])
    totals = np.linspace(4.45e6, 4.9e6, 150).astype(int)
    chances = [tail(scores, ties, 1500, total, True)[0] for total in totals]
    assert chances[0] > 0.9
    assert 0 < chances[-1] < 1e-60
    assert (np.diff(chances) < 0).all()
