"""Tests for groups in an expected order."""

from collections.abc import Sequence
from typing import Any, Unpack

from ...analysis.options import checked_options
from ...analysis.ordered.chacko import analyse_ordered
from ...analysis.ordered.jonckheere import analyse_jonckheere
from ...core.errors import InputError, check_choice
from ...core.numbers import Typed
from ...core.request import ALTERNATIVES
from ...readers import ORDERED, ColumnName, FileOptions, read
from ...store.layout import Folders
from ..result import TestResult, result_of


def ordered_test(
    groups: Any,
    *,
    sigma: Typed | None = None,
    normal: bool = False,
    ranks: bool | None = None,
    jonckheere: bool = False,
    decreasing: bool = False,
    alternative: str = "greater",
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
    seed: int = 0,
    jobs: int | None = None,
    tables: Folders = None,
    progress: bool | None = None,
    **file_options: Unpack[FileOptions],
) -> TestResult:
    """Chacko's tests: do the groups' values rise along their order?

    Parameters
    ----------
    groups : list of groups, dict of groups, frame or path
        A table is long (`group`, `value`), has a column a group, or has columns n, mean and sd.
    normal : bool
        Assume normal data, and use T_k in place of the rank test H_bar. Summary figures do so too.
    sigma : float, optional
        The known standard deviation of normal data: use chi_bar.
    ranks : bool, optional
        True insists on H_bar, and so refuses summary figures. False is the same as `normal`.
    jonckheere : bool
        Use the Jonckheere-Terpstra rank test. `method` applies to the rank tests alone.
    decreasing : bool
        The values should fall along the order.
    alternative : {'greater', 'two-sided', 'less'}
        For Jonckheere's test: J is large, as it is if the values follow the order; or either.
    order : list, optional
        Needed unless numbers, ISO dates, a stored order or a wide table's columns give it.
    layout, group, value, count, columns, levels
        As for `groups_test`.
    alpha, method, draws, seed, jobs, tables, progress, **file_options
        As for `rankings_test`.

    Returns
    -------
    TestResult
        `statistic` is H_bar, T_k, chi_bar or Jonckheere's J, and `tables['groups']` has a row for
        each group.

    References
    ----------
    .. [1] Chacko, V. J. (1963). Testing homogeneity against ordered alternatives. Annals of
       Mathematical Statistics 34, 945-956.
    .. [2] Jonckheere, A. R. (1954). A distribution-free k-sample test against ordered
       alternatives. Biometrika 41, 133-145.

    Examples
    --------
    >>> ordered_test([[1, 2, 3], [4, 5, 6], [7, 8, 9]]).pvalue_exact
    Fraction(1, 1680)
    """
    options = checked_options(method, alpha, draws, seed, jobs, tables, progress)
    check_choice("alternative", alternative, ALTERNATIVES)
    if alternative != "greater" and not jonckheere:
        raise InputError("Chacko's tests are one-sided; the alternative is for --jonckheere")
    normal = normal or sigma is not None
    if sum(map(bool, (normal, ranks, jonckheere))) > 1:
        raise InputError("give only one of ranks, jonckheere, and normal or sigma")
    roles = {"group": group, "value": value, "count": count, "columns": columns}
    data, reading = read(
        ORDERED, groups, file_options, **roles, layout=layout, levels=levels, order=order
    )
    if jonckheere:
        return result_of(analyse_jonckheere(data, decreasing, alternative, options), reading)
    if ranks is None:
        ranks = not normal and data.values is not None
    return result_of(analyse_ordered(data, sigma, ranks, decreasing, options), reading)
