"""A null distribution with its rejection region, against its chi-square approximation."""

import textwrap
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from scipy import special

from ...core.discrete import Discrete
from ...core.null import NullDistribution
from ...core.numbers import Number
from ...nulls.registry import model_of
from ..figures import method_text
from ..scales import Scale
from ..symbols import Formula, mathtext
from ..wording import null_title
from . import NullPicture
from .canvas import ACCENT, FAINT, INK, finish_frame, new_figure

_SMALLEST_TAIL_SHOWN = 1e-5
_MOST_STEMS = 4000
_POINTS = 300
_LEAST_REGION = 0.03  # of the axis, so that a region of one value can be seen
_ERRORS_SHOWN = 3  # An estimate is drawn if it is this many times its error.
_TITLE_WIDTH = 72


class _Curve(NamedTuple):
    x: Any
    tail: Any
    mass: Any = None  # of a discrete distribution


def _trusted(tails: Iterable[Any]) -> Any:
    """NaN, which is not drawn, for a bound or a tail that is lost in its error."""
    return np.array(
        [t if t > _ERRORS_SHOWN * getattr(t, "error", 0) else np.nan for t in tails], float
    )


def _discrete(null: Discrete, cut: Number | None) -> _Curve:
    """Without the far ends, which would squeeze the rest into a corner."""
    x, mass = np.array(list(null.support), float), np.array(null.masses(), float)
    tail = _trusted(null.tails())
    shown = (tail >= _SMALLEST_TAIL_SHOWN) & (tail - mass <= 1 - _SMALLEST_TAIL_SHOWN)
    if cut is not None:
        shown[np.abs(x - float(cut)).argmin()] = True
    if null.request.tails == 2:
        shown |= shown[::-1]
    first, last = np.flatnonzero(shown)[[0, -1]]
    kept = slice(first, last + 1)
    return _Curve(x[kept], tail[kept], mass[kept])


def _sampled(null: NullDistribution, cut: Number | None) -> _Curve:
    if isinstance(null, Discrete):
        ends = [null.ppf(1e-4), null.isf(1e-4), cut]
    else:
        ends = [null.critical_value(alpha).value for alpha in (0.999, 1e-4)] + [cut]
    known = [float(end) for end in ends if end is not None] or [0.0]
    x = np.linspace(min(known), max(known) * 1.05 + 1e-9, _POINTS)
    return _Curve(x, _trusted(map(null.pvalue, x.tolist())))


def _ends(null: NullDistribution, cut: Number | None, scale: Scale) -> list[tuple[str, float]]:
    if cut is None:
        return []
    ends = [(side, float(end)) for side, end in scale.ends(null.request, cut)]
    # A value that was typed may lie at either end of a two-sided statistic.
    return list(zip((side for side, _ in ends), sorted(end for _, end in ends), strict=True))


def _draw_masses(axes: Any, curve: _Curve, inside: Any, name: str) -> None:
    thickness = float(np.clip(150 / len(curve.x), 0.6, 6))
    for part, colour, label in ((~inside, FAINT, None), (inside, ACCENT, name)):
        if part.any():
            stems = axes.vlines(curve.x[part], 0, curve.mass[part], colour, label=label)
            stems.set(linewidth=thickness, rasterized=len(curve.x) > _MOST_STEMS)
    axes.set(ylabel="probability", ylim=(0, None))


def _draw_tail(axes: Any, null: NullDistribution, curve: _Curve, scale: Scale) -> None:
    steps = "steps-post" if null.lower_tail else "steps-pre"
    side = "<=" if scale.lower_tail(null.request) else ">="
    event = f"$P({scale.symbol} {side} x)$"
    if null.request.tails == 2:
        steps, event = "steps-mid", "two-sided $p$"
    if curve.mass is None:
        steps = "default"
    name = {"bound": "upper bound"}.get(null.method) or method_text(null.method, null.error)
    dot = "o" if len(curve.x) == 1 else ""
    axes.plot(curve.x, curve.tail, color=INK, drawstyle=steps, marker=dot, label=name)
    if (limit := model_of(null.request).limit()) and limit.df:
        grid = np.linspace(curve.x[0], curve.x[-1], _POINTS)
        tail = special.chdtrc(limit.df, grid / limit.scale / float(scale.factor(null.request)))
        axes.plot(grid, tail, "--", color=ACCENT, label=f"chi-square, {limit.df} df")
    axes.set(yscale="log", ylabel=mathtext(Formula(event)))


def _title(null: NullDistribution) -> str:
    # A formula must not be broken, so its spaces are hidden from the wrapping.
    parts = null_title(null.request).split("$")
    parts[1::2] = [part.replace(" ", "\0") for part in parts[1::2]]
    lines = (textwrap.fill(line, _TITLE_WIDTH, max_lines=2) for line in "$".join(parts).split("\n"))
    return mathtext(Formula("\n".join(lines).replace("\0", " ")))


def draw_null(picture: NullPicture, ax: Axes | None) -> Axes:
    """The probabilities above the tail. On given axes, the first of these that it has."""
    null, cut, region, scale = picture
    # Among very many estimated values, each one's own probability is noise.
    if isinstance(null, Discrete) and not (null.error and len(null.support) > _MOST_STEMS):
        curve = _discrete(null, cut)
    else:
        curve = _sampled(null, cut)
    factor, offset = float(scale.factor(null.request)), float(scale.offset(null.request))
    curve = curve._replace(x=curve.x * factor + offset)
    ends = _ends(null, cut, scale)
    panels = [] if ax is None else [ax]
    if ax is None:
        rows = 1 if curve.mass is None else 2
        figure = new_figure(6.5, 1.6 + 2.1 * rows)
        figure.subplots(rows, sharex=True, gridspec_kw={"hspace": 0.3})
        panels = figure.axes
    if curve.mass is not None:
        inside = np.zeros(len(curve.x), bool)
        slack = 1e-12 * np.abs(curve.x).max()  # for the rounding of the scale
        for side, end in ends:
            inside |= curve.x <= end + slack if side == "<=" else curve.x >= end - slack
        _draw_masses(panels[0], curve, inside, region)
    if curve.mass is None or ax is None:
        _draw_tail(panels[-1], null, curve, scale)
        least, name = _LEAST_REGION * np.ptp(curve.x), region if curve.mass is None else None
        for side, end in ends:
            edge = min(*curve.x, end - least) if side == "<=" else max(*curve.x, end + least)
            panels[-1].axvspan(end, edge, color=ACCENT, alpha=0.12, linewidth=0, label=name)
            name = None
    panels[-1].set_xlabel(mathtext(Formula(f"${scale.symbol}$")))
    panels[0].set_title(_title(null), fontsize="medium", pad=24)
    for axes in panels:
        finish_frame(axes)
    return panels[0]
