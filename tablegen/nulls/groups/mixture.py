"""Mixtures of beta or chi-square distributions over the level probabilities (Chacko, 4 and 5).

A level probability is the chance that the isotonic fit has m distinct values.
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.polynomial import chebyshev
from scipy import optimize, special

from tablegen_kernels.arrays import Floats

from ...core.elementwise import Values, elementwise
from ...core.errors import InputError
from ...core.limits import Cost
from ...core.null import CriticalValue, WithQuantiles
from ...core.numbers import finite
from ...core.request import Job, Request, known
from ..counting import Counting
from ..model import SweptModel
from ..passes import Computed

_REACH = 9.0  # standard deviations; the normal tail beyond is 1e-19
_NODES_PER_UNIT = 32


@lru_cache(maxsize=64)
def equal_levels(k: int) -> tuple[Fraction, ...]:
    """Unsigned Stirling numbers of the first kind, over k!."""
    stirling = [1]
    for i in range(1, k):
        stirling = [i * a + b for a, b in zip([*stirling, 0], [0, *stirling], strict=True)]
    return tuple(Fraction(count, math.factorial(k)) for count in stirling)


@lru_cache(maxsize=4)
def _running_integral(nodes: int) -> tuple[Floats, Floats]:
    """Chebyshev points on [-1, 1], and the matrix that integrates from -1 to each of them."""
    points = chebyshev.chebpts2(nodes)
    to_series = np.linalg.inv(chebyshev.chebvander(points, nodes - 1))
    integral = chebyshev.chebvander(points, nodes) @ chebyshev.chebint(to_series, lbnd=-1)
    return points, np.asarray(integral, float)


def unequal_levels(sizes: Sequence[float]) -> tuple[float, ...]:
    """By Chacko's Theorem 2, summed over the partitions into pools by recursion on the last pool.

    A partition's chance is that of its pools' means being in order, times that of each pool
    forming by itself. F[j](x) sums this over the partitions of the first j groups whose last
    mean is at most x, and follows from the earlier F by one integration.
    """
    k, edges = len(sizes), np.cumsum([0.0, *sizes]) / sum(sizes)
    # Means have spreads from 1 to `widest`; x = sinh(u) gives each scale its share of nodes.
    widest = math.sqrt(sum(sizes) / min(sizes))
    span = math.asinh(_REACH * widest)
    points, integral = _running_integral(64 * math.ceil(2 * span * _NODES_PER_UNIT / 64))
    x, dx = np.sinh(span * points), span * np.cosh(span * points)

    def densities(first: int, j: int) -> Floats:
        """[i]: the density of the mean of groups first + i .. j - 1."""
        weight = (edges[j] - edges[first:j])[:, None]
        return np.asarray(np.sqrt(weight / (2 * np.pi)) * np.exp(-weight * x**2 / 2) * dx)

    pools = np.zeros((k, k + 1))  # [i, j]: the chance that groups i .. j - 1 alone form one pool
    for first in range(k - 1, -1, -1):
        F = np.ones((k + 1, len(x)))
        for j in range(first + 1, k + 1):
            density = densities(first, j)
            split = integral @ (pools[first + 1 : j, j] @ (F[first + 1 : j] * density[1:]))
            pools[first, j] = 1 - split[-1]
            F[j] = split + pools[first, j] * (integral @ density[0])

    by_level = np.zeros((k + 1, k + 1, len(x)))  # [j, m]: F[j] over partitions into m pools
    by_level[0, 0] = 1
    for j in range(1, k + 1):
        weighted = pools[:j, j, None] * densities(0, j)
        by_level[j, 1:] = np.einsum("imx,ix->mx", by_level[:j, :-1], weighted) @ integral.T
    return tuple(np.maximum(by_level[k, 1:, -1], 0).tolist())


def levels_of(sizes: Sequence[int]) -> list[Fraction] | list[float]:
    if len(set(sizes)) == 1:
        return list(equal_levels(len(sizes)))
    return list(unequal_levels(sizes))


class Mixture(WithQuantiles):
    """The distribution of T_k or chi_bar for normal data: continuous, with an atom at 0."""

    def __init__(
        self, request: Request, levels: Sequence[Fraction | float], observations: int | None
    ) -> None:
        super().__init__(request)
        self.method = "exact" if isinstance(levels[0], Fraction) else "numerical-integration"
        self._atom, self._weights = float(levels[0]), np.array(levels[1:], float)
        self._a = np.arange(1, len(levels)) / 2
        # None where the variance is known.
        self._b = None if observations is None else (observations - 1) / 2 - self._a

    def _beyond(self, x: float) -> float:
        if self._b is None:
            return float(self._weights @ special.gammaincc(self._a, x / 2))
        return float(self._weights @ special.betaincc(self._a, self._b, min(x, 1.0)))

    @elementwise(None, None)
    def pvalue(self, value: Values, exact: bool = False) -> Any:
        """P(X >= value)."""
        if exact:
            raise InputError(f"{self.statistic} is continuous: its p-value is not a fraction")
        x = finite("the value", value)
        return 1.0 if x <= 0 else self._beyond(x)

    @elementwise(1, 0)
    def sf(self, value: Values) -> Any:
        """P(X > value)."""
        x = finite("the value", value)
        return 1.0 if x < 0 else self._beyond(x)

    @elementwise(0, 1)
    def cdf(self, value: Values) -> Any:
        """P(X <= value)."""
        x = finite("the value", value)
        if x < 0:
            return 0.0
        if self._b is None:
            return self._atom + float(self._weights @ special.gammainc(self._a, x / 2))
        return self._atom + float(self._weights @ special.betainc(self._a, self._b, min(x, 1.0)))

    @elementwise(0, 0)
    def pmf(self, value: Values) -> Any:
        """P(X = value), which is positive only at 0."""
        return self._atom if finite("the value", value) == 0 else 0.0

    def mean(self) -> float:
        a, b = self._a, self._b
        return float(self._weights @ (2 * a if b is None else a / (a + b)))

    def var(self) -> float:
        a, b = self._a, self._b
        squares = a * (a + 1) * (4 if b is None else 1 / ((a + b) * (a + b + 1)))
        return float(self._weights @ squares) - self.mean() ** 2

    def _exceeded(self, chance: Fraction) -> float:
        level = float(chance)
        if level >= self._beyond(0):
            return 0.0
        if not level:
            return math.inf if self._b is None else 1.0
        high = 1.0
        while self._beyond(high) > level:
            high *= 2
        return float(
            optimize.brentq(lambda x: self._beyond(x) - level, 0, high, xtol=1e-300, maxiter=2000)
        )

    def _draws(self, generator: Any, count: int) -> Any:
        chances = np.array([self._atom, *self._weights])
        part = generator.choice(len(chances), count, p=chances / chances.sum()) - 1
        a = self._a[part]
        values = generator.chisquare(2 * a) if self._b is None else generator.beta(a, self._b[part])
        return np.where(part < 0, 0.0, values)

    def _critical_value(self, alpha: Fraction) -> CriticalValue:
        # Where every positive value is significant, the least float stands for them.
        value = max(self._exceeded(alpha), math.ulp(0.0))
        return CriticalValue(value, min(float(alpha), self._beyond(0)), self.method, alpha)


def _mixture(request: Request) -> Mixture:
    sizes = request.sizes or (request.n or 1,) * known(request.k)
    return Mixture(request, levels_of(sizes), sum(sizes) if request.statistic == "T_k" else None)


class MixtureModel(SweptModel):
    def sweep(self, job: Job, threads: int) -> Counting[Computed]:
        k = len(self.request.sizes or ())
        cost = Cost(0, 1e6 + 4000 * k**2, 1e6 * len(job) + 1000 * k**3)
        return Counting(cost, lambda _: zip(job, map(_mixture, job), strict=True))
