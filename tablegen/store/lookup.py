"""Serve a request: from the user's tables, else the shipped ones, else by computing."""

import sys
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import partial

from ..core.errors import NotStoredError, TablegenError
from ..core.limits import memory_budget, thread_count
from ..core.null import UNCOUNTED, CriticalValue, NullDistribution, is_counted
from ..core.numbers import Typed
from ..core.request import Request
from ..core.uncertain import UpperBound
from ..nulls.model import NullModel
from ..nulls.registry import FAMILIES, model_of
from .methods import (
    AUTO_THREADS,
    AUTO_WORK,
    Effort,
    check_method,
    estimating_method,
    null_distribution,
)
from .search import serves, stored_critical_value, stored_distribution

_REMEMBERED = 32
_LONG = 2 * AUTO_WORK
_computed: dict[tuple[Request, str], NullDistribution] = {}


def not_stored(request: Request) -> NotStoredError:
    return NotStoredError(f"{request} is not stored, and computing is switched off")


def default_method(requests: Iterable[Request], folders: Sequence[str]) -> str:
    """With no method named, what can all be counted is counted, so no program loses its counts."""
    threads, memory = thread_count(), memory_budget()
    for request in sorted(requests, key=lambda r: -(r.p or r.k or 1) * (r.n or 1)):
        fits = FAMILIES[request.statistic].counts_by_default(request, threads, memory)
        if not fits and not stored_distribution(request, folders):
            return "auto"
    return "exact"


def _critical_text(statistic: str, alpha: Fraction, null: NullDistribution) -> str:
    found = null.critical_value(alpha)
    if found.value is None or found.level is None:
        return f"no value reaches alpha = {float(alpha):g}"
    return f"the critical {statistic} at {float(alpha):g} is {float(found.value):.15g}"


def _pvalue_text(value: Typed, null: NullDistribution) -> str:
    pvalue = null.pvalue(value)
    if isinstance(pvalue, UpperBound):
        return f"p < {1.05 * pvalue:.2g}"
    return f"p = {pvalue:.4g}, within {1.05 * pvalue.error:.2g}"


def _tell_meanwhile(
    model: NullModel, effort: Effort, describe: Callable[[NullDistribution], str]
) -> None:
    """Before a long count, the answer that needs no waiting."""
    with suppress(TablegenError):
        if model.cost(AUTO_THREADS).work > _LONG and (method := estimating_method(model, effort)):
            found = null_distribution(model, effort._replace(method=method))
            text = f"--method {method} gives at once: {describe(found)}"
            print(f"tablegen: counting will take a while; {text}", file=sys.stderr)


def find_distribution(
    request: Request,
    folders: Sequence[str],
    compute: bool = True,
    progress: bool | None = None,
    method: str | None = None,
    *,
    alpha: Fraction = Fraction(1, 20),
    value: Typed | None = None,
) -> NullDistribution:
    """`value`, or else `alpha`, is the question to answer meanwhile if a count takes long."""
    check_method(method)
    may_count = method in (None, "auto", "exact")
    if may_count and (stored := stored_distribution(request, folders)):
        return stored
    if not compute:
        raise not_stored(request)
    if may_count and (request, "exact") in _computed:
        return _computed[request, "exact"]
    chosen = method or default_method([request], folders)
    if (request, chosen) in _computed:
        return _computed[request, chosen]
    model = model_of(request)
    effort = Effort(chosen, progress=progress, may_split=method is not None)
    if not method and chosen == "exact" and progress is not False:
        critical = partial(_critical_text, request.statistic, alpha)
        _tell_meanwhile(model, effort, critical if value is None else partial(_pvalue_text, value))
    found = null_distribution(model, effort)
    if len(_computed) >= _REMEMBERED:
        _computed.clear()
    _computed[request, chosen if found.method in UNCOUNTED else "exact"] = found
    return found


def find_critical_value(
    request: Request,
    alpha: Fraction,
    folders: Sequence[str],
    compute: bool = True,
    progress: bool | None = None,
    method: str | None = None,
) -> CriticalValue:
    check_method(method)
    if stored := stored_critical_value(request, alpha, folders):
        settled = is_counted(stored) or not compute
        if serves(stored, method or ("auto" if settled else default_method([request], folders))):
            return stored
    null = find_distribution(request, folders, compute, progress, method, alpha=alpha)
    return null.critical_value(alpha)
