"""From a p-value to a verdict."""

import math
from fractions import Fraction
from typing import Any

from ..core.null import UNCOUNTED
from ..core.numbers import Number
from ..core.reference import SMALLEST, PValue, floored, upper_limit
from ..nulls.model import NullModel


def percent(share: Fraction) -> str:
    return f"{float(100 * share):g}%"


def too_few_draws(found: PValue, alpha: Fraction) -> str:
    """A sentence if no outcome of the simulation could have been significant; otherwise none."""
    if found.draws is None or found.method == "bound" or alpha * (found.draws + 1) >= 1:
        return ""
    return (
        f"Too few draws ({found.draws:,}) to decide at the {percent(alpha)} level: that needs "
        f"at least {math.ceil(1 / alpha) - 1:,} (--draws)."
    )


def near_level(found: PValue, alpha: Fraction) -> bool:
    """Whether the error of an estimate leaves its verdict in doubt."""
    estimated = found.method in UNCOUNTED
    return estimated and abs(found.pvalue - float(alpha)) <= (found.error or 0)


def _conclusion(found: PValue, alpha: Fraction, claim: str) -> str:
    if undecided := too_few_draws(found, alpha):
        return undecided
    level = percent(alpha)
    if significant(found, alpha):
        text = f"At the {level} level there is evidence that {claim}."
    elif upper_limit(found) is not None:
        return f"Only an upper limit on p is known, and it does not decide at the {level} level."
    else:
        text = f"At the {level} level the data does not show that {claim}."
    if found.interval and found.interval[0] <= alpha <= found.interval[1]:
        text += " The simulation's interval includes that level: more draws may settle it."
    elif not found.interval and near_level(found, alpha):
        text += " But p lies within its error of that level."
    return text


def concluded(found: PValue, alpha: Fraction, claim: str) -> dict[str, Any]:
    """The fields of an Outcome that follow from its p-value."""
    return found._asdict() | {"alpha": float(alpha), "conclusion": _conclusion(found, alpha, claim)}


def shown_side(found: PValue, alpha: Fraction, alternative: str, is_high: bool) -> str:
    """The alternative; or, if a two-sided test rejects, the side on which the statistic lies."""
    if alternative != "two-sided" or not significant(found, alpha):
        return alternative
    return "greater" if is_high else "less"


def stated(pvalue: float) -> str:
    """A p-value for a sentence. One that underflowed is not 0."""
    return f"p = {pvalue:.4g}" if pvalue > SMALLEST else "p < 1e-300"


def significant(found: PValue, alpha: Fraction) -> bool:
    if found.pvalue_exact is not None:
        return found.pvalue_exact <= alpha
    return (upper_limit(found) or found.pvalue) <= float(alpha)


def interval_clause(low: float, high: float, method: str, alpha: Fraction, of: str) -> str:
    """Of an estimate from these `of`. An end that is not known is infinite."""
    level = percent(1 - alpha)
    kind = {"exact": "exact ", "inversion": ""}.get(method, "estimated ")
    interval = f"{kind}{level} interval"
    if math.isinf(low) and math.isinf(high):
        return f"there are too few {of} for a {level} interval"
    if math.isinf(high):
        return f"its {interval} is {low:.6g} or more"
    if math.isinf(low):
        return f"its {interval} is {high:.6g} or less"
    return f"its {interval} is {low:.6g} to {high:.6g}"


def sidedness(alternative: str) -> str:
    if alternative == "two-sided":
        return "The test is two-sided: p is twice the smaller tail."
    return f"The test is one-sided ({alternative}), for a direction chosen before seeing the data."


def normal_details(model: NullModel, value: Number, alternative: str) -> dict[str, float]:
    """The standard score and its large-sample p, with no continuity correction."""
    mean, variance = model.moments() or (math.nan, math.nan)
    z = float(value - mean) / math.sqrt(variance)
    toward = {"greater": z, "less": -z}.get(alternative, abs(z))
    tails = 2 if alternative == "two-sided" else 1
    return {"z": z, "pvalue_normal": floored(tails * math.erfc(toward / math.sqrt(2)) / 2)}
