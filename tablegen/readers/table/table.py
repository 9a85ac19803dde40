"""Columns under their headings, whatever their source."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from itertools import groupby

from boltons.cacheutils import cachedproperty

from ...core.errors import InputError, Question
from ...core.names import fold, index_of
from . import words
from .cells import is_timestamp
from .column import Column, Spelling

ColumnName = str | int  # a name, or a number counted from 1
Taken = Collection[Column | None]


def _holds_timestamps(column: Column) -> bool:
    return bool(column.sample) and all(map(is_timestamp, column.sample))


def _is_no_rating(column: Column) -> bool:
    """Whether its values rule out a rating: 'Start date' may be one of the things rated."""
    return not column.is_numeric or bool((column.present > 1000).any())


@dataclass
class Table:
    columns: list[Column]
    rows: Sequence[int]  # each row's number in the source
    spelling: Spelling
    named: bool = True
    literal: bool = False  # It came as lists, an array or a dict, and is taken as it is.
    stacked: bool = False  # The header has several rows.
    index: int | None = None  # the position of the column that a frame had as its index
    fixed: Sequence[Column] = ()  # by --where, and so not among the columns
    selecting: Collection[int] = ()  # the positions of all the columns that --where names
    unread_rows: int = 0  # of a large file, whose start this is
    footer_rows: int = 0  # that were left out below it
    notes: Sequence[str] = ()
    doubts: Sequence[Question] = ()
    weight: str | None = None
    other_sheets: Sequence[str] = ()
    delimiter: str = ""

    @property
    def length(self) -> int:
        return len(self.rows) + self.unread_rows

    @cachedproperty
    def is_export(self) -> bool:
        """Whether a survey tool wrote it."""
        names = {column.word for column in self.columns}
        asks = any(column.name.endswith("]") for column in self.columns) or self.stacked
        known = len(names & (words.RECORDED | words.MAYBE_RECORDED))
        recorded = [c for c in self.columns if c.word in words.RECORDED]
        if any(self.stacked or _is_no_rating(c) for c in recorded) and (asks or known >= 3):
            return True
        # In any language: a time and then questions, or an id and two times.
        stamps = list(map(_holds_timestamps, self.columns[:3]))
        asks = any(column.name.endswith(("]", "?")) for column in self.columns)
        return (any(stamps) and asks) or (stamps[1:] == [True] * 2 and "id" in names)

    @cachedproperty
    def questions(self) -> list[list[Column]]:
        """Runs of two or more columns whose headings start alike."""
        runs = (list(run) for _, run in groupby(self.columns, lambda c: c.heading.question))
        return [run for run in runs if len(run) > 1 and run[0].heading.question is not None]

    def is_aside(self, column: Column) -> bool:
        """Whether its marks say that it is no data: a remark, or how an answer was given."""
        if (column.word in words.REMARK and not column.is_numeric) or column.name == "filter_$":
            return True
        if not self.is_export:
            return column.word in words.RECORDED and _is_no_rating(column)
        name = column.name.casefold()
        return (
            column.word in words.RECORDED | words.MAYBE_RECORDED | {"id", "respondent"}
            or _holds_timestamps(column)
            or column.heading.item.casefold().endswith(" - text")
            or name.startswith(("timing - ", "points - ", "feedback - ", "question time"))
            or " - display order" in name
            or any(part in f"{column.name}|{column.heading.code}" for part in ("_DO_", "_TEXT"))
        )

    def noting(self, sentence: str) -> "Table":
        return replace(self, notes=[*self.notes, sentence])

    def doubting(self, doubt: Question) -> "Table":
        return replace(self, doubts=[*self.doubts, doubt])

    def keeping(self, rows: Sequence[int]) -> "Table":
        numbers = [self.rows[i] for i in rows]
        kept = [replace(c, cells=[c.cells[i] for i in rows], rows=numbers) for c in self.columns]
        return replace(self, columns=kept, rows=numbers)

    def rest(self, taken: Taken) -> list[Column]:
        return [column for column in self.columns if column not in taken]

    def candidates(self, taken: Taken = ()) -> list[Column]:
        """The other columns that may hold data."""
        return [column for column in self.rest(taken) if not self.is_aside(column)]

    def namesakes(self, name: ColumnName) -> list[Column]:
        exact = [column for column in self.columns if column.name == str(name)]
        return exact or [column for column in self.columns if fold(column.name) == fold(name)]

    def find(self, given: ColumnName) -> Column:
        """The column with this name; else with this number; else with this code or end of name."""
        if fold(given) in (fold(column.name) for column in self.fixed):
            raise InputError(f"--where leaves column {given} with one value, and so with no use")
        if named := self.namesakes(given):
            if len(named) > 1 and named[1].block == named[0].block:
                numbers = " or ".join(str(column.position + 1) for column in named[:5])
                raise InputError(f"several columns are named {given}; give its number, {numbers}")
            return named[0]
        aliases = [(c.position + 1, c.heading.code, c.heading.item) for c in self.columns]
        for kind in zip(*aliases, strict=True):
            if (keys := list(map(fold, kind))).count(fold(given)) == 1:
                return self.columns[keys.index(fold(given))]
        return self.columns[index_of(given, [column.name for column in self.columns], "column")]

    def name_of(self, column: Column) -> ColumnName:
        """What a flag calls the column."""
        is_clear = column.name and len(self.namesakes(column.name)) == 1 and len(column.name) <= 60
        return column.name if is_clear and self.named else column.position + 1
