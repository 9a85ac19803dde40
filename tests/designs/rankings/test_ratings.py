"""Pendergrass' ratings, and a subset that holds several of the best."""

from itertools import permutations

import numpy as np
import pytest
from scipy import optimize, special

import tablegen as tg
from helpers import by


def as_ranks(orders, objects):
    rows = np.full((len(orders), objects), np.nan)
    for row, order in zip(rows, orders, strict=True):
        row[list(order)] = range(1, len(order) + 1)
    return rows


def fitted(orders, objects):
    rows = as_ranks(orders, objects)
    result = tg.rankings_test(rows, ratings=True, missing="absent", method="asymptotic")
    table = by(result.tables["ratings"], "object")
    return [
        [table[str(j + 1)][key] for j in range(objects)] for key in ("rating", "standard_error")
    ]


def test_two_objects_are_a_binomial_share():
    ratings, errors = fitted([(0, 1)] * 14 + [(1, 0)] * 6, 2)
    assert ratings == pytest.approx([0.7, 0.3])
    assert errors == pytest.approx([np.sqrt(0.7 * 0.3 / 20)] * 2)


def test_triples_are_rated_as_by_their_own_test(root):
    """Pendergrass' section 7.1, fitted until it converges."""
    counted = np.loadtxt(root / "examples/triples.csv", int, delimiter=",", skiprows=2)
    ratings, _ = fitted(np.repeat(counted[:, :3] - 1, counted[:, 3], axis=0), 4)
    assert ratings == pytest.approx([0.3213, 0.2596, 0.2359, 0.1832], abs=5e-5)


@pytest.mark.parametrize("sizes", [(4,), (5,), (2, 3, 4, 5)])
def test_against_a_general_optimiser(sizes):
    """Of the likelihood as a sum over all orders. The errors are from its numerical curvature."""
    rng, p = np.random.default_rng(sizes), 6
    blocks = [rng.choice(p, rng.choice(sizes), replace=False) for _ in range(30)]
    orders = [own[np.argsort(own + 4 * rng.normal(size=len(own)))] for own in blocks]
    every = [np.array(list(permutations(order))) for order in orders]

    def loss(free):
        logs = np.log(np.append(free, 1 - free.sum()))
        weights = [logs[own] @ np.arange(own.shape[1])[::-1] for own in every]
        return sum(special.logsumexp(own) - own[0] for own in weights)

    def shares(theta):
        return special.softmax(np.append(theta, 0))

    right = shares(optimize.minimize(lambda x: loss(shares(x)[:-1]), np.zeros(p - 1)).x)
    steps, at = 1e-4 * np.eye(p - 1), right[:-1]
    slopes = [[loss(at + a + b) - loss(at + a - b) for b in steps] for a in (*steps, *-steps)]
    covariance = np.linalg.inv(np.subtract(slopes[: p - 1], slopes[p - 1 :]) / 4e-8)
    ratings, errors = fitted(orders, p)
    assert ratings == pytest.approx(right, abs=1e-5)
    assert errors == pytest.approx(np.sqrt([*covariance.diagonal(), covariance.sum()]), rel=1e-3)


def test_an_object_that_always_wins_takes_the_whole_rating():
    assert fitted([(0, 1, 2), (0, 2, 1)], 3) == [[1, 0, 0], [None] * 3]


@pytest.mark.parametrize(
    ("rows", "options", "cause"),
    [
        ([[1, 2, 3], [1.5, 1.5, 3]], {}, "without ties, and judge in row 2"),
        ([[1, None, None], [1, 2, 3]], {"missing": "last"}, "without ties"),
        ([range(1, 7)] * 2, {}, "2 to 5 objects, and a judge ranks 6"),
        (as_ranks([(0, 1), (1, 0), (2, 3)], 4), {"missing": "absent"}, "linked objects"),
        ([[5.5, 7.5], [6.5, 4.5]], {}, "--ratings depends on which end"),
        ([[1, 2, 3]] * 2, {"top": 2}, "top goes with select"),
        ([[1, 2, 3]] * 2, {"top": 3, "select": 0.9}, "less than the number of objects"),
    ],
)
def test_what_cannot_be_done_is_named(rows, options, cause):
    with pytest.raises(tg.InputError, match=cause):
        tg.rankings_test(rows, ratings=True, **options)


@pytest.mark.parametrize(("judges", "subset"), [(6, "12345"), (7, "12"), (30, "12")])
def test_the_best_two_of_one_order(judges, subset):
    """Every swap test has p = 2^-n, and the level is 0.05 / 6."""
    result = tg.rankings_test([[1, 2, 3, 4, 5]] * judges, select=0.95, top=2)
    assert result.details["selected"] == list(subset)


def test_one_of_the_best_two_is_seldom_lost():
    """It is hardest where a third is as good. 200 trials at a risk of 20% should lose under 40."""
    rng, lost = np.random.default_rng(0), 0
    for _ in range(200):
        values = rng.normal(size=(12, 4)) + np.array([2, 2, 2, 0])
        kept = tg.rankings_test(values, best="high", select=0.8, top=2).details["selected"]
        lost += not {"1", "2"} <= set(kept)
    assert 0 < lost < 40
