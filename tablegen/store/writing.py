"""Add entries to a folder of tables, so that every file is whole at every moment."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, BinaryIO

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from ..core.distribution import Distribution
from ..core.errors import TableFileError
from ..core.null import CriticalValue, is_counted
from ..core.numbers import exact_text, to_text
from ..core.request import Request
from .durability import locked, replacing
from .layout import (
    COLUMNS,
    CRITICAL_VALUES,
    DISTRIBUTIONS,
    FORMAT_VERSION,
    KIND_KEY,
    VERSION_KEY,
    relative_path,
)
from .reading import read_table

# Columns not named here repeat a few values, and go into a dictionary.
_ENCODINGS = {
    "value": "BYTE_STREAM_SPLIT",
    "tail": "BYTE_STREAM_SPLIT",
    "level": "BYTE_STREAM_SPLIT",
    "error": "BYTE_STREAM_SPLIT",
    "level_lower": "BYTE_STREAM_SPLIT",
    "value_exact": "DELTA_BYTE_ARRAY",
    "count": "DELTA_LENGTH_BYTE_ARRAY",
    "level_exact": "DELTA_LENGTH_BYTE_ARRAY",
}

Rows = dict[str, list[Any]]


def _key_columns(request: Request, rows: int) -> Rows:
    key = {"statistic": request.statistic, "parameters": request.label}
    sizes = {"p": request.p, "k": request.k, "n": request.n}
    return {name: [value] * rows for name, value in (key | sizes).items()}


def _floats(values: Iterable[Any]) -> list[float | None]:
    return [None if value is None else float(value) for value in values]


def distribution_rows(request: Request, distribution: Distribution) -> Rows:
    support, total = distribution.support, distribution.total
    return _key_columns(request, len(support)) | {
        "value": _floats(support),
        "value_exact": [exact_text(value) for value in support],
        "count": [to_text(count) for count in distribution.counts],
        "total": [to_text(total)] * len(support),
        "tail": [count / total for count in distribution.tail_counts()],
    }


def critical_value_rows(
    request: Request, values: Sequence[CriticalValue], dropped: bool = False
) -> Rows:
    """A count has no error, or the error 0 if its distribution was `dropped`."""
    rows = _key_columns(request, len(values))
    for name in ("alpha", "value", "level"):
        numbers = [getattr(value, name) for value in values]
        rows |= {name: _floats(numbers), f"{name}_exact": [exact_text(x) for x in numbers]}
    rows["level_lower"] = _floats(value.level_lower for value in values)
    rows["error"] = [None if is_counted(row) and not dropped else row.error for row in values]
    rows["neighbour_exact"] = [exact_text(value.neighbour) for value in values]
    return rows | {"method": [value.method for value in values]}


def _schema(kind: str) -> pa.Schema:
    fields = [(name, pa.type_for_alias(alias)) for name, alias in COLUMNS[kind].items()]
    return pa.schema(fields)


def _identities(kind: str, table: pa.Table) -> pa.ChunkedArray:
    if kind == DISTRIBUTIONS:
        return table["parameters"]
    return pc.binary_join_element_wise(table["parameters"], table["alpha_exact"], " ")


def _uncertainty(values: pa.Table) -> pa.ChunkedArray:
    """Least for a count, then for one whose distribution was dropped, then by the error."""
    dropped = pc.and_(pc.equal(values["method"], "exact"), pc.equal(values["error"], 0))
    return pc.if_else(dropped, -1.0, values["error"]).fill_null(-2.0)


def _merged(kind: str, path: Path, new: pa.Table) -> pa.Table:
    """The file's rows and those that it lacks, in an order that ignores when each came."""
    if path.exists():
        old = read_table(str(path), kind)
        if kind == CRITICAL_VALUES:
            # A count replaces an estimate, and so does a closer estimate.
            rival = pc.index_in(_identities(kind, old), _identities(kind, new).combine_chunks())
            closer = pc.less(_uncertainty(new).take(rival), _uncertainty(old))
            old = old.filter(pc.invert(closer.fill_null(False)))
        held = pc.is_in(_identities(kind, new), value_set=pc.unique(_identities(kind, old)))
        new = pa.concat_tables([old, new.filter(pc.invert(held))])
    order = [(name, "ascending") for name in ("p", "k", "n", "parameters")]
    # The sort is stable, so a distribution's values stay ascending.
    return new.sort_by(order if kind == DISTRIBUTIONS else [*order, ("alpha", "descending")])


def _encode(table: pa.Table, kind: str, file: BinaryIO) -> None:
    names = table.column_names
    encodings = {name: _ENCODINGS[name] for name in names if name in _ENCODINGS}
    if pc.any(pc.match_substring_regex(table["value_exact"], r"/\d\d")).as_py():
        encodings["value"] = "PLAIN"  # Repeating binary fractions compress better unsplit.
    with pq.ParquetWriter(
        file,
        table.schema,
        compression="zstd",
        # Digits of counts never repeat, and a search for repeats only makes them larger.
        compression_level={name: 1 if name in ("count", "level_exact") else 12 for name in names},
        use_dictionary=[name for name in names if name not in encodings],
        column_encoding=encodings,
        write_statistics=False,
        write_page_checksum=True,
        store_schema=False,
    ) as writer:
        writer.write_table(table.combine_chunks())
        writer.add_key_value_metadata({VERSION_KEY: str(FORMAT_VERSION), KIND_KEY: kind})


def write_table(table: pa.Table, kind: str, path: Path) -> None:
    """Replace the file. The caller holds the folder's lock."""
    with replacing(path) as file:
        _encode(table, kind, file)


class Writer:
    """Holds entries until `flush` merges them into the folder."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.written: set[Path] = set()
        self._pending: dict[tuple[str, str], list[pa.Table]] = defaultdict(list)

    def add(self, kind: str, request: Request, rows: Rows) -> None:
        table = pa.Table.from_pydict(rows, _schema(kind))
        self._pending[kind, relative_path(kind, request)].append(table)

    def flush(self) -> None:
        # Distributions go first, since critical values can be had from them again.
        for kind, name in sorted(self._pending, key=lambda key: key[0] == CRITICAL_VALUES):
            path = self.folder / name
            try:
                with locked(self.folder):
                    new = pa.concat_tables(self._pending[kind, name])
                    write_table(_merged(kind, path, new), kind, path)
            except OSError as error:
                cause = error.strerror or error
                raise TableFileError(
                    f"cannot write {path}: {cause}; what was written before is kept"
                ) from error
            del self._pending[kind, name]
            self.written.add(path)
