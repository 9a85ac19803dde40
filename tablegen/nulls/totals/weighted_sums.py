"""The sum of position times score, over judges who each shuffle their own scores.

Scores are whole steps in descending order, the lowest 0. Sums are counted as their shortfall
from the largest, which a judge gives by scoring the positions in order.
"""

import math
from collections import Counter
from collections.abc import Mapping
from fractions import Fraction
from functools import lru_cache, partial
from operator import sub
from typing import Any

import numpy as np
from flint import fmpz_poly
from numpy.typing import NDArray

from tablegen_kernels.arrays import Ints

from ...core.distribution import Distribution, from_histogram
from ...core.limits import BEYOND_REACH, QUIETLY, Cost, Resources
from ...core.numbers import Exact, Number
from ...core.request import Job, Request, known
from ...core.scores import to_lattice
from ..correlation import products
from ..counting import Counting
from ..model import Equivalent, Lattice, NullModel, Sampler
from ..multinomials import multinomial, multinomial_bits
from ..passes import Computed
from ..sums import histogram_of, product, product_cost
from .formulas import page_moments
from .score_family import entry_for, scores_of

Steps = tuple[int, ...]
ScoreCounts = Mapping[Steps, int]  # how many judges gave each set of steps

_REMEMBERED = 1024
_MOST_CELLS_DRAWN = 2 * 10**7
_WORK_FOR_A_BOUND = 2e9
_WIDEST_INVERTED = 10**6  # steps in a standard deviation
_counted: dict[Steps, fmpz_poly] = {}


def _positions(steps: Steps) -> range:
    return range(len(steps), 0, -1)


def largest(steps: Steps) -> int:
    return products.largest(steps, _positions(steps))


def span(steps: Steps) -> int:
    return products.span(steps, _positions(steps))


def _shortfalls(steps: Steps, resources: Resources) -> fmpz_poly:
    if (found := _counted.get(steps)) is None:
        if len(_counted) >= _REMEMBERED:
            _counted.clear()
        found = _counted[steps] = products.shortfalls(steps, _positions(steps)).run(resources)
    return found


def _each_kind(judges: ScoreCounts, resources: Resources) -> list[fmpz_poly]:
    return [
        _shortfalls(steps, resources.for_step(done, len(judges)))
        for done, steps in enumerate(judges)
    ]


def count_sums(judges: ScoreCounts, resources: Resources = QUIETLY) -> dict[int, int]:
    """The count of each sum, by ascending sum."""
    kinds = zip(_each_kind(judges, resources), judges.values(), strict=True)
    factors = [one**count for one, count in kinds]
    top = sum(largest(steps) * count for steps, count in judges.items())
    counts = histogram_of(product(factors))
    return {top - shortfall: counts[shortfall] for shortfall in reversed(counts)}


@lru_cache(maxsize=_REMEMBERED)
def _cost_of_judge(steps: Steps) -> Cost:
    return products.shortfalls(steps, _positions(steps)).cost


def _cost_of_kinds(judges: ScoreCounts) -> Cost:
    memory = work = 0.0
    for steps in judges:
        if (one := _cost_of_judge(steps)) == BEYOND_REACH:
            return one
        memory, work = max(memory, one.memory), work + one.work
    return Cost(len(judges), memory, work)


def cost(judges: ScoreCounts) -> Cost:
    if (kinds := _cost_of_kinds(judges)) == BEYOND_REACH:
        return kinds
    sums = 1 + sum(span(steps) * count for steps, count in judges.items())
    bits = sum(n * multinomial_bits(Counter(steps).values()) for steps, n in judges.items())
    last = product_cost(sums, bits, 1 + math.log2(len(judges)) / 2)
    return Cost(last.states, max(kinds.memory, last.memory), kinds.work + last.work)


