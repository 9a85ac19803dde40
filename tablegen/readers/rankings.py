"""Read what judges gave to objects, and check that it is whole."""

from typing import Any

import numpy as np

from ..analysis.data import Ratings, check_size
from ..core.errors import InputError, check_choice
from ..core.names import plural, some_of
from ..core.numbers import listed
from . import roles
from .preflib import Election
from .rating_cells import read_cells, read_cells_without
from .rating_table import Cells, Layout
from .sheet import Column, Sheet
from .source import FileOptions, load

_SETTLE_MISSING = "give --missing last (ranked below the rest) or --missing absent (never shown)"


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


def _counted_cells(
    sheet: Sheet, layout: Layout, count: Column | None, options: FileOptions
) -> Cells:
    """A column of counts makes each row stand for that many judges."""
    unaided = layout._replace(layout=None, judge=None) == Layout()
    column = sheet.role(count, roles.JUDGE_COUNT) if unaided or count is not None else None
    if column is None or len(sheet.names) == 1:
        return read_cells(sheet, layout, options)
    cells = read_cells_without(sheet, [column], layout, options)
    if not cells.layout.startswith(("wide", "choices")):
        if count is not None:
            raise InputError("--count needs a row for each ranking")
        return read_cells(sheet, layout, options)
    sheet.notes.append(f"Column {sheet.title(column)} holds the counts (see --objects).")
    return cells.repeated(sheet.counts(column), sheet.rows)


def _from_sheet(
    sheet: Sheet, layout: Layout, count: Column | None, missing: str | None, options: FileOptions
) -> tuple[Ratings, str]:
    cells = _counted_cells(sheet, layout, count, options)
    if (cells.ranked or missing != "absent") and (repeat := cells.first_repeat()):
        first, second = (sheet.rows[cells.row[cell]] for cell in repeat)
        judge, item = cells.judges[cells.judge[repeat[0]]], cells.objects[cells.item[repeat[0]]]
        if first == second:
            raise InputError(f"row {first}: {item[:60]} is chosen twice")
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
    data: Any, layout: Layout, count: Column | None, missing: str | None, options: FileOptions
) -> tuple[Ratings, list[str]]:
    """The ratings, and how they were read."""
    if missing is not None:
        check_choice("missing", missing, ("last", "absent"))
    if layout.objects is not None:  # An array or an Index cannot be compared as a whole.
        layout = layout._replace(objects=listed("the columns", layout.objects))
    layout = layout._replace(best=None)
    loaded = load(data, options)
    if isinstance(loaded, Election):
        ratings, told = loaded.ratings, "PrefLib"
        if missing is None and loaded.first_incomplete:
            raise InputError(
                f"line {loaded.first_incomplete} leaves objects out; {_SETTLE_MISSING}"
            )
        if layout != Layout() or count is not None:
            raise InputError("a PrefLib file has no columns to choose")
    else:
        ratings, told = _from_sheet(loaded, layout, count, missing, options)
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
    keys = ratings.judge * p + ratings.item
    return len(keys) == cells and int(np.bincount(keys).max()) == 1
