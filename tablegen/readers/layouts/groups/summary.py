"""A row for each group, with its size, its mean and perhaps its standard deviation."""

import math
from collections.abc import Iterator
from functools import partial

import numpy as np

from ....analysis.data import Groups
from ....core.errors import InputError
from ...table import words
from ...table.profile import Profile
from ...table.table import Table
from ..choice import Fit, Strength
from .samples import GroupColumns, Read


def _read(size: Profile, mean: Profile, asked: GroupColumns, table: Table) -> Read:
    sd = table.role(None, words.SD)
    group = table.role(asked.group, words.GROUP) or next(iter(table.rest([size, mean, sd])), None)
    names = [str(i) for i in range(1, len(table.rows) + 1)]
    if group is not None:
        if group.repeats:
            raise InputError(
                f"summary figures need one row a group, but column {group.title} repeats"
            )
        names = group.required_labels().names
    sizes, means, within = size.counts(), mean.numbers(), math.nan
    for row in np.flatnonzero((sizes < 1) | np.isnan(means))[:1]:
        raise InputError(f"row {table.rows[row]} needs a mean, and an n of 1 or more")
    if sd is not None:
        spreads = np.where(sizes > 1, sd.numbers(), 0)
        for row in np.flatnonzero(~(spreads >= 0))[:1]:
            raise InputError(f"{sd.place(row)}: an sd of 0 or more is needed")
        within = float((sizes - 1) @ spreads**2)
    told = "summary figures (sd with the divisor n - 1)"
    return Read(Groups(names, sizes, means, within, None), told)


def fits(table: Table, asked: GroupColumns) -> Iterator[Fit[Read]]:
    size, mean = table.role(None, words.SIZE), table.role(None, words.MEAN)
    if size and mean and asked.layout is None and asked.value is None:
        yield Fit(Strength.NAMED, partial(_read, size, mean, asked))
