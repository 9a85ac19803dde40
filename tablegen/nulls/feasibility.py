"""Refusing what cannot be computed, and naming what can."""

import math
from bisect import bisect_left
from collections.abc import Callable
from functools import partial

from ..core.errors import TooLargeError
from ..core.limits import Cost, Resources, bytes_text
from ..core.null import NullDistribution
from ..core.request import Job, Request
from .counting import only
from .passes import Computed, split_count
from .registry import FAMILIES, counting_of, lower_tail

_SECONDS = {"days": 86_400, "hours": 3600, "minutes": 60}


def _time_text(work: float) -> str:
    unit = next((unit for unit, seconds in _SECONDS.items() if work >= 2e9 * seconds), "seconds")
    return f"{work / 1e9 / _SECONDS.get(unit, 1):,.0f} {unit}"


def why_too_large(cost: Cost, memory: float) -> str:
    """For any method; or, if it fits, for one that begins no long count."""
    if math.isinf(cost.memory) or cost.memory > 1e15:
        return "is beyond exact counting on any machine"
    if cost.memory > memory:
        return (
            f"needs about {bytes_text(cost.memory)} of memory, and {bytes_text(memory)} is allowed"
        )
    slow = f"would take some {_time_text(cost.work)} of one core"
    return f"has no estimate; use the method exact, which {slow}" if cost.fits(memory) else slow


def _largest_n(request: Request, threads: int, memory: float, in_passes: bool) -> int:
    def too_large(n: int) -> bool:
        cost, _, modular, _ = counting_of([request._replace(n=n)], threads)
        split = split_count(cost, modular, threads, memory) if in_passes else None
        return not (split.cost if split else cost).fits(memory)

    high = 2
    while high < (request.n or 0) and not too_large(high):
        high *= 2
    # An eighth of the last doubling is near enough, and keeps a refusal quick.
    tried = range(max(high // 2, 2), min(high, request.n or 0), max(1, high // 16))
    fitting = bisect_left(tried[1:], True, key=too_large)
    return tried[fitting] if tried else 0


def refusal(
    request: Request,
    cost: Cost,
    threads: int,
    memory: float,
    instead: str = "",
    in_passes: bool = False,
) -> TooLargeError:
    """`in_passes`: the method exact was asked for."""
    if cost.fits(memory):
        return TooLargeError(f"{request} {why_too_large(cost, memory)}")
    n = _largest_n(request, threads, memory, in_passes)
    smaller = f"n up to {n}{'' if in_passes else ' with the method exact'}, or " if n > 1 else ""
    instead = instead or FAMILIES[request.statistic].instead
    return TooLargeError(f"{request} {why_too_large(cost, memory)}; use {smaller}{instead}")


def finish_job(job: Job, computed: Callable[[], Computed]) -> Computed:
    """Run a count that is predicted to fit. Some predictions are estimates, and can be low."""
    try:
        for request, null in computed():
            null.lower_tail = lower_tail(request)
            yield request, null
    except MemoryError as error:
        instead = FAMILIES[job[0].statistic].instead
        raise TooLargeError(f"{job[-1]} ran out of memory; use {instead}") from error


def compute_job(job: Job, resources: Resources) -> Computed:
    return finish_job(job, partial(counting_of(job, resources.threads).run, resources))


def compute_one(request: Request, resources: Resources) -> NullDistribution:
    cost, run, *_ = counting_of([request], resources.threads)
    if not cost.fits(resources.memory):
        raise refusal(request, cost, resources.threads, resources.memory)
    return only(finish_job([request], partial(run, resources)))
