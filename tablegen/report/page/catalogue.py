"""The stored critical values in the form that catalogue.js reads."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any

from ...core.errors import InputError
from ...core.null import CriticalValue
from ...core.numbers import Number, exact_text, to_text
from ...core.request import PARAMETERS, Request
from ...nulls.groups.sizes import sizes_of
from ...nulls.model import Equivalent
from ...nulls.registry import STATISTICS, lower_tail, make_request, mirror_image
from ...nulls.statistic import Statistic
from ...nulls.totals.score_family import scores_of
from ...store.search import ByAlpha, converted_row, stored_distribution, stored_rows
from .. import symbols
from ..books.shared import mostly_by_sizes
from ..figures import LOOKUP_DIGITS, level_error, level_text, method_text, probability_text
from ..scales import Scale, all_scales, span_of
from ..symbols import Formula
from ..wording import how_to_compute

_USUAL = {"p": 5, "k": 4, "n": 10}  # The page opens at the stored row that is nearest to these.


def _with_one_sided(rows: dict[Request, ByAlpha]) -> dict[Request, ByAlpha]:
    """A two-sided row also serves each side, at half its levels."""
    for stored, row in list(rows.items()):
        for side in ("less", "greater") if stored.tails == 2 else ():
            request = stored._replace(alternative=side)
            halves = (converted_row(request, found, Equivalent(stored)) for found in row.values())
            rows[request] = {found.alpha: found for found in halves} | rows.get(request, {})
    return rows


def _number(value: Number | None) -> Any:
    return value if value is None or isinstance(value, float) else exact_text(value)


def _cell(found: CriticalValue | None) -> Any:
    if found is None:
        return 0
    level = None if found.level is None else level_text(found, LOOKUP_DIGITS)
    lower = found.level_lower and probability_text(found.level_lower, LOOKUP_DIGITS)
    how = method_text(found.method, found.error and level_error(found, LOOKUP_DIGITS))
    cell = [how, _number(found.value), level, _number(found.neighbour), lower]
    while cell[-1] is None:
        cell.pop()
    return cell


def _row(request: Request, key: str, cells: list[Any], folders: Sequence[str]) -> dict[str, Any]:
    span = span_of(request, lambda: stored_distribution(request, folders))
    row: dict[str, Any] = {"key": key, "cells": cells}
    row["span"] = [None if math.isinf(end) else _number(end) for end in span]
    if derived := all_scales(request.statistic)[1:]:
        row["units"] = [[to_text(s.factor(request)), to_text(s.offset(request))] for s in derived]
    if request.tails == 2:
        row["twiceCentre"] = _number(mirror_image(request, 0))
    return row


def _order(request: Request) -> list[Any]:
    return [() if value is None else (value,) for value in request]


def _series(
    rows: Mapping[Request, ByAlpha], shown: Mapping[Request, Request], folders: Sequence[str]
) -> Iterator[Any]:
    """Group the rows that differ only in n, or else in the last of their sizes, or in k."""
    grouped: dict[tuple[Any, ...], list[tuple[Request, str]]] = defaultdict(list)
    for request in sorted(rows, key=lambda each: _order(shown[each])):
        held = shown[request].parameter_texts
        side = next(name for name in ("n", "sizes", "k") if name in held)
        key = held.pop(side)
        grouped[side, key.rpartition(",")[0], *held.items()].append((request, key))
    for (side, _, *parameters), members in grouped.items():
        first = members[0][0]
        alphas = sorted({alpha for request, _ in members for alpha in rows[request]}, reverse=True)
        series: dict[str, Any] = {"side": side, "held": dict(parameters)}
        if first.p and (first.k or first.scores):
            series["points"] = ", ".join(map(to_text, scores_of(first)))
        yield series | {
            "lowerTail": lower_tail(first),
            "alphas": [f"{float(alpha):.12g}" for alpha in alphas],
            "rows": [
                _row(request, key, [_cell(rows[request].get(alpha)) for alpha in alphas], folders)
                for request, key in members
            ],
        }


def _as_shown(requests: Collection[Request]) -> dict[Request, Request]:
    """Where most rows have a list of sizes, equal groups are given so too."""
    if not mostly_by_sizes(requests):
        return {request: request for request in requests}
    return {
        request: request._replace(k=None, n=None, sizes=sizes_of(request)) if request.n else request
        for request in requests
    }


def _start(requests: Collection[Request]) -> dict[str, str]:
    def distance(request: Request) -> tuple[bool, int]:
        usual = _USUAL | {"k": request.p or _USUAL["k"]}
        gaps = [abs(at - usual[name]) for name, at in request.parameters.items() if name in usual]
        gaps += [abs(size - _USUAL["n"]) for size in request.sizes or ()]
        is_rare = request.alternative in ("less", "greater") or bool(request.scores)
        return is_rare or (request.sizes is not None and not by_sizes), sum(gaps)

    by_sizes = all(request.sizes for request in requests)
    return min(requests, key=distance).parameter_texts


def _sorts_sizes(requests: Collection[Request]) -> bool:
    """Whether the statistic takes its groups in any order, and puts their sizes in one."""
    sizes = next((r.sizes for r in requests if r.sizes and len(set(r.sizes)) > 1), None)
    name = next(iter(requests)).statistic
    return sizes is not None and make_request(name, {"sizes": sizes[::-1]}).sizes == sizes


def _accepts(record: Statistic, **parameters: Any) -> bool:
    try:
        make_request(record.name, parameters)
    except InputError:
        return False
    return True


def _least(record: Statistic) -> dict[str, int]:
    """The least that p, k and n can be, by trying them beside small values of the others."""
    small = {name: 3 if name == "p" else 2 for name in _USUAL if name in record.family.parameters}
    return {
        name: next((x for x in (1, 2, 3) if _accepts(record, **small | {name: x})), 1)
        for name in small
    }


def _scale(scale: Scale) -> dict[str, str]:
    symbol, title = Formula(f"${scale.symbol}$"), scale.title.rstrip(",").removeprefix("the ")
    title = symbols.plain(Formula(title))
    return {
        "name": scale.name or "",
        "title": title if scale.derived and "," not in title else (scale.name or ""),
        "html": symbols.html(symbol),
        "latex": symbols.latex(symbol),
    }


def _statistic(
    record: Statistic, rows: Mapping[Request, ByAlpha], folders: Sequence[str]
) -> dict[str, Any]:
    shown = _as_shown(rows)
    fields = {name for request in shown.values() for name in request.parameters}
    return {
        "name": record.name,
        "aliases": record.aliases,
        "test": record.test,
        "question": record.question,
        "conclusion": symbols.plain(Formula(record.conclusion)),
        "directions": dict(zip(("less", "greater"), record.directions, strict=False)),
        "scoring": symbols.html(Formula(record.scoring)),
        "formula": symbols.html(how_to_compute(record)),
        "counted": not record.assumes_normal_data,
        "roles": record.parameters,
        "fields": [name for name in PARAMETERS if name in fields],
        "start": _start(shown.values()),
        "least": _least(record),
        "twoGroupsOnly": _accepts(record, sizes=(2, 3)) and not _accepts(record, sizes=(2, 3, 4)),
        "sizesInAnyOrder": _sorts_sizes(rows),
        "scales": list(map(_scale, all_scales(record.name))),
        "series": list(_series(rows, shown, folders)),
    }


def catalogue(folders: Sequence[str]) -> dict[str, Any]:
    stored = ((record, stored_rows(name, folders)) for name, record in STATISTICS.items())
    return {
        "statistics": [_statistic(s, _with_one_sided(rows), folders) for s, rows in stored if rows]
    }
