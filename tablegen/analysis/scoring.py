"""Turn each judge's values into Stephens' scores: the best of k ranked objects gets k."""

import math
from collections.abc import Sequence
from fractions import Fraction
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tablegen_kernels.arrays import Floats, Ints

from ..core.errors import InputError, Offer, Question, check_choice
from ..core.names import plural
from ..core.numbers import Exact, Typed, exact, whole
from ..core.options import option
from ..core.scores import scores_of_places
from .data import Ratings, check_size
from .ranks import Places, places_within
from .rounding import merge_rounding

_EITHER_END = Offer({"best": "high"}), Offer({"best": "low"})
_BALLOTS = (
    Offer({"best": "low", "missing": "last"}, remark="1 is first and 0 is unranked"),
    Offer({"best": "high", "missing": "last"}, remark="they are scores k..1 and 0 is unranked"),
    Offer({"best": "high"}, remark="they are ratings"),
)
_FROM_ZERO = Offer({"best": "low"}, remark="0 is first")

K = option("int", "Score only each judge's best K.")
SCORES = option("list", "The scores of the best places, in place of `k`.")
UNRANKED = option("number", "The score of the other places.", 0)


class Scheme(NamedTuple):
    best: str | None = None
    k: int | None = None
    scores: Sequence[Typed] | None = None
    unranked: Typed = UNRANKED.default
    missing_last: bool = False
    needs_best: str = ""  # an option, other than these, that depends on which end is best

    def check_incomplete(self) -> None:
        if self.k is not None or self.scores is not None or self.unranked:
            raise InputError("k, scores and unranked are not available for incomplete blocks")


class Scored(NamedTuple):
    """A judge's score for an object is unit * whole[judge, object]."""

    whole: NDArray[Any]  # int64, or Python integers where those might overflow
    unit: Fraction
    ranks: Floats  # midranks with 1 the best, or else the highest; the unranked tie for last
    plain: bool  # the scores are p..1, so mean ranks say the same
    reading: list[str]
    weighting: str  # how places are scored
    best: str | None  # None if it is not known
    merit: Floats | None  # if plain, the values themselves, turned so that high is best
    by_judge: bool = True  # False if only the totals are known, and the rows stand in for them


class Oriented(NamedTuple):
    ratings: Ratings  # with the values that differ only by rounding made equal
    places: Places  # 1 is the best; or the highest, if that is not known
    best: str | None
    reading: list[str]  # which end comes first, and any rounding

    @property
    def merit(self) -> Floats:
        return -self.ratings.value if self.best == "low" else self.ratings.value


def _ranking_styles(judge: Ints, value: Floats, judges: int, rising: Places) -> NDArray[np.bool_]:
    """[style, judge]: whether it is a ranking, with ties as 1.5, 1.5, 3; 1, 1, 3; 1, 1, 2."""
    styles = (rising.doubled / 2, rising.first, rising.dense)
    return np.array([np.bincount(judge, style != value, judges) == 0 for style in styles])


def _are_few(odd: int, judges: int) -> bool:
    return odd <= max(judges / 4, 1) < judges - odd


def _odd_judge(ratings: Ratings, odd: Ints) -> str:
    """Names the first judge whose values are no ranking, and counts the others."""
    name = ratings.judge_names[odd[0]][:60] if ratings.judge_names else str(odd[0] + 1)
    asides = []
    if len(ratings.judge_rows) and not name.startswith("in row "):
        asides.append(f"row {ratings.judge_rows[odd[0]]}")
    if len(odd) > 1:
        asides.append(f"nor do {len(odd) - 1:,} more")
    return f"judge {name} does not" + (f" ({'; '.join(asides)})" if asides else "")


