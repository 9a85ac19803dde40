"""The scores that judges hand out."""

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import NamedTuple

from .errors import InputError
from .numbers import Exact, Typed, exact, listed, simplest, whole

Scores = tuple[Exact, ...]


def top_k_scores(p: int, k: int) -> Scores:
    return (*range(k, 0, -1), *(0,) * (p - k))


def padded(scores: Iterable[Exact], p: int) -> Scores:
    """Scores for all p objects, descending; those not given are 0."""
    given = list(scores)
    return tuple(sorted(given + [0] * (p - len(given)), reverse=True))


def scores_of_places(scores: Iterable[Typed], k: int | None, p: int) -> list[Exact]:
    """The scores that a user gave in place of k, best first."""
    if k is not None:
        raise InputError("give k or scores, not both")
    given = sorted((exact("a score", score) for score in listed("scores", scores)), reverse=True)
    if not 0 < len(given) <= p:
        raise InputError(f"there are {len(given)} scores for {p} objects")
    return given


def linear_scores(
    k1: int, a1: Typed, b1: Typed, k2: int = 0, a2: Typed = 0, b2: Typed = 0
) -> list[Exact]:
    """Scores in two linear pieces, best first.

    Parameters
    ----------
    k1, a1, b1
        The lower piece is a1 r + b1 for r = 1..k1.
    k2, a2, b2
        The upper piece is a2 r + b2 for r = 1..k2.

    Returns
    -------
    list of int or Fraction

    References
    ----------
    .. [1] Stephens, L. J. (1972). A Partial Ordering of p Populations, chapter VI.

    Examples
    --------
    The poll of Stephens' Example 1.3:

    >>> linear_scores(10, 1, 0, 5, 2, 10)
    [20, 18, 16, 14, 12, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1]
    """
    pieces = [
        (whole("k1", k1, 1), exact("a1", a1), exact("b1", b1)),
        (whole("k2", k2, 0), exact("a2", a2), exact("b2", b2)),
    ]
    scores = [simplest(a * r + b) for k, a, b in pieces for r in range(1, k + 1)]
    if scores != sorted(scores):
        raise InputError("the scores must not decrease along the two pieces")
    return scores[::-1]


class Lattice(NamedTuple):
    """Judges' scores as whole steps above each judge's lowest: score = lowest + unit * step."""

    steps: list[tuple[int, ...]]
    lowest: list[Exact]
    unit: Fraction


def to_lattice(judges: Sequence[Scores]) -> Lattice:
    """The coarsest lattice for judges of whom at least one has unequal scores."""
    lowest = [min(judge) for judge in judges]
    gaps = [[score - low for score in judge] for judge, low in zip(judges, lowest, strict=True)]
    scale = math.lcm(*{gap.denominator for judge in gaps for gap in judge})
    scaled = [[int(gap * scale) for gap in judge] for judge in gaps]
    divisor = math.gcd(*{gap for judge in scaled for gap in judge})
    steps = [tuple(sorted((gap // divisor for gap in judge), reverse=True)) for judge in scaled]
    return Lattice(steps, lowest, Fraction(divisor, scale))
