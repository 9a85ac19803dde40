"""Make a table of a file's grid, or of data in memory."""

from collections.abc import Sequence
from itertools import zip_longest
from typing import Any, NamedTuple

from ...core.errors import InputError
from ..files.grid import Frame, Grid, Row, Uncalculated, check_shape
from . import words
from .cells import decimal_mark, is_text, text_of
from .headings import Heading, heading_of, read_headings, stacked, under_codes
from .margins import filled, footer_rows, has_header, title_rows
from .profile import Profile, Spelling
from .table import DataTable
from .words import role_word

Columns = list[Sequence[Any]]


class Framing(NamedTuple):
    """What the user says of a table. A field that is None is found from the table."""

    header: bool | None
    footer: int | None
    mark: str | None
    na: Sequence[str]


def _table(
    names: list[str] | None,
    columns: Columns,
    rows: Sequence[int],
    spelling: Spelling,
    upper: Sequence[str] = (),
) -> DataTable:
    """`upper` is a row above the names, which is of use where they repeat."""
    headings, taken = [Heading(str(i + 1)) for i in range(len(columns))], 0
    spanned = names and len(set(names)) < len(names) == len(upper) and len(filled(upper)) > 1
    if names and spanned:
        headings = stacked(list(upper), names)
    elif names:
        headings, taken = read_headings(names, columns)
    notes = [f"The header goes on to row {rows[taken - 1]}."] if taken else []
    if not (rows := rows[taken:]):
        raise InputError("the file has no rows of data")
    profiles = [
        Profile(heading, i, cells[taken:], rows, spelling)
        for i, (heading, cells) in enumerate(zip(headings, columns, strict=True))
    ]
    return DataTable(
        profiles, rows, spelling, bool(names), stacked=bool(taken or spanned), notes=notes
    )


def from_frame(frame: Frame, na: Sequence[str]) -> DataTable:
    names = None if frame.names is None else list(map(text_of, frame.names))
    table = _table(names, frame.columns, range(1, len(frame.columns[0]) + 1), Spelling(".", na))
    # A survey names its columns Q1_1, Q1_2, and labels them 'Order these - Plum'.
    for column, text in zip(table.columns, frame.texts, strict=False):
        if column.heading.question and heading_of(text).question:
            column.heading, table.stacked = under_codes([column.name], [text])[0], True
    table.index = table.columns[0] if frame.indexed else None
    return table


def _body(
    rows: list[Row], heading: Sequence[Any], footer: int | None, notes: list[str]
) -> list[Row]:
    if any(map(is_text, heading)):
        count, rows = len(rows), [row for row in rows if row[1] != heading]
        if len(rows) < count:
            notes.append("Repeats of the header were passed over.")
    if rows and (cut := footer_rows(rows) if footer is None else min(footer, len(rows))):
        notes.append(f"From row {rows[-cut][0]} on is a footer, and was left out (see --footer).")
        rows = rows[:-cut]
    if not rows:
        raise InputError("the file has no rows of data")
    return rows


def _aligned(names: list[str], rows: list[Row], columns: Columns) -> list[str]:
    """The names, one for each column."""
    one_short = len(columns) == len(names) + 1 and all(map(text_of, columns[-1]))
    if one_short and all(names) and len(set(columns[0])) == len(rows):
        return ["", *names]  # R writes no heading above its row names.
    second = rows[0][1]
    if len(rows) > 1 and not text_of(second[0]) and all(map(is_text, filled(second))):
        names = names + [""] * (len(columns) - len(names))  # A last question spans its columns.
    for number, cells in rows if len(columns) > len(names) else ():
        if filled(cells[len(names) :]):
            raise InputError(
                f"row {number} has {len(cells)} cells and the header {len(names)}; "
                "mend it, or see --delimiter"
            )
    return names


def _is_calculated(name: str, cells: Sequence[Any], rows: list[Row]) -> bool:
    """Whether the formulas have results. Only a column of summaries may lack them."""
    for cell, (number, _) in zip(cells, rows, strict=False):
        if isinstance(cell, Uncalculated):
            if role_word(name) in words.SUMMARY:
                return False
            raise InputError(
                f"row {number} has a formula that was never calculated; open the workbook in a "
                "spreadsheet program, recalculate it and save it"
            )
    return True


def _mark(grid: Grid, columns: Columns, notes: list[str]) -> str:
    if not grid.has_commas:
        return "."
    cells = {cell for column in columns for cell in set(column) if isinstance(cell, str)}
    mark = decimal_mark(cells, grid.delimiter) if any("," in cell for cell in cells) else "."
    if mark == ",":
        notes.append("Commas in numbers are decimal marks (see --decimal).")
    return mark


def from_grid(grid: Grid, framing: Framing) -> DataTable:
    rows, notes = [row for row in grid.rows if any(map(text_of, row[1]))], list(grid.notes)
    if not rows:
        raise InputError("the file has no data")
    check_shape(len(rows), max(len(cells) for _, cells in rows))
    skipped = title_rows(rows)
    titles, rows = [cells for _, cells in rows[:skipped]], rows[skipped:]
    if skipped:
        notes.append(f"The table starts at row {rows[0][0]}.")
    named = has_header(rows, notes) if framing.header is None else framing.header
    header_guessed = framing.header is None and not named
    if header_guessed:
        notes.append("No header was found, so columns go by number (see --header).")
    heading = rows[0][1] if named else []
    for cell in heading:
        _is_calculated("", [cell], rows)
    rows = _body(rows[1:] if named else rows, heading, framing.footer, notes)
    columns: Columns = list(zip_longest(*(cells for _, cells in rows), fillvalue=""))
    names = _aligned(list(map(text_of, heading)), rows, columns) if named else []
    above = list(map(text_of, titles[-1])) if titles else []
    kept = [
        (name, cells or [""] * len(rows), upper)
        for name, cells, upper in zip_longest(names, columns, above, fillvalue="")
        if (name or any(map(text_of, cells)))
        and (not grid.has_uncalculated or _is_calculated(name, cells, rows))
    ]
    if not kept:
        raise InputError("the file has no data")
    names, columns, above = map(list, zip(*kept, strict=True))
    spelling = Spelling(framing.mark or _mark(grid, columns, notes), framing.na)
    table = _table(names if named else None, columns, [n for n, _ in rows], spelling, above)
    table.from_file, table.notes = True, notes + table.notes
    table.header_guessed = header_guessed
    table.caption = " ".join([grid.caption, *(text for row in titles for text in filled(row))])
    return table
