"""Power and sample size from a large-sample formula, as for triples and pairs."""

from bisect import bisect_left
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import NamedTuple

from ...core.errors import InputError
from .plan import Figures, Plan, fields_of, plotted_sizes

_MOST = 10**15


class PowerFormula(NamedTuple):
    statistic: str
    design: str
    unit: str  # what n counts
    power: Callable[[int], float]  # which grows with n
    fewest: int = 1


def plan_by_formula(
    formula: PowerFormula, sizes: Sequence[int], wanted: float | None, alpha: Fraction
) -> Plan:
    def figures(sizes: Sequence[int]) -> list[Figures]:
        blank = Figures(formula.design, 0, 0, level=float(alpha), level_method="chi-square")
        return [blank._replace(n=n, power=formula.power(n)) for n in sizes]

    notes = ["This is the large-sample power, and the level is the nominal one."]
    if wanted is not None:
        every = range(formula.fewest, _MOST)
        sizes = every[bisect_left(every, True, key=lambda n: formula.power(n) >= wanted) :][:1]
        if not sizes:
            raise InputError(f"nothing differs, so no n gives a power of {wanted:g}")
        notes.insert(0, f"This is the smallest n with a power of {wanted:g}.")
    curve, n = figures(sizes), sizes[-1]
    return Plan(
        statistic=formula.statistic,
        unit=formula.unit,
        **fields_of(curve[-1], curve[-1:], curve),
        method="asymptotic",
        seed=None,
        alpha=float(alpha),
        target=wanted,
        n_steady=None if wanted is None else n,
        notes=notes,
        _curves=lambda: curve if curve[1:] else figures(plotted_sizes(formula.fewest, n, _MOST)),
    )
