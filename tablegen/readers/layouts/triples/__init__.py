"""The layouts of triples."""

from ...table.table import Table
from ..choice import choose
from . import farm_trial, ordered, ranked
from .blocks import Blocks, Request

_LAYOUTS = (ranked.fits, farm_trial.fits, ordered.fits)


def read_blocks(table: Table, request: Request) -> Blocks:
    return choose(table, (fit for layout in _LAYOUTS for fit in layout(table, request)))
