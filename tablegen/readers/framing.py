"""Find the table in a file's rows: its title, its header and its footer."""

from collections import Counter
from collections.abc import Sequence
from itertools import zip_longest
from typing import Any

from ..analysis.data import MAX_CELLS
from ..core.errors import InputError, TooLargeError
from . import roles
from .sheet import Sheet, role_word
from .table.cells import is_number, is_text, number_of, text_of

Rows = list[tuple[int, list[Any]]]

_LOOK_AHEAD = 50
_MAX_COLUMNS = 5000
_HEADINGS = roles.JUDGE | roles.OBJECT | roles.VALUE | roles.COUNT | roles.GROUP | roles.ORDER
_HEADINGS = _HEADINGS.union(*roles.PLACES)


def _filled(cells: Sequence[Any]) -> list[str]:
    return [text for text in map(text_of, cells) if text]


def _is_remark(cells: Sequence[Any]) -> bool:
    filled = _filled(cells)
    return is_text(filled[0]) and (len(filled) == 1 or (len(filled[0]) > 1 and filled[0][0] == "#"))


def _title_rows(rows: Rows) -> int:
    """Rows of text, narrower than the table, above its first full row."""
    counts = [len(_filled(cells)) for _, cells in rows[:_LOOK_AHEAD]]
    width = max(Counter(counts).items(), key=lambda item: (item[1], item[0]))[0]
    for i, (_, cells) in enumerate(rows[: len(counts) - 1]):
        if max(counts) > 1 and _is_remark(cells) and counts[i] < max(counts):
            continue
        below = rows[i + 1 : i + 6]
        header_below = any(len(f := _filled(c)) >= width and all(map(is_text, f)) for _, c in below)
        if not (counts[i] < width and header_below and is_text(_filled(cells)[0])):
            return i
    return len(counts) - 1


def _has_header(rows: Rows) -> bool:
    number, first = rows[0]
    body = list(zip_longest(*(cells for _, cells in rows[1:_LOOK_AHEAD])))
    if not body:
        return all(map(is_text, _filled(first)))
    numeric = [sum(map(is_number, column)) > sum(map(is_text, column)) for column in body]
    above = [cell for cell, numbers in zip(first, numeric, strict=False) if numbers]
    if any(role_word(text_of(cell)) in _HEADINGS for cell in first) and not any(
        text_of(cell) in map(text_of, column)
        for cell, column in zip(first, body, strict=False)
        if is_text(cell)
    ):
        return True
    doubt = InputError(
        f"cannot tell whether row {number} is a header; give --header or --no-header"
    )
    if any(map(is_text, above)):
        if any(map(is_number, above)) and not is_text(above[0]):
            cell = next(filter(is_text, above))
            raise InputError(f"{doubt}, or mend {text_of(cell)[:60]!r} if it should be a number")
        return True
    if not above:  # All text: names in a header do not come again.
        below = {text_of(cell) for column in body for cell in column}
        return not below.intersection(_filled(first))
    if not text_of(first[0]) and all(map(text_of, body[0])) and not numeric[0]:
        return True  # an empty corner above the ids
    values = [abs(number_of(cell) or 0) for column in body for cell in column if is_number(cell)]
    if len(rows) > 3 and all(is_number(c) and (number_of(c) or 0) > 3 * max(values) for c in above):
        raise doubt  # perhaps the objects' codes
    return False


def _holds_extremes(rows: Rows, word: str) -> bool:
    """Whether the last row is the min or the max of those above, and not a judge called Max."""
    above = [c for _, c in rows[:-1] if role_word(_filled(c)[0]) not in roles.SUMMARY]
    for own, *column in zip_longest(rows[-1][1], *above):
        numbers = [number_of(cell) or 0.0 for cell in set(column) if is_number(cell)]
        if (
            numbers
            and is_number(own)
            and number_of(own) != (min if word == "min" else max)(numbers)
        ):
            return False
    return True


def _footer_rows(rows: Rows) -> int:
    """Remarks and labelled summaries at the end."""
    labels = Counter(role_word(text_of(cells[0])) for _, cells in rows[-1000:])
    wide = max(len(_filled(cells)) for _, cells in rows[:_LOOK_AHEAD]) > 1
    for count, (_, cells) in enumerate(reversed(rows)):
        first = _filled(cells)[0]
        summary = role_word(first) in roles.SUMMARY and labels[role_word(first)] <= 1
        if summary and role_word(first) in roles.EXTREMES:
            summary = _holds_extremes(rows[: len(rows) - count], role_word(first))
        if not (summary or (wide and _is_remark(cells) and (" " in first or first[0] == "#"))):
            return count
    return 0


def frame(rows: Rows, header: bool | None, footer: int | None, notes: list[str]) -> Sheet:
    rows = [row for row in rows if any(map(text_of, row[1]))]
    if not rows:
        raise InputError("the file has no data")
    width = max(len(cells) for _, cells in rows)
    if width > _MAX_COLUMNS or width * len(rows) > 2 * MAX_CELLS:
        raise TooLargeError(f"the table has {len(rows):,} rows of {width:,} columns: too many")
    if skipped := _title_rows(rows):
        notes.append(f"The table starts at row {rows[skipped][0]}.")
        rows = rows[skipped:]
    named, heading = _has_header(rows) if header is None else header, []
    if named:
        heading = rows[0][1]
        body = [row for row in rows[1:] if row[1] != heading or not any(map(is_text, heading))]
        if len(body) < len(rows) - 1:
            notes.append("Repeats of the header were passed over.")
        rows = body
    elif header is None:
        notes.append("No header was found, so columns go by number (see --header).")
    if rows and (cut := _footer_rows(rows) if footer is None else min(footer, len(rows))):
        notes.append(f"From row {rows[-cut][0]} on is a footer, and was left out (see --footer).")
        rows = rows[:-cut]
    if not rows:
        raise InputError("the file has no rows of data")
    return _as_sheet([text_of(cell) for cell in heading], rows, named, notes)


def _as_sheet(names: list[str], rows: Rows, named: bool, notes: list[str]) -> Sheet:
    columns: list[Sequence[Any]] = list(zip_longest(*(cells for _, cells in rows), fillvalue=""))
    one_short = named and len(columns) == len(names) + 1 and all(map(text_of, columns[-1]))
    if one_short and len(set(columns[0])) == len(rows):
        names = ["", *names]  # R writes no heading above its row names.
    for number, cells in rows if named else ():
        if len(cells) > len(names) and _filled(cells[len(names) :]):
            raise InputError(
                f"row {number} has {len(cells)} cells and the header {len(names)}; "
                "mend it, or see --delimiter"
            )
    pairs = zip_longest(names, columns, fillvalue="")
    kept = [
        (name, cells or [""] * len(rows))
        for name, cells in pairs
        if name or any(map(text_of, cells))
    ]
    names = [name if named else str(i) for i, (name, _) in enumerate(kept, 1)]
    numbers = [number for number, _ in rows]
    return Sheet(names, [cells for _, cells in kept], numbers, named, from_file=True, notes=notes)
