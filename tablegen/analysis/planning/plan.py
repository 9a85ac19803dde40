"""What a study of power finds; and finding it from a large-sample formula, where there is one."""

from bisect import bisect_left
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, NamedTuple

from ...core.errors import InputError
from ...core.numbers import Number
from ...core.request import Request
from ...core.table import Table

_MOST = 10**15


class Figures(NamedTuple):
    """Of one design at one n."""

    design: str
    n: int
    power: float
    low: float | None = None
    high: float | None = None
    critical_value: Number | None = None
    level: Fraction | float | None = None
    level_method: str | None = None
    level_error: float | None = None
    draws: int | None = None


@dataclass(frozen=True, kw_only=True, repr=False)
class Plan:
    statistic: str
    design: str
    n: int
    unit: str
    power: float
    interval: tuple[float, float] | None
    level: float
    level_method: str
    level_error: float | None
    critical_value: Number | None
    method: str
    draws: int | None
    seed: int | None
    alpha: float
    target: float | None
    n_steady: int | None = None
    reading: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    tables: dict[str, Table] = field(default_factory=dict)
    _curves: Callable[[], list[Figures]]
    _request: Request | None = None  # of the critical value


def fields_of(best: Figures, designs: list[Figures], curves: list[Figures]) -> dict[str, Any]:
    """The fields of a Plan that repeat its best design's figures, and its tables."""
    tables = {
        "designs": Table("Designs", Figures._fields, designs),
        "curve": Table("Power at each n", Figures._fields, curves),
    }
    fields = best._asdict() | {"level": float(best.level or 0), "tables": tables}
    low, high = fields.pop("low"), fields.pop("high")
    return fields | {"interval": None if low is None else (low, high)}


def plotted_sizes(fewest: int, n: int, most: int, points: int = 30) -> list[int]:
    """From the smallest study to half as large again as n."""
    last = min(max(n + n // 2, n + 4), most)
    return sorted({*range(fewest, last + 1, -(-last // points)), n})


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
