"""Independent groups: Mann and Whitney's test of two, and Kruskal and Wallis' of more."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import special

from tablegen_kernels.arrays import Floats, Ints
from tablegen_kernels.rows import Flags, Rows, by_row, of_groups

from ..analysis.inference import Observed, chi_square_details, shared_model
from ..analysis.options import Options, take_options
from ..analysis.pair_sums import PairSums
from ..analysis.posthoc import (
    PairPValues,
    Posthoc,
    each_pair,
    pair_effort,
    pairs_of,
    pooled_pvalues,
)
from ..analysis.ranks import Pooled, RankedGroups, rank_groups
from ..analysis.superiority import superiority_interval
from ..core.names import index_of
from ..core.options import option
from ..core.reference import exact_pvalue
from ..nulls.groups.kruskal import KruskalModel
from ..nulls.registry import make_request
from ..readers import GROUPS_OR_STRATA, read
from ..report.comparisons import Verdicts, compare_groups
from ..report.findings import Outcome, TestResult
from ..report.pictures import GroupsPicture
from ..report.sentences import groups as words
from ..store.distance import TWO_SIDED, sided_pvalue
from ..store.lookup import find_critical_value
from ..store.rows import RowPValues, in_row_batches, model_of_row, pair_pvalues
from .declaring import ADJUST, after_reading, design, sides
from .strata import stratified


def mann_whitney(samples: list[NDArray[Any]], present: list[Flags]) -> tuple[Floats, Rows]:
    """Of many tests, one to a row: U, which is NaN if a group is empty, and the ranks."""
    values, first = np.concatenate(samples, axis=1), samples[0].shape[1]
    rows = of_groups(values, np.arange(values.shape[1]) < first, np.concatenate(present, axis=1))
    u = (rows.totals - rows.sizes * (rows.sizes + 1)) / 2
    return np.where(present[0].any(axis=1) & present[1].any(axis=1), u, np.nan), rows


def kruskal_wallis(ranks: Pooled) -> Observed | None:
    """H, corrected for ties. None if nothing can differ."""
    doubled, sizes, ties = ranks
    if len(ties) < 2 or 0 in sizes:
        return None
    model = shared_model(len(doubled), KruskalModel, tuple(sorted(sizes)), ties)
    h = model.statistic(sizes, np.add.reduceat(doubled, np.cumsum([0, *sizes[:-1]])).tolist())
    return Observed(float(h), h, model)


def _shift(first: Floats, second: Floats, alternative: str, options: Options) -> dict[str, Any]:
    """The median of all differences between the groups, and two of their order statistics.

    The critical value is that without ties. With ties the interval, which includes its ends, covers
    the true shift at least as often.
    """
    differences = PairSums(first, -second)
    side = "two-sided" if alternative == "two-sided" else "less"
    request = make_request(
        "mann_whitney", {"sizes": (len(first), len(second)), "alternative": side}
    )
    critical = find_critical_value(
        request, options.alpha, options.tables, progress=options.progress
    )
    beyond = -1 if critical.value is None else int(critical.value)
    last = differences.size - 1
    return {
        "shift": differences.median(),
        "low": -math.inf if alternative == "less" else differences.at(beyond),
        "high": math.inf if alternative == "greater" else differences.at(last - beyond),
        "confidence": 1 - float(critical.level or 0),
        "interval_method": critical.method,
    }


def _picture(ranked: RankedGroups) -> GroupsPicture:
    names, (group_column, value_column) = ranked.groups.names, ranked.groups.columns
    return GroupsPicture(names, ranked.values, None, value_column, group_column, "")


def _two_groups(ranked: RankedGroups, asked: Posthoc, options: Options) -> TestResult:
    """U is the first group's; or, if there is a control, the other's."""
    control, alternative = asked.control, asked.alternative
    step = -1 if control is not None and not index_of(control, ranked.groups.names, "group") else 1
    names, (values, others) = ranked.groups.names[::step], ranked.values[::step]
    samples, m, n = [each[None] for each in ranked.pooled.groups[::step]], len(values), len(others)
    [u], rows = mann_whitney(samples, [np.ones(each.shape, bool) for each in samples])
    seen = Observed(float(u), *model_of_row(rows, 0))
    found = sided_pvalue(seen.model, seen.value, options.effort, alternative, asked.two_sided)
    interval = superiority_interval(
        samples[0][0], samples[1][0], alternative, options.alpha, options.seed
    )
    details = {
        "alternative": alternative,
        "two_sided": asked.two_sided,
        "groups": 2,
        "observations": m + n,
        "first": names[0],
        "rank_sum": seen.statistic + m * (m + 1) // 2,
        "superiority": float(seen.value / (m * n)),
        "superiority_low": interval.low,
        "superiority_high": interval.high,
        "superiority_method": interval.method,
        "brunner_munzel": interval.statistic,
        "rank_biserial": float(2 * seen.value / (m * n) - 1),
        **_shift(values, others, alternative, options),
        **seen.normal_details(alternative),
    }
    tables, picture = {"groups": ranked.table()}, _picture(ranked)
    outcome = Outcome(seen.statistic, found, options.alpha, details, tables, picture)
    return words.two_groups(outcome, names, ranked, interval.side)


def _ranked_pairs(groups: Sequence[Ints]) -> Callable[[Ints, Ints], tuple[Rows, Ints]]:
    """For pairs of groups: their ranks, and twice the distance of the first's U from its mean."""
    sizes, every = np.array(list(map(len, groups))), np.concatenate(groups)
    starts = sizes.cumsum() - sizes

    def ranked(first: Ints, second: Ints) -> tuple[Rows, Ints]:
        m, both = sizes[first, None], sizes[first] + sizes[second]
        places = np.arange(both.max())
        source = np.where(places < m, starts[first, None], starts[second, None] - m) + places
        rows = of_groups(every.take(source, mode="clip"), places < m, places < both[:, None])
        return rows, rows.totals - rows.sizes * (both + 1)

    return ranked


