"""Serve a request: from the user's tables, else the shipped ones, else by computing."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import lru_cache

from ..core.distribution import Distribution
from ..core.errors import NotStoredError
from ..core.limits import Resources, memory_budget, thread_count
from ..core.null import CriticalValue, NullDistribution
from ..core.numbers import Number, simplest
from ..core.progress import progress_bar
from ..core.request import Request
from ..nulls.family import Equivalent
from ..nulls.feasibility import compute_job, refusal
from ..nulls.registry import FAMILIES
from .layout import CRITICAL_VALUES, DISTRIBUTIONS, relative_path, shipped_folder
from .methods import AUTO_WORK, Ways, answer
from .reading import TableFile, open_table

_REMEMBERED = 32
_computed: dict[Request, NullDistribution] = {}


def _candidates(
    kind: str, request: Request, folders: Sequence[str]
) -> Iterator[tuple[TableFile, Equivalent]]:
    forms = [Equivalent(request), *FAMILIES[request.statistic].equivalents(request)]
    for folder in folders:
        for form in forms:
            if file := open_table(f"{folder}/{relative_path(kind, form.request)}", kind):
                yield file, form


def _converted(value: Number, form: Equivalent) -> Number:
    return value if isinstance(value, float) else simplest(form.scale * value + form.shift)


@lru_cache(maxsize=256)
def _as_requested(request: Request, found: Distribution, form: Equivalent) -> Distribution:
    support = (_converted(value, form) for value in found.support)
    return Distribution(request, support, found.counts, found.lower_tail)


def _distribution_in(request: Request, folders: Sequence[str]) -> Distribution | None:
    for file, form in _candidates(DISTRIBUTIONS, request, folders):
        if found := file.distribution(form.request):
            return found if form.request == request else _as_requested(request, found, form)
    return None


def _critical_value_in(
    request: Request, alpha: Fraction, folders: Sequence[str]
) -> CriticalValue | None:
    if found := _distribution_in(request, folders):
        return found.critical_value(alpha)
    for file, form in _candidates(CRITICAL_VALUES, request, folders):
        if value := file.critical_values(form.request).get(alpha):
            return (
                value
                if value.value is None
                else value._replace(value=_converted(value.value, form))
            )
    return None


# The shipped tables do not change while a program runs.
@lru_cache(maxsize=16384)
def _shipped_distribution(request: Request) -> Distribution | None:
    return _distribution_in(request, [shipped_folder()])


@lru_cache(maxsize=2**17)
def _shipped_critical_value(request: Request, alpha: Fraction) -> CriticalValue | None:
    return _critical_value_in(request, alpha, [shipped_folder()])


def stored_distribution(request: Request, folders: Sequence[str]) -> Distribution | None:
    return (folders and _distribution_in(request, folders)) or _shipped_distribution(request)


def stored_critical_value(
    request: Request, alpha: Fraction, folders: Sequence[str]
) -> CriticalValue | None:
    own = _critical_value_in(request, alpha, folders) if folders else None
    return own or _shipped_critical_value(request, alpha)


def stored_sizes(series: Request, folders: Sequence[str]) -> list[int]:
    """Every n for which the series is stored."""
    kind = DISTRIBUTIONS if FAMILIES[series.statistic].stores_counts else CRITICAL_VALUES
    sizes = set()
    for file, form in _candidates(kind, series._replace(n=1), [*folders, shipped_folder()]):
        prefix = f"{form.request.series.label} n="
        sizes |= {
            int(label.removeprefix(prefix)) for label in file.labels if label.startswith(prefix)
        }
    return sorted(sizes)


def not_stored(request: Request) -> NotStoredError:
    return NotStoredError(f"{request} is not stored, and computing is switched off")


def find_distribution(
    request: Request,
    folders: Sequence[str],
    compute: bool = True,
    progress: bool | None = None,
    method: str | None = None,
    work: float = AUTO_WORK,
) -> NullDistribution:
    def stored() -> NullDistribution | None:
        found = stored_distribution(request, folders)
        if found is None and not compute:
            raise not_stored(request)
        return found or _computed.get(request)

    def count() -> NullDistribution:
        with progress_bar(f"Counting {request.statistic}", progress) as advance:
            [(_, found)] = compute_job([request], Resources(threads, memory_budget(), advance))
        if len(_computed) >= _REMEMBERED:
            _computed.clear()
        _computed[request] = found
        return found

    threads = thread_count()
    ways = Ways(
        stored=stored,
        cost=lambda: FAMILIES[request.statistic].cost([request], threads),
        counted=count,
        refusal=lambda cost: refusal(request, cost, threads, memory_budget()),
    )
    return answer(method or "exact", ways, work)


def find_critical_value(
    request: Request,
    alpha: Fraction,
    folders: Sequence[str],
    compute: bool = True,
    progress: bool | None = None,
    method: str | None = None,
    work: float = AUTO_WORK,
) -> CriticalValue:
    if stored := stored_critical_value(request, alpha, folders):
        return stored
    null = find_distribution(request, folders, compute, progress, method, work)
    return null.critical_value(alpha)
