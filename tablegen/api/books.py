"""Gather what `tablegen show` lays out."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any, TypeVar

from ..core.distribution import Distribution
from ..core.errors import InputError, TablegenError
from ..core.request import Request
from ..core.table import Document
from ..nulls.registry import family_of
from ..report.book import critical_value_book, tail_book
from ..store.batches import find_critical_values, find_distributions
from ..store.grid import expand
from ..store.lookup import stored_sizes

T = TypeVar("T")
_USUAL_SIZES = range(3, 11)


def _requests(
    statistic: str, parameters: Mapping[str, Any], folders: Sequence[str]
) -> list[Request]:
    """Without n, every n that is stored."""
    given = {name for name, value in parameters.items() if value is not None}
    if not given or given & {"n", "sizes", "blocks"} or "n" not in family_of(statistic).parameters:
        return expand([statistic], parameters)
    return [
        request._replace(n=n)
        for request in expand([statistic], {**parameters, "n": 2})
        for n in stored_sizes(request.series, folders) or _USUAL_SIZES
    ]


def book(
    statistic: str,
    parameters: Mapping[str, Any],
    alphas: Sequence[Fraction] | None,
    folders: Sequence[str],
    compute: bool,
    method: str | None,
) -> Document:
    """Critical values at `alphas`, or with None the whole tails."""
    requests, family = _requests(statistic, parameters, folders), family_of(statistic)
    if alphas is None:
        if not family.stores_counts:
            raise InputError(f"{statistic} has no list of values; use lookup --value for its tail")
        nulls = find_distributions(requests, folders, compute, True, method)
        found = {request: _had(null) for request, null in nulls.items()}
        return tail_book({r: null for r, null in found.items() if isinstance(null, Distribution)})
    values = find_critical_values(requests, alphas, folders, compute, True, method)
    return critical_value_book(
        {request: [_had(value) for value in row] for request, row in values.items()},
        family.lower_tail(statistic),
    )


def _had(found: T | TablegenError) -> T:
    if isinstance(found, TablegenError):
        raise found
    return found
