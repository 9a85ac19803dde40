"""S, r_max, r_min, range and the control statistics: one enumeration gives them all."""

import math
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import lru_cache, partial
from typing import TYPE_CHECKING

from ...core.distribution import Distribution, from_histogram, raw_moments
from ...core.errors import TablegenError
from ...core.limits import BEYOND_REACH, Cost, Resources
from ...core.null import bonferroni_lower
from ...core.request import Request
from ...core.scores import Lattice, to_lattice
from ..family import Computed, Job, differs, known
from ..model import NullModel
from ..passes import ModularCount
from .formulas import central_moment, moments_of_s
from .marginals import one_total
from .score_family import LOCATED, ScoreFamily, scores_of

if TYPE_CHECKING:
    from tablegen_kernels.sorted_totals.sizing import Summary

    from ..series.distributions import Series
    from ..series.moments import Moments
    from .model import ShuffledScores
    from .sorted_totals import Histograms, Route

# In the order of the kernel's Summary.
STATISTICS = ("S", "r_max", "r_min", "range", "control", "control_two_sided")
_MAX_CELLS = 10**6
_MOMENTS_VERIFIED = 12


def _costs(lattice: Lattice, statistics: Sequence[str], threads: int) -> tuple["Route", Cost]:
    """Of the enumeration, and of the recursion for first choices."""
    from tablegen_kernels.sorted_totals.sizing import Summary

    from . import first_choices, sorted_totals

    wanted = [Summary(STATISTICS.index(name)) for name in statistics]
    steps = lattice.steps
    return sorted_totals.route(steps, wanted, threads), first_choices.cost(steps, wanted, threads)


def _burden(cost: Cost) -> float:
    return cost.work + cost.memory


def lattice_cost(lattice: Lattice, statistics: Sequence[str], threads: int) -> Cost:
    route, recursion = _costs(lattice, statistics, threads)
    return min(route.cost, recursion, key=_burden)


def _by_size(job: Job) -> dict[int, dict["Summary", Request]]:
    from tablegen_kernels.sorted_totals.sizing import Summary

    by_n: dict[int, dict[Summary, Request]] = defaultdict(dict)
    for request in job:
        by_n[known(request.n)][Summary(STATISTICS.index(request.statistic))] = request
    return by_n


def _distributions(
    lattice: Lattice, job: Job, counted: Iterable[tuple[int, "Histograms"]]
) -> Iterator[tuple[Request, Distribution]]:
    from tablegen_kernels.sorted_totals.sizing import arrangements

    (steps, lowest, unit), by_n = lattice, _by_size(job)
    for n, histograms in counted:
        outcomes = math.prod(arrangements(j) ** copies for j, copies in Counter(steps[:n]).items())
        for summary, request in by_n[n].items():
            if sum(histograms[summary].values()) != outcomes:
                raise TablegenError(f"the count of {request} misses its known total; report this")
            scale, shift = unit, sum(lowest[:n]) if request.statistic in LOCATED else 0
            if request.statistic == "S":
                scale = unit**2
                shift = -scale * Fraction(sum(map(sum, steps[:n])) ** 2, len(steps[0]))
            lower_tail = request.statistic == "r_min"
            yield request, from_histogram(request, histograms[summary], scale, shift, lower_tail)


def count_lattice(
    lattice: Lattice, job: Job, resources: Resources
) -> Iterator[tuple[Request, Distribution]]:
    """Each request's statistic over the first n of these judges, whose scores may differ."""
    from . import first_choices, sorted_totals

    route, recursion = _costs(lattice, [request.statistic for request in job], resources.threads)
    way = first_choices if _burden(recursion) < _burden(route.cost) else sorted_totals
    return _distributions(lattice, job, way.histograms(lattice.steps, _by_size(job), resources))


def modular_lattice(lattice: Lattice, job: Job) -> ModularCount | None:
    """`count_lattice` in passes, where it uses the dense enumeration."""
    from .sorted_totals import ModularTotals

    route, recursion = _costs(lattice, [request.statistic for request in job], 1)
    enumerated = route.dense and len(lattice.steps) > 1 and route.cost != BEYOND_REACH
    if not enumerated or _burden(recursion) < _burden(route.cost):
        return None
    return ModularTotals(lattice.steps, _by_size(job), partial(_distributions, lattice, job))


def _lattice(request: Request) -> Lattice:
    steps, lowest, unit = to_lattice([scores_of(request)])
    return Lattice(steps * known(request.n), lowest * known(request.n), unit)


