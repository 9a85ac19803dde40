"""What a study of power finds, and its report."""

import math
import os
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any, NamedTuple

from ..core.names import index_of
from ..core.numbers import Number, jsonable
from ..core.reference import CONFIDENCE
from ..core.request import Request
from ..core.table import Document, Table
from ..nulls.registry import STATISTICS, lower_tail, mirror_image
from .figures import printed_error, probability_text, upper_text, value_text
from .pictures import PowerPicture
from .plots import draw
from .render import render
from .shown import shown

if TYPE_CHECKING:
    from matplotlib.figure import Figure
PILOT_CAUTION = (
    "The pilot's chance differences count as real ones here, so a small pilot can mislead."
)
_TIES_NOTE = (
    "The pilot's ties are kept, as the real test keeps them, so the critical value depends on the "
    "judges drawn."
)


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
class PowerResult:
    """What `power` found. Printing it gives the report.

    Of several designs the attributes describe the best, and of several n the largest.

    Attributes
    ----------
    statistic, design, unit : str
        `design` gives k or the scores, and `unit` says what n counts.
    n : int
        As given, or the smallest that reaches the `target` power.
    n_steady : int or None
        With a target, the n from which the power no longer falls back below it.
    power : float
    interval : (float, float) or None
        A 99% interval for a simulated power.
    critical_value, level, level_method, level_error
        The test that was simulated: its attained level, how that was had, and its error.
    method, draws, seed, alpha
        'monte-carlo' or 'asymptotic', and how to repeat the run.
    reading, notes : list of str
    tables : dict
        'designs' has a row for each design, and 'curve' one for each n that was tried.
    """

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
    n_steady: int | None
    reading: list[str]
    notes: list[str]
    tables: dict[str, Table]
    _curves: Callable[[], list[Figures]]
    _request: Request | None = None  # of the critical value

    def to_dict(self) -> dict[str, Any]:
        """Everything, in JSON's types."""
        return dict(jsonable({name: x for name, x in vars(self).items() if name[0] != "_"}))

    def render(self, format: str = "text", table: str | None = None) -> str:
        """The report, or one table, as text, markdown, latex, html, csv or json."""
        return render(_document(self, table), format)

    def plot(self, path: str | os.PathLike[str] | None = None, *, ax: Any = None) -> "Figure":
        """Power against n, for each design; saved if a path is given."""
        title = f"{self.statistic} at alpha = {self.alpha:g}"
        return draw(PowerPicture(self._curves(), self.n, self.target, self.unit, title), path, ax)

    def __str__(self) -> str:
        return self.render().rstrip("\n")

    def __repr__(self) -> str:
        return f"<{_headline(self)}>"

    def _repr_html_(self) -> str:
        return self.render("html")


def fields_of(best: Figures, designs: list[Figures], curves: list[Figures]) -> dict[str, Any]:
    """The fields of a PowerResult that repeat its best design's figures, and its tables."""
    tables = {
        "designs": Table("Designs", Figures._fields, designs),
        "curve": Table("Power at each n", Figures._fields, curves),
    }
    fields = best._asdict() | {"level": float(best.level or 0), "tables": shown(tables)}
    low, high = fields.pop("low"), fields.pop("high")
    return fields | {"interval": None if low is None else (low, high)}


def formula_notes(wanted: float | None) -> list[str]:
    smallest = [] if wanted is None else [f"This is the smallest n with a power of {wanted:g}."]
    return [*smallest, "This is the large-sample power, and the level is the nominal one."]


def search_notes(first: int, steady: int | None, tried: list[Figures], wanted: float) -> list[str]:
    """`first` is the least n with the power, and from `steady` on every n tried has it."""
    sizes = [point.n for point in tried]
    span, smallest = f"from {sizes[0]:,} to {sizes[-1]:,}", f"with a power of {wanted:g}"
    notes = [f"This is the smallest n {smallest}; every n {span} was tried."]
    if sizes[-1] - sizes[0] >= len(sizes):
        notes = [f"Of {len(sizes)} sizes tried {span}, this is the smallest {smallest}."]
    if steady != first:
        dip = next(point for point in tried if point.n > first and point.power < wanted)
        holds = f", and holds at every n tried from {steady:,} on" if steady else ""
        notes.append(
            f"Power does not rise steadily with n: it falls back to {dip.power:.3f} at "
            f"n = {dip.n:,}{holds}."
        )
    could = next(point.n for point in tried if (point.high or 0) >= wanted)
    surely = next((point.n for point in tried if (point.low or 0) >= wanted), None)
    if could != surely:
        upper = f"as large as {surely:,}" if surely else f"above {sizes[-1]:,}"
        lower = f"as small as {could:,}" if could > sizes[0] else f"{could:,} or less"
        ends = [end for end, n in ((lower, could), (upper, surely)) if n != first]
        notes.append(f"Within the simulation's error it could be {' or '.join(ends)} (--draws).")
    return notes


