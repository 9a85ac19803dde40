"""The tilt, which makes a far tail an ordinary one.

Wanted is the chance that `size` of the scores a_j, each present c_j times, sum to t or more. Let a
coin put each score in the sum T, with log odds alpha + beta a_j, and let K be their number. The
tail is a known factor times Q = E[1(K = size) 1(T >= t) exp(-beta (T - t))], for any alpha and
beta. They are chosen to give K and T about those means, so that Q is not small.

With the size ANY, each score is in the sum by a fair coin, and K is free.
"""

import math
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints
from ..jit import helper, kernel, lean_kernel
from ..rows import ANY

EPSILON = 2.0**-52
_MOST_STEPS = 500
_CLOSE = 0.01  # the squared distance of the means from their aims, in standard deviations


class Coins(NamedTuple):
    scores: Ints  # ascending; from their centre, unless the size is ANY
    ties: Ints
    heads: Floats  # the chance that a score is in the sum
    tails: Floats
    size: int
    total: int
    beta: float
    tolerance: float  # for each of the errors of Q


class Moments(NamedTuple):
    """Of K and T, less their aims."""

    size_drift: float
    total_drift: float
    size_variance: float
    covariance: float
    total_variance: float


@lean_kernel
def moments(coins: Coins) -> Moments:
    size, total, v, va, vaa = -float(coins.size), -float(coins.total), 0.0, 0.0, 0.0
    for j in range(len(coins.scores)):
        a, mean = float(coins.scores[j]), coins.ties[j] * coins.heads[j]
        size, total, each = size + mean, total + mean * a, mean * coins.tails[j]
        v, va, vaa = v + each, va + each * a, vaa + each * a * a
    return Moments(size, total, v, va, vaa)


@helper
def _stirling(n: int) -> float:
    """log n! less n log n - n, whose large terms would cancel."""
    if n < 50:
        return math.lgamma(n + 1.0) - n * math.log(n) + n
    square = 1 / float(n) ** 2
    return math.log(2 * math.pi * n) / 2 + (1 / 12 - square * (1 / 360 - square / 1260)) / n


@helper
def _toss(coins: Coins, share: float, alpha: float) -> tuple[float, float]:
    """Set the coins' chances. Return the log of the factor, and the size of its terms."""
    size, total, log, carry, magnitude = coins.size, coins.total, 0.0, 0.0, 0.0
    for j in range(len(coins.scores)):
        x, heads, tails = alpha + coins.beta * coins.scores[j], share, 1 - share
        if x > 0:  # The large parts of the log cancel as whole numbers.
            size, total = size - coins.ties[j], total - coins.ties[j] * coins.scores[j]
            tails *= math.exp(-x)
        else:
            heads *= math.exp(x)
        coins.heads[j], coins.tails[j] = heads / (heads + tails), tails / (heads + tails)
        term = coins.ties[j] * math.log(heads + tails) - carry  # Kahan's summation
        log, carry, magnitude = log + term, (log + term - log) - term, magnitude + abs(term)
    magnitude += abs(alpha * size) + abs(coins.beta * total)
    return log - alpha * size - coins.beta * total, magnitude


@kernel
def _without_sure_coins(coins: Coins, tolerance: float) -> Coins:
    """Coins that all but always fall one way are settled. That moves Q by under the tolerance."""
    scores, ties, heads, tails, size, total = coins[:6]
    kept, ties = 0, ties.copy()
    for j in range(len(scores)):
        if ties[j] * min(heads[j], tails[j]) * len(scores) > tolerance:
            scores[kept], ties[kept], heads[kept], tails[kept] = (
                scores[j],
                ties[j],
                heads[j],
                tails[j],
            )
            kept += 1
        elif heads[j] > tails[j]:
            size, total = size if size == ANY else size - ties[j], total - ties[j] * scores[j]
    return Coins(
        scores[:kept], ties[:kept], heads[:kept], tails[:kept], size, total, coins.beta, tolerance
    )


@kernel
def tilted(
    scores: Ints, ties: Ints, size: int, total: int, accuracy: float, negligible: float
) -> tuple[Coins, float, float]:
    """The coins, the log of the factor, and the relative rounding error of the two.

    The factor is Chernoff's bound on the tail, so the search ends once it is `negligible`.
    `accuracy` is the tolerance as a share of the Q that a normal curve would have; but no error
    need be far below what is negligible.
    """
    count, summed = 0, 0.0
    for j in range(len(scores)):
        count, summed = count + ties[j], summed + float(ties[j]) * scores[j]
    share, of_size = 0.5, 0.0  # The untilted chances of heads, and the log of that of K = size.
    if size != ANY:
        share, of_size = size / count, _stirling(count) - _stirling(size) - _stirling(count - size)
    scores, heads, tails = scores.copy(), np.empty(len(ties)), np.empty(len(ties))
    alpha = beta = to_alpha = to_beta = slope = log = magnitude = 0.0
    # Newton's method on the convex log of the factor. A step that gains too little is halved.
    for step in range(_MOST_STEPS):
        coins = Coins(scores, ties, heads, tails, size, total, beta + to_beta, 0.0)
        before, (log, magnitude) = log, _toss(coins, share, alpha + to_alpha)
        if step and log > before - slope / 4 and step < _MOST_STEPS - 1:
            log, to_alpha, to_beta, slope = before, to_alpha / 2, to_beta / 2, slope / 2
            continue
        alpha, beta = alpha + to_alpha, coins.beta
        by_size, by_total, v, va, vaa = moments(coins)
        centre, to_alpha = (0.0, 0.0) if size == ANY else (va / v, -by_size / v)
        by_total, variance = by_total - centre * by_size, max(vaa - centre * va, 1e-9)
        to_beta = -by_total / variance if beta or by_total < 0 else 0.0
        slope, shift = -to_alpha * by_size - to_beta * by_total, round(centre)
        for j in range(len(scores)):
            scores[j] -= shift
        alpha, total = alpha + beta * shift, total - size * shift
        to_alpha -= to_beta * (centre - shift)
        if slope < _CLOSE or log - of_size < math.log(negligible):
            break
    usual = (
        1 / (2 + 2.5 * beta * math.sqrt(variance)) / (1 if size == ANY else math.sqrt(1 + 6 * v))
    )
    coins = Coins(scores, ties, heads, tails, size, total, max(beta, 1e-100), 0.0)
    rounding = EPSILON * (3 * count + 2 * magnitude + 500)
    tolerance = max(accuracy * usual, math.exp(min(math.log(negligible) + of_size - log, 0)) / 200)
    return _without_sure_coins(coins, tolerance), log - of_size, rounding


@lean_kernel
def extremes(scores: Ints, ties: Ints, size: int) -> tuple[int, int]:
    """The least sum and the greatest."""
    least, greatest, low, high = 0, 0, size, size
    for j in range(len(scores)):
        if size == ANY:
            greatest += ties[j] * scores[j]
        else:
            least, low = least + min(low, ties[j]) * scores[j], max(low - ties[j], 0)
            greatest += min(high, ties[-1 - j]) * scores[-1 - j]
            high = max(high - ties[-1 - j], 0)
    return least, greatest
