"""Chacko's rank statistic H_bar given the ties: H, after groups that break the order are pooled."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import partial
from itertools import accumulate, combinations, permutations, product
from typing import TYPE_CHECKING, Any

import numpy as np

from tablegen_kernels.arrays import Ints, Words

from ...core.distribution import Distribution, from_histogram
from ...core.limits import BEYOND_REACH, Cost, Resources
from ...core.numbers import Number
from ...core.reference import tie_floor
from ...core.request import Request
from ..counting import UNCOUNTABLE, Counting
from ..large_sample import Limit
from ..model import Equivalent, NullModel, Sampler, differs
from ..multinomials import multinomial
from .deals import LARGEST_KEY, cost_of_deals, deals_of, descending, relabellings
from .mixture import Mixture
from .normal_theory import level_probabilities
from .pooled_ranks import MOST_LISTED, PooledRanks
from .sizes import request_of

if TYPE_CHECKING:
    from tablegen_kernels.dealing.enumeration import Deals

_LARGEST_ROUNDED_KEY, _MOST_GROUPS_ROUNDED = 2**46, 39
_NANOSECONDS_A_POOLING, _NANOSECONDS_A_RELABELLING, _NANOSECONDS_A_VALUE = 15, 4e4, 3000
_DEALING = 0.8  # of the progress


def _merged(deals: "Deals") -> tuple[Ints, Words]:
    """One vector for all those that differ only by exchanging equal groups."""
    from tablegen_kernels.limbs import Histogram

    for size in set(deals.sizes):
        first = deals.sizes.index(size)
        deals.sums[:, first : first + deals.sizes.count(size)].sort(axis=1)
    least = deals.sums.min(axis=0)
    shape = deals.sums.max(axis=0) - least + 1
    codes = np.ravel_multi_index(tuple((deals.sums - least).T), shape)
    merged = Histogram().add(np.asarray(codes), deals.counts)
    attained = merged.sums.any(axis=1)
    vectors = np.column_stack(np.unravel_index(merged.keys[attained], shape))
    return vectors + least, merged.sums[attained]


class HBarModel(NullModel):
    """The sizes come in the order in which the means should rise.

    H_bar is proportional to the sum, over the pools, of the squared sum of scores over the size.
    """

    def __init__(
        self, sizes: Sequence[int], ties: Sequence[int] = (), request: Request | None = None
    ) -> None:
        self.request, self._sizes = request or Request("H_bar"), sizes
        self._ranks = PooledRanks(sum(sizes), ties)
        self._scale = Fraction(self._ranks.size - 1, self._ranks.squares)
        # Reversing both the ranks and the groups changes nothing.
        self._signs = (1,) if self._ranks.ties or list(sizes) == list(sizes[::-1]) else (1, -1)
        self._images = len(self._signs) * relabellings(sizes) if len(sizes) < 100 else 0

    def _multiple(self) -> int:
        """Of the sizes that a pool can have."""
        edges = accumulate(self._sizes, initial=0)
        return math.lcm(*(end - start for start, end in combinations(edges, 2)))

    def entry(self) -> Equivalent | None:
        return None if self._ranks.ties else Equivalent(request_of("H_bar", self._sizes))

    def _cost_of_pooling(self) -> Cost:
        if (dealing := cost_of_deals(self._ranks, [descending(self._sizes)])) == BEYOND_REACH:
            return dealing
        # The kernel lists one of the vectors that differ by exchanging its smaller groups.
        poolings = dealing.states * 2 * relabellings(descending(self._sizes)[2:])
        work = poolings * len(self._sizes) * _NANOSECONDS_A_POOLING
        return dealing._replace(
            work=dealing.work + work + _NANOSECONDS_A_RELABELLING * self._images
        )

    def tail_counting(self, value: Number, threads: int) -> Counting[Fraction]:
        return Counting(self._cost_of_pooling(), partial(self._tail, value))

    def counting(self, threads: int) -> Counting[Distribution]:
        states, memory, work = pooling = self._cost_of_pooling()
        if pooling == BEYOND_REACH or self._multiple() * self._ranks.squares > LARGEST_KEY:
            return UNCOUNTABLE
        values = states / 10
        cost = Cost(states, memory + 300 * values, work + _NANOSECONDS_A_VALUE * values)
        return Counting(cost, self._count)

    def outcomes(self) -> int:
        return multinomial(self._sizes)

    def faults(self, counted: Distribution) -> Iterator[str]:
        total = self._ranks.size
        # From the one deal in perfect order.
        largest = Fraction(total**3 - sum(n**3 for n in self._sizes), total * (total + 1))
        yield from differs("the largest value", counted.support[-1], largest)
        yield from differs("the largest value's count", counted.counts[-1], 1)

    def _arrangements(self, resources: Resources) -> Iterator[tuple[Ints, Ints, Words]]:
        """Sums of scores, the order in which to take their columns, and their counts.

        Every deal is counted once for each of the `_images`.
        """

        def dealing(share: float) -> None:
            resources.progress(_DEALING * share)

        sizes = descending(self._sizes)
        [deals] = deals_of(self._ranks, [sizes], resources._replace(progress=dealing))
        step_sums, counts = _merged(deals)
        sums = self._ranks.score_sums(step_sums, sizes)
        columns = [np.flatnonzero(np.equal(sizes, n)).tolist() for n in sorted(set(sizes))]
        places, order = np.argsort(self._sizes, kind="stable"), np.empty(len(sizes), np.int64)
        signed, choices = [sign * sums for sign in self._signs], relabellings(sizes)
        for done, choice in enumerate(product(*map(permutations, columns))):
            order[places] = sum(choice, ())
            yield from ((image, order, counts) for image in signed)
            resources.progress(_DEALING + (1 - _DEALING) * done / choices)

    def _count(self, resources: Resources) -> Distribution:
        from tablegen_kernels.isotonic import pooled_keys
        from tablegen_kernels.limbs import Histogram

        multiple, histogram, sizes = self._multiple(), Histogram(), np.array(self._sizes)
        for sums, order, counts in self._arrangements(resources):
            histogram.add(pooled_keys(sums, order, sizes, multiple), counts)
        return from_histogram(self.request, histogram.counts(self._images), self._scale / multiple)

    def _tail(self, value: Number, resources: Resources) -> Fraction:
        from tablegen_kernels.isotonic import pooled_squares
        from tablegen_kernels.limbs import total_of

        least, sizes = tie_floor(float(value / self._scale)), np.array(self._sizes, float)
        extreme = sum(
            total_of(counts[pooled_squares(sums.astype(float), order, sizes) >= least])
            for sums, order, counts in self._arrangements(resources)
        )
        return Fraction(extreme, self._images * self.outcomes())

    def sampler(self) -> Sampler | None:
        k, total = len(self._sizes), self._ranks.size
        if total > MOST_LISTED:
            return None
        multiple = 0 if self._ranks.ties or k > _MOST_GROUPS_ROUNDED else self._multiple()
        # H_bar is below the number of ranks, and no draw goes far beyond k + 100.
        whole = 0 < multiple * min(total, k + 100) / self._scale < _LARGEST_ROUNDED_KEY

        def keys(draws: int, seed: int, resources: Resources) -> Any:
            from tablegen_kernels import shuffling
            from tablegen_kernels.isotonic import pooled_squares

            order, sizes = np.arange(k), np.array(self._sizes, float)
            scores = np.repeat(self._ranks.scores.astype(float), self._ranks.copies)
            targets = np.repeat(order, self._sizes).astype(np.int32)
            squares = shuffling.simulate(
                shuffling.Design(np.array([0, total]), scores, targets, k),
                lambda sums: pooled_squares(sums, order, sizes),
                draws,
                seed,
                resources.threads,
                resources.progress,
            )
            return np.rint(squares * multiple).astype(np.int64) if whole else squares

        return Sampler(keys, 4 * total + 20 * k, self._scale / multiple if whole else self._scale)

    def bound(self, value: Number) -> float:
        """H_bar is at most H."""
        return self._ranks.bound_on_h(self._sizes, value)

    def limit(self) -> Limit:
        """Chacko's Theorem 5."""
        mixture = Mixture(self.request, level_probabilities(sizes=self._sizes), None)
        return Limit("chi-bar-square", mixture.pvalue, 1)
