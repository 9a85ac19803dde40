"""The range test of all pairs, and its like for a control. Both assume all objects equal."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from tablegen_kernels.arrays import Floats

from ....core.reference import Estimated, Reference
from ....nulls.large_sample import Limit
from ....store.methods import or_bound
from ...inference import near_level, percent, significant, too_few_draws
from ...options import Options, announce
from ...posthoc.verdicts import NEAR_LEVEL, Columns, Verdicts, family_wise_level, with_remark
from ..panel import Panel
from .pooled_tests import PooledTotals

_SERIES_WORK = 100_000  # nanoseconds a p-value
_ASSUMPTION = "The test assumes that no two equal objects split the judges."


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
    distinct: list[int], nulls: RangeNulls, pairs: int, options: Options
) -> tuple[Columns, str]:
    """The columns for each difference, and a sentence if an error leaves a verdict in doubt."""
    _, reference, pair, _ = nulls

    def bonferroni(difference: int) -> float:
        return 1.0 if pair is None else pairs * pair.test(max(difference, 0)).pvalue

    if isinstance(reference, Estimated):
        work = _SERIES_WORK * len(distinct)
        announce("the p-values of all pairs", work, "--method asymptotic is quicker", options)
        found = reference.tests(distinct)
    elif isinstance(reference, Limit):
        found = reference.tests(distinct)
    else:
        found = list(map(reference.test, distinct))
    found = [
        or_bound(each, partial(bonferroni, d), options.method)
        for each, d in zip(found, distinct, strict=True)
    ]
    remark = NEAR_LEVEL if any(near_level(each, options.alpha) for each in found) else ""
    return {
        "pvalue": [each.pvalue for each in found],
        "significant": [significant(each, options.alpha) for each in found],
        "pvalue_adjusted": [each.pvalue for each in found],  # It is family-wise as it stands.
        "method": [each.method for each in found],
        "error": [each.error for each in found],
    }, remark


def range_verdicts(
    nulls: RangeNulls,
    differences: Sequence[int],
    with_control: bool,
    alternative: str,
    options: Options,
) -> Verdicts:
    """With a control, `differences` are its total less each other's."""
    toward = [{"two-sided": abs(d), "greater": -d, "less": d}[alternative] for d in differences]
    distinct, each_pair = _distinct(toward)
    family, remark = _family_wise(distinct, nulls, len(differences), options)
    shown = ["pvalue", "significant"]
    if len(set(family["method"])) > 1:
        shown.append("method")
    if any(family["error"]):
        shown.append("error")
    totals = nulls.totals.name
    name = f"{totals} against the control's" if with_control else f"range of the {totals}"
    summary = f"{_threshold_sentence(nulls, options.alpha)} {family_wise_level(options.alpha)}"
    verdicts = Verdicts(
        {column: each_pair(figures) for column, figures in family.items()},
        shown,
        f"{name} ({nulls.family.test(0).method})",
        summary,
        summary,
        in_totals(nulls.panel, differences),
        np.sign(differences).astype(np.int64),
    )
    return with_remark(verdicts, f"{_ASSUMPTION} {remark}".strip())
