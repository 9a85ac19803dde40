"""The critical-difference diagram: bars join objects that do not differ significantly."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, cast

from ...analysis.outcome import DifferenceDiagram
from ...core.errors import InputError
from .canvas import ACCENT, FAINT, INK, label, new_figure

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_OBJECTS = 200
_BAR_ROW, _INCHES_A_ROW = 0.4, 0.36


def alike_runs(positions: Sequence[float], critical: float | None) -> list[tuple[int, int]]:
    """The longest runs of sorted positions that span less than the critical difference."""
    limit = math.inf if critical is None else critical * (1 - 1e-12)
    runs: list[tuple[int, int]] = []
    for first, start in enumerate(positions):
        last = max(i for i, position in enumerate(positions) if abs(position - start) < limit)
        if last > first and (not runs or last > runs[-1][1]):
            runs.append((first, last))
    return runs


def draw_differences(diagram: DifferenceDiagram, ax: "Axes | None" = None) -> "Figure":
    names, positions, axis, best_is_low, critical, caption = diagram
    if len(names) > _MOST_OBJECTS:
        raise InputError(f"a diagram can show at most {_MOST_OBJECTS} objects")
    runs, half = alike_runs(positions, critical), (len(names) + 1) // 2
    first_row = 0.9 + _BAR_ROW * len(runs)
    depth = first_row + half
    axes = ax or new_figure(5.5, _INCHES_A_ROW * (depth + 2)).add_axes((0, 0, 1, 1))
    best, sign = positions[0], 1 if best_is_low else -1
    span = max(abs(positions[-1] - best), critical or 0) or 1
    left, right = best - sign * 0.08 * span, best + sign * 1.08 * span
    axes.set(xlim=(left, right), ylim=(depth, -2), yticks=[])
    axes.spines[["left", "right", "bottom"]].set_visible(False)
    axes.spines["top"].set_position(("data", 0))
    axes.xaxis.tick_top()
    for i, (name, position) in enumerate(zip(names, positions, strict=True)):
        on_left = i < half
        row, edge = first_row + (i if on_left else len(names) - 1 - i), left if on_left else right
        axes.plot([position, position, edge], [0, row, row], color=FAINT, linewidth=1.2)
        axes.annotate(
            f"{label(name, 36)} ({position:.2f})",
            (edge, row),
            (-4 if on_left else 4, 0),
            textcoords="offset points",
            ha="right" if on_left else "left",
            va="center",
            color=INK,
            annotation_clip=False,
        )
    for number, (first, last) in enumerate(runs):
        row = 0.5 + _BAR_ROW * number
        axes.plot([positions[first], positions[last]], [row, row], color=ACCENT, linewidth=4)
    told = "no difference can be significant"
    if critical is not None:
        told = f"critical difference {critical:.3g}"
        axes.plot(
            [best, best + sign * critical], [-1.3, -1.3], color=INK, marker="|", linewidth=1.5
        )
    axes.text(best, -1.6, f"{told} ({caption})", color=INK)
    footer = f"{axis.capitalize()}, best on the left. Bars join objects not shown to differ."
    axes.text((left + right) / 2, depth, footer, color=INK, ha="center", fontsize=9)
    return cast("Figure", axes.figure)
