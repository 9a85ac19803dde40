"""The tests find numbers, and these modules word them. Here is what any test may say."""

import math
from fractions import Fraction

from ...analysis.inference import near_level, significant
from ...core.reference import SMALLEST, PValue, upper_limit


def percent(share: Fraction) -> str:
    return f"{float(100 * share):g}%"


def too_few_draws(found: PValue, alpha: Fraction) -> str:
    """A sentence if no outcome of the simulation could have been significant; otherwise none."""
    if found.draws is None or found.interval is None or alpha * (found.draws + 1) >= 1:
        return ""
    return (
        f"Too few draws ({found.draws:,}) to decide at the {percent(alpha)} level: that needs "
        f"at least {math.ceil(1 / alpha) - 1:,} (--draws)."
    )


def conclusion(found: PValue, alpha: Fraction, claim: str) -> str:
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


def stated(pvalue: float) -> str:
    """A p-value for a sentence. One that underflowed is not 0."""
    return f"p = {pvalue:.4g}" if pvalue > SMALLEST else "p < 1e-300"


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
