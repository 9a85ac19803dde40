"""Pendergrass' analysis of triples."""

from collections.abc import Sequence
from typing import Any, Unpack

from ...analysis.options import checked_options
from ...analysis.triples.pendergrass import analyse_triples
from ...core.numbers import Typed
from ...readers import TRIPLES, ColumnName, FileOptions, read
from ...store.layout import Folders
from ..result import TestResult, result_of


def triples_test(
    data: Any,
    *,
    groups: Sequence[Sequence[str | int]] | None = None,
    panel: ColumnName | None = None,
    trait: str | None = None,
    items: Sequence[ColumnName] | None = None,
    count: ColumnName | None = None,
    judge: ColumnName | None = None,
    object: ColumnName | None = None,
    value: ColumnName | None = None,
    best: str | None = None,
    alpha: Typed = 0.05,
    method: str = "auto",
    draws: int | None = None,
    seed: int = 0,
    jobs: int | None = None,
    tables: Folders = None,
    progress: bool | None = None,
    **file_options: Unpack[FileOptions],
) -> TestResult:
    """Pendergrass' analysis of treatments ranked three at a time.

    Parameters
    ----------
    data : path, frame, list of (first, second, third[, count]), or dict of counts by triple
        A table holds ordered triples, rankings as for `rankings_test`, or three items with the
        best and the worst.
    groups : list of lists of treatments, optional
        Also test with equal ratings in each group. The remaining treatments form one more.
    panel : column, optional
        Groups of judges, for the combined analysis and the test of agreement.
    trait, items, count
        The trait to analyse, the three columns of items, and the column of counts.
    judge, object, value, best
        For a table of rankings, as for `rankings_test`.
    alpha, method, draws, seed, jobs, tables, progress, **file_options
        As for `rankings_test`.

    Returns
    -------
    TestResult
        `statistic` is the likelihood-ratio statistic T. `tables` has the ratings, the tests of fit,
        and those of any groups and panels.

    References
    ----------
    .. [1] Pendergrass, R. N. (1957). The Rank Analysis of Triple Comparisons. PhD thesis, Virginia
       Polytechnic Institute.

    Examples
    --------
    Pendergrass' Table 8, group one:

    >>> counts = {"123": 62, "132": 17, "213": 29, "312": 6, "231": 15, "321": 8}
    >>> round(triples_test(counts).statistic, 3)
    74.539
    """
    options = checked_options(method, alpha, draws, seed, jobs, tables, progress)
    roles = {"judge": judge, "object": object, "value": value, "count": count, "panel": panel}
    ordered, reading = read(
        TRIPLES, data, file_options, **roles, items=items, trait=trait, best=best
    )
    return result_of(analyse_triples(ordered, groups, options), reading)
