"""The upper tails of van Elteren's sum, each held between two proven limits.

Under the tilt exp(beta T), each stratum's distribution is inverted on its own lattice, by the coins
of `tablegen_kernels.inversion`. These are then added two at a time. Where their common lattice is
too fine they are rounded to a grid, and the farthest that this can move the sum gives the limits.
"""

import math
from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import cache
from itertools import groupby
from typing import NamedTuple

import numpy as np
from boltons.cacheutils import cachedproperty
from scipy import fft, optimize, special

from tablegen_kernels.arrays import Complexes, Floats, Ints
from tablegen_kernels.inversion.fourier import bernstein_reach
from tablegen_kernels.inversion.tails import NEGLIGIBLE

from ...core.errors import TooLargeError
from ...core.limits import BEYOND_REACH, Cost
from ..groups.pooled_ranks import PooledRanks

_TOLERANCE, _ERROR_OF_ADDING = 1e-12, 1e-11
_DEPTH = -math.log(_TOLERANCE)
_LONGEST_GRID, _ALL_GRIDS, _ALL_PERIODS, _CELLS = 2**20, 2**23, 3 * 10**7, 2**15
_MOST_WORK, _WORK_A_STRATUM, _WORK_OF_ADDING = 2e10, 4e6, 5e8  # nanoseconds
_WIDEST = 0.1  # error, as a share of the tail


class Stratum(NamedTuple):
    """It adds the first group's sum of centred ranks, over one more than its number of values."""

    values: int
    size: int  # of the first group
    ties: tuple[int, ...]  # from the lowest value up; empty if there are none


class _Spread(NamedTuple):
    """The chances of first, first + step, and so on."""

    first: Fraction
    step: Fraction
    chances: Floats
    error: float  # of any cumulative chance
    slack: Fraction = Fraction(0)  # how far rounding may have moved a value


