"""A row or a column of rank sums, which stands for judges whose own ranks are not given."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from tablegen_kernels.arrays import Floats

from ....core.errors import InputError
from ...table.table import DataTable
from ..choice import Candidate, Strength, flag
from ..wide_columns import Wide, blends_in, decimals, sample_of, split_wide, with_id
from .cells import Cells
from .matrix import read_matrix
from .request import RankingRequest
from .wide import chosen_columns

_MOST_OBJECTS = 100  # among which sums are sought unasked
_MOST_ROWS = 8  # of sums for several attributes; more rows with one total are shares


def judges_behind(sums: Floats) -> int:
    """How many full rankings add up to these sums; 0 if none do."""
    p = len(sums)
    n, least = sums.sum() / (p * (p + 1) / 2), np.arange(1, p + 1).cumsum()
    is_possible = n >= 1 and n % 1 == 0 and not (2 * sums % 1).any()
    return int(n) if is_possible and (np.sort(sums).cumsum() >= n * least).all() else 0


def _first_row(wide: Wide) -> str:
    """The flag that picks the first row; empty if the rows have no ids."""
    if wide.id is None or not wide.id.sample:
        return ""
    return flag("--where", f"{wide.id.title}={wide.id.sample[0]}")


def _restates(figures: Floats, sums: Floats) -> bool:
    """Whether the figures are the number of judges behind the sums, or the mean ranks."""
    if not (n := judges_behind(sums)):
        return False
    slack = 0.51 * 10.0 ** -max(decimals(figures), 1)
    are_means = len(figures) == len(sums) and (np.abs(figures - sums / n) <= slack).all()
    return bool(n > 1 and (are_means or (figures == n).all()))


def _sums_alone(wide: Wide) -> Wide:
    """Leave out what reports print beside the sums: the samples' codes, mean ranks and n."""
    if not 1 < len(wide.columns) <= _MOST_OBJECTS or len(rows := sample_of(wide.columns)) == 2:
        return wide
    if len(rows) == 1:
        for end, rest in ((0, slice(1, None)), (-1, slice(-1))):
            if len(rows[0]) > 3 and _restates(rows[0, [end]], rows[0, rest]):
                return wide._replace(columns=wide.columns[rest])
        return wide
    first, *others = wide.columns
    splits = [(wide.id, wide.columns)]
    if wide.id is None and first.is_whole and first.distinct == len(rows):
        splits.append((first, others))  # The first column may hold the samples' codes.
    for ids, columns in splits:
        for sums in columns:
            own = sample_of([sums])[:, 0]
            restated = all(_restates(sample_of([c])[:, 0], own) for c in columns if c is not sums)
            is_apart = ids is not first or not blends_in(first, [sums])
            if restated and is_apart and judges_behind(own) > 1:
                return with_id(ids, [sums])
    return wide


def _read(wide: Wide, request: RankingRequest, table: DataTable) -> Cells:
    table.account_for(table.columns)
    if len(wide.columns) > 1:
        cells = read_matrix(wide, request._replace(find_footer=False), table)
        return cells._replace(layout="rank sums")
    if not wide.columns:
        raise InputError("there are no numbers to take for rank sums")
    rows = np.arange(len(table.rows))
    names = [str(i + 1) for i in rows] if wide.id is None else wide.id.required_labels().names
    if len(names) < len(rows):
        raise InputError("an object has two rank sums; see --where")
    judge = np.zeros_like(rows)
    return Cells([""], names, judge, rows, wide.columns[0].numbers(), rows, "rank sums")


def candidates(table: DataTable, request: RankingRequest) -> Iterator[Candidate[Cells]]:
    is_asked = request.columns.layout == "sums"
    if not (is_asked or (request.allows(None) and len(table.rows) <= _MOST_OBJECTS)):
        return
    wide = split_wide(table, request.columns.judge, None, request.taken)
    wide = _sums_alone(wide) if request.columns.objects is None else chosen_columns(table, request)
    read, is_column = partial(_read, wide, request), len(wide.columns) == 1
    if is_asked:
        if len(wide.columns) > 1 and len(table.rows) > 1:
            remedy = f"give {_first_row(wide)} for a row" if _first_row(wide) else "keep one row"
            raise InputError(
                f"there are several rows and columns of sums; {remedy}, or see --objects"
            )
        yield Candidate(Strength.ASKED, read)
    elif wide.columns and (is_column or len(table.rows) <= _MOST_ROWS):
        rows = sample_of(wide.columns).T if is_column else sample_of(wide.columns)
        judges = {judges_behind(rows[0] if _restates(row, rows[0]) else row) for row in rows}
        if len(rows) > 1 and len(judges) == 1 and min(judges) > 1 and _first_row(wide):
            flags = f"--layout sums {_first_row(wide)}"
            reason = "each row is taken as one judge; if they are rank sums"
            yield Candidate(Strength.POSSIBLE, read, f"{flags} for the first", reason)
        elif len(rows) == 1 and (min(judges) > 1 or (not is_column and rows.min() > rows.size)):
            sign = "" if is_column else "the row is taken as one judge; "
            where = f" in {wide.columns[0].title[:60]}" if is_column else ""
            reason = f"{sign}if the numbers{where} are rank sums"
            yield Candidate(Strength.POSSIBLE, read, "--layout sums", reason)
