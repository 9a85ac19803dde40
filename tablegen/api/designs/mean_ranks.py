"""Kanno's tests."""

from collections.abc import Sequence
from typing import Any, Unpack

from ...analysis.mean_ranks import kanno
from ...analysis.mean_ranks.components import Contrast
from ...analysis.options import checked_options
from ...analysis.scoring import Scheme, score, vocabulary
from ...core.errors import InputError
from ...core.numbers import Typed
from ...readers import (
    EACH_JUDGE,
    RANK_SUMMARY,
    ColumnName,
    FileOptions,
    IdColumn,
    from_figures,
    is_complete,
    read,
)
from ..result import TestResult, result_of


def mean_ranks_test(
    data: Any = None,
    *,
    means: Any = None,
    dispersion: Any = None,
    n: int | None = None,
    subset: Sequence[str | int] | None = None,
    subset_method: str = "linhart",
    contrasts: Sequence[Contrast] | None = None,
    groups: Sequence[Sequence[str | int]] | None = None,
    best: str | None = None,
    missing: str | None = None,
    layout: str | None = None,
    judge: IdColumn = None,
    object: ColumnName | None = None,
    value: ColumnName | None = None,
    objects: Sequence[ColumnName] | None = None,
    count: ColumnName | None = None,
    alpha: Typed = 0.05,
    **file_options: Unpack[FileOptions],
) -> TestResult:
    """Kanno's large-sample tests of equal mean ranks, for judges who need not rank at random.

    Parameters
    ----------
    data
        Rankings, as for `rankings_test`. With `n`, a table of summary figures instead: a row an
        object, with its name, its mean rank and its row of the dispersion matrix.
    means, dispersion, n
        Summary figures, in place of `data`.
    subset : list of objects, optional
        Test these alone, by `subset_method`: 'linhart', 'kanno' or 'equal-covariance'.
    contrasts : list, optional
        Each is a list with a coefficient for every object, or a dict by object.
    groups : list of lists of objects, optional
        Split the chi-square within and between them. The remaining objects form one more group.
    best, missing, layout, judge, object, value, objects, count, alpha, **file_options
        As for `rankings_test`.

    Returns
    -------
    TestResult
        `statistic` is chi-square, for the subset if there is one. `tables` has 'objects' and
        'pairs', with simultaneous intervals, and any of 'subset', 'contrasts' and 'groups'.

    References
    ----------
    .. [1] Kanno, R. (1977). Tests for n rankings when the hypotheses not being limited to random
       ranking.

    Examples
    --------
    >>> result = mean_ranks_test([[1, 2, 3]] * 12 + [[2, 1, 3]] * 8 + [[3, 2, 1]] * 4)
    >>> result.method, round(result.details["rho"], 3)
    ('chi-square', 1.4)
    """
    options = checked_options(alpha=alpha)
    if (data is None) == (means is None and dispersion is None):
        raise InputError("give data, or else means, dispersion and n")
    if data is None and (means is None or dispersion is None or n is None):
        raise InputError("summary figures need all of means, dispersion and n")
    if n is None:
        roles = {
            "judge": judge,
            "object": object,
            "value": value,
            "objects": objects,
            "count": count,
        }
        ratings, reading = read(
            EACH_JUDGE, data, file_options, **roles, layout=layout, best=best, missing=missing
        )
        if missing == "absent" and not is_complete(ratings):
            raise InputError("Kanno's tests need every judge to have seen every object once")
        scored = score(ratings, Scheme(best, missing_last=missing == "last"))
        summary = kanno.summarise(ratings.objects, scored.ranks)
        reading, terms = reading + scored.reading, vocabulary(scored.best)
    else:
        if data is None:
            summary, notes = from_figures(means, dispersion, n), list[str]()
        else:
            summary, notes = read(RANK_SUMMARY, data, file_options, n=n)
        reading = [f"Summary figures for {n:,} judges and {len(summary.objects)} objects.", *notes]
        terms = vocabulary("low")
    asked = kanno.Components(subset, subset_method, contrasts, groups)
    return result_of(kanno.analyse_mean_ranks(summary, asked, terms, options), reading)
