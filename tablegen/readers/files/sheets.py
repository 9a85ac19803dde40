"""What all workbooks share: the choice of a sheet, and its merged and hidden cells."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from ...core.errors import InputError
from ...core.names import index_of, some_of, warning
from .grid import MAX_COLUMNS, Grid, check_cells

LAST_ROW, LAST_COLUMN = 2**20, 2**14

SheetRow = tuple[int, list[Any]]  # Merged ranges are filled in place.


@dataclass
class Marks:
    """What a sheet says beyond its values. Rows and columns are counted from 1."""

    merged: list[tuple[int, ...]] = field(default_factory=list)  # left, top, right, bottom
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    formulas: dict[tuple[int, int], str | None] = field(default_factory=dict)  # with their results


def is_filled(cell: Any) -> bool:
    return cell is not None and bool(str(cell).strip())


def filled_rows(rows: Iterable[Sequence[Any]]) -> list[SheetRow]:
    """The rows that are not blank, with their numbers."""
    return [(number, list(row)) for number, row in enumerate(rows, 1) if any(map(is_filled, row))]


def _fill_merged(rows: list[SheetRow], merged: list[tuple[int, ...]]) -> list[str]:
    """Text goes down a merged range but not across it, where it is a title or a heading."""
    from openpyxl.utils.cell import get_column_letter

    numbers, filled, work = [number for number, _ in rows], [], 0
    for left, top, right, bottom in merged:
        within = rows[bisect_left(numbers, top) : bisect_right(numbers, bottom)]
        if not within or within[0][0] != top or not 0 < left <= len(within[0][1]):
            continue
        value = within[0][1][left - 1]
        right = left if isinstance(value, str) else max(min(right, MAX_COLUMNS), left)
        if not is_filled(value) or (right == left and len(within) == 1):
            continue
        check_cells(work := work + len(within) * right)
        for _, cells in within:
            cells += [None] * (right - len(cells))
            cells[left - 1 : right] = [value] * (right - left + 1)
        filled.append(f"{get_column_letter(left)}{top}:{get_column_letter(right)}{bottom}")
    return [f"Merged cells hold their value throughout ({some_of(filled, 3)})."] if filled else []


def _shown(
    rows: list[SheetRow], marks: Marks, hidden: str | None
) -> tuple[list[SheetRow], list[str]]:
    from openpyxl.utils.cell import get_column_letter

    if not marks.hidden_rows and not marks.hidden_columns:
        return rows, []
    used = {c for _, cells in rows for c, cell in enumerate(cells, 1) if is_filled(cell)}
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


def grid_of(
    rows: list[SheetRow], marks: Marks, title: str, others: int, hidden: str | None
) -> Grid:
    """Fill the merged cells and treat the hidden. `others` counts the book's other sheets."""
    notes = [f"The sheet is {title} (see --sheet)."] if others else []
    notes += _fill_merged(rows, marks.merged)
    rows, told = _shown(rows, marks, hidden)
    return Grid(rows, notes + told, caption=title)


def _has_table(grid: Grid) -> bool:
    """Whether some row has several cells, unlike a sheet of notes."""
    return any(sum(map(is_filled, cells)) > 1 for _, cells in grid.rows)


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
