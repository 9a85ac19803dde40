"""Tell a wide table's columns of values from its ids, remarks and summary figures."""

import re
import shlex
from collections import Counter
from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np

from tablegen_kernels.arrays import Floats

from ...analysis.ranks import places_within
from ...core.errors import InputError
from ...core.names import some_of, warning
from ..table import words
from ..table.profile import Profile, titles
from ..table.table import Column, DataTable, Taken

IdColumn = Column | Literal[False] | None  # False: there is none

# Fewer consecutive numbers may well be data. Out of order, it takes 9 to rule out chance.
_RUN_IN_FILE, _RUN_IN_MEMORY, _SURE_RUN = 4, 6, 9
_SAMPLE_ROWS = 1000


class Wide(NamedTuple):
    id: Profile | None
    columns: list[Profile]
    notes: Sequence[str] = ()


class Advice(NamedTuple):
    """How a command lets the user overrule a guess about a column of ids."""

    keep: str  # empty if a column is never dropped for its numbers alone
    drop: str  # {} is the column
    among_two: bool = False  # whether the first of only two columns may hold ids


FOR_OBJECTS = Advice("give --no-id", "give --judge {}", among_two=True)


def sample_of(columns: Sequence[Profile]) -> Floats:
    """The numbers in the first rows, as [row, column]."""
    return np.column_stack([column.places.numbers[:_SAMPLE_ROWS] for column in columns])


def _sum_as_rankings(columns: Sequence[Profile]) -> bool:
    """Whether each row may hold midranks 1..m, or the scores k..1 and 0."""
    rows = sample_of(columns)
    ranked = np.count_nonzero(rows > 0, axis=1)
    return bool((np.nansum(rows, axis=1) == ranked * (ranked + 1) / 2).all())


def blends_in(column: Profile, others: Sequence[Profile]) -> bool:
    """Whether its numbers are of the others' kind, and mostly within their range."""
    rest = np.concatenate([[], *(c.present[:_SAMPLE_ROWS] for c in others)])
    if not len(rest) or not len(own := column.present) or (column.is_whole and (rest % 1).any()):
        return False
    return bool(((rest.min() <= own) & (own <= rest.max())).mean() > 0.5)


def are_numbered_alike(columns: Sequence[Profile]) -> bool:
    """Whether the headings differ only in their numbers, as those of doses or weeks do."""
    return len({re.sub(r"[\d.]+", "", column.name) for column in columns}) == 1


def agreements(columns: Sequence[Profile]) -> Floats:
    """Each column's rank correlation with the others together; 0 if there is none to find."""
    rows = sample_of(columns)
    n, p = (rows := rows[~np.isnan(rows).any(axis=1)]).shape
    if n < 3:
        return np.zeros(p)
    own = places_within(np.repeat(np.arange(p), n), rows.T.ravel()).doubled.reshape(p, n) - n - 1.0
    rest = own.sum(axis=0) - own
    lengths = np.linalg.norm(own, axis=1) * np.linalg.norm(rest, axis=1)
    return np.asarray((own * rest).sum(axis=1) / np.maximum(lengths, 1))


def _id_warning(column: Profile, is_id: bool, advice: Advice) -> str:
    if is_id:
        return warning(f"column {column.title} is taken as ids; if it is data, {advice.keep}.")
    drop = advice.drop.format(shlex.quote(column.title))
    return warning(f"column {column.title} is taken as data; if it holds ids, {drop}.")


def with_numeric_id(table: DataTable, columns: list[Profile], advice: Advice) -> Wide:
    """Take the first column for ids if its numbers mark it so, and warn where they barely do."""
    if len(columns) < (2 if advice.among_two else 3) or table.is_bare:
        return Wide(None, columns)
    first, rest, n = columns[0], columns[1:], len(table.rows)
    if not first.is_whole or len(first.present) < max(n, 2) or _sum_as_rankings(columns):
        return Wide(None, columns)
    distinct, rising = not first.repeats, bool((np.diff(first.present) > 0).all())
    run = distinct and first.is_run and not all(c.is_run and not c.repeats for c in rest)
    blends, alike = blends_in(first, rest), all(column.is_whole for column in rest)
    counts_up = run and rising and (first.present[0] in (0, 1) or not blends)
    is_id = run and n >= (_RUN_IN_FILE if table.from_file else _RUN_IN_MEMORY)
    if n < _SURE_RUN and alike and (len(rest) == 1 or (blends and not counts_up)):
        is_id = False
    established = distinct and len(rest) > 1 and _sum_as_rankings(rest)
    if advice.keep and (is_id or established):
        told = f"Column {first.title} looks like an id, and is taken as one; if not, {advice.keep}."
        if counts_up:
            goes_along = agreements(columns)[0] > (0.7 if n < _SURE_RUN else 0.9)
            is_weak = blends and (goes_along or (table.named and are_numbered_alike(columns)))
        else:
            is_weak = blends or (alike and n < _SURE_RUN)
        if is_weak and not established:
            told = _id_warning(first, True, advice)
        return Wide(first, rest, [told])
    drop = advice.drop.format(shlex.quote(first.title))
    in_turn = first.is_in_turn and first.distinct > 2 and not any(c.is_in_turn for c in rest)
    if ((run or in_turn) and n > 4) or (counts_up and n > (2 if table.from_file else 3)):
        return Wide(None, columns, [_id_warning(first, False, advice)])
    note = f"Column {first.title} is taken as data; if it holds ids, {drop}."
    return Wide(None, columns, [note] if distinct and n > 2 and (rising or n >= 10) else [])


