"""Read what judges gave to objects: wide, long or PrefLib."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from tablegen_kernels.arrays import Floats, Ints

from ..analysis.data import Ratings, check_size
from ..core.errors import InputError, check_choice
from ..core.names import plural, some_of
from . import roles
from .preflib import Election
from .sheet import Column, Sheet
from .source import FileOptions, load
from .wide import IdColumn, decimals, split_wide, summary_of

_SETTLE_MISSING = "give --missing last (ranked below the rest) or --missing absent (never shown)"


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
    if len(sheet.names) == 3 and len(sheet.rows) >= 6 and (sheet.named or sheet.from_file):
        for a, b in ((0, 1), (0, 2), (1, 2)):
            pairs = set(
                zip(sheet.labels(a).codes.tolist(), sheet.labels(b).codes.tolist(), strict=True)
            )
            crossed = len(pairs) == len(sheet.rows) == sheet.distinct(a) * sheet.distinct(b)
            if crossed and sheet.repeats(a) and sheet.repeats(b):
                return True
    return False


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
    kind = (
        summary_of(body, last) if len(body) > 1 and not (body == last).all(axis=1).any() else None
    )
    if kind is None:
        return matrix
    said = f"Row {sheet.rows[len(body)]} equals the {kind} of the rows above"
    if sheet.from_file and (
        unnamed or decimals(last) > decimals(body) or (kind == "sums" and len(body) > 2)
    ):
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


def _check_complete(sheet: Sheet, cells: Cells) -> None:
    for cell in np.flatnonzero(np.isnan(cells.value))[:1]:
        name = cells.objects[cells.item[cell]][:60]
        where = f"column {name}" if cells.layout.startswith("wide") else f"object {name}"
        raise InputError(
            f"row {sheet.rows[cells.row[cell]]}, {where} has no value; {_SETTLE_MISSING}"
        )
    sizes = np.bincount(cells.judge)
    for judge in np.flatnonzero((sizes > 0) & (sizes < len(cells.objects)))[:1]:
        own = cells.judge == judge
        lacking = cells.objects[np.setdiff1d(np.arange(len(cells.objects)), cells.item[own])[0]]
        where = f"judge {cells.judges[judge][:60]} (row {sheet.rows[cells.row[own][0]]})"
        raise InputError(f"{where} has no value for {lacking[:60]}; {_SETTLE_MISSING}")


def _from_sheet(
    sheet: Sheet, layout: Layout, missing: str | None, options: FileOptions
) -> tuple[Ratings, str]:
    cells = read_cells(sheet, layout, options)
    if missing != "absent" and (repeat := cells.first_repeat()):
        first, second = (sheet.rows[cells.row[cell]] for cell in repeat)
        judge, item = cells.judges[cells.judge[repeat[0]]], cells.objects[cells.item[repeat[0]]]
        raise InputError(
            f"judge {judge[:60]} and object {item[:60]} are given twice, in rows {first} and "
            f"{second}; remove one, name the judges with --judge, or give --missing absent if "
            "they are replicates"
        )
    if missing is None:
        _check_complete(sheet, cells)
    ratings = cells.ratings()
    if silent := len(np.unique(cells.judge)) - ratings.judges:
        sheet.notes.append(f"{plural(silent, 'judge')} with no values left out.")
    return ratings, cells.layout


def read_rankings(
    data: Any, layout: Layout, missing: str | None, options: FileOptions
) -> tuple[Ratings, list[str]]:
    """The ratings, and how they were read."""
    if missing is not None:
        check_choice("missing", missing, ("last", "absent"))
    loaded = load(data, options)
    if isinstance(loaded, Election):
        ratings, told = loaded.ratings, "PrefLib"
        if missing is None and loaded.first_incomplete:
            raise InputError(
                f"line {loaded.first_incomplete} leaves objects out; {_SETTLE_MISSING}"
            )
        if layout != Layout():
            raise InputError("a PrefLib file has no columns to choose")
    else:
        ratings, told = _from_sheet(loaded, layout, missing, options)
    n, p = ratings.judges, len(ratings.objects)
    check_size(n, p, len(ratings.value))
    if p < 2:
        raise InputError(f"at least 2 objects are needed; found {p}")
    reading = [
        f"{plural(n, 'judge')} and {p:,} objects ({some_of(ratings.objects)}).",
        f"Layout: {told}.",
    ]
    if not is_complete(ratings):
        meaning = "ranked below the rest" if missing == "last" else "never shown"
        reading.append(f"An object without a value is taken as {meaning}.")
    return ratings, reading + loaded.notes


def is_complete(ratings: Ratings) -> bool:
    p = len(ratings.objects)
    cells = ratings.judges * p
    return (
        len(ratings.value) == cells
        and int(np.bincount(ratings.judge * p + ratings.item).max()) == 1
    )
