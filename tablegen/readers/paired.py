"""Read two values for each subject, or one column of their differences."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np

from tablegen_kernels.arrays import Floats

from ..analysis.data import Paired, check_size
from ..core.errors import InputError
from ..core.names import plural, some_of
from .files.opening import is_file
from .layouts.choice import flag
from .layouts.wide_columns import Advice, Wide, split_wide, tell_split, with_id
from .loading import FileOptions, load_columns, load_table, refuse_ranking_options
from .table import words
from .table.cells import text_of
from .table.codes import code_warning, outlying_codes
from .table.profile import Profile, titles
from .table.table import Column, DataTable

_FLAGS = "--x and --y"
_BEFORE = {"before", "pre", "baseline", "first", "x", "a"}
_DIFFERENCE = {"difference", "diff", "d", "delta", "change", "gain"}


class PairedColumns(NamedTuple):
    x: Column | None
    y: Column | None
    differences: bool  # whether y is taken from x, so that one column may do


def _is_list(item: Any) -> bool:
    return isinstance(item, Iterable) and not isinstance(item, str | bytes | Mapping)


def _load(data: Any, options: FileOptions) -> DataTable:
    """A flat list is one column, and two long lists are two."""
    if (
        is_file(data)
        or not _is_list(data)
        or hasattr(data, "columns")
        or getattr(data, "ndim", 1) == 0
    ):
        return load_table(data, options)
    items = [list(item) if _is_list(item) else item for item in data]
    if not any(isinstance(item, list | Mapping) for item in items):
        return load_columns([items], options)
    if len(items) == 2 and all(map(_is_list, items)) and max(map(len, items)) > 2:
        return load_columns(items, options)
    return load_table(data if isinstance(data, np.ndarray) else items, options)


def _holds_each_twice(column: Profile) -> bool:
    times = np.unique(column.present, return_counts=True)[1]
    return column.is_whole and len(times) > 4 and bool((times == 2).all())


def _read_long(table: DataTable, differences: bool) -> Paired | None:
    """A row for each subject on each of two occasions, if the table has that shape."""
    subject = table.role(None, (words.SUBJECT | words.TASK) - words.SERIAL)
    labels = (c for c in table.columns if not c.is_numeric and c.repeats and c.distinct > 2)
    # A number that comes twice may be a dose to be correlated, but hardly a value to be subtracted.
    twice = (c for c in table.columns if differences and _holds_each_twice(c))
    subject = subject or next(labels, None) or next(twice, None)
    if subject is None or not subject.repeats:
        return None
    for occasion in table.rest([subject]):
        if occasion.distinct == 2 and subject.recurs_across(occasion):
            break
    else:
        return None
    rest = [c for c in table.rest([subject, occasion]) if c.is_numeric and not c.is_empty]
    value = rest[0] if len(rest) == 1 else table.role(None, words.VALUE, [subject, occasion])
    if value is None:
        shape = f"each {subject.title[:60]} has a row for each {occasion.title[:60]}"
        raise InputError(f"{shape}; keep one column of values, or see --where")
    values = np.full((2, subject.distinct), np.nan)
    values[occasion.required_labels().codes, subject.required_labels().codes] = value.numbers()
    roles = f"subject: {subject.title}; occasion: {occasion.title}; value: {value.title}"
    table.notes.append(f"Layout: long ({roles}).")
    tell_split(table, Wide(None, [value]), [subject, occasion])
    names = [
        f"{occasion.title} {name}" if occasion.is_numeric else name
        for name in occasion.labels.names
    ]
    return Paired(names, values)


def _as_differences(table: DataTable, wide: Wide) -> Wide:
    """A first column that counts 1, 2, 3 may be ids beside the differences, or a measurement."""
    first, second = wide.columns
    counts_up = len(table.rows) > 3 and np.array_equal(first.present, range(1, len(table.rows) + 1))
    if wide.id or not counts_up or first.word in _BEFORE:
        return wide
    if second.word in _DIFFERENCE:
        return with_id(first, [second])
    hint = flag("--x", second.title)
    table.warn(f"column {first.title[:60]} is taken as data; if it holds ids, give {hint}.")
    return wide


def _found(table: DataTable, differences: bool) -> Wide:
    """Two columns are both needed, so neither is taken for ids by its numbers alone."""
    for advice in (None, Advice(f"give {_FLAGS}", f"give {_FLAGS}")):
        wide = split_wide(table, None, advice)
        wide = wide._replace(columns=[column for column in wide.columns if not column.is_empty])
        if len(wide.columns) == 2:
            return _as_differences(table, wide) if differences and advice is None else wide
    if len(wide.columns) != 1 or not differences:
        raise table.undecided("which two hold the values", _FLAGS)
    return wide


def _chosen(table: DataTable, asked: PairedColumns) -> Wide:
    if asked.x is None and asked.y is None:
        return _found(table, asked.differences)
    if asked.x is None or (asked.y is None and not asked.differences):
        raise InputError(f"give both {_FLAGS}")
    return Wide(None, table.find_different([asked.x, asked.y], _FLAGS))


def _length(column: Profile) -> int:
    """The column's length without the empty cells at its end."""
    cells = column.cells
    filled = (i for i in reversed(range(len(cells))) if cells[i] is None or text_of(cells[i]))
    return next(filled, -1) + 1


