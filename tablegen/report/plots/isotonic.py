"""Ordered groups: the data, the means and the isotonic fit."""

from typing import TYPE_CHECKING

import numpy as np

from ...analysis.outcome import IsotonicPicture
from .canvas import ACCENT, FAINT, INK, label, new_figure

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def draw_isotonic(picture: IsotonicPicture) -> "Figure":
    names, values, means, fit, axis = picture
    figure = new_figure(min(max(6.0, 0.6 * len(names)), 30), 4)
    axes, places = figure.add_subplot(), np.arange(len(names))
    if values:
        spread = [
            i + np.linspace(-0.2, 0.2, len(group) + 2)[1:-1] for i, group in enumerate(values)
        ]
        axes.scatter(
            np.concatenate(spread), np.concatenate(values), 16, FAINT, label="observations"
        )
    axes.stairs(
        fit,
        np.arange(len(names) + 1) - 0.5,
        baseline=None,
        color=ACCENT,
        linewidth=2,
        label="isotonic fit",
    )
    axes.scatter(places, means, 40, INK, marker="D", label="means", zorder=3)
    slanted = max(map(len, names)) > 8
    texts = [label(name, 24) for name in names]
    axes.set_xticks(places, texts, rotation=35 * slanted, ha="right" if slanted else "center")
    axes.set(xlabel="group", ylabel=axis)
    axes.spines[["top", "right"]].set_visible(False)
    axes.legend(frameon=False, ncols=3, loc="lower center", bbox_to_anchor=(0.5, 1))
    return figure
