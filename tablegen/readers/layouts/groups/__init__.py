"""The layouts of groups in an order."""

from ...table.table import Table
from ..choice import choose
from . import long, summary, wide
from .samples import GroupColumns, Read

_LAYOUTS = (summary.fits, long.fits, wide.fits)


def read_samples(table: Table, asked: GroupColumns) -> Read:
    return choose(table, (fit for layout in _LAYOUTS for fit in layout(table, asked)))
