"""One attempt to read a table: the roles that it gives, and what it has to tell and to doubt."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from typing import Any

from ..core.errors import InputError, Offer, Question
from ..core.numbers import listed
from .asked import Asked
from .files.preflib import Election
from .table import words
from .table.column import Column
from .table.table import ColumnName, Table, Taken

LEADING = 6  # offers of one layout before those of the others, since only the first are shown


def in_order(keyword: str, names: Sequence[str]) -> Offer:
    """An order that is only a start for the user's own."""
    return Offer({keyword: list(names)}, remark=f"you have put --{keyword} in rising order")


@dataclass
class Reading:
    table: Table
    asked: Asked
    election: Election | None = None  # in place of the table, which is then empty
    takes_places: bool = False  # '2nd' is a value
    notes: list[str] = field(default_factory=list)
    doubts: list[Question] = field(default_factory=list)
    roles: dict[str, Any] = field(default_factory=dict)  # the keywords that ask for this reading
    used: set[Column] = field(default_factory=set)

    def given(self, *keywords: str) -> list[Column | None]:
        """The columns that these keywords name. No two may name the same one."""
        names = [getattr(self.asked, keyword) for keyword in keywords]
        columns = [None if x is None or x is False else self.table.find(x) for x in names]
        found = [column for column in columns if column]
        if len(set(found)) < len(found):
            flags = (f"--{key}" for key, column in zip(keywords, columns, strict=True) if column)
            raise InputError(f"{' and '.join(flags)} must be different columns")
        return columns

    def given_list(self, names: Sequence[ColumnName]) -> list[Column]:
        columns = list(map(self.table.find, listed("the columns", names)))
        if len(set(columns)) < len(columns):
            raise InputError("a column can be named only once")
        return columns

    def marked(self, names: Collection[str], taken: Taken = ()) -> Column | None:
        """The only column whose heading is among `names`."""
        matches = [column for column in self.table.rest(taken) if column.word in names]
        return matches[0] if len(matches) == 1 else None

    def holds_values(self, column: Column) -> bool:
        if self.asked.levels:
            return column.holds_levels(self.asked.levels)
        return column.holds_measures or (self.takes_places and column.holds_places)

    def needs_role(self, column: Column) -> bool:
        """Whether it holds numbers that vary or labels that repeat, and no mark sets it aside."""
        if (
            self.table.is_aside(column)
            or column.distinct < 2
            or column.position == self.table.index
        ):
            return False
        numbers_rows = column.word in words.ID or not column.word or column.position == 0
        if column.word in words.SERIAL or (numbers_rows and column.counts_up):
            return False
        if column.word in words.ID and not column.repeats and not (column.present % 1).any():
            return False
        return column.repeats or self.holds_values(column) or len(column.present) > 0

    def keywords(self, **roles: Any) -> dict[str, Any]:
        """The roles as the user would give them."""

        def spelt(role: Any) -> Any:
            if isinstance(role, list):
                return list(map(spelt, role))
            return self.table.name_of(role) if isinstance(role, Column) else role

        return {name: spelt(role) for name, role in roles.items() if role is not None}

    def offer(self, test: str = "", **roles: Any) -> Offer:
        return Offer(self.keywords(**roles), test)

    def take(self, **roles: Any) -> None:
        self.roles |= self.keywords(**roles)
        for role in roles.values():
            own = role if isinstance(role, list) else [role]
            self.used.update(column for column in own if isinstance(column, Column))

    def doubt(self, cause: str, *offers: Offer) -> None:
        self.doubts.append(Question(cause, offers))
