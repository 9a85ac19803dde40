"""Tests on two values for each subject: signed ranks, signs and rank correlations."""

from collections.abc import Sequence
from typing import Any, Unpack

from ...analysis.correlation.association import analyse_correlation
from ...analysis.options import DEFAULT_SEED, checked_options
from ...analysis.signed_rank.wilcoxon import SignedTest, analyse_differences
from ...core.errors import check_choice
from ...core.numbers import Typed
from ...core.request import ALTERNATIVES
from ...readers import CORRELATION, SIGNED_RANK, ColumnName, FileOptions, read
from ...store.layout import Folders
from ..result import TestResult, result_of


def signed_rank_test(
    data: Any,
    *,
    x: ColumnName | None = None,
    y: ColumnName | None = None,
    id: ColumnName | None = None,
    occasion: ColumnName | None = None,
    value: ColumnName | None = None,
    columns: Sequence[ColumnName] | None = None,
    count: ColumnName | None = None,
    levels: Sequence[str | float] | None = None,
    layout: str | None = None,
    centre: Typed | None = None,
    sign: bool = False,
    zeros: str = "pratt",
    alternative: str = "two-sided",
    alpha: Typed = 0.05,
    method: str = "auto",
    draws: int | None = None,
    seed: int = DEFAULT_SEED,
    jobs: int | None = None,
    tables: Folders = None,
    progress: bool | None = None,
    **file_options: Unpack[FileOptions],
) -> TestResult:
    """Wilcoxon's signed-rank test, exact given the ties and zeros: do paired values differ?

    Parameters
    ----------
    data : path, open file, frame, array, list or dict of columns
        Two columns, where a difference is the first less the second; one column of differences;
        or a row for each subject on each of two occasions.
    x, y : column, optional
        The two columns, where there are more. `x` alone holds the differences.
    id, occasion, value : column, optional
        Those of a long table. Without `id`, the rows of the two occasions pair up in their order.
    count, levels, layout, columns
        As for `groups_test`; `layout` is 'count-rows' or 'count-columns', for a two-way table.
    centre : float, optional
        The centre of the values or differences under the null hypothesis; by default 0.
    sign : bool
        Use the sign test, which does not assume that the differences are symmetric.
    zeros : {'pratt', 'drop'}
        Rank the differences of 0 and then ignore them, or drop them first, as SciPy and R do.
    alternative : {'two-sided', 'less', 'greater'}
        'greater' says that the differences tend to be positive.
    alpha, method, draws, seed, jobs, tables, progress, **file_options
        As for `rankings_test`.

    Returns
    -------
    TestResult
        `statistic` is the sum of the positive ranks, or the number of positive signs. `details`
        has the `pseudo_median`, or the `median`, with the ends `low` and `high` of its interval.

    References
    ----------
    .. [1] Wilcoxon, F. (1945). Individual comparisons by ranking methods. Biometrics Bulletin 1,
       80-83.
    .. [2] Pratt, J. W. (1959). Remarks on zeros and ties in the Wilcoxon signed rank procedures.
       Journal of the American Statistical Association 54, 655-667.

    Examples
    --------
    Darwin's differences in height between crossed and self-fertilised plants:

    >>> found = signed_rank_test([6, 8, 14, 16, 23, 24, 28, 29, 41, -48, 49, 56, 60, -67, 75])
    >>> found.statistic, round(found.pvalue, 5), found.details["pseudo_median"]
    (96.0, 0.04126, 25.0)
    """
    options = checked_options(method, alpha, draws, seed, jobs, tables, progress)
    check_choice("zeros", zeros, ("pratt", "drop"))
    check_choice("alternative", alternative, ALTERNATIVES)
    roles = {"x": x, "y": y, "id": id, "occasion": occasion, "value": value, "count": count}
    shape = {"layout": layout, "columns": columns, "levels": levels}
    paired, reading = read(
        SIGNED_RANK, data, file_options, **roles, **shape, centre=centre, sign=sign
    )
    test = SignedTest(sign, zeros == "pratt", alternative)
    return result_of(analyse_differences(paired, test, options), reading)


def correlation_test(
    data: Any,
    *,
    x: ColumnName | None = None,
    y: ColumnName | None = None,
    id: ColumnName | None = None,
    occasion: ColumnName | None = None,
    value: ColumnName | None = None,
    columns: Sequence[ColumnName] | None = None,
    count: ColumnName | None = None,
    levels: Sequence[str | float] | None = None,
    layout: str | None = None,
    kendall: bool = False,
    alternative: str = "two-sided",
    alpha: Typed = 0.05,
    method: str = "auto",
    draws: int | None = None,
    seed: int = DEFAULT_SEED,
    jobs: int | None = None,
    tables: Folders = None,
    progress: bool | None = None,
    **file_options: Unpack[FileOptions],
) -> TestResult:
    """Spearman's or Kendall's test, given the ties: do two variables rise or fall together?

    Parameters
    ----------
    data : path, open file, frame, array, list or dict of columns
        Two columns, with a row for each subject.
    x, y : column, optional
        The two columns, where there are more.
    id, occasion, value, count, levels, layout, columns
        As for `signed_rank_test`.
    kendall : bool
        Use Kendall's tau-b in place of Spearman's rho.
    alternative : {'two-sided', 'less', 'greater'}
        'greater' says that they rise together.
    alpha, method, draws, seed, jobs, tables, progress, **file_options
        As for `rankings_test`.

    Returns
    -------
    TestResult
        `statistic` is rho or tau-b, and `plot()` draws the scatter plot.

    References
    ----------
    .. [1] Spearman, C. (1904). The proof and measurement of association between two things.
       American Journal of Psychology 15, 72-101.
    .. [2] Kendall, M. G. (1945). The treatment of ties in ranking problems. Biometrika 33, 239-251.

    Examples
    --------
    Five of the 120 orders of five are as close to the first order, and five to its reverse:

    >>> correlation_test({"x": [1, 2, 3, 4, 5], "y": [2, 1, 3, 4, 5]})
    <Spearman's rank correlation: rho = 0.9, p = 0.0833333 (exact)>
    """
    options = checked_options(method, alpha, draws, seed, jobs, tables, progress)
    check_choice("alternative", alternative, ALTERNATIVES)
    roles = {"x": x, "y": y, "id": id, "occasion": occasion, "value": value, "count": count}
    shape = {"layout": layout, "columns": columns, "levels": levels}
    paired, reading = read(CORRELATION, data, file_options, **roles, **shape)
    return result_of(analyse_correlation(paired, kendall, alternative, options), reading)
