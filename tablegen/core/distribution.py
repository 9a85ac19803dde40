"""Discrete null distributions, held as exact counts."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Mapping
from fractions import Fraction
from itertools import accumulate, pairwise
from operator import neg
from typing import Any

from boltons.cacheutils import cachedproperty

from .discrete import Discrete
from .elementwise import Values, elementwise
from .null import CriticalValue, NullDistribution, bonferroni_lower
from .numbers import Exact, Number, power_sums, simplest
from .request import Request


class Distribution(Discrete):
    """An exact discrete distribution.

    Attributes
    ----------
    support : tuple
        The attainable values, ascending: int or Fraction, or float where they are irrational.
    counts : tuple of int
        How many equally likely outcomes give each value.
    total : int
        Their sum.

    Notes
    -----
    A value given to three or more decimals means the nearest attainable value that rounds to
    it, if there is one. With `exact=True` a probability is a Fraction. An array gives an array.
    """

    method = "exact"
    support: tuple[Number, ...]

    def __init__(
        self,
        request: Request,
        support: Iterable[Number],
        counts: Iterable[int],
        lower_tail: bool = False,
    ) -> None:
        super().__init__(request)
        self.support, self.counts = tuple(support), tuple(counts)
        self.total = sum(self.counts)
        self.lower_tail = lower_tail

    @cachedproperty
    def _from(self) -> list[int]:
        """[i]: the count of support[i:]. Integers, so no tail loses digits."""
        return list(accumulate(reversed(self.counts), initial=0))[::-1]

    def tail_counts(self) -> list[int]:
        """For each value, the count of it and all more extreme values."""
        if self._request.tails == 2:
            ends = zip(accumulate(self.counts), self._from, strict=False)
            return [min(2 * lower, 2 * upper, self.total) for lower, upper in ends]
        return list(accumulate(self.counts)) if self.lower_tail else self._from[:-1]

    def tails(self) -> list[Fraction]:
        return [Fraction(count, self.total) for count in self.tail_counts()]

    def masses(self) -> list[Fraction]:
        return [Fraction(count, self.total) for count in self.counts]

    def _probability(self, count: int, exact: bool) -> Fraction | float:
        return Fraction(count, self.total) if exact else count / self.total

    @elementwise(None, None)
    def pvalue(self, value: Values, exact: bool = False) -> Any:
        """P(X >= value), or P(X <= value) for a statistic that rejects in its lower tail.

        A two-sided p is twice the smaller of the two, at most 1.
        """
        lower, upper = both_tails(self, value)
        if self._request.tails == 2:
            return self._probability(min(2 * lower, 2 * upper, self.total), exact)
        return self._probability(lower if self.lower_tail else upper, exact)

    @elementwise(0, 0)
    def pmf(self, value: Values, exact: bool = False) -> Any:
        """P(X = value)."""
        below, through = self._span(value)
        return self._probability(sum(self.counts[below:through]), exact)

    @elementwise(0, 1)
    def cdf(self, value: Values, exact: bool = False) -> Any:
        """P(X <= value)."""
        return self._probability(self.total - self._from[self._span(value)[1]], exact)

    @elementwise(1, 0)
    def sf(self, value: Values, exact: bool = False) -> Any:
        """P(X > value)."""
        return self._probability(self._from[self._span(value)[1]], exact)

    def mean(self) -> Number:
        return self.moment(1)

    def var(self) -> Number:
        return self.moment(2, about=self.mean())

    def moment(self, order: int, about: Number = 0) -> Number:
        """E (X - about)^order, exact unless the support is of floats."""
        pairs = zip(self.support, self.counts, strict=True)
        if isinstance(self.support[0], float) or isinstance(about, float):
            return sum(float(x - about) ** order * (count / self.total) for x, count in pairs)
        # In integers, since a sum of fractions reduces itself at every term.
        values: Any = self.support
        common = math.lcm(about.denominator, *{x.denominator for x in values})
        centre = int(about * common)
        wholes = (x.numerator * (common // x.denominator) for x in values)
        weighted = sum((x - centre) ** order * n for x, n in zip(wholes, self.counts, strict=True))
        return simplest(Fraction(weighted, self.total * common**order))

    def is_well_formed(self) -> bool:
        """Whether the values ascend, each with a positive count."""
        return min(self.counts) > 0 and all(a < b for a, b in pairwise(self.support))

    def _exceeded(self, chance: Fraction) -> Number:
        most = int(chance * self.total)
        return self.support[bisect_left(self._from, -most, 1, key=neg) - 1]

    def _draws(self, generator: Any, count: int) -> Any:
        chances = [each / self.total for each in self.counts]
        return generator.choice([float(value) for value in self.support], count, p=chances)

    def _critical_value(self, alpha: Fraction) -> CriticalValue:
        most = alpha.numerator * self.total // alpha.denominator
        if self.lower_tail:
            index = bisect_right(self._from, most - self.total, key=neg) - 2
            count = self.total - self._from[index + 1]
        else:
            index = bisect_left(self._from, -most, key=neg)
            count = self._from[index]
        if count == 0:
            return CriticalValue(None, None, self.method, alpha)
        return CriticalValue(self.support[index], Fraction(count, self.total), self.method, alpha)


def from_histogram(
    request: Request,
    histogram: Mapping[int, int],
    scale: Exact = 1,
    shift: Exact = 0,
    lower_tail: bool = False,
) -> Distribution:
    """The distribution of scale * key + shift, from counts by ascending key."""
    common = math.lcm(scale.denominator, shift.denominator)
    step, start = int(scale * common), int(shift * common)
    wholes = (step * key + start for key in histogram)
    support = (Fraction(x, common) if x % common else x // common for x in wholes)
    return Distribution(request, support, histogram.values(), lower_tail)


def raw_moments(counted: Distribution, top: int) -> list[Fraction]:
    """E X^0 to E X^top. Each power is made from the last, which `moment` cannot do."""
    scale = math.lcm(*(Fraction(value).denominator for value in counted.support))
    sums = power_sums([int(value * scale) for value in counted.support], counted.counts, top)
    return [Fraction(each, counted.total * scale**order) for order, each in enumerate(sums)]


def both_tails(counted: Distribution, value: Number) -> tuple[int, int]:
    """The counts at or below `value`, and at or above it."""
    below, through = counted._span(value)
    return counted.total - counted._from[through], counted._from[below]


class Bound(NullDistribution):
    """Stephens' Theorem 4.2: p P(r_j >= R) bounds P(r_max >= R) from above, at any size."""

    method = "bound"

    def __init__(self, request: Request, one_total: Distribution, objects: int) -> None:
        super().__init__(request)
        self.one_total, self._objects = one_total, objects

    @elementwise(None, None)
    def pvalue(self, value: Values, exact: bool = False) -> Any:
        """An upper bound on P(r_max >= value); the bound's own Fraction if `exact`."""
        bound = min(self._objects * Fraction(self.one_total.pvalue(value, exact=True)), Fraction(1))
        return bound if exact else float(bound)

    def _critical_value(self, alpha: Fraction) -> CriticalValue:
        single = self.one_total.critical_value(alpha / self._objects)
        if single.level is None:
            return CriticalValue(None, None, self.method, alpha)
        level = self._objects * Fraction(single.level)
        return CriticalValue(single.value, level, self.method, alpha, bonferroni_lower(level))
