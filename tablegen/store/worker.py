"""Run one task, wherever it is, and send back what it finds."""

import time
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import partial
from typing import NamedTuple

from ..core.distribution import Distribution
from ..core.errors import TablegenError, TooLargeError
from ..core.limits import Resources
from ..core.null import CriticalValue, NullDistribution
from ..core.request import Request
from ..nulls.feasibility import compute_job
from ..nulls.passes import Part, Split, Tallies
from ..nulls.registry import model_of
from .methods import Effort, draws_within, null_distribution
from .plan import Task

_SECONDS_BETWEEN_NEWS = 0.2
_LONG_SIMULATION = 10**7, 6e10  # the most draws, and their most nanoseconds


class Finding(NamedTuple):
    request: Request
    distribution: Distribution | None
    critical_values: list[CriticalValue]
    refusal: str = ""  # why there are none


class News(NamedTuple):
    task: int
    share: float
    entries: list[Finding]
    parts: dict[Part, Tallies] | None = None  # of a finished pass


class Stopped(Exception):
    """The sweep has ended."""


def finding_for(request: Request, null: NullDistribution, alphas: Sequence[Fraction]) -> Finding:
    counted = null if isinstance(null, Distribution) else None
    return Finding(request, counted, [null.critical_value(alpha) for alpha in alphas])


def _estimated(request: Request, task: Task, alphas: Sequence[Fraction]) -> Finding:
    draws = partial(draws_within, *_LONG_SIMULATION)
    # A few sizes, such as one judge, are too small for a series, and quick to count.
    effort = Effort(
        task.method, progress=False, threads=task.threads, draws=draws, estimates_first=True
    )
    try:
        return finding_for(request, null_distribution(model_of(request), effort), alphas)
    except TablegenError as error:
        return Finding(request, None, [], str(error))


def _entries(task: Task, alphas: Sequence[Fraction], resources: Resources) -> Iterator[Finding]:
    if task.method != "exact":
        return (_estimated(request, task, alphas) for request in task.job)
    return (
        finding_for(request, null, alphas) for request, null in compute_job(task.job, resources)
    )


def _one_pass(task: Task, split: Split, resources: Resources) -> dict[Part, Tallies]:
    [one] = split.passes
    try:
        found = split.count.count(one.moduli, one.block, resources)
    except MemoryError as error:
        raise TooLargeError(f"a pass of {task.name} ran out of memory; lower --memory") from error
    return dict(zip(one.parts, found, strict=True))


def run_task(
    number: int,
    task: Task,
    alphas: Sequence[Fraction],
    memory: float,
    send: Callable[[News], object],
    stopped: Callable[[], bool],
) -> None:
    """Entries are sent soon after they are found, so that a long job's early ones are kept."""
    entries: list[Finding] = []
    last_sent = time.monotonic()

    def report(share: float) -> None:
        nonlocal entries, last_sent
        if time.monotonic() - last_sent >= _SECONDS_BETWEEN_NEWS:
            send(News(number, float(share), entries))
            entries, last_sent = [], time.monotonic()
            if stopped():
                raise Stopped

    resources = Resources(task.threads, memory, report)
    try:
        if task.split:
            send(News(number, 1, [], _one_pass(task, task.split, resources)))
            return
        for entry in _entries(task, alphas, resources):
            entries.append(entry)
            report(0)
    except Stopped:
        return
    except Exception:
        send(News(number, 0, entries))
        raise
    send(News(number, 1, entries))
