"""Jonckheere and Terpstra's test of a trend across independent groups."""

from fractions import Fraction

import numpy as np

from tablegen_kernels.arrays import Ints

from ...nulls.groups.jonckheere import JonckheereModel
from ...nulls.groups.sizes import pairs_across
from ...store.methods import pvalue
from ..data import Groups
from ..direction import order_warnings, trend_caution, trend_claim, trend_picture
from ..inference import concluded, normal_details, sidedness, significant
from ..options import Options
from ..outcome import Outcome
from ..ranked_groups import rank_groups


def _doubled_concordance(groups: list[Ints]) -> int:
    earlier, doubled = np.zeros(0), 0
    for group in groups:
        doubled += int((earlier.searchsorted(group) + earlier.searchsorted(group, "right")).sum())
        earlier = np.sort(np.append(earlier, group), kind="stable")
    return doubled


def analyse_jonckheere(
    groups: Groups, decreasing: bool, alternative: str, options: Options
) -> Outcome:
    """J counts the pairs that rise, or those that fall if `decreasing`."""
    ranked, step = rank_groups(groups), -1 if decreasing else 1
    ranks, sizes = ranked.ranks, groups.sizes.tolist()[::step]
    value = Fraction(_doubled_concordance(ranked.doubled[::step]), 2)
    model, pairs = JonckheereModel(sizes, ranked.ties), pairs_across(sizes)
    found = pvalue(model, value, options.effort, alternative)
    halves = ", counting a tie as half" if max(ranked.ties) > 1 else ""
    told = (
        f"Of the {pairs:,} pairs of values from two groups, {float(value / pairs):.1%} "
        f"{'fall' if decreasing else 'rise'}{halves}; chance gives 50%."
    )
    if alternative == "two-sided":
        falls, warnings = decreasing != (2 * value < pairs), []
        claim = "the values tend to rise or to fall along this order"
        if significant(found, options.alpha):
            claim = trend_claim(falls)
        caution = f"{sidedness(alternative)} It does not show a change at every step."
    else:
        falls = decreasing != (alternative == "less")
        claim = trend_claim(falls)
        caution = trend_caution(falls)
        warnings = order_warnings(ranks, falls)
    return Outcome(
        test="Jonckheere-Terpstra test",
        symbol="jonckheere",
        statistic=float(value),
        **concluded(found, options.alpha, claim),
        reading=ranked.reading + warnings,
        notes=[told, caution],
        details={
            "order": groups.names,
            "observations": sum(sizes),
            "pairs": pairs,
            **normal_details(model, value, alternative),
            "alternative": alternative,
        },
        tables={"groups": ranked.table()},
        _picture=trend_picture(ranks, falls, "group"),
    )
