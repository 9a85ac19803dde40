"""Read one sheet of a LibreOffice (ods) or old Excel (xls) workbook, with calamine."""

import zipfile
from collections import defaultdict
from typing import BinaryIO
from xml.parsers import expat

from .grid import Grid, check_cells, reading_as
from .sheets import LAST_COLUMN, LAST_ROW, Marks, filled_rows, first_table, grid_of


class _OdsCollector:
    """Merged and hidden cells, which calamine does not give. A cell or row may stand for many."""

    def __init__(self) -> None:
        self.sheets: dict[str, Marks] = defaultdict(Marks)
        self.marks = Marks()
        self.row = self.rows = self.column = self.height = self.width = self.cells = 0

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        tag, own = tag.rpartition(":")[2], {k.rpartition(":")[2]: v for k, v in attributes.items()}
        columns = int(own.get("number-columns-repeated", 1))
        hidden = own.get("visibility", "visible") != "visible"
        if tag == "table":
            self.marks, self.cells = self.sheets[own["name"]], self.cells + self.height * self.width
            self.row, self.rows, self.column, self.height, self.width = 1, 0, 1, 0, 0
        elif tag == "table-row":
            self.row, self.column = self.row + self.rows, 1
            self.rows = int(own.get("number-rows-repeated", 1))
            if hidden:
                self.marks.hidden_rows.update(range(self.row, min(self.row + self.rows, LAST_ROW)))
        elif tag in ("table-column", "table-cell", "covered-table-cell"):
            left, self.column = self.column, self.column + columns
            if hidden:
                self.marks.hidden_columns.update(range(left, min(self.column, LAST_COLUMN)))
            if "value-type" in own:
                self.height, self.width = self.row + self.rows - 1, max(self.width, self.column - 1)
                check_cells(self.cells + self.height * self.width)
                down, across = (int(own.get(f"number-{x}-spanned", 1)) for x in ("rows", "columns"))
                if down * across > 1:
                    self.marks.merged.append(
                        (left, self.row, left + across - 1, self.row + down - 1)
                    )


def _ods_marks(stream: BinaryIO) -> dict[str, Marks]:
    """Each sheet's marks. Refuses too many cells, since calamine loads every sheet at once."""
    collector, parser = _OdsCollector(), expat.ParserCreate()
    parser.StartElementHandler = collector.start
    with zipfile.ZipFile(stream) as archive, archive.open("content.xml") as xml:
        parser.ParseFile(xml)
    return collector.sheets


def read_spreadsheet(stream: BinaryIO, kind: str, name: str | None, hidden: str | None) -> Grid:
    """The named sheet, or else the first visible one with a table."""
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    def read(title: str) -> Grid:
        sheet, own = book.get_sheet_by_name(title), marks.get(title, Marks())
        for (top, left), (bottom, right) in sheet.merged_cell_ranges or ():
            own.merged.append((left + 1, top + 1, right + 1, bottom + 1))
        rows = filled_rows(sheet.to_python(skip_empty_area=False))
        return grid_of(rows, own, title, len(book.sheet_names) - 1, hidden)

    with reading_as(f"{kind} workbook"):
        marks = _ods_marks(stream) if kind == "ods" else {}
        stream.seek(0)
        book = CalamineWorkbook.from_filelike(stream)
        visible = {s.name: s.visible == SheetVisibleEnum.Visible for s in book.sheets_metadata}
        return first_table(visible, name, read)
