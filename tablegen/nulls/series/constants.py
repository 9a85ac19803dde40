"""The errors that the series state, and every constant in them that was fitted."""

import math
from abc import ABC, abstractmethod

from boltons.cacheutils import cachedproperty

# For each form of series, the weight of each feature that it leaves out. scripts/fit_series.py
# finds the least weights that cover its cases, and prints them with a margin on top.
WEIGHTS: dict[str, dict[str, float]] = {
    "S": {
        "last moments": 11.0,
        "uneven shells": 4.0,
        "skew": 5.8,
        "kurtosis": 3.9,
        "direction": 15.0,
        "parity": 8000.0,
        "ripple": 740.0,
        "sway": 39.0,
        "lumps": 4.0,
    },
    "boxes": {
        "marginals": 5.7,
        "truncation": 4.0,
        "parity": 2.7,
        "joint parity": 0.0,
        "ripple": 0.0,
        "sway": 0.74,
    },
    "boxes, few objects": {
        "marginals": 5.3,
        "truncation": 5.5,
        "parity": 0.0,
        "joint parity": 11.0,
        "ripple": 0.87,
        "sway": 2.6,
    },
    "independent": {"second term squared": 4.0, "third term": 6.6, "1 / p": 0.082},
    # From scripts/check_groups.py --fit.
    "H": {
        "last moments": 7.9,
        "uneven vectors": 1.8,
        "kurtosis": 0.003,
        "imbalance": 0.037,
        "crowding": 0.22,
    },
    "H, ties or two groups": {
        "last moments": 5.0,
        "uneven vectors": 1.9,
        "skew": 0.14,
        "direction": 0.018,
        "flatness": 0.14,  # With that, 4 times what even splits need.
        "crowding": 3.0,
        "coarse crowding": 1.4,
    },
}

LARGEST_USEFUL_ERROR = 0.05  # A series that states more does not answer.
MOST_OBJECTS, MOST_JUDGES, LONGEST_STEP = 10**4, 10**6, 10**9  # for the series of totals

# The weights of the lattice series' error. They are round numbers that cover the misses of
# scripts/check_lattice.py with the seeds 0 and 1.
LATTICE_TRUNCATION = 3.0
LATTICE_ROUGHNESS = 0.4
LATTICE_RIPPLE = 0.75
LATTICE_KURTOSIS = 5.0  # over n. Without ties the kurtoses of tau and rho differ by 2.4 / n.


def tail_error(largest: float, tail: float, spread: float = 100) -> float:
    """The error of one tail, given the largest of any. It falls like the root of the true tail."""
    return largest * min(1.0, math.sqrt(spread * tail) + spread * largest)


class FittedError(ABC):
    """The error of a series: its rounding, plus a weighted sum of what it leaves out."""

    form: str  # its entry in WEIGHTS
    rounding: float
    spread: float | None = 100.0  # as in `tail_error`; None if far tails are no closer

    @abstractmethod
    def features(self) -> dict[str, float]: ...

    @cachedproperty
    def _fitted(self) -> float:
        features = self.features()
        return float(sum(weight * features[name] for name, weight in WEIGHTS[self.form].items()))

    @property
    def error(self) -> float:
        return self.rounding + self._fitted

    def error_at(self, place: int, tail: float) -> float:
        if self.spread is None:
            return self.error
        return self.rounding + tail_error(self._fitted, tail, self.spread)
