"""Measure a large text file without holding it, so that too large a one is refused at once."""

import csv
import io
from contextlib import suppress
from typing import BinaryIO, NamedTuple

from ...analysis.data import MAX_CELLS, MAX_JUDGES, MAX_OBJECTS
from ...core.errors import InputError
from .decoding import declared
from .delimited import delimiter_of, records, split_text
from .grid import Grid, check_cells
from .opening import chunks, start_of

_SMALL_BYTES = 2 * 10**6


class Preview(NamedTuple):
    start: Grid  # the first rows
    rows: int  # in the whole file


def _count_rows(stream: BinaryIO, encoding: str, delimiter: str) -> int:
    stream.seek(0)
    lines, rows, cells = io.TextIOWrapper(stream, encoding, "replace"), 0, 0
    with suppress(csv.Error):  # The reading itself names the row.
        for _, _, record in records(lines, delimiter):
            rows, cells = rows + 1, cells + len(record)
            if cells > MAX_CELLS:
                break
    lines.detach()
    check_cells(cells)
    return rows


def preview(stream: BinaryIO, encoding: str | None, given: str | None) -> Preview | None:
    """Refuses too many cells. A preview if the file may hold too many judges or objects."""
    if stream.seek(0, io.SEEK_END) < _SMALL_BYTES:
        return None
    start = start_of(stream)
    encoding = encoding or declared(start) or "utf-8"
    try:
        text = start.decode(encoding, "replace")
    except (LookupError, UnicodeError):
        return None
    delimiter, _ = delimiter_of(text, given)
    lines = marks = 0
    for chunk in chunks(stream):
        lines += chunk.count(b"\n") or chunk.count(b"\r")
        marks += chunk.count(delimiter.encode()[-1:])
    if lines <= MAX_JUDGES and lines + marks < MAX_CELLS and marks < MAX_OBJECTS * lines:
        return None
    rows = _count_rows(stream, encoding, delimiter)
    try:
        grid = split_text(text, delimiter, [])
    except InputError:  # The start may end within a quote.
        return None
    return Preview(grid._replace(rows=grid.rows[:-1][:5000]), rows)
