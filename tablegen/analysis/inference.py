"""From what a test observes to its p-value, and from that to a verdict."""

import math
from collections.abc import Callable, Hashable
from fractions import Fraction
from functools import lru_cache
from typing import Any, NamedTuple, TypeVar

from ..core.null import UNCOUNTED
from ..core.numbers import Number
from ..core.reference import PValue, floored, upper_limit
from ..core.request import Request
from ..nulls.blocks.permutation import BlockDesign, PermutationModel, StatisticOfTotals
from ..nulls.large_sample import chi_square_tail
from ..nulls.model import Equivalent, NullModel
from ..store.methods import pvalue
from .options import Options

Model = TypeVar("Model", bound=NullModel)
_SMALL, _LARGE = 200, 10_000  # values, or kinds of judge


def _made(make: Callable[..., Any], *arguments: Hashable) -> Any:
    return make(*arguments)


_many, _latest = lru_cache(maxsize=1024)(_made), lru_cache(maxsize=2)(_made)


def shared_model(size: int, make: Callable[..., Model], *arguments: Hashable) -> Model:
    """One null model for the samples that have the same sizes and ties, as far as memory allows."""
    keeper = _many if size <= _SMALL else _latest if size <= _LARGE else _made
    model: Model = keeper(make, *arguments)
    return model


class Observed(NamedTuple):
    """What the core of a test finds."""

    statistic: float
    value: Number  # the same, in the model's units
    model: NullModel

    def pvalue(self, options: Options, alternative: str | None = None) -> PValue:
        return pvalue(self.model, self.value, options.effort, alternative)

    def normal_details(self, alternative: str) -> dict[str, float]:
        """The standard score and its large-sample p, with no continuity correction."""
        mean, variance = self.model.moments() or (math.nan, math.nan)
        z = float(self.value - mean) / math.sqrt(variance)
        toward = {"greater": z, "less": -z}.get(alternative, abs(z))
        tails = 2 if alternative == "two-sided" else 1
        return {"z": z, "pvalue_normal": floored(tails * math.erfc(toward / math.sqrt(2)) / 2)}


def permutation_test(
    design: BlockDesign,
    statistic: StatisticOfTotals,
    options: Options,
    tabled: tuple[Request, Number | None] | None = None,
) -> tuple[float, PValue]:
    """The statistic and its p-value.

    `tabled` names a table that applies, with the data's value there if it has other units.
    """
    observed, entry = float(statistic.of(design.totals()[None, :])[0]), None
    if tabled:
        request, value = tabled
        entry = Equivalent(request, Fraction(observed) / Fraction(value) if value else 1)
    return observed, pvalue(PermutationModel(design, statistic, entry), observed, options.effort)


def chi_square_details(statistic: float, df: int) -> dict[str, float]:
    return {"df": df, "pvalue_chi_square": chi_square_tail(statistic, df)}


def significant(found: PValue, alpha: Fraction) -> bool:
    if found.pvalue_exact is not None:
        return found.pvalue_exact <= alpha
    if found.method == "bound" and found.draws and alpha * (found.draws + 1) >= 1:
        return True  # No draw went so far, and the test by the data's rank among them rejects.
    return (upper_limit(found) or found.pvalue) <= float(alpha)


def near_level(found: PValue, alpha: Fraction) -> bool:
    """Whether the error of an estimate leaves its verdict in doubt."""
    estimated = found.method in UNCOUNTED
    return estimated and abs(found.pvalue - float(alpha)) <= (found.error or 0)
