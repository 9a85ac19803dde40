"""The classical tests on plain arrays: a statistic and a p-value, with no reading and no report.

Each test gives its observation, or None if the data cannot differ under the null hypothesis.
"""

from collections import Counter
from collections.abc import Callable, Hashable, Sequence
from fractions import Fraction
from functools import cache, lru_cache, partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tablegen_kernels.arrays import Floats, Ints
from tablegen_kernels.rows import Flags, Rows, by_row, of_groups, of_signs

from ..core.numbers import Number
from ..core.reference import PValue, of_tails
from ..nulls.correlation.kendall import KendallModel
from ..nulls.correlation.spearman import SpearmanModel
from ..nulls.groups.kruskal import KruskalModel
from ..nulls.model import NullModel, one_tail
from ..nulls.registry import FAMILIES
from ..store.methods import pvalue, quick_distribution
from .options import checked_options
from .ranks import places_within
from .rounding import tied_differences

Sample = NDArray[Any]

_SMALL = 200  # values, or kinds of judge


class SharedNull:
    """One null model, for all the samples that have its sizes and its ties."""

    def __init__(self, model: NullModel) -> None:
        self.model = model
        self._counted = cache(partial(quick_distribution, model))

    def pvalue(self, value: Number, alternative: str, method: str) -> PValue:
        if (counted := self._counted()) is None:
            effort = checked_options(method, progress=False).effort
            return pvalue(self.model, value, effort, alternative)
        return of_tails(
            one_tail(counted, value, True), one_tail(counted, value, False), alternative
        )


@lru_cache(maxsize=1024)
def _remembered(make: Callable[..., NullModel], *arguments: Hashable) -> SharedNull:
    return SharedNull(make(*arguments))


def _shared(values: int, make: Callable[..., NullModel], *arguments: Hashable) -> SharedNull:
    """The null of a large sample is too large to keep."""
    if values > _SMALL:
        return SharedNull(make(*arguments))
    return _remembered(make, *arguments)


class Observation(NamedTuple):
    statistic: float  # as SciPy gives it
    pvalue: Callable[[str, str], PValue]  # from the alternative and the method


def _ranked(values: Sample) -> tuple[Ints, tuple[int, ...]]:
    """Twice the midranks, and how many values share each rank."""
    ascending = np.sort(values)
    doubled = ascending.searchsorted(values) + ascending.searchsorted(values, "right") + 1
    return doubled, tuple(Counter(np.sort(doubled).tolist()).values())


def mann_whitney(samples: list[Sample], present: list[Flags]) -> tuple[Floats, Rows]:
    """Of many tests, one to a row: U, which is NaN if a group is empty, and the ranks."""
    values, first = np.hstack(samples), samples[0].shape[1]
    rows = of_groups(values, np.arange(values.shape[1]) < first, np.hstack(present))
    u = (rows.totals - rows.sizes * (rows.sizes + 1)) / 2
    return np.where(present[0].any(axis=1) & present[1].any(axis=1), u, np.nan), rows


def kruskal(*groups: Sample) -> Observation | None:
    (doubled, ties), sizes = _ranked(np.concatenate(groups)), [len(group) for group in groups]
    if len(ties) < 2 or 0 in sizes:
        return None
    null = _shared(len(doubled), KruskalModel, tuple(sorted(sizes)), ties)
    assert isinstance(null.model, KruskalModel)
    h = null.model.statistic(sizes, np.add.reduceat(doubled, np.cumsum([0, *sizes[:-1]])).tolist())
    return Observation(float(h), partial(null.pvalue, h))


def _as_written(values: Sample) -> Sample:
    """Doubles. A shorter float stands for its shortest decimal."""
    is_short = values.dtype.kind == "f" and values.itemsize < 8
    return (values.astype(str) if is_short else values).astype(float)


