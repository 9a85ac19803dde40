"""Read the cells of one sheet of an xlsx workbook."""

import re
import warnings
import zipfile
from collections.abc import Callable
from functools import partial
from itertools import islice
from typing import IO, Any, BinaryIO
from xml.parsers import expat

from ...core.errors import TooLargeError
from .grid import Grid, Preview, Uncalculated, check_cells, reading_as
from .sheets import (
    LAST_COLUMN,
    LAST_ROW,
    Marks,
    SheetRow,
    filled_rows,
    first_table,
    grid_of,
    is_filled,
)

_FEW_CELLS, _PREVIEW_ROWS = 500_000, 100
_SIGNS = (b"hidden", b"mergeCell", b"<f", b":f>", b":f ")


class _XlsxCollector:
    """The marks in a sheet's XML, which openpyxl does not give when it streams."""

    def __init__(self) -> None:
        self.marks = Marks()
        self.row = self.column = 0
        self.holds_text = self.in_result = False

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        from openpyxl.utils.cell import coordinate_to_tuple, range_boundaries

        tag, at = tag.rpartition(":")[2], attributes.get("r")
        hidden = attributes.get("hidden") in ("1", "true")
        self.in_result = tag == "v" and (self.row, self.column) in self.marks.formulas
        if tag == "c":
            self.column = coordinate_to_tuple(at)[1] if at else self.column + 1
            self.holds_text = attributes.get("t") == "str"
        elif tag == "f" and self.column:  # A formula may rightly give empty text.
            self.marks.formulas[self.row, self.column] = "" if self.holds_text else None
        elif tag == "row":
            self.row, self.column = int(at) if at else self.row + 1, 0
            if hidden:
                self.marks.hidden_rows.add(self.row)
        elif tag == "col" and hidden:
            first, last = max(int(attributes["min"]), 1), min(int(attributes["max"]), LAST_COLUMN)
            self.marks.hidden_columns.update(range(first, last + 1))
        elif tag == "mergeCell":
            self.marks.merged.append(tuple(e or 0 for e in range_boundaries(attributes["ref"])))

    def end(self, tag: str) -> None:
        self.in_result = False
        if tag.rpartition(":")[2] == "row":
            self.column = 0  # Extensions after the cells have formulas of their own.

    def text(self, text: str) -> None:
        if self.in_result:
            self.marks.formulas[self.row, self.column] = text


def _size_of(open_xml: Callable[[], IO[bytes]]) -> tuple[int, int]:
    """At least how many rows and cells are filled. Refuses too many cells, and parses none."""
    rows = cells = 0
    with open_xml() as xml:
        while chunk := xml.read(10**6):
            check_cells(cells := cells + chunk.count(b"</c>"))
            rows += chunk.count(b"</c></row>")
    return rows, cells


def _marks_of(open_xml: Callable[[], IO[bytes]]) -> Marks:
    marked, tail = False, b""
    with open_xml() as xml:
        while chunk := xml.read(10**6):
            marked = marked or any(sign in tail + chunk for sign in _SIGNS)
            tail = chunk[-10:]
    collector = _XlsxCollector()
    if marked:
        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = collector.start, collector.end
        parser.CharacterDataHandler = collector.text
        with open_xml() as xml:
            parser.ParseFile(xml)
    return collector.marks


def _uncalculated(marks: Marks, stale: bool) -> dict[int, list[int]]:
    """Each row's columns whose formula has no result, or only the 0 that a stale book stores."""
    all_zero = stale and set(marks.formulas.values()) <= {"0", None}
    found: dict[int, list[int]] = {}
    for (row, column), result in marks.formulas.items():
        if result is None or all_zero:
            found.setdefault(row, []).append(column)
    return found


def _rows(sheet: Any, uncalculated: dict[int, list[int]]) -> list[SheetRow]:
    sheet.reset_dimensions()  # Programs often record them wrongly.
    rows, count = [], 0
    for number, values in enumerate(sheet.iter_rows(values_only=True), 1):
        check_cells(count := count + len(values))
        if number > LAST_ROW:
            raise TooLargeError(f"the sheet has over {LAST_ROW:,} rows")
        cells = list(values)
        for column in uncalculated.get(number, ()):
            cells[column - 1] = Uncalculated()
        if any(map(is_filled, cells)):
            rows.append((number, cells))
    return rows


def _check_size(sheet: Any, check: Callable[[Preview], None]) -> None:
    rows, cells = _size_of(sheet._get_source)
    if cells > _FEW_CELLS:
        sheet.reset_dimensions()
        start = islice(sheet.iter_rows(values_only=True), _PREVIEW_ROWS)
        check(Preview(Grid(filled_rows(start), []), rows))


def _grid(sheet: Any, others: int, stale: bool, hidden: str | None) -> Grid:
    marks = _marks_of(sheet._get_source)
    uncalculated = _uncalculated(marks, stale)
    grid = grid_of(_rows(sheet, uncalculated), marks, sheet.title, others, hidden)
    return grid._replace(has_uncalculated=bool(uncalculated))


def _is_stale(stream: BinaryIO) -> bool:
    """Whether the book asks to be calculated when it is opened. Also checks its size."""
    with zipfile.ZipFile(stream) as archive:
        for name in (name for name in archive.namelist() if "worksheets/sheet" in name):
            with archive.open(name) as xml:  # Without it, openpyxl parses a sheet just to open it.
                has_dimension = b"dimension" in xml.read(5000)
            if not has_dimension:
                _size_of(partial(archive.open, name))
        books = (archive.read(n) for n in archive.namelist() if n.endswith("workbook.xml"))
        return any(re.search(rb"fullCalcOnLoad=.(1|true)", book) for book in books)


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
