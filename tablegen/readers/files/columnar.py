"""Read the formats that store named columns: Parquet, SPSS (sav, zsav) and Stata (dta)."""

from typing import Any, BinaryIO

from ...analysis.data import MAX_CELLS
from ...core.errors import import_extra
from .grid import Frame, Labelled, check_shape, check_unpacked, reading_as
from .memory import from_columns


def read_parquet(stream: BinaryIO) -> Frame:
    import pyarrow.parquet

    with reading_as("Parquet file"):
        file = pyarrow.parquet.ParquetFile(stream)
        about = file.metadata
        check_shape(about.num_rows, about.num_columns)
        groups = map(about.row_group, range(about.num_row_groups))
        check_unpacked(sum(group.total_byte_size for group in groups))
        table = file.read()
        # pandas puts a frame's index last, and names it where it had no name.
        index = (table.schema.pandas_metadata or {}).get("index_columns", [])
        order = sorted(range(table.num_columns), key=lambda i: table.column_names[i] not in index)
        names = [table.column_names[i] for i in order]
        frame = from_columns(
            ["" if name.startswith("__index_level_") else name for name in names],
            [table.column(i).to_pylist() for i in order],
        )
    return frame._replace(indexed=sum(name in index for name in names) == 1)


def _with_labels(values: Any, labels: dict[Any, str]) -> list[Any]:
    """A number keeps its value beside its label. A code in text gives way to it."""
    cells = {c: text if isinstance(c, str) else Labelled(c, text) for c, text in labels.items()}
    return [cells.get(value, value) for value in values]


def read_statistical(stream: BinaryIO, kind: str) -> Frame:
    """The codes that the file declares as missing are missing."""
    read = getattr(import_extra("pyreadstat", "spss"), f"read_{kind}")
    with reading_as("SPSS file" if kind == "sav" else "Stata file"):
        stream.seek(0)
        _, about = read(stream, metadataonly=True, output_format="dict")
        check_shape(about.number_rows or 0, about.number_columns)
        stream.seek(0)
        most = MAX_CELLS // max(about.number_columns, 1) + 1  # A header may not count the rows.
        columns, about = read(stream, row_limit=most, output_format="dict")
    labels = about.variable_value_labels
    frame = from_columns(columns, [_with_labels(columns[c], labels.get(c, {})) for c in columns])
    return frame._replace(texts=[about.column_names_to_labels.get(c) or "" for c in columns])
