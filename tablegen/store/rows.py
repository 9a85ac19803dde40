"""The p-values of many sums of ranks at once. A row's p is the same alone as among others."""

from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from tablegen_kernels.arrays import Floats
from tablegen_kernels.batches import map_batches
from tablegen_kernels.rows import ANY, Flags, Rows, batch_size, by_row

from ..core.distribution import Distribution, both_tails
from ..core.numbers import Number
from ..core.reference import SMALLEST, PValue, exact_pvalue, of_tails
from ..nulls.groups.mann_whitney import MannWhitneyModel
from ..nulls.model import NullModel
from ..nulls.signs.models import SignedRankModel
from .methods import Effort, pvalue, quick_distribution

_MOST_COUNTED = 128  # values in a row; past that, inversion is the quicker
_MOST_ALONE = 200  # pairs of groups
_COUNTED: WeakKeyDictionary[NullModel, Distribution | None] = WeakKeyDictionary()


class RowPValues(NamedTuple):
    pvalues: Floats
    methods: NDArray[Any]
    errors: Floats


def in_row_batches(
    run: Callable[[slice], tuple[NDArray[Any], ...]],
    rows: int,
    width: int,
    effort: Effort,
    label: str,
) -> list[NDArray[Any]]:
    """The arrays that `run` gives for all the rows, found on all threads."""
    if rows <= 1:
        return list(run(slice(0, rows)))
    with effort.resources(label) as (threads, _, progress):
        batch = batch_size(rows, width)
        parts = map_batches(lambda i, n: run(slice(i, i + n)), rows, batch, threads, progress)
        return list(map(np.concatenate, zip(*parts, strict=True)))


def is_short(rows: Rows) -> Flags:
    """Whether counting in doubles is as quick as inversion."""
    values = by_row(rows.ties, rows.starts)
    sums = by_row(rows.ties * rows.scores, rows.starts) * (rows.sizes == ANY)
    return np.asarray((values <= _MOST_COUNTED) & (values * sums <= 4 * _MOST_COUNTED**3))


def _model(size: int, ties: list[int], zeros: int) -> NullModel:
    return (
        SignedRankModel(ties, zeros)
        if size == ANY
        else MannWhitneyModel(size, sum(ties) - size, ties)
    )


@lru_cache(maxsize=256)
def _untied(size: int, values: int) -> Distribution | None:
    return quick_distribution(_model(size, [1] * values, 0))


def model_of_row(rows: Rows, row: int) -> tuple[Fraction, NullModel]:
    """The row's U, or its sum of positive ranks, with the null model of that."""
    first, size = rows.starts[row], int(rows.sizes[row])
    ties = rows.ties[first : rows.starts[row + 1]].tolist()
    zeros = int(rows.scores[first] - ties[0]) // 2
    return Fraction(int(rows.totals[row]) - size * (size + 1), 2), _model(size, ties, zeros)


def _counted(null: Distribution, value: Number, alternative: str) -> PValue:
    lower, upper = (Fraction(count, null.total) for count in both_tails(null, value))
    return of_tails(lower, upper, alternative)


@lru_cache(maxsize=2**14)
def _untied_pvalue(size: int, values: int, total: int, alternative: str) -> PValue | None:
    if size in (0, values) or not (null := _untied(size, values)):
        return None
    return _counted(null, Fraction(total - size * (size + 1), 2), alternative)


def _shared(rows: Rows, row: int, alternative: str) -> PValue | None:
    """From the whole distribution, if the row is short and untied."""
    first, stop = rows.starts[row : row + 2].tolist()
    if not 0 < stop - first <= _MOST_COUNTED or rows.scores[stop - 1] != 2 * (stop - first):
        return None
    return _untied_pvalue(int(rows.sizes[row]), stop - first, int(rows.totals[row]), alternative)


