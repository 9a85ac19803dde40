"""A figure that journals accept however it is saved, and that a notebook shows without pyplot."""

import io
from typing import Any

from matplotlib import rc_context
from matplotlib.figure import Figure

from .fonts import missing_glyphs_ignored


def write(figure: Figure, target: Any, **options: Any) -> None:
    # Type 42 is TrueType. Matplotlib's default, Type 3, is refused by many publishers.
    with rc_context({"pdf.fonttype": 42, "ps.fonttype": 42}), missing_glyphs_ignored():
        Figure.savefig(figure, target, **options)


class PaperFigure(Figure):
    def savefig(self, fname: Any, **options: Any) -> None:
        write(self, fname, **{"bbox_inches": "tight"} | options)

    def _repr_png_(self) -> bytes:
        image = io.BytesIO()
        self.savefig(image, format="png")
        return image.getvalue()
