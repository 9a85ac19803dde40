"""Kruskal and Wallis' H given the ties: the sum of the groups' squared, weighted rank sums."""

import math
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
from boltons.cacheutils import cachedproperty

from tablegen_kernels.arrays import Floats, Ints
from tablegen_kernels.dealing.states import MODULUS_LIMIT

from ...core.distribution import Distribution, from_histogram
from ...core.limits import BEYOND_REACH, Cost, Resources
from ...core.numbers import Exact, Number, simplest
from ...core.reference import tie_floor
from ...core.request import Job, Request
from .. import contingency
from ..counting import UNCOUNTABLE, Counting, only
from ..large_sample import Limit, chi_square_limit
from ..model import Equivalent, NullModel, Sampler, differs
from ..multinomials import multinomial
from ..passes import Computed, ModularCount, Tallies, coprime_moduli
from .deals import (
    LARGEST_KEY,
    cost_of_deals,
    deals_of,
    descending,
    envelope,
    relabellings,
    states_of,
    tallied,
)
from .pooled_ranks import MOST_LISTED, PooledRanks
from .sizes import request_of, sizes_of

if TYPE_CHECKING:
    from tablegen_kernels.dealing.enumeration import Deals
    from tablegen_kernels.limbs import Histogram

    from ...core.approximate import Approximate
    from ..tilted import Tail

_BYTES_A_VALUE = 200  # as a key and a count in Python's integers
_MOMENTS_VERIFIED, _MOST_STATES_AT_ONCE = 3, 20_000


