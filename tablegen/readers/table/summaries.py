"""Rows and columns that sum up the others."""

import numpy as np

from tablegen_kernels.arrays import Floats

from ...core.errors import Offer, Question
from . import words
from .cells import is_text, text_of
from .table import Table

_MOST_ROWS = 8


def decimals(values: Floats) -> int:
    return next((d for d in range(7) if np.allclose(values.round(d), values, 0, 1e-9, True)), 7)


def sums_up(figures: Floats, rows: Floats, is_labelled: bool = False) -> bool:
    """Whether the figures are the sums, means or medians of the rows, as rounded.

    Without a label it takes two figures, and more where chance could well give them.
    """
    counts = (~np.isnan(rows)).sum(axis=0)
    given = ~np.isnan(figures) & (counts > 0)
    if given.sum() < 2 - is_labelled or len(rows) < 2 or not figures[given].any():
        return False
    figures, rows, places = figures[given], rows[:, given], decimals(figures[given])
    if not is_labelled and (rows == figures).all(axis=1).any():
        return False
    sums, steps = np.nansum(rows, axis=0), (np.nanmax(rows, 0) - np.nanmin(rows, 0)) * 10**places
    is_telling = is_labelled or (len(figures) > 2 and np.log10(steps + 1).sum() > 4)
    slack = 0.51 * 10.0**-places if places or is_telling else 1e-9
    summaries = [sums, sums / counts[given]]
    if is_telling and len(rows) <= 1000:
        summaries.append(np.nanmedian(rows, axis=0))
    return any((abs(own - figures) <= slack).all() for own in summaries)


def is_summary_name(name: str) -> bool:
    """As 'Total' and 'Average (weighted)' are."""
    return bool(words.SUMMARY & {words.role_word(name), *words.words_in(name)[:1]})


def _label_of(table: Table, row: int) -> str:
    """The row's first text, unless another row has it too."""
    texts = ((c, text_of(c.cells[row])) for c in table.columns if is_text(c.cells[row]))
    column, text = next(texts, (None, ""))
    return "" if column is None or column.cells.count(column.cells[row]) > 1 else text


def without_summary_rows(table: Table) -> Table:
    """Last rows that their labels and their figures both mark are left out. One mark is a doubt."""
    n, numeric = len(table.rows), [column for column in table.columns if column.is_numeric]
    if not numeric or table.is_export or table.literal:
        return table
    values = np.column_stack([column.parsed.numbers for column in numeric])
    labels = {row: _label_of(table, row) for row in range(max(n - _MOST_ROWS, 1), n)}
    usual = words.words_in(_label_of(table, 0))  # Varieties may all begin with "cv".
    for row, label in labels.items():
        word, is_named = words.role_word(label), is_summary_name(label)
        is_named |= bool((words.MEAN | words.TOTAL).intersection(words.words_in(label)))
        own = {word, *words.words_in(label)[:1]}.difference(usual)
        is_named |= bool(words.FOOTER & own)
        has_gap = any(not text_of(c.cells[row]) for c in table.columns if not c.is_numeric)
        is_data = not label and any(is_text(column.cells[row]) for column in table.columns)
        adds_up = sums_up(values[row], values[:row], is_named or has_gap) and not is_data
        if word in words.EXTREMES:
            extreme = np.fmin if word == "min" else np.fmax
            is_named = adds_up = bool((extreme.reduce(values[:row]) == values[row]).all())
        if not (is_named or (adds_up and (row == n - 1 or has_gap or decimals(values[row])))):
            continue
        below = (text for at, text in labels.items() if at > row)
        all_named = all(is_summary_name(x) or x.lower() in {"n", *words.EXTREMES} for x in below)
        if is_named and all_named and (adds_up or np.isnan(values[row]).all()):
            told = f"From row {table.rows[row]} on are summary figures, which were left out."
            return table.keeping(range(row)).noting(told)
        sign = f"is called {label[:60]}" if is_named else "holds the sums or means of those above"
        offer = Offer({"footer": n - row + table.footer_rows})
        return table.doubting(Question(f"row {table.rows[row]} {sign}", [offer]))
    return table