def _unranking_judges(ratings: Ratings, rising: Places) -> Ints | None:
    """Those whose values are no ranking, if the rest plainly are rankings; otherwise None."""
    n, judge = ratings.judges, ratings.judge
    styles = _ranking_styles(judge, ratings.value, n, rising)
    odd = np.flatnonzero(~styles.any(axis=0))
    styles &= np.bincount(judge, rising.dense > 1, n) > 0  # To tie everything shows nothing.
    telling = len(odd) + int(styles.any(axis=0).sum())
    # Ratings on a short scale often go 1, 1, 2, as rankings with ties may.
    is_short = rising.dense.max() < rising.size.max()
    if telling and is_short and 2 * styles[:2].any(axis=0).sum() <= telling:
        return None
    beyond_chance = styles[0] & (np.bincount(judge, rising.first == rising.last, n) > 3)
    is_plain = not len(odd) or _are_few(len(odd), telling) or 2 * beyond_chance.sum() >= telling
    return odd if is_plain else None


def orientation(ratings: Ratings, best: str | None, needs_best: str = "") -> Oriented:
    """Rankings have 1 first. Other values go from the highest, unless `best` is 'low'."""
    if best is not None:
        check_choice("best", best, ("high", "low"))
    if ratings.ranked and best == "high":
        raise InputError(
            "the data itself marks the first or lowest as best, so best cannot be high"
        )
    value, rounding = merge_rounding(ratings.judge, ratings.value)
    ratings, places = ratings._replace(value=value), places_within(ratings.judge, value)
    if ratings.ranked:
        best, told = "low", "The data itself marks the first or lowest as best."
    elif best := best or ratings.best:
        told = f"Values are ranked within each judge; {best} is best."
    elif (odd := _unranking_judges(ratings, places)) is None:
        if needs_best:
            raise Question(f"{needs_best} depends on which end of the values is best", _EITHER_END)
        told = "Values are ranked within each judge, from the highest down (see --best)."
    elif len(odd):
        raise Question(f"most judges give rankings, but {_odd_judge(ratings, odd)}", _EITHER_END)
    else:
        best, told = "low", "Every judge's values are a ranking, so 1 is best (see --best)."
    if best != "low":
        places = places_within(ratings.judge, -value)
    return Oriented(ratings, places, best, [told, *rounding])


def tie_sentence(ratings: Ratings, places: Places) -> str:
    tied = len(np.unique(ratings.judge[places.first != places.last]))
    return f"Ties in {plural(tied, 'judge')} get midranks." if tied else "There are no ties."


def _without(ratings: Ratings, unranked: NDArray[np.bool_]) -> Ratings:
    kept = ~unranked
    return ratings._replace(
        judge=ratings.judge[kept], item=ratings.item[kept], value=ratings.value[kept]
    )


def are_ballots(ratings: Ratings, is_expected: bool = False) -> bool:
    """Whether nearly every judge's values are 1..k and zeros."""
    ranked, n = _without(ratings, ratings.value == 0), ratings.judges
    if ratings.ranked or len(ranked.value) in (0, len(ratings.value)):
        return False
    places = places_within(ranked.judge, ranked.value)
    wrong = (places.first != ranked.value) | (places.last != ranked.value)
    odd, k = len(np.unique(ranked.judge[wrong])), np.bincount(ranked.judge, minlength=n)
    is_regular = 2 <= np.median(k) < len(ratings.objects) and (k == np.median(k)).mean() >= 0.75
    return not odd or bool(_are_few(odd, n) and (is_expected or is_regular))


def counts_from_zero(ratings: Ratings) -> bool:
    return bool((np.bincount(ratings.judge, ratings.value == 0) == 1).all())


def _needing_best(ratings: Ratings, scheme: Scheme) -> str:
    has_gaps = len(ratings.value) < ratings.judges * len(ratings.objects)
    given = {
        "--k": scheme.k is not None,
        "--scores": scheme.scores is not None,
        "--missing last": has_gaps,
    }
    return next((flag for flag, is_given in given.items() if is_given), scheme.needs_best)


