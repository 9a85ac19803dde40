"""A rectangle of cells in named columns, whatever its source."""

import re
from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import compress
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tablegen_kernels.arrays import Floats, Ints

from ..core.errors import InputError
from ..core.names import fold, index_of, some_of, warning
from . import roles
from .table.cells import NO_LABEL, UNSURE, is_number, number_of, text_of

Column = str | int  # a name, or a number counted from 1
_LARGEST = 1e100
# One empty cell makes pandas write a column's 1 as 1.0.
_WHOLE_AS_FLOAT = re.compile(r"\d{1,15}\.0+|\d(\.\d+)?e\+0\d")
_FILLER_WORDS = {"id", "name", "no", "nr", "number", "num", "code", "label"}


class Parsed(NamedTuple):
    numbers: Floats  # NaN for missing cells and for text
    text: NDArray[np.bool_]


class Labels(NamedTuple):
    names: list[str]  # as they first appear
    codes: Ints  # -1 where missing


def role_word(name: str) -> str:
    """'Judge ID' and 'judge_name' are both 'judge'."""
    words = re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).casefold())
    return "".join([word for word in words if word not in _FILLER_WORDS] or ["id"] * bool(words))


@dataclass
class Sheet:
    names: list[str]
    columns: list[Sequence[Any]]
    rows: Sequence[int]  # each row's number in the source
    named: bool = True
    from_file: bool = False
    mark: str = "."
    index: int | None = None  # the column that a frame had as its index
    notes: list[str] = field(default_factory=list)
    _parsed: dict[int, Parsed] = field(default_factory=dict, init=False)
    _labels: dict[int, Labels] = field(default_factory=dict, init=False)

    @property
    def all(self) -> range:
        return range(len(self.names))

    def keeping(self, rows: Sequence[int]) -> "Sheet":
        columns: list[Sequence[Any]] = [[column[i] for i in rows] for column in self.columns]
        return replace(self, columns=columns, rows=[self.rows[i] for i in rows])

    def without(self, columns: Collection[int | None]) -> "Sheet":
        kept = [c for c in self.all if c not in columns]
        names, cells = [self.names[c] for c in kept], [self.columns[c] for c in kept]
        index = kept.index(self.index) if self.index in kept else None
        return replace(self, names=names, columns=cells, index=index)

    def title(self, column: int) -> str:
        return self.names[column] or f"{column + 1}"

    def place(self, row: int | np.integer[Any], column: int) -> str:
        return f"row {self.rows[int(row)]}, column {self.title(column)[:60]}"

    def find(self, column: Column) -> int:
        named = any(fold(column) == fold(name) for name in self.names)
        if not named and str(column) in map(str, range(1, len(self.names) + 1)):
            return int(column) - 1
        return index_of(column, self.names, "column")

    def role(
        self, given: Column | None, words: Collection[str], taken: Collection[int | None] = ()
    ) -> int | None:
        """The given column, or else the only one whose name is among `words`."""
        if given is not None:
            return self.find(given)
        matches = [c for c in self.all if c not in taken and role_word(self.names[c]) in words]
        return matches[0] if len(matches) == 1 and self.named else None

    def parsed(self, column: int) -> Parsed:
        if column not in self._parsed:
            numbers, text = _parse(self.columns[column], self.mark)
            # Still too large for `numbers`, but safe in the arithmetic that finds the layout.
            self._parsed[column] = Parsed(numbers.clip(-2 * _LARGEST, 2 * _LARGEST), text)
        return self._parsed[column]

    def is_numeric(self, column: int) -> bool:
        """Whether at least half of what is there are numbers."""
        numbers, text = self.parsed(column)
        if self.mark == UNSURE:
            cells = compress(self.columns[column], text)
            text = np.array([not is_number(cell) for cell in cells])
        return bool(np.count_nonzero(~np.isnan(numbers)) >= text.sum())

    def numbers(self, column: int) -> Floats:
        """NaN where missing. Text is an error."""
        numbers, text = self.parsed(column)
        for row in np.flatnonzero(text | (np.abs(numbers) > _LARGEST))[:1]:
            cell = self.columns[column][int(row)]
            where = f"{self.place(row, column)}: {text_of(cell)[:60]!r}"
            if not text[row]:
                raise InputError(f"{where} is too large")
            if is_number(cell):
                raise InputError(f"{where} can be read in two ways; give --decimal point or comma")
            raise InputError(f"{where} is not a number; mend it or empty it")
        return numbers

    def counts(self, column: int) -> Ints:
        numbers = self.numbers(column)
        for row in np.flatnonzero(~((numbers >= 0) & (numbers == np.floor(numbers))))[:1]:
            raise InputError(
                f"{self.place(row, column)}: a count must be a whole number, 0 or more"
            )
        return np.minimum(numbers, 1e12).astype(np.int64)  # Far beyond every limit.

    def labels(self, column: int) -> Labels:
        if column not in self._labels:
            self._labels[column] = labels_of(self.columns[column])
        return self._labels[column]

    def required_labels(self, column: int) -> Labels:
        found = self.labels(column)
        for row in np.flatnonzero(found.codes < 0)[:1]:
            raise InputError(f"{self.place(row, column)} is empty or NA, and needs a name")
        return found

    def shared_labels(self, columns: Sequence[int]) -> Labels:
        """One numbering for several columns. The codes are [row, column]."""
        cells = [
            cell for row in zip(*(self.columns[c] for c in columns), strict=True) for cell in row
        ]
        names, codes = labels_of(cells)
        bare: dict[str, str] = {}
        for name in names:
            if (twin := bare.setdefault(fold(name).strip(".,;:'"), name)) != name:
                self.notes.append(warning(f"{twin[:60]!r} and {name[:60]!r} count as two names."))
                break
        return Labels(names, codes.reshape(-1, len(columns)))

    def distinct(self, column: int) -> int:
        return len(self.labels(column).names)

    def repeats(self, column: int) -> bool:
        return self.distinct(column) < int((self.labels(column).codes >= 0).sum())

    def warn_of_counts(self, unused: Collection[int]) -> None:
        for column in unused:
            numbers = self.parsed(column).numbers
            whole = bool(((numbers >= 0) & (numbers == np.floor(numbers))).all())
            is_id = role_word(self.names[column]) in roles.JUDGE or (np.diff(numbers) == 1).all()
            if whole and not is_id:
                title = self.title(column)[:60]
                self.notes.append(f"Column {title} is not used; if it holds counts, give --count.")

    def undecided(self, what: str, flags: str) -> InputError:
        columns = some_of([self.title(column) for column in self.all])
        return InputError(f"cannot tell {what} among the columns {columns}; give {flags}")


def labels_of(cells: Sequence[Any]) -> Labels:
    """Cells that differ only in letter case, spaces or a final .0 are one label."""
    texts = [cell if type(cell) is str else text_of(cell) for cell in cells]
    names: list[str] = []
    by_key: dict[str, int] = dict.fromkeys(NO_LABEL, -1)
    codes = {}
    for cell in dict.fromkeys(texts):
        key = (text := text_of(cell)).casefold()
        if _WHOLE_AS_FLOAT.fullmatch(key) and float(key).is_integer():
            key = str(int(float(key)))
        if key not in by_key:
            by_key[key] = len(names)
            names.append(text)
        codes[cell] = by_key[key]
    return Labels(names, np.array([codes[text] for text in texts], np.int64))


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
