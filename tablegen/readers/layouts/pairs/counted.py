"""What every layout of pairs is asked, and is read into."""

from collections.abc import Sequence
from typing import NamedTuple

from tablegen_kernels.arrays import Floats, Ints

from ...table import words
from ...table.profile import Profile
from ...table.table import Column, Table, Taken


class PairColumns(NamedTuple):
    first: Column | None = None
    second: Column | None = None
    value: Column | None = None
    block: Column | None = None
    times: Column | None = None
    scale: Sequence[Column] | None = None


class Request(NamedTuple):
    columns: PairColumns
    taken: Taken  # the treatments, blocks and counts
    counts: Profile | None

    def free(self, table: Table) -> list[Profile]:
        """The columns that may hold values: those of numbers, if there are any."""
        rest = [c for c in table.rest(self.taken) if c.name and c.word not in words.JUDGE]
        return [column for column in rest if column.is_numeric] or rest


class Counted(NamedTuple):
    """Differences, and how often each was seen: [row, column]."""

    values: Floats
    counts: Ints
    told: str
