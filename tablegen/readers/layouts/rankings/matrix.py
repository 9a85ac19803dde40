"""Read chosen columns as a matrix of judges and objects."""

import numpy as np

from tablegen_kernels.arrays import Floats

from ....analysis.data import check_size
from ....core.errors import InputError
from ...table.cells import text_of
from ...table.headings import short_names
from ...table.profile import Profile, titles
from ...table.table import DataTable
from ..choice import flag
from ..wide_columns import Wide, decimals, summary_of, tell_split
from .cells import Cells, named_by_row
from .request import RankingRequest
from .rows import judges_by_row, tell_of_counts
from .warning_signs import may_be_summary, warn_of_codes, warn_of_direction, warn_of_summaries

_MOST_NAMED = 30


def objects_flag(columns: list[Profile]) -> str:
    if len(columns) > _MOST_NAMED:
        return "--objects with the objects' columns"
    return flag("--objects", *titles(columns))


def _without_footer(table: DataTable, matrix: Floats, marked: bool) -> Floats:
    """Drop a last row of sums or means. It is `marked` by its label, or by the lack of one."""
    body, last = matrix[:-1], matrix[-1]
    repeats_a_judge = (body == last).all(axis=1).any()
    if len(body) < 2 or repeats_a_judge or (kind := summary_of(body, last)) is None:
        return matrix
    said = f"Row {table.rows[len(body)]} equals the {kind} of the rows above"
    odd_one = marked or decimals(last) > decimals(body) or (kind == "sums" and len(body) > 2)
    if table.from_file and odd_one:
        table.notes.append(f"{said}, and was left out as a footer (see --footer).")
        return body
    table.notes.append(f"{said}, but is kept as a judge (see --footer).")
    return matrix


def _too_few_columns(table: DataTable, wide: Wide) -> InputError:
    message = f"at least 2 columns of numbers are needed; found {len(wide.columns)}"
    if wide.id is not None and wide.id.is_numeric:
        return InputError(f"{message} beside the ids in column {wide.id.title} (see --no-id)")
    if len(table.columns) == 1 and table.from_file:
        return InputError(f"{message}; see --delimiter and --sheet")
    for column in reversed(table.columns):
        for row in np.flatnonzero(column.parsed.text)[:1]:
            cell = text_of(column.cells[int(row)])[:60]
            return InputError(f"{message}. In {column.place(row)}, {cell!r} is not a number")
    return InputError(message)


def values_of(table: DataTable, request: RankingRequest, wide: Wide) -> Floats:
    """The numbers as [row, column], without a footer."""
    if len(wide.columns) < 2:
        raise _too_few_columns(table, wide)
    tell_split(table, wide, request.taken if request.columns.objects is None else table.columns)
    matrix = np.column_stack([column.numbers(or_places=True) for column in wide.columns])
    table.tell_of_spreads(wide.columns)
    if not request.find_footer or table.is_export:
        return matrix
    codes = np.zeros(1) if wide.id is None else wide.id.labels.codes
    marked = wide.id is not None and may_be_summary(text_of(wide.id.cells[-1]))
    return _without_footer(table, matrix, marked or codes[-1] < 0 <= codes[0])


def _warn_of_blank_ids(table: DataTable, ids: Profile) -> None:
    """Merged cells that are saved as CSV leave each label above a gap."""
    blank = ids.labels.codes < 0
    if blank.sum() > 1 and not blank[0] and blank[1:][~blank[:-1]].all():
        table.warn(
            f"{ids.place(1)} is empty, and each such row counts as a separate judge; if a label "
            "stands for the rows below it, fill it in."
        )


def read_matrix(wide: Wide, request: RankingRequest, table: DataTable) -> Cells:
    """Read a table with a row for each judge."""
    check_size(len(table.rows), len(wide.columns), len(table.rows) * len(wide.columns))
    matrix = values_of(table, request, wide)
    (n, p), best = matrix.shape, request.columns.best
    warn_of_codes(table, request, matrix, matrix.ravel())
    objects = short_names([c.heading for c in wide.columns], table.is_survey)
    objects = [name or column.title for name, column in zip(objects, wide.columns, strict=True)]
    rows, items = np.repeat(np.arange(n), p), np.tile(np.arange(p), n)
    remedy = (
        f"give --average if they are runs to be averaged, or --no-id {objects_flag(wide.columns)} "
        "if each row is a separate judge"
    )
    each_row = named_by_row(table.rows[:n])
    layout = "wide (a row a judge)"
    cells = Cells(each_row, objects, rows, items, matrix.ravel(), rows, layout, remedy=remedy)
    repeats = wide.id is not None and wide.id.repeats
    rankings = repeats and cells.are_rankings(table, request.average and best is None)
    worded = any(column.holds_ordinals for column in wide.columns)
    ranked = best != "high" and (worded or (rankings and request.average))
    judges, judge = judges_by_row(table, wide.id, n, (rankings or ranked) and not request.average)
    cells = cells._replace(judges=judges, judge=judge[rows], ranked=ranked)
    if not repeats:
        tell_of_counts(table, request, cells, wide.columns)
    if request.find_footer and wide.id is not None:
        warn_of_summaries(table, judges[: judge.max() + 1], "row or see --footer")
    if wide.id is not None and not table.is_export:
        _warn_of_blank_ids(table, wide.id)
    warn_of_direction(table, request, wide.columns, cells)
    return cells


def read_transposed(wide: Wide, request: RankingRequest, table: DataTable) -> Cells:
    """Read a table with a row for each object."""
    check_size(len(wide.columns), 0, len(table.rows) * len(wide.columns))
    matrix = values_of(table, request, wide)
    p, n = matrix.shape
    objects, item = [str(i) for i in range(1, p + 1)], np.arange(p)
    if wide.id is not None:
        objects, item = table.keeping(range(p)).at(wide.id.position).required_labels()
    check_size(n, len(objects), n * p)
    warn_of_codes(table, request, matrix.T, matrix.ravel())
    judges, rows = titles(wide.columns), np.repeat(np.arange(p), n)
    layout, judge = "transposed (a column a judge)", np.tile(np.arange(n), p)
    cells = Cells(judges, objects, judge, item[rows], matrix.ravel(), rows, layout, by_row=False)
    warn_of_summaries(table, judges, "column")
    warn_of_direction(table, request, wide.columns, cells)
    return cells
