"""Tests that give every pair's difference of totals one variance, and checks on that assumption.

It holds if all objects are equal, but two equal objects can vary more than that against each other
when the rest differ from them.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import special

from tablegen_kernels.arrays import Floats, Ints

from ...analysis.inference import near_level, significant
from ...analysis.options import Options, announce
from ...analysis.posthoc import STEPWISE, Columns, level_for_each, pairs_of, pooled_pvalues
from ...core.reference import Estimated, Reference
from ...nulls.large_sample import Limit
from ...nulls.totals.normal_limits import control_tail, range_tail
from ...report.comparisons import Verdicts, adjusted_verdicts
from ...report.sentences import rankings as words
from ...store.methods import or_bound
from .flips import FLIP_TESTS, CompleteBlocks, flip_tests

_SERIES_WORK = 100_000  # nanoseconds a p-value

_MOST_SPLITS_TESTED = 20
_MOST_JUDGES_COUNTED = 300  # Beyond that, the normal limit will do for a warning.


class PooledTotals(NamedTuple):
    """The objects' totals, high for the best, and how their differences vary if all are equal."""

    values: Floats
    deviation: float  # the standard deviation of a difference
    widest: float  # the largest difference that is possible
    name: str  # 'rank sums' or 'totals'
    on_axis: float | None  # the diagram's units to a unit of these, if they are proportional


def rank_sum_deviation(block_size: int, times_ranked: int, meetings: int) -> float:
    """Of the difference of two rank sums in a balanced design, complete or not, without ties."""
    return math.sqrt((block_size + 1) * (times_ranked * (block_size - 1) + meetings) / 6)


def least_significant(
    totals: PooledTotals, comparisons: int, alternative: str, adjust: str, alpha: Fraction
) -> float:
    """The difference that decides; with a stepwise adjustment, what the largest must reach."""
    sides = 2 if alternative == "two-sided" else 1
    level = level_for_each(alpha, comparisons, adjust)
    return float(-totals.deviation * special.ndtri(level / sides))


def normal_verdicts(
    name: str,
    totals: PooledTotals,
    control: int | None,
    alternative: str,
    adjust: str,
    alpha: Fraction,
) -> Verdicts:
    """The least significant difference and Dunn's test, which differ only in their adjustment."""
    objects = len(totals.values)
    first, second = pairs_of(objects, control)
    differences = totals.values[first] - totals.values[second]
    own = pooled_pvalues(differences / totals.deviation, alternative)
    verdicts = adjusted_verdicts(name, own, differences, adjust, alpha)
    least = least_significant(totals, len(first), alternative, adjust, alpha)
    if least > totals.widest:
        return words.too_narrow(verdicts, least, totals.widest, alpha)
    if adjust == "none" and len(first) > 1:
        q = math.sqrt(2) * least / totals.deviation
        two_sided = alternative == "two-sided"
        chance = range_tail(objects, q) if control is None else control_tail(objects, two_sided, q)
        verdicts = verdicts.with_remark(words.unadjusted(chance))
    if adjust in STEPWISE:
        return verdicts
    critical = None if totals.on_axis is None else least * totals.on_axis
    return verdicts.with_remark(words.least_difference(totals.name, least))._replace(
        critical=critical
    )


def pooling_is_safe(steps: NDArray[Any]) -> bool:
    """Whether the scores of any run of neighbouring places vary no more than all of them do.

    Equal objects that stand apart from the rest share such a run. Untied ranks pass. First
    choices do not, nor do ratings whose ties make them much the same.
    """
    places, p = np.sort(steps.astype(float), axis=1), steps.shape[1]
    places -= places.mean(axis=1, keepdims=True)
    products = places.T @ places
    squares = np.append(0, products.diagonal().cumsum())
    sums = np.pad(products.cumsum(axis=0).cumsum(axis=1), (1, 0))
    start, stop = np.triu_indices(p + 1, 2)
    block = sums[stop, stop] - 2 * sums[start, stop] + sums[start, start]
    variances = (squares[stop] - squares[start] - block / (stop - start)) / (stop - start - 1)
    return bool(variances.max() <= (1 + 1e-9) * squares[-1] / (p - 1))


def split_pairs(
    steps: NDArray[Any], first: Ints, second: Ints, alternative: str, options: Options
) -> list[tuple[int, int, float]]:
    """Those of these pairs that vary more than is assumed, and that their own test finds alike.

    Each comes with the p of that test, the swap test, before any adjustment.
    """
    judges, p = steps.shape
    if judges == 1:
        return []
    scores = steps.astype(float)
    scores -= scores.mean(axis=1, keepdims=True)
    products, totals = scores.T @ scores, scores.sum(axis=0)
    squares = products[first, first] + products[second, second] - 2 * products[first, second]
    leads = (totals[first] - totals[second]) ** 2
    varied = (squares - leads / judges) * judges > (judges - 1) * 2 * products.trace() / (p - 1)
    suspects = np.flatnonzero(varied)
    suspects = suspects[np.argsort(leads[suspects] / squares[suspects], kind="stable")]
    options = replace(options, method="auto" if judges <= _MOST_JUDGES_COUNTED else "asymptotic")
    found = []
    for i in suspects[:_MOST_SPLITS_TESTED]:
        pair = int(first[i]), int(second[i])
        tails = flip_tests(CompleteBlocks(steps[:, pair]), FLIP_TESTS["swap"], options)
        if (pvalue := float(tails.pvalues(alternative)[0])) > options.alpha:
            found.append((*pair, pvalue))
    return found


def range_columns(
    toward: Sequence[int], family: Reference, pair: Reference | None, options: Options
) -> tuple[Columns, bool]:
    """The range test of these differences, and whether an error leaves some verdict in doubt.

    `family` is the null of the greatest among them, and `pair` that of one, if it was counted.
    """

    def bonferroni(difference: int) -> float:
        return 1.0 if pair is None else len(toward) * pair.test(max(difference, 0)).pvalue

    distinct = sorted(set(toward))
    if isinstance(family, Estimated):
        work = _SERIES_WORK * len(distinct)
        announce("the p-values of all pairs", work, "--method asymptotic is quicker", options)
    tests = (
        family.tests(distinct)
        if isinstance(family, Estimated | Limit)
        else map(family.test, distinct)
    )
    rows, in_doubt = {}, False
    for d, each in zip(distinct, tests, strict=True):
        found = or_bound(each, partial(bonferroni, d), options.method)
        in_doubt |= near_level(found, options.alpha)
        # The p is family-wise as it stands.
        rows[d] = (
            found.pvalue,
            significant(found, options.alpha),
            found.pvalue,
            found.method,
            found.error,
        )
    names = ("pvalue", "significant", "pvalue_adjusted", "method", "error")
    return {name: [rows[d][i] for d in toward] for i, name in enumerate(names)}, in_doubt