def _normal(rows: Rows, excess: Ints, alternative: str) -> RowPValues:
    n, m = by_row(rows.ties, rows.starts).astype(float), rows.sizes
    squares = (n**3 - np.add.reduceat(rows.ties**3.0, rows.starts[:-1])) / 3
    z = -excess / np.sqrt(np.maximum(m * (n - m) / n / (n - 1) * squares, 1e-300))
    pvalues = np.where(squares > 0, pooled_pvalues(z, alternative).pvalues, 1.0)
    return RowPValues(pvalues, np.full(len(z), "normal", object), np.full(len(z), None))


def _by_distance(
    groups: Sequence[Ints], first: Ints, second: Ints, options: Options
) -> PairPValues:
    ranked, effort = _ranked_pairs(groups), pair_effort(options, len(first))
    found, differences = [], []
    for one, other in zip(first[:, None], second[:, None], strict=True):
        rows, [excess] = ranked(one, other)
        differences.append(excess)
        u, model = model_of_row(rows, 0)
        found.append(
            sided_pvalue(model, u, effort, "two-sided", "distance") if excess else exact_pvalue(1.0)
        )
    return each_pair(found, differences)


def _by_mann_whitney(
    groups: Sequence[Ints], first: Ints, second: Ints, alternative: str, options: Options
) -> PairPValues:
    """A pair is ranked afresh, so its test holds whatever the other groups do."""
    sizes, ranked = np.array(list(map(len, groups))), _ranked_pairs(groups)
    effort = pair_effort(options, len(first))

    def run(some: slice) -> tuple[NDArray[Any], ...]:
        rows, excess = ranked(second[some], first[some])
        if options.method == "asymptotic":
            return *_normal(rows, excess, alternative), excess
        return *pair_pvalues(rows, alternative, effort, len(first)), excess

    width = int((sizes[first] + sizes[second]).max())
    pvalues, methods, errors, excess = in_row_batches(
        run, len(first), width, options.effort, "Testing pairs"
    )
    return PairPValues(pvalues, methods.tolist(), -np.sign(excess), errors.tolist())


def _verdicts(
    groups: Sequence[Ints], asked: Posthoc, options: Options, control: int | None, alternative: str
) -> Verdicts:
    """The groups come as twice their pooled midranks."""
    first, second = pairs_of(len(groups), control)
    mean_ranks = np.array([each.mean() / 2 for each in groups])
    differences, sizes = mean_ranks[first] - mean_ranks[second], np.array(list(map(len, groups)))
    if asked.test != "dunn":
        if (alternative, asked.two_sided) == ("two-sided", "distance"):
            own, tails = _by_distance(groups, first, second, options), 1
        else:
            own = _by_mann_whitney(groups, first, second, alternative, options)
            tails = 2 if alternative == "two-sided" else 1
        deals = special.comb(sizes[first] + sizes[second], sizes[first]).max()
        least = tails / deals if set(own.methods) == {"exact"} else 0
        return words.pairs("the Mann-Whitney test", own, differences, least, asked, options.alpha)
    # Dunn (1964): differences of the pooled mean ranks, with her correction for ties.
    variance = np.concatenate(groups).var(ddof=1) / 4
    deviations = np.sqrt(variance * (1 / sizes[first] + 1 / sizes[second]))
    z = differences / deviations
    farthest = ((sizes.sum() - (sizes[first] + sizes[second]) / 2) / deviations).max()
    least = float(pooled_pvalues(np.array([farthest, -farthest]), alternative).pvalues.min())
    own = pooled_pvalues(z, alternative)
    verdicts = words.pairs("Dunn's test", own, differences, least, asked, options.alpha)
    columns = {"z": (abs(z) if control is None else 0.0 - z).tolist()} | verdicts.columns
    return verdicts._replace(columns=columns, shown=["z", *verdicts.shown]).with_remark(words.DUNN)


