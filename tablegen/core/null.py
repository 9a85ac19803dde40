"""What every null distribution offers, and the critical value that it gives."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, ClassVar

from .elementwise import Values, is_array, is_nan, mapped
from .errors import InputError
from .numbers import Exact, Number, Typed, exact, exact_text, jsonable, probability
from .request import Request
from .uncertain import Estimate, UpperBound, supported_digits

UNCOUNTED = ("inversion", "series", "monte-carlo")


def _brief(value: object) -> str:
    """Floats and fractions to a few digits: an exact level may have thousands."""
    if isinstance(value, Estimate) and value.error:
        return f"{value:.{max(1, min(6, supported_digits(value)))}g}"
    return f"{float(value):.10g}" if isinstance(value, Fraction | float) else repr(value)


def _html(fields: dict[str, Any]) -> str:
    from html import escape

    texts = {k: v if isinstance(v, str) else _brief(v) for k, v in fields.items()}
    rows = (f"<tr><th>{name}</th><td>{escape(text)}</td></tr>" for name, text in texts.items())
    return f"<table>{''.join(rows)}</table>"


@dataclass(frozen=True)
class CriticalValue:
    """The least extreme attainable value whose tail is at most alpha.

    It unpacks into its first five attributes.

    Attributes
    ----------
    value : int, Fraction, float or None
        Reject at this value or a more extreme one. None if no value reaches alpha.
    level : Fraction, float or None
        The attained level; for a bound, its upper limit.
    method : str
        'exact', 'inversion', 'series', 'monte-carlo', 'bound' or 'numerical-integration'.
    alpha : Fraction
    level_lower : Fraction or None
        For Stephens' bound, the lower limit of the level.
    error : float
        How far the level may be from the truth; 0 if it was counted.
    neighbour : int, Fraction or None
        Where that error leaves the value in doubt, the other candidate.
    """

    value: Number | None
    level: Fraction | float | None
    method: str
    alpha: Fraction
    level_lower: Fraction | None = None
    error: float = 0.0
    neighbour: Number | None = None

    def __iter__(self) -> Iterator[Any]:
        return iter((self.value, self.level, self.method, self.alpha, self.level_lower))

    def _shown(self) -> dict[str, Any]:
        return {name: x for name, x in vars(self).items() if x or name in ("value", "level")}

    def __repr__(self) -> str:
        return f"CriticalValue({', '.join(f'{k}={_brief(v)}' for k, v in self._shown().items())})"

    def _repr_html_(self) -> str:
        return _html(self._shown())

    def to_dict(self) -> dict[str, Any]:
        """The fields in JSON's types, with the exact value and level as text."""
        texts = {"value_exact": exact_text(self.value), "level_exact": exact_text(self.level)}
        fields = list(vars(self).items())
        return dict(jsonable(dict(fields[:-2]) | texts | dict(fields[-2:])))  # in the CSV's order


def is_counted(found: CriticalValue) -> bool:
    """Whether `exact` would give it: a count, or a closed form such as Stephens' bound."""
    return found.method not in UNCOUNTED and not isinstance(found.level, UpperBound)


def mapped_values(found: CriticalValue, convert: Callable[[Number], Number]) -> CriticalValue:
    """With the value and its neighbour in other units."""
    value, neighbour = (x if x is None else convert(x) for x in (found.value, found.neighbour))
    return replace(found, value=value, neighbour=neighbour)


def times(found: CriticalValue, factor: Exact) -> CriticalValue:
    """With alpha and the level multiplied, to go between one tail and two that are alike."""
    if factor == 1:
        return found
    level = None if found.level is None else multiplied(found.level, factor)
    return replace(found, alpha=found.alpha * factor, level=level, error=found.error * factor)


def multiplied(chance: Any, factor: Exact) -> Any:
    """A probability times a factor, at most 1. It stays a fraction, an estimate or a bound."""
    product = min(chance * factor, 1)
    if isinstance(chance, Estimate):
        return Estimate(product, chance.error * factor)
    return type(chance)(product)


