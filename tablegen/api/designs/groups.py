"""Tests for independent groups."""

from collections.abc import Sequence
from typing import Any, Unpack

from ...analysis.groups.kruskal_wallis import analyse_groups
from ...analysis.groups.two_groups import analyse_two_groups
from ...analysis.options import DEFAULT_SEED, checked_options
from ...analysis.posthoc.verdicts import checked_posthoc
from ...analysis.ranked_groups import rank_groups
from ...core.errors import check_choice
from ...core.numbers import Typed
from ...core.request import ALTERNATIVES
from ...readers import GROUPS, ColumnName, FileOptions, read
from ...store.layout import Folders
from ..result import TestResult, result_of


def groups_test(
    groups: Any,
    *,
    alternative: str = "two-sided",
    control: str | float | None = None,
    posthoc: str | None = None,
    adjust: str | None = None,
    order: Sequence[str | float] | None = None,
    layout: str | None = None,
    group: ColumnName | None = None,
    value: ColumnName | None = None,
    columns: Sequence[ColumnName] | None = None,
    count: ColumnName | None = None,
    levels: Sequence[str | float] | None = None,
    alpha: Typed = 0.05,
    method: str = "auto",
    draws: int | None = None,
    seed: int = DEFAULT_SEED,
    jobs: int | None = None,
    tables: Folders = None,
    progress: bool | None = None,
    **file_options: Unpack[FileOptions],
) -> TestResult:
    """The Kruskal-Wallis test, or for two groups the Mann-Whitney test: do the groups differ?

    The null hypothesis is that all the values are independent, and have one distribution.

    Parameters
    ----------
    groups : list of groups, dict of groups, frame or path
        A table is long (`group`, `value`), or has a column a group.
    alternative : {'two-sided', 'greater', 'less'}
        'greater' asks whether the first of two groups is the higher; or, with a `control`, which
        groups are higher than that.
    control : str or number, optional
        The group with which each of the others is compared.
    posthoc : {'mann-whitney', 'dunn'}, optional
        The test of each pair, among three or more groups. The default is Mann and Whitney's.
    adjust : {'holm', 'bonferroni', 'none'}, optional
        For the number of pairs. The default is Holm's.
    order : list, optional
        Which group is the first, and the order in the figure. By default numbers go by value, and
        other labels as they first appear.
    layout : {'wide', 'long', 'transposed', 'count-rows', 'count-columns'}, optional
        A column a group; a row a value; a row a group; or counts, with a row or a column a group.
    group, value, count, columns
        A long table's groups, values and counts; or the columns of a wide one.
    levels : list, optional
        Answers in words, from the lowest to the highest.
    alpha, method, draws, seed, jobs, tables, progress, **file_options
        As for `rankings_test`.

    Returns
    -------
    TestResult
        `statistic` is H, corrected for ties; for two groups it is U of the first, or of the one
        that is not the control. `tables` has 'groups'; and for three or more 'pairs', 'matrix' and
        perhaps 'control'. `details` has 'epsilon_squared'; or for two groups 'superiority', and
        'shift' with its interval from 'low' to 'high'.

    References
    ----------
    .. [1] Kruskal, W. H. and Wallis, W. A. (1952). Use of ranks in one-criterion variance analysis.
       Journal of the American Statistical Association 47, 583-621.
    .. [2] Mann, H. B. and Whitney, D. R. (1947). On a test of whether one of two random variables
       is stochastically larger than the other. Annals of Mathematical Statistics 18, 50-60.
    .. [3] Hodges, J. L. and Lehmann, E. L. (1963). Estimates of location based on rank tests.
       Annals of Mathematical Statistics 34, 598-611.
    .. [4] Dunn, O. J. (1964). Multiple comparisons using rank sums. Technometrics 6, 241-252.

    Examples
    --------
    >>> groups_test([[1, 2, 3], [4, 5, 6], [7, 8, 9]])
    <Kruskal-Wallis test: H = 7.2, p = 0.00357143 (exact)>
    >>> groups_test([[1, 2, 3], [4, 5, 6]], alternative="less").pvalue_exact
    Fraction(1, 20)
    """
    options = checked_options(method, alpha, draws, seed, jobs, tables, progress)
    check_choice("alternative", alternative, ALTERNATIVES)
    roles = {"group": group, "value": value, "count": count, "columns": columns}
    data, reading = read(
        GROUPS, groups, file_options, **roles, layout=layout, levels=levels, order=order
    )
    ranked, tests = rank_groups(data), ("mann-whitney", "dunn")
    if len(data.names) == 2:
        checked_posthoc(control, "two-sided", posthoc, tests, adjust)
        return result_of(analyse_two_groups(ranked, control, alternative, options), reading)
    asked = checked_posthoc(control, alternative, posthoc, tests, adjust)
    return result_of(analyse_groups(ranked, asked, options), reading)
