"""Serve a request: from the user's tables, else the shipped ones, else by computing."""

from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache

from ..core.errors import NotStoredError
from ..core.null import CriticalValue, NullDistribution
from ..core.request import Request
from ..nulls.registry import model_of
from .methods import (
    Effort,
    check_method,
    null_distribution,
)
from .search import serves, stored_critical_value, stored_distribution


def not_stored(request: Request) -> NotStoredError:
    return NotStoredError(f"{request} is not stored, and computing is switched off")


@lru_cache(maxsize=32)
def _computed(request: Request, method: str, progress: bool | None) -> NullDistribution:
    return null_distribution(model_of(request), Effort(method, progress=progress))


def find_distribution(
    request: Request,
    folders: Sequence[str],
    compute: bool = True,
    progress: bool | None = None,
    method: str = "auto",
) -> NullDistribution:
    check_method(method)
    if method in ("auto", "exact") and (stored := stored_distribution(request, folders)):
        return stored
    if not compute:
        raise not_stored(request)
    return _computed(request, method, progress)


def find_critical_value(
    request: Request,
    alpha: Fraction,
    folders: Sequence[str],
    compute: bool = True,
    progress: bool | None = None,
    method: str = "auto",
) -> CriticalValue:
    check_method(method)
    if (stored := stored_critical_value(request, alpha, folders)) and serves(stored, method):
        return stored
    return find_distribution(request, folders, compute, progress, method).critical_value(alpha)
