"""Each pair of groups by a test of its own. The groups come as twice their pooled midranks."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import special

from tablegen_kernels.arrays import Floats, Ints
from tablegen_kernels.rows import Rows, by_row, of_groups

from ...core.reference import exact_pvalue
from ...nulls.groups.mann_whitney import MannWhitneyModel
from ...store.methods import Effort, pvalue
from ...store.rows import RowPValues, in_row_batches, row_pvalues
from ..inference import percent
from ..options import Options
from ..posthoc.verdicts import (
    PairPValues,
    Verdicts,
    adjusted_verdicts,
    level_for_each,
    out_of_reach,
    pairs_of,
    pooled_pvalues,
    with_remark,
)

_MOST_ALONE, _WORK_FOR_ALL = 200, 2e9  # pairs; and the nanoseconds of counting that they may take
_OF_MEAN_RANKS = "A difference is of mean ranks."
_ALL_ALIKE = (
    "Dunn's test ranks all the groups together, so a pair's p can be too small if other groups "
    "differ from it."
)


def _differences(groups: Sequence[Ints], first: Ints, second: Ints) -> Floats:
    mean_ranks = np.array([each.mean() / 2 for each in groups])
    return np.asarray(mean_ranks[first] - mean_ranks[second])


def _unless_out_of_reach(
    verdicts: Verdicts, least: float, adjust: str | None, alpha: Fraction
) -> Verdicts:
    """`least` is the smallest p that any pair's sizes allow."""
    needed = level_for_each(alpha, len(verdicts.lead), adjust)
    if least <= needed or any(verdicts.columns["significant"]):
        return verdicts
    return out_of_reach(
        verdicts,
        f"at the {percent(alpha)} level a pair's own p must reach {needed:.3g}, and groups this "
        f"small allow no less than {least:.3g}. Larger groups would help.",
    )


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


def _few(rows: Rows, alternative: str, effort: Effort) -> RowPValues:
    """One at a time, which for small groups needs no kernel."""
    found = []
    for row, (m, total) in enumerate(zip(rows.sizes.tolist(), rows.totals.tolist(), strict=True)):
        ties = rows.ties[rows.starts[row] : rows.starts[row + 1]].tolist()
        model, u = MannWhitneyModel(m, sum(ties) - m, ties), Fraction(total - m * (m + 1), 2)
        found.append(pvalue(model, u, effort, alternative) if ties[1:] else exact_pvalue(1.0))
    pvalues, methods, errors = zip(*((p.pvalue, p.method, p.error) for p in found), strict=True)
    return RowPValues(np.array(pvalues), np.array(methods, object), np.array(errors, object))


def _normal(rows: Rows, excess: Ints, alternative: str) -> RowPValues:
    n, m = by_row(rows.ties, rows.starts).astype(float), rows.sizes
    squares = (n**3 - np.add.reduceat(rows.ties**3.0, rows.starts[:-1])) / 3
    z = -excess / np.sqrt(np.maximum(m * (n - m) / n / (n - 1) * squares, 1e-300))
    pvalues = np.where(squares > 0, pooled_pvalues(z, alternative).pvalues, 1.0)
    return RowPValues(pvalues, np.full(len(z), "normal", object), np.full(len(z), None))


def by_mann_whitney(
    groups: Sequence[Ints],
    adjust: str | None,
    options: Options,
    control: int | None,
    alternative: str,
) -> Verdicts:
    """A pair is ranked afresh, so its test holds whatever the other groups do."""
    first, second = pairs_of(len(groups), control)
    sizes, ranked = np.array(list(map(len, groups))), _ranked_pairs(groups)
    effort = options.side_effort(_WORK_FOR_ALL / len(first))._replace(progress=False)

    def run(some: slice) -> tuple[NDArray[Any], ...]:
        rows, excess = ranked(second[some], first[some])
        if options.method == "asymptotic":
            return *_normal(rows, excess, alternative), excess
        if len(first) <= _MOST_ALONE:
            return *_few(rows, alternative, effort), excess
        return *row_pvalues(rows, alternative, effort, few_designs=False), excess

    width = int((sizes[first] + sizes[second]).max())
    pvalues, methods, errors, excess = in_row_batches(
        run, len(first), width, options.effort, "Testing pairs"
    )
    own = PairPValues(pvalues, methods.tolist(), -np.sign(excess), errors.tolist())
    differences = _differences(groups, first, second)
    verdicts = adjusted_verdicts("the Mann-Whitney test", own, differences, adjust, options.alpha)
    verdicts = with_remark(verdicts, _OF_MEAN_RANKS)
    if set(own.methods) != {"exact"}:
        return verdicts
    m, n = sizes[first], sizes[second]
    least = (2 if alternative == "two-sided" else 1) / special.comb(m + n, m).max()
    return _unless_out_of_reach(verdicts, least, adjust, options.alpha)


def by_dunn(
    groups: Sequence[Ints],
    adjust: str | None,
    options: Options,
    control: int | None,
    alternative: str,
) -> Verdicts:
    """Dunn (1964): differences of the pooled mean ranks, with her correction for ties."""
    first, second = pairs_of(len(groups), control)
    differences, sizes = _differences(groups, first, second), np.array(list(map(len, groups)))
    variance = np.concatenate(groups).var(ddof=1) / 4
    deviations = np.sqrt(variance * (1 / sizes[first] + 1 / sizes[second]))
    z = differences / deviations
    own = pooled_pvalues(z, alternative)
    verdicts = adjusted_verdicts("Dunn's test", own, differences, adjust, options.alpha)
    columns = {"z": (abs(z) if control is None else 0.0 - z).tolist()} | verdicts.columns
    verdicts = verdicts._replace(columns=columns, shown=["z", *verdicts.shown])
    verdicts = with_remark(verdicts, _OF_MEAN_RANKS)
    farthest = ((sizes.sum() - (sizes[first] + sizes[second]) / 2) / deviations).max()
    least = float(pooled_pvalues(np.array([farthest, -farthest]), alternative).pvalues.min())
    return with_remark(_unless_out_of_reach(verdicts, least, adjust, options.alpha), _ALL_ALIKE)
