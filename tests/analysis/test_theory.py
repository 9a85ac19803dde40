"""Efficiencies against closed forms, and power against seeded simulation."""

import math
from fractions import Fraction
from itertools import combinations, permutations

import numpy as np
import pytest
from scipy import stats

import tablegen as tg


def test_ranking_one_of_p_uniform_objects_has_the_closed_form():
    assert tg.score_efficiency(7, 1, "uniform") == (Fraction(7, 12), None, Fraction(7, 12))


def test_the_best_score_for_the_unranked_beats_its_neighbours():
    _, c, best = tg.score_efficiency(9, 4, "logistic")
    assert all(
        tg.score_efficiency(9, 4, "logistic", c + step).efficiency < best for step in (-0.01, 0.01)
    )


@pytest.mark.parametrize(
    ("name", "frozen", "expected"),
    [
        ("normal", stats.norm(300, 0.01), 3 / math.pi),
        ("uniform", stats.uniform(), 1),
        ("logistic", stats.logistic(), math.pi**2 / 9),
        ("laplace", stats.laplace(), 1.5),
        ("exponential", stats.expon(), 3),
    ],
)
def test_theorem_6(name, frozen, expected):
    assert [tg.ordered_efficiency(name), tg.ordered_efficiency(frozen)] == pytest.approx(
        [expected] * 2
    )
    if name != "exponential":
        assert tg.pairs_efficiency(frozen, 5) == pytest.approx(tg.pairs_efficiency(name, 5))


def test_theorem_6_for_long_tails_against_the_closed_form():
    assert tg.ordered_efficiency(stats.t(3)) == pytest.approx(75 / (4 * math.pi**2))


@pytest.mark.parametrize("density", ["exponential", stats.gamma(9), stats.gamma(9).pdf])
def test_a_difference_must_have_a_symmetric_density(density):
    with pytest.raises(tg.InputError, match="symmetric"):
        tg.pairs_efficiency(density)


def test_a_block_cannot_hold_more_than_all_comparisons():
    with pytest.raises(tg.InputError, match="all 6 comparisons"):
        tg.pairs_power([0, 0, 1], 2, block_size=7)


def test_a_density_given_as_a_function():
    assert tg.ordered_efficiency(lambda x: (0 < x < 3) / 3) == pytest.approx(1)
    for density, cause in [
        (lambda x: 2.0 * (0 < x < 1), "integrates to 2"),
        (stats.cauchy(), "finite variance"),
        (stats.gamma(0.4), "does not converge"),
        (stats.gamma(0.5), "does not converge"),
        (lambda x: 0.4 * x**-0.6 if 0 < x < 1 else 0.0, "does not converge"),
    ]:
        with pytest.raises(tg.InputError, match=cause):
            tg.ordered_efficiency(density)


def test_blocks_of_one_are_the_sign_test_and_large_blocks_lose_nothing():
    assert tg.pairs_efficiency("normal", 1) == pytest.approx({"durbin": 1, "anova": 2 / math.pi})
    assert tg.pairs_efficiency("normal", 10**8) == pytest.approx(tg.pairs_efficiency("normal"))


def test_the_multinomial_test_has_pendergrass_63_percent():
    assert round(tg.triples_efficiency(3)["multinomial"], 2) == 0.63


def test_the_power_of_triples():
    ratings, rng = np.array([0.27, 0.27, 0.24, 0.22]), np.random.default_rng(0)
    n = tg.triples_repetitions(ratings, power=0.6)
    assert tg.triples_power(ratings, n - 1) < 0.6 <= tg.triples_power(ratings, n)
    rejected = 0
    for _ in range(400):
        counts = {}
        for triple in combinations(range(4), 3):
            chances = np.array([ratings[i] ** 2 * ratings[j] for i, j, _ in permutations(triple)])
            counts |= zip(
                permutations(triple),
                rng.multinomial(n, chances / chances.sum()).tolist(),
                strict=True,
            )
        rejected += tg.triples_test(counts, method="asymptotic").pvalue <= 0.05
    assert rejected / 400 == pytest.approx(0.6, abs=0.075)  # three standard errors


@pytest.mark.parametrize(
    ("n", "block_size"), [([[0, 30, 90], [30, 0, 60], [90, 60, 0]], None), (60, 3)]
)
def test_the_power_of_pairs(n, block_size):
    effects, rng = [0, 0.2, 0.5], np.random.default_rng(0)
    counts = np.broadcast_to(n, (3, 3))
    pairs = sorted((t, i, j) for i, j in combinations(range(3), 2) for t in range(counts[i, j]))
    rejected = 0
    for _ in range(400):
        rows = [
            (i, j, rng.normal(effects[i] - effects[j], 2), t * bool(block_size))
            for t, i, j in pairs
        ]
        rejected += tg.pairs_test(rows, block=4, method="asymptotic").pvalue <= 0.05
    assert rejected / 400 == pytest.approx(
        tg.pairs_power(effects, n, sd=2, block_size=block_size), abs=0.075
    )
