"""Each judge's scores for conditions in their expected order."""

from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tablegen_kernels.arrays import Floats

from ...core.errors import InputError
from ..data import Ratings, check_size
from ..scoring import Scheme, orientation, score, tie_sentence

_PLACES = "The values are places, so they rise along an order that has the best first."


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
    scored = score(ratings, scheme)
    n, p = scored.whole.shape
    # One 0 in each row is the lowest value as much as it is the mark of the unranked.
    from_zero = scheme == Scheme(scheme.best) and np.count_nonzero(scored.whole) == n * (p - 1)
    if scored.plain or (from_zero and len(ratings.value) == n * p):
        return ranked_blocks(ratings)
    ranks = scored.ranks if scored.low_is_best else p + 1 - scored.ranks
    reading = [*scored.reading, scored.weighting, *[_PLACES] * scored.low_is_best]
    shown = np.ones((n, p), bool)
    return Blocks(scored.whole, scored.unit, shown, ranks, not scored.low_is_best, reading)
