"""The words of the tests of groups within strata."""

import numpy as np

from tablegen_kernels.arrays import Ints

from ...core.names import plural, some_of
from ..findings import Outcome, TestResult
from .groups import ASSUMPTION, claim_of_two, sides_of_two

TEST = "van Elteren's test"
AXIS = "relative rank within the stratum"
RELATIVE_RANK = (
    "A relative rank is a value's rank within its stratum of N, over N + 1. Where the groups are "
    "alike it averages 0.5."
)
STRATA = "Superiority is the share of pairs with the stratum's others in which the group is higher."
DIFFERENCE = "A difference is the pair's rank-biserial correlation within the strata."
_CANCEL = "Effects that go opposite ways in different strata can cancel."


def strata_used(held: int, used: int, idle_values: int) -> str:
    told = f"Values are ranked within {held:,} {'stratum' if held == 1 else 'strata'}."
    if held == used:
        return told
    return (
        f"{told} Of those, {held - used:,} with one group or one distinct value "
        f"{'adds' if held - used == 1 else 'add'} nothing ({plural(idle_values, 'observation')})."
    )


def unlinked(names: list[str], sets: Ints) -> str:
    apart = [names[g] for g in np.flatnonzero(sets != np.bincount(sets).argmax())]
    told = f"No stratum links {some_of(apart, 5)} with the other groups, so that is not tested."
    return told if apart else ""


def no_pairs(most: int) -> str:
    return f"Pairs are left out: with strata they are compared among at most {most} groups."


def two_groups(outcome: Outcome, names: list[str], reading: list[str]) -> TestResult:
    details = outcome.details
    notes = [
        sides_of_two(details),
        f"Within the strata, {names[0][:60]}'s value is the higher in {details['superiority']:.1%} "
        "of pairs, weighted as in the test and counting a tie as half (the probability of "
        f"superiority). The rank-biserial correlation is {details['rank_biserial']:.3g}.",
        "With strata there is no shift and no interval, so the conclusion rests on the test alone.",
        f"{ASSUMPTION} {_CANCEL}",
    ]
    claim = f"{claim_of_two(outcome, names, has_direction=False)} within strata"
    return outcome.worded("Van Elteren's test", "W", claim, notes, reading)


def several_groups(outcome: Outcome, notes: list[str], reading: list[str]) -> TestResult:
    test, claim = "Stratified Kruskal-Wallis test", "the groups differ within strata"
    return outcome.worded(test, "H", claim, [f"{ASSUMPTION} {_CANCEL}", *notes], reading)
