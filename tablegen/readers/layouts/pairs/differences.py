"""A row for each difference, perhaps with a count."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from ...table import words
from ...table.codes import code_warning, outlying_codes
from ...table.table import Table
from ..choice import Fit, Strength
from .counted import Counted, Request


def _read(request: Request, table: Table) -> Counted:
    value, free = (
        table.role(request.columns.value, words.DIFFERENCE, request.taken),
        request.free(table),
    )
    if value is None and len(free) != 1:
        raise table.undecided("which holds the differences", "--value or --scale")
    value = value or free[0]
    numbers, told = value.numbers(), f"value: {value.title}"
    table.notes += code_warning(outlying_codes(numbers))
    table.notes += ["Only the first number of each cell is used."] * value.holds_spreads
    if request.counts is None:
        table.tell_of_counts([column for column in free if column is not value])
        counts = np.ones(len(numbers), np.int64)
    else:
        counts, told = request.counts.counts(), f"{told}; count: {request.counts.title}"
    return Counted(numbers[:, None], counts[:, None], told)


def fits(table: Table, request: Request) -> Iterator[Fit[Counted]]:
    yield Fit(Strength.PLAIN, partial(_read, request))
