"""A column, or a list, for each group."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from scipy.special import fdtrc

from tablegen_kernels.arrays import Floats

from ....analysis.data import check_size
from ...table import words
from ...table.cells import text_of
from ...table.profile import titles
from ...table.table import Table
from ..choice import Fit, Strength
from ..wide_columns import Advice, Wide, sample_of, split_wide, tell_split
from .samples import GroupColumns, Read, samples, warn_of_pairing

_CHANCE = 1e-4


def _may_be_doses(rows: Floats) -> bool:
    """Whether the first row rises, and reaches beyond the values below it."""
    first, below = rows[0], rows[1:][~np.isnan(rows[1:])]
    outside = (first[0] < below).all() or (first[-1] > below).all()
    return bool(len(rows) >= 3 and (np.diff(first) > 0).all() and outside)


def _rows_go_together(rows: Floats) -> bool:
    """By the F test for rows. Groups that were each sorted look so too, and are passed over."""
    rows = rows[~np.isnan(rows).any(axis=1)]
    (n, k), steps = rows.shape, np.diff(rows, axis=0)
    if n < 3 or (steps >= 0).all() or (steps <= 0).all():
        return False
    centred = rows - rows.mean(axis=0)
    between = k * (centred.mean(axis=1) ** 2).sum()
    within = max((centred**2).sum() - between, 1e-12 * between, 1e-300)
    return bool(fdtrc(n - 1, (n - 1) * (k - 1), between * (k - 1) / within) < _CHANCE)


def _tell_of_rows(table: Table, wide: Wide) -> None:
    rows, ids = sample_of(wide.columns), wide.id
    if table.header_guessed and _may_be_doses(rows):
        table.warn(f"row {table.rows[0]} is taken as data; if it names the groups, give --header.")
    shared = ((~np.isnan(rows)).sum(axis=1) > 1).mean() > 0.5
    names_rows = (
        ids and ids.word not in words.SERIAL and (ids.word in words.SUBJECT or not ids.is_numeric)
    )
    if ids and names_rows and shared:
        warn_of_pairing(table, f"each row seems to be one subject (column {ids.title[:60]})")
    elif (table.named or table.from_file) and _rows_go_together(rows):
        warn_of_pairing(table, "the values in a row go together")


def _read(asked: GroupColumns, table: Table) -> Read:
    advice = None if asked.layout else Advice("--layout wide keeps it", "name it id")
    named = table.role(None, words.SUBJECT - {"id"}) if table.from_file else None
    given = named.position + 1 if named and named.word not in words.JUDGE else None
    wide = split_wide(table, given if table.from_file else False, advice)
    if not table.from_file and (named := table.role(None, words.SUBJECT)) and not named.repeats:
        wide = Wide(named, [column for column in wide.columns if column is not named])
    check_size(0, len(wide.columns), 0)
    tell_split(table, wide)
    values, dropped = [], 0
    for column in wide.columns:
        numbers, cells = column.numbers(), column.cells
        # Empty cells at a column's end only make it shorter.
        length = next((i + 1 for i in reversed(range(len(cells))) if text_of(cells[i])), 0)
        dropped += int(np.isnan(numbers[:length]).sum())
        values.append(numbers[~np.isnan(numbers)])
    if len(wide.columns) > 1:
        _tell_of_rows(table, wide)
    if any(column.holds_spreads for column in wide.columns):
        table.warn("each cell's first number is taken as one observation, and not as a mean.")
    return samples(table, titles(wide.columns), values, dropped, "one column or list a group")


def fits(table: Table, asked: GroupColumns) -> Iterator[Fit[Read]]:
    yield Fit(Strength.PLAIN, partial(_read, asked))
