"""A column, and what it holds. Each fact is found once, when it is first asked for."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from typing import Any, NamedTuple

import numpy as np
from boltons.cacheutils import cachedproperty
from numpy.typing import NDArray

from tablegen_kernels.arrays import Floats, Ints

from ...core.errors import InputError
from ..files.grid import Labelled
from .cells import is_number, limit_of, number_of, seconds_of, text_of
from .headings import Heading
from .labels import Labels, label_key, labels_of
from .ordinals import place_of
from .words import role_word

LARGEST = 1e100
_SAMPLE = 200


class Parsed(NamedTuple):
    numbers: Floats  # NaN for missing cells and for text
    text: NDArray[np.bool_]


class Spelling(NamedTuple):
    """How a table writes its values."""

    mark: str | None = "."  # the decimal mark; None if nothing shows it
    na: Sequence[str] = ()  # the user's codes for a missing value

    @property
    def decimal(self) -> str:
        """The mark that numbers are read by."""
        return self.mark or "."

    @property
    def no_label(self) -> list[str]:
        """The codes that also mark a missing label. 0 or 99 may be a dose or a judge's id."""
        return [code for code in self.na if code.startswith("-") or not is_number(code)]


def _parse(cells: Sequence[Any], mark: str) -> Parsed:
    kinds = set(map(type, cells))
    # Python's float also takes 1_0 and infinity, which a spreadsheet would call text.
    plain = kinds == {str} and mark == "." and not re.search("[_iI]", "".join(cells))
    if plain or kinds <= {int, float}:
        with suppress(ValueError, OverflowError):
            return Parsed(np.array(cells, float), np.zeros(len(cells), bool))
    if kinds == {str}:
        known = {cell: number_of(cell, mark) for cell in set(cells)}
        found = [known[cell] for cell in cells]
    else:
        found = [number_of(cell, mark) for cell in cells]
    return Parsed(np.array(found, float), np.array([number is None for number in found], bool))


