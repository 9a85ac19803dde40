"""Turn each judge's values into Stephens' scores: the best of k ranked objects gets k."""

import math
from collections.abc import Sequence
from fractions import Fraction
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tablegen_kernels.arrays import Floats, Ints

from ..core.errors import InputError, check_choice
from ..core.names import plural, warning
from ..core.numbers import Exact, Typed, exact, whole
from ..core.scores import scores_of_places
from .data import Ratings, check_size
from .ranks import Places, places_within
from .rounding import merge_rounding


class Scheme(NamedTuple):
    best: str | None = None
    k: int | None = None
    scores: Sequence[Typed] | None = None
    unranked: Typed = 0
    missing_last: bool = False


class Scored(NamedTuple):
    """A judge's score for an object is unit * whole[judge, object]."""

    whole: NDArray[Any]  # int64, or Python integers where those might overflow
    unit: Fraction
    ranks: Floats  # midranks with 1 the best; the unranked tie for last
    plain: bool  # the scores are p..1, so mean ranks say the same
    reading: list[str]
    weighting: str  # how places are scored
    low_is_best: bool
    merit: Floats | None  # if plain, the values themselves, turned so that high is best
    by_judge: bool = True  # False if only the totals are known, and the rows stand in for them


class Oriented(NamedTuple):
    ratings: Ratings  # with the values that differ only by rounding made equal
    places: Places  # 1 is the best
    low_is_best: bool
    reading: list[str]  # which end is best, and any warning

    @property
    def merit(self) -> Floats:
        return -self.ratings.value if self.low_is_best else self.ratings.value


def ranking_styles(judge: Ints, value: Floats, judges: int, rising: Places) -> NDArray[np.bool_]:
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


def _may_be_places(ratings: Ratings, rising: Places) -> bool:
    """Whether small whole numbers are never tied within a judge, too often for chance."""
    top = ratings.value.max()
    if (rising.first != rising.last).any() or (ratings.value % 1).any() or ratings.value.min() != 1:
        return False
    chance = np.log1p(-(rising.first - 1) / top).sum()
    return bool(top <= 2 * len(ratings.objects) and chance < math.log(1e-3))


def guess_best(ratings: Ratings, rising: Places) -> tuple[str, list[str]]:
    """'low' if nearly all judges give rankings; with a sentence, and a warning if it is a guess."""
    n, judge = ratings.judges, ratings.judge
    styles = ranking_styles(judge, ratings.value, n, rising)
    odd = np.flatnonzero(~styles.any(axis=0))
    styles &= np.bincount(judge, rising.dense > 1, n) > 0  # To tie everything shows nothing.
    untied = np.bincount(judge, rising.first == rising.last, n)
    n = len(odd) + int(styles.any(axis=0).sum())
    # Ratings on a short scale often go 1, 1, 2, as rankings with ties may.
    like_ratings = 2 * styles[:2].any(axis=0).sum() <= n and rising.dense.max() < rising.size.max()
    beyond_chance = styles[0] & (untied > 3)
    nearly_all = _are_few(len(odd), n)
    if len(odd) and (like_ratings or not (nearly_all or 2 * beyond_chance.sum() > n)):
        told = ["Values are ranked within each judge, and high is taken as best (see --best)."]
        if nearly_all or (2 * len(odd) <= n and not like_ratings and styles[0].any()):
            sign = f"many judges give rankings, but {_odd_judge(ratings, odd)}"
        elif _may_be_places(ratings, rising):
            sign = "no judge gives a value twice, as if they were places among more objects"
        else:
            return "high", told
        text = f"{sign}. High is taken as best; if 1 is, give --best low."
        return "high", [*told, warning(text)]
    who = "Nearly every" if len(odd) else "Every"
    told = [f"{who} judge's values are a ranking, so 1 is taken as best (see --best)."]
    if len(odd):
        text = f"most judges give rankings, but {_odd_judge(ratings, odd)}; mend that, or "
        told.append(warning(f"{text}give --best low, or --best high if the values are ratings."))
    elif like_ratings and n > 2:
        text = "1 is taken as best, but most judges have ties; if the values are ratings, "
        told.append(warning(f"{text}give --best high."))
    return "low", told


def orientation(ratings: Ratings, best: str | None) -> Oriented:
    if best is not None:
        check_choice("best", best, ("high", "low"))
    if ratings.ranked and best == "high":
        raise InputError("this format lists objects from best to worst, so best cannot be high")
    value, rounding = merge_rounding(ratings.judge, ratings.value)
    ratings, places = ratings._replace(value=value), places_within(ratings.judge, value)
    if ratings.ranked:
        best, told = "low", ["Objects are listed best first."]
    elif best is None:
        best, told = guess_best(ratings, places)
    else:
        told = [f"Values are ranked within each judge; {best} is best."]
    if best == "high":
        places = places_within(ratings.judge, -value)
    return Oriented(ratings, places, best == "low", told + rounding)


