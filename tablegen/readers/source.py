"""Open whatever the user gives as data."""

import os
from typing import Any, TypedDict

from ..core.errors import InputError, check_choice
from ..core.numbers import whole
from .decoding import decode, read_bytes
from .delimited import split_text
from .frames import from_memory
from .framing import frame
from .preflib import SUFFIXES, Election, looks_like_preflib, read_preflib
from .sheet import Sheet
from .table.cells import decimal_mark
from .workbook import read_workbook

_MARKS = {"point": ".", "comma": ",", ".": ".", ",": ","}
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"


class FileOptions(TypedDict, total=False):
    """How to read a file. What is not given is found from the file."""

    header: bool | None
    footer: int | None
    delimiter: str | None
    decimal: str | None
    encoding: str | None
    sheet: str | None


def is_file(data: Any) -> bool:
    return isinstance(data, str | os.PathLike) or hasattr(data, "read")


def load(data: Any, options: FileOptions) -> Sheet | Election:
    for name in set(options) - set(FileOptions.__annotations__):
        raise InputError(f"unknown option {name}")
    if (decimal := options.get("decimal")) is not None:
        check_choice("decimal", decimal, tuple(_MARKS))
    footer = None if options.get("footer") is None else whole("footer", options["footer"], 0)
    if not is_file(data):
        return from_memory(data, options.get("header"))
    name = "" if hasattr(data, "read") else os.fsdecode(data)
    content = data.read() if hasattr(data, "read") else read_bytes(name)
    if isinstance(content, str):
        content, options = content.encode(errors="replace"), options | {"encoding": "utf-8"}
    if content.startswith(_OLD_EXCEL):
        raise InputError("this is an old .xls workbook; save it as .xlsx or CSV")
    rows: Any
    if content.startswith(b"PK\x03\x04"):
        rows, notes = read_workbook(content, options.get("sheet"))
        delimiter, has_commas = "", True
    else:
        text, notes = decode(content, options.get("encoding"))
        if name.lower().endswith(SUFFIXES) or looks_like_preflib(text):
            election = read_preflib(text)
            return election._replace(notes=notes + election.notes)
        rows, delimiter = split_text(text, options.get("delimiter"))
        has_commas = '"' in text if delimiter == "," else "," in text
    sheet = frame(rows, options.get("header"), footer, notes)
    if decimal is not None:
        sheet.mark = _MARKS[decimal]
    elif has_commas:
        cells = {cell for column in sheet.columns for cell in column if isinstance(cell, str)}
        sheet.mark = decimal_mark(cells, delimiter) if any("," in cell for cell in cells) else "."
        notes += ["Commas in numbers are decimal marks (see --decimal)."] * (sheet.mark == ",")
    return sheet


def load_sheet(data: Any, options: FileOptions) -> Sheet:
    loaded = load(data, options)
    if isinstance(loaded, Election):
        raise InputError("this test cannot use a PrefLib file; it holds rankings")
    return loaded
