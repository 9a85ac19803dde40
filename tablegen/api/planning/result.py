"""The result of a study of power."""

import os
from typing import TYPE_CHECKING, Any

from ...analysis.planning.plan import Plan
from ...report.plans import as_dict, headline, plan_document
from ...report.plots.canvas import finished
from ...report.plots.power import draw_power
from ...report.render import render
from ..tables import shown

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class PowerResult(Plan):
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

    def to_dict(self) -> dict[str, Any]:
        """Everything, in JSON's types."""
        return as_dict(self)

    def render(self, format: str = "text", table: str | None = None) -> str:
        """The report, or one table, as text, markdown, latex, html, csv or json."""
        return render(plan_document(self, table), format)

    def plot(self, path: str | os.PathLike[str] | None = None, *, ax: Any = None) -> "Figure":
        """Power against n, for each design; saved if a path is given."""
        return finished(draw_power(self, ax), path)

    def __str__(self) -> str:
        return self.render().rstrip("\n")

    def __repr__(self) -> str:
        return f"<{headline(self)}>"

    def _repr_html_(self) -> str:
        return self.render("html")


def result_of(plan: Plan) -> PowerResult:
    values: dict[str, Any] = vars(plan) | {"tables": shown(plan.tables)}
    return PowerResult(**values)
