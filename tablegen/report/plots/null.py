"""A null distribution with its rejection region, against its chi-square approximation."""

from typing import TYPE_CHECKING, Any

import numpy as np
from scipy import special

from ...core.distribution import Distribution
from ...core.null import NullDistribution
from ...core.numbers import Number
from .canvas import ACCENT, FAINT, INK, label, new_figure

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_SMALLEST_TAIL_SHOWN = 1e-5


def _discrete(axes: Any, tails: Any, null: Distribution, cut: Number | None, region: str) -> Any:
    """Draw, and return the values shown."""
    x, mass = np.array(null.support, float), np.array([c / null.total for c in null.counts])
    tail = np.array([count / null.total for count in null.tail_counts()])
    rejected = np.zeros(len(x), bool)
    if cut is not None:
        rejected = x <= float(cut) if null.lower_tail else x >= float(cut)
    shown = (tail >= _SMALLEST_TAIL_SHOWN) | ~rejected if rejected.any() else tail > 0
    shown[np.flatnonzero(rejected)[[-1 if null.lower_tail else 0] * int(rejected.any())]] = True
    thickness = float(np.clip(150 / shown.sum(), 0.6, 6))
    for part, colour, name in ((~rejected, FAINT, None), (rejected, ACCENT, region)):
        if (part := part & shown).any():
            axes.vlines(x[part], 0, mass[part], colour, linewidth=thickness, label=name)
    axes.set(ylabel="probability", ylim=(0, None))
    tails.step(
        x[shown], tail[shown], where="post" if null.lower_tail else "pre", color=INK, label="exact"
    )
    return x[shown]


def draw_null(
    null: NullDistribution,
    title: str,
    cut: Number | None,
    region: str,
    chi_square: tuple[float, int] | None,
) -> "Figure":
    """`cut` starts the named region. `chi_square` is (c, df), where c X tends to chi-square."""
    figure = new_figure(7, 5.5 if isinstance(null, Distribution) else 3.5)
    if isinstance(null, Distribution):
        top, tails = figure.subplots(2, sharex=True)
        x = _discrete(top, tails, null, cut, region)
        if cut is not None and top.get_legend_handles_labels()[0]:
            top.legend(frameon=False)
    else:
        top = tails = figure.add_subplot()
        ends = [null.critical_value(alpha).value for alpha in (0.999, 1e-4)] + [cut]
        known = [float(end) for end in ends if end is not None] or [0.0]
        x = np.linspace(min(known), max(known) * 1.05 + 1e-9, 300)
        tails.plot(
            x, [float(null.pvalue(value)) for value in x.tolist()], color=INK, label=null.method
        )
    if chi_square is not None:
        (factor, df), grid = chi_square, np.linspace(x[0], x[-1], 300)
        tails.plot(
            grid,
            special.chdtrc(df, factor * grid),
            "--",
            color=ACCENT,
            label=f"chi-square, {df} df",
        )
    if cut is not None:
        edge = min(x[0], float(cut)) if null.lower_tail else max(x[-1], float(cut))
        tails.axvspan(float(cut), edge, color=ACCENT, alpha=0.12, linewidth=0)
    tails.set(
        yscale="log", xlabel=null.statistic, ylabel=f"P(X {'<=' if null.lower_tail else '>='} x)"
    )
    tails.legend(frameon=False)
    top.set_title(label(title, 70))
    for axes in figure.axes:
        axes.spines[["top", "right"]].set_visible(False)
    return figure
