"""A row for each ordered triple: in three columns, or in one cell such as 132 or A > C > B."""

import re
from collections.abc import Iterator
from functools import partial

import numpy as np

from ....core.errors import InputError
from ...table import words
from ...table.cells import NO_NUMBER, text_of
from ...table.profile import Profile
from ...table.table import DataTable
from ..choice import IF_COUNTS, Candidate, Strength
from .blocks import TripleBlocks, TripleRequest, item_columns

_TOLD = "ordered triples, best first"


def _read_cells(column: Profile, table: DataTable) -> TripleBlocks:
    cells = []
    for row, text in enumerate(map(text_of, column.cells)):
        items = re.split(r" ?[>,;] ?" if re.search("[>,;]", text) else " ?[- ] ?", text.rstrip(";"))
        items = list(text) if len(items) == 1 else items
        if text.casefold() in NO_NUMBER or text in table.spelling.na:
            items = [""] * 3
        if len(items) != 3:
            raise InputError(f"{column.place(row)}: expected an order such as 132 or A>C>B")
        cells += items
    table.account_for([column])
    names, codes = table.names_in(cells)
    return TripleBlocks(names, codes.reshape(-1, 3), np.arange(len(table.rows)), _TOLD)


def _read_columns(columns: list[Profile], table: DataTable) -> TripleBlocks:
    names, codes = table.shared_labels(columns)
    return TripleBlocks(names, codes, np.arange(len(codes)), _TOLD)


def candidates(table: DataTable, request: TripleRequest) -> Iterator[Candidate[TripleBlocks]]:
    places = [column for names in words.PLACES if (column := table.role(None, names))]
    rest = table.rest(request.taken)
    order = rest[0] if len(rest) == 1 else table.role(None, words.ORDER)
    if request.columns.items is not None:
        read = partial(_read_columns, item_columns(table, request.columns.items))
    elif len(places) == 3:
        read = partial(_read_columns, places)
    elif order is not None and table.role(None, words.OBJECT) is None:
        read = partial(_read_cells, order)
    elif len(rest) == 3 and not (table.named and any(c.holds_values for c in rest)):
        read = partial(_read_columns, rest)
    else:
        return
    strength = Strength.NAMED if len(places) == 3 else Strength.SHAPE
    yield Candidate(strength, read, if_unused=IF_COUNTS)
