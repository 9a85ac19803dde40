"""Jonckheere's statistic: the pairs of values that rise from an earlier group to a later one.

It is counted doubled, so that a pair that ties adds 1. `sizes` are the groups', and `ties` the
numbers of equal values, from the lowest value up.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from itertools import accumulate
from operator import add, le, mul

import numpy as np
from flint import fmpz, fmpz_poly

from tablegen_kernels.arrays import Floats, Ints

from ...core.distribution import Distribution, from_histogram
from ...core.limits import BEYOND_REACH, Cost, Progress, Resources
from ...core.numbers import Exact, Number
from ...core.request import Request
from ..chernoff import chernoff_bound, log_sinh_ratio
from ..model import Equivalent, NullModel, Sampler
from ..multinomials import multinomial, multinomial_bits
from ..polynomials import field_width, histogram_of, product, product_cost, unpacked
from .sizes import pairs_across, request_of

_HALF = Fraction(1, 2)
_MOST_TIED_VALUES, _MOST_VALUES_DRAWN, _MOST_FACTORS = 2000, 2 * 10**7, 200_000
_MOST_STATE_BITS = 40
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
        return product([1 - fmpz_poly([1]).left_shift(power) for power in powers])

    ascending = sorted(sizes)
    binomials = [
        factors(range(total - size + 1, total + 1)) // factors(range(1, size + 1))
        for size, total in zip(ascending[::-1], accumulate(ascending[::-1]), strict=True)
        if size < total
    ]
    return {2 * pairs: count for pairs, count in histogram_of(product(binomials)).items()}


def _shares(tied: int, sizes: Sequence[int]) -> Iterator[tuple[int, ...]]:
    """The ways to say how many of some equal values each group gets."""
    if not sizes:
        yield ()
        return
    for first in range(max(0, tied - sum(sizes[1:])), min(tied, sizes[0]) + 1):
        for rest in _shares(tied - first, sizes[1:]):
            yield first, *rest


def _tied(sizes: Sequence[int], ties: Sequence[int], progress: Progress) -> dict[int, int]:
    """Deal the values from the lowest up. A state says how many each group has so far."""
    width = field_width(multinomial(sizes))
    layer: dict[tuple[int, ...], fmpz] = {(0,) * len(sizes): fmpz(1)}
    for done, tied in enumerate(ties):
        moves = [(s, multinomial(s), pairs_across(s)) for s in _shares(tied, sizes)]
        dealt: dict[tuple[int, ...], fmpz] = defaultdict(fmpz)
        while layer:
            held, counts = layer.popitem()
            earlier = list(accumulate(held, initial=0))
            for share, ways, equal in moves:
                after = tuple(map(add, held, share))
                if all(map(le, after, sizes)):
                    rising = sum(map(mul, earlier, share))
                    dealt[after] += counts * ways << width * (2 * rising + equal)
            progress(done / len(ties))
        layer = dealt
    return histogram_of(unpacked(layer[tuple(sizes)], width))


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


def cost(sizes: Sequence[int], ties: Sequence[int] = ()) -> Cost:
    if max(ties, default=1) == 1:
        return product_cost(pairs_across(sizes) + 1, multinomial_bits(sizes), 3 + 16 / len(sizes))
    return min(_tied_cost(sizes, ties), _tied_cost(ties, sizes), key=lambda cost: cost.work)


def count(sizes: Sequence[int], ties: Sequence[int], progress: Progress) -> dict[int, int]:
    """By ascending value."""
    if max(ties, default=1) == 1:
        return _untied(sizes)
    if _tied_cost(sizes, ties).work <= _tied_cost(ties, sizes).work:
        return _tied(sizes, ties, progress)
    # Rising less falling pairs is the same when groups and values change parts.
    shift, over, under = pairs_across(sizes) - pairs_across(ties), *map(multinomial, (sizes, ties))
    return {key + shift: ways * over // under for key, ways in _tied(ties, sizes, progress).items()}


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

    def cost(self, threads: int) -> Cost:
        return cost(self._sizes, self._ties)

    def count(self, resources: Resources) -> Distribution:
        counts = count(self._sizes, self._ties, resources.progress)
        return from_histogram(self.request, counts, _HALF)

    def moments(self) -> tuple[Exact, Exact]:
        return moments(self._sizes, self._ties)

    def lattice(self) -> tuple[Exact, Exact, Exact] | None:
        return None if self._ties else (0, pairs_across(self._sizes), 1)

    def _draw(self, draws: int, seed: int, resources: Resources) -> Ints:
        from tablegen_kernels.concordance import shuffled_concordances

        groups = np.repeat(np.arange(len(self._sizes)), self._sizes)
        runs = np.array(self._ties or [1] * len(groups), np.int64)
        threads, progress = resources.threads, resources.progress
        return shuffled_concordances(groups, runs, draws, seed, threads, progress)

    def sampler(self) -> Sampler | None:
        values = sum(self._sizes)
        work = values * (20 + 5 * math.log2(len(self._sizes)))
        return Sampler(self._draw, work, _HALF) if values <= _MOST_VALUES_DRAWN else None

    def bound(self, value: Number) -> float:
        """With ties it is the mean of its values under all ways to break them, so by Jensen's
        inequality its mgf is no larger. Groups and tied values may also change parts."""
        mean, variance = self.moments()
        excess = float(mean - value if self.lower_tail else value - mean)
        splits = [split for split in (self._sizes, self._ties) if len(split) > 1]
        return min(chernoff_bound(_log_mgf(split), excess, float(variance)) for split in splits)
