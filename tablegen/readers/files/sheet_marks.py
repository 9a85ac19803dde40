"""What a right result needs of a sheet, and calamine does not give: what is hidden, the formulas
without a result, the merged cells of ods, and the size before the sheet is loaded."""

import io
import re
import zipfile
from collections import defaultdict
from dataclasses import dataclass, field
from typing import BinaryIO
from xml.etree import ElementTree

from .grid import MAX_COLUMNS, ZIP_ERRORS, check_cells, check_shape

Cell = tuple[int, int]  # row and column, counted from 0
# A part or an attribute may be missing, or hold no number.
MALFORMED = (ElementTree.ParseError, KeyError, ValueError, *ZIP_ERRORS)
_LAST_ROW = 2**20
_FILLED_CELL = re.compile(rb'c r="([A-Z]+)(\d+)"[^>/]*>')


@dataclass
class Marks:
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    merged: list[tuple[Cell, Cell]] = field(default_factory=list)
    uncalculated: list[Cell] = field(default_factory=list)


def _local(name: str) -> str:
    return name.rpartition("}")[2]


def _column_number(letters: str) -> int:
    return sum((ord(letter) - 64) * 26**i for i, letter in enumerate(reversed(letters))) - 1


def _sheet_path(archive: zipfile.ZipFile, title: str) -> str:
    book = ElementTree.fromstring(archive.read("xl/workbook.xml"))
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    sheet = next(each for each in book.iterfind(".//{*}sheet") if each.get("name") == title)
    target = next(
        link.attrib["Target"] for link in links if link.get("Id") in sheet.attrib.values()
    )
    return target[1:] if target.startswith("/") else f"xl/{target}"


def _has_marks(archive: zipfile.ZipFile, path: str) -> bool:
    """Also refuses too large a sheet: calamine would hold the whole rectangle around its cells."""
    cells = height = width = 0
    marked, tail = False, b""
    with archive.open(path) as xml:
        while chunk := xml.read(10**6):
            check_cells(cells := cells + chunk.count(b"</c>"))
        xml.seek(0)
        while chunk := xml.read(10**6):
            chunk, tail = tail + chunk, chunk[-200:]
            marked = marked or bool(re.search(rb'hidden="[1t]|[<:]f[ >]', chunk))
            if found := _FILLED_CELL.findall(chunk):
                letters, numbers = map(set, zip(*found, strict=True))
                height = max(height, *map(int, numbers))
                width = max(width, *(_column_number(each.decode()) + 1 for each in letters))
                check_shape(height, width)
    return marked


def xlsx_marks(stream: BinaryIO, title: str) -> Marks:
    marks, results = Marks(), dict[Cell, str | None]()
    with zipfile.ZipFile(stream) as archive:
        if not _has_marks(archive, path := _sheet_path(archive, title)):
            return marks
        is_stale = re.search(rb"fullCalcOnLoad=.(1|true)", archive.read("xl/workbook.xml"))
        row = -1
        for _, element in ElementTree.iterparse(archive.open(path)):
            tag, is_hidden = _local(element.tag), element.get("hidden") in ("1", "true")
            if tag == "col" and is_hidden:
                first, last = int(element.attrib["min"]), int(element.attrib["max"])
                marks.hidden_columns.update(range(max(first - 1, 0), min(last, MAX_COLUMNS)))
            elif tag == "row":
                row, column = int(element.get("r", row + 2)) - 1, -1
                if is_hidden:
                    marks.hidden_rows.add(row)
                for cell in element:
                    letters = cell.get("r", "").rstrip("0123456789")
                    column = _column_number(letters) if letters else column + 1
                    # A formula may rightly give empty text.
                    if cell.find("{*}f") is not None and cell.get("t") != "str":
                        results[row, column] = cell.findtext("{*}v") or None
                element.clear()
    # Some programs store 0 for every formula, and ask that the book be calculated when opened.
    all_zero = is_stale and set(results.values()) <= {"0", None}
    marks.uncalculated = [cell for cell, result in results.items() if all_zero or result is None]
    return marks


def ods_marks(stream: BinaryIO) -> dict[str, Marks]:
    """Each sheet's marks. Refuses too many cells, since calamine loads every sheet at once."""
    sheets, marks = defaultdict[str, Marks](Marks), Marks()
    row = rows = column = height = width = cells = 0
    with zipfile.ZipFile(stream) as archive:
        for _, element in ElementTree.iterparse(archive.open("content.xml"), ("start",)):
            tag, own = _local(element.tag), {_local(k): v for k, v in element.attrib.items()}
            is_hidden = own.get("visibility", "visible") != "visible"
            if tag == "table":
                marks, cells = sheets[own.get("name", "")], cells + height * width
                row = rows = column = height = width = 0
            elif tag == "table-row":  # A row or a cell may stand for many.
                row, rows, column = row + rows, int(own.get("number-rows-repeated", 1)), 0
                if is_hidden:
                    marks.hidden_rows.update(range(row, min(row + rows, _LAST_ROW)))
            elif tag in ("table-column", "table-cell", "covered-table-cell"):
                left, column = column, column + int(own.get("number-columns-repeated", 1))
                if is_hidden:
                    marks.hidden_columns.update(range(left, min(column, MAX_COLUMNS)))
                if "value-type" in own:
                    height, width = row + rows, max(width, column)
                    check_cells(cells + height * width)
                    down = int(own.get("number-rows-spanned", 1))
                    across = int(own.get("number-columns-spanned", 1))
                    if down * across > 1:
                        marks.merged.append(((row, left), (row + down - 1, left + across - 1)))
            element.clear()
    return sheets


def xls_marks(stream: BinaryIO, title: str) -> Marks:
    import xlrd

    stream.seek(0)
    book = xlrd.open_workbook(
        file_contents=stream.read(), formatting_info=True, on_demand=True, logfile=io.StringIO()
    )
    sheet = book.sheet_by_name(title)
    rows = {number for number, row in sheet.rowinfo_map.items() if row.hidden}
    return Marks(rows, {number for number, column in sheet.colinfo_map.items() if column.hidden})
