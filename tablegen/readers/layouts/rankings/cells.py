"""What every layout of rankings is read into."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tablegen_kernels.arrays import Floats, Ints

from ....analysis.data import Ratings, check_size
from ....analysis.ranks import places_within
from ....analysis.scoring import guess_best
from ....core.errors import InputError
from ...table.table import DataTable


def named_by_row(numbers: Iterable[int]) -> list[str]:
    """Names for judges who have no id, from their rows' numbers in the source."""
    return [f"in row {number}" for number in numbers]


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
    by_row: bool = True  # a row of the table holds one whole ranking
    remedy: str = "give --average if they are runs to be averaged, or remove one"  # for a repeat
    judge_column: str = ""  # its heading, in a long table

    def keys(self) -> Ints:
        """A number for each cell, equal where the judge and the object are."""
        return self.judge * len(self.objects) + self.item

    def sizes(self) -> Ints:
        """How many values each judge gives."""
        return np.bincount(self.judge, ~np.isnan(self.value))

    def where(self, kept: NDArray[np.bool_] | Ints) -> "Cells":
        return self._replace(
            judge=self.judge[kept], item=self.item[kept], value=self.value[kept], row=self.row[kept]
        )

    def first_repeat(self) -> tuple[int, int] | None:
        """Two cells with one judge and object."""
        keys = self.keys()
        if (np.diff(keys) > 0).all():
            return None
        order = np.argsort(keys, kind="stable")
        again = np.flatnonzero(np.diff(keys[order]) == 0)
        first = again[order[again + 1].argmin()] if len(again) else None
        return None if first is None else (order[first], order[first + 1])

    def first_rows(self) -> Floats:
        """[judge, object] of the first judges."""
        check_size(0, len(self.objects), 0)
        first = self.where(self.judge < 1000)
        rows = np.full((first.judge.max() + 1, len(self.objects)), np.nan)
        rows[first.judge, first.item] = first.value
        return rows

    def ratings(self, numbers: Sequence[int]) -> Ratings:
        given = ~np.isnan(self.value)
        if not given.any():
            raise InputError("the data has no numbers")
        kept, first, judge = np.unique(self.judge[given], return_index=True, return_inverse=True)
        values, names = self.value[given], [self.judges[j] for j in kept.tolist()]
        rows = np.asarray(numbers)[self.row[given][first]].tolist() if self.by_row else []
        item = self.item[given]
        return Ratings(self.objects, len(kept), judge, item, values, self.ranked, names, rows)

    def are_rankings(self, table: DataTable, warn: bool) -> bool:
        """Whether nearly every judge gives a ranking. `warn` names one who does not."""
        ratings = self.ratings(table.rows)
        best, sentences = guess_best(ratings, places_within(ratings.judge, ratings.value))
        if warn and best == "low":
            table.notes += sentences[1:]
        return best == "low"

    def averaged(self) -> "Cells":
        """One value for each judge and object: the mean of those that are there."""
        _, first, cell = np.unique(self.keys(), return_index=True, return_inverse=True)
        given = ~np.isnan(self.value)
        runs = np.bincount(cell, given)
        means = np.bincount(cell, np.where(given, self.value, 0)) / np.where(runs, runs, np.nan)
        return self.where(first)._replace(value=means)

    def repeated(self, times: Ints, numbers: Sequence[int]) -> "Cells":
        """The cells with each row's judge repeated `times[row]` times."""
        copies = times[self.row]
        check_size(int(times.sum()), len(self.objects), int(copies.sum()))
        cell = np.repeat(np.arange(len(copies)), copies)
        copy = np.arange(len(cell)) - np.repeat(copies.cumsum() - copies, copies)
        judges = named_by_row(np.repeat(numbers, times).tolist())
        judge = (times.cumsum() - times)[self.row[cell]] + copy
        return self.where(cell)._replace(judges=judges, judge=judge)
