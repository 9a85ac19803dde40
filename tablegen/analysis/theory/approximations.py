"""Kendall's W, and the approximations to S (Stephens, section 3.3). None of them is exact."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from scipy import special

from ...core.errors import InputError
from ...core.numbers import Typed, exact
from ...core.reference import floored
from ...core.request import known
from ...nulls.large_sample import chi_square_tail
from ...nulls.registry import make_request
from ...nulls.totals.formulas import chi_square_factor
from ...nulls.totals.score_family import scores_of


class Approximations(NamedTuple):
    """Three approximate p-values for S. Beta and F have none for one judge, or where W is 1."""

    W: float
    chi_square: float
    df: int
    pvalue_chi_square: float
    pvalue_beta: float | None
    F: float | None
    pvalue_F: float | None


def from_chi_square(chi_square: Fraction, p: int, n: int) -> Approximations:
    W = min(float(chi_square / (n * (p - 1))), 1.0)
    shape = (p - 1) / 2 - 1 / n
    beta = F = tail_F = None
    if n > 1:
        F = (n - 1) * W / (1 - W) if W < 1 else math.inf
    if F is not None and W < 1:  # Perfect agreement has a chance, but none in these curves.
        tail_F = floored(float(special.fdtrc(p - 1, (n - 1) * (p - 1), F)))
        beta = floored(float(special.betaincc(shape, (n - 1) * shape, W))) if shape > 0 else None
    tail = chi_square_tail(float(chi_square), p - 1)
    return Approximations(W, float(chi_square), p - 1, tail, beta, F, tail_F)


def approximations(
    S: Typed, *, p: int, n: int, k: int | None = None, scores: Sequence[Typed] | None = None
) -> Approximations:
    """W, and the chi-square, beta and F approximations to P(S >= the value given).

    Parameters
    ----------
    S : number
        The sum of the squared deviations of the objects' totals from their mean.
    p, n : int
        The numbers of objects and of judges.
    k : int, optional
        Each judge ranks only the best k.
    scores : list of numbers, optional
        The scores of the best places, in place of k..1.

    Returns
    -------
    Approximations
        W, chi_square, df and F, with pvalue_chi_square, pvalue_beta and pvalue_F.

    References
    ----------
    .. [1] Stephens, L. J. (1972). A Partial Ordering of p Populations. PhD thesis, Oklahoma State
       University. Section 3.3.

    Examples
    --------
    In Stephens' Example 4.1, where the exact p-value is 0.0867:

    >>> found = approximations(48, p=4, k=2, n=8)
    >>> round(found.W, 4), round(found.pvalue_chi_square, 4)
    (0.2727, 0.0879)
    """
    request = make_request("S", {"p": p, "k": k, "n": n, "scores": scores})
    p, n = known(request.p), known(request.n)
    chi_square = exact("S", S) * chi_square_factor(scores_of(request), n)
    # The margin lets the largest value be typed rounded up.
    if not 0 <= chi_square <= n * (p - 1) * Fraction(1001, 1000):
        raise InputError(f"S = {S} is impossible for {request.label}")
    return from_chi_square(chi_square, p, n)