def draw_sums(judges: ScoreCounts, draws: int, seed: int, resources: Resources) -> NDArray[Any]:
    """Monte Carlo: int64, or Python integers where a float would not hold the sums exactly.

    Then the steps are cut into limbs, and the one seed shuffles every limb alike.
    """
    from tablegen_kernels import shuffling

    kinds = sorted(judges.items())  # so that the draws do not depend on the judges' order
    sizes = np.repeat([len(steps) for steps, _ in kinds], [count for _, count in kinds])
    starts, positions = np.append(0, sizes.cumsum()), np.arange(1.0, sizes.max() + 1)
    targets = (np.arange(starts[-1]) - np.repeat(starts[:-1], sizes)).astype(np.int32)
    bits = 53 - int((sizes * (sizes + 1) // 2).sum()).bit_length()

    def limb(shift: int) -> Ints:
        cut = [np.tile([(s >> shift) % 2**bits for s in steps], count) for steps, count in kinds]
        design = shuffling.Design(starts, np.concatenate(cut, dtype=float), targets, len(positions))
        sums = shuffling.simulate(
            design,
            lambda totals: (totals * positions).sum(axis=1),
            draws,
            seed,
            resources.threads,
            resources.progress,
        )
        return sums.astype(np.int64)

    sums: NDArray[Any] = limb(0)
    for shift in range(bits, max(steps[0] for steps in judges).bit_length(), bits):
        sums = sums.astype(object) + (limb(shift).astype(object) << shift)
    return sums


def _variance_proxy(steps: Steps) -> float:
    """A v with log E exp(t (sum - mean)) <= v t^2 / 2, for one judge.

    The first is Hoeffding's lemma. The second applies it to each position, after Carlen, Lieb and
    Loss' inequality for permanents; evenly spaced scores need no more than their variance.
    """
    p, evenly = len(steps), len(set(map(sub, steps, steps[1:]))) == 1
    one_score = steps[0] ** 2 * ((p + 1) / (12 * (p - 1)) if evenly else 1 / 4)
    return min(span(steps) ** 2 / 4, p * (p**2 - 1) / 6 * one_score)


class PageModel(NullModel):
    """The statistic is shift + unit * the sum of steps."""

    symmetric = True

    def __init__(
        self,
        judges: ScoreCounts,
        request: Request = Request("page"),  # noqa: B008
        unit: Exact = 1,
        shift: Exact = 0,
    ) -> None:
        self.request, self._judges, self._unit, self._shift = request, judges, unit, shift

    def entry(self) -> Equivalent | None:
        return entry_for("page", self._judges, self._unit, self._shift)

    def counting(self, threads: int) -> Counting[Distribution]:
        sums = Counting(cost(self._judges), partial(count_sums, self._judges))
        return sums.then(lambda found: from_histogram(self.request, found, self._unit, self._shift))

    def sweep(self, job: Job, threads: int) -> Counting[Computed]:
        """The sizes share the count of one judge."""
        states, memory, work = cost(self._judges)
        return Counting(
            Cost(states, memory, work * (1 + (len(job) - 1) / 3)),
            lambda resources: ((each, untied_page(each).count(resources)) for each in job),
        )

    def outcomes(self) -> int:
        kinds = self._judges.items()
        return math.prod(multinomial(Counter(steps).values()) ** n for steps, n in kinds)

    def moments(self) -> tuple[Exact, Exact]:
        mean = variance = Fraction(0)
        for steps, count in self._judges.items():
            own_mean, own_variance = page_moments(steps)
            mean, variance = mean + count * own_mean, variance + count * own_variance
        return self._shift + self._unit * mean, self._unit**2 * variance

    def lattice(self) -> tuple[Exact, Exact, Exact]:
        top = sum(largest(steps) * count for steps, count in self._judges.items())
        greatest = self._shift + self._unit * top
        return 2 * self.moments()[0] - greatest, greatest, self._unit

    def inversion(self) -> Counting[Lattice] | None:
        """From each kind of judge's own counts."""
        if self.moments()[1] > (_WIDEST_INVERTED * self._unit) ** 2:
            return None
        return Counting(_cost_of_kinds(self._judges), self._inverted)

    def _inverted(self, resources: Resources) -> Lattice:
        from ..inversion import Parts

        counted = _each_kind(self._judges, resources)
        kinds = [np.array(list(map(int, one.coeffs())), float) for one in counted]
        step = int(np.gcd.reduce(np.concatenate([np.flatnonzero(ways) for ways in kinds])))
        pairs = zip(kinds, self._judges.values(), strict=True)
        parts = Parts([(ways[::step] / ways.sum(), copies) for ways, copies in pairs])
        return Lattice(parts, self.lattice()[0], step * self._unit)

    def sampler(self) -> Sampler | None:
        cells = sum(len(steps) * count for steps, count in self._judges.items())
        if cells > _MOST_CELLS_DRAWN:
            return None
        return Sampler(partial(draw_sums, self._judges), 2 * cells, self._unit, self._shift)

    def bound(self, value: Number) -> float:
        """Reversing the positions mirrors the sum, so the two tails are alike."""
        if (inversion := self.inversion()) and inversion.cost.fits(1e9, _WORK_FOR_A_BOUND):
            return super().bound(value)
        mean, _ = self.moments()
        excess = float((mean - value if self.lower_tail else value - mean) / self._unit)
        proxy = sum(count * _variance_proxy(steps) for steps, count in self._judges.items())
        return math.exp(-(max(excess, 0) ** 2) / (2 * proxy) * (1 - 1e-9))


def untied_page(request: Request) -> PageModel:
    [steps], [lowest], unit = to_lattice([scores_of(request)])
    n = known(request.n)
    return PageModel({steps: n}, request, unit, n * lowest * math.comb(len(steps) + 1, 2))
