"""From a null distribution to a p-value, and from that to a verdict."""

from fractions import Fraction
from typing import NamedTuple, Protocol

from scipy import special

from ..core.distribution import TIE_TOLERANCE, Distribution
from ..core.numbers import Number
from .outcome import PValue


def tie_floor(value: float) -> float:
    """The least float that counts as equal to `value`."""
    return value - TIE_TOLERANCE * max(1.0, abs(value))


def exact_pvalue(fraction: Fraction) -> PValue:
    return PValue(float(fraction), "exact", fraction, error=0.0)


def chi_square_tail(statistic: float, df: float) -> float:
    return float(special.chdtrc(df, max(statistic, 0.0))) if df > 0 else 1.0


class Reference(Protocol):
    """A null distribution of whole-number values, however it was had."""

    def test(self, value: Number) -> PValue: ...

    def critical(self, alpha: Fraction) -> Number | None: ...


class Counted(NamedTuple):
    distribution: Distribution

    def test(self, value: Number) -> PValue:
        return exact_pvalue(Fraction(self.distribution.pvalue(value, exact=True)))

    def critical(self, alpha: Fraction) -> Number | None:
        return self.distribution.critical_value(alpha).value


def conclusion(found: PValue, alpha: Fraction, claim: str) -> str:
    level = f"{float(100 * alpha):g}%"
    if significant(found, alpha):
        text = f"At the {level} level there is evidence that {claim}."
    else:
        text = f"At the {level} level the data does not show that {claim}."
    if found.interval and found.interval[0] <= alpha <= found.interval[1]:
        text += " The simulation's interval includes that level: more draws may settle it."
    return text


def significant(found: PValue, alpha: Fraction) -> bool:
    exact = found.pvalue_exact
    return found.pvalue <= float(alpha) if exact is None else exact <= alpha
