"""Read paired comparisons."""

from typing import Any

import numpy as np

from ..analysis.data import Comparisons, check_size
from ..core.errors import InputError
from ..core.names import plural, some_of
from .layouts.pairs import PairColumns, PairRequest, read_differences
from .loading import load_table
from .options import FileOptions, refuse_ranking_options
from .table import words
from .table.profile import Profile
from .table.table import DataTable, Taken

_POINTER = "For before and after, or one column of differences, use `tablegen test signed-rank`"


def _treatment_columns(table: DataTable, asked: PairColumns, taken: Taken) -> list[Profile]:
    first = table.role(asked.first, words.FIRST, taken)
    second = table.role(asked.second, words.SECOND, taken)
    if first and second:
        return [first, second]
    rest = table.rest(taken)
    text = [c for c in rest if not c.is_numeric] if table.named else rest[:2]
    if len(text) != 2 or asked.first is not None or asked.second is not None:
        error = table.undecided("which hold the two treatments", "--first and --second")
        raise InputError(f"{error}. {_POINTER}") if len(text) < 2 else error
    return text


def read_pairs(
    data: Any, layout: PairColumns, options: FileOptions
) -> tuple[Comparisons, list[str]]:
    refuse_ranking_options(options)
    table = load_table(data, options, lambda _, large: check_size(large.rows, 0, 0))
    if len(table.columns) < 3 and all(column.is_numeric for column in table.columns):
        raise InputError(
            f"this test needs two columns of treatments, and their difference. {_POINTER}"
        )
    given = table.find_different(layout[:5], "--first, --second, --value, --block and --count")
    block = table.role(layout.block, words.BLOCK, given)
    count = table.role(layout.times, words.COUNT, given)
    value = None if layout.value is None else table.find(layout.value)
    first, second = columns = _treatment_columns(table, layout, [block, count, value])
    names, codes = table.shared_labels(columns)
    for row, side in np.argwhere(codes < 0)[:1]:
        raise InputError(f"{columns[side].place(row)} is empty or NA, and needs a name")
    for row in np.flatnonzero(codes[:, 0] == codes[:, 1])[:1]:
        raise InputError(
            f"row {table.rows[row]}: {names[codes[row, 0]][:60]} is compared with itself"
        )
    values, counts, told = read_differences(
        table, PairRequest(layout, [*columns, block, count], count)
    )
    dropped, counts = int(counts[np.isnan(values)].sum()), np.where(np.isnan(values), 0, counts)
    check_size(int(counts.sum()), len(names), 0)
    if not counts.any():
        raise InputError("there are no differences to test")
    rows = np.repeat(np.arange(len(codes)), counts.sum(axis=1))
    blocks = None if block is None else block.required_labels().codes[rows]
    told += "" if block is None else f"; block: {block.title}"
    reading = [
        f"{plural(len(rows), 'comparison')} of {len(names)} treatments ({some_of(names)}).",
        f"Layout: first: {first.title}; second: {second.title}; {told}. "
        "A positive value favours the first.",
    ]
    if dropped:
        reading.append(f"{plural(dropped, 'missing value')} dropped.")
    differences = np.repeat(values.ravel(), counts.ravel())
    comparisons = Comparisons(names, codes[rows, 0], codes[rows, 1], differences, blocks)
    return comparisons, reading + table.notes
