"""Serve many requests at once, so that those which share their counting do it together."""

from collections.abc import Sequence
from fractions import Fraction

from ..core.errors import TablegenError
from ..core.limits import Resources, memory_budget, thread_count
from ..core.null import CriticalValue, NullDistribution
from ..core.progress import progress_bar
from ..core.request import Request
from ..nulls.feasibility import compute_job, refusal
from .lookup import not_stored, stored_critical_value, stored_distribution
from .plan import plan_tasks


def find_distributions(
    requests: Sequence[Request],
    folders: Sequence[str],
    compute: bool = True,
    progress: bool | None = None,
    method: str | None = None,
) -> dict[Request, NullDistribution | TablegenError]:
    """What cannot be had is given as the error that a single lookup would raise."""
    found: dict[Request, NullDistribution | TablegenError] = {
        r: stored_distribution(r, folders) or not_stored(r) for r in requests
    }
    missing = [r for r in requests if compute and isinstance(found[r], TablegenError)]
    if missing:
        threads, memory = thread_count(), memory_budget()
        tasks, too_large = plan_tasks(missing, threads, memory)
        for task in too_large:
            found |= dict.fromkeys(task.job, refusal(task.job[0], task.cost, threads, memory))
        for task in tasks:
            with progress_bar(task.name, progress) as advance:
                found.update(compute_job(task.job, Resources(threads, memory, advance)))
    return found


def find_critical_values(
    requests: Sequence[Request],
    alphas: Sequence[Fraction],
    folders: Sequence[str],
    compute: bool = True,
    progress: bool | None = None,
    method: str | None = None,
) -> dict[Request, list[CriticalValue | TablegenError]]:
    """For each request, a value or an error for each alpha."""
    stored = {r: [stored_critical_value(r, alpha, folders) for alpha in alphas] for r in requests}
    missing = [request for request in requests if None in stored[request]]
    nulls = find_distributions(missing, folders, compute, progress, method)

    def derived(request: Request, alpha: Fraction) -> CriticalValue | TablegenError:
        null = nulls[request]
        return null if isinstance(null, TablegenError) else null.critical_value(alpha)

    return {
        r: [value or derived(r, alpha) for alpha, value in zip(alphas, stored[r], strict=True)]
        for r in requests
    }
