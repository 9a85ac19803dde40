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

from tablegen_kernels.arrays import Ints

from ..core.numbers import Number
from ..core.reference import PValue, of_tails
from ..nulls.correlation.kendall import KendallModel
from ..nulls.correlation.spearman import SpearmanModel
from ..nulls.groups.kruskal import KruskalModel
from ..nulls.groups.mann_whitney import MannWhitneyModel
from ..nulls.model import NullModel, one_tail
from ..nulls.registry import FAMILIES
from ..nulls.signs.models import SignedRankModel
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


@lru_cache(maxsize=2**14)
def _tails_of_u(first: int, second: int, ties: tuple[int, ...], total: int) -> tuple[float, float]:
    return MannWhitneyModel(first, second, ties).tails_of_sum(total)


def mann_whitney(x: Sample, y: Sample) -> Observation | None:
    (doubled, ties), m = _ranked(np.concatenate([x, y])), len(x)
    if len(ties) < 2 or not 0 < m < len(doubled):
        return None
    u = Fraction(int(doubled[:m].sum()) - m * (m + 1), 2)
    if len(ties) < len(doubled) <= _SMALL:
        # Ties seldom repeat, and the kernel counts two tails far quicker than a distribution.
        tails = _tails_of_u(m, len(y), ties, int(2 * u) - m * len(y))
        return Observation(float(u), lambda alternative, _: of_tails(*tails, alternative))
    null = _shared(len(doubled), MannWhitneyModel, m, len(y), ties)
    return Observation(float(u), partial(null.pvalue, u))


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


def differences_of(first: Sample, second: Sample) -> Sample:
    """Equal sizes stay equal, though the subtraction may round them apart."""
    if first.dtype.kind in "biu" and second.dtype.kind in "biu":
        return np.asarray(first.astype(object) - second.astype(object), float)
    first, second = _as_written(first), _as_written(second)
    with np.errstate(invalid="ignore"):  # Infinity less itself is NaN, as in SciPy.
        differences = first - second
    if (finite := np.isfinite(differences)).any():
        differences[finite] = tied_differences(first[finite], second[finite])[0]
    return differences


def signed_ranks(differences: Sample, zero_method: str, two_sided: bool) -> Observation | None:
    """SciPy's two-sided statistic is the smaller of the two sums."""
    if not differences.any() or np.isnan(differences).any():
        return None
    if zero_method == "wilcox":
        differences = differences[differences != 0]
    doubled, ties = _ranked(np.abs(differences))
    zeros = len(differences) - int(np.count_nonzero(differences))
    positive, negative = (int(doubled[side].sum()) for side in (differences > 0, differences < 0))
    split = zeros * (zeros + 1) / 4 if zero_method == "zsplit" else 0
    statistic = (min(positive, negative) if two_sided else positive) / 2 + split
    null = _shared(len(doubled), SignedRankModel, ties[1:] if zeros else ties, zeros)
    return Observation(statistic, partial(null.pvalue, Fraction(positive, 2)))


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