def _several_groups(ranked: RankedGroups, asked: Posthoc, options: Options) -> TestResult:
    seen, table, groups = kruskal_wallis(ranked.pooled), ranked.table(), ranked.pooled.groups
    assert seen is not None
    found, observations = seen.pvalue(options), len(ranked.pooled.doubled)

    def verdicts_of(order: list[int], control: int | None, alternative: str) -> Verdicts:
        return _verdicts([groups[g] for g in order], asked, options, control, alternative)

    tables, notes, picture = compare_groups(
        table, "mean_rank", _picture(ranked), verdicts_of, asked, found, options.alpha
    )
    details = {
        "groups": len(groups),
        "observations": observations,
        **chi_square_details(seen.statistic, len(groups) - 1),
        "epsilon_squared": seen.statistic / (observations - 1),
    }
    outcome = Outcome(seen.statistic, found, options.alpha, details, tables, picture)
    return words.several_groups(outcome, ranked, notes)


@design(GROUPS_OR_STRATA, "examples/doses.csv --control 0", plot="the groups with their letters")
def groups_test(
    groups: Any,
    *,
    alternative: str = sides("the first of two is the higher; or others exceed the `control`"),
    two_sided: str = option(
        TWO_SIDED, "Twice the smaller tail, or both tails as far from the mean.", "doubled"
    ),
    control: str | float | None = option("str", "Compare each other group with this one."),
    posthoc: str | None = option(("mann-whitney", "dunn"), "For pairs; by default mann-whitney."),
    adjust: str | None = ADJUST,
    order: Sequence[str | float] | None = option("list", "Which group is the first, and so on."),
    **shared: Any,
) -> TestResult:
    """The Kruskal-Wallis test, or for two groups the Mann-Whitney test: do the groups differ?

    The null hypothesis is that all the values are independent, and have one distribution. With
    `strata` that is so within each stratum, and the test is van Elteren's.

    Parameters
    ----------
    groups : list of groups, dict of groups, frame or path
        A table is long, or has a column a group. Unless `order` is given, numbers go by value and
        other labels as they first appear.

    Returns
    -------
    TestResult
        `statistic` is H, corrected for ties; for two groups it is U of the first, or of the one
        that is not the control. `tables` has 'groups'; and for three or more 'pairs', 'matrix' and
        perhaps 'control'. `details` has 'epsilon_squared'; or for two groups 'superiority' with
        its interval from 'superiority_low' to 'superiority_high', 'rank_biserial', and 'shift' with
        its interval from 'low' to 'high'. With `strata` there is also the table 'strata', and there
        is no shift and no interval.

    References
    ----------
    .. [1] Kruskal, W. H. and Wallis, W. A. (1952). Use of ranks in one-criterion variance analysis.
       Journal of the American Statistical Association 47, 583-621.
    .. [2] Mann, H. B. and Whitney, D. R. (1947). On a test of whether one of two random variables
       is stochastically larger than the other. Annals of Mathematical Statistics 18, 50-60.
    .. [3] Hodges, J. L. and Lehmann, E. L. (1963). Estimates of location based on rank tests.
       Annals of Mathematical Statistics 34, 598-611.
    .. [4] Dunn, O. J. (1964). Multiple comparisons using rank sums. Technometrics 6, 241-252.

    Examples
    --------
    >>> groups_test([[1, 2, 3], [4, 5, 6], [7, 8, 9]])
    <Kruskal-Wallis test: H = 7.2, p = 0.00357143 (exact)>
    >>> groups_test([[1, 2, 3], [4, 5, 6]], alternative="less").pvalue_exact
    Fraction(1, 20)
    """
    options = take_options(shared)
    data, reading = read(GROUPS_OR_STRATA, groups, shared, order=order)
    asked = Posthoc(control, alternative, posthoc, adjust, two_sided)
    if data.strata:
        return after_reading(reading, stratified(data, asked, options))
    ranked = rank_groups(data)
    if len(data.names) == 2:
        return after_reading(reading, _two_groups(ranked, asked, options))
    return after_reading(reading, _several_groups(ranked, asked.checked(), options))
