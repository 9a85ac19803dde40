"""What the diagrams of differences share: the scale, best on the left, and the caption."""

import textwrap
from typing import Any

from ...analysis.outcome import Axis
from .canvas import INK

_EVERY_RANK_UP_TO = 20
_MARGIN = 0.04


def set_scale(axes: Any, axis: Axis) -> float:
    """Returns the scale's best end."""
    from matplotlib.ticker import MaxNLocator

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


def caption_below(axes: Any, key: str, procedure: str, points: float) -> None:
    lines = (key, f"{procedure[0].upper()}{procedure[1:]}.")
    text = "\n".join(textwrap.fill(line, 100) for line in lines)
    place = {
        "xycoords": "axes fraction",
        "textcoords": "offset points",
        "ha": "center",
        "va": "top",
    }
    axes.annotate(text, (0.5, 0), (0, -points), color=INK, fontsize="small", **place)
