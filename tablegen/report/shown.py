"""Tables that print themselves, at a prompt and in a notebook."""

from typing import TYPE_CHECKING, Any

from ..core.errors import import_extra
from ..core.numbers import jsonable
from ..core.table import Document, Table
from .render import render

if TYPE_CHECKING:
    from pandas import DataFrame

_MOST_ROWS = 60


class ShownTable(Table):
    """A list of rows, each a dict by column name, with `title`, `columns` and `note`."""

    def __init__(self, table: Table, document: Document | None = None) -> None:
        super().__init__(table.title, table.columns, ())
        self.extend(table)
        vars(self).update(vars(table))
        self._document = document

    def render(self, format: str = "text") -> str:
        """The whole table as text, markdown, latex, html, csv or json."""
        return render(self._document or Document([self], self, self), format)

    def to_frame(self) -> "DataFrame":
        """The rows as a pandas DataFrame, with fractions as floats."""
        return frame_of(self)

    def _preview(self, format: str) -> str:
        if self._document or len(self) <= _MOST_ROWS:
            return self.render(format)
        note = f"{_MOST_ROWS} of {len(self):,} rows are shown; render() gives all. {self.note}"
        rows = (row.values() for row in self[:_MOST_ROWS])
        return ShownTable(Table(self.title, self.columns, rows, note.strip())).render(format)

    def __repr__(self) -> str:
        return self._preview("text").strip("\n")

    def _repr_html_(self) -> str:
        return self._preview("html")


def frame_of(table: Table) -> "DataFrame":
    def plain(cell: Any) -> Any:
        return cell if type(cell) is float else jsonable(cell)

    rows = [[plain(row[name]) for name in table.columns] for row in table]
    frame: DataFrame = import_extra("pandas", "pandas").DataFrame(rows, columns=list(table.columns))
    return frame


def shown(tables: dict[str, Table]) -> dict[str, Table]:
    return {name: ShownTable(table) for name, table in tables.items()}
