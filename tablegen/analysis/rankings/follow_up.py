"""Which objects differ: the extreme totals, all pairs, and each against a control."""

from collections.abc import Sequence
from fractions import Fraction
from functools import cache
from itertools import combinations

import numpy as np

from ...core.numbers import Number
from ...core.table import Table
from ..inference import Counted, Reference, significant
from ..options import Options
from .panel import Panel


def holm(pvalues: Sequence[float]) -> list[float]:
    order = np.argsort(pvalues, kind="stable")
    adjusted = np.empty(len(order))
    scaled = np.array(pvalues)[order] * np.arange(len(order), 0, -1)
    adjusted[order] = np.minimum(np.maximum.accumulate(scaled), 1)
    return list(adjusted.tolist())


def extremes(
    panel: Panel, names: Sequence[str], references: dict[str, Reference], options: Options
) -> Table:
    single = None if options.method == "asymptotic" else panel.marginal("r_j")
    rows = []
    for statistic, total in (("r_max", max(panel.totals)), ("r_min", min(panel.totals))):
        found, bound = references[statistic].test(total), None
        if single is not None:
            tail = single.pvalue(total) if statistic == "r_max" else single.cdf(total)
            bound = min(1.0, panel.p * float(tail))
        slipped = ", ".join(n for n, t in zip(names, panel.totals, strict=True) if t == total)
        critical = panel.in_scores(references[statistic].critical(options.alpha))
        figures = (panel.in_scores(total), critical, found.pvalue, found.method, bound)
        rows.append((statistic, slipped, *figures, significant(found, options.alpha)))
    return Table(
        "Does one object stand out? Extreme rank sum test (Youden; Stephens, chapter IV)",
        ("statistic", "object", "total", "critical", "pvalue", "method", "bound", "significant"),
        rows,
        "Each direction is a test of its own. The bound is Theorem 4.2's upper limit on p.",
    )


def critical_difference(panel: Panel, reference: Reference, alpha: Fraction) -> float | None:
    steps = reference.critical(alpha)
    return None if steps is None else float(panel.unit * steps)


def _threshold_sentence(panel: Panel, reference: Reference, alpha: Fraction) -> str:
    critical, method = critical_difference(panel, reference, alpha), reference.test(0).method
    if critical is None:
        return f"No difference can reach the {float(100 * alpha):g}% level here ({method})."
    return f"The critical difference in totals is {critical:.6g} ({method})."


def all_pairs(panel: Panel, names: Sequence[str], spread: Reference, options: Options) -> Table:
    counted = None if options.method == "asymptotic" else panel.marginal("difference")
    own: Reference = Counted(counted) if counted else panel.limits["difference"]

    @cache
    def figures(gap: int) -> tuple[Number, float, bool, float, float]:
        family, limit = spread.test(gap), panel.limits["range"].test(gap).pvalue
        differs = significant(family, options.alpha)
        return float(panel.unit * gap), family.pvalue, differs, limit, own.test(gap).pvalue

    best_first = sorted(range(panel.p), key=lambda j: -panel.totals[j])
    rows = [
        (names[a], names[b], *figures(panel.totals[a] - panel.totals[b]))
        for a, b in combinations(best_first, 2)
    ]
    adjusted = holm([row[-1] for row in rows])
    methods = (spread.test(0).method, own.test(0).method)
    return Table(
        "Which pairs differ? Range of the totals (Wilcoxon-Nemenyi-McDonald-Thompson)",
        (
            *("better", "worse", "difference", "pvalue", "significant", "pvalue_asymptotic"),
            *("pvalue_pair", "pvalue_holm", "method", "method_pair"),
        ),
        ((*row, holm_p, *methods) for row, holm_p in zip(rows, adjusted, strict=True)),
        f"{_threshold_sentence(panel, spread, options.alpha)} p is family-wise; p asymptotic is "
        f"Nemenyi's; p pair is the pair's own ({methods[1]}), and p holm its Holm adjustment.",
    )


def against_control(
    panel: Panel,
    names: Sequence[str],
    control: int,
    alternative: str,
    reference: Reference,
    options: Options,
) -> Table:
    limit = panel.limits["control_two_sided" if alternative == "two-sided" else "control"]
    rows = []
    for j in sorted(set(range(panel.p)) - {control}, key=lambda j: (-panel.totals[j], j)):
        gap = panel.totals[j] - panel.totals[control]
        toward = {"two-sided": abs(gap), "greater": gap, "less": -gap}[alternative]
        found = reference.test(toward)
        figures = (found.pvalue, significant(found, options.alpha), limit.test(toward).pvalue)
        rows.append((names[j], float(panel.unit * gap), *figures, found.method))
    question = {"two-sided": "differ from", "greater": "are better than", "less": "are worse than"}
    return Table(
        f"Which objects {question[alternative]} {names[control]}? Treatments against a control "
        "(Nemenyi-Wilcoxon-Wilcox-Miller)",
        ("object", "difference", "pvalue", "significant", "pvalue_asymptotic", "method"),
        rows,
        f"{_threshold_sentence(panel, reference, options.alpha)} p is family-wise; "
        "p asymptotic is Dunnett's.",
    )
