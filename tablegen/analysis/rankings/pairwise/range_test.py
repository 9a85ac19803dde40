"""The range test of all pairs, and its like for a control. Both assume all objects equal."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from tablegen_kernels.arrays import Floats

from ....core.reference import BySeries, Reference
from ....nulls.large_sample import Limit
from ....store.methods import or_bound
from ...inference import near_level, percent, significant, too_few_draws
from ...options import Options, announce
from ...posthoc.verdicts import NEAR_LEVEL, Columns, Verdicts, family_wise_level, holm, with_remark
from ..panel import Panel
from .pooled_tests import PooledTotals

_SERIES_WORK = 100_000  # nanoseconds a p-value


class RangeNulls(NamedTuple):
    """Distributions in the panel's steps."""

    panel: Panel
    family: Reference  # of the greatest among the differences in question
    pair: Reference | None  # of one pair's difference, if that was counted
    totals: PooledTotals


def in_totals(panel: Panel, differences: Sequence[int]) -> Floats:
    top, bottom = panel.unit.as_integer_ratio()
    return np.array([d * top / bottom for d in differences], float)


def critical_difference(panel: Panel, reference: Reference, alpha: Fraction) -> float | None:
    steps = reference.critical(alpha)
    return None if steps is None else float(panel.unit * steps)


def _threshold_sentence(nulls: RangeNulls, alpha: Fraction) -> str:
    panel, reference, _, totals = nulls
    steps, found = reference.critical(alpha), reference.test(0)
    unreachable = (
        f"No difference can reach the {percent(alpha)} level here ({found.method}), so no pair "
        "could have differed. More judges would help."
    )
    if steps is not None:
        method, critical = reference.test(steps).method, float(panel.unit * steps)
        if critical > totals.widest and isinstance(reference, Limit):
            return unreachable
        figure = f"{critical:.5g}" if isinstance(reference, Limit) else f"{critical:.10g}"
        if method == "bound":
            figure = f"at most {figure}"
        mean = "mean ranks" if totals.name == "rank sums" else "mean scores"
        return (
            f"The critical difference in {totals.name} is {figure} ({method}), or "
            f"{critical * (totals.on_axis or 0):.4g} in {mean}."
        )
    if found.method == "series":
        return f"The series finds no critical difference at the {percent(alpha)} level."
    if found.draws is None:
        return unreachable
    return too_few_draws(found, alpha) or (
        f"No difference that was drawn reaches the {percent(alpha)} level; more --draws may find "
        "the critical difference."
    )


def _distinct(differences: Sequence[int]) -> tuple[list[int], Callable[[Sequence[Any]], list[Any]]]:
    """The distinct differences, and a function that expands their figures to all pairs."""
    distinct = sorted(set(differences))
    place = {d: i for i, d in enumerate(distinct)}
    index = np.array([place[d] for d in differences])
    return distinct, lambda figures: np.array(figures, object)[index].tolist()


def _family_wise(
    distinct: list[int], nulls: RangeNulls, statistic: str, pairs: int, options: Options
) -> tuple[Columns, str]:
    """The columns for each difference, and a sentence if an error leaves a verdict in doubt."""
    panel, reference, pair, _ = nulls

    def bonferroni(difference: int) -> float:
        return 1.0 if pair is None else pairs * pair.test(max(difference, 0)).pvalue

    found = limits = panel.limits[statistic].tests(distinct)
    if isinstance(reference, BySeries):
        work = _SERIES_WORK * len(distinct)
        announce("the p-values of all pairs", work, "--method asymptotic is quicker", options)
        found = reference.tests(distinct)
    elif not isinstance(reference, Limit):
        found = list(map(reference.test, distinct))
    found = [
        or_bound(each, partial(bonferroni, d), options.method)
        for each, d in zip(found, distinct, strict=True)
    ]
    remark = NEAR_LEVEL if any(near_level(each, options.alpha) for each in found) else ""
    return {
        "pvalue": [each.pvalue for each in found],
        "significant": [significant(each, options.alpha) for each in found],
        "pvalue_asymptotic": [each.pvalue for each in limits],
        "method": [each.method for each in found],
        "error": [each.error for each in found],
    }, remark


def _verdicts(
    nulls: RangeNulls,
    differences: Sequence[int],
    columns: Columns,
    name: str,
    legend: str,
    alpha: Fraction,
) -> Verdicts:
    panel, reference, _, _ = nulls
    repeats = {"pvalue_adjusted", "method_pair"}
    if len(set(columns["method"])) == 1:
        repeats.add("method")
    if not any(columns["error"]):
        repeats.add("error")
    threshold = _threshold_sentence(nulls, alpha)
    return Verdicts(
        columns,
        [column for column in columns if column not in repeats],
        f"{name} ({reference.test(0).method})",
        f"{threshold} p is family-wise {legend}",
        f"{threshold} {family_wise_level(alpha)}",
        in_totals(panel, differences),
        np.sign(differences).astype(np.int64),
    )


def range_verdicts(nulls: RangeNulls, differences: Sequence[int], options: Options) -> Verdicts:
    (panel, _, pair, totals), (distinct, each_pair) = nulls, _distinct(differences)
    family, remark = _family_wise(distinct, nulls, "range", len(differences), options)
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
    legend = (
        "(Wilcoxon, Nemenyi, McDonald and Thompson); p asymptotic is Nemenyi's, corrected for "
        f"ties; p pair is the pair's own ({alone[0].method}), and p holm its Holm adjustment."
    )
    verdicts = _verdicts(
        nulls, differences, columns, f"range of the {totals.name}", legend, options.alpha
    )
    return with_remark(verdicts, remark)


def control_verdicts(
    nulls: RangeNulls, differences: Sequence[int], alternative: str, options: Options
) -> Verdicts:
    """`differences` are the control's total less each other's."""
    toward = [{"two-sided": abs(d), "greater": -d, "less": d}[alternative] for d in differences]
    statistic = "control_two_sided" if alternative == "two-sided" else "control"
    distinct, each_pair = _distinct(toward)
    family, remark = _family_wise(distinct, nulls, statistic, len(differences), options)
    columns = {name: each_pair(figures) for name, figures in family.items()}
    columns["pvalue_adjusted"] = columns["pvalue"]
    legend = (
        "(Nemenyi, Wilcoxon, Wilcox and Miller); p asymptotic is Dunnett's, corrected for ties."
    )
    name = f"{nulls.totals.name} against the control's"
    return with_remark(_verdicts(nulls, differences, columns, name, legend, options.alpha), remark)
