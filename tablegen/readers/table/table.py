"""Profiled columns under their headings, whatever their source."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import groupby

from ...core.errors import InputError
from ...core.names import fold, index_of, some_of, warning
from . import words
from .codes import NEGATIVE_CODES
from .labels import Labels, labels_of, twin_warnings
from .profile import Profile, Spelling, titles

Column = str | int  # a name, or a number counted from 1
Taken = Collection[Profile | None]


def _is_no_rating(column: Profile) -> bool:
    """Whether its values rule out a rating: 'Start date' may be one of the things rated."""
    return not column.is_numeric or bool((column.present > 1000).any())


@dataclass
class DataTable:
    columns: list[Profile]
    rows: Sequence[int]  # each row's number in the source
    spelling: Spelling
    named: bool = True
    from_file: bool = False
    header_guessed: bool = False  # that there is none
    stacked: bool = False  # the header has several rows
    index: Profile | None = None  # the column that a frame had as its index
    fixed: list[Profile] = field(default_factory=list)  # by --where, and so not among the columns
    caption: str = ""  # the title, and the names of the file and the sheet
    notes: list[str] = field(default_factory=list)
    accounted: set[Profile] = field(default_factory=set)

    @property
    def is_bare(self) -> bool:
        """Whether it is an array or lists in memory, without names."""
        return not (self.named or self.from_file)

    @property
    def is_survey(self) -> bool:
        """Whether it is a survey tool's export, or has a header of several rows like one."""
        return self.is_export or self.stacked

    @cached_property
    def is_export(self) -> bool:
        """Whether a survey tool wrote it."""
        names = {column.word for column in self.columns}
        asks = any(column.name.endswith("]") for column in self.columns) or self.stacked
        known = len(names & (words.RECORDED | words.MAYBE_RECORDED))
        recorded = [c for c in self.columns if c.word in words.RECORDED]
        if any(self.stacked or _is_no_rating(c) for c in recorded) and (asks or known >= 3):
            return True
        # In any language: a time and a grid of answers, or an id and two times.
        stamps = [column.holds_timestamps for column in self.columns[:3]]
        has_grid = any(run[0].name.endswith("]") for run in self.questions)
        return (any(stamps) and has_grid) or (stamps[1:] == [True] * 2 and "id" in names)

    @cached_property
    def questions(self) -> list[list[Profile]]:
        """Runs of two or more columns whose headings start alike."""
        runs = (list(run) for _, run in groupby(self.columns, lambda c: c.heading.question))
        return [run for run in runs if len(run) > 1 and run[0].heading.question is not None]

    def is_recorded(self, column: Profile) -> bool:
        """Whether the column says how an answer was given, and is not itself one."""
        if not self.is_export:
            return column.word in words.RECORDED and _is_no_rating(column)
        name = column.name.casefold()
        return (
            column.word in words.RECORDED | words.MAYBE_RECORDED
            or column.holds_timestamps
            or column.heading.item.casefold().endswith(" - text")
            or name.startswith(
                ("timing - ", "points - ", "feedback - ", "question time", "group time")
            )
            or " - display order" in name
            or any(part in f"{column.name}|{column.heading.code}" for part in ("_DO_", "_TEXT"))
        )

    def warn(self, text: str) -> None:
        self.notes.append(warning(text))

    def keeping(self, rows: Sequence[int]) -> "DataTable":
        numbers = [self.rows[i] for i in rows]
        kept = {c: replace(c, cells=[c.cells[i] for i in rows], rows=numbers) for c in self.columns}
        index = self.index and kept.get(self.index)
        return replace(self, columns=list(kept.values()), rows=numbers, index=index)

    def rest(self, taken: Taken) -> list[Profile]:
        return [column for column in self.columns if column not in taken]

    def at(self, position: int) -> Profile:
        return next(column for column in self.columns if column.position == position)

    def find(self, given: Column) -> Profile:
        """The column with this name; else with this number; else with this code or end of name."""
        names = [column.name for column in self.columns]
        if fold(given) in (fold(column.name) for column in self.fixed):
            raise InputError(
                f"--where leaves column {given} with one value, so it has no other use"
            )
        if fold(given) not in map(fold, names):
            aliases = [(c.position + 1, c.heading.code, c.heading.item) for c in self.columns]
            for kind in zip(*aliases, strict=True):
                if (keys := list(map(fold, kind))).count(fold(given)) == 1:
                    return self.columns[keys.index(fold(given))]
        return self.columns[index_of(given, names, "column")]

    def find_different(self, given: Sequence[Column | None], flags: str) -> list[Profile]:
        """The columns that are given. No two of the `flags` may name the same one."""
        columns = [self.find(column) for column in given if column is not None]
        if len(set(columns)) < len(columns):
            raise InputError(f"{flags} must be different columns")
        return columns

    def role(
        self, given: Column | None, names: Collection[str], taken: Taken = ()
    ) -> Profile | None:
        """The given column, or else the only one whose name is among `names`."""
        if given is not None:
            return self.find(given)
        matches = [column for column in self.rest(taken) if column.word in names]
        return matches[0] if len(matches) == 1 and self.named else None

    def names_in(self, cells: Sequence[object]) -> Labels:
        """Cells that name objects, with a warning of names that look alike."""
        labels = labels_of(cells, self.spelling.na)
        self.notes += twin_warnings(labels)
        for code in sorted(NEGATIVE_CODES.intersection(labels.names)):
            self.warn(f"{code} is taken as a name; if it means missing, give --na {code}.")
        for error in sorted(words.SHEET_ERRORS.intersection(labels.names)):
            self.warn(f"{error} is taken as a name; mend the formula that gave it.")
        return labels

    def shared_labels(self, columns: Sequence[Profile]) -> Labels:
        """One numbering for several columns. The codes are [row, column]."""
        self.account_for(columns)
        rows = zip(*(column.cells for column in columns), strict=True)
        names, codes = self.names_in([cell for row in rows for cell in row])
        return Labels(names, codes.reshape(-1, len(columns)))

    def tell_of_spreads(self, columns: Sequence[Profile]) -> None:
        if any(column.holds_spreads for column in columns):
            self.notes.append("Only the first number of each cell is used.")

    def account_for(self, columns: Taken) -> None:
        """Mark columns as used, or as left aside for a good reason."""
        self.accounted.update(column for column in columns if column is not None)

    def unaccounted(self) -> list[Profile]:
        """Columns of numbers that may be data, for all that their headings and values show."""
        rest = [] if self.is_export else self.rest(self.accounted)
        return [c for c in rest if c.is_numeric and c.varies and not c.is_bookkeeping]

    def trial(self) -> "DataTable":
        """A copy on which to try a reading."""
        return replace(self, notes=list(self.notes), accounted=set(self.accounted))

    def undecided(self, what: str, flags: str) -> InputError:
        columns = some_of(titles(self.columns))
        return InputError(f"cannot tell {what} among the columns {columns}; give {flags}")
