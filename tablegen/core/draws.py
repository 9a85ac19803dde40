"""Monte Carlo draws of a statistic, as the tails of a lookup and as the p-value of a test."""

import math
from bisect import bisect_left
from fractions import Fraction
from functools import lru_cache
from typing import Any

import numpy as np
from scipy import special

from tablegen_kernels.arrays import Floats, Ints

from .approximate import FarTail
from .discrete import Scaled
from .numbers import Exact, Number
from .reference import CONFIDENCE, PValue, tie_floor
from .uncertain import Estimate, UpperBound

RISK = 1e-5  # that a stated error does not hold


def _clopper_pearson(hits: int, draws: int, risk: float) -> tuple[float, float]:
    low = float(special.betaincinv(hits, draws - hits + 1, risk / 2)) if hits else 0.0
    high = float(special.betaincinv(hits + 1, draws - hits, 1 - risk / 2)) if hits < draws else 1.0
    return low, high


@lru_cache(maxsize=2**17)
def from_hits(hits: int, draws: int, seed: int) -> PValue:
    """The data counts as one more draw. The error is wider than the interval.

    With no hits there is no estimate, but a bound that fails as seldom as a stated error.
    """
    estimate, interval = (hits + 1) / (draws + 1), _clopper_pearson(hits, draws, 1 - CONFIDENCE)
    low, high = _clopper_pearson(hits, draws, RISK)
    if not hits:
        return PValue(UpperBound(high), "bound", None, interval, draws, seed, high)
    error = max(estimate - low, high - estimate)
    return PValue(estimate, "monte-carlo", None, interval, draws, seed, error)


class Draws:
    """A value is scale * key + shift, with scale > 0. Places count from the least extreme key."""

    def __init__(
        self,
        keys: Any,
        lower_tail: bool = False,
        seed: int = 0,
        scale: Exact = 1,
        shift: Exact = 0,
        far: FarTail | None = None,
    ) -> None:
        self.keys, counts = np.unique(keys, return_counts=True)
        self.support = Scaled(self.keys, scale, shift)
        self._lower_tail, self._seed, self._scale, self._shift = lower_tail, seed, scale, shift
        self._draws, self._far = len(keys), far
        self._hits = np.append((counts if lower_tail else counts[::-1]).cumsum()[::-1], 0)
        # Of all tails at once: the inequality of Dvoretzky, Kiefer, Wolfowitz and Massart.
        self.error = math.sqrt(math.log(2 / RISK) / (2 * self._draws))

    def tails(self, places: Ints) -> Floats:
        return np.asarray(self._hits[places] / self._draws)

    def error_at(self, place: int, tail: float) -> float:
        """The longer arm of Clopper and Pearson's interval."""
        ends = _clopper_pearson(round(tail * self._draws), self._draws, RISK)
        return max(abs(end - tail) for end in ends)

    def test(self, value: Number) -> PValue:
        key: Any = (Fraction(value) - self._shift) / self._scale
        if self.keys.dtype != object:  # Python's integers are compared exactly.
            key = -tie_floor(-float(key)) if self._lower_tail else tie_floor(float(key))
        if self._lower_tail:
            place = len(self.keys) - self.keys.searchsorted(key, "right")
        else:
            place = self.keys.searchsorted(key)
        found = from_hits(int(self._hits[place]), self._draws, self._seed)
        if self._far is None or self._far.lower_bound is None:
            return found
        estimate = (int(self._hits[place]) + 1) / (self._draws + 1)
        held = self._far.held(Estimate(estimate, found.error or 0), Fraction(value))
        if not self._hits[place] and held <= estimate:
            return found  # for the proven bound to replace
        return found._replace(pvalue=float(held), method="monte-carlo", error=held.error)

    def critical(self, alpha: Fraction) -> Number | None:
        """The least extreme value that was drawn, and so is attainable, and is significant."""
        values = self.support[::-1] if self._lower_tail else self.support
        place = bisect_left(values, True, key=lambda x: self.test(x).pvalue <= float(alpha))
        return values[place] if place < len(values) else None
