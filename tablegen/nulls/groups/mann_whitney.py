"""Mann and Whitney's U given the ties, which is Jonckheere's statistic for two groups."""

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import partial

from tablegen_kernels.arrays import Ints
from tablegen_kernels.dealing.work import two_tails_size

from ...core.limits import Cost, Resources
from ...core.numbers import Number
from ...core.request import Request
from ..counting import UNCOUNTABLE, Counting
from ..model import Equivalent, Sampler
from .jonckheere import JonckheereModel
from .pooled_ranks import PooledRanks
from .sizes import request_of

_MOST_IN_DOUBLES = 10**6


class MannWhitneyModel(JonckheereModel):
    """The pairs in which the first group's value is the higher, with half of those that tie.

    `ties` are the numbers of equal values, from the lowest up. Not all may be equal.
    """

    def __init__(
        self,
        first: int,
        second: int,
        ties: Sequence[int] = (),
        request: Request | None = None,
    ) -> None:
        super().__init__((second, first), ties, request or Request("mann_whitney"))
        self._first, self._second = first, second
        self._ranks = PooledRanks(first + second, ties)

    def entry(self) -> Equivalent | None:
        request = request_of("mann_whitney", (self._first, self._second))
        return None if self._ties else Equivalent(request._replace(alternative="two-sided"))

    def tail_in_doubles(self, value: Number) -> Counting[float]:
        if self._ranks.size > _MOST_IN_DOUBLES:
            return UNCOUNTABLE
        memory, work = two_tails_size(self._ranks.scores, self._ranks.copies, min(self._sizes))
        return Counting(Cost(memory / 8, memory, work), partial(self._in_doubles, value))

    def _in_doubles(self, value: Number, resources: Resources) -> float:
        from tablegen_kernels.dealing.two_groups import sum_tails

        # The first group's sum of scores is twice U's distance from its mean.
        excess = 2 * Fraction(value) - self._first * self._second
        total = math.floor(excess) if self.lower_tail else math.ceil(excess)
        sign, ranks = 1 if self._first <= self._second else -1, self._ranks
        threads, _, progress = resources
        at_most, at_least = sum_tails(
            ranks.scores, ranks.copies, min(self._sizes), sign * total, threads, progress
        )[::sign]
        return at_most if self.lower_tail else at_least

    def sampler(self) -> Sampler | None:
        def doubled(score_sums: Ints) -> Ints:
            return score_sums[:, 0] + self._first * self._second

        return self._ranks.sampler((self._first, self._second), doubled, Fraction(1, 2))
