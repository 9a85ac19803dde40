"""Read the formats that store named columns: Parquet, SPSS (sav, zsav) and Stata (dta)."""

from itertools import accumulate
from typing import Any, BinaryIO

from ...analysis.data import MAX_CELLS
from ...core.errors import import_extra
from .grid import Frame, Labelled, check_shape, check_unpacked, damaged
from .memory import as_typed, from_columns, from_frame


def read_parquet(stream: BinaryIO) -> Frame:
    import pyarrow.parquet

    with damaged("Parquet file", pyarrow.ArrowInvalid, OSError):
        file = pyarrow.parquet.ParquetFile(stream)
        about = file.metadata
        check_shape(about.num_rows, about.num_columns)
        groups = map(about.row_group, range(about.num_row_groups))
        check_unpacked(sum(group.total_byte_size for group in groups))
        table = file.read().unify_dictionaries().combine_chunks()
    # pandas puts a frame's index last, and names it where it had no name.
    index = (table.schema.pandas_metadata or {}).get("index_columns", [])
    order = sorted(range(table.num_columns), key=lambda i: table.column_names[i] not in index)
    table = table.select(order)
    names = ["" if name.startswith("__index_level_") else name for name in table.column_names]
    indexed = sum(name in index for name in table.column_names) == 1
    return from_frame(table)._replace(names=names, indexed=indexed)


def _cells(values: Any, labels: dict[Any, str], is_single: bool) -> list[Any]:
    """A number keeps its value beside its label. A code in text gives way to it."""
    cells = {c: text if isinstance(c, str) else Labelled(c, text) for c, text in labels.items()}
    return [cells.get(value, value) for value in (as_typed(values) if is_single else values)]


def _weight_of(stream: BinaryIO, about: Any) -> str | None:
    """The header of a sav file has WEIGHT BY as a position, in slots of 8 bytes."""
    stream.seek(0)
    header = stream.read(80)
    slot = int.from_bytes(header[76:80], "little" if header[64] else "big")
    widths = (-(-about.variable_storage_width[name] // 8) for name in about.column_names)
    return dict(zip(accumulate(widths, initial=1), about.column_names, strict=False)).get(slot)


def read_statistical(stream: BinaryIO, kind: str) -> Frame:
    """The codes that the file declares as missing are missing."""
    library = import_extra("pyreadstat", "spss")
    read = getattr(library, f"read_{kind}")
    with damaged("SPSS file" if kind == "sav" else "Stata file", library.ReadstatError):
        stream.seek(0)
        _, about = read(stream, metadataonly=True, output_format="dict")
        check_shape(about.number_rows or 0, about.number_columns)
        stream.seek(0)
        most = MAX_CELLS // max(about.number_columns, 1) + 1  # A header may not count the rows.
        columns, about = read(stream, row_limit=most, output_format="dict")
    labels, types = about.variable_value_labels, about.readstat_variable_types
    cells = [_cells(columns[c], labels.get(c, {}), types[c] == "float") for c in columns]
    return from_columns(columns, cells)._replace(
        texts=[about.column_names_to_labels.get(c) or "" for c in columns],
        weight=_weight_of(stream, about) if kind == "sav" else None,
    )
