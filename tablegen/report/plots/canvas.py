"""Make and save figures without pyplot, so that no window or global state is touched."""

import io
import os
import textwrap
import warnings
from pathlib import Path
from typing import TYPE_CHECKING

from ...core.errors import InputError, import_extra
from ..escaping import printable

if TYPE_CHECKING:
    from matplotlib.figure import Figure

INK, ACCENT, FAINT = "#1f2933", "#c2410c", "#9fb3c8"
_SUFFIXES = (".png", ".pdf", ".svg", ".eps", ".jpg", ".jpeg")


def check_plottable(path: str | os.PathLike[str]) -> None:
    """Fail before the work whose result would be drawn."""
    import_extra("matplotlib", "plot")
    if Path(path).suffix.lower() not in _SUFFIXES:
        raise InputError(f"a plot's file name must end in {', '.join(_SUFFIXES)}; got {path}")
    if not Path(path).parent.is_dir():
        raise InputError(f"cannot write {path}: there is no such folder")


def new_figure(width: float, height: float) -> "Figure":
    figure: Figure = import_extra("matplotlib.figure", "plot").Figure(figsize=(width, height))
    return figure


def label(name: str, width: int) -> str:
    """A user's name on at most two lines, and never taken for mathematics."""
    return textwrap.fill(printable(name), width, max_lines=2, placeholder="...").replace("$", r"\$")


def save(figure: "Figure", path: str | os.PathLike[str]) -> None:
    check_plottable(path)
    image = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")
        figure.savefig(image, format=Path(path).suffix[1:].lower(), dpi=150, bbox_inches="tight")
    try:
        Path(path).write_bytes(image.getvalue())
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from error
