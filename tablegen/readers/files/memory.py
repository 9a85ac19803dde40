"""Data in memory: frames, through narwhals; and arrays, dicts and lists."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import zip_longest
from typing import Any

import numpy as np

from ...core.errors import InputError
from .grid import Frame, Labelled, check_cells

HeaderTest = Callable[[list[list[Any]]], bool]  # whether the first of these rows has names


def is_frame(data: Any) -> bool:
    return hasattr(data, "columns") and not isinstance(data, Mapping | Frame)


def as_typed(cells: Sequence[Any]) -> list[Any]:
    """Numbers in single precision as their shortest decimals: 0.1, and not 0.10000000149."""
    return [float(str(np.float32(x))) if isinstance(x, float) else x for x in cells]


def _from_series(series: Any) -> list[Any]:
    import narwhals

    series = narwhals.from_native(series, series_only=True)
    cells = list(series.to_list())
    if narwhals.is_ordered_categorical(series):
        is_enum = isinstance(series.dtype, narwhals.Enum)  # Arrow keeps the order in the array.
        levels = series.dtype.categories if is_enum else series.to_arrow().dictionary.to_pylist()
        if not all(isinstance(level, int | float) for level in levels):
            known = {level: Labelled(code, str(level)) for code, level in enumerate(levels, 1)}
            return list(map(known.get, cells))
    return as_typed(cells) if series.dtype == narwhals.Float32 else cells


def as_list(values: Any, what: str = "row") -> list[Any]:
    if isinstance(values, str | bytes | Mapping | set) or not isinstance(values, Iterable):
        raise InputError(f"each {what} must be a list of values; got {str(values)[:60]!r}")
    if hasattr(values, "to_frame") and hasattr(values, "head"):
        return _from_series(values)
    if not isinstance(values, np.ndarray):
        return list(values)
    if values.ndim != 1:
        raise InputError(f"each {what} must be a flat list of values")
    if values.dtype.kind in "mM":  # In nanoseconds they would come as whole numbers.
        values = values.astype(f"{values.dtype.kind}8[us]")
    return as_typed(values.tolist()) if values.dtype == np.float32 else list(values.tolist())


def from_columns(names: Iterable[Any] | None, columns: Iterable[Any]) -> Frame:
    """Shorter columns are filled with empty cells."""
    lists = [as_list(column, "column") for column in columns]
    length = max(map(len, lists), default=0)
    if length == 0:
        raise InputError("the data is empty")
    check_cells(length * len(lists))
    padded: list[Sequence[Any]] = [column + [""] * (length - len(column)) for column in lists]
    return Frame(None if names is None else list(names), padded)


def from_frame(data: Any) -> Frame:
    """An index that has a name, or that holds more than whole numbers, becomes the first column."""
    import narwhals

    try:
        frame = narwhals.from_native(data, eager_only=True)
    except (narwhals.exceptions.DuplicateError, TypeError) as error:
        raise InputError(f"cannot read this frame: {' '.join(str(error).split())}") from error
    check_cells(frame.shape[0] * frame.shape[1])
    index, levels = narwhals.maybe_get_index(frame), []
    if index is not None and (any(index.names) or index.dtype.kind not in "iu"):
        levels = [index.get_level_values(i).to_series() for i in range(index.nlevels)]
    names = [*(level.name for level in levels), *frame.columns]
    columns = [*levels, *frame.iter_columns()]
    return from_columns(names, columns)._replace(indexed=len(levels) == 1)


def _from_rows(rows: list[Any], has_header: HeaderTest) -> Frame:
    if rows and all(isinstance(row, Mapping) for row in rows):
        names = list(dict.fromkeys(name for row in rows for name in row))
        return from_columns(names, [[row.get(name) for row in rows] for name in names])
    lists = [as_list(row) for row in rows]
    for number, row in enumerate(lists, 1):
        if len(row) != len(lists[0]):
            raise InputError(f"row {number} has {len(row)} values and row 1 has {len(lists[0])}")
    if lists and has_header(lists):
        return from_columns(lists[0], zip_longest(*lists[1:]))
    return from_columns(None, zip_longest(*lists))


def from_memory(data: Any, has_header: HeaderTest) -> Frame:
    if isinstance(data, Frame):
        return data
    if is_frame(data):
        return from_frame(data)
    if isinstance(data, Mapping):
        return from_columns(data, data.values())
    if isinstance(data, np.ndarray):
        check_cells(data.size)
        if data.dtype.names:
            return from_columns(data.dtype.names, [data[name] for name in data.dtype.names])
        if data.ndim != 2:
            raise InputError(f"an array must have 2 dimensions; this one has {data.ndim}")
        if data.dtype.kind in "biuf" and not has_header(data[:2].tolist()):
            return from_columns(None, np.asanyarray(data).T)
    if not isinstance(data, Iterable):
        raise InputError(f"cannot read data from {type(data).__name__}")
    return _from_rows(list(data), has_header)
