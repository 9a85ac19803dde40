"""S, r_max, r_min, range and the control statistics: one enumeration gives them all."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from functools import partial

from tablegen_kernels.sorted_totals.sizing import Summary, arrangements

from ...core.distribution import Distribution, from_histogram
from ...core.errors import TablegenError
from ...core.limits import BEYOND_REACH, Cost
from ...core.request import Job, Request, known
from ...core.scores import Lattice
from ..counting import Counting
from ..passes import Computed, ModularCount
from . import first_choices, sorted_totals
from .score_family import LOCATED
from .sorted_totals import Histograms, ModularTotals

# In the order of the kernel's Summary.
STATISTICS = ("S", "r_max", "r_min", "range", "control", "control_two_sided")


def _by_size(job: Job) -> dict[int, dict[Summary, Request]]:
    by_n: dict[int, dict[Summary, Request]] = defaultdict(dict)
    for request in job:
        by_n[known(request.n)][Summary(STATISTICS.index(request.statistic))] = request
    return by_n


def _distributions(
    lattice: Lattice, job: Job, counted: Iterable[tuple[int, Histograms]]
) -> Iterator[tuple[Request, Distribution]]:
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


def lattice_counting(lattice: Lattice, job: Job, threads: int) -> Counting[Computed]:
    """Each request's statistic over the first n of these judges, whose scores may differ."""
    steps, wanted = lattice.steps, _by_size(job)
    summaries = [Summary(STATISTICS.index(request.statistic)) for request in job]
    route = sorted_totals.route(steps, summaries, threads)
    distributions = partial(_distributions, lattice, job)

    def modular() -> ModularCount | None:
        enumerated = route.dense and len(steps) > 1 and route.cost != BEYOND_REACH
        return ModularTotals(steps, wanted, distributions) if enumerated else None

    def by(
        histograms: Callable[..., Iterable[tuple[int, Histograms]]], cost: Cost
    ) -> Counting[Computed]:
        return Counting(cost, lambda resources: distributions(histograms(steps, wanted, resources)))

    enumeration = by(sorted_totals.histograms, route.cost)._replace(modular=modular)
    recursion = by(first_choices.histograms, first_choices.cost(steps, summaries, threads))
    return min(enumeration, recursion, key=lambda way: way.cost.work + way.cost.memory)
