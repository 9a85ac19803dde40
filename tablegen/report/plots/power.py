"""Power against n."""

from itertools import cycle, groupby
from typing import Any

from matplotlib.axes import Axes

from ...analysis.planning.plan import Plan
from .canvas import ACCENT, FAINT, INK, label, new_figure

_COLOURS = (INK, ACCENT, "#0072b2", "#009e73", "#cc79a7", "#e69f00")
_MARKERS = "osD^v"


def draw_power(plan: Plan, ax: Axes | None) -> Axes:
    axes = ax or new_figure(6, 4).add_subplot()
    styles = zip(cycle(_COLOURS), cycle(_MARKERS))
    for design, rows in groupby(plan._curves(), key=lambda figures: figures.design):
        curve, (colour, marker) = list(rows), next(styles)
        sizes, powers = [point.n for point in curve], [point.power for point in curve]
        axes.plot(sizes, powers, color=colour, marker=marker, markersize=3, label=label(design, 30))
        if plan.interval:
            ends: Any = [point.low for point in curve], [point.high for point in curve]
            axes.fill_between(sizes, *ends, color=colour, alpha=0.15, linewidth=0)
    axes.axvline(plan.n, color=FAINT, linestyle=":", zorder=0)
    if plan.target is not None:
        axes.axhline(plan.target, color=FAINT, linestyle=":", zorder=0)
    title = f"{plan.statistic} at alpha = {plan.alpha:g}"
    axes.set(xlabel=f"n ({plan.unit})", ylabel="power", ylim=(0, 1.02), title=title)
    axes.locator_params("x", integer=True)
    axes.spines[["top", "right"]].set_visible(False)
    axes.legend(frameon=False, fontsize="small")
    return axes
