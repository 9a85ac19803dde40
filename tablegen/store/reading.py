"""Read one Parquet file of tables. pyarrow.compute and pandas are slow to import, and avoided."""

import os
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction
from functools import lru_cache
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from ..core.distribution import Distribution
from ..core.errors import TableFileError
from ..core.null import CriticalValue, bonferroni_lower
from ..core.numbers import from_text, integer
from ..core.request import Request, parse_label
from ..core.uncertain import Estimate, UpperBound
from ..nulls.registry import lower_tail, make_request
from .layout import (
    ADDED_IN_VERSION_2,
    COLUMNS,
    DISTRIBUTIONS,
    FORMAT_VERSION,
    KIND_KEY,
    VERSION_KEY,
    columns_of,
)

_FOR_LOOKUP = {
    "distributions": ["value", "value_exact", "count", "total"],
    "critical_values": [
        "alpha_exact",
        "value",
        "value_exact",
        "level",
        "level_exact",
        "method",
        *ADDED_IN_VERSION_2,
    ],
}
_NEVER_NULL = {"statistic", "parameters", "count", "total", "alpha_exact", "method"}


@contextmanager
def _blaming(path: str) -> Iterator[None]:
    """Not a TypeError or a KeyError, which would be a fault of the program and not of the file."""
    try:
        yield
    except (pa.ArrowException, OSError, ValueError, ArithmeticError) as error:
        if isinstance(error, OSError) and error.errno:
            raise TableFileError(f"{path} cannot be read: {os.strerror(error.errno)}") from error
        cause = " ".join(str(error).split())[:120]
        raise TableFileError(f"{path} is damaged or not a tablegen table ({cause})") from error


def _parquet_file(path: str, coded: list[str] | None) -> pq.ParquetFile:
    try:
        return pq.ParquetFile(path, page_checksum_verification=True, read_dictionary=coded)
    except KeyError as error:  # for a coded column that is not there
        raise ValueError("a column is missing") from error


def read_table(
    path: str, kind: str, columns: list[str] | None = None, coded: list[str] | None = None
) -> pa.Table:
    """`coded` columns are left as codes into a dictionary. Those of a later version are empty."""
    with _blaming(path), _parquet_file(path, coded) as file:
        metadata = file.metadata.metadata or {}
        if VERSION_KEY not in metadata:
            raise TableFileError(f"{path} is not a tablegen table: it has no format version")
        if not 1 <= (version := int(metadata[VERSION_KEY])) <= FORMAT_VERSION:
            raise TableFileError(
                f"{path} has format version {version}: upgrade tablegen to read it"
            )
        found = {f.name: str(getattr(f.type, "value_type", f.type)) for f in file.schema_arrow}
        if metadata.get(KIND_KEY) != kind.encode() or found != columns_of(kind, version):
            raise TableFileError(f"{path} does not have the columns of a table of {kind}")
        wanted = columns or list(COLUMNS[kind])
        table = file.read([name for name in wanted if name in found], use_threads=False)
        _check_unsummed_parts(table, file.metadata)
        for name in wanted[table.num_columns :]:
            table = table.append_column(name, pa.nulls(len(table), COLUMNS[kind][name]))
        return table


def _check_unsummed_parts(table: pa.Table, metadata: pq.FileMetaData) -> None:
    """Checksums leave out the page headers and the footer, which say how to read the rest."""
    table.validate(full=True)
    if table.num_rows != metadata.num_rows:
        raise ValueError(f"{table.num_rows} rows could be read, of {metadata.num_rows}")
    if not all(field.nullable for field in table.schema):
        raise ValueError("a column's marks for missing values were read as values")
    for name in _NEVER_NULL.intersection(table.column_names):
        if table[name].null_count:
            raise ValueError(f"the column {name} has gaps")