def id_columns(table: DataTable, given: IdColumn, taken: Taken = ()) -> list[Profile]:
    """Columns that their name, place or text marks as ids; those without repeats first."""
    if given is not None:
        return [] if given is False else [table.find(given)]
    columns = table.rest(taken)
    ids = [c for c in columns if table.named and c.word in words.JUDGE]
    ids = [c for c in ids if c.is_whole or not c.is_numeric]  # 'Expert' may be an object.
    if table.is_export:  # A row is an answer, even if two share a time or a name.
        ids += [c for c in columns if c.word == "response"]
        return sorted(ids, key=lambda column: column.repeats or column.is_empty)
    if table.index is not None:
        ids.append(table.index)
    for first in columns[:1]:
        shared_time = first.word in words.RECORDED and first.repeats
        is_text = not first.is_numeric and first.places.text.any()
        if (is_text or not first.word) and not shared_time:
            ids.append(first)
    return sorted(ids, key=lambda column: len(ids) > 1 and column.repeats)


def best_id(table: DataTable, given: IdColumn, ids: list[Profile]) -> Profile | None:
    """The first of `id_columns`. In an export, one that repeats counts only if it is given."""
    if not ids or (table.is_export and given is None and ids[0].repeats):
        return None
    return ids[0]


def _may_hold_values(table: DataTable, column: Profile) -> bool:
    if table.is_recorded(column) or (column.is_empty and column.word in words.REMARK):
        return False
    return column.is_numeric or len(column.present) > 0


def _summarises(column: Profile, columns: list[Profile]) -> bool:
    """Whether the column is named and valued as the rows' sum, mean, best or the like."""
    others = [c for c in columns if c.word not in words.SUMMARY | {"best", "worst"}]
    if column in others or len(others) < 2:
        return False
    rows, own = np.array([c.parsed.numbers for c in others]), column.parsed.numbers
    picked = len(own) > 2 and any((pick.reduce(rows) == own).all() for pick in (np.fmax, np.fmin))
    return picked or summary_of(rows, own) is not None


def _spreads(columns: list[Profile]) -> list[Profile]:
    """Columns such as forest_sd, where there is one for each of the others."""
    found = [c for c in columns if words.SPREAD.intersection(words.words_in(c.name))]
    return found if 2 <= len(found) <= len(columns) / 2 else []


def _weak_ids(table: DataTable, ids: list[Profile], others: list[Profile]) -> list[Profile]:
    """The ids that only a heading marks, such as 'case' beside 'control', or 'Expert'."""
    if table.is_export or not others or (len(others) > 1 and _sum_as_rankings(others)):
        return []
    named = [c for c in ids if c.word and c.is_numeric and c is not table.index]
    named = [c for c in named if not c.is_run and not (c.is_in_turn and len(others) > 1)]
    return [column for column in named if blends_in(column, others)]


def split_wide(table: DataTable, given: IdColumn, advice: Advice | None, taken: Taken = ()) -> Wide:
    """With no `advice`, a column is never taken for an id by its numbers alone."""
    ids, notes = id_columns(table, given, taken), []
    usable = [c for c in table.rest(taken) if _may_hold_values(table, c)]
    others = [c for c in usable if c not in ids]
    if advice and given is None:
        for column in _weak_ids(table, ids, others):
            if len(others) < 2 or (column.repeats and column is not table.columns[0]):
                ids.remove(column)
            if not _sum_as_rankings([c for c in usable if c not in ids]):
                notes.append(_id_warning(column, column in ids, advice))
    rest = [c for c in usable if c not in ids]
    spreads = _spreads(rest)
    rest = [c for c in rest if c not in spreads]
    summaries = [c for c in rest[-3:] if _summarises(c, rest)]
    columns = [c for c in rest if c not in summaries]
    if advice and given is None and not ids and not table.is_export:
        wide = with_numeric_id(table, columns, advice)
    else:
        wide = with_id(best_id(table, given, ids), columns)
    return wide._replace(notes=[*wide.notes, *notes])


def with_id(ids: Profile | None, columns: list[Profile]) -> Wide:
    if ids is None:
        return Wide(None, columns)
    which = f"Column {ids.title}" if ids.name else "The first column"
    return Wide(ids, columns, [f"{which} holds the ids."])


def tell_split(table: DataTable, wide: Wide, told: Taken = ()) -> None:
    """Note the ids and what is left aside, other than the columns already `told`."""
    for name, times in Counter(titles(wide.columns)).items():
        if times > 1:
            raise InputError(f"two columns are named {name[:60]!r}; rename one")
    table.notes += wide.notes
    table.account_for([wide.id, *wide.columns, *told])
    if aside := table.rest({wide.id, *wide.columns, *told}):
        table.notes.append(f"Left aside: {some_of(titles(aside), 4 if table.is_export else 12)}.")


def summary_of(rows: Floats, candidate: Floats) -> str | None:
    """'sums' or 'means', if the candidate is those of the rows' columns, as rounded."""
    sums, counts = np.nansum(rows, axis=0), np.maximum((~np.isnan(rows)).sum(axis=0), 1)
    slack = 0.51 * 10.0 ** -decimals(candidate)
    for name, figures in (("sums", sums), ("means", sums / counts)):
        if (np.abs(figures - candidate) <= slack).all():
            return name
    return None


def decimals(values: Floats) -> int:
    return next((d for d in range(7) if np.allclose(values.round(d), values, 0, 1e-9, True)), 7)
