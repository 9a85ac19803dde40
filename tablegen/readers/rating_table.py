"""What every layout of rankings is read into."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from tablegen_kernels.arrays import Floats, Ints

from ..analysis.data import Ratings, check_size
from ..core.errors import InputError
from .sheet import Column
from .wide import IdColumn

LAYOUTS = ("wide", "long", "transposed", "choices")


class Layout(NamedTuple):
    layout: str | None = None
    judge: IdColumn = None
    object: Column | None = None
    value: Column | None = None
    objects: Sequence[Column] | None = None
    best: str | None = None


class Cells(NamedTuple):
    """Every cell that the source has, empty ones too."""

    judges: list[str]
    objects: list[str]
    judge: Ints
    item: Ints
    value: Floats
    row: Ints
    layout: str
    ranked: bool = False  # the values are places, with 1 the best

    def first_repeat(self) -> tuple[int, int] | None:
        """Two cells with one judge and object."""
        keys = self.judge * len(self.objects) + self.item
        order = np.argsort(keys, kind="stable")
        again = np.flatnonzero(np.diff(keys[order]) == 0)
        first = again[order[again + 1].argmin()] if len(again) else None
        return None if first is None else (order[first], order[first + 1])

    def ratings(self) -> Ratings:
        given = ~np.isnan(self.value)
        if not given.any():
            raise InputError("the data has no numbers")
        kept, judge = np.unique(self.judge[given], return_inverse=True)
        values, names = self.value[given], [self.judges[j] for j in kept.tolist()]
        return Ratings(self.objects, len(kept), judge, self.item[given], values, self.ranked, names)

    def repeated(self, times: Ints, numbers: Sequence[int]) -> "Cells":
        """With each row's judge standing for `times[row]` judges."""
        copies = times[self.row]
        check_size(int(times.sum()), len(self.objects), int(copies.sum()))
        cell = np.repeat(np.arange(len(copies)), copies)
        copy = np.arange(len(cell)) - np.repeat(copies.cumsum() - copies, copies)
        row = self.row[cell]
        return self._replace(
            judges=[f"in row {number}" for number in np.repeat(numbers, times).tolist()],
            judge=(times.cumsum() - times)[row] + copy,
            item=self.item[cell],
            value=self.value[cell],
            row=row,
        )
