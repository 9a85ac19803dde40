"""Distributions by tilted Fourier inversion: sums with ties by the kernels, and others by formula.

Those are symmetric on 0 to `span`. The tail from t is exp(K(beta) - beta (t - span / 2)) times
Q = E[1(T >= t) exp(-beta (T - t))], where K is the log of the centred moment generating function,
and the mean is under the tilt exp(beta T). Q is a sum over the characteristic function, as in
`tablegen_kernels.inversion`. Neighbouring values share one tilt, so many tails cost little more.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Sequence
from functools import lru_cache
from typing import Any, NamedTuple, Protocol

import numpy as np
from boltons.cacheutils import cachedproperty
from scipy import fft, optimize, special

from tablegen_kernels.arrays import Complexes, Floats, Ints
from tablegen_kernels.batches import thread_pool
from tablegen_kernels.inversion.coins import EPSILON
from tablegen_kernels.inversion.fourier import grid_error, one_less, turned, weight
from tablegen_kernels.inversion.tails import NEGLIGIBLE, Tail, tail

from ..core.approximate import Approximate, TailSource
from ..core.elementwise import Values
from ..core.errors import TooLargeError
from ..core.reference import SMALLEST
from ..core.uncertain import Estimate, UpperBound

_TOLERANCE = 1e-15
_CELLS = 2**20  # of an array of frequencies and factors
_ORDERS = np.arange(1, 21)  # of the series for log(sinh(x) / x), which serves to |x| = 1


class Invertible(TailSource, Protocol):
    span: int  # the last place


class _Tilt(NamedTuple):
    beta: float
    log_mgf: float
    origin: float
    period: int
    frequencies: Ints
    terms: Complexes  # of Q, for t = span
    error: float  # of Q


def _least(function: Callable[[float], float], start: float) -> tuple[float, float]:
    """Roughly where a function of a positive number is least, and its value. Any place is valid."""
    found = optimize.minimize_scalar(
        lambda log: function(start * math.exp(log)),
        bounds=(-2, max(math.log(40 / start), 0)),
        options={"xatol": 0.005},
    )
    return start * math.exp(found.x), float(found.fun)


class SymmetricSum(ABC):
    """The upper tails of the sum, with their proven errors."""

    def __init__(self, span: int, variance: float, factors: int) -> None:
        self.span, self._deviation = span, math.sqrt(variance)
        self._rounding = EPSILON * (4 * factors + 500)
        self.error = 4 * self._rounding + grid_error(span + 1, _TOLERANCE)
        # Values share a tilt where their distances from the end differ by under this share.
        self._stride = min(2 * self._deviation / span, 0.25)
        self._tilts: dict[int, _Tilt] = {}

    @abstractmethod
    def _log_mgf_from(self, beta: float) -> tuple[float, float]:
        """log E exp(beta (T - origin)), and the origin: the mean, or under a steep tilt the end."""

    def _log_mgf(self, beta: float) -> float:
        log, origin = self._log_mgf_from(beta)
        return log + beta * (origin - self.span / 2)

    @abstractmethod
    def _waves(self, beta: float, period: int) -> tuple[Ints, Complexes]:
        """The tilted characteristic function of T - span, where it may exceed the tolerance."""

    @cachedproperty
    def _first_negligible(self) -> float:
        beta = 38 / self._deviation
        return self.span / 2 + (self._log_mgf(beta) - math.log(NEGLIGIBLE)) / beta

    def _band(self, totals: Any) -> Any:
        return np.floor(np.log1p(self.span - totals) / self._stride)

    def _tilt(self, band: int) -> _Tilt:
        if band in self._tilts:
            return self._tilts[band]
        mean, usual = self.span / 2, 1 / self._deviation
        last, middle, first = self.span - np.expm1((band + np.array([0, 0.5, 1])) * self._stride)
        excess = max(middle - mean, self._deviation / 4)
        beta, _ = _least(lambda beta: self._log_mgf(beta) - beta * excess, excess * usual**2)
        log_mgf, (log, origin) = self._log_mgf(beta), self._log_mgf_from(beta)

        def reach(side: int) -> float:
            """By Chernoff's bound, the tilted sum lies no farther above, or below, the mean."""
            spare = -math.log(_TOLERANCE) - log_mgf
            found = _least(
                lambda by: (self._log_mgf(abs(beta + side * by)) + spare) / by, 4 * usual
            )
            return min(found[1], mean)

        width = max(int(mean + reach(1) - first), 0) + 2
        period = fft.next_fast_len(width + max(int(last - mean + reach(-1)), 0) + 2, real=True)
        frequencies, waves = self._waves(beta, period)
        terms = waves * weight(frequencies, period, beta, width, 0)
        terms *= 1 + (2 * frequencies % period != 0)  # with their mirror images
        error = (
            grid_error(period, _TOLERANCE)
            + (self._rounding + 4 * EPSILON * abs(log)) * abs(terms).sum()
        )
        return self._tilts.setdefault(
            band, _Tilt(beta, log, origin, period, frequencies, terms, error)
        )

    def _far(self, totals: Ints) -> Ints:
        """A tail that holds the mean is 1 less the one from there."""
        return np.maximum(totals, self.span + 1 - totals)

    def _factor(self, tilt: _Tilt, totals: Any) -> Any:
        return np.exp(tilt.log_mgf - tilt.beta * (totals - tilt.origin))

    def tails(self, places: Ints) -> Floats:
        far, found = self._far(places), np.zeros(len(places))
        [wanted] = np.nonzero((far <= self.span) & (far < self._first_negligible))
        bands = self._band(far[wanted])
        for band in np.unique(bands).tolist():
            tilt, which = self._tilt(band), wanted[bands == band]
            period, short = tilt.period, self.span - far[which]
            if len(short) * len(tilt.terms) > period:
                every = np.zeros(period, complex)
                every[tilt.frequencies] = tilt.terms
                sums = fft.ifft(every, norm="forward")[short % period]
            else:
                turns = turned(short[:, None], tilt.frequencies, period) / period
                sums = (np.exp(2j * np.pi * turns) * tilt.terms).sum(axis=1)
            found[which] = self._factor(tilt, far[which]) * sums.real
        return np.where(far == places, found, 1 - found)

    def error_at(self, place: int, tail: float) -> float:
        far = max(place, self.span + 1 - place)
        if far > self.span:
            return 0.0
        error = NEGLIGIBLE
        if far < self._first_negligible:
            tilt = self._tilt(self._band(far))
            error = max(error, self._factor(tilt, far) * tilt.error)
        return float(error + EPSILON * (far != place))


