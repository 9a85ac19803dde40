"""Page's test of a trend across conditions that each judge or subject was given."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tablegen_kernels.arrays import Floats, Ints

from ..analysis.data import Groups, Ratings, check_size
from ..analysis.inference import Observed, shared_model
from ..analysis.options import Options, take_options
from ..analysis.ranks import in_steps
from ..analysis.scoring import (
    SCORES,
    UNRANKED,
    K,
    Scheme,
    are_ballots,
    counts_from_zero,
    orientation,
    score,
    tie_sentence,
)
from ..core.errors import InputError
from ..core.numbers import Typed
from ..core.table import Table
from ..nulls.totals.weighted_sums import PageModel
from ..readers import TREND, is_complete, read
from ..report.findings import Outcome, TestResult
from ..report.sentences import trends as words
from .declaring import DECREASING, after_reading, design


class Blocks(NamedTuple):
    """Arrays are [judge, condition]."""

    whole: NDArray[Any]  # A score is unit * whole.
    unit: Fraction
    shown: NDArray[np.bool_]
    ranks: Floats  # 1 for the lowest value
    scores_rise: bool  # with the values
    reading: list[str]


def _ranked_blocks(ratings: Ratings) -> Blocks:
    """Whatever a judge was shown is ranked from the lowest value up."""
    n, p = ratings.judges, len(ratings.objects)
    check_size(n, p, n * p)
    ratings, places, _, [_, *rounding] = orientation(ratings, "low")
    doubled = np.zeros((n, p), np.int64)
    doubled[ratings.judge, ratings.item] = places.doubled
    if np.count_nonzero(doubled) < len(ratings.value):
        raise InputError("a judge has several values for one condition; give --average")
    told = words.PLACES if ratings.ranked else words.FROM_THE_LOWEST
    reading = [told, *rounding, tie_sentence(ratings, places)]
    return Blocks(doubled, Fraction(1, 2), doubled > 0, doubled / 2, True, reading)


def _scored_blocks(ratings: Ratings, scheme: Scheme) -> Blocks:
    """As for the test of rankings. Where all are ranked, it does not matter which end is best."""
    n, p = ratings.judges, len(ratings.objects)
    # One 0 in each row is the lowest value as much as it is the mark of the unranked.
    from_zero = not scheme.missing_last and counts_from_zero(ratings)
    unweighted = scheme.k is None and scheme.scores is None and len(ratings.value) == n * p
    if scheme.best is None and unweighted and (from_zero or not are_ballots(ratings)):
        return _ranked_blocks(ratings)
    scored = score(ratings, scheme)
    if scored.plain:
        return _ranked_blocks(ratings)
    are_places = scored.best == "low"
    ranks = scored.ranks if are_places else p + 1 - scored.ranks
    reading = [*scored.reading, scored.weighting, *[words.PLACES] * are_places]
    shown = np.ones((n, p), bool)
    return Blocks(scored.whole, scored.unit, shown, ranks, not are_places, reading)


def page(whole: NDArray[Any], weights: Ints) -> Observed | None:
    """L, from scores [judge, condition] and their weights, which are 0 for what was not shown.

    None if nothing can differ.
    """
    if int(np.abs(whole).max()) * int(weights.sum()) >= 2**61:
        whole = whole.astype(object)
    statistic, sizes = int((weights * whole).sum()), [whole.shape[1]] * len(whole)
    if not weights.all():  # What was not shown stands at the judge's lowest, and so adds no step.
        shown = weights > 0
        lowest = np.where(shown, whole, whole.max()).min(axis=1, keepdims=True)
        whole, sizes = np.where(shown, whole, lowest), shown.sum(axis=1).tolist()
    steps, step = in_steps(whole)
    if not step:
        return None
    rows = zip(np.sort(steps)[:, ::-1].tolist(), sizes, strict=True)
    judges = Counter(tuple(row[:size]) for row, size in rows if row[0])  # who do not tie all
    model = shared_model(len(judges), _page_model, tuple(sorted(judges.items())))
    return Observed(statistic, int((weights * steps).sum()), model)


def _page_model(judges: Iterable[tuple[tuple[int, ...], int]]) -> PageModel:
    return PageModel(dict(judges))


def _mean_ranks(names: list[str], blocks: Blocks) -> tuple[Groups, float]:
    """Ranks, stretched to 1..p where fewer were shown; and the sd that suits their differences."""
    shown, p = blocks.shown, len(names)
    sizes = shown.sum(axis=0)
    if not sizes.all():
        raise InputError(f"{names[sizes.argmin()][:60]} has no values; leave it out (--objects)")
    ranks = blocks.ranks * (p + 1) / (shown.sum(axis=1, keepdims=True) + 1)
    sigma = math.sqrt(ranks[shown].var() * p / (p - 1))
    return Groups(names, sizes, ranks.sum(axis=0) / sizes, math.nan, None), sigma


def _trend(names: list[str], blocks: Blocks, decreasing: bool, options: Options) -> TestResult:
    shown, along = blocks.shown, slice(None, None, 1 if blocks.scores_rise != decreasing else -1)
    weights = shown[:, along].cumsum(axis=1)[:, along] * shown
    if (seen := page(blocks.whole, weights)) is None:
        raise InputError("every judge gives all the conditions one score, so nothing can differ")
    ranks, sigma = _mean_ranks(names, blocks)
    columns = {"n": ranks.sizes.tolist()}
    if shown.all():
        totals = [float(blocks.unit * total) for total in blocks.whole.sum(axis=0).tolist()]
        columns = {"weight": weights[0].tolist(), "total": totals}
    columns = {"condition": names, **columns, "mean_rank": ranks.means.tolist()}
    note = words.how_page_sums(bool(shown.all()), len(names))
    tables = {
        "conditions": Table("Conditions", list(columns), zip(*columns.values(), strict=True), note)
    }
    details = {"order": names, "judges": len(shown), **seen.normal_details("greater")}
    statistic = float(blocks.unit * seen.statistic)
    outcome = Outcome(statistic, seen.pvalue(options), options.alpha, details, tables)
    return words.page(outcome, ranks, decreasing, sigma, blocks.reading)


@design(TREND, "examples/weeks.csv", plot="the mean ranks along the order")
def trend_test(
    data: Any,
    *,
    decreasing: bool = DECREASING,
    k: int | None = K,
    scores: Sequence[Typed] | None = SCORES,
    unranked: Typed = UNRANKED,
    **shared: Any,
) -> TestResult:
    """Page's test: do each judge's or subject's values rise along the conditions' order?

    Parameters
    ----------
    data : path, open file, frame, array, list of rows or dict of columns
        As for `rankings_test`. The values are the numbers as given: where 1 is best, values that
        rise put the best condition first. Where all are ranked, `best` makes no difference.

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
    options, missing = take_options(shared), shared.get("missing")
    ratings, reading = read(TREND, data, shared)
    scheme = Scheme(shared.get("best"), k, scores, unranked, missing == "last")
    if missing != "absent" or is_complete(ratings):
        blocks = _scored_blocks(ratings, scheme)
    else:
        scheme.check_incomplete()
        blocks = _ranked_blocks(ratings)
    return after_reading(reading, _trend(ratings.objects, blocks, decreasing, options))
