"""What a test on data finds."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, NamedTuple

from ..core.table import Table


class PValue(NamedTuple):
    pvalue: float
    method: str
    pvalue_exact: Fraction | None = None
    interval: tuple[float, float] | None = None
    draws: int | None = None
    seed: int | None = None
    error: float | None = None  # None where it is unknown, as for a large-sample limit


class DifferenceDiagram(NamedTuple):
    names: list[str]
    positions: list[float]
    axis: str
    best_is_low: bool
    critical_difference: float | None  # in the axis' units
    caption: str


class IsotonicPicture(NamedTuple):
    names: list[str]
    values: list[list[float]]
    means: list[float]
    fit: list[float]
    axis: str
    group_axis: str = "group"


@dataclass(frozen=True, kw_only=True, repr=False)
class Outcome:
    test: str
    symbol: str
    statistic: float
    pvalue: float
    method: str
    pvalue_exact: Fraction | None = None
    interval: tuple[float, float] | None = None
    draws: int | None = None
    seed: int | None = None
    alpha: float
    conclusion: str
    reading: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    details: dict[str, Any] = field(default_factory=dict)
    tables: dict[str, Table] = field(default_factory=dict)
    error: float | None = None
    _picture: DifferenceDiagram | IsotonicPicture | None = None
