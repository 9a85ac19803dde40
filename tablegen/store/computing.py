"""The ways of computing one request that no table holds."""

import sys
from collections.abc import Callable
from contextlib import suppress

from ..core.errors import TablegenError
from ..core.limits import Resources, memory_budget, thread_count
from ..core.null import NullDistribution
from ..core.progress import progress_bar
from ..core.request import Request
from ..nulls.feasibility import compute_job, refusal
from ..nulls.registry import FAMILIES
from .methods import SIMULATION_ERROR, Ways, uncounted

# The most draws, and their most work in nanoseconds.
QUICK_SIMULATION, LONG_SIMULATION = (2 * 10**6, 1e10), (10**7, 6e10)
_FEWEST_DRAWS = 2000


def ways_to_compute(
    request: Request,
    progress: bool | None,
    threads: int | None = None,
    simulation: tuple[int, float] = QUICK_SIMULATION,
) -> Ways[NullDistribution]:
    family, jobs = FAMILIES[request.statistic], thread_count(threads)

    def count() -> NullDistribution:
        with progress_bar(f"Counting {request.statistic}", progress) as advance:
            [(_, found)] = compute_job([request], Resources(jobs, memory_budget(), advance))
        return found

    ways = Ways(
        cost=lambda: family.cost([request], jobs),
        counted=count,
        series=lambda: family.series(request),
        refusal=lambda cost: refusal(request, cost, jobs, memory_budget()),
    )
    sampler = family.sampler(request)
    if (
        not sampler
        or (draws := min(simulation[0], int(simulation[1] / sampler.work))) < _FEWEST_DRAWS
    ):
        return ways

    def simulated() -> NullDistribution:
        from ..nulls.sampling import simulate

        with progress_bar(f"Simulating {request.statistic}", progress) as advance:
            return simulate(request, sampler, draws, Resources(jobs, memory_budget(), advance))

    error = SIMULATION_ERROR * (QUICK_SIMULATION[0] / draws) ** 0.5
    return ways._replace(simulated=simulated, simulation_error=error)


def tell_meanwhile(
    ways: Ways[NullDistribution], describe: Callable[[NullDistribution], str]
) -> None:
    """Before a long count, the answer that needs no waiting."""
    with suppress(TablegenError):
        if (found := uncounted(ways)) is not None:
            text = f"--method {found.method} gives at once: {describe(found)}"
            print(f"tablegen: counting will take a while; {text}", file=sys.stderr)