class KruskalModel(NullModel):
    """`ties` are the numbers of equal values, from the lowest up. Not all may be equal.

    H is `scale` times a whole key: the sum of each group's weight times its squared sum of scores.
    """

    def __init__(
        self, sizes: Sequence[int], ties: Sequence[int] = (), request: Request | None = None
    ) -> None:
        self.request = request or request_of("kruskal", sorted(sizes))
        self.sizes, self.ranks = descending(sizes), PooledRanks(sum(sizes), ties)
        self._multiple = math.lcm(*sizes)
        self._last_key = self._multiple * self.ranks.squares
        self.scale = Fraction(self.ranks.size - 1, self._last_key)

    def statistic(self, sizes: Sequence[int], doubled_rank_sums: Sequence[int]) -> Exact:
        """H, corrected for ties, of groups in any order."""
        groups, centre = zip(sizes, doubled_rank_sums, strict=True), self.ranks.size + 1
        key = sum(self._multiple // n * (total - n * centre) ** 2 for n, total in groups)
        return simplest(self.scale * key)

    def _keys(self, score_sums: Ints) -> Ints:
        return np.asarray(np.square(score_sums) @ (self._multiple // np.array(self.sizes)))

    def keys_of_steps(self, step_sums: Ints) -> Ints:
        return self._keys(self.ranks.score_sums(step_sums, self.sizes))

    def histogram(self, deals: "Deals") -> "Histogram":
        from tablegen_kernels.limbs import Histogram

        return Histogram().add(self.keys_of_steps(deals.sums), deals.counts)

    def entry(self) -> Equivalent | None:
        return None if self.ranks.ties else Equivalent(request_of("kruskal", self.sizes[::-1]))

    def counting(self, threads: int) -> Counting[Distribution]:
        too_fine = self._last_key > LARGEST_KEY
        if too_fine or (cost := cost_of_deals(self.ranks, [self.sizes])) == BEYOND_REACH:
            return UNCOUNTABLE
        return Counting(
            cost,
            lambda resources: self.distribution(self.deals(resources)),
            lambda: None if self.ranks.ties else KruskalSweep([self.request]),
            only,
        )

    def is_slow_to_plan(self) -> bool:
        return bool(self.ranks.ties) and states_of(self.sizes) > _MOST_STATES_AT_ONCE

    def tail_in_integers(self, value: Number, threads: int) -> Counting[Fraction]:
        return super().tail_in_integers(value, threads)._replace(run=partial(self._tail, value))

    def _least_squares(self, value: Number) -> Fraction:
        """The sum of each group's squared sum of scores over its size, where H is this value."""
        h = Fraction(tie_floor(value) if isinstance(value, float) else value)
        return h / self.scale / self._multiple

    def tail_in_doubles(self, value: Number) -> Counting[float]:
        return contingency.tail_of_squares(self.sizes, self.ranks.ties, self._least_squares(value))

    def tilted(self, value: Number) -> "Tail | None":
        from ..tilted import tail_of_squares

        if self.ranks.size > MOST_LISTED:
            return None
        kind = self.ranks.scores, self.ranks.copies, 1
        return tail_of_squares(self.sizes, [kind], float(self._least_squares(value)))

    def sweep(self, job: Job, threads: int) -> Counting[Computed]:
        sweep = KruskalSweep(job)
        if (cost := sweep.cost_of_one_pass()) == BEYOND_REACH:
            return UNCOUNTABLE
        return Counting(cost, sweep.in_one_pass, lambda: sweep)

    def outcomes(self) -> int:
        return multinomial(self.sizes)

    def faults(self, counted: Distribution) -> Iterator[str]:
        from .kruskal_moments import moments_of_h

        exact = moments_of_h(self.ranks, self.sizes, _MOMENTS_VERIFIED)
        for order in range(1, len(exact)):
            yield from differs(f"moment {order}", counted.moment(order), exact[order])

    def deals(self, resources: Resources) -> "Deals":
        [deals] = deals_of(self.ranks, [self.sizes], resources)
        return deals

    def distribution(self, deals: "Deals") -> Distribution:
        return tallied(self.request, self.histogram(deals), self.scale)

    def _tail(self, value: Number, resources: Resources) -> Fraction:
        from tablegen_kernels.limbs import total_of

        least, deals = self._least_squares(value) * self._multiple, self.deals(resources)
        extreme = self.keys_of_steps(deals.sums) >= math.ceil(least)
        return Fraction(total_of(deals.counts[extreme]), self.outcomes())

    def lattice(self) -> tuple[Exact, Exact, Exact]:
        """Without ties, H is greatest when the groups do not overlap."""
        within = 0 if self.ranks.ties else sum(n**3 - n for n in self.sizes) // 3
        return 0, self.scale * self._multiple * (self.ranks.squares - within), self.scale

    def series(self) -> "Approximate | None":
        from .kruskal_series import series_of_h

        far = self.far_tail()
        return far and series_of_h(self.request, self.ranks, self.sizes, far)

    def sampler(self) -> Sampler | None:
        if self._last_key <= LARGEST_KEY:
            return self.ranks.sampler(self.sizes, self._keys, self.scale)
        weights = float(self.scale * self._multiple) / np.array(self.sizes)

        def values(score_sums: Ints) -> Floats:
            return np.asarray(np.square(score_sums, dtype=float) @ weights)

        return self.ranks.sampler(self.sizes, values, 1)

    def bound(self, value: Number) -> float:
        return self.ranks.bound_on_h(self.sizes, value)

    def limit(self) -> Limit:
        return chi_square_limit(len(self.sizes) - 1)


class KruskalSweep(ModularCount):
    """Untied designs with as many groups, which one run of the kernel serves."""

    def __init__(self, job: Job) -> None:
        self._requests = {descending(sizes_of(request)): request for request in job}
        self._ranks = PooledRanks(sum(envelope(self._requests)))
        self.key = f"kruskal {len(sizes_of(job[0]))} groups"

    @cachedproperty
    def totals(self) -> dict[str, int]:  # type: ignore[override]
        return {request.label: multinomial(sizes) for sizes, request in self._requests.items()}

    @cachedproperty
    def moduli(self) -> list[int]:  # type: ignore[override]
        return coprime_moduli(MODULUS_LIMIT, max(self.totals.values()))

    def cost_of_one_pass(self, modular: bool = False) -> Cost:
        if max(math.lcm(*sizes) for sizes in self._requests) * self._ranks.squares > LARGEST_KEY:
            return BEYOND_REACH
        return cost_of_deals(self._ranks, self._requests, modular)

    def _model(self, sizes: tuple[int, ...]) -> KruskalModel:
        return KruskalModel(sizes, (), self._requests[sizes])

    def in_one_pass(self, resources: Resources) -> Computed:
        for deals in deals_of(self._ranks, self._requests, resources):
            model = self._model(deals.sizes)
            yield model.request, model.distribution(deals)

    def cost(self, width: int, threads: int) -> Cost:
        """The moduli of a pass take turns, and the tallies of all the designs are kept."""
        one = self.cost_of_one_pass(modular=True)
        values = one.states / min(map(relabellings, self._requests))
        kept = 8 * len(self.moduli) * len(self._requests) * values
        return Cost(one.states, one.memory + kept + _BYTES_A_VALUE * values, width * one.work)

    def count_modulo(self, modulus: int, block: int, resources: Resources) -> Tallies:
        from tablegen_kernels.dealing.enumeration import deal_scores

        tallies, steps, (threads, _, progress) = {}, self._ranks.every_step(), resources
        for deals in deal_scores(steps, self._requests, threads, progress, modulus):
            model = self._model(deals.sizes)
            residues = [count % modulus for count in model.histogram(deals).counts().values()]
            tallies[model.request.label] = np.array(residues, np.uint64)
        return tallies

    def distributions(self, counts: Iterable[tuple[str, list[int]]]) -> Computed:
        from tablegen_kernels.dealing.enumeration import listed_sums

        for sizes, (_, joined) in zip(self._requests, counts, strict=True):
            model = self._model(sizes)
            keys = np.unique(model.keys_of_steps(listed_sums(range(sum(sizes)), sizes))).tolist()
            attained = {key: count for key, count in zip(keys, joined, strict=True) if count}
            yield model.request, from_histogram(model.request, attained, model.scale)
