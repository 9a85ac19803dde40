"""Read ordered groups: long, one column a group, or summary figures."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from tablegen_kernels.arrays import Floats

from ..analysis.data import Groups, check_size, groups_of
from ..core.errors import InputError, check_choice
from ..core.names import index_of, plural, some_of, warning
from ..core.numbers import listed
from . import roles
from .frames import from_columns
from .sheet import Column, Sheet
from .source import FileOptions, is_file, load_sheet
from .table.cells import is_number, number_of
from .wide import Advice, split_wide


class Layout(NamedTuple):
    layout: str | None = None
    group: Column | None = None
    value: Column | None = None
    order: Sequence[object] | None = None


def _load(data: Any, options: FileOptions) -> Sheet:
    """In a plain list or array, each item is a group."""
    is_table = is_file(data) or isinstance(data, Mapping) or hasattr(data, "columns")
    if is_table or not isinstance(data, Iterable):
        return load_sheet(data, options)
    items = list(data)
    if items and isinstance(items[0], Mapping):
        return load_sheet(items, options)
    return from_columns(range(1, len(items) + 1), items, named=False)


def _order(names: list[str], given: Sequence[object] | None, sheet: Sheet) -> tuple[list[int], str]:
    if given is not None:
        order = [index_of(name, names, "group") for name in listed("order", given)]
        if sorted(order) != list(range(len(names))):
            raise InputError(f"the order must name each group once: {some_of(names)}")
        return order, "as given"
    if all(map(is_number, names)):
        values = [number_of(name, sheet.mark) or 0.0 for name in names]
        return sorted(range(len(names)), key=values.__getitem__), "by value"
    figures = [re.findall(r"\d+(?:\.\d+)?", name) for name in names]
    if all(len(own) == 1 for own in figures):
        amounts = [float(own[0]) for own in figures]
        if sorted(amounts) not in (amounts, amounts[::-1]):
            doubt = "the groups are not in the order of the numbers in their names; see --order."
            sheet.notes.append(warning(doubt))
    return list(range(len(names))), "as they first appear (see --order)"


def _group_column(sheet: Sheet, layout: Layout) -> int | None:
    """None for one column a group."""
    unaided = layout.layout is None and layout.group is None and layout.value is None
    if layout.layout == "wide" or (unaided and not (sheet.named or sheet.from_file)):
        return None
    value = None if layout.value is None else sheet.find(layout.value)
    group = sheet.role(layout.group, roles.GROUP, [value])
    if layout.group is not None or (group is not None and _is_grouping(sheet, group)):
        return group
    others = [c for c in sheet.all if c != value]
    labels = [c for c in others if not sheet.is_numeric(c) and sheet.repeats(c)]
    if len(labels) == 1:
        return labels[0]
    if value is not None and len(others) == 1:
        return others[0]
    doubtful = (
        len(others) == 2 and sum(_is_grouping(sheet, c) for c in others) == 1 and sheet.from_file
    )
    if labels or doubtful or value is not None or layout.layout == "long":
        raise sheet.undecided("which holds the groups", "--group and --value, or --layout wide")
    return None


def _is_grouping(sheet: Sheet, column: int) -> bool:
    return not sheet.is_numeric(column) or 2 * sheet.distinct(column) <= len(sheet.rows)


def _long(
    sheet: Sheet, group: int, given: Column | None
) -> tuple[list[str], list[Floats], int, str]:
    value = sheet.role(given, roles.VALUE, [group])
    if value is None:
        ids = sheet.role(None, roles.JUDGE)
        numeric = [
            c for c in sheet.all if c not in (group, ids) and sheet.names[c] and sheet.is_numeric(c)
        ]
        others = numeric or [c for c in sheet.all if c != group]
        if len(others) != 1:
            raise sheet.undecided("which holds the values", "--value, or --layout wide")
        value = others[0]
    if value == group:
        raise InputError("--group and --value must be different columns")
    (names, codes), numbers = sheet.labels(group), sheet.numbers(value)
    check_size(0, len(names), 0)
    usable = (codes >= 0) & ~np.isnan(numbers)
    values = [numbers[usable & (codes == code)] for code in range(len(names))]
    told = f"long (group: {sheet.title(group)}; value: {sheet.title(value)})"
    return names, values, int((~usable).sum()), told


def _may_be_doses(sheet: Sheet, columns: list[int]) -> bool:
    """Whether the first row rises, and reaches beyond the values below it."""
    if len(columns) < 2 or len(sheet.rows) < 3:
        return False
    matrix = np.column_stack([sheet.parsed(column).numbers for column in columns])
    first, below = matrix[0], matrix[1:][~np.isnan(matrix[1:])]
    outside = (first[0] < below).all() or (first[-1] > below).all()
    return bool((np.diff(first) > 0).all() and outside)


def _wide(
    sheet: Sheet, layout: Layout, header: bool | None
) -> tuple[list[str], list[Floats], int, str]:
    advice = None if layout.layout else Advice("--layout wide keeps it", "name it id")
    columns = split_wide(sheet, None if sheet.from_file else False, None, advice).columns
    check_size(0, len(columns), 0)
    if header is None and sheet.from_file and not sheet.named and _may_be_doses(sheet, columns):
        doubt = f"row {sheet.rows[0]} is taken as data; if it names the groups, give --header."
        sheet.notes.append(warning(doubt))
    values, dropped = [], 0
    for column in columns:
        numbers, cells = sheet.numbers(column), sheet.columns[column]
        # Empty cells at a column's end only make it shorter.
        length = next((i + 1 for i in reversed(range(len(cells))) if cells[i] != ""), 0)
        dropped += int(np.isnan(numbers[:length]).sum())
        values.append(numbers[~np.isnan(numbers)])
    names = [sheet.title(column) for column in columns]
    return names, values, dropped, "one column or list a group"


def _summary(sheet: Sheet, layout: Layout) -> Groups | None:
    size, mean, sd = (sheet.role(None, words) for words in (roles.SIZE, roles.MEAN, roles.SD))
    if size is None or mean is None or layout.layout or layout.value is not None:
        return None
    others = [c for c in sheet.all if c not in (size, mean, sd)]
    group = sheet.role(layout.group, roles.GROUP)
    group = others[0] if group is None and others else group
    names = [str(i) for i in range(1, len(sheet.rows) + 1)]
    if group is not None:
        if sheet.repeats(group):
            raise InputError(
                f"summary figures need one row a group, but column {sheet.title(group)} repeats"
            )
        names = sheet.required_labels(group).names
    sizes, means, within = sheet.counts(size), sheet.numbers(mean), math.nan
    for row in np.flatnonzero((sizes < 1) | np.isnan(means))[:1]:
        raise InputError(f"row {sheet.rows[row]} needs a mean, and an n of 1 or more")
    if sd is not None:
        spreads = np.where(sizes > 1, sheet.numbers(sd), 0)
        for row in np.flatnonzero(~(spreads >= 0))[:1]:
            raise InputError(f"{sheet.place(row, sd)}: an sd of 0 or more is needed")
        within = float((sizes - 1) @ spreads**2)
    return Groups(names, sizes, means, within, None)


def read_groups(data: Any, layout: Layout, options: FileOptions) -> tuple[Groups, list[str]]:
    if layout.layout is not None:
        check_choice("layout", layout.layout, ("wide", "long"))
    sheet = _load(data, options)
    groups, told = _summary(sheet, layout), "summary figures (sd with the divisor n - 1)"
    if groups is None:
        group = _group_column(sheet, layout)
        names, values, dropped, told = (
            _wide(sheet, layout, options.get("header"))
            if group is None
            else _long(sheet, group, layout.value)
        )
        for name, own in zip(names, values, strict=True):
            if not len(own):
                raise InputError(f"group {name[:60]} has no values")
        groups = groups_of(names, values)
        sheet.notes += [f"{plural(dropped, 'missing value')} dropped."] * (dropped > 0)
    order, how = _order(groups.names, layout.order, sheet)
    names = [groups.names[i] for i in order]
    ordered = groups.values and [groups.values[i] for i in order]
    groups = Groups(names, groups.sizes[order], groups.means[order], groups.within, ordered)
    reading = [
        f"{plural(int(groups.sizes.sum()), 'observation')} in {plural(len(names), 'group')}.",
        f"Layout: {told}.",
        f"Order, {how}: {some_of(names, 30)}.",
    ]
    return groups, reading + sheet.notes
