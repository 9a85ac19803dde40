"""The tails of a sum of scores: the choice among the ways to Q.

Scores are distinct, ascending and whole, and each occurs `ties` times. The sum is of `size` of them
drawn at random; or, with the size ANY, of those whose fair coins fall heads, and they are positive.
"""

import math

import numpy as np

from ..arrays import Ints
from ..dealing.two_groups import hypergeometric
from ..jit import driver, kernel
from ..rows import ANY
from . import fourier, small_group
from .coins import EPSILON, extremes, tilted
from .sparse import binomial, listed

Tail = tuple[float, float]  # a chance and its error

NEGLIGIBLE = 1e-310  # A tail below this is given as 0, with this error.
_ACCURACY = 1e-12
_LARGE_TIE = 8  # holds one in so many of the scores
_QUICK, _QUICK_A_STEP = 3e8, 1000.0  # nanoseconds for a first attempt; and for each step of scores
_LONGEST_LISTING, _LONGEST = 2e9, 1.2e11


@kernel
def _reduced(
    scores: Ints, ties: Ints, size: int, total: int, upper: bool
) -> tuple[Ints, Ints, int, int]:
    """The same tail as an upper one, of the smaller group, in the longest steps."""
    count = summed = unit = 0
    origin = 0 if size == ANY else scores[0]
    for j in range(len(scores)):
        count, summed = count + ties[j], summed + ties[j] * scores[j]
        unit = math.gcd(unit, scores[j] - origin)
    if 2 * size > count or (size == ANY and not upper):
        size, total, upper = size if size == ANY else count - size, summed - total, not upper
    steps, copies, unit = np.empty_like(scores), np.empty_like(ties), max(unit, 1)
    origin, sign = (origin, 1) if upper else (scores[-1], -1)
    for j in range(len(scores)):
        source = j if upper else -1 - j
        steps[j], copies[j] = sign * (scores[source] - origin) // unit, ties[source]
    return steps, copies, size, -(sign * (size * origin - total) // unit)


@driver
def _attempt(
    scores: Ints, ties: Ints, size: int, total: int, accuracy: float, negligible: float, most: float
) -> tuple[float, float]:
    """A reduced tail and its error. If that takes over `most` nanoseconds: NaN, and how many."""
    least, greatest = extremes(scores, ties, size)
    if not least < total <= greatest:
        return 1.0 if total <= least else 0.0, 0.0
    coins, log_factor, rounding = tilted(scores, ties, size, total, accuracy, negligible)
    if log_factor < math.log(negligible):
        return 0.0, negligible
    width, period = fourier.width_and_period(coins)
    survey = fourier.survey(coins, period)
    central, rest = fourier.predicted_work(coins, period, survey)
    chance, error, work, by_newton = math.nan, 0.0, central + rest, False
    if rest > 2 * central or accuracy < _ACCURACY:
        newton = small_group.plan(coins)
        other = period / 2 * (newton.skipping + survey.share * newton.work)
        by_newton, work = other < work, min(work, other)
        # Listing has no predicted cost, so it is tried for as long as another way would take.
        allowed = _LONGEST_LISTING if accuracy < _ACCURACY else min(work / 2, _LONGEST_LISTING)
        chance, error = listed(coins, min(allowed, most))
        error += rounding * chance
    if math.isnan(chance):
        if work > most:
            return math.nan, work
        if by_newton:
            chance, moduli = small_group.summed(coins, width, period, newton)
            rounding += newton.rounding
        else:
            kept = fourier.frequencies(coins, period, survey)
            chance, moduli = fourier.summed(coins, width, period, kept)
        error = fourier.grid_error(2 * period, coins.tolerance) + rounding * moduli
    return math.exp(log_factor) * max(chance, 0.0), math.exp(log_factor) * error


@kernel
def _is_accurate(chance: float, error: float, ties: Ints, negligible: float) -> bool:
    """A little within the error that is promised, which leaves room for a sum of several."""
    count = 0
    for copies in ties:
        count += copies
    return error <= max(
        chance * (9e-10 if count <= 10**5 else 9e-15 * max(count, 10**6)), negligible
    )


@kernel
def above_mean(scores: Ints, ties: Ints, size: int, total: int) -> bool:
    count, summed = 0, 0.0
    for j in range(len(scores)):
        count, summed = count + ties[j], summed + float(ties[j]) * scores[j]
    return total > summed * (0.5 if size == ANY else size / count)


@driver
def quick_tail(scores: Ints, ties: Ints, size: int, total: int, upper: bool) -> Tail:
    """The first attempt of `tail`; NaN where that has to go on."""
    outside = upper != above_mean(scores, ties, size, total)
    total, negligible = (total + 1 - 2 * upper, EPSILON) if outside else (total, NEGLIGIBLE)
    steps, copies, size, total = _reduced(scores, ties, size, total, upper != outside)
    work = _QUICK + _QUICK_A_STEP * steps[-1]
    chance, error = _attempt(steps, copies, size, total, _ACCURACY, negligible, work)
    if outside:
        chance, error = 1 - chance, error + EPSILON * (error > 0)
    accurate = chance == chance and _is_accurate(chance, error, ties, NEGLIGIBLE)
    return (chance, error) if accurate else (math.nan, 0.0)


def tail(
    scores: Ints, ties: Ints, size: int, total: int, upper: bool, negligible: float = NEGLIGIBLE
) -> Tail:
    """The chance of `total` or more; or, if not `upper`, of `total` or less. NaN if too slow."""
    if upper != above_mean(scores, ties, size, total):
        other = _reduced(scores, ties, size, total + 1 - 2 * upper, not upper)
        chance, error = _upper_tail(*other, max(negligible, EPSILON))
        if _is_accurate(1 - chance, error, ties, negligible):
            return 1 - chance, error + EPSILON * (error > 0)
    return _upper_tail(*_reduced(scores, ties, size, total, upper), negligible)


def _upper_tail(scores: Ints, ties: Ints, size: int, total: int, negligible: float) -> Tail:
    """Where Q proves far smaller than usual, because the sums lie in lumps, it is found again."""
    for accuracy in (_ACCURACY, _ACCURACY**2):
        asked = scores, ties, size, total, accuracy, negligible
        chance, error = _attempt(*asked, _QUICK + _QUICK_A_STEP * scores[-1])
        in_parts = math.inf
        if math.isnan(chance) and _LARGE_TIE * ties.max() >= ties.sum():
            coins, log_factor, _ = tilted(*asked)
            unlikely = math.exp(log_factor) * coins.tolerance / ties.max()
            parts = _Parts(scores, ties, size, total, unlikely)
            in_parts = parts.work((coins.ties * coins.heads)[coins.ties.argmax()])
        if math.isnan(chance):
            chance, error = _attempt(*asked, min(in_parts, _LONGEST))
        if math.isnan(chance) and in_parts < _LONGEST:
            chance, error = parts.summed()
        if _is_accurate(chance, error, ties, negligible) or math.isnan(chance):
            break
    return chance, error


class _Parts:
    """The tail as a sum over how many come from the largest tie, which makes the sums lumpy."""

    def __init__(self, scores: Ints, ties: Ints, size: int, total: int, negligible: float) -> None:
        j, fewest = int(ties.argmax()), 0
        self._rest = np.delete(scores, j), np.delete(ties, j)
        sums = np.append(0, np.repeat(*self._rest).cumsum())
        if size == ANY:
            fewest, chances = binomial(int(ties[j]), 1.0, negligible)
        else:
            hypergeometric(int(ties[j]), len(sums) - 1, size, chances := np.zeros(size + 1))
        [taken] = np.nonzero(chances > negligible)
        chances, totals = chances[taken], total - (fewest + taken) * scores[j]
        sizes = np.full(len(taken), ANY) if size == ANY else size - taken
        least, greatest = (
            (0, sums[-1]) if size == ANY else (sums[sizes], sums[-1] - sums[-1 - sizes])
        )
        self._sure, self._left = float(chances[totals <= least].sum()), (ties[j] + 1) * negligible
        self._rounding = 4 * EPSILON * len(taken)
        columns = chances, taken + fewest, sizes, totals, negligible / chances
        unsure = (least < totals) & (totals <= greatest)
        self._terms = list(zip(*(column[unsure].tolist() for column in columns), strict=True))

    def work(self, likely: float) -> float:
        """A guess, from the term in which about the `likely` number come from that tie."""
        if not self._terms:
            return 0.0
        _, _, size, total, negligible = min(self._terms, key=lambda term: abs(term[1] - likely))
        asked = _reduced(*self._rest, size, total, above_mean(*self._rest, size, total))
        return len(self._terms) * (1e6 + _attempt(*asked, _ACCURACY, negligible, 0.0)[1])

    def summed(self) -> Tail:
        chance, error = self._sure, self._left
        for weight, _, size, total, negligible in self._terms:
            part, part_error = tail(*self._rest, size, total, True, negligible)
            chance, error = chance + weight * part, error + weight * part_error
        return chance, float(error + self._rounding * chance)
