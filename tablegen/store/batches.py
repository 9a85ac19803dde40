"""Serve many requests at once, so that those which share their counting do it together."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import partial

from ..core.errors import TablegenError
from ..core.limits import Resources, memory_budget, thread_count
from ..core.null import CriticalValue, NullDistribution
from ..core.progress import progress_bar
from ..core.request import Request
from ..nulls.feasibility import compute_job, finish_job, refusal
from ..nulls.registry import model_of
from .lookup import not_stored
from .methods import Effort, check_method, null_distribution
from .parts import count_resumably
from .plan import compiling_for, plan_by_method
from .search import serves, stored_critical_value, stored_distribution

Found = NullDistribution | TablegenError


def _computed(
    requests: Sequence[Request], progress: bool | None, method: str
) -> Iterator[tuple[Request, Found]]:
    threads, memory = thread_count(), memory_budget()
    tasks, too_large = plan_by_method(requests, method, threads, memory)
    for task in too_large:
        error = refusal(task.job[0], task.cost, threads, memory, in_passes=method == "exact")
        yield from ((request, error) for request in task.job)
    for task in (task for task in tasks if task.method == "exact"):
        with compiling_for(tasks), progress_bar(task.name, progress) as advance:
            resources = Resources(threads, memory, advance)
            if task.split:
                passes = partial(count_resumably, task.split.count, resources)
                yield from finish_job(task.job, passes)
            else:
                yield from compute_job(task.job, resources)
    others = [request for task in tasks if task.method != "exact" for request in task.job]
    with progress_bar("Computing", progress if others else False) as advance:
        for done, request in enumerate(others, 1):
            try:
                yield request, null_distribution(model_of(request), Effort(method, progress=False))
            except TablegenError as error:
                yield request, error
            advance(done / len(others))


def _each(
    requests: Sequence[Request],
    folders: Sequence[str],
    compute: bool,
    progress: bool | None,
    method: str,
) -> Iterator[tuple[Request, Found]]:
    """One at a time, so that a caller need not hold them all."""
    missing = []
    for request in requests:
        if method in ("auto", "exact") and (stored := stored_distribution(request, folders)):
            yield request, stored
        elif compute:
            missing.append(request)
        else:
            yield request, not_stored(request)
    if missing:
        yield from _computed(missing, progress, method)


def find_distributions(
    requests: Sequence[Request],
    folders: Sequence[str],
    compute: bool,
    progress: bool | None,
    method: str,
) -> dict[Request, Found]:
    """What cannot be had is given as the error that a single lookup would raise."""
    check_method(method)
    found = dict(_each(requests, folders, compute, progress, method))
    return {request: found[request] for request in requests}


def find_critical_values(
    requests: Sequence[Request],
    alphas: Sequence[Fraction],
    folders: Sequence[str],
    compute: bool,
    progress: bool | None,
    method: str,
) -> dict[Request, list[CriticalValue | TablegenError]]:
    """For each request, a value or an error for each alpha."""
    check_method(method)
    stored = {r: [stored_critical_value(r, alpha, folders) for alpha in alphas] for r in requests}
    rows = {r: [x if x and serves(x, method) else None for x in stored[r]] for r in requests}
    missing = [request for request in requests if None in rows[request]]
    derived = {
        request: [row or _critical(null, a) for a, row in zip(alphas, rows[request], strict=True)]
        for request, null in _each(missing, folders, compute, progress, method)
    }
    return {r: derived.get(r) or [row for row in rows[r] if row] for r in requests}


def _critical(null: Found, alpha: Fraction) -> CriticalValue | TablegenError:
    try:
        return null if isinstance(null, TablegenError) else null.critical_value(alpha)
    except TablegenError as error:
        return error
