"""Run one task, wherever it is, and send back what it finds."""

import time
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import NamedTuple

from ..core.distribution import Distribution
from ..core.limits import Resources
from ..core.null import CriticalValue
from ..core.request import Request
from ..nulls.family import Computed
from ..nulls.feasibility import compute_job
from .computing import LONG_SIMULATION, ways_to_compute
from .methods import answer, uncounted
from .plan import Task

_SECONDS_BETWEEN_NEWS = 0.2


class Entry(NamedTuple):
    request: Request
    distribution: Distribution | None
    critical_values: list[CriticalValue]


class News(NamedTuple):
    task: int
    share: float
    entries: list[Entry]


class Stopped(Exception):
    """The sweep has ended."""


def _results(task: Task, resources: Resources) -> Computed:
    if task.method == "exact":
        yield from compute_job(task.job, resources)
        return
    for request in task.job:
        ways = ways_to_compute(request, False, task.threads, LONG_SIMULATION)
        if task.method == "series":
            ways = ways._replace(simulated=None)
        elif task.method == "monte-carlo":
            ways = ways._replace(series=lambda: None)
        # A few sizes, such as one judge, are too small for a series, and quick to count.
        yield request, uncounted(ways) or answer("auto", ways)


def run_task(
    number: int,
    task: Task,
    alphas: Sequence[Fraction],
    memory: float,
    send: Callable[[News], object],
    stopped: Callable[[], bool],
) -> None:
    """Entries are sent soon after they are found, so that a long job's early ones are kept."""
    entries: list[Entry] = []
    last_sent = time.monotonic()

    def report(share: float) -> None:
        nonlocal entries, last_sent
        if time.monotonic() - last_sent >= _SECONDS_BETWEEN_NEWS:
            send(News(number, float(share), entries))
            entries, last_sent = [], time.monotonic()
            if stopped():
                raise Stopped

    try:
        for request, null in _results(task, Resources(task.threads, memory, report)):
            counted = null if isinstance(null, Distribution) else None
            entries.append(Entry(request, counted, [null.critical_value(a) for a in alphas]))
            report(0)
    except Stopped:
        return
    except Exception:
        send(News(number, 0, entries))
        raise
    send(News(number, 1, entries))
