"""Verdicts from the distribution of all the totals, as it is when all objects are equal."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ...inference import BySeries, Reference, near_level, percent, significant, too_few_draws
from ...options import Options
from ...patience import announce
from ...simulation import or_bound
from ..panel import Panel
from .tested import holm
from .verdicts import Columns, Verdicts

_SERIES_WORK = 100_000  # nanoseconds a p-value
_DOUBT = " Some p lies within its error of the level, so its verdict is in doubt."


def critical_difference(panel: Panel, reference: Reference, alpha: Fraction) -> float | None:
    steps = reference.critical(alpha)
    return None if steps is None else float(panel.unit * steps)


def _threshold_sentence(panel: Panel, reference: Reference, alpha: Fraction) -> str:
    steps, found = reference.critical(alpha), reference.test(0)
    if steps is not None:
        method = reference.test(steps).method
        critical = f"{'at most ' * (method == 'bound')}{float(panel.unit * steps):.10g}"
        return f"The critical difference in totals is {critical} ({method})."
    if found.method == "series":
        return f"The series finds no critical difference at the {percent(alpha)} level."
    if found.draws is None:
        return f"No difference can reach the {percent(alpha)} level here ({found.method})."
    return too_few_draws(found, alpha) or (
        f"No difference that was drawn reaches the {percent(alpha)} level; more --draws may find "
        "the critical difference."
    )


def _spread_out(gaps: Sequence[int]) -> tuple[list[int], Callable[[Sequence[Any]], list[Any]]]:
    """The distinct gaps, and a way from a figure for each of those to one for each pair."""
    distinct = sorted(set(gaps))
    place = {gap: i for i, gap in enumerate(distinct)}
    index = np.array([place[gap] for gap in gaps])
    return distinct, lambda figures: np.array(figures, object)[index].tolist()


class Nulls(NamedTuple):
    """Distributions in the panel's steps."""

    panel: Panel
    family: Reference  # of the greatest among the differences in question
    pair: Reference | None  # of one pair's difference, if that was counted


def _family_wise(
    distinct: list[int], nulls: Nulls, statistic: str, pairs: int, options: Options
) -> tuple[Columns, str]:
    """Figures for each gap, and a sentence if their errors leave a verdict in doubt."""
    panel, reference, pair = nulls

    def bonferroni(gap: int) -> float:
        return 1.0 if pair is None else pairs * pair.test(max(gap, 0)).pvalue

    found = limits = panel.limits[statistic].tests(distinct)
    if isinstance(reference, BySeries):
        work = _SERIES_WORK * len(distinct)
        announce("the p-values of all pairs", work, "--method asymptotic is quicker", options)
        found = reference.tests(distinct)
    elif reference is not panel.limits[statistic]:
        found = list(map(reference.test, distinct))
    found = [
        or_bound(each, partial(bonferroni, gap), options)
        for each, gap in zip(found, distinct, strict=True)
    ]
    doubt = _DOUBT * any(near_level(each, options.alpha) for each in found)
    return {
        "pvalue": [each.pvalue for each in found],
        "significant": [significant(each, options.alpha) for each in found],
        "pvalue_asymptotic": [each.pvalue for each in limits],
        "method": [each.method for each in found],
        "error": [each.error for each in found],
    }, doubt


def range_verdicts(nulls: Nulls, gaps: Sequence[int], options: Options) -> Verdicts:
    (panel, spread, pair), (distinct, each_pair) = nulls, _spread_out(gaps)
    family, doubt = _family_wise(distinct, nulls, "range", len(gaps), options)
    family = {name: each_pair(figures) for name, figures in family.items()}
    alone = list(map(pair.test, distinct)) if pair else panel.limits["difference"].tests(distinct)
    own = each_pair([each.pvalue for each in alone])
    columns = {name: family[name] for name in ("pvalue", "significant", "pvalue_asymptotic")} | {
        "pvalue_pair": own,
        "pvalue_holm": holm(own).tolist(),
        "method": family["method"],
        "method_pair": [alone[0].method] * len(own),
        "error": family["error"],
        "pvalue_adjusted": family["pvalue"],
    }
    return Verdicts(
        columns,
        f"range of the totals ({spread.test(0).method})",
        f"{_threshold_sentence(panel, spread, options.alpha)} p is family-wise (Wilcoxon, Nemenyi, "
        "McDonald and Thompson); p asymptotic is Nemenyi's, corrected for ties; p pair is the "
        f"pair's own ({alone[0].method}), and p holm its Holm adjustment.{doubt}",
    )


def control_verdicts(
    nulls: Nulls, gaps: Sequence[int], alternative: str, options: Options
) -> Verdicts:
    """`gaps` are the control's total less each other's."""
    panel, reference, _ = nulls
    toward = [{"two-sided": abs(gap), "greater": -gap, "less": gap}[alternative] for gap in gaps]
    statistic = "control_two_sided" if alternative == "two-sided" else "control"
    distinct, each_pair = _spread_out(toward)
    family, doubt = _family_wise(distinct, nulls, statistic, len(gaps), options)
    columns = {name: each_pair(figures) for name, figures in family.items()}
    return Verdicts(
        columns | {"pvalue_adjusted": columns["pvalue"]},
        f"totals against the control's ({reference.test(0).method})",
        f"{_threshold_sentence(panel, reference, options.alpha)} p is family-wise (Nemenyi, "
        f"Wilcoxon, Wilcox and Miller); p asymptotic is Dunnett's, corrected for ties.{doubt}",
    )
