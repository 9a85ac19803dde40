"""Corrections for parity: with a few ties, odd and even totals differ in probability and mean."""

import math
from typing import NamedTuple

import numpy as np

from .score_sets import ScoreSets

_SLIGHTEST = 1e-4
_LEAST_SPREAD, _NUDGE = 0.02, 0.002


class Parity(NamedTuple):
    """With s = (-1)^(the sum of some totals): E s, and E s z for one, were they independent."""

    mean: float = 0.0
    slope: float = 0.0


class Bias(NamedTuple):
    """A total at z weighs 1 + (level + slope z) if it is even, and 1 - that if it is odd."""

    level: complex
    slope: complex
    share: float  # in the mixture


def _slope(judges: ScoreSets, objects: int) -> float:
    p, signs = judges.p, 1 - 2 * (judges.steps % 2)
    plain, weighed = signs.sum(axis=1), (signs * judges.centred).sum(axis=1)
    if objects == 2:
        plain, weighed = (plain**2 - p) / (p - 1), weighed * plain / (p - 1)
    nudge = 1e-6 / math.sqrt(judges.variance)
    more, less = (np.prod(((plain + h * weighed) / p) ** judges.copies) for h in (nudge, -nudge))
    return float(more - less) / 2e-6 / (1 - objects / p)


def uneven_parities(judges: ScoreSets) -> tuple[Parity, Parity]:
    """The parities of one total and of the sum of two; zeros if they do not matter."""
    means = judges.parity(1), judges.parity(2)
    if judges.p == 2 or max(map(abs, means)) <= _SLIGHTEST:
        return Parity(), Parity()
    return Parity(means[0], _slope(judges, 1)), Parity(means[1], _slope(judges, 2))


def biases(one: Parity, two: Parity) -> list[Bias]:
    """Biases of independent totals, whose mixture has these parities."""
    if one == two == Parity():
        return []
    spread = complex(two.mean - one.mean**2) ** 0.5
    # A slight spread of levels would need wild slopes.
    inverse = spread.conjugate() / max(abs(spread), _LEAST_SPREAD) ** 2
    slope = (two.slope - one.mean * one.slope) * inverse
    # The slopes enter by a derivative, since their squares stand for nothing.
    return [
        Bias(one.mean + sign * spread, part * (one.slope + sign * slope), share / 2)
        for sign in (1, -1)
        for part, share in ((0, 1 - 1 / _NUDGE), (_NUDGE, 1 / _NUDGE))
    ]
