"""A distribution from Monte Carlo draws, with errors that fail once in 100,000 times."""

import math
from typing import Any

import numpy as np
from scipy import special

from tablegen_kernels.arrays import Floats, Ints

RISK = 1e-5


def largest_error(draws: int) -> float:
    """Of all tails at once: the inequality of Dvoretzky, Kiefer, Wolfowitz and Massart."""
    return math.sqrt(math.log(2 / RISK) / (2 * draws))


class Sampled:
    """The distinct keys that were drawn, ascending, and their tails."""

    def __init__(self, keys: Any, lower_tail: bool) -> None:
        self.keys, counts = np.unique(keys, return_counts=True)
        self._draws, self.error = len(keys), largest_error(len(keys))
        self._tails = (counts if lower_tail else counts[::-1]).cumsum()[::-1] / len(keys)

    def tails(self, places: Ints) -> Floats:
        return np.asarray(self._tails[places])

    def error_at(self, place: int, tail: float) -> float:
        """The longer arm of Clopper and Pearson's interval."""
        rarer = min(tail, 1 - tail)
        hits = round(rarer * self._draws)
        return float(special.betaincinv(hits + 1, self._draws - hits, 1 - RISK / 2)) - rarer
