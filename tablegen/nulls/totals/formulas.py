"""The statistics as functions of the totals, and the moments of S (Stephens, section 3.3)."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import lru_cache
from typing import Any

from ...core.numbers import Exact

# The last axis runs over the objects, and a control is object 0. Only arrays' methods are used,
# so that a lookup need not load NumPy.
OF_TOTALS: dict[str, Callable[[Any], Any]] = {
    "S": lambda r: ((r - r.mean(axis=-1, keepdims=True)) ** 2).sum(axis=-1),
    "r_max": lambda r: r.max(axis=-1),
    "r_min": lambda r: r.min(axis=-1),
    "range": lambda r: r.max(axis=-1) - r.min(axis=-1),
    "control": lambda r: r[..., 1:].max(axis=-1) - r[..., 0],
    "control_two_sided": lambda r: abs(r - r[..., :1]).max(axis=-1),
    "page": lambda r: (r * range(1, r.shape[-1] + 1)).sum(axis=-1),
}


def central_moment(scores: Sequence[Exact], order: int) -> Fraction:
    mean = Fraction(sum(scores), len(scores))
    return Fraction(sum((score - mean) ** order for score in scores), len(scores))


def chi_square_factor(scores: Sequence[Exact], n: int) -> Fraction:
    """What S is multiplied by to give chi_r^2."""
    p = len(scores)
    return Fraction(p * (p - 1), n * (p * sum(score**2 for score in scores) - sum(scores) ** 2))


def moments_of_s(scores: Sequence[Exact], n: int) -> tuple[Fraction, Fraction, Fraction]:
    """The mean, the variance and the third central moment."""
    p, factor = len(scores), chi_square_factor(scores, n)
    third = Fraction(8 * (n - 1) * (n - 2) * (p - 1), n**2)
    if p > 2:
        skew = central_moment(scores, 3) ** 2 / central_moment(scores, 2) ** 3
        third += 4 * (p - 1) ** 2 * (n - 1) * skew / (n**2 * (p - 2))
    return (p - 1) / factor, Fraction(2 * (n - 1) * (p - 1), n) / factor**2, third / factor**3


@lru_cache(maxsize=1024)
def page_moments(scores: tuple[Exact, ...]) -> tuple[Fraction, Fraction]:
    """The mean and the variance of what one judge adds to Page's statistic."""
    p, total = len(scores), sum(scores)
    squares = sum(score**2 for score in scores) - Fraction(total**2, p)
    return Fraction(total * (p + 1), 2), squares * p * (p + 1) / 12
