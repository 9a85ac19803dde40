"""Mann and Whitney's U given the ties, which is Jonckheere's statistic for two groups."""

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from tablegen_kernels.arrays import Floats, Ints
from tablegen_kernels.dealing.work import two_tails_size

from ...core.limits import BEYOND_REACH, Cost, Progress, Resources, no_progress
from ...core.numbers import Number
from ...core.request import Request
from ..counting import Counting, cheapest
from ..model import Equivalent, Sampler
from .jonckheere import JonckheereModel
from .pooled_ranks import PooledRanks
from .sizes import request_of

if TYPE_CHECKING:
    from ..series.lattice import LatticeVariable

_MOST_IN_DOUBLES = 10**6
_ROUNDING = 1 + 1e-6  # more than the floats of a bound can lose


class MannWhitneyModel(JonckheereModel):
    """The pairs in which the first group's value is the higher, with half of those that tie.

    `ties` are the numbers of equal values, from the lowest up. Not all may be equal. One p-value is
    a fraction if that takes no more than `integer_work` nanoseconds, or is the quicker way.
    """

    def __init__(
        self,
        first: int,
        second: int,
        ties: Sequence[int] = (),
        request: Request | None = None,
        integer_work: float = 3e8,
    ) -> None:
        super().__init__((second, first), ties, request or Request("mann_whitney"))
        self._first, self._second, self._integer_work = first, second, integer_work
        self._ranks = PooledRanks(first + second, ties)

    def entry(self) -> Equivalent | None:
        request = request_of("mann_whitney", (self._first, self._second))
        return None if self._ties else Equivalent(request._replace(alternative="two-sided"))

    def _cost_in_doubles(self) -> Cost:
        if self._ranks.size > _MOST_IN_DOUBLES:
            return BEYOND_REACH
        memory, work = two_tails_size(self._ranks.scores, self._ranks.copies, min(self._sizes))
        return Cost(memory / 8, memory, work)

    def tail_counting(self, value: Number, threads: int) -> Counting[Fraction | float]:
        whole = super().tail_counting(value, threads)
        if whole.cost.work <= self._integer_work:
            return whole
        return cheapest(whole, Counting(self._cost_in_doubles(), partial(self._in_doubles, value)))

    def _in_doubles(self, value: Number, resources: Resources) -> float:
        # The first group's sum of scores is twice U's distance from its mean.
        excess = 2 * Fraction(value) - self._first * self._second
        total = math.floor(excess) if self.lower_tail else math.ceil(excess)
        at_most, at_least = self.tails_of_sum(total, resources.threads, resources.progress)
        return at_most if self.lower_tail else at_least

    def tails_of_sum(
        self, total: int, threads: int = 1, progress: Progress = no_progress
    ) -> tuple[float, float]:
        """The chances that the first group's scores sum to at most, and at least, `total`."""
        from tablegen_kernels.dealing.two_groups import sum_tails

        sign, ranks = 1 if self._first <= self._second else -1, self._ranks
        at_most, at_least = sum_tails(
            ranks.scores, ranks.copies, min(self._sizes), sign * total, threads, progress
        )[::sign]
        return at_most, at_least

    def cumulants(self) -> "LatticeVariable":
        from ..series.rank_lattices import mann_whitney

        return mann_whitney(self._first, self._second, self._ties)

    def sampler(self) -> Sampler | None:
        def doubled(score_sums: Ints) -> Ints:
            return score_sums[:, 0] + self._first * self._second

        return self._ranks.sampler((self._first, self._second), doubled, Fraction(1, 2))

    def bound(self, value: Number) -> float:
        untied = super().bound(value)
        excess = float(2 * value - self._first * self._second) * (-1 if self.lower_tail else 1)
        if not self._ties or excess <= 0:
            return untied
        scores = -self._ranks.scores if self.lower_tail else self._ranks.scores
        return min(untied, _bound_by_coins(scores, self._ranks.copies, self._first, excess))


def _bound_by_coins(scores: Ints, copies: Ints, size: int, excess: float) -> float:
    """A proven upper limit on the chance that `size` of the centred scores sum to `excess` or more.

    Let a coin put each score in the group. Chernoff's bound limits the chance that the group then
    has this size and such a sum; and that is divided by the chance of the size. Any rates give a
    valid bound, so the search needs no accuracy.
    """
    from scipy import optimize, special, stats

    total = int(copies.sum())
    share = size / total
    spread = math.sqrt(share * (1 - share) * float(copies @ np.square(scores, dtype=float)))
    slopes = np.array([scores / spread, np.full(len(scores), 1 / math.sqrt(size))])
    reached = np.array([excess / spread, math.sqrt(size)])

    def exponent(rates: Floats) -> tuple[float, Floats]:
        odds = rates @ slopes + special.logit(share)
        logs = np.logaddexp(0, odds) + math.log1p(-share)
        return copies @ logs - rates @ reached, slopes @ (copies * special.expit(odds)) - reached

    limits = [(0, 100 * reached[0] + 1000), (None, None)]
    best = optimize.minimize(exponent, np.array([reached[0], 0]), jac=True, bounds=limits)
    return min(1.0, _ROUNDING * math.exp(min(0, best.fun - stats.binom.logpmf(size, total, share))))
