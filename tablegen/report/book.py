"""Tables laid out as a book would."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any

from ..core.distribution import Distribution
from ..core.null import CriticalValue
from ..core.numbers import exact_text, to_text
from ..core.request import Request
from ..core.table import Document, Table
from .figures import Attained

_LEVEL_NOTES = {
    "exact": "In brackets, the exact level attained.",
    "bound": "In brackets, an upper bound on the level.",
}


def _key(request: Request) -> dict[str, Any]:
    sizes = {"p": request.p, "k": request.k, "n": request.n}
    return {"statistic": request.statistic, "parameters": request.label, **sizes}


def _document(parts: list[Table], records: list[dict[str, Any]]) -> Document:
    return Document(
        parts, Table("", list(records[0]), (list(r.values()) for r in records)), records
    )


def _cell(found: CriticalValue) -> Attained | None:
    if found.value is None:
        return None
    continuous = isinstance(found.level, float) and found.level == float(found.alpha)
    return Attained(found.value, None if continuous else found.level)


def critical_value_book(
    found: Mapping[Request, Sequence[CriticalValue]], lower_tail: bool
) -> Document:
    """n down the side and alpha across; k down the side for a statistic without n."""
    pages: dict[tuple[str, Request], list[Request]] = defaultdict(list)
    for request in found:
        side = "n" if request.n else "k"
        pages[side, request.series if request.n else request._replace(k=None)].append(request)
    parts = []
    for (side, series), requests in pages.items():
        first = found[requests[0]][0]
        rows = [(r.n or r.k or len(r.sizes or ()), *map(_cell, found[r])) for r in requests]
        alphas = [f"{float(value.alpha):.12g}" for value in found[requests[0]]]
        note = f"Reject at this value or {'less' if lower_tail else 'more'}. "
        if any(isinstance(value.level, float) for value in found[requests[0]]):
            note += f"Method: {first.method}."
        else:
            note += _LEVEL_NOTES[first.method]
        note += " A dash: no value reaches alpha." * any(None in row for row in rows)
        title = f"Critical values of {series if series.label else series.statistic}, by alpha"
        parts.append(Table(title, [side, *alphas], rows, note))
    records = [_key(request) | value.to_dict() for request in found for value in found[request]]
    return _document(parts, records)


def tail_book(found: Mapping[Request, Distribution]) -> Document:
    """Every attainable value with its tail, as in Stephens' Table I."""
    parts, records = [], []
    for request, null in found.items():
        tails = [Fraction(count, null.total) for count in null.tail_counts()]
        heading = f"P({request.statistic} {'<=' if null.lower_tail else '>='} x)"
        rows = zip((Attained(x, None) for x in null.support), tails, strict=True)
        parts.append(Table(f"Exact distribution of {request}", ("x", heading), rows))
        records += [
            _key(request)
            | {"value": x, "value_exact": exact_text(x), "count": to_text(count)}
            | {"total": to_text(null.total), "tail": tail, "method": null.method}
            for x, count, tail in zip(null.support, null.counts, tails, strict=True)
        ]
    return _document(parts, records)
