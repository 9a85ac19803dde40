"""Tell a wide table's columns of values from its ids, remarks and summary figures."""

from collections import Counter
from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np

from tablegen_kernels.arrays import Floats

from ..core.errors import InputError
from ..core.names import some_of
from ..core.numbers import listed
from . import roles
from .sheet import Column, Labels, Sheet, role_word

IdColumn = Column | Literal[False] | None  # False: there is none

# Fewer consecutive numbers may well be data.
_RUN_IN_FILE, _RUN_IN_MEMORY = 4, 6
_SAMPLE_ROWS = 1000


class Wide(NamedTuple):
    id: int | None
    columns: list[int]


class Advice(NamedTuple):
    """How a command lets the user overrule a guess about a numeric first column."""

    keep: str = "see --no-id"
    drop: str = "give --judge"


def judges_by_row(sheet: Sheet, id_column: int | None, rows: int) -> Labels:
    """A row without an id is a judge of its own."""
    names, codes = ([], np.full(rows, -1)) if id_column is None else sheet.labels(id_column)
    own = [f"in row {number}" for number in sheet.rows[:rows]]
    return Labels(
        names + own, np.where(codes[:rows] < 0, len(names) + np.arange(rows), codes[:rows])
    )


def _are_rankings(sheet: Sheet, columns: Sequence[int]) -> bool:
    """Whether each row holds midranks 1..m, or the scores k..1 and 0."""
    rows = np.column_stack([sheet.parsed(c).numbers[:_SAMPLE_ROWS] for c in columns])
    ranked = np.count_nonzero(rows > 0, axis=1)
    return bool((np.nansum(rows, axis=1) == ranked * (ranked + 1) / 2).all())


def _starts_with_numeric_id(sheet: Sheet, columns: list[int], advice: Advice) -> bool:
    """Whether the first column's numbers alone mark it as an id. Any doubt is noted."""
    if len(columns) < 3:
        return False
    title, numbers = sheet.title(columns[0]), sheet.parsed(columns[0]).numbers
    distinct = (numbers == np.floor(numbers)).all() and len(np.unique(numbers)) == len(numbers)
    if len(numbers) < 2 or not distinct or _are_rankings(sheet, columns):
        return False
    run = np.ptp(numbers) == len(numbers) - 1
    long_run = run and len(numbers) >= (_RUN_IN_FILE if sheet.from_file else _RUN_IN_MEMORY)
    if (sheet.named or sheet.from_file) and (long_run or _are_rankings(sheet, columns[1:])):
        sheet.notes.append(f"Column {title} looks like an id, and is taken as one ({advice.keep}).")
        return True
    if len(numbers) > 2 and (run or (np.diff(numbers) > 0).all() or len(numbers) >= 10):
        sheet.notes.append(f"Column {title} is taken as data; if it is an id, {advice.drop}.")
    return False


def _id_columns(sheet: Sheet) -> list[int]:
    """Columns that their name, place or text marks as ids; those without repeats first."""
    ids = [c for c in sheet.all if sheet.named and role_word(sheet.names[c]) in roles.JUDGE]
    if sheet.index is not None:
        ids.append(sheet.index)
    if not role_word(sheet.names[0]) or not sheet.is_numeric(0):
        ids.append(0)
    return sorted(ids, key=sheet.repeats)


def _value_columns(sheet: Sheet, ids: list[int]) -> list[int]:
    """A summary of each row is looked for among the last three."""
    rest = [c for c in sheet.all if c not in ids and _has_numbers_or_nothing(sheet, c)]
    return [c for c in rest if c < rest[-1] - 2 or not _summarises(sheet, c, rest)]


def split_wide(
    sheet: Sheet, id_column: IdColumn, chosen: Sequence[Column] | None, advice: Advice | None
) -> Wide:
    """With no `advice`, a column is never taken for an id by its numbers alone."""
    if id_column is None:
        ids = _id_columns(sheet)
    else:
        ids = [] if id_column is False else [sheet.find(id_column)]
    if chosen is not None:
        columns = [sheet.find(column) for column in listed("the columns", chosen)]
        ids = [c for c in ids if c not in columns]
    else:
        columns = _value_columns(sheet, ids)
        guess = id_column is None and not ids
        if advice and guess and _starts_with_numeric_id(sheet, columns, advice):
            return Wide(columns[0], _checked(sheet, columns[0], columns[1:], told=True))
    if ids and sheet.names[ids[0]]:
        sheet.notes.append(f"Column {sheet.title(ids[0])} holds the ids.")
    elif ids:
        sheet.notes.append("The first column holds the ids.")
    first_id = ids[0] if ids else None
    return Wide(first_id, _checked(sheet, first_id, columns, told=chosen is None))


def _has_numbers_or_nothing(sheet: Sheet, column: int) -> bool:
    numbers, text = sheet.parsed(column)
    return sheet.is_numeric(column) or not text.any() or not np.isnan(numbers).all()


def _summarises(sheet: Sheet, column: int, columns: list[int]) -> bool:
    """Whether the column is named and valued as the rows' sum or mean."""
    others = [c for c in columns if role_word(sheet.names[c]) not in roles.SUMMARY]
    if column in others or len(others) < 2:
        return False
    rows = np.column_stack([sheet.parsed(c).numbers for c in others])
    return summary_of(rows.T, sheet.parsed(column).numbers) is not None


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


def _checked(sheet: Sheet, id_column: int | None, columns: list[int], told: bool) -> list[int]:
    for name, times in Counter(sheet.title(column) for column in columns).items():
        if times > 1:
            raise InputError(f"two columns are named {name[:60]!r}; rename one")
    aside = [sheet.title(c) for c in sheet.all if c != id_column and c not in columns]
    if aside and told:
        sheet.notes.append(f"Left aside as text, ids or summaries: {some_of(aside)}.")
    return columns
