"""Read the cells of one sheet of an xlsx workbook."""

import re
import warnings
import zipfile
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from itertools import islice
from typing import Any, BinaryIO

from ...core.errors import InputError, TooLargeError
from ...core.names import index_of, some_of, warning
from .grid import MAX_COLUMNS, Grid, Preview, Uncalculated, check_cells, reading_as
from .sheet_marks import LAST_ROW, Marks, marks_of, size_of

_FEW_CELLS, _PREVIEW_ROWS = 500_000, 100

Row = tuple[int, list[Any]]  # Merged ranges are filled in place.


def _is_filled(cell: Any) -> bool:
    return cell is not None and bool(str(cell).strip())


def filled_rows(rows: Iterable[Sequence[Any]]) -> list[Row]:
    """The rows that are not blank, with their numbers."""
    return [(number, list(row)) for number, row in enumerate(rows, 1) if any(map(_is_filled, row))]


def _uncalculated(marks: Marks, stale: bool) -> dict[int, list[int]]:
    """Each row's columns whose formula has no result, or only the 0 that a stale book stores."""
    all_zero = stale and set(marks.formulas.values()) <= {"0", None}
    found: dict[int, list[int]] = {}
    for (row, column), result in marks.formulas.items():
        if result is None or all_zero:
            found.setdefault(row, []).append(column)
    return found


def _rows(sheet: Any, uncalculated: dict[int, list[int]]) -> list[Row]:
    sheet.reset_dimensions()  # Programs often record them wrongly.
    rows, count = [], 0
    for number, values in enumerate(sheet.iter_rows(values_only=True), 1):
        check_cells(count := count + len(values))
        if number > LAST_ROW:
            raise TooLargeError(f"the sheet has over {LAST_ROW:,} rows")
        cells = list(values)
        for column in uncalculated.get(number, ()):
            cells[column - 1] = Uncalculated()
        if any(map(_is_filled, cells)):
            rows.append((number, cells))
    return rows


def _fill_merged(rows: list[Row], merged: list[tuple[int, ...]]) -> list[str]:
    """Text goes down a merged range but not across it, where it is a title or a heading."""
    from openpyxl.utils.cell import get_column_letter

    numbers, filled, work = [number for number, _ in rows], [], 0
    for left, top, right, bottom in merged:
        within = rows[bisect_left(numbers, top) : bisect_right(numbers, bottom)]
        if not within or within[0][0] != top or not 0 < left <= len(within[0][1]):
            continue
        value = within[0][1][left - 1]
        right = left if isinstance(value, str) else max(min(right, MAX_COLUMNS), left)
        if not _is_filled(value) or (right == left and len(within) == 1):
            continue
        check_cells(work := work + len(within) * right)
        for _, cells in within:
            cells += [None] * (right - len(cells))
            cells[left - 1 : right] = [value] * (right - left + 1)
        filled.append(f"{get_column_letter(left)}{top}:{get_column_letter(right)}{bottom}")
    return [f"Merged cells hold their value throughout ({some_of(filled, 3)})."] if filled else []


def _shown(rows: list[Row], marks: Marks, hidden: str | None) -> tuple[list[Row], list[str]]:
    from openpyxl.utils.cell import get_column_letter

    if not marks.hidden_rows and not marks.hidden_columns:
        return rows, []
    used = {c for _, cells in rows for c, cell in enumerate(cells, 1) if _is_filled(cell)}
    unseen = {
        "row": [str(number) for number, _ in rows if number in marks.hidden_rows],
        "column": [get_column_letter(c) for c in sorted(used & marks.hidden_columns)],
    }
    which = "; ".join(
        f"{kind}{'s' if len(own) > 1 else ''} {some_of(own, 5)}"
        for kind, own in unseen.items()
        if own
    )
    if not which or hidden == "keep":
        return rows, []
    if hidden is None:
        text = f"hidden cells are read too ({which}); to leave them out, give --hidden skip."
        return rows, [warning(text)]
    shown = [
        (number, [cell for c, cell in enumerate(cells, 1) if c not in marks.hidden_columns])
        for number, cells in rows
        if number not in marks.hidden_rows
    ]
    return shown, [f"Hidden cells were left out ({which})."]


def _check_size(sheet: Any, check: Callable[[Preview], None]) -> None:
    rows, cells = size_of(sheet._get_source)
    if cells > _FEW_CELLS:
        sheet.reset_dimensions()
        start = islice(sheet.iter_rows(values_only=True), _PREVIEW_ROWS)
        check(Preview(Grid(filled_rows(start), []), rows))


def grid_of(rows: list[Row], marks: Marks, title: str, others: int, hidden: str | None) -> Grid:
    """`others` counts the book's other sheets."""
    notes = [f"The sheet is {title} (see --sheet)."] if others else []
    notes += _fill_merged(rows, marks.merged)
    rows, told = _shown(rows, marks, hidden)
    return Grid(rows, notes + told, caption=title)


def _grid(sheet: Any, others: int, stale: bool, hidden: str | None) -> Grid:
    marks = marks_of(sheet._get_source)
    uncalculated = _uncalculated(marks, stale)
    grid = grid_of(_rows(sheet, uncalculated), marks, sheet.title, others, hidden)
    return grid._replace(has_uncalculated=bool(uncalculated))


def _has_table(grid: Grid) -> bool:
    """Whether some row has several cells, unlike a sheet of notes."""
    return any(sum(map(_is_filled, cells)) > 1 for _, cells in grid.rows)


def _is_stale(stream: BinaryIO) -> bool:
    """Whether the book asks to be calculated when it is opened. Also checks its size."""
    with zipfile.ZipFile(stream) as archive:
        for name in (name for name in archive.namelist() if "worksheets/sheet" in name):
            with archive.open(name) as xml:  # Without it, openpyxl parses a sheet just to open it.
                has_dimension = b"dimension" in xml.read(5000)
            if not has_dimension:
                size_of(partial(archive.open, name))
        books = (archive.read(n) for n in archive.namelist() if n.endswith("workbook.xml"))
        return any(re.search(rb"fullCalcOnLoad=.(1|true)", book) for book in books)


def first_table(visible: dict[str, bool], name: str | None, read: Callable[[str], Grid]) -> Grid:
    """The named sheet, or else the first visible one with a table."""
    titles, fallback = list(visible), Grid([], [])
    if name is not None:
        return read(titles[index_of(name, titles, "sheet")])
    for grid in (read(title) for title in titles if visible[title]):
        if _has_table(grid):
            return grid
        fallback = fallback if fallback.rows else grid
    if unseen := [title for title in titles if not visible[title]]:
        raise InputError(
            f"no visible sheet has a table; --sheet reads a hidden one: {some_of(unseen)}"
        )
    return fallback


def read_workbook(
    stream: BinaryIO, name: str | None, hidden: str | None, check: Callable[[Preview], None]
) -> Grid:
    import openpyxl

    def read(title: str) -> Grid:
        _check_size(book[title], check if hidden != "skip" else lambda _: None)
        return _grid(book[title], len(book.worksheets) - 1, stale, hidden)

    with reading_as("xlsx workbook"), warnings.catch_warnings(action="ignore"):
        stale = _is_stale(stream)
        book = openpyxl.load_workbook(stream, read_only=True, data_only=True)
        return first_table(
            {s.title: s.sheet_state == "visible" for s in book.worksheets}, name, read
        )