class Parts(SymmetricSum):
    """A sum of independent parts. Each kind has the chances of 0, 1, ..., and its copies."""

    def __init__(self, kinds: Sequence[tuple[Floats, int]]) -> None:
        self._kinds = sorted(kinds, key=lambda kind: -kind[1])
        span = sum((len(chances) - 1) * copies for chances, copies in kinds)
        variance = sum(copies * each @ self._centred(each) ** 2 for each, copies in kinds)
        super().__init__(span, float(variance), sum(copies for _, copies in kinds))
        # All kinds side by side, as their shortfalls from their greatest values.
        self._shortfalls = np.concatenate([np.arange(len(each)) for each, _ in self._kinds])
        self._chances = np.concatenate([each for each, _ in self._kinds])
        self._starts = np.flatnonzero(self._shortfalls == 0)
        self._copies = np.array([copies for _, copies in self._kinds], float)
        self._deviations = np.concatenate([self._centred(each) for each, _ in self._kinds])

    @staticmethod
    def _centred(chances: Floats) -> Floats:
        return np.arange(len(chances), dtype=np.float64) - (len(chances) - 1) / 2

    def _log_mgf_from(self, beta: float) -> tuple[float, float]:
        if beta * self._deviations.max() < 2:
            more = 2 * self._chances * np.sinh(beta * self._deviations / 2) ** 2
            return self._copies @ np.log1p(np.add.reduceat(more, self._starts)), self.span / 2
        sums = np.add.reduceat(self._chances * np.exp(-beta * self._shortfalls), self._starts)
        return self._copies @ np.log(sums), self.span

    def _waves(self, beta: float, period: int) -> tuple[Ints, Complexes]:
        """No factor exceeds 1, so a frequency is skipped once the product is small enough."""
        frequencies, waves = np.arange(period // 2 + 1), np.ones(period // 2 + 1, complex)
        for chances, copies in self._kinds:
            shortfalls = np.arange(len(chances))
            tilted = chances * np.exp(-beta * shortfalls)
            tilted /= tilted.sum()
            if len(frequencies) * len(chances) > period:
                one = fft.rfft(np.bincount(shortfalls % period, tilted), period)[frequencies]
            else:
                turns = turned(frequencies[:, None], shortfalls, period) / period
                one = np.exp(-2j * np.pi * turns) @ tilted
            waves *= one**copies
            kept = abs(waves) > _TOLERANCE
            frequencies, waves = frequencies[kept], waves[kept]
        return frequencies, waves


class _Product(SymmetricSum):
    """The generating function is the product of (1 - q^a) / (1 - q^b), over a above and b below."""

    def __init__(self, above: Ints, below: Ints) -> None:
        self._above, self._below, self._top = above, below, float(above.max())
        span, variance = int((above - below).sum()), (above - below) @ (above + below + 0.0) / 12
        super().__init__(span, variance, len(above))

    @cachedproperty
    def _coefficients(self) -> Floats:
        """Of K, in the powers of (top beta / 2)^2."""
        above, below = (self._above / self._top) ** 2, (self._below / self._top) ** 2
        first = (self._above - self._below) * ((self._above + self._below) / self._top**2)
        difference, lower, sums = first, below, []  # of like powers, found without subtracting
        for _ in _ORDERS:
            sums.append(difference.sum())
            difference, lower = difference * above + lower * first, lower * below
        return np.append(0, -special.zeta(2 * _ORDERS) / _ORDERS / (-(np.pi**2)) ** _ORDERS * sums)

    def _series(self, beta: Any) -> Any:
        return np.polynomial.polynomial.polyval((self._top * beta / 2) ** 2, self._coefficients)

    def _log_mgf_from(self, beta: float) -> tuple[float, float]:
        if self._top * beta <= 2:
            return self._series(beta), self.span / 2
        a, b = self._above, self._below
        return np.log(np.expm1(-beta * a) / np.expm1(-beta * b) * (b / a)).sum(), self.span

    @abstractmethod
    def _bound(self, beta: float) -> Callable[[float], float]:
        """On the log of the characteristic function's modulus, from an angle up to pi."""

    def _waves(self, beta: float, period: int) -> tuple[Ints, Complexes]:
        bound, count, step = self._bound(beta), 32, 2 * np.pi / period
        while count <= period // 2 and bound(count * step) > math.log(_TOLERANCE):
            count += count // 2
        frequencies = np.arange(min(count, period // 2 + 1))
        near = frequencies[self._top * np.hypot(beta, step * frequencies) <= 2]
        logs = self._series(beta + 1j * step * near) - self._series(beta * (len(near) > 0))
        waves = [np.exp(logs - 1j * step / 2 * turned(near, self.span, 2 * period))]
        at_once = max(_CELLS // len(self._above), 1)
        for first in range(len(near), len(frequencies), at_once):
            some = frequencies[first : first + at_once, None]
            above, below = (
                one_less(beta * each, step * turned(some, each, period)) / -np.expm1(-beta * each)
                for each in (self._above, self._below)
            )
            waves.append((above / below).prod(axis=1))
        return frequencies, np.concatenate(waves)


def _height(variances: Floats) -> Callable[[float], float]:
    """A falling bound on |sum of v_j e^(i j tau)|, where v rises and falls at most once.

    Such a v is a stack of nested runs, and a run of n adds no more than 1 / sin(tau / 2).
    """
    layers = -np.diff(np.sort(variances)[::-1], append=0)
    lengths = np.arange(1, len(layers) + 1)
    return lambda tau: layers @ np.sin(np.minimum(lengths * tau, np.pi) / 2) / math.sin(tau / 2)


class SignedRanks(_Product):
    """The sum of the positive ranks among 1 to n."""

    def __init__(self, n: int) -> None:
        super().__init__(2 * np.arange(1, n + 1), np.arange(1, n + 1))

    def _bound(self, beta: float) -> Callable[[float], float]:
        heads = special.expit(-beta * self._below)
        height, total = _height(heads * (1 - heads)), heads @ (1 - heads)
        return lambda tau: height(tau) - total


class Inversions(_Product):
    """The pairs that rise from one group to a later one, without ties: a q-multinomial's powers."""

    def __init__(self, sizes: Sequence[int]) -> None:
        descending = np.sort(sizes)[::-1]
        ends, others = descending.cumsum(), descending[1:]
        above = np.arange(ends[0] + 1, ends[-1] + 1)
        super().__init__(above, above - np.repeat(ends[:-1], others))
        cut = int(ends[abs(2 * ends[:-1] - ends[-1]).argmin()])
        self._halves = sorted([cut, int(ends[-1]) - cut])

    def _bound(self, beta: float) -> Callable[[float], float]:
        """U of one half of the groups against the other is an independent part of the sum.

        Its bound is the kernel's, by coins and Cauchy's estimate, over the chance of K = m.
        """
        m, n = self._halves
        alpha = math.log(math.expm1(-beta * m) / math.expm1(-beta * n))
        odds = alpha + beta * (np.arange(m + n) + 0.5 - n)
        heads, steps = special.expit(odds), beta * np.arange(1, m + 1)
        of_size = np.log(np.expm1(-steps - beta * n) / np.expm1(-steps)).sum()
        of_size += special.log_expit(-odds[:n]).sum() + special.log_expit(odds[n:]).sum()
        height, total, squares = _height(heads * (1 - heads)), heads @ (1 - heads), heads @ heads

        def bound(tau: float) -> float:
            psi = height(tau)
            r = 2 * m / (psi + math.sqrt(psi**2 + 4 * squares * m))
            return float(r * psi - total - m * math.log(r) + (r * r - 1) / 2 * squares - of_size)

        return bound


@lru_cache(maxsize=4)
def remembered(make: Callable[[Any], SymmetricSum], design: Hashable) -> SymmetricSum:
    """So that samples of one design share its tilts."""
    return make(design)


class TiedSum:
    """The tails of a sum of scores with any ties, one at a time. `inversion.tails` defines it.

    The sum lies from `least` to `least + span`.
    """

    def __init__(
        self, scores: Ints, ties: Ints, size: int, least: int, span: int, lower_tail: bool
    ) -> None:
        self.span, self.error = (
            span,
            1e-9 if (n := int(ties.sum())) <= 10**5 else 1e-14 * max(n, 10**6),
        )
        self._asked, self._least, self._lower_tail = (scores, ties, size), least, lower_tail
        self._found: dict[int, Tail] = {}

    def _tail(self, place: int) -> Tail:
        if place not in self._found:
            total = self._least + (self.span - place if self._lower_tail else place)
            with thread_pool(1) as pool:  # The caller can then be interrupted.
                found = pool.submit(tail, *self._asked, total, not self._lower_tail).result()
            if math.isnan(found[0]):
                raise TooLargeError("inverting these ties would take too long; use monte-carlo")
            self._found[place] = found
        return self._found[place]

    def tails(self, places: Ints) -> Floats:
        return np.array([self._tail(place)[0] for place in places.tolist()])

    def error_at(self, place: int, tail: float) -> float:
        return self._tail(place)[1]


class Inverted(Approximate):
    """A distribution by inversion. Its tails keep their digits however small they are."""

    def _or_bound(self, tail: Estimate, value: Any) -> Estimate | UpperBound:
        return SMALLEST if tail.error and tail <= SMALLEST else tail

    def _side(self, value: Values, exact: bool, above: bool) -> Estimate:
        if above != self.lower_tail or not isinstance(self.source, SymmetricSum):
            return super()._side(value, exact, above)
        return self._tail(len(self.support) - self._places(value, exact)[not self.lower_tail])
