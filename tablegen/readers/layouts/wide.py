"""The shape of a wide table: its ids, and the columns of values beside them."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tablegen_kernels.arrays import Floats

from ...analysis.ranks import places_within
from ...core.errors import InputError
from ..checks import CODES
from ..reading import Reading
from ..table import words
from ..table.cells import text_of
from ..table.column import Column, first_rows, titles
from ..table.table import ColumnName, Taken

NEARLY_ALL = 0.8
_SURE_RUN = 5  # Fewer numbers that count up may well be data.


class Wide(NamedTuple):
    id: Column | None
    columns: list[Column]
    unsure: Column | None = None  # It is among the columns, but may hold ids.


def ranking_rows(rows: Floats) -> NDArray[np.bool_]:
    """Whether each row is a ranking, of all the objects or of those not marked as unranked."""
    is_unranked = np.isnan(rows) | (np.isin(rows, CODES) & ((rows <= 0) | (rows > rows.shape[1])))
    row, value = np.nonzero(~is_unranked)[0], rows[~is_unranked]
    if not len(value):
        return np.ones(len(rows), bool)
    places = places_within(row, value)
    styles = (places.doubled / 2, places.first)  # Ties go 1.5, 1.5, 3 or 1, 1, 3.
    odd = np.array([np.bincount(row, style != value, len(rows)) for style in styles])
    return np.asarray(odd.min(axis=0) == 0)


def are_rankings(rows: Floats, share: float = NEARLY_ALL) -> bool:
    """A row of noughts and ones, or of one value throughout, shows nothing."""
    fitting, varied = ranking_rows(rows), (rows > 1).any(axis=1) & (rows < 2).any(axis=1)
    return bool((fitting & varied).sum() >= max(share * (varied | ~fitting).sum(), 1))


def blends_in(column: Column, others: Sequence[Column]) -> bool:
    """Whether its numbers are of the others' kind, and mostly within their range."""
    rest, own = np.concatenate([[], *(c.present[:1000] for c in others)]), column.present
    if not len(rest) or (column.is_whole and (rest % 1).any()):
        return False
    return bool(((rest.min() <= own) & (own <= rest.max())).mean() > 0.5)


def _are_named_alike(columns: Sequence[Column]) -> bool:
    return len({re.sub(r"\d+", "", column.name) for column in columns}) == 1


def _may_hold_settings(first: Column, others: list[Column], is_turned: bool) -> bool:
    """Whether a first column of numbers may label the rows, as doses and days do."""
    own, steps = first.present, np.diff(first.present)
    if not others or len(own) < max(len(first.cells), 2) or _are_named_alike([first, *others]):
        return False
    if is_turned:
        return not are_rankings(first_rows([first, *others]).T, 1)
    if not ((steps > 0).all() or (steps < 0).all()) or are_rankings(first_rows([first, *others])):
        return False
    has_own_unit = first.name.endswith(")") and not any(c.name.endswith(")") for c in others)
    if has_own_unit or (len(others) > 1 and (len(own) >= _SURE_RUN or _are_named_alike(others))):
        return True
    is_even = not np.ptp(steps).round(9) or (own.all() and not np.ptp(own[1:] / own[:-1]).round(9))
    is_round = not (own % 5).any() or (first.is_whole and not any(c.is_whole for c in others))
    return len(own) > 2 and bool(is_even or is_round or not own.all())


def _holds_ids(reading: Reading, column: Column, others: list[Column]) -> bool | None:
    """By its marks, or by its place and shape. None if its numbers may be ids or data."""
    table, is_first = reading.table, column is reading.table.columns[0]
    is_marked = table.named and (column.word in words.ID or (is_first and not column.word))
    if column.position == table.index:
        return True
    if not column.holds_measures:
        is_place = reading.holds_values(column) and (column.repeats or reading.asked.levels)
        return (is_marked or is_first) and not is_place and not column.is_empty
    if not column.is_whole or not (is_marked or (is_first and column.counts_up)):
        is_turned = reading.asked.layout == "transposed" and table.named
        return None if is_first and _may_hold_settings(column, others, is_turned) else False
    if is_marked and (column.word in ("", "id") or column.counts_up or column.is_arranged):
        return True
    if not others or are_rankings(first_rows([column, *others]), 1):
        return False
    if is_marked:
        return not blends_in(column, others) or are_rankings(first_rows(others), 1) or None
    if table.literal or (_are_named_alike([column, *others]) and table.named) or len(others) == 1:
        return None
    return len(table.rows) >= _SURE_RUN or not blends_in(column, others) or None


def split_wide(
    reading: Reading,
    ids: ColumnName | bool | None,
    chosen: Sequence[ColumnName] | None = None,
    taken: Taken = (),
) -> Wide:
    """`ids` and `chosen` are what flags say of the ids, and of the columns of values."""
    table = reading.table
    rest = table.candidates(taken)
    if chosen is not None:
        columns = reading.given_list(chosen)
        rest = [column for column in rest if column not in columns]
    else:
        columns = [c for c in rest if reading.holds_values(c) or c.is_empty]
    if ids is not None:
        own = None if ids is False else table.find(ids)
        if chosen is not None and own in columns:
            raise InputError(f"column {ids} cannot hold both the ids and values")
        return Wide(own, [column for column in columns if column is not own])
    numeric = [column for column in columns[:50] if column.is_numeric]
    verdicts = {c: _holds_ids(reading, c, [x for x in numeric if x is not c]) for c in rest}
    found = sorted((c for c in rest if verdicts[c]), key=lambda column: column.repeats)
    doubtful = [] if found else [column for column in rest if verdicts[column] is None]
    if reading.asked.layout == "transposed" and doubtful and doubtful[0] not in columns:
        offers = reading.offer(group=doubtful[0]), reading.offer(judge=doubtful[0])
        reading.doubt(f"column {doubtful[0].title[:60]} may label the rows", *offers)
    unsure = next((column for column in doubtful if column in columns), None)
    return Wide(next(iter(found), None), [c for c in columns if c not in found], unsure)


def names_of(columns: Sequence[Column]) -> list[str]:
    """The titles. Those that repeat get their columns' numbers."""
    times = Counter(titles(columns))
    return [c.title if times[c.title] == 1 else f"{c.title} ({c.position + 1})" for c in columns]


def check_names(reading: Reading, columns: Sequence[Column]) -> None:
    for name, times in Counter(titles(columns)).items():
        if times > 1 and not reading.asked.named_columns:
            reading.doubt(f"{times} columns are named {name[:60]!r}")
            return


def too_few_columns(reading: Reading, needed: str) -> InputError:
    for column in reversed(reading.table.columns[1:]):
        for row in np.flatnonzero(column.parsed.text)[:1]:
            cell = text_of(column.cells[int(row)])[:60]
            return InputError(f"{needed}; in {column.place(row)}, {cell!r} is not a number")
    columns = ", ".join(title[:60] for title in titles(reading.table.columns)[:12])
    return InputError(f"{needed}; the columns are {columns}")
