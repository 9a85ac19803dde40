"""The sum of position times score, over judges who each shuffle their own scores.

Scores are whole steps in descending order, the lowest 0. Sums are counted as their shortfall
from the largest, which a judge gives by scoring the positions in order.
"""

import math
from collections import Counter
from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import partial
from operator import sub
from typing import Any

import numpy as np
from boltons.cacheutils import cachedproperty
from flint import fmpz_poly
from numpy.typing import NDArray
from scipy import special

from tablegen_kernels.arrays import Ints

from ...core.distribution import Distribution, from_histogram
from ...core.limits import BEYOND_REACH, QUIETLY, Cost, Resources
from ...core.numbers import Exact, Number
from ...core.request import Job, Request, known
from ...core.scores import to_lattice
from ..chernoff import chernoff_bound
from ..correlation import products
from ..counting import Counting
from ..model import Equivalent, NullModel, Sampler
from ..multinomials import multinomial, multinomial_bits
from ..passes import Computed
from ..sums import histogram_of, product, product_cost
from .formulas import page_moments
from .score_family import entry_for, scores_of

Steps = tuple[int, ...]
ScoreCounts = Mapping[Steps, int]  # how many judges gave each set of steps

_REMEMBERED = 256
_MOST_CELLS_DRAWN = 2 * 10**7
_WORK_FOR_A_BOUND = 2e9
_counted: dict[Steps, fmpz_poly] = {}


def _positions(steps: Steps) -> range:
    return range(len(steps), 0, -1)


def largest(steps: Steps) -> int:
    return products.largest(steps, _positions(steps))


def span(steps: Steps) -> int:
    return products.span(steps, _positions(steps))


def count_sums(judges: ScoreCounts, resources: Resources = QUIETLY) -> dict[int, int]:
    """The count of each sum, by ascending sum."""

    factors: list[fmpz_poly] = []
    for steps, count in judges.items():
        if steps not in _counted:
            if len(_counted) >= _REMEMBERED:
                _counted.clear()
            own = resources.for_step(len(factors), len(judges))
            _counted[steps] = products.shortfalls(steps, _positions(steps)).run(own)
        factors.append(_counted[steps] ** count)
    top = sum(largest(steps) * count for steps, count in judges.items())
    counts = histogram_of(product(factors))
    return {top - shortfall: counts[shortfall] for shortfall in reversed(counts)}


def cost(judges: ScoreCounts) -> Cost:
    sums = 1 + sum(span(steps) * count for steps, count in judges.items())
    memory = work = bits = 0.0
    for steps, count in judges.items():
        one = products.shortfalls(steps, _positions(steps)).cost
        if one == BEYOND_REACH:
            return one
        memory, work = max(memory, one.memory), work + one.work
        bits += count * multinomial_bits(Counter(steps).values())
    last = product_cost(sums, bits, 1 + math.log2(len(judges)) / 2)
    return Cost(last.states, max(memory, last.memory), work + last.work)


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


def _log_mgf(judges: ScoreCounts) -> Callable[[float], float]:
    """From each judge's counts while those are quick to find, and from a proxy for the rest."""
    counted, proxy, left = [], 0.0, _WORK_FOR_A_BOUND
    for steps, count in Counter(judges).most_common():
        if left > 0 and (needed := cost({steps: 1})).fits(1e9, left):
            left -= needed.work + 1e6
            sums, total = count_sums({steps: 1}), math.log(multinomial(Counter(steps).values()))
            logs = np.array([math.log(ways) - total for ways in sums.values()])
            counted.append((count, np.array(list(sums)) - float(page_moments(steps)[0]), logs))
        else:
            proxy += count * _variance_proxy(steps)

    def log_mgf(t: float) -> float:
        exact = sum(n * float(special.logsumexp(logs + t * x)) for n, x, logs in counted)
        return exact + proxy * t**2 / 2

    return log_mgf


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

    def sampler(self) -> Sampler | None:
        cells = sum(len(steps) * count for steps, count in self._judges.items())
        if cells > _MOST_CELLS_DRAWN:
            return None
        return Sampler(partial(draw_sums, self._judges), 2 * cells, self._unit, self._shift)

    @cachedproperty
    def _log_mgf(self) -> Callable[[float], float]:
        return _log_mgf(self._judges)

    def bound(self, value: Number) -> float:
        """Reversing the positions mirrors the sum, so the two tails are alike."""
        mean, variance = self.moments()
        excess = float((mean - value if self.lower_tail else value - mean) / self._unit)
        return chernoff_bound(self._log_mgf, excess, float(variance / self._unit**2))


def untied_page(request: Request) -> PageModel:
    [steps], [lowest], unit = to_lattice([scores_of(request)])
    n = known(request.n)
    return PageModel({steps: n}, request, unit, n * lowest * math.comb(len(steps) + 1, 2))
