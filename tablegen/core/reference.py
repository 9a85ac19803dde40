"""A reference distribution is a null distribution as a test on data uses it, however it was had."""

from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction
from typing import TYPE_CHECKING, NamedTuple, Protocol

from .discrete import TIE_TOLERANCE
from .distribution import Distribution
from .errors import TooLargeError
from .numbers import Number
from .uncertain import Estimate, UpperBound

if TYPE_CHECKING:
    from .approximate import Approximate

CONFIDENCE = 0.99  # of a Monte Carlo p-value's interval
SMALLEST = UpperBound(1e-300)


class PValue(NamedTuple):
    pvalue: float
    method: str
    pvalue_exact: Fraction | None = None
    interval: tuple[float, float] | None = None
    draws: int | None = None
    seed: int | None = None
    error: float | None = None  # None where it is unknown, as for a large-sample limit


def floored(pvalue: float) -> float:
    """A p-value too small for a float is a limit, and never 0."""
    return pvalue if pvalue > SMALLEST else SMALLEST


def tie_floor(value: float) -> float:
    """The least float that counts as equal to `value`. Whole numbers stay apart at any size."""
    return value - min(TIE_TOLERANCE * max(1.0, abs(value)), 0.25)


def or_floor(found: PValue) -> PValue:
    """A p-value too small for a float gives way to a bound. Any fraction stays exact."""
    if found.pvalue > SMALLEST:
        return found
    return found._replace(pvalue=SMALLEST, method="bound", error=SMALLEST.error)


def exact_pvalue(tail: Fraction | float) -> PValue:
    """A count that was carried in doubles has no fraction."""
    fraction = tail if isinstance(tail, Fraction) else None
    return or_floor(PValue(float(tail), "exact", fraction, error=0.0))


def of_tails(lower: Fraction | float, upper: Fraction | float, alternative: str) -> PValue:
    """From both counted tails. A two-sided p is twice the smaller, at most 1."""
    if alternative == "two-sided":
        return exact_pvalue(min(2 * min(lower, upper), 1.0))
    return exact_pvalue(lower if alternative == "less" else upper)


def upper_limit(found: PValue) -> float | None:
    """All that a bound says of p, or a series whose value is lost in its error."""
    if found.method == "series" and found.pvalue <= (found.error or 0):
        return found.pvalue + (found.error or 0)
    return found.pvalue if found.method == "bound" else None


class Reference(Protocol):
    def test(self, value: Number) -> PValue: ...

    def critical(self, alpha: Fraction) -> Number | None: ...


class Counted(NamedTuple):
    distribution: Distribution

    def test(self, value: Number) -> PValue:
        return exact_pvalue(self.distribution.pvalue(value, exact=True))

    def critical(self, alpha: Fraction) -> Number | None:
        return self.distribution.critical_value(alpha).value


class Estimated(NamedTuple):
    """By inversion or the series."""

    distribution: "Approximate"

    def _named(self, pvalue: Estimate | UpperBound) -> PValue:
        method = "bound" if isinstance(pvalue, UpperBound) else self.distribution.method
        return PValue(pvalue, method, error=pvalue.error)

    def test(self, value: Number) -> PValue:
        return self._named(self.distribution.pvalue(value))

    def tests(self, values: Sequence[int]) -> list[PValue]:
        return list(map(self._named, self.distribution.pvalues(values)))

    def critical(self, alpha: Fraction) -> Number | None:
        with suppress(TooLargeError):  # Alpha is lost in the error, and no bound reaches it.
            return self.distribution.critical_value(alpha).value
        return None
