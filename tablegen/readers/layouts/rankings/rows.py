"""What the layouts with a row for each judge share."""

import math
import shlex
from collections.abc import Sequence

import numpy as np

from tablegen_kernels.arrays import Ints

from ....analysis.data import check_size
from ....core.names import plural, some_of
from ...table import words
from ...table.labels import Labels
from ...table.profile import Profile
from ...table.table import DataTable, Taken
from ..choice import IF_COUNTS, flag
from .cells import Cells, named_by_row
from .request import RankingRequest


def question_name(asked: str | None, names: Sequence[str]) -> str:
    return f"{(asked or 'the columns')[:60]} ({some_of(names, 3)})"


def judges_by_row(table: DataTable, ids: Profile | None, rows: int, are_rankings: bool) -> Labels:
    """A row without an id is a judge of its own, and so is each of several whole rankings."""
    names, codes = ([], np.full(rows, -1)) if ids is None else ids.labels
    codes, own = codes[:rows], named_by_row(table.rows[:rows])
    times = np.bincount(codes + 1)[1:]
    if ids is not None and are_rankings and (times > 1).any():
        table.warn(
            f"{names[times.argmax()][:60]} has {times.max()} rows (column {ids.title[:60]}), and "
            "each row counts as a separate judge; if one judge's rankings should count once, give "
            "--average."
        )
        return Labels(own, np.arange(rows))
    return Labels(names + own, np.where(codes < 0, len(names) + np.arange(rows), codes))


def tell_of_counts(table: DataTable, request: RankingRequest, cells: Cells, used: Taken) -> None:
    """Numbers beside rankings describe the judge, unless no ranking comes twice, as in a tally."""
    rest = [] if table.is_export or any(request.taken) else table.rest(used)
    rest = [c for c in rest if c.is_numeric and c.is_whole and c.varies]
    rest = [c for c in rest if not (c.is_bookkeeping or c.is_run)]
    if not rest or not len(cells.row):
        return
    if not (cells.ranked or cells.are_rankings(table, False)):
        rest = [column for column in rest if column.word in words.JUDGE_COUNT]
    rows = np.nan_to_num(cells._replace(judge=cells.row).first_rows())
    n, orders = len(rows), math.factorial(min(len(cells.objects), 20))
    for column in rest:
        is_unlikely = n * (n - 1) / 2 >= orders or (n > 4 and (np.diff(column.present) <= 0).all())
        is_tally = n > 3 and is_unlikely and len(np.unique(rows, axis=0)) == n
        hint = IF_COUNTS.format(column=shlex.quote(column.title))
        if is_tally or column.word in words.COUNT | {"weight"}:
            table.warn(f"the numbers in {column.title[:60]} are not used; {hint}.")
        elif column not in table.accounted:
            table.notes.append(f"Column {column.title[:60]} is not used; {hint}.")


def _warn_of_repeats(
    table: DataTable, names: list[str], row: Ints, item: Ints, firsts: set[int]
) -> None:
    """`firsts` are the objects that some ballot puts first. A mark for a blank is seldom one."""
    ballots = len(np.unique(row))
    more = f", and there are repeats in {plural(ballots - 1, 'more row')}" if ballots > 1 else ""
    text = f"row {table.rows[row[0]]} has {names[item[0]][:60]} twice{more}; a name keeps its "
    text += "first place"
    for mark in [names[each] for each in dict.fromkeys(item.tolist()) if each not in firsts][:1]:
        text += f". If {mark[:60]} marks a blank, give {flag('--na', mark)}"
    table.warn(f"{text}.")


def ballots(
    table: DataTable,
    request: RankingRequest,
    ids: Profile | None,
    names: list[str],
    entries: tuple[Ints, Ints, Ints],
    layout: str,
) -> Cells:
    """The cells of ballots. `entries` has each named object's row, code and place."""
    row, item, place = entries
    check_size(len(table.rows), len(names), len(row))
    judges, judge = judges_by_row(table, ids, len(table.rows), not request.average)
    table.notes.append("The objects are those that someone chose.")
    if blank := len(table.rows) - len(np.unique(row)):
        table.notes.append(f"{plural(blank, 'empty ballot')} left out.")
    again = np.ones(len(row), bool)
    again[np.unique(row * len(names) + item, return_index=True)[1]] = False
    if again.any():
        _warn_of_repeats(table, names, row[again], item[again], set(item[place == 1].tolist()))
    cells = Cells(judges, names, judge[row], item, place.astype(float), row, layout, ranked=True)
    tell_of_counts(table, request, cells, [ids, *table.accounted])
    table.account_for(table.columns)
    return cells.where(~again)
