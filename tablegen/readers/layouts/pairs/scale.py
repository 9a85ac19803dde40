"""A row for each pair, with counts at equal steps of a scale."""

import re
from collections.abc import Iterator
from functools import partial

import numpy as np

from ....core.errors import InputError
from ....core.numbers import listed
from ...table import words
from ...table.profile import Profile
from ...table.table import Table
from ..choice import Fit, Strength
from .counted import Counted, Request


def _read(scale: list[Profile], table: Table) -> Counted:
    counts = np.column_stack([column.counts() for column in scale])
    steps = (len(scale) - 1) / 2 - np.arange(len(scale))
    ends = f"{scale[0].title} ({steps[0]:+g}) to {scale[-1].title} ({steps[-1]:+g})"
    return Counted(np.tile(steps, (len(counts), 1)), counts, f"counts on a scale from {ends}")


def _are_steps(columns: list[Profile]) -> bool:
    """Whether they are named like V1, V2, ... V7."""
    return len(columns) >= 3 and all(
        column.word == re.sub(r"\d+$", "", columns[0].word) + str(i)
        for i, column in enumerate(columns, 1)
    )


def fits(table: Table, request: Request) -> Iterator[Fit[Counted]]:
    asked = request.columns
    if asked.scale is not None:
        if asked.value is not None or asked.times is not None:
            raise InputError("--scale takes the place of --value and --count")
        scale = [table.find(column) for column in listed("scale", asked.scale)]
        if len(set(scale) - set(request.taken)) != max(len(scale), 2):
            raise InputError("--scale must name two or more different columns of counts")
        yield Fit(Strength.ASKED, partial(_read, scale))
    has_values = request.counts or table.role(asked.value, words.DIFFERENCE, request.taken)
    if not has_values and _are_steps(columns := request.free(table)):
        yield Fit(Strength.NAMED, partial(_read, columns))
