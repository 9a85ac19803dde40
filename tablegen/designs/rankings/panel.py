"""A panel's scores in whole steps, and the null distributions of its totals given its ties."""

from collections import Counter
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any

import numpy as np
from boltons.cacheutils import cachedproperty
from numpy.typing import NDArray

from tablegen_kernels.arrays import Floats, Ints

from ...analysis.inference import Observed, shared_model
from ...analysis.options import Options
from ...analysis.ranks import in_steps
from ...core.distribution import Distribution
from ...core.errors import InputError
from ...core.numbers import Number
from ...core.reference import Reference
from ...core.request import Request
from ...nulls.model import NullModel
from ...nulls.registry import FAMILIES
from ...nulls.totals.marginals import mixed_counting
from ...nulls.totals.model import ShuffledScores, TotalsModel
from ...nulls.totals.score_family import ScoreFamily
from ...store.methods import AUTO_WORK, if_quick, reference


class Panel:
    """An object's total score is offset + unit * its total of steps."""

    def __init__(self, whole: NDArray[Any], unit: Fraction) -> None:
        steps, step = in_steps(whole)
        if not step:
            raise InputError("every judge gives all the objects one score, so nothing can differ")
        self.steps = steps[(steps != 0).any(axis=1)]  # A judge who ties everything moves nothing.
        self.unit, self.offset = unit * step, unit * int(whole.min(axis=1).sum())
        self.n, self.p = self.steps.shape
        self.totals: list[int] = self.steps.sum(axis=0).tolist()
        self.S = Fraction(self.p * sum(x * x for x in self.totals) - sum(self.totals) ** 2, self.p)
        small = int(self.steps.max()) ** 2 * self.p**2 * self.n < 2**62
        safe = self.steps if small else self.steps.astype(object)
        spread = self.p * int((safe**2).sum()) - int((safe.sum(axis=1) ** 2).sum())
        self.squares = Fraction(spread, self.p)  # about each judge's mean score

    @property
    def chi_square(self) -> Fraction:
        """Friedman's, corrected for ties."""
        return Fraction((self.p - 1) * self.S, self.squares)

    def in_totals(self, differences: Sequence[int]) -> Floats:
        top, bottom = self.unit.as_integer_ratio()
        return np.array([d * top / bottom for d in differences], float)

    def critical_difference(self, null: Reference, alpha: Fraction) -> float | None:
        steps = null.critical(alpha)
        return None if steps is None else float(self.unit * steps)

    def in_scores(self, total: Number | None) -> float | None:
        return None if total is None else float(self.offset + self.unit * total)

    @cachedproperty
    def _kinds(self) -> tuple[NDArray[Any], Ints]:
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


def _model_of_s(judges: Iterable[tuple[tuple[int, ...], int]]) -> NullModel:
    family = FAMILIES["S"]
    assert isinstance(family, ScoreFamily)
    return family.tied_model("S", dict(judges))


def friedman(panel: Panel) -> Observed:
    """S alone. A report counts it together with its other statistics, by `Panel.references`."""
    judges = Counter(map(tuple, np.sort(panel.steps)[:, ::-1].tolist()))
    model = shared_model(len(judges), _model_of_s, tuple(sorted(judges.items())))
    return Observed(float(panel.chi_square), panel.S, model)
