"""Stephens' analysis of rankings in which every judge saw every object (chapters III to VI)."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np

from tablegen_kernels.arrays import Floats

from ...analysis.data import RankSums
from ...analysis.inference import chi_square_details, significant
from ...analysis.options import Options
from ...analysis.posthoc import Posthoc
from ...analysis.scoring import Scored
from ...analysis.theory.approximations import Approximations, from_chi_square
from ...core.errors import InputError
from ...core.names import index_of
from ...core.reference import Reference, floored
from ...core.table import Table
from ...nulls.totals.normal_limits import normal_limits
from ...report.findings import Outcome, TestResult
from ...report.pictures import Axis, vocabulary
from ...report.sentences import rankings as words
from ...report.sentences import too_few_draws
from ...store.methods import or_bound, sharpened
from .comparisons import CompleteComparison, Selection
from .own_figures import shortened, with_own_figures
from .panel import Panel


def _references(
    panel: Panel, scored: Scored, asked: Posthoc, options: Options
) -> dict[str, Reference]:
    """By statistic; 'control' is the one that suits the alternative."""
    statistics = ["S", "r_max", "r_min", "range"]
    if asked.control is None:
        return panel.references(statistics, options)
    if asked.alternative == "less":  # Falling short is leading, with the scores turned over.
        turned = Panel(-scored.whole, scored.unit).references(["control"], options)
        return panel.references(statistics, options) | turned
    against = "control_two_sided" if asked.alternative == "two-sided" else "control"
    references = panel.references([*statistics, against], options)
    return references | {"control": references[against]}


def analyse_panel(
    names: list[str],
    scored: Scored,
    panel: Panel,
    means: Floats | None,
    asked: Posthoc,
    select: Selection | None,
    options: Options,
) -> TestResult:
    """`means` has each object's mean value, if every judge gave it one."""
    n = len(scored.whole)
    if asked.control is not None:
        index_of(asked.control, names, "object")  # Refuse before any counting.
    references = _references(panel, scored, asked, options)
    found = sharpened(
        references["S"].test(panel.S), panel.models(["S"])["S"], panel.S, options.effort
    )
    approximate = from_chi_square(panel.chi_square, panel.p, n)
    order = sorted(range(panel.p), key=lambda j: -panel.totals[j])
    objects = _objects_table(panel, names, order, scored)
    comparison = CompleteComparison(names, asked, options, scored, panel, order, references)
    compared, posthoc_details = comparison.compare(objects, _axis(objects, scored), found, select)
    tables = {
        "objects": _with_own_figures(compared.ranking, means, scored, order),
        "approximations": _approximations_table(approximate, n),
        "extremes": _extremes_table(panel, names, references, options),
    }
    limits = normal_limits(panel.p, float(panel.squares), sum(panel.totals) / panel.p)
    thresholds = {"": references["range"], "_asymptotic": limits["range"]}
    if asked.control is not None:
        thresholds["_control"] = references["control"]
    details: dict[str, Any] = {"judges": n, "objects": panel.p, "W": approximate.W}
    details |= {
        "chi_square": approximate.chi_square,
        **chi_square_details(approximate.chi_square, approximate.df),
    }
    for kind, reference in thresholds.items():
        details[f"critical_difference{kind}"] = panel.critical_difference(reference, options.alpha)
    statistic, tables = float(panel.S * panel.unit**2), tables | compared.tables
    outcome = Outcome(
        statistic, found, options.alpha, details | posthoc_details, tables, compared.picture
    )
    return words.complete(outcome, scored, compared.notes, comparison.warnings)


def _objects_table(panel: Panel, names: Sequence[str], order: list[int], scored: Scored) -> Table:
    """Section 3.4: the estimated true ranking is the order of the totals."""
    mean_ranks, rows = scored.ranks.mean(axis=0), []
    descending = sorted(panel.totals, reverse=True)
    for j in order:
        total = float(panel.offset + panel.unit * panel.totals[j])
        place = descending.index(panel.totals[j]) + 1
        rows.append((place, names[j], total, total / len(scored.ranks), float(mean_ranks[j])))
    disagree = any(a[0] < b[0] and a[-1] > b[-1] for a, b in pairwise(rows))
    return Table(
        f"Estimated ranking, {vocabulary(scored.best).top} first",
        ("place", "object", "total", "mean_score", "mean_rank"),
        rows,
        words.PLACES_FOLLOW_TOTALS if disagree else "",
    )


