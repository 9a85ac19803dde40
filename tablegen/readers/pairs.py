"""Read paired comparisons: a row for each difference, or counts on a scale for each pair."""

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from tablegen_kernels.arrays import Floats, Ints

from ..analysis.data import Comparisons, check_size
from ..core.errors import InputError
from ..core.names import plural, some_of
from ..core.numbers import listed
from . import roles
from .sheet import Column, Sheet, role_word
from .source import FileOptions, load_sheet


class Layout(NamedTuple):
    first: Column | None = None
    second: Column | None = None
    value: Column | None = None
    block: Column | None = None
    times: Column | None = None
    scale: Sequence[Column] | None = None


def _treatment_columns(sheet: Sheet, layout: Layout, taken: list[int | None]) -> list[int]:
    first = sheet.role(layout.first, roles.FIRST, taken)
    second = sheet.role(layout.second, roles.SECOND, taken)
    if first is not None and second is not None:
        return [first, second]
    rest = [c for c in sheet.all if c not in taken]
    text = [c for c in rest if not sheet.is_numeric(c)] if sheet.named else rest[:2]
    if len(text) != 2 or layout.first is not None or layout.second is not None:
        raise sheet.undecided("which hold the two treatments", "--first and --second")
    return text


def _scale_columns(sheet: Sheet, rest: list[int]) -> list[int] | None:
    """Columns named like V1, V2, ... V7."""
    stems = [re.sub(r"\d+$", "", role_word(sheet.names[c])) for c in rest]
    in_turn = all(role_word(sheet.names[c]) == f"{stems[0]}{i}" for i, c in enumerate(rest, 1))
    return rest if len(rest) >= 3 and in_turn else None


def _differences(
    sheet: Sheet, layout: Layout, taken: list[int | None], count: int | None
) -> tuple[Floats, Ints, str]:
    """Values and how often each was seen, [row, column]."""
    value = sheet.role(layout.value, roles.DIFFERENCE, taken)
    rest = [
        c
        for c in sheet.all
        if c not in taken and sheet.names[c] and role_word(sheet.names[c]) not in roles.JUDGE
    ]
    numeric = [c for c in rest if sheet.is_numeric(c)] or rest
    scale = None if value is not None or count is not None else _scale_columns(sheet, numeric)
    if layout.scale is not None:
        if layout.value is not None or layout.times is not None:
            raise InputError("--scale takes the place of --value and --count")
        scale = [sheet.find(column) for column in listed("scale", layout.scale)]
        if len(set(scale) - set(taken)) != max(len(scale), 2):
            raise InputError("--scale must name two or more different columns of counts")
    if scale:
        counts = np.column_stack([sheet.counts(column) for column in scale])
        steps = (len(scale) - 1) / 2 - np.arange(len(scale))
        ends = (
            f"{sheet.title(scale[0])} ({steps[0]:+g}) to {sheet.title(scale[-1])} ({steps[-1]:+g})"
        )
        return np.tile(steps, (len(counts), 1)), counts, f"counts on a scale from {ends}"
    if value is None and len(numeric) != 1:
        raise sheet.undecided("which holds the differences", "--value or --scale")
    value = numeric[0] if value is None else value
    if count is None:
        sheet.warn_of_counts([c for c in rest if c != value])
    counts = np.ones(len(sheet.rows), np.int64) if count is None else sheet.counts(count)
    told = f"value: {sheet.title(value)}" + (
        f"; count: {sheet.title(count)}" if count is not None else ""
    )
    return sheet.numbers(value)[:, None], counts[:, None], told


def read_pairs(data: Any, layout: Layout, options: FileOptions) -> tuple[Comparisons, list[str]]:
    sheet = load_sheet(data, options)
    given: list[int | None] = [sheet.find(column) for column in layout[:5] if column is not None]
    if len(set(given)) < len(given):
        raise InputError(
            "--first, --second, --value, --block and --count must be different columns"
        )
    block = sheet.role(layout.block, roles.BLOCK, given)
    count = sheet.role(layout.times, roles.COUNT, given)
    value = None if layout.value is None else sheet.find(layout.value)
    columns = _treatment_columns(sheet, layout, [block, count, value])
    for column in columns:
        sheet.required_labels(column)
    names, codes = sheet.shared_labels(columns)
    for row in np.flatnonzero(codes[:, 0] == codes[:, 1])[:1]:
        raise InputError(
            f"row {sheet.rows[row]}: {names[codes[row, 0]][:60]} is compared with itself"
        )
    values, counts, told = _differences(sheet, layout, [*columns, block, count], count)
    dropped, counts = int(counts[np.isnan(values)].sum()), np.where(np.isnan(values), 0, counts)
    check_size(int(counts.sum()), len(names), 0)
    if not counts.any():
        raise InputError("there are no differences to test")
    rows = np.repeat(np.arange(len(codes)), counts.sum(axis=1))
    blocks = None if block is None else sheet.required_labels(block).codes[rows]
    first, second = (sheet.title(column) for column in columns)
    told += "" if block is None else f"; block: {sheet.title(block)}"
    reading = [
        f"{plural(len(rows), 'comparison')} of {len(names)} treatments ({some_of(names)}).",
        f"Layout: first: {first}; second: {second}; {told}. A positive value favours the first.",
        *[f"{plural(dropped, 'missing value')} dropped."] * (dropped > 0),
    ]
    differences = np.repeat(values.ravel(), counts.ravel())
    comparisons = Comparisons(names, codes[rows, 0], codes[rows, 1], differences, blocks)
    return comparisons, reading + sheet.notes
