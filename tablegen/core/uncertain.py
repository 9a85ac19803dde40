"""Probabilities that were not counted. They are floats that remember how far to trust them."""

import math
from typing import Self


class Estimate(float):
    """Within `error` of the truth. Reports print no more digits than that supports."""

    error: float

    def __new__(cls, value: float, error: float = 0.0) -> Self:
        self = super().__new__(cls, value)
        self.error = float(error)
        return self


class Simulated(Estimate):
    """By draws of its own, whatever the method of the distribution that it belongs to."""


class UpperBound(float):
    """The truth lies under this. Reports print it with '<', rounded up."""

    @property
    def error(self) -> float:
        return float(self)


def supported_digits(value: Estimate) -> int:
    """The significant digits down to the first digit of its error."""
    if value <= value.error:
        return 1
    return math.floor(math.log10(value)) - math.floor(math.log10(value.error)) + 1
