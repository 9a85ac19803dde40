"""Read the cells of one sheet of an xlsx workbook."""

import io
import warnings
import zipfile
from typing import Any

from ..analysis.data import MAX_CELLS
from ..core.errors import InputError, TablegenError, TooLargeError
from ..core.names import index_of

_MAX_UNPACKED_BYTES = 2 * 10**9
_MAX_ROWS = 2**20

Rows = list[tuple[int, list[Any]]]


def _rows(sheet: Any) -> Rows:
    sheet.reset_dimensions()  # Programs often record them wrongly.
    rows, cells = [], 0
    for number, row in enumerate(sheet.iter_rows(values_only=True), 1):
        if (cells := cells + len(row)) > 2 * MAX_CELLS or number > _MAX_ROWS:
            raise TooLargeError(f"the sheet has over {2 * MAX_CELLS:,} cells")
        if any(cell is not None and str(cell).strip() for cell in row):
            rows.append((number, list(row)))
    return rows


def _has_table(rows: Rows) -> bool:
    """A sheet of notes has one cell to a row."""
    return any(sum(cell is not None for cell in cells) > 1 for _, cells in rows)


def read_workbook(content: bytes, sheet: str | None) -> tuple[Rows, list[str]]:
    """The named sheet, or else the first with a table; and a note if there are others."""
    import openpyxl

    fallback: tuple[Rows, list[str]] | None = None
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(part.file_size for part in archive.infolist()) > _MAX_UNPACKED_BYTES:
                raise TooLargeError("the workbook unpacks to over 2 GB")
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            names = [each.title for each in book.worksheets]
            for name in names if sheet is None else [names[index_of(sheet, names, "sheet")]]:
                rows = _rows(book[name])
                note = [f"The sheet is {name} (see --sheet)."] * (len(names) > 1)
                if _has_table(rows):
                    return rows, note
                if rows and not fallback:
                    fallback = rows, note
    except TablegenError:
        raise
    except Exception as error:  # openpyxl lets through whatever its parsers raise.
        raise InputError(
            f"the file is not a readable xlsx workbook ({type(error).__name__})"
        ) from error
    return fallback or ([], [])
