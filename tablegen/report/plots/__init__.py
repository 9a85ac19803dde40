"""Figures. This module alone loads without Matplotlib."""

import os
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from ...core.errors import InputError, import_extra
from ...core.files import write_whole
from ...core.null import NullDistribution
from ...core.numbers import Number, Typed, probability
from .. import pictures
from ..scales import Scale

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_SUFFIXES = (".png", ".pdf", ".svg", ".eps", ".jpg", ".jpeg")


class NullPicture(NamedTuple):
    null: NullDistribution
    cut: Number | None  # The values at least as extreme are marked.
    region: str  # what they are called
    scale: Scale


def check_plottable(path: str | os.PathLike[str]) -> None:
    """Fail before the work whose result would be drawn."""
    import_extra("matplotlib", "plot")
    if Path(path).suffix.lower() not in _SUFFIXES:
        raise InputError(f"a plot's file name must end in {', '.join(_SUFFIXES)}; got {path}")
    if not Path(path).parent.is_dir():
        raise InputError(f"cannot write {path}: there is no such folder")


def draw(picture: object, path: str | os.PathLike[str] | None, ax: Any = None) -> "Figure":
    """On `ax` if given, and saved if there is a path."""
    axes_type = import_extra("matplotlib.axes", "plot").Axes
    if ax is not None and not isinstance(ax, axes_type):
        raise InputError(f"ax must be one Matplotlib Axes; got {type(ax).__name__}")
    from . import differences, null, samples
    from .canvas import image_of, use_fallback_fonts

    drawings: dict[type, Any] = {
        pictures.DifferenceDiagram: differences.draw_differences,
        pictures.ControlDiagram: differences.draw_control,
        pictures.GroupsPicture: samples.draw_groups,
        pictures.IsotonicPicture: samples.draw_isotonic,
        pictures.ScatterPicture: samples.draw_scatter,
        NullPicture: null.draw_null,
        pictures.PowerPicture: samples.draw_power,
    }
    drawing = next(each for kind, each in drawings.items() if isinstance(picture, kind))
    figure: Figure = drawing(picture, ax).figure.figure  # the whole, even of axes in a subfigure
    use_fallback_fonts(figure)
    if path is not None:
        check_plottable(path)
        write_whole(path, image_of(figure, Path(path).suffix[1:].lower()))
    return figure


def plot_distribution(null: NullDistribution, path: Any, alpha: Typed | None, ax: Any) -> "Figure":
    """With the rejection region at `alpha`, unless that is None."""
    cut, region = None, ""
    if alpha is not None:
        level = probability("alpha", alpha)
        cut, region = null.critical_value(level).value, f"rejection region at {float(level):g}"
    return draw(NullPicture(null, cut, region, Scale(null.statistic)), path, ax)
