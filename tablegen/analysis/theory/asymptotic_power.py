"""Asymptotic power of the tests for triples and for pairs."""

from bisect import bisect_left
from collections.abc import Sequence

import numpy as np
from scipy import special, stats

from tablegen_kernels.arrays import Floats

from ...core.errors import InputError
from ...core.numbers import Typed, finite, listed, probability, whole
from .densities import Density
from .efficiency import signed_rank_efficacy

_MOST_REPETITIONS = 10**15


def _power(noncentrality: float, df: int, alpha: Typed) -> float:
    critical = special.chdtri(df, float(probability("alpha", alpha)))
    return float(stats.ncx2.sf(critical, df, min(noncentrality, 1e6 + 100 * df)))


def _vector(name: str, values: Sequence[float], least: int) -> Floats:
    vector = np.array([finite(name, value) for value in listed(name, values)])
    if len(vector) < least:
        raise InputError(f"{name} must have at least {least} entries")
    return vector


def triples_power(ratings: Sequence[float], n: int, alpha: Typed = 0.05) -> float:
    """The large-sample power of T with n repetitions, at these ratings.

    Parameters
    ----------
    ratings : list of float
        Positive, one for each treatment.
    n : int
        The repetitions of every triple.
    alpha : float

    Returns
    -------
    float

    References
    ----------
    .. [1] Pendergrass, R. N. (1957). The Rank Analysis of Triple Comparisons, (5.68).

    Examples
    --------
    >>> round(triples_power([0.3, 0.3, 0.2, 0.2], n=20), 3)
    0.686
    """
    pi = _vector("ratings", ratings, 3)
    if pi.min() <= 0:
        raise InputError("ratings must be positive")
    t = len(pi)
    squares = float(((pi / pi.sum() - 1 / t) ** 2).sum())
    return _power(whole("n", n, 1) * t**3 * (t - 2) / 3 * squares, t - 1, alpha)


def triples_repetitions(ratings: Sequence[float], power: Typed = 0.8, alpha: Typed = 0.05) -> int:
    """The fewest repetitions at which `triples_power` reaches `power`.

    Parameters
    ----------
    ratings, alpha
        As for `triples_power`.
    power : float

    Returns
    -------
    int

    References
    ----------
    .. [1] Pendergrass, R. N. (1957). The Rank Analysis of Triple Comparisons, (5.68).

    Examples
    --------
    >>> triples_repetitions([0.3, 0.3, 0.2, 0.2], power=0.8)
    26
    """
    ratings = listed("ratings", ratings)
    wanted, sizes = probability("power", power), range(1, _MOST_REPETITIONS)
    index = bisect_left(sizes, True, key=lambda n: triples_power(ratings, n, alpha) >= wanted)
    if index == len(sizes):
        raise InputError("the ratings are equal, so no number of repetitions gives that power")
    return sizes[index]


def pairs_power(
    effects: Sequence[float],
    n: int | Sequence[Sequence[int]],
    *,
    sd: float = 1,
    density: Density = "normal",
    block_size: int | None = None,
    alpha: Typed = 0.05,
) -> float:
    """The large-sample power of L, or of L* in blocks.

    Parameters
    ----------
    effects : list of float
        A difference between treatments i and j is centred at effects[i] - effects[j].
    n : int or symmetric matrix
        The comparisons of each pair. Blocks need one number for all.
    sd, density
        The standard deviation and the shape of a difference; see `ordered_efficiency`.
    block_size : int, optional
        The comparisons that are ranked together.

    Returns
    -------
    float

    References
    ----------
    .. [1] Mehra, K. L. (1964). Rank tests for paired-comparison experiments involving several
       treatments, (3.1), (5.2) and (5.3).

    Examples
    --------
    >>> round(pairs_power([0, 0, 0.5], n=20), 3)
    0.796
    """
    if not finite("sd", sd) > 0:
        raise InputError(f"sd must be positive; got {sd}")
    theta = _vector("effects", effects, 2) / float(sd)
    k = len(theta)
    if isinstance(n, Sequence | np.ndarray):
        rows = [[whole("n", count, 0) for count in listed("a row of n", row)] for row in n]
        square = len(rows) == k and all(len(row) == k for row in rows)
        counts = np.array(rows, float) + np.eye(k) if square else np.zeros(1)
        if counts.min() < 1 or (counts != counts.T).any() or block_size is not None:
            raise InputError(
                f"n must be a symmetric {k} by {k} matrix of positive counts, with no blocks"
            )
    else:
        counts = np.full((k, k), float(whole("n", n, 1)))
        if block_size is not None and whole("block_size", block_size, 1) > n * k * (k - 1) // 2:
            raise InputError(f"block_size is more than all {n * k * (k - 1) // 2} comparisons")
    sums = (np.sqrt(counts) * (theta[:, None] - theta)).sum(axis=1)
    return _power(signed_rank_efficacy(density, block_size) * float(sums @ sums) / k, k - 1, alpha)
