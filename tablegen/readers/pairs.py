"""Read paired comparisons: a row for each difference, or counts on a scale."""

import re
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from tablegen_kernels.arrays import Floats, Ints

from ..analysis.data import Comparisons, check_size
from ..core.errors import InputError
from ..core.names import plural, some_of
from ..core.numbers import listed
from .layouts.choice import IF_COUNTS, IF_VALUES, Candidate, Strength, choose
from .loading import FileOptions, load_table, refuse_ranking_options
from .table import words
from .table.codes import code_warning, outlying_codes
from .table.profile import Profile
from .table.table import Column, DataTable, Taken

_POINTER = "For before and after, or one column of differences, use `tablegen test signed-rank`"


class PairColumns(NamedTuple):
    first: Column | None = None
    second: Column | None = None
    value: Column | None = None
    block: Column | None = None
    times: Column | None = None
    scale: Sequence[Column] | None = None


class PairRequest(NamedTuple):
    columns: PairColumns
    taken: Taken  # the treatments, blocks and counts
    counts: Profile | None

    def free(self, table: DataTable) -> list[Profile]:
        """The columns that may hold values: those of numbers, if there are any."""
        rest = [c for c in table.rest(self.taken) if c.name and c.word not in words.JUDGE]
        return [column for column in rest if column.is_numeric] or rest


class Differences(NamedTuple):
    """Differences, and how often each was seen: [row, column]."""

    values: Floats
    counts: Ints
    roles: str  # the columns that were read, in words


def _read_values(request: PairRequest, table: DataTable) -> Differences:
    value = table.role(request.columns.value, words.DIFFERENCE, request.taken)
    free = request.free(table)
    if value is None and len(free) != 1:
        raise table.undecided("which holds the differences", "--value or --scale")
    value = value or free[0]
    numbers, roles = value.numbers(), f"value: {value.title}"
    table.notes += code_warning(outlying_codes(numbers))
    table.tell_of_spreads([value])
    table.account_for([value])
    if request.counts is None:
        counts = np.ones(len(numbers), np.int64)
    else:
        counts, roles = request.counts.counts(), f"{roles}; count: {request.counts.title}"
    return Differences(numbers[:, None], counts[:, None], roles)


def _read_scale(scale: list[Profile], table: DataTable) -> Differences:
    counts = np.column_stack([column.counts() for column in scale])
    table.account_for(table.columns)
    steps = (len(scale) - 1) / 2 - np.arange(len(scale))
    ends = f"{scale[0].title} ({steps[0]:+g}) to {scale[-1].title} ({steps[-1]:+g})"
    return Differences(np.tile(steps, (len(counts), 1)), counts, f"counts on a scale from {ends}")


def _are_steps(columns: list[Profile]) -> bool:
    """Whether they are named like V1, V2, ... V7."""
    return len(columns) >= 3 and all(
        column.word == re.sub(r"\d+$", "", columns[0].word) + str(i)
        for i, column in enumerate(columns, 1)
    )


def _candidates(table: DataTable, request: PairRequest) -> Iterator[Candidate[Differences]]:
    asked = request.columns
    if asked.scale is not None:
        if asked.value is not None or asked.times is not None:
            raise InputError("--scale takes the place of --value and --count")
        scale = [table.find(column) for column in listed("scale", asked.scale)]
        if len(set(scale) - set(request.taken)) != max(len(scale), 2):
            raise InputError("--scale must name two or more different columns of counts")
        yield Candidate(Strength.ASKED, partial(_read_scale, scale))
    has_values = request.counts or table.role(asked.value, words.DIFFERENCE, request.taken)
    if not has_values and _are_steps(columns := request.free(table)):
        yield Candidate(Strength.NAMED, partial(_read_scale, columns))
    if_unused = IF_VALUES if request.counts else IF_COUNTS
    yield Candidate(Strength.PLAIN, partial(_read_values, request), if_unused=if_unused)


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
    request = PairRequest(layout, [*columns, block, count], count)
    table.account_for(request.taken)
    values, counts, roles = choose(table, _candidates(table, request))
    dropped, counts = int(counts[np.isnan(values)].sum()), np.where(np.isnan(values), 0, counts)
    check_size(int(counts.sum()), len(names), 0)
    if not counts.any():
        raise InputError("there are no differences to test")
    rows = np.repeat(np.arange(len(codes)), counts.sum(axis=1))
    blocks = None
    if block is not None:
        blocks = block.required_labels().codes[rows]
        roles += f"; block: {block.title}"
    reading = [
        f"{plural(len(rows), 'comparison')} of {len(names)} treatments ({some_of(names)}).",
        f"Layout: first: {first.title}; second: {second.title}; {roles}. "
        "A positive value favours the first.",
    ]
    if dropped:
        reading.append(f"{plural(dropped, 'missing value')} dropped.")
    differences = np.repeat(values.ravel(), counts.ravel())
    comparisons = Comparisons(names, codes[rows, 0], codes[rows, 1], differences, blocks)
    return comparisons, reading + table.notes
