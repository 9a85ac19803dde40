"""Mann and Whitney's test of two groups, with Hodges and Lehmann's shift."""

import math
from fractions import Fraction
from typing import Any

from tablegen_kernels.arrays import Floats

from ...core.names import index_of
from ...core.null import CriticalValue
from ...nulls.groups.mann_whitney import MannWhitneyModel
from ...nulls.registry import make_request
from ...store.lookup import find_critical_value
from ...store.methods import pvalue
from ..inference import (
    concluded,
    interval_clause,
    normal_details,
    shown_side,
    sidedness,
    significant,
)
from ..options import Options
from ..outcome import Outcome
from ..pair_sums import PairSums
from ..ranked_groups import ASSUMPTION, RankedGroups


def _lower_critical_value(m: int, n: int, alternative: str, options: Options) -> CriticalValue:
    side = "two-sided" if alternative == "two-sided" else "less"
    request = make_request("mann_whitney", {"sizes": (m, n), "alternative": side})
    return find_critical_value(request, options.alpha, options.folders, progress=options.progress)


def _shift(first: Floats, second: Floats, alternative: str, options: Options) -> dict[str, Any]:
    """The median of all differences between the groups, and two of their order statistics.

    The critical value is that without ties. With ties the interval, which includes its ends, covers
    the true shift at least as often.
    """
    differences = PairSums(first, -second)
    critical = _lower_critical_value(len(first), len(second), alternative, options)
    beyond = -1 if critical.value is None else int(critical.value)
    last = differences.size - 1
    return {
        "shift": differences.median(),
        "low": -math.inf if alternative == "less" else differences.at(beyond),
        "high": math.inf if alternative == "greater" else differences.at(last - beyond),
        "confidence": 1 - float(critical.level or 0),
        "interval_method": critical.method,
    }


def _shift_sentence(names: list[str], shift: dict[str, Any], alpha: Fraction) -> str:
    told = interval_clause(shift["low"], shift["high"], shift["interval_method"], alpha, "values")
    return (
        f"If the groups differ by a shift alone, {' less '.join(names)} is {shift['shift']:.6g} "
        f"(Hodges-Lehmann); {told}."
    )


def _claim(names: list[str], side: str) -> str:
    if side == "two-sided":
        return f"{names[0]} and {names[1]} differ"
    return f"{names[0]} tends to be {'higher' if side == 'greater' else 'lower'} than {names[1]}"


def analyse_two_groups(
    ranked: RankedGroups, control: object, alternative: str, options: Options
) -> Outcome:
    """U is the first group's; or, if there is a control, the other's."""
    first = 0 if control is None else 1 - index_of(control, ranked.groups.names, "group")
    names = [ranked.groups.names[g][:60] for g in (first, 1 - first)]
    values, others = ranked.values[first], ranked.values[1 - first]
    m, n = len(values), len(others)
    rank_sum = Fraction(int(ranked.doubled[first].sum()), 2)
    model, u = MannWhitneyModel(m, n, ranked.ties), rank_sum - m * (m + 1) // 2
    found = pvalue(model, u, options.effort, alternative)
    side = shown_side(found, options.alpha, alternative, 2 * u > m * n)

    shift, superiority = _shift(values, others, alternative, options), float(u / (m * n))
    halves = ", counting a tie as half" if max(ranked.ties) > 1 else ""
    notes = [
        sidedness(alternative),
        f"Of the {m * n:,} pairs of values, {names[0]}'s is the higher in {superiority:.1%}"
        f"{halves} (the probability of superiority).",
        _shift_sentence(names, shift, options.alpha),
    ]
    if significant(found, options.alpha) and shift["low"] <= 0 <= shift["high"]:
        notes.append("With ties the interval is on the safe side, so it can include 0 even so.")
    return Outcome(
        test="Mann-Whitney test",
        symbol="U",
        statistic=float(u),
        **concluded(found, options.alpha, _claim(names, side)),
        reading=ranked.reading_with_ties(),
        notes=[*notes, ASSUMPTION],
        details={
            "alternative": alternative,
            "groups": 2,
            "observations": m + n,
            "first": ranked.groups.names[first],
            "rank_sum": float(rank_sum),
            "superiority": superiority,
            **shift,
            **normal_details(model, u, alternative),
        },
        tables={"groups": ranked.table()},
        _picture=ranked.picture(),
    )
