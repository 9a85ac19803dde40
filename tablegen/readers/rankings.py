"""Read what judges gave to objects, and check that it is whole."""

from collections.abc import Mapping
from functools import partial
from itertools import compress
from typing import Any

import numpy as np

from ..analysis.data import MAX_JUDGES, RankSums, Ratings, check_size
from ..core.errors import InputError, check_choice
from ..core.names import plural, some_of, warning
from ..core.numbers import listed
from .files.grid import Preview
from .layouts.choice import flag
from .layouts.preflib import Election
from .layouts.rankings import read_cells
from .layouts.rankings.cells import Cells
from .layouts.rankings.ranks import ranking_sets
from .layouts.rankings.request import RankingColumns, RankingRequest
from .layouts.rankings.sums import judges_behind
from .layouts.rankings.unfinished import without_unfinished
from .layouts.rankings.warning_signs import CLEAR, descriptors
from .loading import FileOptions, load, load_table, refuse_ranking_options
from .table import words
from .table.labels import combined
from .table.profile import titles
from .table.selection import one_or_many
from .table.table import Column, DataTable

_SETTLE_MISSING = (
    "give --missing last (ranked below the rest), --missing absent (never shown) or "
    "--missing drop (leave such judges out)"
)


def _check_complete(table: DataTable, cells: Cells) -> None:
    """Refuse a judge who has values for only some of the objects."""
    sizes = cells.sizes()
    short = (sizes > 0) & (sizes < len(cells.objects))
    more = (
        f", and {plural(int(short.sum()) - 1, 'more judge')} left gaps" if short.sum() > 1 else ""
    )
    for cell in np.flatnonzero(np.isnan(cells.value) & short[cells.judge])[:1]:
        name = cells.objects[cells.item[cell]][:60]
        where = f"column {name}" if cells.by_row else f"object {name}"
        raise InputError(
            f"row {table.rows[cells.row[cell]]}, {where} has no value{more}; {_SETTLE_MISSING}"
        )
    for judge in np.flatnonzero(short)[:1]:
        own = cells.judge == judge
        lacking = cells.objects[np.setdiff1d(np.arange(len(cells.objects)), cells.item[own])[0]]
        where = f"row {table.rows[cells.row[own][0]]}"
        where = where if cells.by_row else f"judge {cells.judges[judge][:60]} ({where})"
        raise InputError(f"{where} has no value for {lacking[:60]}{more}; {_SETTLE_MISSING}")


def _complete_judges(ratings: Ratings, notes: list[str]) -> Ratings:
    complete = np.bincount(ratings.judge) == len(ratings.objects)
    if not complete.any():
        raise InputError("every judge has a gap, so --missing drop leaves none")
    names, kept = np.array(ratings.judge_names, object), complete[ratings.judge]
    which = f" ({some_of(names[~complete].tolist(), 5)})" if len(names) and not kept.all() else ""
    notes.append(f"{plural(int((~complete).sum()), 'judge')} with gaps left out{which}.")
    return ratings._replace(
        judges=int(complete.sum()),
        judge=(complete.cumsum() - 1)[ratings.judge[kept]],
        item=ratings.item[kept],
        value=ratings.value[kept],
        judge_names=names[complete].tolist() if len(names) else (),
        judge_rows=list(compress(ratings.judge_rows, complete)),
    )


