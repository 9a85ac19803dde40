"""The layouts of paired comparisons, once the two treatments' columns are known."""

from ...table.table import Table
from ..choice import choose
from . import differences, scale
from .counted import Counted, Request

_LAYOUTS = (scale.fits, differences.fits)


def read_counted(table: Table, request: Request) -> Counted:
    return choose(table, (fit for layout in _LAYOUTS for fit in layout(table, request)))
