"""The user's own study: its values in groups, along an order or scattered; and its power."""

import textwrap
from itertools import cycle, groupby
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ..pictures import GroupsPicture, IsotonicPicture, PowerPicture, ScatterPicture
from .canvas import ACCENT, FAINT, INK, finish_frame, label, new_figure, use_fallback_fonts

_MOST_AS_VECTORS = 5000
_GOLDEN = (5**0.5 - 1) / 2  # Its multiples scatter evenly, and the same way every time.
_AREA, _LARGEST_AREA = 24, 600  # of a marker, in square points
_COLOURS = (INK, ACCENT, "#0072b2", "#009e73", "#cc79a7", "#e69f00")
_MARKERS = "osD^v"


def _name_groups(axes: Any, names: list[str]) -> None:
    """Level if the names have room, else slanted, else upright."""

    axes.set_xticks(range(len(names)), [label(name, 24) for name in names])
    texts = axes.get_xticklabels()
    use_fallback_fonts(axes)
    boxes = [text.get_window_extent() for text in texts]
    room = axes.get_window_extent().width / len(names)
    if max(box.width for box in boxes) > 0.85 * room:
        angle = 40 if max(box.height for box in boxes) < 0.55 * room else 90
        for text in texts:
            text.set(rotation=angle, rotation_mode="anchor", ha="right")
            text.set(va="center" if angle == 90 else "top")


def draw_groups(picture: GroupsPicture, ax: Axes | None) -> Axes:
    """The values, their quartiles, and the letters of the pairs."""
    names, values = picture.names, picture.values
    axes = ax or new_figure(min(max(4.5, 1.5 + 0.8 * len(names)), 30), 4).add_subplot()
    places, sizes = np.arange(len(names)), list(map(len, values))
    across = np.repeat(places, sizes) + 0.4 * (np.arange(sum(sizes)) * _GOLDEN % 1 - 0.5)
    crowded = sum(sizes) > _MOST_AS_VECTORS
    heights = np.concatenate([np.sort(group) for group in values])
    axes.scatter(across, heights, 2 if crowded else 16, FAINT, label="values", rasterized=crowded)
    lower, median, upper = np.transpose([np.percentile(group, (25, 50, 75)) for group in values])
    axes.bar(places, upper - lower, 0.6, lower, fill=False, edgecolor=INK, label="quartiles")
    axes.hlines(median, places - 0.3, places + 0.3, ACCENT, linewidth=2.5, label="median")
    axes.use_sticky_edges = False
    axes.margins(y=0.14 if picture.letters else 0.06)
    under = label(picture.group_axis, 60)
    if picture.letters:
        for place, letters in enumerate(picture.letters):
            text = axes.text(place, 0.98, label(letters, 8), ha="center", va="top", weight="bold")
            text.set_transform(axes.get_xaxis_transform())
        key = f"Groups that share a letter were not shown to differ, by {picture.caption}."
        under += "\n\n" + textwrap.fill(key, 52 + 3 * len(names))
    axes.set(xlim=(-0.6, len(names) - 0.4), xlabel=under, ylabel=label(picture.axis, 40))
    _name_groups(axes, names)
    finish_frame(axes)
    return axes


def draw_isotonic(picture: IsotonicPicture, ax: Axes | None) -> Axes:
    """The values, the means and the isotonic fit."""
    names, values, means, fit = picture[:4]
    axes = ax or new_figure(min(max(6.0, 0.6 * len(names)), 30), 4).add_subplot()
    places = np.arange(len(names))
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
    axes.set(xlim=(-0.6, len(names) - 0.4), ylabel=label(picture.axis, 40))
    axes.set_xlabel(label(picture.group_axis, 60))
    _name_groups(axes, names)
    finish_frame(axes)
    return axes


def draw_scatter(picture: ScatterPicture, ax: Axes | None) -> Axes:
    """Points that coincide are drawn as one, with an area in proportion to their number."""
    axes = ax or new_figure(5, 4.5).add_subplot()
    (x, y), copies = np.unique(picture.values, axis=1, return_counts=True)
    crowded = len(copies) > _MOST_AS_VECTORS
    area = min(_AREA / 6 if crowded else _AREA, _LARGEST_AREA / copies.max())
    axes.scatter(x, y, area * copies, INK, alpha=0.7, linewidths=0, rasterized=crowded)
    axes.set(xlabel=label(picture.names[0], 60), ylabel=label(picture.names[1], 50))
    caption = picture.caption
    if copies.max() > 1:
        caption += f"\nArea shows the number of pairs at a point, up to {copies.max():,}"
    axes.set_title(caption, fontsize="medium")
    axes.margins(0.08)
    finish_frame(axes)
    return axes


def draw_power(plan: PowerPicture, ax: Axes | None) -> Axes:
    axes = ax or new_figure(6, 4).add_subplot()
    styles = zip(cycle(_COLOURS), cycle(_MARKERS))
    for design, rows in groupby(plan.curves, key=lambda figures: figures.design):
        curve, (colour, marker) = list(rows), next(styles)
        sizes, powers = [point.n for point in curve], [point.power for point in curve]
        axes.plot(sizes, powers, color=colour, marker=marker, markersize=3, label=label(design, 30))
        if curve[0].low is not None:
            ends: Any = [point.low for point in curve], [point.high for point in curve]
            axes.fill_between(sizes, *ends, color=colour, alpha=0.15, linewidth=0)
    axes.axvline(plan.n, color=FAINT, linestyle=":", zorder=0)
    if plan.target is not None:
        axes.axhline(plan.target, color=FAINT, linestyle=":", zorder=0)
    axes.set(xlabel=f"n ({plan.unit})", ylabel="power", ylim=(0, 1.02), title=plan.title)
    axes.locator_params("x", integer=True)
    axes.spines[["top", "right"]].set_visible(False)
    axes.legend(frameon=False, fontsize="small")
    return axes
