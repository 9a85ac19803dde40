"""Van Elteren's statistic for two groups, less its mean, given each stratum's sizes and ties."""

import math
from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import partial

from boltons.cacheutils import cachedproperty

from ...core.limits import Cost, Resources
from ...core.numbers import Exact, Number
from ..blocks.permutation import BlockDesign, PermutationModel, StatisticOfTotals
from ..counting import UNCOUNTABLE, Counting
from ..groups.jonckheere import doubled_counts, moments
from ..groups.pooled_ranks import PooledRanks
from ..large_sample import Limit, normal_limit
from ..model import Lattice
from ..multinomials import multinomial_bits
from ..sums import sums_through
from .tails import StratifiedSum, Stratum

_MOST_KINDS, _MOST_TERMS = 2000, 10**8


class VanElterenModel(PermutationModel):
    """The first total of a design of two groups, whose blocks are these `kinds` of strata."""

    def __init__(self, design: BlockDesign, kinds: Mapping[Stratum, int]) -> None:
        super().__init__(design, StatisticOfTotals(lambda totals: totals[:, 0], 1, 1), None)
        self._kinds, self._sums = dict(sorted(kinds.items())), dict[bool, StratifiedSum]()
        self._scale = math.lcm(*{each.values + 1 for each in kinds})

    def _facing_up(self, upper: bool) -> dict[Stratum, int]:
        """The groups change places, unless the first's total is what should be high."""
        return {
            each if upper else each._replace(size=each.values - each.size): copies
            for each, copies in self._kinds.items()
        }

    def moments(self) -> tuple[Exact, Exact]:
        return 0, sum(
            copies * moments((size, values - size), ties)[1] / (values + 1) ** 2
            for (values, size, ties), copies in self._kinds.items()
        )

    def limit(self) -> Limit:
        return normal_limit(*self.moments(), self.lower_tail)

    def _cost_of_half(self, kinds: Sequence[tuple[Stratum, int]]) -> tuple[float, float]:
        """The bytes and nanoseconds of multiplying out these strata."""
        terms, span, step, bits, work = 1, 0, 0, 0.0, 0.0
        for (values, size, ties), copies in kinds:
            ranks, weight = PooledRanks(values, ties), self._scale // (values + 1)
            most = min(size, values - size)
            width = min(2 * size * (values - size) // ranks.unit, most * int(ranks.steps[-1]))
            tables = (
                math.prod(min(tie, most) + 1 for tie in sorted(ties)[:-1]) if ties else width + 1
            )
            length = min(width + 1, tables)
            own = length if copies == 1 else copies * width + 1
            span, step = (
                span + copies * width * weight * ranks.unit,
                math.gcd(step, weight * ranks.unit),
            )
            bits += copies * multinomial_bits((size, values - size))
            work += own * (terms + length) * (60 + (bits / 20) ** 1.5)
            if (terms := min(terms * own, span // step + 1)) > _MOST_TERMS:
                return math.inf, math.inf
        return terms * (500 + bits), work + terms * (3000 + bits)

    def tail_counting(self, value: Number, threads: int) -> Counting[Fraction]:
        """Each half of the strata is multiplied out, and the two meet in the middle."""
        kinds = list(self._facing_up(self.lower_tail).items())
        if len(kinds) > _MOST_KINDS:
            return UNCOUNTABLE
        parts = [doubled_counts((n - size, size), ties) for (n, size, ties), _ in kinds]
        costs = [(part.cost.memory, part.cost.work) for part in parts]
        if any(part.cost == UNCOUNTABLE.cost for part in parts):
            return UNCOUNTABLE
        costs += map(self._cost_of_half, (kinds[: len(kinds) // 2], kinds[len(kinds) // 2 :]))
        memory, work = map(sum, zip(*costs, strict=True))
        most = Fraction(value) if self.lower_tail else -Fraction(value)
        return Counting(
            Cost(memory / 500, memory, work), partial(self._at_most, most, kinds, parts)
        )

    def _at_most(
        self,
        value: Fraction,
        kinds: list[tuple[Stratum, int]],
        parts: list[Counting[dict[int, int]]],
        resources: Resources,
    ) -> Fraction:
        weighted, most, outcomes = [], math.floor(2 * self._scale * value), 1
        for ((values, size, _), copies), part in zip(kinds, parts, strict=True):
            weight = self._scale // (values + 1)
            weighted.append(({weight * u: n for u, n in part.run(resources).items()}, copies))
            most += copies * weight * size * (values - size)
            outcomes *= math.comb(values, size) ** copies
        half = len(kinds) // 2
        return Fraction(sums_through(weighted[:half], weighted[half:], most)[0], outcomes)

    @property
    def _sum(self) -> StratifiedSum:
        if self.lower_tail not in self._sums:
            self._sums[self.lower_tail] = StratifiedSum(self._facing_up(not self.lower_tail))
        return self._sums[self.lower_tail]

    @cachedproperty
    def _inversion_cost(self) -> Cost:
        return self._sum.cost()

    def inversion(self) -> Counting[Lattice]:
        source = self._sum
        return Counting(self._inversion_cost, lambda _: Lattice(source, source.lowest, source.step))

    def bound(self, value: Number) -> float:
        if len(self._kinds) > _MOST_KINDS:
            return 1.0
        return self._sum.bound(-Fraction(value) if self.lower_tail else Fraction(value))
