"""Read one sheet of an xlsx, ods or xls workbook, with calamine."""

from collections.abc import Sequence
from itertools import islice
from typing import Any, BinaryIO

import python_calamine as calamine

from ...core.errors import InputError, Offer, Question
from ...core.names import index_of, some_of
from .grid import Grid, Uncalculated, check_cells, damaged
from .sheet_marks import MALFORMED, Cell, Marks, ods_marks, xls_marks, xlsx_marks

Rows = list[list[Any]]


def _as_shown(cell: Any) -> Any:
    """An error and a truth value are text, as they would be in a CSV file."""
    if isinstance(cell, calamine.CellError):
        return cell.value
    return str(cell).upper() if isinstance(cell, bool) else cell


def _letters(column: int) -> str:
    return (_letters(column // 26 - 1) if column >= 26 else "") + chr(65 + column % 26)


def _fill_merged(rows: Rows, merged: Sequence[tuple[Cell, Cell]]) -> list[str]:
    """Text goes down a merged range but not across it, where it is a title or a heading."""
    filled, work = [], 0
    for (top, left), (bottom, right) in merged:
        if top >= len(rows) or left >= len(rows[top]) or (value := rows[top][left]) == "":
            continue
        right = left if isinstance(value, str) else min(max(right, left), len(rows[top]) - 1)
        if (bottom, right) != (top, left):
            within = rows[top : bottom + 1]
            check_cells(work := work + len(within) * (right - left + 1))
            for cells in within:
                cells[left : right + 1] = [value] * (right - left + 1)
            filled.append(f"{_letters(left)}{top + 1}:{_letters(right)}{bottom + 1}")
    return [f"Merged cells hold their value throughout ({some_of(filled, 3)})."] if filled else []


def _hidden_parts(rows: Rows, marks: Marks) -> str:
    """The hidden rows and columns that hold something, in words."""
    hidden_rows = [i for i in sorted(marks.hidden_rows) if 0 <= i < len(rows)]
    hidden_columns = [j for j in sorted(marks.hidden_columns) if rows and j < len(rows[0])]
    parts = {
        "row": [str(i + 1) for i in hidden_rows if any(cell != "" for cell in rows[i])],
        "column": [_letters(j) for j in hidden_columns if any(row[j] != "" for row in rows)],
    }
    return "; ".join(f"{kind} {some_of(own, 5)}" for kind, own in parts.items() if own)


def _grid(sheet: calamine.CalamineSheet, marks: Marks, hidden: str | None) -> Grid:
    rows: Rows = sheet.to_python(skip_empty_area=False, preserve_errors=True)
    for cells in rows:
        if not {bool, calamine.CellError}.isdisjoint(map(type, cells)):
            cells[:] = map(_as_shown, cells)
    for row, column in marks.uncalculated:
        rows += [[] for _ in range(row + 1 - len(rows))]
        rows[row] += [""] * (column + 1 - len(rows[row]))
        rows[row][column] = Uncalculated("=")
    width = max(map(len, rows), default=0)
    for cells in rows:
        cells += [""] * (width - len(cells))
    notes, doubts = _fill_merged(rows, marks.merged), []
    numbered, parts = list(enumerate(rows, 1)), _hidden_parts(rows, marks)
    if parts and hidden is None:
        offers = [Offer({"hidden": "skip"}), Offer({"hidden": "keep"})]
        doubts.append(Question(f"the sheet has hidden cells ({parts})", offers))
    elif parts and hidden == "skip":
        shown = [j for j in range(width) if j not in marks.hidden_columns]
        numbered = [(i, row) for i, row in numbered if i - 1 not in marks.hidden_rows]
        numbered = [(i, [row[j] for j in shown]) for i, row in numbered]
        notes.append(f"Hidden cells were left out ({parts}).")
    return Grid(numbered, notes, doubts)


def _has_table(sheet: calamine.CalamineSheet) -> bool:
    """Whether it holds more than a column of notes."""
    rows = sheet.to_python(nrows=50)
    has_numbers = sum(isinstance(cell, float | int) for row in rows for cell in row) > 1
    return has_numbers or sum(len(row) - row.count("") > 1 for row in rows) > 1


def read_workbook(
    stream: BinaryIO, kind: str, name: str | None, hidden: str | None
) -> tuple[Grid, list[str]]:
    """The named sheet, or else the first visible one with a table; and the other visible sheets."""

    def load(title: str) -> tuple[calamine.CalamineSheet, Marks]:
        if kind == "ods":
            return book.get_sheet_by_name(title, load_merged_cells=False), of_ods[title]
        with damaged(f"{kind} workbook", *MALFORMED):
            marks = (xlsx_marks if kind == "xlsx" else xls_marks)(stream, title)
        sheet = book.get_sheet_by_name(title, load_merged_cells=True)
        marks.merged = sheet.merged_cell_ranges
        return sheet, marks

    with damaged(f"{kind} workbook", *MALFORMED):
        of_ods = ods_marks(stream) if kind == "ods" else {}
    with damaged(f"{kind} workbook", calamine.CalamineError):
        stream.seek(0)
        book = calamine.CalamineWorkbook.from_filelike(stream)
        sheets = [s for s in book.sheets_metadata if s.typ == calamine.SheetTypeEnum.WorkSheet]
        titles = [sheet.name for sheet in sheets]
        visible = [s.name for s in sheets if s.visible == calamine.SheetVisibleEnum.Visible]
        wanted = visible if name is None else [titles[index_of(name, titles, "sheet")]]
        loaded = ((title, *load(title)) for title in wanted)
        tables = list(islice((own for own in loaded if len(titles) == 1 or _has_table(own[1])), 2))
        if not tables and name is None:
            raise Question("no visible sheet has a table", [Offer({"sheet": t}) for t in titles])
        if not (tables := tables or [(title, *load(title)) for title in wanted]):
            raise InputError("the file has no data")
        title, sheet, marks = tables[0]
        grid = _grid(sheet, marks, hidden)
    if len(titles) > 1:
        grid = grid._replace(notes=[f"The sheet is {title}.", *grid.notes])
    if len(tables) > 1:
        cause = f"the workbook has several sheets with tables ({some_of(visible)})"
        doubt = Question(cause, [Offer({"sheet": each}) for each in visible])
        grid = grid._replace(doubts=[doubt, *grid.doubts])
    return grid, [each for each in visible if each != title]