def _comparison(best: Figures, designs: list[Figures], wanted: float | None) -> str:
    merit = "has the most power" if wanted is None else "needs the smallest n"
    close = [
        other.design
        for other in designs
        if other is not best
        and other.n == best.n
        and (wanted is not None or (other.high or 0) >= (best.low or 0))
    ]
    level = "; so does" if wanted is not None else ", but its interval overlaps that of"
    rivals = f"{level} {' and '.join(close)}" if close else ""
    return f"Of the {len(designs)} designs this one {merit}{rivals}."


def design_notes(
    best: Figures, designs: list[Figures], wanted: float | None, tied: bool
) -> list[str]:
    notes = [_TIES_NOTE] if tied else []
    if best.critical_value is None and not tied:
        notes.append("No outcome of so small a study is significant at this level.")
    return [*notes, _comparison(best, designs, wanted)] if len(designs) > 1 else notes


def _outward(low: float, high: float) -> tuple[float, float]:
    return math.floor(1000 * low) / 1000, math.ceil(1000 * high) / 1000


def _headline(plan: PowerResult) -> str:
    how = "large-sample approximation"
    if plan.interval:
        low, high = _outward(*plan.interval)
        how = f"{plan.method}, {plan.draws:,} draws, seed {plan.seed}; "
        how += f"{CONFIDENCE:.0%} interval {low:.3f} to {high:.3f}"
    return f"{plan.statistic} ({plan.design}), n = {plan.n:,}: power = {plan.power:.3f} ({how})"


def _test_sentence(plan: PowerResult) -> str:
    told = f"n counts the {plan.unit}."
    if plan._request is None or not plan.level:
        return told
    if (critical := plan.critical_value) is not None:
        request, symbol = plan._request, STATISTICS[plan.statistic].symbol
        rule = f"{symbol} {'<=' if lower_tail(request) else '>='} {value_text(critical)}"
        if request.tails == 2:
            other = value_text(mirror_image(request, critical))
            rule += f" or {symbol} {'>=' if lower_tail(request) else '<='} {other} (two-sided)"
        told += f" At alpha = {plan.alpha:g}, reject when {rule}."
    level = probability_text(plan.level)
    error = printed_error(level, plan.level, plan.level_error or 0.0)
    within = f", within {upper_text(error)}" if error else ""
    return f"{told} The attained level is {level} ({plan.level_method}{within})."


def _for_people(table: Table) -> Table:
    """Without empty columns or the error of counted levels, and with no more digits than count."""
    hidden = ["draws"] if any(row["level_error"] for row in table) else ["draws", "level_error"]
    columns = [c for c in table.columns if c not in hidden and any(r[c] is not None for r in table)]

    def cell(column: str, value: Any) -> Any:
        if column == "level_error":
            return value or 0
        if column in ("low", "high"):
            return _outward(value, value)[column == "high"]
        return round(value, 3) if column == "power" else value

    rows = ([cell(column, row[column]) for column in columns] for row in table)
    note = f"Low and high are the ends of a {CONFIDENCE:.0%} interval." if "low" in columns else ""
    return Table(table.title, columns, rows, note)


def _document(plan: PowerResult, table: str | None = None) -> Document:
    """The whole report, or one of its tables in full."""
    if table is not None:
        chosen = list(plan.tables.values())[index_of(table, list(plan.tables), "table")]
        return Document([chosen], chosen, chosen)
    parts: list[str | Table] = [" ".join(plan.reading)] if plan.reading else []
    parts.append("\n".join([_headline(plan), _test_sentence(plan), *plan.notes]))
    shown = plan.tables["curve" if plan.target is None else "designs"]
    if len(shown) > 1:
        parts.append(_for_people(shown))
    return Document(parts, shown, plan.to_dict())
