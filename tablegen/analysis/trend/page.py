"""Page's test of a trend across conditions that each judge or subject was given."""

import math
from collections import Counter
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tablegen_kernels.arrays import Floats

from ...core.errors import InputError
from ...core.table import Table
from ...nulls.totals.weighted_sums import PageModel, ScoreCounts
from ...store.methods import pvalue
from ..data import Groups, Ratings, check_size
from ..direction import order_warnings, trend_caution, trend_claim, trend_picture
from ..inference import concluded, normal_details
from ..options import Options
from ..outcome import Outcome
from ..scoring import Scheme, are_ballots, counts_from_zero, orientation, score, tie_sentence

_PLACES = "Low is best, so the values rise along an order that has the best first."


class Blocks(NamedTuple):
    """Arrays are [judge, condition]."""

    whole: NDArray[Any]  # A score is unit * whole.
    unit: Fraction
    shown: NDArray[np.bool_]
    ranks: Floats  # 1 for the lowest value
    scores_rise: bool  # with the values
    reading: list[str]


def ranked_blocks(ratings: Ratings) -> Blocks:
    """Whatever a judge was shown is ranked from the lowest value up."""
    n, p = ratings.judges, len(ratings.objects)
    check_size(n, p, n * p)
    ratings, places, _, [_, *rounding] = orientation(ratings, "low")
    doubled = np.zeros((n, p), np.int64)
    doubled[ratings.judge, ratings.item] = places.doubled
    if np.count_nonzero(doubled) < len(ratings.value):
        raise InputError("a judge has several values for one condition; give --average")
    told = _PLACES if ratings.ranked else "Values are ranked within each judge, from the lowest up."
    reading = [told, *rounding, tie_sentence(ratings, places)]
    return Blocks(doubled, Fraction(1, 2), doubled > 0, doubled / 2, True, reading)


def scored_blocks(ratings: Ratings, scheme: Scheme) -> Blocks:
    """As for the test of rankings. Where all are ranked, it does not matter which end is best."""
    n, p = ratings.judges, len(ratings.objects)
    # One 0 in each row is the lowest value as much as it is the mark of the unranked.
    from_zero = not scheme.missing_last and counts_from_zero(ratings)
    unweighted = scheme.k is None and scheme.scores is None and len(ratings.value) == n * p
    if scheme.best is None and unweighted and (from_zero or not are_ballots(ratings)):
        return ranked_blocks(ratings)
    scored = score(ratings, scheme)
    if scored.plain:
        return ranked_blocks(ratings)
    are_places = scored.best == "low"
    ranks = scored.ranks if are_places else p + 1 - scored.ranks
    reading = [*scored.reading, scored.weighting, *[_PLACES] * are_places]
    shown = np.ones((n, p), bool)
    return Blocks(scored.whole, scored.unit, shown, ranks, not are_places, reading)


def _steps(blocks: Blocks) -> NDArray[Any]:
    """The scores as whole steps above each judge's lowest."""
    whole, shown = blocks.whole, blocks.shown
    lowest = np.where(shown, whole, whole.max()).min(axis=1, keepdims=True)
    steps = np.where(shown, whole - lowest, 0)
    if not steps.any():
        raise InputError("every judge gives all the conditions one score, so nothing can differ")
    return np.asarray(steps // np.gcd.reduce(steps.ravel()))


def _judges(steps: NDArray[Any], shown: NDArray[np.bool_]) -> ScoreCounts:
    """A judge who ties everything moves nothing, and is left out."""
    rows = zip(np.sort(steps, axis=1)[:, ::-1], shown.sum(axis=1).tolist(), strict=True)
    return Counter(tuple(row[:size].tolist()) for row, size in rows if row[0])


def _weighted_sum(weights: NDArray[Any], scores: NDArray[Any]) -> int:
    safe = int(np.abs(scores).max()) * int(weights.sum()) < 2**62
    return int((weights * (scores if safe else scores.astype(object))).sum())


def _mean_ranks(names: list[str], blocks: Blocks) -> tuple[Groups, float]:
    """Ranks, stretched to 1..p where fewer were shown; and the sd that suits their differences."""
    shown, p = blocks.shown, len(names)
    sizes = shown.sum(axis=0)
    if not sizes.all():
        raise InputError(f"{names[sizes.argmin()][:60]} has no values; leave it out (--objects)")
    ranks = blocks.ranks * (p + 1) / (shown.sum(axis=1, keepdims=True) + 1)
    sigma = math.sqrt(ranks[shown].var() * p / (p - 1))
    return Groups(names, sizes, ranks.sum(axis=0) / sizes, math.nan, None), sigma


def analyse_trend(names: list[str], blocks: Blocks, decreasing: bool, options: Options) -> Outcome:
    shown, along = blocks.shown, slice(None, None, 1 if blocks.scores_rise != decreasing else -1)
    weights = shown[:, along].cumsum(axis=1)[:, along] * shown
    steps = _steps(blocks)
    judges, value = _judges(steps, shown), _weighted_sum(weights, steps)

    model, (ranks, sigma) = PageModel(judges), _mean_ranks(names, blocks)
    found = pvalue(model, value, options.effort)
    if shown.all():
        columns = {"weight": weights[0].tolist()}
        columns["total"] = [float(blocks.unit * total) for total in blocks.whole.sum(0).tolist()]
        note = "The statistic is the sum of weight times total."
    else:
        columns = {"n": ranks.sizes.tolist()}
        note = (
            "The statistic sums each judge's own, over the conditions shown to that judge. For "
            f"the mean, each judge's ranks are stretched to a scale of {len(names)}."
        )
    columns = {"condition": names, **columns, "mean_rank": ranks.means.tolist()}
    table = Table("Conditions", list(columns), zip(*columns.values(), strict=True), note)
    return Outcome(
        test="Page's trend test",
        symbol="page",
        statistic=float(blocks.unit * _weighted_sum(weights, blocks.whole)),
        **concluded(found, options.alpha, trend_claim(decreasing)),
        reading=blocks.reading + order_warnings(ranks, decreasing, sigma),
        notes=[trend_caution(decreasing)],
        details={
            "order": names,
            "judges": len(shown),
            **normal_details(model, value, "greater"),
        },
        tables={"conditions": table},
        _picture=trend_picture(ranks, decreasing, "condition"),
    )
