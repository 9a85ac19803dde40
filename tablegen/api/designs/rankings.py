"""Friedman's, Stephens' and Durbin's tests."""

from collections.abc import Sequence
from typing import Any, Unpack

import numpy as np

from ...analysis.data import Ratings
from ...analysis.options import DEFAULT_SEED, checked_options
from ...analysis.posthoc.verdicts import checked_posthoc
from ...analysis.rankings.complete import analyse_rankings
from ...analysis.rankings.incomplete import analyse_incomplete
from ...analysis.rankings.known_order import with_known_order
from ...analysis.rankings.pairwise.comparisons import POSTHOCS
from ...analysis.rankings.rank_sums import analyse_rank_sums
from ...analysis.scoring import Scheme
from ...core.errors import InputError
from ...core.numbers import Typed, listed, probability
from ...readers import (
    RANK_SUMS,
    RANKINGS,
    ColumnName,
    FileOptions,
    IdColumn,
    given_order,
    is_complete,
    read,
)
from ...store.layout import Folders
from ..result import TestResult, result_of

_SIGNED_RANK_HINT = (
    "With two objects this is the sign test; `tablegen test signed-rank` also uses the sizes of "
    "the differences."
)


def _holds_measurements(ratings: Ratings) -> bool:
    """Whether two objects' values say more than which is the better."""
    return len(ratings.objects) == 2 and not np.isin(ratings.value, (0, 1, 1.5, 2)).all()


def rankings_test(
    data: Any,
    *,
    best: str | None = None,
    missing: str | None = None,
    k: int | None = None,
    scores: Sequence[Typed] | None = None,
    unranked: Typed = 0,
    control: str | int | None = None,
    alternative: str = "two-sided",
    posthoc: str | None = None,
    adjust: str | None = None,
    select: Typed | None = None,
    order: Sequence[str | float] | None = None,
    weighting: str = "none",
    layout: str | None = None,
    judge: IdColumn = None,
    object: ColumnName | None = None,
    value: ColumnName | None = None,
    objects: Sequence[ColumnName] | None = None,
    count: ColumnName | None = None,
    alpha: Typed = 0.05,
    method: str = "auto",
    draws: int | None = None,
    seed: int = DEFAULT_SEED,
    jobs: int | None = None,
    tables: Folders = None,
    progress: bool | None = None,
    **file_options: Unpack[FileOptions],
) -> TestResult:
    """Do judges rank the objects differently from chance, and which objects differ?

    Parameters
    ----------
    data : path, open file, frame, array, list of rows or dict of columns
        Wide (a row a judge) or long (judge, object, value).
    best : {'high', 'low'}, optional
        Where every row is a ranking, 1 is best by default. Other values are listed highest first,
        and need this for `k`, `scores`, `missing='last'`, `select` and `order`.
    missing : {'last', 'absent', 'drop'}, optional
        An object without a value was ranked below the rest, or was never shown; or its judge is
        left out.
    k, scores, unranked
        Score only the best k; or give the places these scores; and the score of the rest.
    control : str, optional
        Compare each object with this one. `alternative` is 'two-sided', 'greater' (better than
        the control; or higher, where neither end is best) or 'less'.
    posthoc : {'swap', 'range', 'sign', 'wilcoxon', 'conover', 'lsd', 'dunn'}, optional
        How pairs, and objects and the control, are tested. The default is the swap test, which
        holds whatever the other objects do; for bare rank sums it is the range.
    adjust : {'holm', 'bonferroni', 'none'}, optional
        For the number of pairs; by default Holm's, but none for 'lsd'. The range needs none.
    select : float, optional
        Name a subset that holds the best object with at least this probability.
    order : list, optional
        A known order of the objects, best first. `tables['judges']` then has each judge's rho
        against it, with its one-sided p.
    weighting : {'none', 'skillings-mack'}
        For incomplete blocks.
    layout, judge, object, value, objects
        'wide', 'long', 'transposed' or 'choices', and the columns, where they are not found
        unaided. `judge=False` says that a wide table has no id column. With 'sums', the data is
        one row or column of rank sums, or a list or dict of them.
    count : column, optional
        How many judges gave each row's ranking.
    alpha : float
        The level of every verdict.
    method : {'auto', 'exact', 'series', 'monte-carlo', 'asymptotic'}
        'auto' takes a stored table, else counts if that is quick, else takes the series. It
        simulates where that is closer, or if `draws` or `seed` is given.
    draws, seed, jobs, tables, progress
        Monte Carlo's draws and seed, threads, folders of tables, and the progress bar.
    **file_options
        header, footer, delimiter, decimal, encoding, sheet, hidden, na, where, question,
        average and as_is.

    Returns
    -------
    TestResult
        `statistic` is S, or chi-square for incomplete blocks. `tables` has 'objects', 'pairs' and
        'matrix'; for complete blocks 'approximations' and 'extremes'; and 'control' and
        'selection' if they were asked for.

    References
    ----------
    .. [1] Friedman, M. (1937). The use of ranks to avoid the assumption of normality implicit in
       the analysis of variance. Journal of the American Statistical Association 32, 675-701.
    .. [2] Durbin, J. (1951). Incomplete blocks in ranking experiments. British Journal of
       Psychology, Statistical Section 4, 85-90.
    .. [3] Stephens, L. J. (1972). A Partial Ordering of p Populations. PhD thesis, Oklahoma State
       University.

    Examples
    --------
    >>> rankings_test([[23, 58, 11, 24, 34], [23, 53, 10, 20, 40], [23, 54, 22, 21, 22]])
    <Friedman's test: S = 67.5, p = 0.0268056 (exact)>
    """
    options = checked_options(method, alpha, draws, seed, jobs, tables, progress)
    asked = checked_posthoc(control, alternative, posthoc, POSTHOCS, adjust)
    confidence = None if select is None else probability("select", select)
    roles = {"judge": judge, "object": object, "value": value, "objects": objects, "count": count}
    asked_of_file = {**file_options, **roles, "layout": layout, "best": best, "missing": missing}
    if layout == "sums":
        by_judge = (missing, k, scores, select, order, count)
        if any(each is not None for each in by_judge) or unranked or weighting != "none":
            raise InputError(
                "missing, k, scores, unranked, select, order, count and weighting need each "
                "judge's ranks, and not their sums"
            )
        sums, reading = read(RANK_SUMS, data, asked_of_file)
        return result_of(analyse_rank_sums(sums, best, asked, options), reading)
    directed = {"--k": k, "--scores": scores, "--select": select, "--order": order}
    needs_best = next((flag for flag, given in directed.items() if given is not None), "")
    ratings, reading = read(RANKINGS, data, asked_of_file, needs_best=needs_best)
    known = None if order is None else given_order(ratings.objects, order, "object").items
    incomplete = not is_complete(ratings)
    scores = None if scores is None else listed("scores", scores)
    scheme = Scheme(best, k, scores, unranked, missing == "last", needs_best)
    absent = incomplete and missing == "absent"
    if weighting == "none" and not absent:
        outcome = analyse_rankings(ratings, scheme, asked, confidence, options)
    elif incomplete and not absent:
        raise InputError("a weighting is for objects that were never shown (--missing absent)")
    elif k is not None or scores is not None or unranked:
        raise InputError("k, scores and unranked are not available for incomplete blocks")
    else:
        outcome = analyse_incomplete(ratings, scheme, weighting, asked, confidence, options)
    if known is not None:
        outcome = with_known_order(outcome, ratings, scheme, absent, known, options)
    if _holds_measurements(ratings):
        outcome.notes.append(_SIGNED_RANK_HINT)
    return result_of(outcome, reading)
