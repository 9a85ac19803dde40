"""The layouts of triples."""

from ...table.table import Table
from ..choice import choose
from . import farm_trial, ordered, ranked
from .blocks import Blocks, Request

_LAYOUTS = (ranked, farm_trial, ordered)


def read_blocks(table: Table, request: Request) -> Blocks:
    return choose(table, (fit for layout in _LAYOUTS for fit in layout.fits(table, request)))
