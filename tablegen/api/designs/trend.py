"""Page's test of a trend."""

from collections.abc import Sequence
from typing import Any, Unpack

from ...analysis.options import checked_options
from ...analysis.scoring import Scheme
from ...analysis.trend.page import analyse_trend, ranked_blocks, scored_blocks
from ...core.errors import InputError
from ...core.numbers import Typed
from ...readers import TREND, ColumnName, FileOptions, IdColumn, is_complete, read
from ...store.layout import Folders
from ..result import TestResult, result_of


def trend_test(
    data: Any,
    *,
    order: Sequence[str | float] | None = None,
    decreasing: bool = False,
    best: str | None = None,
    missing: str | None = None,
    k: int | None = None,
    scores: Sequence[Typed] | None = None,
    unranked: Typed = 0,
    layout: str | None = None,
    judge: IdColumn = None,
    object: ColumnName | None = None,
    value: ColumnName | None = None,
    objects: Sequence[ColumnName] | None = None,
    count: ColumnName | None = None,
    alpha: Typed = 0.05,
    method: str = "auto",
    draws: int | None = None,
    seed: int = 0,
    jobs: int | None = None,
    tables: Folders = None,
    progress: bool | None = None,
    **file_options: Unpack[FileOptions],
) -> TestResult:
    """Page's test: do each judge's or subject's values rise along the conditions' order?

    Parameters
    ----------
    data : path, open file, frame, array, list of rows or dict of columns
        As for `rankings_test`.
    order : list, optional
        Every condition once. Needed unless numbers, dates or a wide table's columns give it.
    decreasing : bool
        The values should fall. They are the numbers as given: where 1 is best, values that rise
        put the best condition first.
    best, k, scores, unranked
        For top-k and weighted scores. Where all are ranked, `best` makes no difference.
    missing, layout, judge, object, value, objects, count
        How the table is read, as for `rankings_test`.
    alpha, method, draws, seed, jobs, tables, progress, **file_options
        As for `rankings_test`.

    Returns
    -------
    TestResult
        `statistic` is Page's L, and `tables['conditions']` has a row for each condition.

    References
    ----------
    .. [1] Page, E. B. (1963). Ordered hypotheses for multiple treatments: a significance test for
       linear ranks. Journal of the American Statistical Association 58, 216-230.

    Examples
    --------
    >>> trend_test([[10, 11, 13], [20, 22, 23], [31, 30, 34]])
    <Page's trend test: page = 41, p = 0.0324074 (exact)>
    """
    options = checked_options(method, alpha, draws, seed, jobs, tables, progress)
    roles = {"judge": judge, "object": object, "value": value, "objects": objects, "count": count}
    asked_of_file = {**file_options, **roles, "layout": layout, "best": best, "missing": missing}
    ratings, reading = read(TREND, data, asked_of_file, order=order)
    if missing != "absent" or is_complete(ratings):
        blocks = scored_blocks(ratings, Scheme(best, k, scores, unranked, missing == "last"))
    elif k is not None or scores is not None or unranked:
        raise InputError("k, scores and unranked are not available for incomplete blocks")
    else:
        blocks = ranked_blocks(ratings)
    return result_of(analyse_trend(ratings.objects, blocks, decreasing, options), reading)