def _differences(first: Sample, second: Sample, present: Flags) -> Floats:
    """In each row equal sizes stay equal, though the subtraction may round them apart."""
    if first.dtype.kind in "biu" and second.dtype.kind in "biu":
        long = any(abs(each.astype(float)).max(initial=0) >= 2**53 for each in (first, second))
        return np.asarray(np.subtract(first, second, dtype=object if long else float), float)
    first, second = _as_written(first), _as_written(second)
    with np.errstate(invalid="ignore"):  # Infinity less itself is NaN, as in SciPy.
        differences = first - second
    for row, finite in enumerate(np.isfinite(differences) & present):
        if finite.any():
            differences[row, finite] = tied_differences(first[row, finite], second[row, finite])[0]
    return np.asarray(differences)


def signed_ranks(
    samples: list[Sample], present: list[Flags], zero_method: str, two_sided: bool
) -> tuple[Floats, Rows]:
    """As `mann_whitney`. SciPy's two-sided statistic is the smaller of the two sums."""
    differences = (
        _differences(samples[0], samples[1], present[0]) if samples[1:] else 1.0 * samples[0]
    )
    differences = np.where(present[0], differences, 0)
    zeros = ((differences == 0) & present[0]).sum(axis=1) * (zero_method != "wilcox")
    undefined = np.isnan(differences).any(axis=1) | ~differences.any(axis=1)
    differences[undefined] = 0
    rows = of_signs(differences, zeros)
    negative = by_row(rows.scores * rows.ties, rows.starts) - rows.totals
    statistic = (np.minimum(rows.totals, negative) if two_sided else rows.totals) / 2
    statistic += zeros * (zeros + 1) / 4 * (zero_method == "zsplit")
    return np.where(undefined, np.nan, statistic), rows


def correlation(x: Sample, y: Sample, coefficient: str) -> Observation | None:
    """Spearman's 'rho', or Kendall's tau 'b' or 'c'."""
    (x_ranks, x_ties), (y_ranks, y_ties), n = _ranked(x), _ranked(y), len(x)
    if (classes := min(len(x_ties), len(y_ties))) < 2:
        return None
    null = _shared(n, SpearmanModel if coefficient == "rho" else KendallModel, x_ties, y_ties)
    assert isinstance(null.model, SpearmanModel | KendallModel)
    value = null.model.value_of(x_ranks, y_ranks)
    if coefficient == "c":
        statistic = float(value * (n - 1) * classes / (n * (classes - 1)))
    else:
        statistic = null.model.coefficient(value)
    return Observation(statistic, partial(null.pvalue, value))


def ranks_within_rows(values: Sample) -> Ints:
    """Twice the midranks."""
    rows = np.repeat(np.arange(len(values)), values.shape[1])
    return places_within(rows, values.ravel()).doubled.reshape(values.shape)


def _of_judges(statistic: str, judges: tuple[tuple[tuple[int, ...], int], ...]) -> NullModel:
    family: Any = FAMILIES[statistic]
    model: NullModel = family.tied_model(statistic, dict(judges))
    return model


def _in_steps(statistic: str, doubled: Ints) -> tuple[Ints, SharedNull] | None:
    """Each judge's ranks as whole steps above the lowest, and their null."""
    steps = doubled - doubled.min(axis=1, keepdims=True)
    if not steps.any():
        return None
    steps //= np.gcd.reduce(steps, axis=None)
    judges = Counter(tuple(row) for row in np.sort(steps)[:, ::-1].tolist() if row[0])
    return steps, _shared(len(judges), _of_judges, statistic, tuple(sorted(judges.items())))


def friedman(*conditions: Sample) -> Observation | None:
    values = np.column_stack(conditions)
    if not len(values) or not (found := _in_steps("S", ranks_within_rows(values))):
        return None
    (steps, null), p = found, len(conditions)
    totals: Sequence[int] = steps.sum(axis=0).tolist()
    squares = Fraction(p * sum(total**2 for total in totals) - sum(totals) ** 2, p)
    within = float(steps.var(axis=1).sum()) * p
    return Observation((p - 1) * float(squares) / within, partial(null.pvalue, squares))


def page(doubled: Ints) -> Observation | None:
    """From twice the ranks, with the columns in their expected order."""
    if not (found := _in_steps("page", doubled)):
        return None
    (steps, null), positions = found, np.arange(1, doubled.shape[1] + 1)
    statistic = int(doubled.sum(axis=0) @ positions) / 2
    return Observation(statistic, partial(null.pvalue, int(steps.sum(axis=0) @ positions)))
