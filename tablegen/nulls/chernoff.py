"""Chernoff's bound, from a moment generating function."""

import math
from collections.abc import Callable

import numpy as np
import scipy

from tablegen_kernels.arrays import Floats

_ROUNDING = 1 + 1e-6  # more than the floats here can lose
_SPAN = 15  # the logarithm of the steepest rate that is tried, over the normal curve's
_GAPS = np.geomspace(1e-6, 1, 200)  # from the rate at which a square's mgf is infinite


def chernoff_bound(log_mgf: Callable[[float], float], excess: float, variance: float) -> float:
    """A proven limit on P(X - mean >= excess), if log_mgf(t) >= log E exp(t (X - mean)), t > 0.

    Every rate gives a valid bound, so the search needs no accuracy. The variance only guides it.
    """
    if excess <= 0 or variance <= 0:
        return 1.0
    normal_rate = excess / variance

    def exponent(step: float) -> float:
        rate = normal_rate * math.exp(step)
        return log_mgf(rate) - rate * excess + 1e-12 * rate * excess

    best = scipy.optimize.minimize_scalar(
        exponent, bounds=(-_SPAN, _SPAN / 2), options={"xatol": 1e-3}
    )
    return min(1.0, _ROUNDING * math.exp(min(float(best.fun), 0)))


def chernoff_squares(weights: Floats, value: float) -> float:
    """A proven limit on P(X >= value), for a quadratic form X of a sub-Gaussian vector.

    Its mgf is at most that of the sum of independent squared normals with these weights.
    """
    if value <= weights.sum():
        return 1.0
    # The last of these is the best for equal weights.
    gaps = np.append(_GAPS, max(weights.sum() / value, 1e-12))
    rates = (1 - gaps) / (2 * weights.max())
    distinct, copies = np.unique(weights, return_counts=True)
    exponents = -rates * value - np.log1p(-2 * np.outer(rates, distinct)) @ copies / 2
    return min(1.0, _ROUNDING * math.exp(exponents.min()))


def log_sinh_ratio(x: Floats) -> Floats:
    """log(sinh(x) / x) for x > 0: the log mgf of a uniform variable on (-1, 1)."""
    large = x + np.log(-np.expm1(-2 * x) / (2 * x))
    return np.where(x < 1e-2, x**2 / 6 - x**4 / 180 + x**6 / 2835, large)
