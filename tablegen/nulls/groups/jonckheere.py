"""Jonckheere's statistic: the pairs of values that rise from an earlier group to a later one.

It is counted doubled, so that a pair that ties adds 1. `sizes` are the groups', and `ties` the
numbers of equal values, from the lowest value up.
"""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cache, partial
from itertools import accumulate
from operator import mul
from typing import TYPE_CHECKING

import numpy as np
from flint import fmpz_poly

from tablegen_kernels.arrays import Floats, Ints

from ...core.distribution import Distribution, from_histogram
from ...core.limits import BEYOND_REACH, Cost, Resources
from ...core.numbers import Exact, Number
from ...core.request import Request
from ..chernoff import chernoff_bound, log_sinh_ratio
from ..contingency import tail_of_pairs
from ..counting import Counting, cheapest
from ..dealing import Share, deal
from ..model import Equivalent, Lattice, NullModel, Sampler, inverting
from ..multinomials import multinomial, multinomial_bits
from ..sums import histogram_of, monomial, product, product_cost
from .pooled_ranks import PooledRanks
from .sizes import pairs_across, request_of

if TYPE_CHECKING:
    from ..series.lattice import LatticeVariable
    from ..tilted import Tail

_HALF = Fraction(1, 2)
_MOST_TIED_VALUES, _MOST_VALUES_DRAWN, _MOST_FACTORS = 2000, 2 * 10**7, 200_000
_MOST_STATE_BITS, _CELLS_A_BATCH = 40, 10**6
_NANOSECONDS_A_MOVE = 2500
_NANOSECONDS_A_BYTE = 0.3


def moments(sizes: Sequence[int], ties: Sequence[int] = ()) -> tuple[Fraction, Fraction]:
    """The mean, and the variance given how many values share each rank."""

    def ordered_triples(counts: Sequence[int]) -> int:
        return sum(c * (c - 1) * (c - 2) for c in counts)

    def ordered_pairs(counts: Sequence[int]) -> int:
        return sum(c * (c - 1) for c in counts)

    variance, everything = Fraction(0), [sum(sizes)]
    for within, divisor in ((ordered_triples, 36), (ordered_pairs, 8)):
        if total := within(everything):
            variance += Fraction((total - within(sizes)) * (total - within(ties)), divisor * total)
    return Fraction(pairs_across(sizes), 2), variance


def _untied(sizes: Sequence[int]) -> dict[int, int]:
    """The q-multinomial coefficient, which counts the orders of a multiset by their inversions."""

    def factors(powers: Sequence[int]) -> fmpz_poly:
        return product([1 - monomial(power) for power in powers])

    ascending = sorted(sizes)
    binomials = [
        factors(range(total - size + 1, total + 1)) // factors(range(1, size + 1))
        for size, total in zip(ascending[::-1], accumulate(ascending[::-1]), strict=True)
        if size < total
    ]
    return {2 * pairs: count for pairs, count in histogram_of(product(binomials)).items()}


def _tied_cost(sizes: Sequence[int], ties: Sequence[int]) -> Cost:
    values = sum(sizes)
    if values > _MOST_TIED_VALUES or sum(math.log2(s + 1) for s in sizes) > _MOST_STATE_BITS:
        return BEYOND_REACH
    states: Floats = np.ones(1)  # [m]: the ways to share m values among the groups
    for size in sizes:
        states = np.convolve(states, np.ones(size + 1))
    after = np.cumsum(ties)
    before = after - ties
    length = 2 * pairs_across(sizes) * (multinomial_bits(sizes) / 8 + 1) * (after / values) ** 2
    tried = states[before] * states[np.array(ties)]
    kept = np.minimum(tried, states[before] * states[after])
    work = _NANOSECONDS_A_MOVE * tried.sum() + _NANOSECONDS_A_BYTE * kept @ length
    memory = 2 * (states[after] * (length + 300)).max() + 300 * states[np.array(ties)].max()
    return Cost(float(states.max()), float(memory), float(work))


def _tied(sizes: Sequence[int], ties: Sequence[int]) -> Counting[dict[int, int]]:
    """Deal the values from the lowest up."""
    equal_pairs = cache(pairs_across)

    def gain(done: int, held: Share) -> Callable[[Share], int]:
        earlier = list(accumulate(held, initial=0))
        return lambda share: 2 * sum(map(mul, earlier, share)) + equal_pairs(share)

    cost = _tied_cost(sizes, ties)
    return Counting(cost, lambda given: histogram_of(deal(sizes, ties, gain, given.progress)))