class _Coins:
    """Each value joins the first group if its coin falls heads, given that K = size of them do."""

    def __init__(self, stratum: Stratum, ranks: PooledRanks, beta: float) -> None:
        (self._values, self._size, _), self._ranks, copies = stratum, ranks, ranks.copies
        self.scores = ranks.scores / (2 * self._values + 2)
        odds, far = beta * self.scores, beta + 40
        alpha = optimize.brentq(lambda a: copies @ special.expit(a + odds) - self._size, -far, far)
        self.heads = special.expit(alpha + odds)
        self._variances = copies * self.heads * (1 - self.heads)
        self.variance = float(self._variances.sum()) + 1e-300
        # The log of the stratum's moment generating function is this, plus that of P(K = size).
        self.log_scale = float(copies @ np.logaddexp(0, alpha + odds) - alpha * self._size)
        self.log_scale += math.log1p(self._values)
        self.log_scale += float(special.betaln(self._size + 1, self._values - self._size + 1))
        self._angles = min(self._values, int(bernstein_reach(self.variance, 1, _TOLERANCE))) + 1

    @cachedproperty
    def window(self) -> tuple[Ints, int, int]:
        """The steps from a central one; the least of their sums that matters; and how many do."""
        ranks, size = self._ranks, self._size
        steps = ranks.steps - round(float(self._variances @ ranks.steps) / self.variance)
        every, mean = np.repeat(steps, ranks.copies), (ranks.copies * self.heads) @ steps
        reach = bernstein_reach(float(self._variances @ steps**2.0), abs(steps).max(), _TOLERANCE)
        least = max(int(every[:size].sum()), math.floor(mean - reach))
        most = min(int(every[-size:].sum()), math.ceil(mean + reach))
        return steps, least, fft.next_fast_len(most - least + 1, real=True)

    def survey(self) -> tuple[Ints, Complexes, float]:
        """The frequencies that cannot be skipped, with psi there; and the nanoseconds they take."""
        steps, _, period = self.window
        psi = fft.rfft(np.bincount(steps % period, self._variances, period))
        [kept] = np.nonzero(abs(psi) > self.variance - _DEPTH)
        share = np.arccos(max(1 - _DEPTH / self.variance, -1)) / np.pi
        work = len(kept) * self._angles * (10 + 8 * share * len(steps)) + 2e4 * len(steps)
        return kept, psi[kept], work + 150 * period

    def inverted(self, kept: Ints, psi: Complexes) -> tuple[_Spread, float]:
        """The tilted distribution, and the log of the moment generating function."""
        (steps, least, period), ranks = self.window, self._ranks
        circle = np.exp(2j * np.pi * np.arange(self._angles) / self._angles)
        waves, at_once = np.zeros(period // 2 + 1, complex), max(_CELLS // self._angles, 64)
        for start in range(0, len(kept), at_once):
            some = kept[start : start + at_once]
            heights = np.outer(psi[start : start + at_once], circle).real
            row, angle = np.nonzero(heights > self.variance - _DEPTH)
            points, product = circle[angle], circle[-angle * self._size % self._angles]
            for step, heads, copies in zip(steps, self.heads, ranks.copies.tolist(), strict=True):
                factor = (heads * np.exp(-2j * np.pi / period * (step * some % period)))[row]
                factor *= points
                factor += 1 - heads
                product *= factor if copies == 1 else factor**copies
            np.add.at(waves, some[row], product / self._angles)
        of_size, scale = float(waves[0].real), 2 * self._values + 2
        chances = np.roll(fft.irfft(waves / of_size, period), -least)
        first = self._size * (ranks.least - ranks.unit * int(steps[0])) + ranks.unit * least
        error = (10 * _TOLERANCE + 4e-15 * self._values) * (3 + math.log(period)) / of_size
        spread = _Spread(Fraction(first, scale), Fraction(ranks.unit, scale), chances, error)
        return spread, self.log_scale + math.log(of_size)


def _added(one: _Spread, other: _Spread, longest: int) -> _Spread:
    step, slack = one.step / (one.step / other.step).numerator, one.slack + other.slack
    width = one.step * len(one.chances) + other.step * len(other.chances)
    if width > longest * step:
        step = Fraction(float(width / longest))
        slack += step * Fraction(1001, 1000)  # half a step each, and the rounding of the places
    places = (np.rint(np.arange(len(x.chances)) * float(x.step / step)) for x in (one, other))
    a, b = map(np.bincount, (each.astype(int) for each in places), (one.chances, other.chances))
    period = fft.next_fast_len(len(a) + len(b) - 1, real=True)
    chances = fft.irfft(fft.rfft(a, period) * fft.rfft(b, period), period)
    start, end = (int((abs(x.cumsum()) > _TOLERANCE).argmax()) for x in (chances, chances[::-1]))
    first, error = one.first + other.first + start * step, one.error + other.error
    return _Spread(first, step, chances[start : period - end], error + _ERROR_OF_ADDING, slack)


def _summed(spreads: Mapping[Stratum, _Spread], kinds: Mapping[Stratum, int]) -> _Spread:
    """Strata of one size come first, since they share a lattice."""
    sizes = [
        tuple(stratum for stratum in alike for _ in range(kinds[stratum]))
        for _, alike in groupby(sorted(kinds), lambda stratum: stratum.values)
    ]
    longest = min(_LONGEST_GRID, _ALL_GRIDS // len(sizes))

    @cache
    def of_one_size(strata: tuple[Stratum, ...]) -> _Spread:
        if not (half := len(strata) // 2):
            return spreads[strata[0]]
        return _added(of_one_size(strata[:half]), of_one_size(strata[half:]), _LONGEST_GRID)

    def of_sizes(some: Sequence[tuple[Stratum, ...]]) -> _Spread:
        if not (half := len(some) // 2):
            return of_one_size(some[0])
        return _added(of_sizes(some[:half]), of_sizes(some[half:]), longest)

    return of_sizes(sizes)


class StratifiedSum:
    """Place i stands for the value lowest + i * step. `kinds` says how often a stratum occurs."""

    error = _WIDEST

    def __init__(self, kinds: Mapping[Stratum, int]) -> None:
        self._kinds, self._found = kinds, dict[int, tuple[float, float]]()
        self._ranks = {each: PooledRanks(each.values, each.ties) for each in kinds}
        self.lowest = self._greatest = Fraction(0)
        for (values, size, _), ranks, copies in zip(
            kinds, self._ranks.values(), kinds.values(), strict=True
        ):
            weight = Fraction(copies, 2 * values + 2)
            self.lowest -= weight * size * (values - size)
            self._greatest += weight * int(np.repeat(ranks.scores, ranks.copies)[-size:].sum())
        true_step = Fraction(1, 2 * math.lcm(*{each.values + 1 for each in kinds}))
        self.step = max(true_step, -self.lowest / 2**59)  # so that a place fits in a word
        self._slack = self.step * (self.step != true_step)
        self.span = int(-2 * self.lowest / self.step)

    def _coins(self, beta: float) -> list[_Coins]:
        return [_Coins(stratum, ranks, beta) for stratum, ranks in self._ranks.items()]

    def cost(self) -> Cost:
        if (work := _WORK_A_STRATUM * len(self._kinds) + _WORK_OF_ADDING) > _MOST_WORK:
            return BEYOND_REACH
        coins = self._coins(0)
        if (periods := sum(each.window[2] for each in coins)) > _ALL_PERIODS:
            return BEYOND_REACH
        return Cost(periods, 50 * periods, work + sum(each.survey()[2] for each in coins))

    def _tilt(self, value: Fraction) -> float:
        """One that makes the value about the mean. Any is valid."""
        target = float(min(value, self._greatest - Fraction(1, 4 * max(self._kinds).values + 4)))

        def excess(beta: float) -> float:
            mean = 0.0
            for stratum, ranks in self._ranks.items():
                # Given K, the sum varies this much more than free coins' does.
                coins = _Coins(stratum, ranks, beta * stratum.values / (stratum.values - 1))
                mean += self._kinds[stratum] * float(ranks.copies * coins.heads @ coins.scores)
            return mean - target

        if target <= 1e-6:
            return 0.0
        low, high = 0.0, 1.0
        while excess(high) < 0:
            low, high = high, 4 * high
        return float(optimize.brentq(excess, low, high, rtol=1e-4))

    def _chernoff(self, coins: list[_Coins], beta: float, value: Fraction) -> float:
        """No K has a greater chance than exp(-V) I_0(V), where V is the variance of K."""
        logs = [each.log_scale + math.log(special.i0e(each.variance)) for each in coins]
        log = np.dot(logs, list(self._kinds.values())) - beta * float(value)
        return math.exp(min(log + self._rounding(beta), 0))

    def _rounding(self, beta: float) -> float:
        """Of the log of the moment generating function."""
        return 1e-14 * (10 + beta) * sum(each.values * n for each, n in self._kinds.items())

    def bound(self, value: Fraction) -> float:
        beta = self._tilt(value)
        return self._chernoff(self._coins(beta), beta, value) * (value <= self._greatest)

    def _tail(self, value: Fraction) -> tuple[float, float]:
        if value - self._slack > self._greatest:
            return 0.0, 0.0
        coins = self._coins(beta := self._tilt(value))
        if self._chernoff(coins, beta, value) < NEGLIGIBLE:
            return 0.0, NEGLIGIBLE
        surveys = [each.survey() for each in coins]
        if sum(work for *_, work in surveys) > _MOST_WORK:
            raise TooLargeError("inverting these strata would take too long; use monte-carlo")
        spreads, logs = zip(
            *(each.inverted(*found[:2]) for each, found in zip(coins, surveys, strict=True)),
            strict=True,
        )
        first, step, chances, error, slack = _summed(
            dict(zip(self._kinds, spreads, strict=True)), self._kinds
        )
        slack += self._slack

        def limit(side: int) -> float:
            """On E[1(T >= value) exp(-beta (T - value))] under the tilt."""
            start = max(math.ceil((value - side * slack - first) / step), 0)
            past = np.arange(len(chances[start:])) * float(step)
            past += float(first + start * step - value - side * slack)
            margin = 2 * error * math.exp(2 * beta * slack)
            found = chances[start:] @ np.exp(-beta * past) + side * margin
            return float(found * math.exp(side * self._rounding(beta)))

        low, high = limit(-1), limit(1)
        if high - low > _WIDEST * (high + low):
            raise TooLargeError("inversion does not give this p-value to 10%; use monte-carlo")
        scale = math.exp(np.dot(logs, list(self._kinds.values())) - beta * float(value))
        return scale * (low + high) / 2, max(scale * (high - low) / 2, NEGLIGIBLE)

    def _at(self, place: int) -> tuple[float, float]:
        if place not in self._found:
            self._found[place] = self._tail(self.lowest + place * self.step)
        return self._found[place]

    def tails(self, places: Ints) -> Floats:
        return np.array([self._at(place)[0] for place in places.tolist()])

    def error_at(self, place: int, tail: float) -> float:
        return self._at(place)[1] if 0 < place <= self.span else 0.0