def oriented(ratings: Ratings, scheme: Scheme) -> Oriented:
    """As `orientation`, but rows of 1..k and zeros may lose the zeros, which mark the unranked."""
    best, needs_best = scheme.best or ratings.best, _needing_best(ratings, scheme)
    if not are_ballots(ratings, best == "low" and scheme.missing_last):
        return orientation(ratings, best, needs_best)
    ranked, are_choices = _without(ratings, ratings.value == 0), ratings.value.max() == 1
    if best is None and are_choices and not needs_best:
        found = orientation(ranked, "high")
        return found._replace(best=None, reading=["Each judge marks one object at most with a 1."])
    # A single 0 in each row may be the first place of a count from 0. Several are no place.
    from_zero = counts_from_zero(ratings)
    if best is None:
        cause = "the rows hold 1..k and zeros, which may be places, scores or ratings"
        raise Question(cause, (*_BALLOTS, _FROM_ZERO) if from_zero else _BALLOTS)
    if scheme.missing_last or (best == "low" and not are_choices and not from_zero):
        told = "1 is best" if best == "low" else "The rows hold scores k..1"
        return orientation(ranked, best)._replace(reading=[f"{told}, and 0 is unranked."])
    return orientation(ratings, best)


def _weights(scheme: Scheme, p: int) -> list[Exact] | None:
    if scheme.scores is None:
        if scheme.k is not None and whole("k", scheme.k, 1) > p:
            raise InputError(f"k must be at most the number of objects, {p}; got {scheme.k}")
        return None
    weights = scores_of_places(scheme.scores, scheme.k, p)
    if max(weights[0], -weights[-1]) > 10**100:
        raise InputError("a score must lie between -1e100 and 1e100")
    return weights


def score(ratings: Ratings, scheme: Scheme) -> Scored:
    """Objects that a judge left out are unranked. Tied objects share their places' mean score."""
    n, p = ratings.judges, len(ratings.objects)
    check_size(n, p, n * p)
    weights, unranked = _weights(scheme, p), exact("unranked", scheme.unranked)
    placed = oriented(ratings, scheme)
    ratings, places, best, told = placed
    limit = len(weights) if weights else int(scheme.k or p)
    ranked = np.minimum(places.size, limit)
    kinds, kind = np.unique(
        (ranked * (p + 1) + places.first) * (p + 1) + places.last, return_inverse=True
    )
    running = list(accumulate(weights or (), initial=0))

    def mean_score(code: int) -> Fraction:
        k, first, last = code // (p + 1) ** 2, code // (p + 1) % (p + 1), code % (p + 1)
        before, through = min(first - 1, k), min(last, k)
        if weights:
            total = running[through] - running[before]
        else:
            total = (through - before) * (2 * k + 1 - before - through) // 2
        return Fraction(total + unranked * (last - first + 1 - through + before), last - first + 1)

    levels = [*map(mean_score, kinds.tolist()), Fraction(unranked)]
    scale = math.lcm(*{level.denominator for level in levels})
    wholes = [int(level * scale) for level in levels]
    table = np.array(wholes, np.int64 if max(map(abs, wholes)) * n < 2**60 else object)
    matrix = np.full((n, p), table[-1], table.dtype)
    matrix[ratings.judge, ratings.item] = table[kind]
    ranks = np.repeat((np.bincount(ratings.judge, minlength=n)[:, None] + 1 + p) / 2, p, axis=1)
    ranks[ratings.judge, ratings.item] = places.doubled / 2
    plain = weights is None and int(ranked.min()) == p and len(ranked) == n * p
    reading = [*told, tie_sentence(ratings, places)]
    weighting = _scheme_sentence(weights, int(ranked.min()), int(ranked.max()), unranked)
    merit = None
    if plain:
        merit = np.empty((n, p))
        merit[ratings.judge, ratings.item] = placed.merit
    return Scored(matrix, Fraction(1, scale), ranks, plain, reading, weighting, best, merit)


def _scheme_sentence(weights: list[Exact] | None, fewest: int, most: int, unranked: Exact) -> str:
    if weights:
        given = "Places score " + ", ".join(f"{float(weight):g}" for weight in weights)
    elif fewest == most:
        given = f"Each judge's top {most} score {most}..1"
    else:
        given = (
            f"Judges rank {fewest} to {most} objects; one who ranks k scores them k..1, so longer "
            "ballots weigh more"
        )
    return f"{given}; unranked objects score {float(unranked):g}."
