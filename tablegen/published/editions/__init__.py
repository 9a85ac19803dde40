"""The papers' tables in their own layouts, with the right values."""

from collections.abc import Callable

from ...core.table import Document
from ..comparison import TABLES
from . import chacko, stephens
from .edition import Edition

_LAYOUTS: dict[str, Callable[[Edition], Document]] = {
    "stephens-1": stephens.table_1,
    "stephens-2": stephens.table_2,
    "stephens-3": stephens.table_3,
    "stephens-4": stephens.table_4,
    "chacko-1": chacko.table_1,
    "chacko-2": chacko.table_2,
}
EDITIONS = tuple(_LAYOUTS)


def edition(name: str, errata: bool, digits: int | None) -> Document:
    source, recomputed = TABLES[name]
    printed = {(cell.quantity, cell.where): cell for cell in recomputed()} if errata else None
    return _LAYOUTS[name](Edition(name, source, printed, digits))
