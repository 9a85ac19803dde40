"""A panel's scores in whole steps, and the null distributions of its totals given its ties."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tablegen_kernels.arrays import Ints

from ...core.distribution import Distribution
from ...core.errors import InputError
from ...core.numbers import Number
from ...core.reference import Reference
from ...core.request import Request
from ...nulls.totals.marginals import mixed_counting
from ...nulls.totals.model import ShuffledScores, TotalsModel
from ...nulls.totals.normal_limits import normal_limits
from ...store.methods import AUTO_WORK, if_quick, reference
from ..options import Options


class Panel:
    """An object's total score is offset + unit * its total of steps."""

    def __init__(self, whole: NDArray[Any], unit: Fraction) -> None:
        lowest = whole.min(axis=1, keepdims=True)
        steps = whole - lowest
        steps = steps[(steps != 0).any(axis=1)]  # A judge who ties everything moves nothing.
        if not len(steps):
            raise InputError("every judge gives all the objects one score, so nothing can differ")
        divisor = int(np.gcd.reduce(steps.ravel()))
        self.steps, self.unit = steps // divisor, unit * divisor
        self.offset = unit * int(lowest.sum())
        self.n, self.p = self.steps.shape
        self.totals: list[int] = self.steps.sum(axis=0).tolist()
        self.S = sum(total**2 for total in self.totals) - Fraction(sum(self.totals) ** 2, self.p)
        small = int(self.steps.max()) ** 2 * self.p**2 * self.n < 2**62
        safe = self.steps if small else self.steps.astype(object)
        spread = self.p * int((safe**2).sum()) - int((safe.sum(axis=1) ** 2).sum())
        self.squares = Fraction(spread, self.p)  # about each judge's mean score
        self.limits = normal_limits(self.p, float(self.squares), sum(self.totals) / self.p)
        self._kinds = self._distinct_rows()

    def in_scores(self, total: Number | None) -> float | None:
        return None if total is None else float(self.offset + self.unit * total)

    def _distinct_rows(self) -> tuple[NDArray[Any], Ints]:
        """Sorted, so that the draws do not depend on the order of judges or objects."""
        rows = np.sort(self.steps, axis=1)
        rows = rows[np.lexsort(rows.T.astype(float))]
        firsts = np.flatnonzero(np.append(True, (rows[1:] != rows[:-1]).any(axis=1)))
        return rows[firsts], np.diff(firsts, append=self.n)

    def models(self, statistics: Sequence[str]) -> dict[str, TotalsModel]:
        """In steps. They share their counting and their draws."""
        scores = ShuffledScores(*self._kinds, statistics)
        return {name: TotalsModel(Request(name, self.p, n=self.n), scores) for name in statistics}

    def references(self, statistics: Sequence[str], options: Options) -> dict[str, Reference]:
        """Each has its own choice of method. Where the series is of no use, 'auto' chooses."""
        effort = options.effort._replace(estimates_first=options.method == "series")
        return {name: reference(model, effort) for name, model in self.models(statistics).items()}

    def marginal(self, statistic: str) -> Distribution | None:
        """r_j or difference, where that is quick."""
        kinds = ShuffledScores(*self._kinds, [statistic]).kinds
        return if_quick(mixed_counting(statistic, kinds), AUTO_WORK / 2) if kinds else None
