"""Each pair of groups by a test of its own. The groups come as twice their pooled midranks."""

import math
from collections.abc import Sequence
from fractions import Fraction

import numpy as np
from scipy import special

from tablegen_kernels.arrays import Floats, Ints
from tablegen_kernels.dealing.work import two_tails_size

from ...core.reference import PValue, exact_pvalue, floored, of_tails
from ...nulls.groups.mann_whitney import MannWhitneyModel
from ...store.methods import AUTO_MEMORY, AUTO_WORK, Effort, pvalue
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

_MOST_ESTIMATED = 200  # pairs; of more, those that are not counted get the normal approximation
_LEAST_WORK, _INTEGER_WORK = 1e5, 3e6  # nanoseconds that a pair may always take; and for a fraction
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


def _one_of_many(
    scores: Ints, ties: Ints, size: int, excess: int, alternative: str, work: float
) -> PValue:
    """Without a model's overhead. `excess` is the sum of `size` of the centred scores."""
    from tablegen_kernels.dealing.two_groups import sum_tails

    total = int(ties.sum())
    memory, needed = two_tails_size(scores, ties, size)
    if needed <= work and memory <= AUTO_MEMORY:
        return of_tails(*sum_tails(scores, ties, size, excess), alternative)
    variance = size * (total - size) / total / (total - 1) * (ties @ np.square(scores, dtype=float))
    [found] = pooled_pvalues(np.array([-excess / math.sqrt(variance)]), alternative).pvalues
    return PValue(floored(float(found)), "normal")


def _mann_whitney(
    group: Ints, other: Ints, alternative: str, effort: Effort, many: bool
) -> tuple[PValue, int]:
    """The p-value, and a number with the sign of the first group's lead."""
    _, run, ties = np.unique(
        np.concatenate([group, other]), return_inverse=True, return_counts=True
    )
    m, n = len(group), len(other)
    scores = 2 * ties.cumsum() - ties - m - n
    excess = int(scores[run[:m]].sum())
    if len(ties) == 1:
        return exact_pvalue(Fraction(1)), 0
    if many:
        return _one_of_many(scores, ties, m, excess, alternative, effort.counting_work), excess
    model = MannWhitneyModel(m, n, ties.tolist(), integer_work=_INTEGER_WORK)
    return pvalue(model, Fraction(excess + m * n, 2), effort, alternative), excess


def by_mann_whitney(
    groups: Sequence[Ints],
    adjust: str | None,
    options: Options,
    control: int | None,
    alternative: str,
) -> Verdicts:
    """A pair is ranked afresh, so its test holds whatever the other groups do."""
    first, second = pairs_of(len(groups), control)
    work = 0 if options.method == "asymptotic" else max(AUTO_WORK / len(first), _LEAST_WORK)
    effort = options.side_effort(work)._replace(progress=False)
    many = len(first) > _MOST_ESTIMATED and options.method != "exact"
    tested: list[tuple[PValue, int]] = []
    with options.effort.resources("Testing pairs") as resources:
        for a, b in zip(first.tolist(), second.tolist(), strict=True):
            tested.append(_mann_whitney(groups[b], groups[a], alternative, effort, many))
            resources.progress(len(tested) / len(first))
    found, excess = zip(*tested, strict=True)
    own = PairPValues(
        np.array([each.pvalue for each in found]),
        [each.method for each in found],
        -np.sign(excess),
        [each.error for each in found],
    )
    differences = _differences(groups, first, second)
    verdicts = adjusted_verdicts("the Mann-Whitney test", own, differences, adjust, options.alpha)
    verdicts = with_remark(verdicts, _OF_MEAN_RANKS)
    if set(own.methods) != {"exact"}:
        return verdicts
    m, n = (np.array(list(map(len, groups)))[each] for each in (first, second))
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