def _counted_cells(table: DataTable, request: RankingRequest, count: Column | None) -> Cells:
    """A column of counts makes each row stand for that many judges."""
    unaided = request.columns._replace(layout=None, judge=None, best=None) == RankingColumns()
    column = table.role(count, words.JUDGE_COUNT) if unaided or count is not None else None
    if column is not None and count is None:  # 'Frequency' may be one of the things ranked.
        ranked = any(
            column in own for own in ranking_sets([c for c in table.columns if c.is_numeric])
        )
        column = None if ranked or table.is_export else column
    if column is None or len(table.columns) == 1:
        return without_unfinished(table, read_cells(table, request), request.missing)
    trial = table.trial()
    cells = read_cells(trial, request._replace(taken=[column]))
    if not cells.by_row:
        if count is not None:
            raise InputError("--count needs a row for each ranking")
        return read_cells(table, request)
    table.notes = [*trial.notes, f"Column {column.title} holds the counts (see --objects)."]
    if count is None and not (cells.ranked or cells.are_rankings(table, False)):
        used = [c for c in table.columns if c.title in cells.objects]
        odd = titles(descriptors(used, CLEAR))
        every = flag("--objects", *(c for c in cells.objects if c not in odd), column.title)
        table.warn(
            f"column {column.title} is taken to count the judges who gave each row; if it does, "
            f"give {flag('--count', column.title)}, or {every} if it is an object."
        )
    return cells.repeated(column.counts(), table.rows)


def _averaged(table: DataTable, cells: Cells) -> Cells:
    runs = np.unique(cells.keys()[~np.isnan(cells.value)], return_counts=True)[1]
    if runs.max(initial=0) <= 1:
        table.warn("no judge gives an object twice, so nothing is averaged.")
    else:
        span = f"{runs.min()} to " if runs.min() < runs.max() else ""
        table.notes.append(f"Each value is the mean of {span}{runs.max()} runs.")
    return cells.averaged()


def _with_remedy(table: DataTable, request: RankingRequest, cells: Cells) -> Cells:
    """Where a column of labels tells repeated cells apart, advise its use and not --average."""
    kinds = [c for c in table.columns if not (c.is_numeric or c.holds_times or c.word in words.RUN)]
    if not kinds or not cells.first_repeat() or cells.ranked or table.is_export:
        return cells
    pairs = combined(cells.judge, cells.item)
    for column in (column for column in kinds if column.repeats):
        codes, title = column.labels.codes[cells.row], column.title[:60]
        if combined(pairs, codes).max() > pairs.max():
            remedy = flag("--where", f"{column.title}={column.labels.names[0]}")
            if request.average:
                table.warn(f"the means are taken over column {title}; for one part, give {remedy}.")
            if combined(codes, cells.item).max() + 1 == len(codes):
                return cells._replace(remedy=f"give {flag('--judge', column.title)}")
            return cells._replace(remedy=f"they differ in column {title}: give {remedy} for one")
    return cells


def _check_repeats(table: DataTable, cells: Cells) -> None:
    if repeat := cells.first_repeat():
        first, second = (table.rows[cells.row[cell]] for cell in repeat)
        judge, item = cells.judges[cells.judge[repeat[0]]], cells.objects[cells.item[repeat[0]]]
        if first == second:
            raise InputError(f"row {first}: {item[:60]} is chosen twice")
        raise InputError(
            f"judge {judge[:60]} and object {item[:60]} are given twice, in rows {first} and "
            f"{second}; {cells.remedy}"
        )


def _from_table(
    table: DataTable, request: RankingRequest, count: Column | None
) -> tuple[Ratings, str]:
    cells = _counted_cells(table, request, count)
    cells = _with_remedy(table, request, cells)
    if request.average:
        if cells.by_row:
            _check_repeats(
                table, cells._replace(judge=cells.row, judges=list(map(str, table.rows)))
            )
        cells = _averaged(table, cells)
    try:
        if cells.ranked or request.missing != "absent":
            _check_repeats(table, cells)
        if request.missing is None:
            _check_complete(table, cells)
    except InputError as error:  # A misspelt name or another layout may be the true cause.
        warnings = [note[:-1] for note in table.notes if note.startswith(warning(""))]
        raise InputError(". ".join([str(error), *warnings[:2]])) from error
    ratings = cells.ratings(table.rows)
    if silent := np.count_nonzero(np.bincount(cells.judge)) - ratings.judges:
        table.notes.append(f"{plural(int(silent), 'judge')} with no values left out.")
    return ratings, cells.layout


