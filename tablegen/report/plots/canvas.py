"""Make and save figures without pyplot, so that no window or global state is touched."""

import io
import textwrap
from typing import Any

from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import get_font_names
from matplotlib.text import Text

from ..escaping import printable

INK, ACCENT, FAINT = "#1f2933", "#c2410c", "#9fb3c8"
# For the scripts that Matplotlib's own font lacks: those of Linux, macOS and Windows, and its STIX.
# Noto's CJK fonts come late since they are not TrueType, which every format can embed.
_FALLBACK_FONTS = (
    *("WenQuanYi Micro Hei", "Droid Sans Fallback", "Noto Sans Devanagari", "Noto Sans Thai"),
    *("Arial Unicode MS", "Microsoft YaHei", "Malgun Gothic", "Nirmala UI", "Leelawadee UI"),
    *("Noto Sans CJK SC", "Noto Sans CJK JP", "FreeSerif", "STIXGeneral"),
)


def use_fallback_fonts(artist: Any) -> None:
    """Matplotlib takes each character from the first family that has it, or else warns."""
    installed = sorted(set(get_font_names()) & set(_FALLBACK_FONTS), key=_FALLBACK_FONTS.index)
    for text in artist.findobj(Text):
        if not text.get_text().isascii():
            text.set_fontfamily(list(dict.fromkeys([*text.get_fontfamily(), *installed])))


def _write(figure: Figure, target: Any, **options: Any) -> None:
    # Type 42 is TrueType. Matplotlib's default, Type 3, is refused by many publishers.
    with rc_context({"pdf.fonttype": 42, "ps.fonttype": 42}):
        Figure.savefig(figure, target, **options)


class PaperFigure(Figure):
    """Journals accept it however it is saved, and a notebook shows it without pyplot."""

    def savefig(self, fname: Any, **options: Any) -> None:
        _write(self, fname, **{"bbox_inches": "tight"} | options)

    def _repr_png_(self) -> bytes:
        self.savefig(image := io.BytesIO(), format="png")
        return image.getvalue()


def new_figure(width: float, height: float) -> Figure:
    return PaperFigure(figsize=(width, height))


def finish_frame(axes: Axes) -> None:
    """Open to the top and the right, with any legend above, where it can cover nothing."""
    axes.spines[["top", "right"]].set_visible(False)
    if names := axes.get_legend_handles_labels()[1]:
        place: Any = {"loc": "lower center", "bbox_to_anchor": (0.5, 1), "borderaxespad": 0.1}
        axes.legend(frameon=False, ncols=len(names), fontsize="small", columnspacing=1, **place)


def label(name: str, width: int) -> str:
    """A user's name on at most two lines, and never taken for mathematics."""
    return textwrap.fill(printable(name), width, max_lines=2, placeholder="...").replace("$", r"\$")


def image_of(figure: "Figure", format: str) -> bytes:
    image = io.BytesIO()
    _write(figure, image, format=format, dpi=150, bbox_inches="tight")
    return image.getvalue()