def tie_sentence(ratings: Ratings, places: Places) -> str:
    tied = len(np.unique(ratings.judge[places.first != places.last]))
    return f"Ties in {plural(tied, 'judge')} get midranks." if tied else "There are no ties."


def _without(ratings: Ratings, unranked: NDArray[np.bool_]) -> Ratings:
    kept = ~unranked
    return ratings._replace(
        judge=ratings.judge[kept], item=ratings.item[kept], value=ratings.value[kept]
    )


def _odd_among_top_k(ratings: Ratings, is_expected: bool) -> Ints | None:
    """The few judges whose values are not 1..k and zeros; None if the rows are no such scores."""
    ranked, n = _without(ratings, ratings.value == 0), ratings.judges
    if ratings.ranked or len(ranked.value) in (0, len(ratings.value)):
        return None
    places = places_within(ranked.judge, ranked.value)
    wrong = (places.first != ranked.value) | (places.last != ranked.value)
    odd, k = np.unique(ranked.judge[wrong]), np.bincount(ranked.judge, minlength=n)
    is_regular = 2 <= np.median(k) < len(ratings.objects) and (k == np.median(k)).mean() >= 0.75
    is_few = _are_few(len(odd), n) and (is_expected or is_regular)
    return odd if is_few or not len(odd) else None


def _placed(ratings: Ratings, scheme: Scheme) -> Oriented:
    """As `orientation`, but rows of 1..k and zeros may lose the zeros, which mark the unranked."""
    odd = _odd_among_top_k(ratings, scheme.best == "low" and scheme.missing_last)
    if odd is None:
        return orientation(ratings, scheme.best)
    if scheme.best and not scheme.missing_last:
        found = orientation(ratings, scheme.best)
        text = (
            "They are taken as ratings; if they are scores k..1 with 0 unranked, leave out --best."
        )
        if found.low_is_best:
            text = warning(
                "0 is taken as the best value; if it means unranked, add --missing last."
            )
        return found._replace(reading=[*found.reading, text])
    ranked, low = _without(ratings, ratings.value == 0), scheme.best == "low"
    with_zeros = np.unique(ratings.judge[ratings.value == 0])
    if scheme.best is None and _are_few(len(with_zeros), ratings.judges):
        text = (
            f"most judges rank every object, but {_odd_judge(ratings, with_zeros)}. 1 is taken as "
            "best and 0 as unranked; if so, give --best low --missing last, or --best high "
            "--missing last if the rows are scores k..1."
        )
        return orientation(ranked, "low")._replace(reading=[warning(text)])
    told = [
        "1 is best, and 0 is unranked." if low else "The rows hold scores k..1, and 0 is unranked."
    ]
    others = (
        "they are ratings, give --best high, or --best low --missing last if 1 is best and 0 means "
        "unranked"
    )
    if len(odd):
        told.append(warning(f"most judges give 1..k and zeros, but {_odd_judge(ratings, odd)}."))
    if scheme.best is None and np.ptp(np.bincount(ranked.judge, minlength=ratings.judges)):
        text = f"the rows are taken as scores k..1 and 0, though k differs among them; if {others}"
        told.append(warning(f"{text}, or --best high --missing last if they are such scores."))
    elif scheme.best is None:
        told = [
            f"The rows hold scores k..1 and 0, so the highest is best. (If {others}.)",
            *told[1:],
        ]
    return orientation(ranked, scheme.best or "high")._replace(reading=told)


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
    oriented = _placed(ratings, scheme)
    ratings, places, low_is_best, told = oriented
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
        merit[ratings.judge, ratings.item] = oriented.merit
    return Scored(matrix, Fraction(1, scale), ranks, plain, reading, weighting, low_is_best, merit)


def _scheme_sentence(weights: list[Exact] | None, fewest: int, most: int, unranked: Exact) -> str:
    if weights:
        given = "Places score " + ", ".join(f"{float(weight):g}" for weight in weights)
    elif fewest == most:
        given = f"Each judge's best {most} score {most}..1"
    else:
        given = (
            f"Judges rank {fewest} to {most} objects; one who ranks k scores them k..1, so longer "
            "ballots weigh more"
        )
    return f"{given}; unranked objects score {float(unranked):g}."
