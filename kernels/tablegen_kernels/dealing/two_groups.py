"""The two tails of one group's sum of scores, carried in doubles.

The lower and the upper half of the scores are dealt apart, and joined by cumulative sums, which is
a sixth of the work of dealing them all. Positive terms are only added, multiplied and divided, so a
tail keeps about 13 digits however small it is, down to 1e-290.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints, Progress, no_progress
from ..batches import thread_pool
from ..jit import helper, kernel
from ..stand_ins import interpreted, stands_in
from .work import middle_cut, two_tails_size

_FEW_SCORES = 200  # are dealt in one call
_ROUNDS = 50
_COMPILING, _SLOWER_INTERPRETED = 2e9, 300  # nanoseconds, and times


class Half(NamedTuple):
    """Row c of `chances` is the distribution of the sum of c of the steps, from its least value."""

    origin: int  # A score is origin + unit * its step.
    unit: int
    steps: Ints  # distinct and ascending
    ties: Ints
    least: Ints  # [c]: the sum of the c lowest steps
    start: Ints  # [c + 1]: of row c
    chances: Floats


@helper
def hypergeometric(first: int, second: int, drawn: int, chances: Floats) -> tuple[int, int]:
    """Fill chances[j] that j of those drawn are of the first kind; return the range of j."""
    low, high = max(0, drawn - second), min(first, drawn)
    mode = min(max((drawn + 1) * (first + 1) // (first + second + 2), low), high)
    total = chances[mode] = 1.0
    for j in range(mode, high):
        ratio = (first - j) * (drawn - j) / ((j + 1) * (second - drawn + j + 1))
        chances[j + 1] = chances[j] * ratio
        total += chances[j + 1]
    for j in range(mode, low, -1):
        chances[j - 1] = chances[j] * (
            j * (second - drawn + j) / ((first - j + 1) * (drawn - j + 1))
        )
        total += chances[j - 1]
    for j in range(low, high + 1):
        chances[j] /= total
    return low, high + 1


@kernel
def _new_half(scores: Ints, ties: Ints, size: int) -> Half:
    unit, dealt = 0, 0
    for i in range(len(scores)):
        unit, dealt = np.gcd(unit, scores[i] - scores[0]), dealt + ties[i]
    steps, least, done = np.empty_like(scores), np.zeros(dealt + 1, np.int64), 0
    for i in range(len(scores)):
        steps[i] = (scores[i] - scores[0]) // max(unit, 1)
        for _ in range(ties[i]):
            least[done + 1] = least[done] + steps[i]
            done += 1
    start = np.zeros(min(size, dealt) + 2, np.int64)
    for c in range(len(start) - 1):
        start[c + 1] = start[c] + least[dealt] - least[dealt - c] - least[c] + 1
    chances = np.zeros(start[-1])
    chances[0] = 1
    return Half(scores[0], max(unit, 1), steps, ties, least, start, chances)


@kernel
def _deal(half: Half, first: int, end: int) -> None:
    """Take in these tied runs. The rows change in place, from the highest down."""
    least, start, weights = half.least, half.start, np.empty(len(half.start))
    dealt = 0
    for i in range(end):
        for c in range(min(dealt + half.ties[i], len(start) - 2) if i >= first else 0, 0, -1):
            low, high = hypergeometric(half.ties[i], dealt, c, weights)
            for taken in range(low, high):
                before, weight = c - taken, weights[taken]
                length = least[dealt] - least[dealt - before] - least[before] + 1
                source = half.chances[start[before] :]
                if taken == 0:
                    for u in range(length):
                        source[u] *= weight
                else:
                    shift = least[before] + taken * half.steps[i] - least[c]
                    target = half.chances[start[c] + shift :]
                    for u in range(length):
                        target[u] += weight * source[u]
        dealt += half.ties[i]


@kernel
def _join(lower: Half, upper: Half, size: int, total: int) -> tuple[float, float]:
    weights, at_most, at_least = np.empty(size + 1), 0.0, 0.0
    low, high = hypergeometric(len(lower.least) - 1, len(upper.least) - 1, size, weights)
    for c in range(low, high):
        row = lower.chances[lower.start[c] : lower.start[c + 1]]
        other = upper.chances[upper.start[size - c] : upper.start[size - c + 1]]
        below, above = np.zeros(len(other) + 1), np.zeros(len(other) + 1)
        for u in range(len(other)):
            below[u + 1] = below[u] + other[u]
            above[len(other) - 1 - u] = above[len(other) - u] + other[len(other) - 1 - u]
        left = total - c * lower.origin - lower.unit * lower.least[c]
        left -= (size - c) * upper.origin + upper.unit * upper.least[size - c]
        no_more = no_less = 0.0
        for u in range(len(row)):
            if row[u]:
                place, over = divmod(left - u * lower.unit, upper.unit)
                no_more += row[u] * below[min(max(place + 1, 0), len(other))]
                no_less += row[u] * above[min(max(place + (over > 0), 0), len(other))]
        at_most, at_least = at_most + weights[c] * no_more, at_least + weights[c] * no_less
    return min(at_most, 1.0), min(at_least, 1.0)


@kernel
def tails_at_once(scores: Ints, ties: Ints, cut: int, size: int, total: int) -> tuple[float, float]:
    lower = _new_half(scores[:cut], ties[:cut], size)
    upper = _new_half(scores[cut:], ties[cut:], size)
    _deal(lower, 0, len(lower.ties))
    _deal(upper, 0, len(upper.ties))
    return _join(lower, upper, size, total)


def is_interpreted(designs: Iterable[tuple[Ints, Ints, int]]) -> bool:
    """Whether to spare the compiling, for these scores, ties and sizes."""

    def work() -> float:
        return _SLOWER_INTERPRETED * sum(two_tails_size(*design)[1] for design in designs)

    return stands_in(tails_at_once, _COMPILING, work)


def sum_tails(
    scores: Ints,
    ties: Ints,
    size: int,
    total: int,
    threads: int = 1,
    progress: Progress = no_progress,
) -> tuple[float, float]:
    """The chances that `size` of the scores sum to at most, and to at least, `total`.

    The scores are distinct and ascending, two or more, and each occurs `ties` times. Of two groups
    the smaller is the quicker.
    """
    few = ties.sum() <= _FEW_SCORES
    cut = len(ties) // 2 if few else middle_cut(ties)
    if is_interpreted([(scores, ties, size)]):
        return interpreted(tails_at_once)(scores, ties, cut, size, total)
    if few:
        return tails_at_once(scores, ties, cut, size, total)
    halves = [_new_half(scores[part], ties[part], size) for part in (slice(cut), slice(cut, None))]

    def deal(half: Half, done: int) -> None:
        _deal(half, len(half.ties) * done // _ROUNDS, len(half.ties) * (done + 1) // _ROUNDS)

    with thread_pool(threads) as pool:
        for done in range(_ROUNDS):
            list(pool.map(deal, halves, (done, done)))
            progress(((done + 1) / _ROUNDS) ** 3)
    return _join(halves[0], halves[1], size, total)
