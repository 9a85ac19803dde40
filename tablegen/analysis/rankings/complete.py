"""Stephens' analysis of rankings in which every judge saw every object (chapters III to VI)."""

from collections.abc import Sequence

import numpy as np

from ...core.errors import InputError, check_choice
from ...core.names import index_of
from ...core.table import Table
from ..data import Ratings
from ..inference import Reference, conclusion
from ..options import Options
from ..outcome import DifferenceDiagram, Outcome
from ..scoring import Scheme, Scored, score
from . import follow_up
from .approximations import Approximations, from_chi_square
from .panel import Panel

ALTERNATIVES = ("two-sided", "greater", "less")


def analyse_rankings(
    ratings: Ratings, scheme: Scheme, control: object, alternative: str, options: Options
) -> Outcome:
    check_choice("alternative", alternative, ALTERNATIVES)
    if control is None and alternative != "two-sided":
        raise InputError("a one-sided alternative needs a control (--control)")
    names, n, scored = ratings.objects, ratings.judges, score(ratings, scheme)
    panel = Panel(scored.whole, scored.unit)
    chosen = None if control is None else index_of(control, names, "object")
    against = "control_two_sided" if alternative == "two-sided" else "control"
    statistics = ["S", "r_max", "r_min", "range"] + [against] * (chosen is not None)
    references = panel.references(statistics, options)
    found = references["S"].test(panel.S)
    approximate = from_chi_square((panel.p - 1) * panel.S / panel.squares, panel.p, n)
    tables = {
        "objects": _objects_table(panel, names, scored),
        "approximations": _approximations_table(approximate, n),
        "extremes": follow_up.extremes(panel, names, references, options),
        "pairs": follow_up.all_pairs(panel, names, references["range"], options),
    }
    critical = follow_up.critical_difference(panel, references["range"], options.alpha)
    limit = follow_up.critical_difference(panel, panel.limits["range"], options.alpha)
    details = {"judges": n, "objects": panel.p, **approximate._asdict()}
    details |= {
        "r_max": panel.in_scores(max(panel.totals)),
        "r_min": panel.in_scores(min(panel.totals)),
    }
    details |= {"critical_difference": critical, "critical_difference_asymptotic": limit}
    if chosen is not None:
        reference = references[against]
        if alternative == "less":  # Falling short is leading, with the scores turned over.
            reference = Panel(-scored.whole, scored.unit).references([against], options)[against]
        tables["control"] = follow_up.against_control(
            panel, names, chosen, alternative, reference, options
        )
        details["critical_difference_control"] = follow_up.critical_difference(
            panel, reference, options.alpha
        )
    return Outcome(
        test="Friedman's test" if scored.plain else "Stephens' rank sum test",
        symbol="S",
        statistic=float(panel.S * panel.unit**2),
        **found._asdict(),
        alpha=float(options.alpha),
        conclusion=conclusion(found, options.alpha, "the objects differ"),
        reading=scored.reading if scored.plain else [*scored.reading, scored.weighting],
        notes=[f"The judges' agreement is W = {approximate.W:.3f}, on a scale from 0 to 1."],
        details=details,
        tables=tables,
        _picture=_diagram(
            tables["objects"], scored.plain, n, critical, references["range"], options
        ),
    )


def _objects_table(panel: Panel, names: Sequence[str], scored: Scored) -> Table:
    """Section 3.4: the estimated true ranking is the order of the totals."""
    mean_ranks, rows = scored.ranks.mean(axis=0), []
    descending = sorted(panel.totals, reverse=True)
    for j in sorted(range(panel.p), key=lambda j: -panel.totals[j]):
        total = float(panel.offset + panel.unit * panel.totals[j])
        place = descending.index(panel.totals[j]) + 1
        rows.append((place, names[j], total, total / len(scored.ranks), float(mean_ranks[j])))
    return Table(
        "Estimated ranking, best first",
        ("place", "object", "total", "mean_score", "mean_rank"),
        rows,
    )


def _approximations_table(found: Approximations, n: int) -> Table:
    rows = [
        ("chi-square (Friedman)", found.chi_square, f"{found.df}", found.pvalue_chi_square),
        ("beta (Kendall's W)", found.W, None, found.pvalue_beta),
        ("F (Iman-Davenport)", found.F, f"{found.df}, {(n - 1) * found.df}", found.pvalue_F),
    ]
    return Table(
        "Approximations, corrected for ties",
        ("approximation", "statistic", "df", "pvalue"),
        [row for row in rows if row[-1] is not None],
    )


def _diagram(
    objects: Table, plain: bool, n: int, critical: float | None, spread: Reference, options: Options
) -> DifferenceDiagram:
    axis = "mean_rank" if plain else "mean_score"
    return DifferenceDiagram(
        [row["object"] for row in objects],
        np.array([row[axis] for row in objects]).tolist(),
        axis.replace("_", " "),
        plain,
        None if critical is None else critical / n,
        f"{spread.test(0).method}, alpha = {float(options.alpha):g}",
    )
