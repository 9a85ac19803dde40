"""Which objects differ: the critical-difference diagram, and each object against a control."""

import textwrap
from itertools import pairwise
from typing import Any

from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from ...core.errors import InputError
from ..figures import probability_text, with_relation
from ..letters import letters
from ..pictures import Axis, ControlDiagram, DifferenceDiagram
from .canvas import ACCENT, FAINT, INK, label, new_figure

_EVERY_RANK_UP_TO = 20
_MARGIN = 0.04
_MOST_OBJECTS = 200
_NAME_WIDTH = 34
# Heights are in lines of text.
_BAR_ROW, _INCHES_A_LINE, _ABOVE = 0.75, 0.19, 3.4


def _set_scale(axes: Any, axis: Axis) -> float:
    """Returns the scale's best end."""

    if axis.ends is None:
        low, high = min(axis.positions), max(axis.positions)
        pad = 0 if high > low else abs(low) / 2 or 0.5
        ticks = list(MaxNLocator(6, steps=[1, 2, 5, 10]).tick_values(low - pad, high + pad))
    elif (last := int(axis.ends[1])) <= _EVERY_RANK_UP_TO:
        ticks = list(range(1, last + 1))
    else:
        step = 5 if last <= 60 else 20
        ticks = [1, *range(step, last - step // 2 + 1, step), last]
    best, worst = (ticks[0], ticks[-1]) if axis.best_is_low else (ticks[-1], ticks[0])
    margin = _MARGIN * (worst - best)
    axes.set(xticks=ticks, xlim=(best - margin, worst + margin))
    axes.spines[["top", "bottom"]].set_bounds(ticks[0], ticks[-1])
    return float(best)


def _caption_below(axes: Any, key: str, procedure: str, points: float) -> None:
    lines = (key, f"{procedure[0].upper()}{procedure[1:]}.")
    text = "\n".join(textwrap.fill(line, 100) for line in lines)
    place = {
        "xycoords": "axes fraction",
        "textcoords": "offset points",
        "ha": "center",
        "va": "top",
    }
    axes.annotate(text, (0.5, 0), (0, -points), color=INK, fontsize="small", **place)


def _draw_group(axes: Any, members: list[int], positions: list[float], row: float) -> None:
    """A dot for each member. The bar is solid only where it passes no outsider."""
    own = sorted(positions[j] for j in members)
    outsiders = [x for j, x in enumerate(positions) if j not in members]
    for start, stop in pairwise(own):
        passes = any(start < x < stop for x in outsiders)
        style = {"linewidth": 1, "linestyle": ":"} if passes else {"linewidth": 2.5}
        axes.plot([start, stop], [row, row], color=ACCENT, **style)
    axes.plot(own, [row] * len(own), "o", color=ACCENT, markersize=5, clip_on=False, gid="group")


def _draw_names(axes: Any, texts: list[str], diagram: DifferenceDiagram, top: float) -> float:
    """The better half on the left. Returns the depth reached."""
    positions, sign = diagram.axis.positions, 1 if diagram.axis.best_is_low else -1
    order = sorted(range(len(texts)), key=lambda j: sign * positions[j])
    half, depth = (len(order) + 1) // 2, top
    sides = ((order[:half], "right", -4), (order[half:][::-1], "left", 4))
    for edge, (side, align, offset) in zip(axes.get_xlim(), sides, strict=True):
        bottom = top
        for j in side:
            height = 1.45 + texts[j].count("\n")
            row, bottom = bottom + height / 2, bottom + height
            axes.plot([positions[j], positions[j], edge], [0, row, row], color=FAINT, zorder=1)
            place = {"textcoords": "offset points", "ha": align, "va": "center"}
            axes.annotate(texts[j], (edge, row), (offset, 0), annotation_clip=False, **place)
        depth = max(depth, bottom)
    return depth


def _draw_critical(axes: Any, critical: float, start: float, sign: int) -> None:
    ends = [start, start + sign * critical]
    axes.plot(ends, [-2.1, -2.1], color=INK, marker="|", linewidth=1.5)
    axes.text(start, -2.6, f"critical difference {critical:.3g}", color=INK)


def _width(names: list[str], axis: Axis) -> float:
    """Of the figure, in inches."""
    if len(names) > _MOST_OBJECTS:
        raise InputError(f"a diagram can show at most {_MOST_OBJECTS} {axis.terms.noun}s")
    return min(max(4.5, 0.28 * len(names)), 12)


def draw_differences(picture: DifferenceDiagram, ax: Axes | None) -> Axes:
    """Bars join objects that were not shown to differ."""
    names, axis, groups, critical, caption = picture
    width = _width(names, axis)
    if groups is None:
        raise InputError(f"the sets of {axis.terms.noun}s that do not differ are too many to draw")
    axes = ax or new_figure(1, 1).add_axes((0, 0, 1, 1))
    best = _set_scale(axes, axis)
    texts = [
        f"{label(n, _NAME_WIDTH)} ({x:.2f})" for n, x in zip(names, axis.positions, strict=True)
    ]
    if critical is None:  # Then objects at one position may still be in different groups.
        texts = [
            f"{text} {own}" for text, own in zip(texts, letters(groups, len(names)), strict=True)
        ]
    else:
        _draw_critical(axes, critical, best, 1 if axis.best_is_low else -1)
    bars = [group for group in groups if len(group) > 1]
    for number, group in enumerate(bars, 1):
        _draw_group(axes, group, axis.positions, _BAR_ROW * number)
    depth = _draw_names(axes, texts, picture, _BAR_ROW * (len(bars) + 0.5))
    above = 1.5 if critical is None else _ABOVE
    axes.set(ylim=(depth, -above), yticks=[])
    axes.spines[["left", "right", "bottom"]].set_visible(False)
    axes.spines["top"].set_position(("data", 0))
    axes.xaxis.tick_top()
    shared = "Dots on one bar" if critical is not None else "Dots on one bar, and shared letters,"
    key = (
        f"{axis.name.capitalize()}, {axis.terms.top} on the left. "
        f"{shared} mark {axis.terms.noun}s not shown to differ."
    )
    _caption_below(axes, key, caption, 8)
    if ax is None:
        axes.figure.figure.set_size_inches(width, _INCHES_A_LINE * (depth + above))
    return axes


def draw_control(picture: ControlDiagram, ax: Axes | None) -> Axes:
    """A row an object, with its adjusted p-value."""
    names, axis, control, alternative, pvalues, significant, critical, caption = picture
    width, texts = _width(names, axis), [label(name, _NAME_WIDTH) for name in names]
    height = _INCHES_A_LINE * len(names) * (1.5 + any("\n" in text for text in texts))
    axes = ax or new_figure(width, height).add_axes((0, 0, 1, 1))
    _set_scale(axes, axis)
    origin, others = axis.positions[control], [j for j in range(len(names)) if j != control]
    shown = {"greater": f"be {axis.terms.above} than", "less": f"be {axis.terms.below} than"}
    key = f"Filled dots were shown to {shown.get(alternative, 'differ from')} the control."
    if critical is not None:
        better = -1 if axis.best_is_low else 1
        best_end, worst_end = axes.get_xlim()
        start = best_end if alternative == "less" else origin + better * critical
        stop = worst_end if alternative == "greater" else origin - better * critical
        axes.axvspan(start, stop, color=FAINT, alpha=0.25, linewidth=0)
        key += f" The band ends at the critical difference, {critical:.3g}."
    axes.axvline(origin, color=INK, linewidth=1)
    axes.plot(origin, control, "D", color=INK)
    figures = {control: "control"}
    for j, pvalue, differs in zip(others, pvalues, significant, strict=True):
        colour, position = ACCENT if differs else INK, axis.positions[j]
        axes.plot([origin, position], [j, j], color=FAINT, zorder=1)
        face = colour if differs else "white"
        axes.plot(position, j, "o", color=colour, markerfacecolor=face, gid="object")
        figures[j] = f"p {with_relation(probability_text(pvalue, 2))}"
    place = {"xycoords": ("axes fraction", "data"), "textcoords": "offset points", "va": "center"}
    for j, text in figures.items():
        axes.annotate(text, (1, j), (6, 0), **place)  # type: ignore[arg-type]
    axes.set_yticks(range(len(names)), texts)
    axes.tick_params(axis="y", length=0)
    axes.set(ylim=(len(names) - 0.5, -0.5), xlabel=f"{axis.name}, {axis.terms.top} on the left")
    axes.spines[["left", "right", "top"]].set_visible(False)
    _caption_below(axes, key, caption, 38)
    return axes