def _check_judges(request: RankingRequest, start: DataTable, large: Preview) -> None:
    cells = read_cells(start, request)
    if cells.by_row and not request.average:
        check_size(large.rows, 0, 0)
    elif cells.judge_column and large.rows > MAX_JUDGES:
        check_size(large.count_labels(cells.judge_column), 0, 0)


def _check_objects(objects: list[str]) -> None:
    if len(objects) < 2:
        raise InputError(f"at least 2 objects are needed; found {len(objects)}")


def _reading(judges: int, objects: list[str], layout: str) -> list[str]:
    counts = f"{plural(judges, 'judge')} and {len(objects):,} objects"
    return [f"{counts} ({some_of(objects)}).", f"Layout: {layout}."]


def read_rankings(
    data: Any,
    layout: RankingColumns,
    count: Column | None,
    missing: str | None,
    options: FileOptions,
) -> tuple[Ratings, list[str]]:
    """The ratings, and how they were read."""
    if layout.layout == "sums":
        raise InputError("this needs each judge's ranks; rank sums serve only the test of rankings")
    if missing is not None:
        check_choice("missing", missing, ("last", "absent", "drop"))
    if layout.objects is not None:  # An array or an Index cannot be compared as a whole.
        layout = layout._replace(objects=listed("the columns", layout.objects))
    question, average = options.get("question"), bool(options.get("average"))
    request = RankingRequest(layout, (), missing, question, average, options.get("footer") is None)
    loaded = load(data, options, partial(_check_judges, request))
    if isinstance(loaded, Election):
        ratings, told = loaded.ratings, "PrefLib"
        refuse_ranking_options(options)
        if missing is None and loaded.first_incomplete:
            raise InputError(
                f"line {loaded.first_incomplete} leaves objects out; {_SETTLE_MISSING}"
            )
        if layout._replace(best=None) != RankingColumns() or count is not None:
            raise InputError("a PrefLib file has no columns to choose")
    else:
        ratings, told = _from_table(loaded, request, count)
    if missing == "drop":
        ratings = _complete_judges(ratings, loaded.notes)
    check_size(ratings.judges, len(ratings.objects), len(ratings.value))
    _check_objects(ratings.objects)
    reading = _reading(ratings.judges, ratings.objects, told)
    if not is_complete(ratings):
        meaning = "ranked below the rest" if missing == "last" else "never shown"
        reading.append(f"An object without a value is taken as {meaning}.")
    return ratings, reading + loaded.notes


def read_rank_sums(
    data: Any, layout: RankingColumns, options: FileOptions
) -> tuple[RankSums, list[str]]:
    """From a table of one row or column; or from a list, or a mapping or Series by object."""
    refuse_ranking_options(options)
    if isinstance(data, Mapping) or hasattr(data, "to_frame"):
        data = {name: one_or_many(total) for name, total in data.items()}
    elif isinstance(data, list | tuple | np.ndarray) and all(map(np.isscalar, data)):
        data = [list(data)]
    table = load_table(data, options)
    cells = read_cells(table, RankingRequest(layout))
    names, sums, p = cells.objects, cells.value, len(cells.objects)
    _check_objects(names)
    for item in np.flatnonzero(np.isnan(sums))[:1]:
        raise InputError(f"object {names[item][:60]} has no rank sum")
    if not (n := judges_behind(sums)):
        raise InputError(
            f"no full rankings of {p} objects have these sums: n judges' add up to "
            f"{p * (p + 1) // 2} n, each from n to {p} n in whole or half ranks; these add up to "
            f"{sums.sum():g}"
        )
    check_size(n, p, n * p)
    return RankSums(names, sums, n), _reading(n, names, "rank sums") + table.notes


def is_complete(ratings: Ratings) -> bool:
    p = len(ratings.objects)
    cells = ratings.judges * p
    keys = ratings.judge * p + ratings.item
    return len(keys) == cells and int(np.bincount(keys).max()) == 1
