"""Exact numbers: taking them from users, and writing them as text."""

import math
import operator
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from numbers import Rational, Real
from typing import TYPE_CHECKING, Any

from .errors import InputError

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

Exact = int | Fraction
Number = int | Fraction | float
Typed = Number | Decimal | str  # What a user may give for a number.

DEFAULT_ALPHAS = (0.1, 0.05, 0.025, 0.01, 0.005, 0.001)
_LARGEST_EXPONENT = 400
_SIMPLE_DENOMINATOR = 10**4


def simplest(value: Exact) -> Exact:
    return value.numerator if value.denominator == 1 else value


def power_sums(values: "ArrayLike", copies: "ArrayLike", top: int) -> list[int]:
    """Of integers, for the powers 0 to `top`, with each value taken so many times."""
    import numpy as np

    factors, terms = np.array(values, object), np.array(copies, object)
    sums = [terms.sum()]
    for _ in range(top):
        terms *= factors
        sums.append(terms.sum())
    return sums


def exact(name: str, value: object) -> Exact:
    """The number that was meant: 0.05 is 1/20, and the float nearest 1/3 is 1/3."""
    if isinstance(value, Rational) and not isinstance(value, bool):
        return simplest(Fraction(int(value.numerator), int(value.denominator)))
    try:
        if isinstance(value, str) and "/" in value:
            return simplest(Fraction(value))
        if isinstance(value, str | Decimal | Real):
            decimal = Decimal(str(value))
            if abs(decimal.adjusted()) <= _LARGEST_EXPONENT:
                written = Fraction(decimal)
                if isinstance(value, float) and written.denominator > _SIMPLE_DENOMINATOR:
                    simple = written.limit_denominator(_SIMPLE_DENOMINATOR)
                    return simplest(simple if float(simple) == value else written)
                return simplest(written)
    except (ArithmeticError, ValueError):
        pass
    raise InputError(f"{name} must be a finite number; got {value!r}")


def finite(name: str, value: object) -> float:
    try:
        return float(exact(name, value))
    except OverflowError:
        raise InputError(f"{name} is too large") from None


def whole(name: str, value: Any, least: int) -> int:
    try:
        number = operator.index(value)
    except TypeError:
        number = int(value) if isinstance(value, float) and value.is_integer() else None  # type: ignore[assignment]
    if number is None or isinstance(value, bool):
        raise InputError(f"{name} must be a whole number; got {value!r}")
    if number < least:
        raise InputError(f"{name} must be at least {least}; got {number}")
    return number


def listed(name: str, values: Any) -> list[Any]:
    if isinstance(values, str | bytes) or not hasattr(values, "__iter__"):
        raise InputError(f"{name} must be a list; got {values!r}")
    return list(values)


def probability(name: str, value: object) -> Fraction:
    """A number strictly between 0 and 1, such as alpha."""
    return _cached_probability(name, value) if type(value) is float else _probability(name, value)


def _probability(name: str, value: object) -> Fraction:
    number = exact(name, value)
    if not 0 < number < 1:
        raise InputError(f"{name} must lie strictly between 0 and 1; got {value}")
    return Fraction(number)


_cached_probability = lru_cache(maxsize=256)(_probability)


def checked_alphas(alpha: Typed | Iterable[Typed] | None) -> list[Fraction]:
    if alpha is None:
        alpha = DEFAULT_ALPHAS
    values = [alpha] if isinstance(alpha, str) or not isinstance(alpha, Iterable) else list(alpha)
    if not values:
        raise InputError("alpha has no values")
    return list(dict.fromkeys(probability("alpha", value) for value in values))


def typed_decimals(value: object) -> int:
    """The decimals that a value was written with; none for a fraction."""
    if isinstance(value, Rational) or "/" in str(value):
        return 0
    return max(0, -int(Decimal(str(value)).as_tuple().exponent))


def to_text(value: Exact) -> str:
    """Digits, or digits/digits. Going through Decimal lifts Python's limit of 4,300 digits."""
    if value.denominator != 1:
        return f"{to_text(value.numerator)}/{to_text(value.denominator)}"
    number = value.numerator
    return str(number) if number.bit_length() < 2000 else str(Decimal(number))


def from_text(text: str) -> Exact:
    top, slash, bottom = text.partition("/")
    return Fraction(integer(top), integer(bottom)) if slash else integer(top)


def integer(text: str) -> int:
    return int(text) if len(text) < 600 else int(Decimal(text))


def jsonable(value: Any) -> Any:
    """`value` in JSON's types. Fractions become floats, and NaN becomes null."""
    if isinstance(value, dict):
        return {str(key): jsonable(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [jsonable(item) for item in value]
    if isinstance(value, Fraction | float):
        return float(value) if math.isfinite(value) else None
    return value


def exact_text(value: Number | None) -> str | None:
    """A rational's text; None for a float, which has no exact form."""
    return to_text(value) if isinstance(value, int | Fraction) else None