@dataclass(eq=False)
class Column:
    heading: Heading
    position: int  # counted from 0
    cells: Sequence[Any]
    rows: Sequence[int]  # each cell's row in the source
    spelling: Spelling
    block: int = 0  # Empty columns part the blocks of a sheet.

    @property
    def name(self) -> str:
        return self.heading.name

    @property
    def title(self) -> str:
        return self.name or str(self.position + 1)

    @cachedproperty
    def word(self) -> str:
        return role_word(self.name)

    def place(self, row: int | np.integer[Any]) -> str:
        return f"row {self.rows[int(row)]}, column {self.title[:60]}"

    @cachedproperty
    def sample(self) -> list[str]:
        """The first cells that are not empty."""
        return list(islice(filter(None, map(text_of, self.cells[: 10 * _SAMPLE])), _SAMPLE))

    @cachedproperty
    def length(self) -> int:
        """Without the empty cells at its end. A missing value that is spelt out counts."""
        cells = self.cells
        kept = (
            i for i in reversed(range(len(cells))) if type(cells[i]) is not str or cells[i].strip()
        )
        return next(kept, -1) + 1

    @cachedproperty
    def parsed(self) -> Parsed:
        mark = self.spelling.decimal
        numbers, text = _parse(self.cells, mark)
        if self.spelling.na:
            codes = np.array([number_of(code, mark) for code in self.spelling.na], float)
            numbers = np.where(np.isin(numbers, codes), np.nan, numbers)
            if text.any() or self.is_labelled:
                named = self.labels.codes >= 0
                numbers, text = np.where(named, numbers, np.nan), text & named
        # Still too large to be values, but safe in the arithmetic that finds the layout.
        return Parsed(numbers.clip(-2 * LARGEST, 2 * LARGEST), text)

    @cachedproperty
    def places(self) -> Parsed:
        """As `parsed`, with places in words as numbers."""
        numbers, text = self.parsed
        if not text.any() or all(place_of(each) is None for each in self.sample):
            return self.parsed
        names, codes = self.labels
        known = [*map(place_of, names), None]
        worded, unknown = np.array(known, float), np.array([each is None for each in known])
        return Parsed(np.where(text, worded[codes], numbers), text & unknown[codes])

    @cachedproperty
    def labels(self) -> Labels:
        """Labels that stand for codes are numbered in the order of those."""
        names, codes = labels = labels_of(self.cells, self.spelling.no_label)
        if not self.is_labelled or not names:
            return labels
        firsts = np.unique(codes, return_index=True)[1][-len(names) :]
        order = np.argsort([self.cells[row] for row in firsts])
        return Labels([names[i] for i in order], np.append(order.argsort(), -1)[codes])

    @cachedproperty
    def present(self) -> Floats:
        """The numbers that are there."""
        return self.parsed.numbers[~np.isnan(self.parsed.numbers)]

    @property
    def is_empty(self) -> bool:
        return not len(self.present) and not self.parsed.text.any()

    @property
    def is_numeric(self) -> bool:
        """Whether at least half of what is there are numbers."""
        return bool(len(self.present) >= max(self.parsed.text.sum(), 1))

    @cachedproperty
    def is_whole(self) -> bool:
        return self.is_numeric and not (self.present % 1).any()

    @cachedproperty
    def is_labelled(self) -> bool:
        """Whether every code has a label. The ends of a scale alone do not make it categories."""
        kinds = set(map(type, self.cells))
        return Labelled in kinds and kinds <= {Labelled, type(None)}

    @cachedproperty
    def holds_measures(self) -> bool:
        """Whether it holds numbers, durations or values beyond a limit."""
        if self.is_numeric:
            return True
        measures = (is_number(x) or limit_of(x) or seconds_of(x) is not None for x in self.sample)
        return 2 * sum(map(bool, measures)) > len(self.sample)

    @property
    def holds_places(self) -> bool:
        """Whether most cells are places, and some of those are in words."""
        return self.places is not self.parsed and self.places.text.mean() < 0.5

    def holds_levels(self, levels: Sequence[str]) -> bool:
        keys = set(map(label_key, levels))
        return 2 * sum(label_key(text) in keys for text in self.sample) > len(self.sample)

    @cachedproperty
    def codes(self) -> Ints:
        """Equal where the cells are; -1 where they are missing."""
        if self.parsed.text.any() or not len(self.present):
            return self.labels.codes
        numbers = self.parsed.numbers
        return np.where(np.isnan(numbers), -1, np.searchsorted(np.unique(self.present), numbers))

    @cachedproperty
    def distinct(self) -> int:
        return int(self.codes.max()) + 1

    @property
    def repeats(self) -> bool:
        return self.distinct < int((self.codes >= 0).sum())

    @cachedproperty
    def counts_up(self) -> bool:
        """Whether it holds whole numbers that rise by 1 from row to row."""
        numbers = self.parsed.numbers
        return self.is_whole and len(numbers) > 1 and bool((np.diff(numbers) == 1).all())

    @cachedproperty
    def is_arranged(self) -> bool:
        """Whether its labels repeat as those of a design do: in runs, or round and round."""
        codes, k = self.codes, self.distinct
        if k < 2 or 2 * k > len(codes) or codes.min() < 0:
            return False
        starts = np.flatnonzero(np.append(True, codes[1:] != codes[:-1]))
        lengths = np.diff(starts, append=len(codes))
        if len(starts) == k:
            return bool(lengths.min() > 1)
        in_rounds = (np.resize(codes[starts][:k], len(starts)) == codes[starts]).all()
        return bool(in_rounds and len(starts) % k == 0 and not np.ptp(lengths))

    def counts(self) -> Ints:
        numbers = self.parsed.numbers
        for row in np.flatnonzero(~((numbers >= 0) & (numbers == np.floor(numbers))))[:1]:
            raise InputError(f"{self.place(row)}: a count must be a whole number, 0 or more")
        return np.minimum(numbers, 1e12).astype(np.int64)  # Far beyond every limit.

    def required_labels(self) -> Labels:
        for row in np.flatnonzero(self.labels.codes < 0)[:1]:
            raise InputError(
                f"{self.place(row)} is empty; if a label stands for the rows below it, fill it in"
            )
        return self.labels


def titles(columns: Sequence[Column]) -> list[str]:
    return [column.title for column in columns]


def first_rows(columns: Sequence[Column]) -> Floats:
    """The numbers and places by which a table's shape is judged, as [row, column]."""
    return np.column_stack([column.places.numbers[:1000] for column in columns])
