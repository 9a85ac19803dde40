"""From whatever the user gives as data to a table, or to the ballots of a PrefLib file."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from pathlib import PurePath
from typing import Any, TypedDict

from ..core.errors import InputError, check_choice
from ..core.names import index_of, warning
from ..core.numbers import whole
from .files.columnar import read_parquet, read_statistical
from .files.decoding import decode
from .files.delimited import split_text
from .files.grid import Frame, Grid, Preview
from .files.kinds import kind_of
from .files.latex import is_latex, latex_tables
from .files.markdown import is_markdown, markdown_tables
from .files.memory import from_columns, from_memory
from .files.opening import Opened, is_file, opened
from .files.sizing import preview
from .files.spreadsheets import read_spreadsheet
from .files.workbook import read_workbook
from .layouts.preflib import SUFFIXES, Election, looks_like_preflib, read_preflib
from .table.building import Framing, from_frame, from_grid
from .table.cells import text_of
from .table.margins import starts_with_names
from .table.selection import Where, one_or_many, selected
from .table.table import DataTable

# Given a large file's first rows, with `rows` counting only data, raises TooLargeError or not.
SizeCheck = Callable[[DataTable, Preview], None]

_DECIMAL_MARKS = {"point": ".", "comma": ",", ".": ".", ",": ","}


class FileOptions(TypedDict, total=False):
    """How to read a file. What is not given is found from the file."""

    header: bool | None
    footer: int | None
    delimiter: str | None
    decimal: str | None
    encoding: str | None
    sheet: str | None
    hidden: str | None
    na: str | float | Sequence[str | float] | None
    where: Where | None
    question: str | int | None
    average: bool | None


def _framing_of(options: FileOptions) -> Framing:
    """Check the options, and return those that say how a grid becomes a table."""
    for name in set(options) - set(FileOptions.__annotations__):
        raise InputError(f"unknown option {name}")
    decimal, footer, na = options.get("decimal"), options.get("footer"), options.get("na")
    if decimal is not None:
        check_choice("decimal", decimal, tuple(_DECIMAL_MARKS))
    if options.get("hidden") is not None:
        check_choice("hidden", options["hidden"], ("keep", "skip"))
    codes = [] if na is None else one_or_many(na)
    return Framing(
        options.get("header"),
        None if footer is None else whole("footer", footer, 0),
        None if decimal is None else _DECIMAL_MARKS[decimal],
        list(map(text_of, codes)),
    )


def refuse_ranking_options(options: FileOptions) -> None:
    if options.get("average") or options.get("question") is not None:
        raise InputError("--average and --question go with tables of rankings only")


def _check_start(check: SizeCheck | None, framing: Framing, large: Preview) -> None:
    if check:
        with suppress(InputError):  # The whole file's reading will tell.
            start = from_grid(large.start, framing._replace(footer=0))
            check(start, large._replace(rows=large.rows - len(large.start.rows) + len(start.rows)))


def _one_of(tables: list[Grid], number: str | None, notes: list[str]) -> Grid:
    """One of a document's tables."""
    if number is None and len(tables) > 1:
        text = f"the first of {len(tables)} tables is read; give --sheet 1, or another's number."
        notes = [*notes, warning(text)]
    numbers = [str(i + 1) for i in range(len(tables))]
    return tables[index_of(number or 1, numbers, "table")]._replace(notes=notes)


def _from_text(
    source: Opened, options: FileOptions, framing: Framing, check: SizeCheck | None
) -> DataTable | Election:
    encoding = "utf-8" if source.was_text else options.get("encoding")
    is_preflib = source.name.lower().endswith(SUFFIXES)
    large = preview(source.stream, encoding, options.get("delimiter"))
    if large and not is_preflib:
        _check_start(check, framing, large)
    source.stream.seek(0)
    text, notes = decode(source.stream.read(), encoding)
    if is_preflib or looks_like_preflib(text):
        election = read_preflib(text)
        return election._replace(notes=notes + election.notes)
    if options.get("delimiter") is None:
        if is_latex(text):
            return from_grid(_one_of(latex_tables(text), options.get("sheet"), notes), framing)
        if is_markdown(text) and (tables := markdown_tables(text)):
            framing = framing._replace(header=framing.header is not False)
            return from_grid(_one_of(tables, options.get("sheet"), notes), framing)
    return from_grid(split_text(text, options.get("delimiter"), notes), framing)


def _from_columns(frame: Frame, framing: Framing) -> DataTable:
    """The table of a file whose format names its columns."""
    if framing.header is False:
        raise InputError("this format always names its columns, so --no-header does not apply")
    table = from_frame(frame, framing.na)
    table.from_file = True
    if framing.footer:
        if framing.footer >= len(table.rows):
            raise InputError("the file has no rows of data")
        table = table.keeping(range(len(table.rows) - framing.footer))
    return table


def _from_file(
    source: Opened, options: FileOptions, framing: Framing, check: SizeCheck | None
) -> DataTable | Election:
    kind, stream = kind_of(source), source.stream
    sheet, hidden = options.get("sheet"), options.get("hidden")
    if kind == "xlsx":
        check_start = partial(_check_start, check, framing)
        return from_grid(read_workbook(stream, sheet, hidden, check_start), framing)
    if kind in ("ods", "xls"):
        return from_grid(read_spreadsheet(stream, kind, sheet, hidden), framing)
    if kind == "parquet":
        return _from_columns(read_parquet(stream), framing)
    if kind in ("sav", "dta"):
        return _from_columns(read_statistical(stream, kind), framing)
    return _from_text(source, options, framing, check)


def load(data: Any, options: FileOptions, check: SizeCheck | None = None) -> DataTable | Election:
    framing, where = _framing_of(options), options.get("where")
    if not is_file(data):
        has_header = starts_with_names if framing.header is None else lambda _: bool(framing.header)
        return selected(from_frame(from_memory(data, has_header), framing.na), where)
    if where is not None:  # The rows kept may be few.
        check = None
    with opened(data) as source:
        loaded = _from_file(source, options, framing, check)
    if isinstance(loaded, DataTable):
        loaded.caption += f" {PurePath(source.name).stem}"
        return selected(loaded, where)
    if where is not None:
        raise InputError("a PrefLib file has no columns to choose")
    return loaded


def load_table(data: Any, options: FileOptions, check: SizeCheck | None = None) -> DataTable:
    loaded = load(data, options, check)
    if isinstance(loaded, Election):
        raise InputError("this test cannot use a PrefLib file; it holds rankings")
    return loaded


def load_columns(columns: list[Any], options: FileOptions) -> DataTable:
    """A table without names, from a list of values for each column."""
    table = from_frame(from_columns(None, columns), _framing_of(options).na)
    return selected(table, options.get("where"))
