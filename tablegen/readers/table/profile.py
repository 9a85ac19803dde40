"""A column, and what it holds. Each fact is found once, when it is first asked for."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import compress
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tablegen_kernels.arrays import Floats, Ints

from ...core.errors import InputError
from ..files.grid import Labelled
from .cells import UNSURE, has_spread, is_number, is_time, number_of, text_of
from .headings import Heading
from .labels import Labels, labels_of
from .ordinals import ordinal_of, place_of
from .words import BOOKKEEPING, SPREAD, role_word, words_in

_LARGEST = 1e100
_SAMPLE = 200


class Parsed(NamedTuple):
    numbers: Floats  # NaN for missing cells and for text
    text: NDArray[np.bool_]


class Spelling(NamedTuple):
    """How a table writes its numbers."""

    mark: str = "."
    na: Sequence[str] = ()  # the user's codes for a missing value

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
class Profile:
    heading: Heading
    position: int  # counted from 0
    cells: Sequence[Any]
    rows: Sequence[int]  # each cell's row in the source
    spelling: Spelling

    @property
    def name(self) -> str:
        return self.heading.name

    @property
    def title(self) -> str:
        return self.name or str(self.position + 1)

    @cached_property
    def word(self) -> str:
        return role_word(self.name)

    def place(self, row: int | np.integer[Any]) -> str:
        return f"row {self.rows[int(row)]}, column {self.title[:60]}"

    @cached_property
    def sample(self) -> list[str]:
        """The first cells that are not empty."""
        return [text for text in map(text_of, self.cells[: 10 * _SAMPLE]) if text][:_SAMPLE]

    @cached_property
    def parsed(self) -> Parsed:
        numbers, text = _parse(self.cells, self.spelling.mark)
        if self.spelling.na:
            codes = np.array(
                [number_of(code, self.spelling.mark) for code in self.spelling.na], float
            )
            numbers = np.where(np.isin(numbers, codes), np.nan, numbers)
            text = text & (self.labels.codes >= 0) if text.any() else text
        # Still too large for `numbers`, but safe in the arithmetic that finds the layout.
        return Parsed(numbers.clip(-2 * _LARGEST, 2 * _LARGEST), text)

    @cached_property
    def present(self) -> Floats:
        """The numbers that are there."""
        return self.parsed.numbers[~np.isnan(self.parsed.numbers)]

    @cached_property
    def is_numeric(self) -> bool:
        """Whether at least half of what is there are numbers."""
        text = self.parsed.text
        if self.spelling.mark == UNSURE:
            text = np.array([not is_number(cell) for cell in compress(self.cells, text)])
        return bool(len(self.present) >= text.sum())

    @property
    def is_empty(self) -> bool:
        return not len(self.present) and not self.parsed.text.any()

    @cached_property
    def is_whole(self) -> bool:
        return bool((self.present == np.floor(self.present)).all())

    @cached_property
    def is_in_turn(self) -> bool:
        """Whether the numbers rise, or rise over and over alike, as ids, runs and doses do."""
        numbers = self.parsed.numbers
        period = np.argmax(np.append(np.diff(numbers) < 0, True)) + 1
        repeated = (np.resize(numbers[:period], len(numbers)) == numbers).all()
        return bool(repeated and len(numbers) > 3 and period > 1 and numbers[0] < numbers.max())

    @cached_property
    def is_run(self) -> bool:
        """Whether it holds consecutive whole numbers equally often, in any order."""
        values, times = np.unique(self.present, return_counts=True)
        even = len(values) > 1 and not np.ptp(times)
        return bool(even and self.is_whole and np.ptp(values) < len(values))

    @property
    def is_bookkeeping(self) -> bool:
        """Whether its heading or its numbers mark it as an id, a descriptor or a summary."""
        is_named = not self.word or self.word in BOOKKEEPING or SPREAD & set(words_in(self.name))
        counts_up = self.is_in_turn and (not self.repeats or np.ptp(self.present) < self.distinct)
        return bool(is_named or (counts_up and self.is_whole))

    @property
    def holds_places(self) -> bool:
        """Whether most cells are places, and some of those are in words."""
        return self.places is not self.parsed and self.places.text.mean() < 0.5

    @cached_property
    def is_labelled(self) -> bool:
        """Whether every code has a label. The ends of a scale alone do not make it categories."""
        return set(map(type, self.cells)) - {type(None)} == {Labelled}

    @cached_property
    def holds_times(self) -> bool:
        return not self.is_numeric and all(map(is_time, self.sample))

    @property
    def holds_timestamps(self) -> bool:
        return self.holds_times and all(":" in text and len(text) > 11 for text in self.sample)

    @cached_property
    def holds_spreads(self) -> bool:
        return any(has_spread(text) and is_number(text) for text in self.sample[:20])

    @cached_property
    def places(self) -> Parsed:
        """As `parsed`, with places in words as numbers."""
        numbers, text = self.parsed
        if not text.any() or all(place_of(each) is None for each in self.sample):
            return self.parsed
        names, codes = self.labels
        known = [*map(place_of, names), None]
        worded, unknown = np.array(known, float), np.array([each is None for each in known])
        return Parsed(np.where(text, worded[codes], numbers), text & unknown[codes])

    @cached_property
    def holds_ordinals(self) -> bool:
        if self.is_numeric:
            return False
        return 2 * sum(bool(ordinal_of(text)) for text in self.sample) > len(self.sample)

    @property
    def holds_values(self) -> bool:
        """Whether it holds numbers, or ordinals such as '2nd'."""
        return self.is_numeric or self.holds_ordinals

    @cached_property
    def labels(self) -> Labels:
        return labels_of(self.cells, self.spelling.no_label)

    @property
    def distinct(self) -> int:
        return len(self.labels.names)

    @property
    def varies(self) -> bool:
        return bool(np.ptp(self.present)) if len(self.present) > 1 else self.distinct > 1

    @cached_property
    def repeats(self) -> bool:
        if len(self.cells) > _SAMPLE:  # The start of a long column as a rule settles it.
            names, codes = labels_of(self.cells[:_SAMPLE], self.spelling.no_label)
            if len(names) < (codes >= 0).sum():
                return True
        return self.distinct < int((self.labels.codes >= 0).sum())

    def recurs_across(self, other: "Profile") -> bool:
        """Whether its labels come with several of the other's, but never twice with one."""
        pairs = set(zip(self.labels.codes.tolist(), other.labels.codes.tolist(), strict=True))
        return len(pairs) == len(self.cells) >= 1.5 * self.distinct

    def numbers(self, or_places: bool = False) -> Floats:
        """NaN where missing. Text is an error."""
        numbers, text = self.places if or_places else self.parsed
        for row in np.flatnonzero(text | (np.abs(numbers) > _LARGEST))[:1]:
            cell = self.cells[int(row)]
            where = f"{self.place(row)}: {text_of(cell)[:60]!r}"
            if not text[row]:
                raise InputError(f"{where} is too large")
            if is_number(cell):
                raise InputError(f"{where} can be read in two ways; give --decimal point or comma")
            raise InputError(f"{where} is not a number; mend it, or see --na if it means missing")
        return numbers

    def counts(self) -> Ints:
        numbers = self.numbers()
        for row in np.flatnonzero(~((numbers >= 0) & (numbers == np.floor(numbers))))[:1]:
            raise InputError(f"{self.place(row)}: a count must be a whole number, 0 or more")
        return np.minimum(numbers, 1e12).astype(np.int64)  # Far beyond every limit.

    def required_labels(self) -> Labels:
        for row in np.flatnonzero(self.labels.codes < 0)[:1]:
            raise InputError(f"{self.place(row)} is empty or NA, and needs a name")
        return self.labels


def titles(columns: Sequence[Profile]) -> list[str]:
    return [column.title for column in columns]