def doubled_counts(sizes: Sequence[int], ties: Sequence[int]) -> Counting[dict[int, int]]:
    """By ascending value."""
    if max(ties, default=1) == 1:
        cost = product_cost(pairs_across(sizes) + 1, multinomial_bits(sizes), 3 + 16 / len(sizes))
        return Counting(cost, lambda _: _untied(sizes))

    def turned(counts: dict[int, int]) -> dict[int, int]:
        """Rising less falling pairs is the same when groups and values change parts."""
        shift, over, under = (
            pairs_across(sizes) - pairs_across(ties),
            *map(multinomial, (sizes, ties)),
        )
        return {key + shift: ways * over // under for key, ways in counts.items()}

    return cheapest(_tied(sizes, ties), _tied(ties, sizes).then(turned))


def _log_mgf(sizes: Sequence[int]) -> Callable[[float], float]:
    """Of the rising pairs without ties, from the factors of the q-multinomial coefficient."""
    *others, most = sorted(sizes)
    if sum(others) > _MOST_FACTORS:  # No factor adds more than a normal variable would.
        variance = float(moments(sizes)[1])
        return lambda t: variance * t**2 / 2
    above = most + np.arange(1.0, sum(others) + 1)
    below = np.concatenate([np.arange(1.0, size + 1) for size in others])
    return lambda t: float((log_sinh_ratio(above * t / 2) - log_sinh_ratio(below * t / 2)).sum())


class JonckheereModel(NullModel):
    """The pairs that rise, with half of those that tie."""

    symmetric = True

    def __init__(
        self,
        sizes: Sequence[int],
        ties: Sequence[int],
        request: Request = Request("jonckheere"),  # noqa: B008
    ) -> None:
        self.request, self._sizes = request, sizes
        self._ties = ties if max(ties, default=1) > 1 else ()

    def entry(self) -> Equivalent | None:
        if self._ties:
            return None
        return Equivalent(request_of("jonckheere", sorted(self._sizes)))

    def counting(self, threads: int) -> Counting[Distribution]:
        doubled = doubled_counts(self._sizes, self._ties)
        return doubled.then(lambda counts: from_histogram(self.request, counts, _HALF))

    def _upward(self, value: Number) -> tuple[Sequence[int], int]:
        """The sizes, and the rising less the falling pairs, that make this tail an upper one."""
        lead = 2 * Fraction(value) - pairs_across(self._sizes)
        if self.lower_tail:
            return self._sizes[::-1], math.ceil(-lead)
        return self._sizes, math.ceil(lead)

    def tail_in_doubles(self, value: Number) -> Counting[float]:
        sizes, lead = self._upward(value)
        ways = ((sizes, self._ties), (self._ties, sizes))
        return cheapest(*(tail_of_pairs(*way, lead + pairs_across(way[0])) for way in ways))

    def tilted(self, value: Number) -> "Tail | None":
        from .. import tilted

        if not self._ties:
            return None
        (sizes, lead), deviation = self._upward(value), 2 * math.sqrt(self.moments()[1])
        return tilted.tail_of_pairs(sizes, self._ties, lead, deviation)

    def outcomes(self) -> int:
        return multinomial(self._sizes)

    def moments(self) -> tuple[Exact, Exact]:
        return moments(self._sizes, self._ties)

    def lattice(self) -> tuple[Exact, Exact, Exact] | None:
        return None if self._ties else (0, pairs_across(self._sizes), 1)

    def inversion(self) -> Counting[Lattice] | None:
        """With ties, where it is a sum of ranks: that of two groups, or of two values."""
        if self._ties and 2 not in (len(self._sizes), len(self._ties)):
            return None
        return inverting(sum(self._sizes), self._inverted)

    def _inverted(self) -> Lattice:
        from ..inversion import Inversions, TiedSum, remembered

        if not self._ties:
            return Lattice(remembered(Inversions, tuple(self._sizes)))
        two, runs = (
            (self._sizes, self._ties) if len(self._sizes) == 2 else (self._ties, self._sizes)
        )
        ranks, pairs = PooledRanks(sum(two), runs), pairs_across(self._sizes)
        doubled = TiedSum(ranks.scores, ranks.copies, two[1], -pairs, 2 * pairs, self.lower_tail)
        return Lattice(doubled, 0, _HALF)

    def cumulants(self) -> "LatticeVariable | None":
        from ..series.rank_lattices import rising_pairs

        return None if self._ties else rising_pairs(Counter(self._sizes))

    def _draw(self, draws: int, seed: int, resources: Resources) -> Ints:
        from tablegen_kernels.batches import map_batches
        from tablegen_kernels.concordance import draw

        values, (threads, _, progress) = sum(self._sizes), resources
        sizes, runs = (
            np.array(self._sizes, np.int64),
            np.array(self._ties or [1] * values, np.int64),
        )
        plain, batch = partial(draw, sizes, runs, 0, seed), max(8, _CELLS_A_BATCH // values)
        leads = [lead for lead, _ in map_batches(plain, draws, batch, threads, progress)]
        return np.concatenate(leads).astype(np.int64) + pairs_across(self._sizes)

    def sampler(self) -> Sampler | None:
        from tablegen_kernels.concordance import draw_work

        if sum(self._sizes) > _MOST_VALUES_DRAWN:
            return None
        return Sampler(self._draw, draw_work(self._sizes), _HALF)

    def bound(self, value: Number) -> float:
        """With ties it is the mean of its values under all ways to break them, so by Jensen's
        inequality its mgf is no larger. Groups and tied values may also change parts."""
        if (inverted := super().bound(value)) < 1:
            return inverted
        mean, variance = self.moments()
        excess = float(mean - value if self.lower_tail else value - mean)
        splits = [split for split in (self._sizes, self._ties) if len(split) > 1]
        return min(chernoff_bound(_log_mgf(split), excess, float(variance)) for split in splits)
