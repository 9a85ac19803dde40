"""Proven bounds on tail probabilities, for tails too small to estimate. Values are in steps."""

import math
from bisect import bisect_left
from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from scipy import fft

from tablegen_kernels.arrays import Floats, Ints

from ..chernoff import chernoff_squares
from .marginals import bernstein_reach, transformed
from .score_sets import ScoreSets

_RATE_STEP, _FASTEST = 1.5, 50  # of the tilts
_LEAST_LOG = -720  # of a tail that is worth a convolution
_MOST_CELLS, _MOST_IN_ALL = 2**18, 2**20  # of a convolution, and for all kinds of judge together


def markov_squares(moments: Sequence[Fraction], roots: Sequence[Fraction]) -> Fraction:
    """E q(S)^2 for q with these roots. Past them q^2 rises, so P(S >= s) <= this / q(s)^2."""
    row = list(moments[: 2 * len(roots) + 1])
    for root in [*roots, *roots]:
        row = [higher - root * lower for lower, higher in pairwise(row)]
    return row[0]


def chernoff_of_s(judges: ScoreSets, s: float) -> float:
    """Chernoff's bound on P(S >= s).

    A judge's scores are negatively associated, so the totals are a sub-Gaussian vector.
    Hoeffding's lemma bounds one score; evenly spaced ones need no more than their variance. The
    factor 2 is Cauchy and Schwarz's, between the positive and the negative coordinates.
    """
    even = (np.diff(judges.steps, 2) == 0).all(axis=1)
    proxies = np.where(even, (judges.centred**2).mean(axis=1), judges.steps[:, 0] ** 2.0 / 4)
    return chernoff_squares(np.full(judges.p - 1, 2 * float(judges.copies @ proxies)), s)


class _Tilted(NamedTuple):
    """Logs of running sums of limits on the tilted chances, each times exp(rate * its distance)."""

    first: float  # the shortfall in the first cell
    width: int  # of a cell
    blur: float  # how far a shortfall may be from its cell
    logs: Floats  # [lower or upper, cell]


