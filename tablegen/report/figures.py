"""Numbers as people read them."""

import math
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Context, Decimal
from fractions import Fraction
from typing import Any

from ..core.errors import InputError
from ..core.names import plural
from ..core.null import UNCOUNTED, CriticalValue
from ..core.numbers import Number, whole
from ..core.options import option
from ..core.reference import SMALLEST
from ..core.uncertain import Estimate, UpperBound, supported_digits

LOOKUP_DIGITS = 5  # of a level
_MOST_DIGITS = 15
PRINTED_DIGITS = option("int", "Significant digits of a probability, and most decimals of a value.")


def checked_digits(digits: int | None) -> int | None:
    if digits is not None and (digits := whole("digits", digits, 1)) > _MOST_DIGITS:
        raise InputError(f"digits must be at most {_MOST_DIGITS}; got {digits}")
    return digits


def _rounded(value: Fraction | float, digits: int, rounding: str = ROUND_HALF_EVEN) -> str:
    top, bottom = value.as_integer_ratio()
    context = Context(prec=digits, Emin=-(10**9), rounding=rounding)
    rounded = context.divide(Decimal(top), Decimal(bottom))
    return f"{rounded:f}" if rounded.adjusted() >= -4 else f"{rounded:e}"


def upper_text(limit: Fraction | float, digits: int = 2) -> str:
    """A bound or an error, never less than it is."""
    meant = limit if isinstance(limit, Fraction) else Fraction(repr(float(limit)))
    return _rounded(meant, digits, ROUND_CEILING)


def lower_text(limit: float, digits: int) -> str:
    """The lower end of an interval, never more than it is."""
    return _rounded(Fraction(repr(float(limit))), digits, ROUND_FLOOR)


def probability_text(value: Fraction | float, digits: int = 4) -> str:
    """Significant digits however small the number, but no more than its error supports."""
    if isinstance(value, UpperBound):
        return f"<{upper_text(max(value, 1e-300))}"
    if isinstance(value, Estimate) and value.error:
        if value <= value.error:
            return f"<{upper_text(value + value.error)}"
        digits = min(digits, supported_digits(value))
    if value == 0:
        return "0" if isinstance(value, Fraction) else "<1e-300"
    return _rounded(value, digits)


def printed_error(text: str, value: Fraction | float, error: float) -> float:
    """The error of an estimate that is printed as `text`: its own, plus the rounding."""
    if not error or text.startswith("<"):
        return error
    return error + abs(float(text) - float(value))


def level_error(found: CriticalValue, digits: int) -> float:
    """The error to print beside `level_text`."""
    if found.level is None:
        return found.error
    return printed_error(level_text(found, digits), found.level, found.error)


def level_text(found: CriticalValue, digits: int) -> str:
    level = found.level
    assert level is not None
    if found.method in UNCOUNTED and type(level) is float:
        level = Estimate(level, found.error)
    if found.method == "bound" and not isinstance(level, UpperBound):
        return upper_text(level, digits)
    return probability_text(level, digits)


def inversion_text(value: float, error: float) -> str:
    """Its error lies far beyond the digits that are printed, so this says how many hold."""
    digits = min(math.floor(math.log10(value / error)), _MOST_DIGITS) if error else _MOST_DIGITS
    return f"inversion, good to {plural(digits, 'digit')}"


def method_text(method: str, error: float) -> str:
    return f"{method}, within {upper_text(error)}" if method in UNCOUNTED and error else method


def without_underflow(fields: dict[str, Any], key: str) -> dict[str, Any]:
    """For CSV and JSON. A counted chance that no float holds is a bound, and never an exact 0."""
    if not (isinstance(fields[key], Fraction) and 0 < fields[key] <= SMALLEST):
        return fields
    return fields | {key: SMALLEST, "method": "bound", "error": SMALLEST.error}


def with_relation(probability: str) -> str:
    """'= 0.05', or '< 1e-300', from what `probability_text` gave."""
    return f"< {probability[1:]}" if probability.startswith("<") else f"= {probability}"


def value_text(value: Number) -> str:
    """A statistic's value, with enough digits that typing it back finds the same value."""
    if isinstance(value, float) and not math.isfinite(value):
        return "-" if math.isnan(value) else "inf"
    size = abs(float(value))
    if 1e15 <= size < 1e30 and not isinstance(value, float):
        return str(value) if value.denominator == 1 else _rounded(value, len(str(int(size))) + 4)
    if size >= 1e15 or 0 < size < 1e-4:
        return f"{float(value):.6g}"
    decimals = 4 if size >= 1 else 6
    text = f"{float(value):.{decimals}f}"
    nothing_lost = math.isclose(float(text), value, rel_tol=1e-14)
    return text.rstrip("0").rstrip(".") if nothing_lost else text