def _alone(rows: Rows, row: int, alternative: str, effort: Effort) -> PValue:
    if found := _shared(rows, row, alternative):
        return found
    value, model = model_of_row(rows, row)
    return pvalue(model, value, effort, alternative)


def repeated_pvalue(model: NullModel, value: Number, effort: Effort, alternative: str) -> PValue:
    """For one of many samples. A quick count is kept for as long as its model is.

    Ties seldom repeat, so with `quick` only untied samples wait for a whole distribution.
    """
    if effort.quick and model.entry() is None:
        return pvalue(model, value, effort, alternative)
    if model not in _COUNTED:
        _COUNTED[model] = quick_distribution(model)
    if (null := _COUNTED[model]) is None:
        return pvalue(model, value, effort, alternative)
    return _counted(null, value, alternative)


def pair_pvalues(rows: Rows, alternative: str, effort: Effort, pairs: int) -> RowPValues:
    """For some of so many pairs of groups. A few go one at a time, which needs no kernel."""
    if pairs > _MOST_ALONE:
        return row_pvalues(rows, alternative, effort, few_designs=False)
    found = []
    for row, distinct in enumerate(np.diff(rows.starts).tolist()):
        u, model = model_of_row(rows, row)
        found.append(pvalue(model, u, effort, alternative) if distinct > 1 else exact_pvalue(1.0))
    pvalues, methods, errors = zip(*((p.pvalue, p.method, p.error) for p in found), strict=True)
    return RowPValues(np.array(pvalues), np.array(methods, object), np.array(errors, object))


def row_pvalues(
    rows: Rows, alternative: str, effort: Effort, few_designs: bool = True
) -> RowPValues:
    """The scores are twice the midranks. A row in which nothing can differ has p = 1.

    With `few_designs`, short untied rows share whole distributions, as the tables hold them.
    """
    if len(rows.sizes) == 1 and few_designs and (one := _shared(rows, 0, alternative)):
        return RowPValues(np.array([one.pvalue]), np.array([one.method], object), np.zeros(1))
    values, distinct = by_row(rows.ties, rows.starts), np.diff(rows.starts)
    free = rows.sizes == ANY
    varies = np.where(free, values > 0, (distinct > 1) & (rows.sizes > 0) & (rows.sizes < values))
    untied = (distinct == values) & (by_row(rows.scores, rows.starts) == values * (values + 1))
    # Untied rows of one design often have the same sum, and the first stands for the others.
    first, [alike] = np.arange(len(values)), np.nonzero(untied)
    if len(alike) > 1:
        keys = values[alike] * (values.max() + 2) + rows.sizes[alike] + 1j * rows.totals[alike]
        _, firsts, which = np.unique(keys, return_index=True, return_inverse=True)
        first[alike] = alike[firsts][which]
    wanted, short = varies & (first == np.arange(len(values))), is_short(rows)
    counted = wanted & short & ~(untied & few_designs)
    inverted = wanted & ~short & (effort.method != "exact")
    pvalues, errors = np.full(len(values), np.nan), np.zeros(len(values))
    if counted.any() or inverted.any():
        from tablegen_kernels.row_tails import row_tails

        tails, errors = row_tails(rows, counted, inverted, alternative)
        pvalues = tails[:, int(alternative == "greater")].copy()
        if alternative == "two-sided":
            pvalues, errors = np.minimum(2 * tails.min(axis=1), 1), 2 * errors
    methods = np.array(["exact", "inversion"], object)[inverted.astype(int)]
    for row in np.flatnonzero(wanted & np.isnan(pvalues)).tolist():
        found = _alone(rows, row, alternative, effort)
        pvalues[row], methods[row], errors[row] = found.pvalue, found.method, found.error or 0
    floored = pvalues <= SMALLEST
    pvalues[floored], methods[floored], errors[floored] = SMALLEST, "bound", SMALLEST.error
    return RowPValues(np.where(varies, pvalues[first], 1.0), methods[first], errors[first])
