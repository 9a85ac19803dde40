"""Turn lists of statistics and parameter values into requests."""

import math
from collections.abc import Iterable, Mapping, Sequence
from itertools import islice, product
from typing import Any

from ..core.errors import InputError, TooLargeError
from ..core.numbers import listed, whole
from ..core.request import Request
from ..nulls.registry import canonical, family_of, make_request, parameters_of

MAX_ENTRIES = 200_000
_SWEPT = ("p", "k", "n")

# Stephens' Tables I and II as (p, k, largest n), his Table IV, and Chacko's Table II.
_SMALL = [(3, 1, 10), (3, 2, 10), (4, 1, 10), (4, 2, 8), (5, 1, 7), (5, 2, 4)]
_SMALL_GRIDS = [{"p": p, "k": k, "n": range(3, n + 1)} for p, k, n in _SMALL]
PUBLISHED_GRIDS: dict[str, Sequence[Mapping[str, Any]]] = {
    "S": _SMALL_GRIDS,
    "r_max": _SMALL_GRIDS,
    "r_max_bound": [{"p": p, "k": range(1, p), "n": range(3, 11)} for p in range(3, 11)],
    "T_k": [{"k": range(3, 7), "n": [*range(2, 9), 10, 16]}],
}


def _too_many() -> TooLargeError:
    return TooLargeError(f"the grid has over {MAX_ENTRIES:,} entries; sweep it in parts")


def whole_numbers(name: str, values: Any) -> list[int]:
    if isinstance(values, str) or not isinstance(values, Iterable):
        values = [values]
    axis = [whole(name, value, 1) for value in islice(values, MAX_ENTRIES + 1)]
    if not axis:
        raise InputError(f"{name} has no values")
    return sorted(set(axis))


def _axis(name: str, values: Any) -> list[Any]:
    if name == "alternative":
        return [values]
    if name == "sizes":  # Each group has one size or many.
        groups = [whole_numbers("a group's size", each) for each in listed(name, values)]
        if math.prod(map(len, groups)) > MAX_ENTRIES:
            raise _too_many()
        return list(product(*groups))
    return whole_numbers(name, values) if name in _SWEPT else [listed(name, values)]


def expand(statistics: Sequence[str], parameters: Mapping[str, Any]) -> list[Request]:
    """Every combination. With no parameters, the grids of the published tables."""
    statistics = [canonical(statistic) for statistic in statistics]
    axes = {name: _axis(name, values) for name, values in parameters.items() if values is not None}
    if not axes:
        return _published(statistics or list(PUBLISHED_GRIDS))
    takes = {statistic: parameters_of(statistic) for statistic in statistics or ("S", "r_max")}
    for name in axes:
        if not any(name in taken for taken in takes.values()):
            raise InputError(f"{' or '.join(takes)} does not take the parameter {name}")
    requests: list[Request] = []
    for statistic, names in takes.items():
        taken = {name: axis for name, axis in axes.items() if name in names}
        if len(requests) + math.prod(map(len, taken.values())) > MAX_ENTRIES:
            raise _too_many()
        combinations = [
            dict(zip(taken, values, strict=True)) for values in product(*taken.values())
        ]
        kept = [given for given in combinations if not family_of(statistic).passes_over(given)]
        # If nothing is left, the first combination's error says why.
        requests += [make_request(statistic, given) for given in kept or combinations]
    return list(dict.fromkeys(requests))


def _published(statistics: Sequence[str]) -> list[Request]:
    requests = []
    for statistic in statistics:
        takes = ", ".join(family_of(statistic).parameters)
        if statistic not in PUBLISHED_GRIDS:
            raise InputError(f"{statistic} has no default grid; it takes {takes}")
        for grid in PUBLISHED_GRIDS[statistic]:
            requests += expand([statistic], grid)
    return list(dict.fromkeys(requests))