@lru_cache(maxsize=4)
def _shared_series(request: Request) -> "Series | None":
    """One serves all six statistics."""
    return _scores(request).series


def _scores(request: Request) -> "ShuffledScores":
    import numpy as np

    from .model import ShuffledScores

    [steps], [lowest], unit = to_lattice([scores_of(request)])
    n, kind = known(request.n), np.int64 if steps[0] < 2**40 else object
    return ShuffledScores(
        np.array([steps], kind), np.array([n]), [request.statistic], unit, n * lowest
    )


class Totals(ScoreFamily):
    uses_threads = estimates = True
    instead = "the method auto with p up to 10,000 and n up to 1,000,000"

    def job_key(self, request: Request) -> Hashable:
        return request.p, request.k, request.scores

    def cost(self, job: Job, threads: int) -> Cost:
        if known(job[-1].n) * known(job[-1].p) > _MAX_CELLS:
            return BEYOND_REACH
        return lattice_cost(_lattice(job[-1]), [request.statistic for request in job], threads)

    def compute(self, job: Job, resources: Resources) -> Computed:
        return count_lattice(_lattice(job[-1]), job, resources)

    def modular_count(self, job: Job) -> ModularCount | None:
        if known(job[-1].n) * known(job[-1].p) > _MAX_CELLS:
            return None
        return modular_lattice(_lattice(job[-1]), job)

    def counts_by_default(self, request: Request, threads: int, memory: float) -> bool:
        """If the enumeration's worst case fits. The rest is counted only where that is quick."""
        if not super().counts_by_default(request, threads, memory):
            return False
        return _costs(_lattice(request), [request.statistic], threads)[0].worst.fits(memory)

    def model(self, request: Request) -> NullModel:
        from .model import TotalsModel

        scores = _scores(request)
        scores.series = _shared_series(request._replace(statistic=""))
        return TotalsModel(request, scores)

    def tied_model(self, statistic: str, judges: Mapping[tuple[int, ...], int]) -> NullModel:
        import numpy as np

        from .model import ShuffledScores, TotalsModel

        scores = ShuffledScores(np.array([*judges]), np.array([*judges.values()]), [statistic])
        return TotalsModel(Request(statistic, scores.p, n=scores.n), scores)

    def faults(self, request: Request, distribution: Distribution) -> Iterator[str]:
        scores, n, d = scores_of(request), known(request.n), distribution
        if request.statistic == "S":
            mean, variance, third = moments_of_s(scores, n)
            yield from differs("the mean", d.mean(), mean)
            yield from differs("the variance", d.var(), variance)
            yield from differs("the third moment", d.moment(3, about=mean), third)
            yield from _unlike_the_series(request, d)
            largest = n**2 * len(scores) * central_moment(scores, 2)
            yield from differs("the largest value", d.support[-1], largest)
        elif request.statistic in LOCATED:
            yield from _outside_theorem_4_2(request, d)
        else:
            yield from differs("the largest value", d.support[-1], n * (scores[0] - scores[-1]))


def _outside_theorem_4_2(request: Request, extreme: Distribution) -> Iterator[str]:
    single = one_total(request)
    tail = single.cdf if extreme.lower_tail else single.pvalue
    for value, count in zip(extreme.support, extreme.tail_counts(), strict=True):
        upper = known(request.p) * Fraction(tail(value, True))
        if not bonferroni_lower(upper) <= Fraction(count, extreme.total) <= upper:
            yield f"the tail at {value} lies outside the bounds of Theorem 4.2"
            return


@lru_cache(maxsize=2)
def _moments(steps: tuple[int, ...], most_judges: int) -> "Moments":
    from ..series.moments import Moments
    from ..series.score_sets import ScoreSets

    return Moments(ScoreSets.of({steps: 1}), _MOMENTS_VERIFIED, most_judges)


def exact_moments(request: Request) -> list[Fraction]:
    """E S^0, E S, ...; none for scores too wide for floats. One calculation serves many n."""
    [steps], _, unit = to_lattice([scores_of(request)])
    n = known(request.n)
    if steps[0] * len(steps) >= 2**52:
        return []
    in_steps = _moments(steps, max(128, 1 << n.bit_length())).of(n)
    return [moment * unit ** (2 * order) for order, moment in enumerate(in_steps)]


def _unlike_the_series(request: Request, counts: Distribution) -> Iterator[str]:
    expected = exact_moments(request)
    found = raw_moments(counts, len(expected) - 1)
    for order, moment in enumerate(expected):
        if found[order] != moment:
            yield f"moment {order} differs from the one found by symmetric functions"
            return
