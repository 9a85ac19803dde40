"""What every layout of rankings is read into."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tablegen_kernels.arrays import Floats, Ints

from ....analysis.data import Ratings, check_size
from ....core.errors import InputError, Offer
from ...checks import check_ids
from ...reading import Reading
from ...table.column import Column
from ...table.labels import Labels
from ..wide import are_rankings


def named_by_row(numbers: Iterable[int]) -> list[str]:
    """Names for judges who have no id, from their rows' numbers in the source."""
    return [f"in row {number}" for number in numbers]


def judges_by_row(reading: Reading, ids: Column | None, values: Floats) -> Labels:
    """A row is a judge. Rows with one id are one judge only if they are to be averaged."""
    rows = reading.table.rows
    if ids is None:
        return Labels(named_by_row(rows), np.arange(len(rows)))
    reading.used.add(ids)
    reading.notes.append(
        f"{f'Column {ids.title}' if ids.name else 'The first column'} has the ids."
    )
    check_ids(reading, ids, values)
    names, codes = ids.labels
    if ids.repeats and not reading.asked.average:
        times = ids.labels.times()
        cause = f"{ids.title[:60]} {names[times.argmax()][:60]} has {times.max()} rows"
        reading.doubt(f"{cause}, each of which would count as a judge", Offer({"average": True}))
        return Labels(named_by_row(rows), np.arange(len(rows)))
    blank = np.flatnonzero(codes < 0)
    own = codes.copy()
    own[blank] = len(names) + np.arange(len(blank))
    return Labels(names + named_by_row(rows[i] for i in blank.tolist()), own)


def marked_end(reading: Reading, columns: list[Column]) -> str | None:
    """The best end, where each heading has an arrow."""
    arrows = {"low": "\N{DOWNWARDS ARROW}", "high": "\N{UPWARDS ARROW}"}
    found = [{end for end, arrow in arrows.items() if arrow in column.name} for column in columns]
    if len(set.union(*found)) > 1:
        reading.doubt("the headings' arrows point both ways, as those of different measures do")
    return next(iter(found[0])) if all(own == found[0] and len(own) == 1 for own in found) else None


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
    best: str | None = None  # where marks say
    counts: Column | None = None
    order: str = ""  # how the table orders the objects, if it does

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

    def are_rankings(self, block: Ints, share: float = 1) -> bool:
        """Whether the values of each of the first blocks are a ranking."""
        check_size(0, len(self.objects), 0)
        first = block < 1000
        rows = np.full((block[first].max() + 1, len(self.objects)), np.nan)
        rows[block[first], self.item[first]] = self.value[first]
        return are_rankings(rows, share)

    def ratings(self, reading: Reading) -> Ratings:
        given = ~np.isnan(self.value)
        if not given.any():
            raise InputError("the data has no numbers")
        kept, first, judge = np.unique(self.judge[given], return_index=True, return_inverse=True)
        values, names = self.value[given], [self.judges[j] for j in kept.tolist()]
        rows = (
            np.asarray(reading.table.rows)[self.row[given][first]].tolist() if self.by_row else []
        )
        item, ranked = self.item[given], self.ranked and reading.asked.best != "high"
        return Ratings(self.objects, len(kept), judge, item, values, ranked, names, rows, self.best)

    def averaged(self) -> "Cells":
        """One value for each judge and object: the mean of those that are there."""
        _, first, cell = np.unique(self.keys(), return_index=True, return_inverse=True)
        given = ~np.isnan(self.value)
        runs = np.bincount(cell, given)
        means = np.bincount(cell, np.where(given, self.value, 0)) / np.where(runs, runs, np.nan)
        return self.where(first)._replace(value=means)

    def counted(self, reading: Reading) -> "Cells":
        """The cells with each row's judge as often as the column of counts says."""
        if self.counts is None:
            return self
        reading.notes.append(f"Column {self.counts.title} has the counts.")
        times = self.counts.counts()
        copies = times[self.row]
        check_size(int(times.sum()), len(self.objects), int(copies.sum()))
        cell = np.repeat(np.arange(len(copies)), copies)
        copy = np.arange(len(cell)) - np.repeat(copies.cumsum() - copies, copies)
        judges = named_by_row(np.repeat(reading.table.rows, times).tolist())
        judge = (times.cumsum() - times)[self.row[cell]] + copy
        return self.where(cell)._replace(judges=judges, judge=judge)
