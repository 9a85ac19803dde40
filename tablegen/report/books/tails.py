"""Every attainable value with its tail, for several n side by side."""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import groupby
from typing import Any

from ...core.distribution import Distribution
from ...core.errors import TablegenError
from ...core.numbers import exact_text, to_text
from ...core.request import Request
from ...core.sheet import BLANK, ESTIMATE_MARKS, ROWS_ON_A_PAGE, Column, Entry, Row, Sheet
from ...core.table import Document
from ...store.batches import Found
from ..figures import printed_error, probability_text, without_underflow
from ..symbols import Formula
from . import shared
from .decimals import aligned
from .flow import Section, flowed, side_by_side
from .shared import UNAVAILABLE, UNAVAILABLE_ENTRY, Style

Records = list[dict[str, Any]]

_TAIL_DIGITS = 4
_THREE_PANELS_FIT = 19  # characters in a value and its tail
_LISTED = {
    "inversion": "Inversion may list values that no outcome has.",
    "series": "The series may list values that no outcome has, and leaves out the far ends.",
    "monte-carlo": "Monte Carlo lists only the values that were drawn.",
}


def _tails(null: Any) -> Iterator[tuple[Any, ...]]:
    """Each value with its count, total and tail. An estimate has no count or total."""
    if isinstance(null, Distribution):
        total = to_text(null.total)
        for x, count, tail in zip(null.support, null.counts, null.tail_counts(), strict=True):
            yield x, to_text(count), total, Fraction(tail, null.total)
    else:
        yield from ((x, None, None, t) for x, t in zip(null.support, null.tails(), strict=True))


def tail_records(request: Request, null: Found, style: Style) -> Records:
    missing = isinstance(null, TablegenError)
    records = []
    for x, count, total, tail in [(None,) * 4] if missing else _tails(null):
        value = None if x is None else style.scale.of(request, x)
        records.append(
            shared.key_of(request)
            | {"value": value, "value_exact": exact_text(value), "count": count, "total": total}
            | {"tail": tail, "method": getattr(null, "method", UNAVAILABLE)}
            | {"error": getattr(tail, "error", 0.0)}
            | style.scale.keys(x)
        )
    return records


def _rows(records: Records, style: Style) -> list[Row]:
    if records[0]["method"] == UNAVAILABLE:
        return [[UNAVAILABLE_ENTRY, BLANK]]
    values = aligned((record["value"] for record in records), style.digits, distinct=True)
    digits, mark = style.digits or _TAIL_DIGITS, ESTIMATE_MARKS.get(records[0]["method"], "")
    return [
        [Entry(values[record["value"]]), Entry(probability_text(record["tail"], digits), "", mark)]
        for record in records
    ]


def _error(record: dict[str, Any], style: Style) -> float:
    tail, error = record["tail"], record["error"]
    if not error:
        return 0.0
    return printed_error(probability_text(tail, style.digits or _TAIL_DIGITS), tail, error)


def _sheet(
    places: shared.Places,
    found: Mapping[Request, Found],
    records: Sequence[Records],
    across: str,
    style: Style,
) -> Sheet:
    first = next(iter(places))
    axes = [across] if len(places) > 1 else []
    side = "<=" if style.scale.lower_tail(first) else ">="
    event = Formula("two-sided $p$" if first.tails == 2 else f"$P({style.scale.symbol} {side} x)$")
    pair = [Column(Formula("$x$")), Column(event, kind="probability")]
    panels = [_rows(each, style) for each in records]
    if axes:
        names = [shared.heading(across, place[across]) for place in places.values()]
        columns = [column._replace(group=name) for name in names for column in pair]
        blocks = [side_by_side(panels, len(pair))]
    elif len(panels[0]) > ROWS_ON_A_PAGE:
        widest = max(len(x.text) + max(len(tail.text), len(event) - 6) for x, tail in panels[0])
        count = 3 if widest <= _THREE_PANELS_FIT else 2
        columns, blocks = pair * count, flowed([Section((), panels[0])], count)
    else:
        columns, blocks = pair, [panels[0]]
    errors = [(record["method"], _error(record, style)) for each in records for record in each]
    methods = {method for method, _ in errors}
    exact = methods <= {"exact", UNAVAILABLE}
    notes = shared.axes_note(first.statistic, axes)
    notes += [told for method, told in _LISTED.items() if method in methods]
    return Sheet(
        shared.caption(
            "Exact distribution" if exact else "Distribution", style.scale, places, axes
        ),
        columns,
        blocks,
        list(map(Formula, notes)),
        shared.label(style.scale, places, axes, "tail"),
        footnotes=shared.method_footnotes(errors, "a tail")
        | shared.refusal_footnotes(found[request] for request in places),
    )


def tail_book(found: Mapping[Request, Found], style: Style) -> Document:
    places = shared.coordinates(list(found))
    axes = shared.varying(places.values())
    across = style.across or next((name for name in ("n_2", "sizes") if name in axes), "n")

    def held(request: Request) -> list[Any]:
        return [places[request][name] for name in axes if name != across]

    records = {request: tail_records(request, null, style) for request, null in found.items()}
    sheets = [
        _sheet(
            {r: places[r] for r in requests}, found, [records[r] for r in requests], across, style
        )
        for _, (*requests,) in groupby(sorted(found, key=held), held)
    ]
    return shared.document(
        sheets, [without_underflow(row, "tail") for each in records.values() for row in each]
    )
