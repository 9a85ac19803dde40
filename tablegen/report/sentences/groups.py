"""The words of the tests of independent groups."""

import math
from fractions import Fraction

from tablegen_kernels.arrays import Floats

from ...analysis.posthoc import PairPValues, Posthoc, level_for_each
from ...analysis.ranks import RankedGroups
from ..comparisons import Verdicts, adjusted_verdicts
from ..findings import Outcome, TestResult
from . import interval_clause, percent, sidedness

_ASSUMPTION = (
    "The test is of equal distributions, not of medians alone: unequal spreads or shapes can also "
    "make p small. It takes the values to be independent."
)
DUNN = (
    "Dunn's test ranks all the groups together, so a pair's p can be too small if other groups "
    "differ from it."
)


def _reading(ranked: RankedGroups) -> list[str]:
    tied = ranked.pooled.tied
    return [*ranked.rounding, f"{tied:,} values are tied, and get midranks." if tied else ""]


def two_groups(outcome: Outcome, names: list[str], ranked: RankedGroups) -> TestResult:
    (first, second), details = (name[:60] for name in names), outcome.details
    low, high = details["low"], details["high"]
    interval = interval_clause(low, high, details["interval_method"], outcome.alpha, "values")
    halves = ", counting a tie as half" if ranked.pooled.tied else ""
    notes = [
        sidedness(details["alternative"]),
        f"Of the {math.prod(ranked.pooled.sizes):,} pairs of values, {first}'s is the higher in "
        f"{details['superiority']:.1%}{halves} (the probability of superiority).",
        f"If the groups differ by a shift alone, {first} less {second} is {details['shift']:.6g} "
        f"(Hodges-Lehmann); {interval}.",
    ]
    if outcome.rejects and low <= 0 <= high:
        notes.append("With ties the interval is on the safe side, so it can include 0 even so.")
    claim = {
        "two-sided": f"{first} and {second} differ",
        "greater": f"{first} tends to be higher than {second}",
        "less": f"{first} tends to be lower than {second}",
    }[outcome.side]
    return outcome.worded("Mann-Whitney test", "U", claim, [*notes, _ASSUMPTION], _reading(ranked))


def several_groups(outcome: Outcome, ranked: RankedGroups, of_pairs: list[str]) -> TestResult:
    share = outcome.details["epsilon_squared"]
    effect = f"Epsilon-squared = {share:.3g}, the share of the ranks' variance between the groups."
    notes = [effect, _ASSUMPTION, *of_pairs]
    return outcome.worded("Kruskal-Wallis test", "H", "the groups differ", notes, _reading(ranked))


def pairs(
    test: str, own: PairPValues, differences: Floats, least: float, asked: Posthoc, alpha: Fraction
) -> Verdicts:
    """`least` is the smallest p that any pair's sizes allow."""
    verdicts = adjusted_verdicts(test, own, differences, asked.adjust, alpha)
    verdicts = verdicts.with_remark("A difference is of mean ranks.")
    needed = level_for_each(alpha, len(differences), asked.adjust)
    if least <= needed or any(verdicts.columns["significant"]):
        return verdicts
    return verdicts.out_of_reach(
        f"at the {percent(alpha)} level a pair's own p must reach {needed:.3g}, and groups this "
        f"small allow no less than {least:.3g}. Larger groups would help."
    )
