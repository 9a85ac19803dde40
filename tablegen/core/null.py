"""What every null distribution offers, and the critical value that it gives."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from fractions import Fraction
from typing import Any, NamedTuple, Self

from .numbers import Number, Typed, exact_text, jsonable, probability
from .request import Request


class _Released(NamedTuple):
    value: Number | None
    level: Fraction | float | None
    method: str
    alpha: Fraction
    level_lower: Fraction | None = None


class CriticalValue(_Released):
    """The least extreme attainable value whose tail is at most alpha.

    It unpacks into its first five attributes.

    Attributes
    ----------
    value : int, Fraction, float or None
        Reject at this value or a more extreme one. None if no value reaches alpha.
    level : Fraction, float or None
        The attained level; for a bound, its upper limit.
    method : str
        'exact', 'series', 'monte-carlo', 'bound' or 'numerical-integration'.
    alpha : Fraction
    level_lower : Fraction or None
        For Stephens' bound, the lower limit of the level.
    error : float
        How far the level may be from the truth; 0 if it was counted.
    neighbour : int, Fraction or None
        Where that error leaves the value in doubt, the other candidate.
    """

    error: float
    neighbour: Number | None

    def __new__(
        cls,
        value: Number | None,
        level: Fraction | float | None,
        method: str,
        alpha: Fraction,
        level_lower: Fraction | None = None,
        *,
        error: float = 0.0,
        neighbour: Number | None = None,
    ) -> Self:
        self = super().__new__(cls, value, level, method, alpha, level_lower)
        self.error, self.neighbour = error, neighbour
        return self

    @classmethod
    def _make(cls, iterable: Iterable[Any]) -> Self:  # type: ignore[override]
        return cls(*iterable)

    def _replace(self, /, **changes: Any) -> Self:
        return type(self)(**(self._asdict() | vars(self) | changes))

    def to_dict(self) -> dict[str, Any]:
        """The fields in JSON's types, with the exact value and level as text."""
        texts = {"value_exact": exact_text(self.value), "level_exact": exact_text(self.level)}
        return dict(jsonable(self._asdict() | texts | vars(self)))


def bonferroni_lower(level: Fraction) -> Fraction:
    """Stephens' Theorem 4.2: if p P(r_j >= R) = level, then P(r_max >= R) is at least this."""
    return level - level**2 / 2


class NullDistribution(ABC):
    """A statistic's distribution under the null hypothesis."""

    method: str
    error = 0.0  # how far any of its probabilities may be from the truth
    lower_tail = False  # whether small values are the extreme ones

    def __init__(self, request: Request) -> None:
        self._request = request

    @property
    def request(self) -> Request:
        return self._request

    @property
    def statistic(self) -> str:
        return self._request.statistic

    @property
    def parameters(self) -> dict[str, Any]:
        return self._request.parameters

    @abstractmethod
    def pvalue(self, value: Typed, exact: bool = False) -> Fraction | float:
        """The probability of `value` or a more extreme one; a Fraction if `exact`."""

    def critical_value(self, alpha: Typed = 0.05) -> CriticalValue:
        return self._critical_value(probability("alpha", alpha))

    @abstractmethod
    def _critical_value(self, alpha: Fraction) -> CriticalValue: ...

    def __repr__(self) -> str:
        return f"<{type(self).__name__} of {self._request}, {self.method}>"
