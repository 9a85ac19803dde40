"""From whatever the user gives as data to a table, or to the ballots of a PrefLib file."""

import io
from collections.abc import Callable
from dataclasses import replace
from typing import Any, TypeVar

from ..analysis.data import MAX_CELLS, MAX_JUDGES, MAX_OBJECTS
from ..core.errors import InputError, Offer, Question
from ..core.names import index_of
from .asked import Asked
from .files.columnar import read_parquet, read_statistical
from .files.grid import Frame, Grid, check_cells
from .files.kinds import kind_of
from .files.latex import is_latex, latex_tables
from .files.markdown import is_markdown, markdown_tables
from .files.memory import from_memory, is_frame
from .files.opening import Opened, chunks, start_of
from .files.preflib import SUFFIXES, Election, looks_like_preflib, read_preflib
from .files.text import decode, split_text
from .table.framing import from_frame, from_grid, starts_with_names
from .table.selection import selected, with_filter_doubt, without_trials
from .table.summaries import without_summary_rows
from .table.table import Table

Loaded = TypeVar("Loaded")
_SMALL_BYTES = 2 * 10**6


def _one_of(tables: list[Grid], number: str | None) -> Grid:
    numbers = [str(i + 1) for i in range(len(tables))]
    grid = tables[index_of(number or 1, numbers, "table")]
    if number is not None or len(tables) == 1:
        return grid
    offers = [Offer({"sheet": each}) for each in numbers]
    return grid._replace(doubts=[Question(f"the document has {len(tables)} tables", offers)])


def _from_text(source: Opened, asked: Asked) -> Grid | Election:
    source.stream.seek(0)
    text = decode(source.stream.read(), "utf-8" if source.was_text else asked.encoding)
    if source.name.lower().endswith(SUFFIXES) or looks_like_preflib(text):
        return read_preflib(text)
    if asked.delimiter is None:
        if is_latex(text):
            return _one_of(latex_tables(text), asked.sheet)
        if is_markdown(text) and (tables := markdown_tables(text)):
            return _one_of(tables, asked.sheet)
    return split_text(text, asked.delimiter)


def _from_file(source: Opened, asked: Asked) -> tuple[Grid | Frame | Election, list[str]]:
    """With a workbook's other sheets."""
    kind = kind_of(source)
    if kind == "text":
        return _from_text(source, asked), []
    if kind in ("xlsx", "ods", "xls"):
        from .files.workbooks import read_workbook

        return read_workbook(source.stream, kind, asked.sheet, asked.hidden)
    if asked.header is False:
        raise InputError("this format always names its columns, so --no-header does not apply")
    if kind == "parquet":
        return read_parquet(source.stream), []
    return read_statistical(source.stream, kind), []


class Source:
    """The data, which may be read in several ways before a question is put."""

    def __init__(self, data: Any) -> None:
        self.data, self.cells = data, 0
        self._latest: dict[str, tuple[object, Any]] = {}

    def _step(self, name: str, key: object, work: Callable[[], Loaded]) -> Loaded:
        """A step is done again only if what it depends on has changed."""
        if name not in self._latest or self._latest[name][0] != key:
            self._latest[name] = key, work()
        loaded: Loaded = self._latest[name][1]
        return loaded

    def _cells(self, asked: Asked) -> tuple[Grid | Frame | Election, list[str]]:
        if isinstance(self.data, Opened):
            return _from_file(self.data, asked)
        has_header = starts_with_names if asked.header is None else lambda _: bool(asked.header)
        return from_memory(self.data, has_header), []

    def _table(self, cells: Grid | Frame, asked: Asked, sheets: list[str]) -> Table:
        if isinstance(cells, Grid):
            table = from_grid(cells, asked.framing)
        else:
            table = from_frame(cells, asked.framing)
        self.cells = len(table.rows) * len(table.columns)
        is_literal = not (isinstance(self.data, Opened) or is_frame(self.data))
        table = replace(table, literal=is_literal, other_sheets=sheets)
        table = table if asked.footer is not None else without_summary_rows(table)
        return with_filter_doubt(without_trials(selected(table, asked.where)))

    def load(self, asked: Asked) -> Table | Election:
        key = asked.encoding, asked.delimiter, asked.sheet, asked.hidden, asked.header
        cells, sheets = self._step("cells", key, lambda: self._cells(asked))
        if not isinstance(cells, Election):
            whole_key = key, asked.framing, asked.where
            return self._step("table", whole_key, lambda: self._table(cells, asked, sheets))
        if asked.gives_roles or asked.where or asked.average or asked.count is not None:
            raise InputError("a PrefLib file has no columns to choose")
        return cells

    def start_of_large_text(self, asked: Asked) -> Table | None:
        """The first rows, if the whole may be too large to be worth holding. Counts its cells."""
        if not isinstance(self.data, Opened) or kind_of(self.data) != "text":
            return None
        stream = self.data.stream
        if stream.seek(0, io.SEEK_END) < _SMALL_BYTES:
            return None
        text = start_of(stream).decode(asked.encoding or "utf-8", "ignore").replace("\0", "")
        lines = text.splitlines(keepends=True)[:-1][:5000]
        grid = split_text("".join(lines), asked.delimiter)
        ends = marks = 0
        for chunk in chunks(stream):
            ends += chunk.count(b"\n") or chunk.count(b"\r")
            marks += chunk.count(grid.delimiter.encode())
        ends += not chunk.endswith((b"\n", b"\r"))
        if ends <= MAX_JUDGES and ends + marks < MAX_CELLS and marks < MAX_OBJECTS * ends:
            return None
        # Empty lines, and breaks within cells, are taken to be as common as they are at the start.
        rows = ends * len(grid.rows) // max(len(lines), 1)
        check_cells(rows * min((len(cells) for _, cells in grid.rows[-10:]), default=0))
        table = from_grid(grid, asked.framing._replace(footer=0))
        return None if asked.where else replace(table, unread_rows=rows - len(grid.rows))
