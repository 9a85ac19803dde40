"""Gather what `tablegen show` lays out."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any

from ..core.distribution import Distribution
from ..core.errors import InputError
from ..core.request import Request
from ..core.table import Document
from ..nulls.registry import family_of
from ..report.book import critical_value_book, tail_book
from ..store.grid import expand
from ..store.lookup import compute_many, stored_critical_value, stored_distribution, stored_sizes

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
) -> Document:
    """Critical values at `alphas`, or with None the whole tails."""
    requests, family = _requests(statistic, parameters, folders), family_of(statistic)
    if alphas is None:
        if not family.stores_counts:
            raise InputError(f"{statistic} has no list of values; use lookup --value for its tail")
        nulls = {request: stored_distribution(request, folders) for request in requests}
        found = nulls | compute_many([r for r in requests if nulls[r] is None], compute)
        return tail_book({r: null for r, null in found.items() if isinstance(null, Distribution)})
    stored = {r: [stored_critical_value(r, alpha, folders) for alpha in alphas] for r in requests}
    computed = compute_many([request for request in requests if None in stored[request]], compute)
    values = {
        request: [
            value or computed[request].critical_value(alpha)
            for alpha, value in zip(alphas, stored[request], strict=True)
        ]
        for request in requests
    }
    return critical_value_book(values, family.lower_tail(statistic))
