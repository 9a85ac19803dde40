"""Stephens' analysis of rankings in which every judge saw every object (chapters III to VI)."""

from collections.abc import Sequence
from fractions import Fraction
from functools import partial
from itertools import pairwise

from tablegen_kernels.arrays import Floats

from ...core.names import index_of
from ...core.reference import Reference, floored
from ...core.table import Table
from ...store.methods import or_bound
from ..data import Ratings
from ..inference import concluded, significant, too_few_draws
from ..options import Options
from ..outcome import Axis, Outcome
from ..posthoc.verdicts import PosthocOptions
from ..scoring import Scheme, Scored, score, vocabulary
from .approximations import Approximations, from_chi_square
from .pairwise.comparisons import CompleteComparison
from .pairwise.range_test import critical_difference
from .panel import Panel
from .ranking_table import mean_values, shortened, with_own_figures

_EXTREMES_COLUMNS = (
    "statistic",
    "object",
    "total",
    "critical",
    "pvalue",
    "method",
    "bound",
    "significant",
    "error",
)
_EXTREMES_NOTE = (
    "A significant total shows that the objects are not all equal; it does not show that this "
    "object differs from the next. Each direction is a test of its own."
)
_BOUND_NOTE = (
    " The bound is a proven upper limit on p: one total's tail, times the number of objects."
)


def _references(
    panel: Panel, scored: Scored, asked: PosthocOptions, options: Options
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


def analyse_rankings(
    ratings: Ratings,
    scheme: Scheme,
    asked: PosthocOptions,
    select: Fraction | None,
    options: Options,
) -> Outcome:
    scored = score(ratings, scheme)
    means = mean_values(ratings) if len(ratings.value) == scored.ranks.size else None
    panel = Panel(scored.whole, scored.unit)
    return analyse_panel(ratings.objects, scored, panel, means, asked, select, options)


def analyse_panel(
    names: list[str],
    scored: Scored,
    panel: Panel,
    means: Floats | None,
    asked: PosthocOptions,
    select: Fraction | None,
    options: Options,
) -> Outcome:
    """`means` has each object's mean value, if every judge gave it one."""
    n = len(scored.whole)
    if asked.control is not None:
        index_of(asked.control, names, "object")  # Refuse before any counting.
    references = _references(panel, scored, asked, options)
    bound = partial(panel.models(["S"])["S"].bound, panel.S)
    found = or_bound(references["S"].test(panel.S), bound, options.method)
    approximate = from_chi_square((panel.p - 1) * panel.S / panel.squares, panel.p, n)
    order = sorted(range(panel.p), key=lambda j: -panel.totals[j])
    objects = _objects_table(panel, names, order, scored)
    comparison = CompleteComparison(names, asked, options, scored, panel, order, references)
    compared, posthoc_details = comparison.compare(objects, _axis(objects, scored), found, select)
    tables = {
        "objects": _with_own_figures(compared.ranking, means, scored, order),
        "approximations": _approximations_table(approximate, n),
        "extremes": _extremes_table(panel, names, references, options),
    }
    thresholds = {"": references["range"], "_asymptotic": panel.limits["range"]}
    if asked.control is not None:
        thresholds["_control"] = references["control"]
    details = {"judges": n, "objects": panel.p, **approximate._asdict()}
    details |= {
        "r_max": panel.in_scores(max(panel.totals)),
        "r_min": panel.in_scores(min(panel.totals)),
    }
    for kind, reference in thresholds.items():
        details[f"critical_difference{kind}"] = critical_difference(panel, reference, options.alpha)
    digits = ".2g" if 0 < approximate.W < 0.001 else ".3f"
    agreement = f"The judges' agreement is W = {approximate.W:{digits}}, on a scale from 0 to 1."
    reading = scored.reading if scored.plain else [*scored.reading, scored.weighting]
    return Outcome(
        test="Friedman's test" if scored.plain else "Stephens' rank sum test",
        symbol="S",
        statistic=float(panel.S * panel.unit**2),
        **concluded(found, options.alpha, "the objects differ"),
        reading=reading + comparison.warnings,
        notes=[agreement, *compared.notes],
        details=details | posthoc_details,
        tables=tables | compared.tables,
        _picture=compared.picture,
    )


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
        "The places follow the totals; mean ranks weigh the answers otherwise." if disagree else "",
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
        "Beta and F give no p-value where all judges agree." if n > 1 and found.W == 1 else "",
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
        _EXTREMES_COLUMNS,
        rows,
        f"{_EXTREMES_NOTE}{'' if single is None else _BOUND_NOTE} {undecided}".strip(),
        brief=[],
    )