def bonferroni_lower(level: Fraction) -> Fraction:
    """Stephens' Theorem 4.2: if p P(r_j >= R) = level, then P(r_max >= R) is at least this."""
    return level - level**2 / 2


class NullDistribution(ABC):
    """A statistic's distribution under the null hypothesis."""

    method: str
    error = 0.0  # how far any of its probabilities may be from the truth
    lower_tail = False  # whether small values are the extreme ones; if two-sided, those printed
    _plotter: ClassVar[Callable[..., Any]]  # The package sets it, since drawing lies above core.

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
    def pvalue(self, value: Values, exact: bool = False) -> Any:
        """The probability of `value` or a more extreme one; a Fraction if `exact`."""

    def critical_value(self, alpha: Typed = 0.05) -> CriticalValue:
        tails = self._request.tails
        return times(self._critical_value(probability("alpha", alpha) / tails), tails)

    @abstractmethod
    def _critical_value(self, alpha: Fraction) -> CriticalValue: ...

    def plot(self, path: Any = None, *, alpha: Typed = 0.05, ax: Any = None) -> Any:
        """Draw it with the rejection region at alpha: to a file, on `ax`, or as a new figure."""
        return self._plotter(path, alpha, ax)

    def __repr__(self) -> str:
        within = f" within {self.error:.1e}" if self.error else ""
        return f"<{type(self).__name__} of {self._request}, {self.method}{within}>"

    def _repr_html_(self) -> str:
        within = {"error": f"{self.error:.1e}"} if self.error else {}
        return _html({"distribution": str(self._request), "method": self.method} | within)


class WithQuantiles(NullDistribution):
    """A whole distribution, which offers more than its tail: quantiles, draws and its spread."""

    @abstractmethod
    def mean(self) -> Number: ...

    @abstractmethod
    def var(self) -> Number: ...

    def std(self) -> float:
        return math.sqrt(self.var())

    @abstractmethod
    def _exceeded(self, chance: Fraction) -> Number:
        """The least value x with P(X > x) <= chance."""

    @abstractmethod
    def _draws(self, generator: Any, count: int) -> Any: ...

    def ppf(self, q: Values) -> Any:
        """The least attainable x with cdf(x) >= q."""
        if is_array(q):
            return mapped(self.ppf, q)
        return math.nan if is_nan(q) else self._exceeded(1 - _chance(q, towards=0))

    def isf(self, q: Values) -> Any:
        """The least attainable x with sf(x) <= q. To reject, use `critical_value`."""
        if is_array(q):
            return mapped(self.isf, q)
        return math.nan if is_nan(q) else self._exceeded(_chance(q, towards=1))

    def rvs(self, size: int | tuple[int, ...] | None = None, random_state: Any = None) -> Any:
        """Random values as floats; `random_state` is a seed or a NumPy generator."""
        import numpy as np

        try:
            shape = np.empty(() if size is None else size, bool).shape
            legacy = isinstance(random_state, np.random.RandomState)
            generator = random_state if legacy else np.random.default_rng(random_state)
        except (TypeError, ValueError) as error:
            raise InputError(f"size or random_state is not usable: {error}") from None
        return self._draws(generator, math.prod(shape)).reshape(shape)[()]


def _chance(q: object, towards: int) -> Fraction:
    """A float stands for every number that rounds to it: this is the last, towards 0 or 1.

    So the quantile of a rounded cdf(x) or sf(x) is x, whichever way the rounding went.
    """
    if isinstance(q, float) and 0 < q < 1:
        return (Fraction(q) + Fraction(math.nextafter(q, towards))) / 2
    chance = Fraction(exact("q", q))
    if not 0 <= chance <= 1:
        raise InputError(f"q must lie between 0 and 1; got {q}")
    return chance