class TableFile:
    """A file's entries, each parsed when first asked for. An entry's rows are adjacent."""

    def __init__(self, path: str, kind: str, whole: bool = False) -> None:
        self.path = path
        columns = None if whole else ["parameters", *_FOR_LOOKUP[kind]]
        table = read_table(path, kind, columns, coded=["parameters"])
        with _blaming(path):
            coded = table["parameters"].unify_dictionaries().combine_chunks()
            # Codes are given in order of first appearance, so they ascend down the rows.
            self._codes = memoryview(coded.indices.buffers()[1])[: 4 * len(coded)].cast("i")
            self.labels = {label: code for code, label in enumerate(coded.dictionary.to_pylist())}
            if whole and sorted(self._codes) != list(self._codes):
                raise ValueError("an entry's rows are not adjacent")
        self._table = table.drop_columns("parameters")
        self._parsed: dict[Request, Any] = {}

    def requests(self, statistic: str) -> list[Request]:
        with _blaming(self.path):
            return [make_request(statistic, parse_label(label)) for label in self.labels]

    def rows(self, request: Request) -> dict[str, list[Any]] | None:
        code = self.labels.get(request.label)
        if code is None:
            return None
        first, end = bisect_left(self._codes, code), bisect_right(self._codes, code)
        return dict(self._table.slice(first, end - first).to_pydict())

    def distribution(self, request: Request) -> Distribution | None:
        if request not in self._parsed and (rows := self.rows(request)):
            with _blaming(self.path):
                self._parsed[request] = parse_distribution(request, rows)
        return self._parsed.get(request)

    def critical_values(self, request: Request) -> dict[Fraction, CriticalValue]:
        if request not in self._parsed and (rows := self.rows(request)):
            with _blaming(self.path):
                self._parsed[request] = parse_critical_values(rows)
        return self._parsed.get(request) or {}


def _numbers(rows: dict[str, list[Any]], column: str) -> list[Any]:
    pairs = zip(rows[column], rows[f"{column}_exact"], strict=True)
    return [rounded if text is None else from_text(text) for rounded, text in pairs]


def parse_distribution(request: Request, rows: dict[str, list[Any]]) -> Distribution:
    counts, values = map(integer, rows["count"]), _numbers(rows, "value")
    if None in values:
        raise ValueError(f"a value of {request} is missing")
    found = Distribution(request, values, counts, lower_tail(request))
    if {integer(total) for total in set(rows["total"])} != {found.total}:
        raise ValueError(f"the counts of {request} do not sum to their total")
    return found


@lru_cache(maxsize=256)
def _alpha(text: str) -> Fraction:
    return Fraction(from_text(text))


def parse_critical_values(rows: dict[str, list[Any]]) -> dict[Fraction, CriticalValue]:
    found = {}
    columns = (
        rows["alpha_exact"],
        _numbers(rows, "value"),
        _numbers(rows, "level"),
        rows["method"],
        rows["error"],
        rows["neighbour_exact"],
    )
    for text, value, level, method, error, other in zip(*columns, strict=True):
        alpha = _alpha(text)
        if (value is None) != (level is None):
            raise ValueError("a critical value or its level is missing")
        if error is None or (error == 0 and method == "exact"):
            lower = bonferroni_lower(level) if method == "bound" and level is not None else None
            found[alpha] = CriticalValue(value, level, method, alpha, lower)
            continue
        if level is not None:
            level = UpperBound(level) if method == "bound" else Estimate(level, error)
        neighbour = other and from_text(other)
        found[alpha] = CriticalValue(value, level, method, alpha, error=error, neighbour=neighbour)
    return found


def open_table(path: str, kind: str = DISTRIBUTIONS) -> TableFile | None:
    """The file as it is now, or None if there is none. An unchanged file is read once."""
    try:
        status = os.stat(path)
    except (FileNotFoundError, NotADirectoryError):
        return None
    return _open(path, kind, (status.st_ino, status.st_mtime_ns, status.st_size))


@lru_cache(maxsize=512)
def _open(path: str, kind: str, version: tuple[int, int, int]) -> TableFile:
    return TableFile(path, kind)
