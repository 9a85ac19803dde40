"""Asymptotic relative efficiencies from the papers."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from ...core.errors import InputError, check_choice
from ...core.numbers import Exact, Typed, exact, whole
from ...core.request import known
from ...core.scores import scores_of_places
from ...nulls.registry import make_request
from ...nulls.totals.formulas import central_moment
from .densities import Density, shape_of


class ScoreEfficiency(NamedTuple):
    """The efficiency with a given score for the unranked, and with the best such score."""

    efficiency: Fraction
    best_unranked: Fraction | None
    best_efficiency: Fraction


def _lambdas(p: int, distribution: str) -> list[int]:
    """The locally best scores (Stephens, section 3.5), up to origin and scale, best first."""
    check_choice("distribution", distribution, ("uniform", "exponential", "logistic"))
    if distribution == "logistic":
        return list(range(p, 0, -1))
    return [1, *[0] * (p - 2), -1 if distribution == "uniform" else 0]


def _covariance(x: Sequence[Exact], y: Sequence[Exact]) -> Fraction:
    products = sum(a * b for a, b in zip(x, y, strict=True))
    return Fraction(products, len(x)) - Fraction(sum(x) * sum(y), len(x) ** 2)


def score_efficiency(
    p: int,
    k: int | None = None,
    distribution: str = "logistic",
    unranked: Typed = 0,
    *,
    scores: Sequence[Typed] | None = None,
) -> ScoreEfficiency:
    """The efficiency of ranking only the best k of p, or of any `scores`.

    Parameters
    ----------
    p, k : int
        The objects, and how many of the best are ranked.
    distribution : {'logistic', 'uniform', 'exponential'}
        As in the thesis, the smallest exponential value is the best.
    unranked : number
        The score of the other objects.
    scores : list of numbers, optional
        In place of k.

    Returns
    -------
    efficiency, best_unranked, best_efficiency
        `best_unranked` is None where no one score is best, as for k = 1.

    References
    ----------
    .. [1] Stephens, L. J. (1972). A Partial Ordering of p Populations, 3.5 and Table III.

    Examples
    --------
    >>> [round(float(x), 2) for x in score_efficiency(4, 2, "uniform")]
    [0.73, 0.5, 0.75]
    >>> score_efficiency(4, scores=[5, 1], distribution="logistic").efficiency
    Fraction(64, 85)
    """
    p = known(make_request("S", {"p": p, "n": 1}).p)
    if scores is None:
        k = known(make_request("S", {"p": p, "k": k, "n": 1}).k)
        places: list[Exact] = list(range(k, 0, -1))
    else:
        places = scores_of_places(scores, k, p)
    ranked, rest = places + [0] * (p - len(places)), [0] * len(places) + [1] * (p - len(places))
    best = _lambdas(p, distribution)

    def efficiency(c: Exact) -> Fraction:
        scores = [score + c * other for score, other in zip(ranked, rest, strict=True)]
        if len(set(scores)) == 1:
            raise InputError("the scores are all equal, so they cannot tell objects apart")
        return _covariance(scores, best) ** 2 / (
            central_moment(scores, 2) * central_moment(best, 2)
        )

    given = efficiency(exact("unranked", unranked))
    # The best c is the ratio of the coefficients in the regression of lambda on both vectors.
    a, b, cross = _covariance(ranked, best), _covariance(rest, best), _covariance(ranked, rest)
    slope = a * _covariance(rest, rest) - b * cross
    if slope == 0:
        return ScoreEfficiency(given, None, given)
    c = (b * _covariance(ranked, ranked) - a * cross) / slope
    return ScoreEfficiency(given, c, efficiency(c))


def ordered_efficiency(density: Density = "normal") -> float:
    """The efficiency of H_bar against T_k.

    Parameters
    ----------
    density : str, frozen scipy.stats distribution or function
        By name: 'normal', 'uniform', 'logistic', 'laplace' or 'exponential'.

    Returns
    -------
    float

    References
    ----------
    .. [1] Chacko, V. J. (1963). Testing homogeneity against ordered alternatives, Theorem 6.

    Examples
    --------
    >>> round(ordered_efficiency("normal"), 4)  # 3 / pi
    0.9549
    """
    return 12 * shape_of(density).squared ** 2


def triples_efficiency(p: int) -> dict[str, float]:
    """The efficiency of T against pairs and F, and of the multinomial test against T.

    Parameters
    ----------
    p : int
        The treatments.

    Returns
    -------
    dict
        With the keys 'pairs', 'anova' and 'multinomial'.

    References
    ----------
    .. [1] Pendergrass, R. N. (1957). The Rank Analysis of Triple Comparisons, chapter VI.

    Examples
    --------
    >>> round(triples_efficiency(4)["anova"], 4)  # 9 / (4 pi)
    0.7162
    """
    p = whole("p", p, 3)
    return {
        "pairs": 3 / 2,
        "anova": 9 / (4 * math.pi),
        "multinomial": math.sqrt(6 / (5 * p * (p - 2))),
    }


def signed_rank_efficacy(density: Density, block_size: int | None) -> float:
    """Mehra's (5.2) and (5.3), scaled so that the F test has 1."""
    squared, at_centre, symmetric = shape_of(density)
    if not symmetric:
        raise InputError(
            "the density of a difference must be symmetric; that of two exponentials is 'laplace'"
        )
    if block_size is None:
        return 12 * squared**2
    size = whole("block_size", block_size, 1)
    return 24 * ((size - 1) * squared + at_centre) ** 2 / ((size + 1) * (2 * size + 1))


def pairs_efficiency(
    density: Density = "normal", block_size: int | None = None
) -> dict[str, float]:
    """The efficiency of L, or of L* in blocks, against Durbin's sign test and F.

    Parameters
    ----------
    density
        That of a difference, and symmetric; see `ordered_efficiency`.
    block_size : int, optional
        The comparisons that are ranked together.

    Returns
    -------
    dict
        With the keys 'durbin' and 'anova'.

    References
    ----------
    .. [1] Mehra, K. L. (1964). Rank tests for paired-comparison experiments involving several
       treatments, (6.2) to (6.4).

    Examples
    --------
    >>> {name: round(e, 4) for name, e in pairs_efficiency("normal").items()}
    {'durbin': 1.5, 'anova': 0.9549}
    """
    efficacy, signs = signed_rank_efficacy(density, block_size), signed_rank_efficacy(density, 1)
    return {"durbin": efficacy / signs if signs else math.inf, "anova": efficacy}
