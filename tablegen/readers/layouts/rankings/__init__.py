"""The layouts of rankings. A new one is a module with `fits`, and its place in `_LAYOUTS`."""

from ...table.table import Table
from ..choice import choose
from . import listed, long, places, ranked_columns, run_columns, transposed, wide
from .cells import Cells
from .request import Request, check_request

_LAYOUTS = (
    run_columns.fits,
    long.fits,
    places.fits,
    listed.fits,
    ranked_columns.fits,
    transposed.fits,
    wide.fits,
)


def read_cells(table: Table, request: Request) -> Cells:
    check_request(request)
    fits = (fit for layout in _LAYOUTS for fit in layout(table, request))
    return choose(table, fits, request.question)
