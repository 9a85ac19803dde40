"""Large-sample distributions, whose error is unknown."""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial
from typing import NamedTuple

import numpy as np
import scipy  # Its parts load on first use, and a count needs none.

from ..core.numbers import Number
from ..core.reference import PValue, floored
from ..core.uncertain import UpperBound

_MOST_INTEGRALS = 2000
_FARTHEST = 45  # The tails of differences between totals are about 1e-220 here.


class Limit(NamedTuple):
    """The statistic is about origin + scale * a variable with this tail."""

    method: str
    tail: Callable[[float], float]
    scale: float
    origin: float = 0
    df: int | None = None  # of a chi-square

    def test(self, value: Number) -> PValue:
        return PValue(floored(self.tail((float(value) - self.origin) / self.scale)), self.method)

    def tests(self, ascending: Sequence[int]) -> list[PValue]:
        """For very many values, a spline through the tail's logarithm spares the integrals."""
        if len(ascending) <= _MOST_INTEGRALS:
            return [self.test(value) for value in ascending]
        q = (np.array(ascending, float) - self.origin) / self.scale
        knots = np.linspace(min(q[0], 0), _FARTHEST, _MOST_INTEGRALS)
        spline = scipy.interpolate.CubicSpline(knots, np.log([self.tail(k) for k in knots]))
        tails = np.minimum(np.exp(spline(np.minimum(q, _FARTHEST))), 1).tolist()
        beyond = (q > _FARTHEST).tolist()
        return [
            PValue(UpperBound(tail) if far else tail, self.method)
            for tail, far in zip(tails, beyond, strict=True)
        ]

    def critical(self, alpha: Fraction) -> float:
        high = 8.0
        while self.tail(high) > alpha:
            high *= 2
        root = scipy.optimize.brentq(lambda q: self.tail(q) - float(alpha), -40, high)
        return self.origin + self.scale * float(root)


def chi_square_tail(statistic: float, df: float) -> float:
    return floored(float(scipy.special.chdtrc(df, max(statistic, 0.0)))) if df > 0 else 1.0


def chi_square_limit(df: int, scale: float = 1) -> Limit:
    return Limit("chi-square", partial(chi_square_tail, df=df), scale, df=df)


def normal_limit(mean: Number, variance: Number, lower_tail: bool) -> Limit:
    spread = -math.sqrt(variance) if lower_tail else math.sqrt(variance)
    return Limit("normal", lambda z: float(scipy.special.ndtr(-z)), spread, float(mean))
