"""The words of the tests of independent groups."""

import math
from fractions import Fraction
from typing import Any

from tablegen_kernels.arrays import Floats

from ...analysis.posthoc import PairPValues, Posthoc, level_for_each
from ...analysis.ranks import RankedGroups
from ..comparisons import Verdicts, adjusted_verdicts
from ..findings import Outcome, TestResult
from . import interval_clause, percent, sidedness

ASSUMPTION = (
    "The test is of equal distributions, not of medians alone: unequal spreads or shapes can also "
    "make p small. It takes the values to be independent."
)
_CRITICAL_VALUES = {
    "permutation": "from all permutations",
    "monte-carlo": "from random permutations",
    "t": "from Student's t",
}
DUNN = (
    "Dunn's test ranks all the groups together, so a pair's p can be too small if other groups "
    "differ from it."
)


def _reading(ranked: RankedGroups) -> list[str]:
    tied = ranked.pooled.tied
    return [*ranked.rounding, f"{tied:,} values are tied, and get midranks." if tied else ""]


def sides_of_two(details: dict[str, Any]) -> str:
    if (details["alternative"], details["two_sided"]) == ("two-sided", "distance"):
        return "The test is two-sided: p is the chance of lying at least as far from the mean."
    return sidedness(details["alternative"])


def claim_of_two(outcome: Outcome, names: list[str], has_direction: bool) -> str:
    first, second = (name[:60] for name in names)
    if outcome.rejects and not has_direction:
        return f"the distributions of {first} and {second} differ"
    return {
        "two-sided": f"{first} and {second} differ",
        "greater": f"{first} tends to be higher than {second}",
        "less": f"{first} tends to be lower than {second}",
    }[outcome.side]


def _of_superiority(outcome: Outcome, has_direction: bool) -> str:
    details, level = outcome.details, percent(1 - outcome.alpha)
    told = "A group of one value allows it no interval."
    if how := _CRITICAL_VALUES.get(details["superiority_method"]):
        told = (
            f"Its approximate {level} interval, which allows unequal spreads, is "
            f"{details['superiority_low']:.1%} to {details['superiority_high']:.1%} "
            f"(Brunner-Munzel, {how})."
        )
    if outcome.rejects and not has_direction:
        told += " So the data does not show which group tends to be the higher."
    return f"{told} The rank-biserial correlation is {details['rank_biserial']:.3g}."


def two_groups(outcome: Outcome, names: list[str], ranked: RankedGroups, side: str) -> TestResult:
    """`side` is what Brunner and Munzel's test shows, if anything."""
    (first, second), details = (name[:60] for name in names), outcome.details
    low, high = details["low"], details["high"]
    interval = interval_clause(low, high, details["interval_method"], outcome.alpha, "values")
    halves = ", counting a tie as half" if ranked.pooled.tied else ""
    notes = [
        sides_of_two(details),
        f"Of the {math.prod(ranked.pooled.sizes):,} pairs of values, {first}'s is the higher in "
        f"{details['superiority']:.1%}{halves} (the probability of superiority).",
        _of_superiority(outcome, side == outcome.side),
        f"If the groups differ by a shift alone, {first} less {second} is {details['shift']:.6g} "
        f"(Hodges-Lehmann); {interval}.",
    ]
    if outcome.rejects and low <= 0 <= high:
        notes.append("With ties the interval is on the safe side, so it can include 0 even so.")
    claim = claim_of_two(outcome, names, side == outcome.side)
    return outcome.worded("Mann-Whitney test", "U", claim, [*notes, ASSUMPTION], _reading(ranked))


def several_groups(outcome: Outcome, ranked: RankedGroups, of_pairs: list[str]) -> TestResult:
    share = outcome.details["epsilon_squared"]
    effect = f"Epsilon-squared = {share:.3g}, the share of the ranks' variance between the groups."
    notes = [effect, ASSUMPTION, *of_pairs]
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
