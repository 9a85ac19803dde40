"""What a study of power finds."""

from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, NamedTuple

from ...core.numbers import Number
from ...core.request import Request
from ...core.table import Table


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
