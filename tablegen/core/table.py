"""A tidy table, and a document made of such tables and text."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from .sheet import Sheet


class Table(list[dict[str, Any]]):
    """A list of rows, each a dict by column name. `pandas.DataFrame(table)` takes it as it is."""

    def __init__(
        self, title: str, columns: Sequence[str], rows: Iterable[Iterable[Any]], note: str = ""
    ) -> None:
        super().__init__(dict(zip(columns, row, strict=True)) for row in rows)
        self.title, self.columns, self.note = title, tuple(columns), note


class Document(NamedTuple):
    """What a command prints: `parts` for people, `tidy` as CSV and `data` as JSON."""

    parts: Sequence[str | Table | Sheet]
    tidy: Table
    data: Any