def _warn_of_groups(table: DataTable, wide: Wide) -> None:
    """Warn of a column that seems to hold groups or ids, whose differences mean nothing."""
    candidates = wide.columns if len(wide.columns) == 2 else table.rest(wide.columns)
    varied = max(column.distinct for column in wide.columns) > 4
    for column in candidates:
        has_two = column.distinct == 2 and varied and column.word not in words.SUBJECT
        if column.word in words.GROUP or has_two:
            table.warn(
                f"column {column.title[:60]} may name independent groups, which this test is not "
                "for; if so, use `tablegen test groups`."
            )
        elif column in wide.columns and _holds_each_twice(column):
            table.warn(
                f"column {column.title[:60]} has each number twice; if they are ids, another "
                "column must name the two occasions, with no NA or empty cell."
            )


def _warn_of_repeats(table: DataTable, wide: Wide) -> None:
    for column in table.rest(wide.columns):
        if column.word in words.JUDGE_COUNT and column.is_numeric:
            table.warn(f"column {column.title[:60]} is not used; each row is counted once.")
        elif column.word in words.SUBJECT and column.repeats:
            repeats = f"column {column.title[:60]} repeats"
            table.warn(f"{repeats}, but the rows are taken as independent; see --where.")


def _read_wide(table: DataTable, asked: PairedColumns) -> Paired:
    wide = _chosen(table, asked)
    values: Floats = np.array([column.numbers() for column in wide.columns])
    lengths = list(map(_length, wide.columns))
    if len(set(lengths)) > 1:
        x, y = (title[:60] for title in titles(wide.columns))
        raise InputError(
            f"column {x} has {plural(lengths[0], 'value')} and column {y} has {lengths[1]:,}, "
            "but this test needs pairs; write NA where one is missing"
        )
    tell_split(table, wide)
    table.tell_of_spreads(wide.columns)
    _warn_of_repeats(table, wide)
    if asked.differences and asked.x is None:
        _warn_of_groups(table, wide)
    names = [c.name if table.named and c.name else f"column {c.title}" for c in wide.columns]
    return Paired(names, values)


def read_paired(data: Any, asked: PairedColumns, options: FileOptions) -> tuple[Paired, list[str]]:
    refuse_ranking_options(options)
    table = _load(data, options)
    unaided = asked.x is None and asked.y is None and len(table.columns) >= 3
    long = _read_long(table, asked.differences) if unaided else None
    names, values = long or _read_wide(table, asked)
    if asked.x is None and (unused := titles(table.unaccounted())):
        table.warn(f"the numbers in {some_of(unused, 5)} are not used; see {_FLAGS}.")
    whole = ~np.isnan(values).any(axis=0)
    check_size(int(whole.sum()), 0, 0)
    if not whole.any():
        raise InputError("no row has all its values")
    noun = "pair" if len(names) == 2 else "difference"
    reading = [f"{plural(int(whole.sum()), noun)} ({' and '.join(names)})."]
    if dropped := int((~whole).sum()):
        reading.append(f"{plural(dropped, noun)} dropped for a missing value.")
    codes = sorted({code for column in values[:, whole] for code in outlying_codes(column)})
    return Paired(names, values[:, whole]), reading + table.notes + code_warning(codes)