class OneTail:
    """Limits on the tail of one total, or of the difference of two, by convolution in floats.

    Let Y be the shortfall from the largest value, and M = E exp(-rate Y). P(Y <= y) is Chernoff's
    bound M exp(rate y), times a sum of the chances of Y tilted by that rate. These centre on y, so
    that rounding costs no digits even in a far tail. Wide scores are rounded to cells.
    """

    def __init__(self, judges: ScoreSets, paired: bool) -> None:
        self._judges, self._paired = judges, paired
        self._slowest = 2 / max(math.sqrt(judges.variance), judges.largest_step)
        self._rates = math.ceil(math.log(_FASTEST / self._slowest, _RATE_STEP))
        self._rounding = 1e-8 + 1e-14 * judges.n  # more than the floats here can lose
        self._log_means: dict[int, float] = {}
        self._tilted: dict[int, _Tilted | None] = {}

    def _rate(self, index: int) -> float:
        return self._slowest * _RATE_STEP**index

    def _shortfalls(self) -> list[Ints]:
        """A judge's terms of Y: the top score less the object's, and if paired the other's."""
        steps = self._judges.steps
        return [steps[:, :1] - steps, steps] if self._paired else [steps[:, :1] - steps]

    def _joined(self, means: list[Any], same_object: Any) -> Any:
        """The mean of a product over two different objects, from the means of its factors."""
        p = self._judges.p
        return (p * means[0] * means[1] - same_object) / (p - 1) if self._paired else means[0]

    def _log_mean(self, index: int) -> float:
        if index not in self._log_means:
            rate, tops = self._rate(index), self._judges.steps[:, 0]
            means = [np.exp(-rate * each).mean(axis=1) for each in self._shortfalls()]
            logs = np.log(self._joined(means, np.exp(-rate * tops)))
            self._log_means[index] = float(self._judges.copies @ logs)
        return self._log_means[index]

    def _convolved(self, rate: float) -> _Tilted | None:
        """The distribution of Y tilted at this rate; None if rounding to cells is too coarse."""
        judges, shortfalls = self._judges, self._shortfalls()
        weights = [np.exp(-rate * each) / judges.p for each in shortfalls]
        tops, top_weight = judges.steps[:, 0], np.exp(-rate * judges.steps[:, 0])
        norm = self._joined([each.sum(axis=1) for each in weights], top_weight)

        def moments(parts: list[Ints], top: Ints) -> tuple[float, float]:
            """The tilted mean and variance of the sum over the judges of their parts."""
            sums = [
                [(w * x**k).sum(axis=1) for k in (0, 1.0, 2.0)]
                for w, x in zip(weights, parts, strict=True)
            ]
            if not self._paired:
                first, second = sums[0][1:]
            else:
                (a0, a1, a2), (b0, b1, b2) = sums
                first = self._joined([a0 * b1 + a1 * b0, 1], top_weight * top)
                second = self._joined([a0 * b2 + 2 * a1 * b1 + a2 * b0, 1], top_weight * top**2.0)
            variances = (second / norm - (first / norm) ** 2).clip(0)
            return float(judges.copies @ (first / norm)), float(judges.copies @ variances)

        mean, variance = moments(shortfalls, tops)
        reach = bernstein_reach(variance, len(shortfalls) * judges.largest_step)
        start = max(0, mean - reach)
        stop = min(mean + reach, len(shortfalls) * judges.largest_total)
        width = 1 + int((stop - start) * max(1 / _MOST_CELLS, judges.kinds / _MOST_IN_ALL))
        cells = [(shortfalls[0] + width // 2) // width]
        if self._paired:  # Rounded alike, so that one object's two parts still add to one number.
            cells.append(cells[0][:, -1:] - cells[0])
        left = [each - width * rounded for each, rounded in zip(shortfalls, cells, strict=True)]
        shift, spread = moments(left, tops - width * cells[0][:, -1])
        blur = min(bernstein_reach(spread, 2 * width), 2 * (width - 1) * judges.n)
        if rate * blur > 2:
            return None
        first = math.floor((start - blur - shift) / width)
        size = math.ceil((stop + blur - shift) / width) - first + 1
        length = fft.next_fast_len(size, real=True)
        waves = [transformed(x, length, w) for x, w in zip(cells, weights, strict=True)]
        same = transformed(cells[0][:, -1:], length, top_weight[:, None]) if self._paired else 0
        joined = self._joined(waves, same)
        total = ((joined / joined[:, :1]) ** judges.copies[:, None]).prod(axis=0)
        chances = np.roll(fft.irfft(total, length), -first)[:size]
        noise = 1e-16 + 4e-15 * (judges.n + 10) * abs(total).mean()
        limits = np.maximum([chances - noise, chances + noise], 1e-300)
        logs = np.logaddexp.accumulate(np.log(limits) + rate * width * np.arange(size), axis=1)
        return _Tilted(width * first + shift, width, blur, logs)

    def __call__(self, value: int) -> tuple[float, float]:
        y = self._judges.largest_total - value

        def exponent(index: int) -> float:
            return self._log_mean(index) + self._rate(index) * y

        def levels_off(index: int) -> bool:
            return exponent(index + 1) > exponent(index) - 0.01

        best = bisect_left(range(self._rates), True, key=levels_off)
        chernoff, rate, low, high = exponent(best), self._rate(best), -math.inf, 0.0
        if y >= 0 and chernoff > _LEAST_LOG:
            if best not in self._tilted:
                self._tilted[best] = self._convolved(rate)
            if tilted := self._tilted[best]:
                first, width, blur, logs = tilted
                below, above = (math.floor((y + x - first) / width) for x in (-blur, blur))
                last, offset = logs.shape[1] - 1, rate * (first - y)
                if below >= 0:
                    low = logs[0, min(below, last)] + offset - rate * blur
                if 0 <= above <= last:
                    high = min(0.0, logs[1, above] + offset + rate * blur)
        lower, upper = (math.exp(min(0.0, chernoff + log)) for log in (low, high))
        return lower * (1 - self._rounding), min(1.0, upper * (1 + self._rounding))


class ExtremeBound:
    """Bonferroni's inequality over the totals or their differences."""

    def __init__(self, judges: ScoreSets, statistic: str) -> None:
        self.judges, self._paired = judges, statistic != "r_max"
        self.events, self._one = events(statistic, judges.p), OneTail(judges, self._paired)

    def upper(self, value: Fraction | int) -> float:
        return min(1.0, self.events * self._one(math.ceil(value))[1])

    def lower(self, value: Fraction | int) -> float:
        """1 - (1 - q)^p, a limit for r_max because the totals are negatively associated."""
        return -math.expm1(self.events * math.log1p(-self._one(math.ceil(value))[0]))

    def chance_of_last(self) -> Fraction | None:
        """The probability of the largest value, for which all the judges must agree.

        None if scores tie at the ends, since the events are then not disjoint.
        """
        steps, p = self.judges.steps, self.judges.p
        if (steps[:, 0] == steps[:, 1]).any() or (self._paired and (steps[:, -2] == 0).any()):
            return None
        return Fraction(self.events, (p * (p - 1) if self._paired else p) ** self.judges.n)


class Bracket:
    """The midpoint of the bounds on the tail of r_max, used where no series is accurate."""

    def __init__(self, bound: ExtremeBound) -> None:
        judges = bound.judges
        reach = bernstein_reach(judges.variance, judges.largest_step)
        last = min(judges.largest_total, int(judges.mean + reach))
        self.values, self._bound = range(-(-judges.total // judges.p), last + 1), bound
        # The limits lie farthest apart where the upper one leaves 1.
        widest = bisect_left(self.values, True, key=lambda value: bound.upper(value) < 1)
        self.error = max(self.error_at(place, 0) for place in (widest - 1, widest))

    def tails(self, places: Ints) -> Floats:
        values = (self.values.start + places).tolist()
        return np.array([(self._bound.lower(x) + self._bound.upper(x)) / 2 for x in values])

    def error_at(self, place: int, tail: float) -> float:
        value = self.values.start + place
        upper, lower = self._bound.upper(value), self._bound.lower(value)
        return (upper - lower) / 2 + 1e-16 if 0 < place < len(self.values) else upper - lower


def events(statistic: str, p: int) -> int:
    """How many totals, or signed differences, could make the statistic large."""
    return {"r_max": p, "range": p * (p - 1), "control": p - 1}.get(statistic, 2 * (p - 1))
