"""The tails of a sum of whole numbers whose signs fall at random.

Swapping two objects' scores within a judge turns the sign of their difference. If the two are
alike that changes no probability, whatever the other objects do.
"""

import math
from collections import Counter
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import special

from tablegen_kernels.arrays import Floats

from ...core.limits import Cost, Progress
from ..sums import FEW_NUMBERS, distinct_sums, subsets_through

_DIGIT_WORK, _ENTRY_WORK, _STEP_WORK, _DOUBLE_WORK = 3, 250, 200, 0.6  # nanoseconds
_STEPS_AT_ONCE = 64


class Flips(NamedTuple):
    """The sizes with the rarer sign add up to `lesser`. How many subsets add up to no more?"""

    sizes: tuple[int, ...]  # ascending
    lesser: int

    def dense_cost(self) -> Cost:
        digits = (self.lesser + 1) * (len(self.sizes) + 2) // 30
        memory = digits * (60 if len(self.sizes) > FEW_NUMBERS else 16)
        return Cost(self.lesser, memory, len(self.sizes) * (_STEP_WORK + _DIGIT_WORK * digits))

    def cost(self) -> Cost:
        sums, n = min(distinct_sums(Counter(self.sizes)), self.lesser + 1), len(self.sizes)
        sparse = Cost(sums, sums * (200 + n // 4), n * sums * _ENTRY_WORK)
        return min(self.dense_cost(), sparse, key=lambda cost: cost.work)

    def at_most_and_equal(self) -> tuple[int, int]:
        return subsets_through(self.sizes, self.lesser)

    def tails(self) -> tuple[float, float]:
        """The chances of a sum at least, and at most, as far in the observed direction."""
        (at_most, equal), outcomes = self.at_most_and_equal(), 1 << len(self.sizes)
        return at_most / outcomes, (outcomes - at_most + equal) / outcomes

    def cost_in_doubles(self) -> Cost:
        cells = np.minimum(np.cumsum(self.sizes) / 4, self.lesser).sum()
        return Cost(self.lesser, 32 * self.lesser, 2000 * len(self.sizes) + _DOUBLE_WORK * cells)

    def chance_in_doubles(self, progress: Progress) -> float:
        """The chance of `lesser` or less, by adding and multiplying positive terms alone.

        Two halves of the sizes are counted apart, which halves the length of each step.
        """
        first = _chances(self.sizes[::2], self.lesser, lambda share: progress(share / 2))
        second = _chances(self.sizes[1::2], self.lesser, lambda share: progress((1 + share) / 2))
        return float(first @ second.cumsum()[::-1])


def _mirror(ways: Floats, total: int, known: int, end: int) -> None:
    """Fill the sums from `known` up to `end`, which lie past the middle, from those before it."""
    if known < (last := min(end, total + 1)):
        ways[known:last] = ways[total - last + 1 : total - known + 1][::-1]


def _chances(sizes: Sequence[int], limit: int, progress: Progress) -> Floats:
    """The chance of each sum from 0 to `limit`. A step finds only the lower half of its sums."""
    ways, spare, total, known = np.zeros(limit + 1), np.zeros(limit + 1), 0, 1
    ways[0] = 1
    for first in range(0, len(sizes), _STEPS_AT_ONCE):
        some = sizes[first : first + _STEPS_AT_ONCE]
        for size in some:
            end = min((total + size) // 2, limit) + 1
            _mirror(ways, total, known, end)
            unmoved = min(size, end)
            spare[:unmoved] = ways[:unmoved]
            np.add(ways[unmoved:end], ways[: end - unmoved], out=spare[unmoved:end])
            ways, spare, total, known = spare, ways, total + size, end
        ways[:known] *= 0.5 ** len(some)
        progress(((first + len(some)) / len(sizes)) ** 3)
    _mirror(ways, total, known, limit + 1)
    return ways


def flips_of(signed: NDArray[Any]) -> Flips:
    terms = signed[signed != 0].tolist()
    sizes, step = sorted(map(abs, terms)), math.gcd(*terms) or 1
    return Flips(tuple(size // step for size in sizes), (sum(sizes) - abs(sum(terms))) // 2 // step)


def limiting_tails(signed: NDArray[Any]) -> tuple[Floats, Floats, NDArray[np.bool_]]:
    """As `Flips.tails`, for each row at once; and which rows have one size only.

    Those are binomial. The others are taken as normal, with a continuity correction.
    """
    terms, sizes = np.count_nonzero(signed, axis=1), np.abs(signed).astype(float)
    total = np.abs(signed.sum(axis=1)).astype(float)
    step = np.maximum(np.abs(np.gcd.reduce(signed, axis=1)), 1).astype(float)
    spread = np.maximum(np.sqrt(np.einsum("ij,ij->i", sizes, sizes)), 1)
    toward, away = special.ndtr((step - total) / spread), special.ndtr((step + total) / spread)
    binomial = sizes.max(axis=1, initial=0) <= step
    trials = terms[binomial]
    rarer = (trials - np.rint(total / step)[binomial]) // 2
    toward[binomial] = special.bdtr(rarer, trials, 0.5)
    away[binomial] = special.bdtr(trials - rarer, trials, 0.5)
    return toward, away, binomial
