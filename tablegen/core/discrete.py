"""What discrete distributions share, counted or not: their values, and finding a typed one."""

from abc import abstractmethod
from bisect import bisect_left
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from . import numbers
from .null import WithQuantiles
from .numbers import Exact, Number, Typed, simplest

# Irrational values that agree this closely, relative to max(1, value), are one value.
TIE_TOLERANCE = 1e-10
_TABLE_DECIMALS = 3


class Scaled(Sequence[Number]):
    """shift + scale * key for each key, made on demand: there may be billions."""

    def __init__(self, keys: Any, scale: Exact, shift: Exact) -> None:
        self._keys, self._scale, self._shift = keys, simplest(scale), simplest(shift)

    def __len__(self) -> int:
        return len(self._keys)

    def __getitem__(self, index: Any) -> Any:
        key = self._keys[index]
        if isinstance(index, slice):
            return Scaled(key, self._scale, self._shift)
        if isinstance(key, float):
            return float(self._shift + self._scale * float(key))
        return simplest(self._shift + self._scale * int(key))

    def __repr__(self) -> str:
        return f"<{len(self):,} values from {self[0]} to {self[-1]}>" if self else "<no values>"


class Discrete(WithQuantiles):
    support: Sequence[Number]

    @abstractmethod
    def tails(self) -> Sequence[Fraction | float]:
        """The p-value of each value of the support."""

    @abstractmethod
    def masses(self) -> Sequence[Fraction | float]:
        """The probability of each value of the support."""

    def _span(self, value: Typed) -> tuple[int, int]:
        """The number of attainable values below `value`, and of those at or below it."""
        support = self.support
        number = value if type(value) is int else numbers.exact("the value", value)
        first = bisect_left(support, number)
        if first < len(support) and support[first] == number:
            return first, first + 1
        decimals = numbers.typed_decimals(value)
        slack = Fraction(1, 2 * 10**decimals) if decimals >= _TABLE_DECIMALS else Fraction(0)
        if isinstance(value, float) or isinstance(support[0], float):
            # The rounding error of whatever computed the value.
            error = TIE_TOLERANCE if isinstance(support[0], float) else 1e-13
            slack = max(slack, Fraction(error) * max(1, number, -number))
        near = range(max(first - 1, 0), min(first + 1, len(support)))
        gap, nearest = min((abs(Fraction(support[i]) - number), i) for i in near)
        return (nearest, nearest + 1) if gap <= slack else (first, first)

    def meant(self, value: Typed) -> Number:
        """The attainable value that `value` stands for, or else the number itself."""
        below, through = self._span(value)
        return self.support[below] if through > below else numbers.exact("the value", value)
