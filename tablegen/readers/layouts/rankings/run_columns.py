"""A column for each run, to be averaged: forest_run1, or run1 beside a column of objects."""

import re
from collections.abc import Iterator
from functools import partial

import numpy as np

from ....analysis.data import check_size
from ...table import words
from ...table.labels import labels_of, twin_warnings
from ...table.profile import Profile
from ...table.table import DataTable
from ..choice import Candidate, Strength
from ..wide_columns import Wide, id_columns, with_id
from .cells import Cells
from .long import judge_column
from .matrix import values_of
from .request import RankingRequest
from .rows import judges_by_row
from .warning_signs import warn_of_codes, warn_of_direction

_RUN = re.compile(rf"(?i)(?:(.*?)[ _.(-]+)?(?:{'|'.join(sorted(words.RUN))})[ _.-]?\d+\)?")


def _read(
    wide: Wide, stems: list[str], item: Profile | None, request: RankingRequest, table: DataTable
) -> Cells:
    n, runs = len(table.rows), len(wide.columns)
    check_size(n, 0, n * runs)
    matrix = values_of(table, request._replace(taken=[item], find_footer=False), wide)
    warn_of_codes(table, request, matrix, matrix.ravel())
    if wide.id is not None and item is not None:
        wide.id.required_labels()
    judges, judge = judges_by_row(table, wide.id, n, are_rankings=False)
    objects = labels_of(stems) if item is None else item.required_labels()
    table.notes += twin_warnings(objects)
    rows = np.repeat(np.arange(n), runs)
    items = np.tile(objects.codes, n) if item is None else objects.codes[rows]
    cells = Cells(
        judges, objects.names, judge[rows], items, matrix.ravel(), rows, "a column a run"
    )._replace(by_row=False)
    warn_of_direction(table, request, wide.columns, cells)
    return cells


def candidates(table: DataTable, request: RankingRequest) -> Iterator[Candidate[Cells]]:
    if not request.allows(None) or any(request.taken):
        return
    matches = {c: match for c in table.columns if (match := _RUN.fullmatch(c.name[:200]))}
    runs, stems = list(matches), [match[1] or "" for match in matches.values()]
    if len(runs) < 2 or len(set(stems)) == len(stems):
        return
    if len(set(stems)) > 1 and (labels_of(stems).codes >= 0).all():
        ids, item = next(iter(id_columns(table, request.columns.judge, runs)), None), None
        if any(len(c.present) for c in table.rest([ids, *runs])):
            return  # Another column of numbers may be an object too.
    else:
        ids = judge_column(table, request, list(runs))
        if ids is None or (item := table.role(None, words.OBJECT, [ids])) is None:
            return
    read = partial(_read, with_id(ids, runs), stems, item, request)
    reason = f"if the columns such as {runs[0].title[:60]} are runs to be averaged"
    yield Candidate(
        Strength.NAMED if request.average else Strength.POSSIBLE, read, "--average", reason
    )
