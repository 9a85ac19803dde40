"""Any statistic of labelled totals, where each block shuffles its scores among its objects."""

from collections.abc import Callable
from fractions import Fraction
from functools import partial
from typing import NamedTuple

import numpy as np
from boltons.cacheutils import cachedproperty
from scipy import sparse

from tablegen_kernels.arrays import Floats, Ints

from ...core.limits import Cost, Resources
from ...core.null import NullDistribution
from ...core.numbers import Number
from ...core.reference import tie_floor
from ...core.request import Request
from ..chernoff import chernoff_squares
from ..counting import UNCOUNTABLE, Counting
from ..large_sample import Limit, chi_square_limit
from ..model import Equivalent, NullModel, Sampler
from . import schedules

_TASK_WORK = 2e8  # nanoseconds, so that threads share the draws and an interrupt is heard
_ROWS_AT_ONCE = 50_000
_LARGEST_COUNTED_BLOCK = 200


class BlockDesign(NamedTuple):
    """As observed: block b gave weights[b] * scores[i] to targets[i], for i in its slice."""

    starts: Ints
    scores: Ints
    targets: Ints
    objects: int
    weights: Floats

    def weighted_scores(self) -> Floats:
        return np.asarray(np.repeat(self.weights, np.diff(self.starts)) * self.scores, float)

    def totals(self) -> Floats:
        return np.asarray(np.bincount(self.targets, self.weighted_scores(), self.objects), float)

    def cells(self) -> sparse.csr_array:
        """How many places each object has in each block: [block, object]."""
        blocks = len(self.starts) - 1
        block = np.repeat(np.arange(blocks), np.diff(self.starts))
        return sparse.csr_array(
            (np.ones(len(block)), (block, self.targets)), (blocks, self.objects)
        )

    def covariance(self, factors: Ints | int = 1) -> Floats:
        """Of the totals, for centred scores (Benard and van Elteren); `factors` scale blocks'."""
        sizes, cells = np.diff(self.starts), self.cells()
        squares = np.add.reduceat(self.weighted_scores() ** 2, self.starts[:-1])
        spread = factors * squares / (sizes * (sizes - 1))
        links = (cells.T @ cells.multiply(spread[:, None])).toarray()
        return np.asarray(np.diag(cells.T @ (spread * sizes)) - links)


class StatisticOfTotals(NamedTuple):
    of: Callable[[Floats], Floats]  # of totals [row, object]
    df: int
    work: float  # nanoseconds a row
    symmetric: bool = True  # it ignores the objects' names whenever the design does
    bound: Callable[[BlockDesign, float], float] = lambda design, value: 1.0  # proven, on its tail


def _chernoff_bound(matrix: Floats, design: BlockDesign, value: float) -> float:
    """An upper bound on P(t' matrix t >= value), where each block's scores sum to 0.

    By Hoeffding's lemma the totals t are sub-Gaussian, with the covariance that they would have
    if each block's were multiplied by its size less one.
    """
    variances, axes = np.linalg.eigh(design.covariance(np.diff(design.starts) - 1))
    root = axes * np.sqrt(np.maximum(variances, 0))
    return chernoff_squares(np.linalg.eigvalsh(root.T @ matrix @ root), value)


def quadratic_form(matrix: Floats, df: int) -> StatisticOfTotals:
    def of(totals: Floats) -> Floats:
        return np.asarray(((totals @ matrix) * totals).sum(axis=1))

    return StatisticOfTotals(
        of, df, 10 + len(matrix) ** 2 / 4, bound=partial(_chernoff_bound, matrix)
    )


class _Exact(NamedTuple):
    """Weights may be irrational, so each (weight, object) has a column of its own."""

    plan: schedules.Schedule
    to_totals: Floats  # [column, object]
    origin: Floats


def _exact_form(design: BlockDesign, symmetric: bool) -> _Exact:
    sizes = np.diff(design.starts)
    weights, weight = np.unique(np.repeat(design.weights, sizes), return_inverse=True)
    used, column = np.unique(weight * design.objects + design.targets, return_inverse=True)
    to_totals = np.zeros((len(used), design.objects))
    to_totals[np.arange(len(used)), used % design.objects] = weights[used // design.objects]
    lowest = np.repeat(np.minimum.reduceat(design.scores, design.starts[:-1]), sizes)
    pieces = (np.split(array, design.starts[1:-1]) for array in (column, design.scores - lowest))
    listed = [
        schedules.Block(tuple(t.tolist()), tuple(s.tolist())) for t, s in zip(*pieces, strict=True)
    ]
    symmetric = symmetric and len(weights) == 1 and len(used) == design.objects
    origin = np.bincount(column, lowest, len(used)) @ to_totals
    return _Exact(schedules.schedule(listed, len(used), symmetric), to_totals, origin)


class PermutationModel(NullModel):
    def __init__(
        self, design: BlockDesign, statistic: StatisticOfTotals, entry: Equivalent | None
    ) -> None:
        self.request = Request("the statistic", design.objects)
        self._design, self._statistic, self._entry = design, statistic, entry

    def entry(self) -> Equivalent | None:
        return self._entry

    def counting(self, threads: int) -> Counting[NullDistribution]:
        """Its values may be irrational, so it is counted one tail at a time."""
        return UNCOUNTABLE

    def tail_counting(self, value: Number, threads: int) -> Counting[Fraction]:
        sizes = np.diff(self._design.starts)
        if len(sizes) > schedules.MAX_BLOCKS or sizes.max() > _LARGEST_COUNTED_BLOCK:
            return UNCOUNTABLE
        states, memory, work = schedules.cost(self._exact.plan)
        cost = Cost(states, memory, work + states * self._statistic.work)
        return Counting(cost, partial(self._tail, value))

    @cachedproperty
    def _exact(self) -> _Exact:
        return _exact_form(self._design, self._statistic.symmetric)

    def _tail(self, value: Number, resources: Resources) -> Fraction:
        from tablegen_kernels.limbs import total_of

        plan, to_totals, origin = self._exact
        for step in schedules.count(plan, resources):
            _, rows, counts = step
        extreme = 0
        for first in range(0, len(rows), _ROWS_AT_ONCE):
            part = slice(first, first + _ROWS_AT_ONCE)
            values = self._statistic.of(rows[part] @ to_totals + origin)
            extreme += total_of(counts[part][values >= tie_floor(float(value))])
        return Fraction(extreme, total_of(counts))

    def sampler(self) -> Sampler:
        from tablegen_kernels import shuffling

        (starts, _, targets, objects, _), statistic = self._design, self._statistic
        at_once = int(min(_TASK_WORK / (statistic.work + 1), 4096))

        def keys(draws: int, seed: int, resources: Resources) -> Floats:
            scores, threads = self._design.weighted_scores(), resources.threads
            design = shuffling.Design(
                starts.astype(np.int64), scores, targets.astype(np.int32), objects
            )
            return shuffling.simulate(
                design, statistic.of, draws, seed, threads, resources.progress, at_once
            )

        return Sampler(keys, shuffling.work_of_draw(starts) + statistic.work)

    def bound(self, value: Number) -> float:
        return self._statistic.bound(self._design, float(value))

    def limit(self) -> Limit:
        return chi_square_limit(self._statistic.df)
