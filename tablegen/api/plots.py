"""Figures of null distributions."""

import os
from typing import TYPE_CHECKING

from ..core.null import NullDistribution
from ..core.numbers import Typed, probability
from ..report.plots.canvas import checked_axes, finished
from ..report.plots.null import Region, draw_null
from ..report.scales import Scale

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


def rejection_region(null: NullDistribution, alpha: Typed) -> Region:
    level = probability("alpha", alpha)
    return Region(null.critical_value(level).value, f"rejection region at {float(level):g}")


def plot_distribution(
    null: NullDistribution,
    path: str | os.PathLike[str] | None = None,
    alpha: Typed | None = 0.05,
    ax: "Axes | None" = None,
) -> "Figure":
    """With the rejection region at `alpha`, unless that is None; saved if a path is given."""
    region = Region(None, "") if alpha is None else rejection_region(null, alpha)
    return finished(draw_null(null, region, Scale(null.statistic), checked_axes(ax)), path)
