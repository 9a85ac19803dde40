"""Find the judges, objects and values in a wide or a long table."""

from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from tablegen_kernels.arrays import Floats, Ints

from ..analysis.data import Ratings, check_size
from ..core.errors import InputError, check_choice
from . import roles
from .sheet import Column, Sheet
from .source import FileOptions
from .wide import IdColumn, decimals, split_wide, summary_of


class Layout(NamedTuple):
    layout: str | None = None
    judge: IdColumn = None
    object: Column | None = None
    value: Column | None = None
    objects: Sequence[Column] | None = None


class Cells(NamedTuple):
    """Every cell that the source has, empty ones too."""

    judges: list[str]
    objects: list[str]
    judge: Ints
    item: Ints
    value: Floats
    row: Ints
    layout: str

    def first_repeat(self) -> tuple[int, int] | None:
        """Two cells with one judge and object."""
        keys = self.judge * len(self.objects) + self.item
        order = np.argsort(keys, kind="stable")
        again = np.flatnonzero(np.diff(keys[order]) == 0)
        first = again[order[again + 1].argmin()] if len(again) else None
        return None if first is None else (order[first], order[first + 1])

    def ratings(self) -> Ratings:
        given = ~np.isnan(self.value)
        if not given.any():
            raise InputError("the data has no numbers")
        judges, judge = np.unique(self.judge[given], return_inverse=True)
        return Ratings(self.objects, len(judges), judge, self.item[given], self.value[given])


def _is_long(sheet: Sheet, layout: Layout) -> bool:
    if layout.layout is not None:
        check_choice("layout", layout.layout, ("wide", "long"))
    says_long = layout.layout == "long" or layout.object is not None or layout.value is not None
    says_wide = layout.layout == "wide" or layout.judge is False or layout.objects is not None
    if says_long and says_wide:
        raise InputError(
            "--object and --value go with a long layout, --objects and --no-id with a wide one"
        )
    if says_long or says_wide or not 3 <= len(sheet.names) <= 12:
        return says_long
    judge = sheet.role(layout.judge, roles.JUDGE)
    named = {judge, sheet.role(None, roles.OBJECT, [judge])} - {None}
    keys = [c for c in sheet.all if (c in named or not sheet.is_numeric(c)) and sheet.repeats(c)]
    values = [c for c in sheet.all if c not in keys and sheet.is_numeric(c) and sheet.names[c]]
    if len(named) == 2 and keys and len(values) <= 2:
        return True
    if len(keys) >= 2 and (judge in keys or len(values) == 1):
        return True
    three = len(sheet.names) == 3 and len(sheet.rows) >= 6 and (sheet.named or sheet.from_file)
    return three and any(_are_crossed(sheet, a, b) for a, b in combinations(range(3), 2))


def _are_crossed(sheet: Sheet, a: int, b: int) -> bool:
    """Whether every label of one column meets every label of the other, once."""
    pairs = set(zip(sheet.labels(a).codes.tolist(), sheet.labels(b).codes.tolist(), strict=True))
    crossed = len(pairs) == len(sheet.rows) == sheet.distinct(a) * sheet.distinct(b)
    return crossed and sheet.repeats(a) and sheet.repeats(b)


def _long_columns(sheet: Sheet, layout: Layout) -> tuple[int, int, int]:
    given = [sheet.find(c) for c in (layout.judge, layout.object, layout.value) if c is not None]
    if len(set(given)) < len(given):
        raise InputError("--judge, --object and --value must be different columns")
    unique = [c for c in sheet.all if not sheet.repeats(c)]
    judge = sheet.role(layout.judge, roles.JUDGE, given + unique)
    item = sheet.role(layout.object, roles.OBJECT, [*given, judge])
    value = sheet.role(layout.value, roles.VALUE, [*given, judge, item])
    rest = [
        c
        for c in sheet.all
        if c not in (judge, item, value) and sheet.names[c] and sheet.distinct(c) > 1
    ]
    numeric = [c for c in rest if sheet.is_numeric(c)]
    if value is None and len(numeric) == 1:
        value = numeric[0]
    keys = [c for c in rest if c != value and c not in unique]
    if len(keys) == 1 and (judge is None) != (item is None):
        judge, item = (keys[0], item) if judge is None else (judge, keys[0])
    if judge is None or item is None or value is None:
        flags = zip(("--judge", "--object", "--value"), (judge, item, value), strict=True)
        wanted = " and ".join(flag for flag, column in flags if column is None)
        raise sheet.undecided("the judges, objects and values", f"{wanted} (or --layout wide)")
    return judge, item, value


def _long_cells(sheet: Sheet, layout: Layout) -> Cells:
    judge, item, value = _long_columns(sheet, layout)
    judges, objects = sheet.required_labels(judge), sheet.required_labels(item)
    told = "long (judge: {}; object: {}; value: {})".format(*map(sheet.title, (judge, item, value)))
    rows = np.arange(len(sheet.rows))
    return Cells(
        judges.names, objects.names, judges.codes, objects.codes, sheet.numbers(value), rows, told
    )


def _without_footer(sheet: Sheet, matrix: Floats, unnamed: bool) -> Floats:
    """A last row of unlabelled sums or means."""
    body, last = matrix[:-1], matrix[-1]
    repeats_a_judge = (body == last).all(axis=1).any()
    if len(body) < 2 or repeats_a_judge or (kind := summary_of(body, last)) is None:
        return matrix
    said = f"Row {sheet.rows[len(body)]} equals the {kind} of the rows above"
    odd_one = unnamed or decimals(last) > decimals(body) or (kind == "sums" and len(body) > 2)
    if sheet.from_file and odd_one:
        sheet.notes.append(f"{said}, and was left out as a footer (see --footer).")
        return body
    sheet.notes.append(f"{said}, but is kept as a judge (see --footer).")
    return matrix


def _wide_cells(sheet: Sheet, layout: Layout, find_footer: bool) -> Cells:
    id_column, columns = split_wide(sheet, layout.judge, layout.objects)
    if len(columns) < 2:
        hint = "; see --delimiter" if len(sheet.names) == 1 and sheet.from_file else ""
        raise InputError(f"at least 2 columns of numbers are needed; found {len(columns)}{hint}")
    check_size(len(sheet.rows), len(columns), len(sheet.rows) * len(columns))
    matrix = np.column_stack([sheet.numbers(column) for column in columns])
    judges, codes = [""] * len(matrix), np.arange(len(matrix))
    if id_column is not None:
        judges, codes = sheet.labels(id_column)
    if find_footer:
        matrix = _without_footer(sheet, matrix, unnamed=codes[-1] < 0 <= codes[0])
    n, p = matrix.shape
    # A row without an id is a judge of its own.
    codes = np.where(codes[:n] < 0, len(judges) + np.arange(n), codes[:n])
    objects, rows = [sheet.title(column) for column in columns], np.repeat(np.arange(n), p)
    items = np.tile(np.arange(p), n)
    return Cells(
        judges + [""] * n, objects, codes[rows], items, matrix.ravel(), rows, "wide (a row a judge)"
    )


def read_cells(sheet: Sheet, layout: Layout, options: FileOptions) -> Cells:
    if _is_long(sheet, layout):
        return _long_cells(sheet, layout)
    return _wide_cells(sheet, layout, options.get("footer") is None)
