"""The p-value of any statistic of labelled totals: stored, counted, simulated or chi-square."""

from collections.abc import Callable
from fractions import Fraction
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy import sparse

from tablegen_kernels.arrays import Floats, Ints

from ..core.limits import BEYOND_REACH, Cost
from ..core.numbers import Number
from ..core.request import Request
from ..nulls.blocks import schedules
from ..store.lookup import stored_distribution
from ..store.methods import Ways, answer
from .inference import Counted, chi_square_tail, exact_pvalue, stated, tie_floor
from .options import Options
from .outcome import PValue
from .simulation import Shuffles, Simulated, or_bound, simulate

_ROWS_AT_ONCE = 50_000
_LARGEST_COUNTED_BLOCK = 200


class Design(NamedTuple):
    """As observed: block b gave weights[b] * scores[i] to targets[i], for i in its slice."""

    starts: Ints
    scores: Ints
    targets: Ints
    objects: int
    weights: Floats

    def shuffles(self) -> Shuffles:
        weighted = np.repeat(self.weights, np.diff(self.starts)) * self.scores.astype(float)
        return Shuffles(self.starts, weighted, self.targets, self.objects)

    def totals(self) -> Floats:
        return np.asarray(np.bincount(self.targets, self.shuffles().scores, self.objects), float)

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
        squares = np.add.reduceat(self.shuffles().scores ** 2, self.starts[:-1])
        spread = factors * squares / (sizes * (sizes - 1))
        links = (cells.T @ cells.multiply(spread[:, None])).toarray()
        return np.asarray(np.diag(cells.T @ (spread * sizes)) - links)


class Statistic(NamedTuple):
    of: Callable[[Floats], Floats]  # of totals [row, object]
    df: int
    work: float  # nanoseconds a row
    symmetric: bool = True  # it ignores the objects' names whenever the design does
    bound: Callable[[Design, float], float] = lambda design, value: 1.0  # proven, on its tail


def _chernoff_bound(matrix: Floats, design: Design, value: float) -> float:
    """An upper bound on P(t' matrix t >= value), where each block's scores sum to 0.

    By Hoeffding's lemma the totals t are sub-Gaussian, with the covariance that they would have
    if each block's were multiplied by its size less one. So the form's generating function is
    at most that of a weighted sum of chi-squares.
    """
    variances, axes = np.linalg.eigh(design.covariance(np.diff(design.starts) - 1))
    root = axes * np.sqrt(np.maximum(variances, 0))
    weights = np.linalg.eigvalsh(root.T @ matrix @ root)
    rates = (1 - np.geomspace(1e-6, 1, 200)) / (2 * weights.max())
    exponents = -rates * value - np.log1p(-2 * np.outer(rates, weights)).sum(axis=1) / 2
    return float(np.exp(exponents.min()))


def quadratic_form(matrix: Floats, df: int) -> Statistic:
    def of(totals: Floats) -> Floats:
        return np.asarray(((totals @ matrix) * totals).sum(axis=1))

    return Statistic(of, df, 10 + len(matrix) ** 2 / 4, bound=partial(_chernoff_bound, matrix))


class _Exact(NamedTuple):
    """Weights may be irrational, so each (weight, object) has a column of its own."""

    plan: schedules.Schedule
    to_totals: Floats  # [column, object]
    origin: Floats


def _exact_form(design: Design, symmetric: bool) -> _Exact:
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


def _cost(design: Design, statistic: Statistic) -> Cost:
    sizes = np.diff(design.starts)
    if len(sizes) > schedules.MAX_BLOCKS or sizes.max() > _LARGEST_COUNTED_BLOCK:
        return BEYOND_REACH
    states, memory, work = schedules.cost(_exact_form(design, statistic.symmetric).plan)
    return Cost(states, memory, work + states * statistic.work)


def _count(design: Design, statistic: Statistic, observed: float, options: Options) -> Fraction:
    from tablegen_kernels.limbs import total_of

    plan, to_totals, origin = _exact_form(design, statistic.symmetric)
    with options.resources("Counting") as resources:
        for step in schedules.count(plan, resources):
            _, rows, counts = step
        extreme = 0
        for first in range(0, len(rows), _ROWS_AT_ONCE):
            part = slice(first, first + _ROWS_AT_ONCE)
            values = statistic.of(rows[part] @ to_totals + origin)
            extreme += total_of(counts[part][values >= tie_floor(observed)])
    return Fraction(extreme, total_of(counts))


def permutation_test(
    design: Design,
    statistic: Statistic,
    options: Options,
    tabled: tuple[Request, Number | None] | None = None,
) -> tuple[float, PValue]:
    """The statistic and its p-value.

    `tabled` names a table that applies, with the value to look up if that is not the statistic.
    """
    observed = float(statistic.of(design.totals()[None, :])[0])

    def stored() -> PValue | None:
        if tabled is None or (found := stored_distribution(tabled[0], options.folders)) is None:
            return None
        return Counted(found).test(observed if tabled[1] is None else tabled[1])

    def simulated() -> PValue:
        [draws] = simulate(design.shuffles(), [statistic.of], options, statistic.work)
        return Simulated(draws, options.seed).test(observed)

    ways = Ways(
        stored=stored,
        cost=lambda: _cost(design, statistic),
        counted=lambda: exact_pvalue(_count(design, statistic, observed, options)),
        simulated=simulated,
        asymptotic=lambda: PValue(chi_square_tail(observed, statistic.df), "chi-square"),
    )
    found = answer(options.method, ways)
    return observed, or_bound(found, lambda: statistic.bound(design, observed), options)


def chi_square_details(statistic: float, df: int) -> tuple[dict[str, float], str]:
    """The large-sample figures, and a sentence that gives them."""
    tail = chi_square_tail(statistic, df)
    sentence = f"The chi-square approximation ({df} df) gives {stated(tail)}."
    return {"df": df, "pvalue_chi_square": tail}, sentence
