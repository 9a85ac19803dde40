"""Mehra's test of pairs."""

from collections.abc import Sequence
from typing import Any, Unpack

from ...analysis.options import checked_options
from ...analysis.pairs.mehra import analyse_pairs
from ...core.numbers import Typed
from ...readers import PAIRS, ColumnName, FileOptions, read
from ..result import TestResult, result_of


def pairs_test(
    data: Any,
    *,
    first: ColumnName | None = None,
    second: ColumnName | None = None,
    value: ColumnName | None = None,
    block: ColumnName | None = None,
    count: ColumnName | None = None,
    scale: Sequence[ColumnName] | None = None,
    alpha: Typed = 0.05,
    method: str = "auto",
    draws: int | None = None,
    seed: int = 0,
    jobs: int | None = None,
    progress: bool | None = None,
    **file_options: Unpack[FileOptions],
) -> TestResult:
    """Mehra's signed-rank test for paired comparisons with measured differences.

    Parameters
    ----------
    data : path, frame or list of (first, second, difference)
        A positive difference favours the first.
    first, second, value, block, count : column, optional
        Differences are ranked within each block.
    scale : list of columns, optional
        In place of `value`: counts at equal steps, from most for the first to most for the second.
    alpha, method, draws, seed, jobs, progress, **file_options
        As for `rankings_test`.

    Returns
    -------
    TestResult
        `statistic` is L, or L* with blocks or if some pair never meets. `tables['treatments']` has
        a row for each treatment.

    References
    ----------
    .. [1] Mehra, K. L. (1964). Rank tests for paired-comparison experiments involving several
       treatments. Annals of Mathematical Statistics 35, 122-137.

    Examples
    --------
    Two treatments give the two-sided signed-rank test:

    >>> pairs_test([("a", "b", d) for d in (1, 2, 3, 4, 5)]).pvalue_exact
    Fraction(1, 16)
    """
    options = checked_options(method, alpha, draws, seed, jobs, None, progress)
    roles = {"first": first, "second": second, "value": value, "block": block, "count": count}
    comparisons, reading = read(PAIRS, data, file_options, **roles, scale=scale)
    return result_of(analyse_pairs(comparisons, options), reading)
