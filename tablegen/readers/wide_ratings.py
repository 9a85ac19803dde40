"""Read rankings with a row for each judge, or a column for each."""

import numpy as np

from tablegen_kernels.arrays import Floats

from ..analysis.data import check_size
from ..core.errors import InputError
from ..core.names import warning
from . import roles
from .rating_table import Cells, Layout
from .sheet import Sheet, role_word
from .table.cells import text_of
from .wide import Advice, decimals, judges_by_row, split_wide, summary_of

# In fewer rows or columns, measurements may form rankings by chance.
_TELLING = 3
_MOST_COLUMNS_SEARCHED = 50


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


def _are_permutations(matrix: Floats) -> bool:
    whole = np.arange(1, matrix.shape[1] + 1)
    return min(matrix.shape) >= _TELLING and bool((np.sort(matrix[:1000]) == whole).all())


def _doubts(sheet: Sheet, matrix: Floats, columns: list[int], layout: Layout) -> list[str]:
    """Signs that the table is not what it is taken for."""
    if layout.layout or layout.objects or _are_permutations(matrix):
        return []
    if len(matrix) <= 1000 and _are_permutations(matrix.T):
        return [
            "each column is a ranking and the rows are not; if a column is a judge, give "
            "--layout transposed."
        ]
    return [
        f"column {sheet.title(column)[:60]} is taken as an object, but the rows are rankings "
        "without it; if it is none, give --objects, or --count if it holds counts."
        for i, column in enumerate(columns[:_MOST_COLUMNS_SEARCHED])
        if _are_permutations(np.delete(matrix[:1000], i, axis=1))
        and (matrix[:, i] != len(columns)).any()
    ]


def _summaries_among(judges: list[str]) -> list[str]:
    suspects = roles.SUMMARY - roles.EXTREMES
    return [
        f"{name[:60]} is taken as a judge; if it is a summary, remove its row or see --footer."
        for name in judges[:10_000]
        if role_word(name) in suspects
    ]


def _too_few_columns(sheet: Sheet, columns: list[int]) -> InputError:
    message = f"at least 2 columns of numbers are needed; found {len(columns)}"
    if len(sheet.names) == 1:
        return InputError(message + "; see --delimiter and --sheet" * sheet.from_file)
    for column in reversed(sheet.all):
        for row in np.flatnonzero(sheet.parsed(column).text)[:1]:
            cell = text_of(sheet.columns[column][int(row)])[:60]
            return InputError(
                f"{message}. In {sheet.place(row, column)}, {cell!r} is not a number; if the "
                "cells name the objects chosen, give --layout choices"
            )
    return InputError(message)


def _transposed(sheet: Sheet, id_column: int | None, columns: list[int], matrix: Floats) -> Cells:
    p, n = matrix.shape
    check_size(n, p, n * p)
    objects, item = [str(i) for i in range(1, p + 1)], np.arange(p)
    if id_column is not None:
        objects, item = sheet.keeping(range(p)).required_labels(id_column)
    judges, rows = [sheet.title(column) for column in columns], np.repeat(np.arange(p), n)
    told = "transposed (a column a judge)"
    return Cells(judges, objects, np.tile(np.arange(n), p), item[rows], matrix.ravel(), rows, told)


def wide_cells(sheet: Sheet, layout: Layout, find_footer: bool) -> Cells:
    transposed = layout.layout == "transposed"
    advice = None if transposed else Advice()
    id_column, columns = split_wide(sheet, layout.judge, layout.objects, advice)
    if len(columns) < 2:
        raise _too_few_columns(sheet, columns)
    check_size(len(sheet.rows), 0 if transposed else len(columns), len(sheet.rows) * len(columns))
    matrix = np.column_stack([sheet.numbers(column) for column in columns])
    ids, codes = ([], np.zeros(1)) if id_column is None else sheet.labels(id_column)
    if find_footer:
        matrix = _without_footer(sheet, matrix, unnamed=codes[-1] < 0 <= codes[0])
    if transposed:
        return _transposed(sheet, id_column, columns, matrix)
    doubts = _doubts(sheet, matrix, columns, layout) + _summaries_among(ids) * find_footer
    sheet.notes += map(warning, doubts)
    n, p = matrix.shape
    judges, judge = judges_by_row(sheet, id_column, n)
    objects, rows = [sheet.title(column) for column in columns], np.repeat(np.arange(n), p)
    items = np.tile(np.arange(p), n)
    return Cells(judges, objects, judge[rows], items, matrix.ravel(), rows, "wide (a row a judge)")
