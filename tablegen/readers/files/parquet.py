"""Read a Parquet file."""

from typing import BinaryIO

from .grid import Frame, check_shape, check_unpacked, reading_as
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