def _with_own_figures(
    ranking: Table, means: Floats | None, scored: Scored, order: list[int]
) -> Table:
    ranks, means = scored.ranks[:, order], None if means is None else means[order]
    rank_sums = (2 * ranks.sum(axis=0)).round() / 2
    ranking = with_own_figures(ranking, rank_sums, means, ranks.mean(axis=0))
    ranking.note = f"Rank 1 is the {vocabulary(scored.best).top}. {ranking.note}"
    if scored.plain:
        figures = ["rank_sum", "mean_rank", "mean_value"]
    else:  # The totals decide, and they are not the rank sums turned round.
        figures = ["total", "mean_score", "mean_rank"]
        if ranking.column("mean_value") != ranking.column("mean_score"):
            figures.append("mean_value")
    ranking.brief = [shortened(ranking, "place", "object", *figures, "letters")]
    return ranking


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
        words.ALL_AGREE if n > 1 and found.W == 1 else "",
        brief=[],
    )


def _axis(objects: Table, scored: Scored) -> Axis:
    terms = vocabulary(scored.best)
    if scored.plain:
        return Axis("mean rank", objects.column("mean_rank"), True, (1, len(objects)), terms)
    return Axis("mean score", objects.column("mean_score"), False, None, terms)


def _extremes_table(
    panel: Panel, names: Sequence[str], references: dict[str, Reference], options: Options
) -> Table:
    """The tests of the highest and the lowest total (chapter IV)."""
    single = None if options.method == "asymptotic" else panel.marginal("r_j")
    rows = []
    for statistic, total in (("r_max", max(panel.totals)), ("r_min", min(panel.totals))):
        found, bound = references[statistic].test(total), None
        undecided = too_few_draws(found, options.alpha)
        if single is not None:
            tail = single.pvalue(total) if statistic == "r_max" else single.cdf(total)
            bound = floored(min(1.0, panel.p * float(tail)))
            found = or_bound(found, partial(float, bound), options.method)
        objects = ", ".join(n for n, t in zip(names, panel.totals, strict=True) if t == total)
        critical = references[statistic].critical(options.alpha)
        if rejects := significant(found, options.alpha):
            # No draw may have hit this total, or a bound may have decided: it rejects all the same.
            nearer = min if statistic == "r_max" else max
            critical = total if critical is None else nearer(critical, total)
        totals = panel.in_scores(total), panel.in_scores(critical)
        figures = (*totals, found.pvalue, found.method, bound, rejects, found.error)
        rows.append((statistic, objects, *figures))
    return Table(
        "Is the highest or the lowest total beyond chance? Extreme rank sum test (Youden)",
        (
            "statistic",
            "object",
            "total",
            "critical",
            "pvalue",
            "method",
            "bound",
            "significant",
            "error",
        ),
        rows,
        words.extremes(single is not None, undecided),
        brief=[],
    )


def analyse_rank_sums(
    given: RankSums, best: str | None, asked: Posthoc, options: Options
) -> TestResult:
    """Without ties, every null distribution is that of any n full rankings."""
    if asked.test not in (None, "range", "lsd", "dunn", "conover"):  # These need only the totals.
        raise InputError(
            f"the posthoc test {asked.test} needs each judge's ranks; for rank sums give range, "
            "lsd, dunn or conover"
        )
    (names, sums, n), p = given, len(given.objects)
    sums = n * (p + 1) - sums if best == "high" else sums
    reading = [words.sums_assumed(p, best == "high")]
    if (sums % 1).any():
        sign = "sums with halves come from ties"
        if options.method not in ("auto", "asymptotic"):
            raise InputError(f"{sign}, so the method {options.method} needs each judge's ranks")
        options = replace(options, method="asymptotic")
        reading.append(words.HALVES)
    alike, ranks = np.tile(np.arange(p, 0, -1), (n, 1)), np.tile(sums / n, (n, 1))
    scored = Scored(alike, Fraction(1), ranks, True, reading, "", "low", None, by_judge=False)
    panel = Panel(alike, scored.unit)
    steps = [n * p - Fraction(each) for each in sums.tolist()]
    panel.totals = [each if each.denominator > 1 else int(each) for each in steps]  # type: ignore[misc]
    panel.S = sum(each**2 for each in steps) - Fraction(sum(steps) ** 2, p)
    asked = asked._replace(test=asked.test or "range")
    return analyse_panel(names, scored, panel, None, asked, None, options)
