"""What the user says of the data. Whatever is None is left to marks, shape or a question."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

from ..core.errors import check_choice
from ..core.names import fold
from ..core.numbers import Typed, listed, whole
from ..core.options import option, switch, with_options
from .table.cells import text_of
from .table.framing import Framing
from .table.selection import one_or_many
from .table.table import ColumnName

IdColumn = ColumnName | Literal[False] | None  # False: there is none
_DECIMAL_MARKS = {"point": ".", "comma": ",", ".": ".", ",": ","}
_ONE_COLUMN = ("judge", "object", "value", "group", "x", "y", "id", "occasion", "first", "second")
_COLUMN_LISTS = ("objects", "columns", "scale", "items")


@dataclass(frozen=True)
@with_options()
class FileOptions:
    """Those that every test takes."""

    header: bool | None = option(
        "bool", "The first row has names; by default, judged from the table."
    )
    footer: int | None = option("int", "Leave out so many last rows; 0 keeps all.")
    delimiter: str | None = option("str", "A character; or tab, or space.")
    decimal: str | None = option("str", "The decimal mark: point or comma.")
    encoding: str | None = option("str", "If it is not Unicode; such as cp1252.")
    sheet: str | None = option("str", "Of a workbook; or the number of a document's table.")
    hidden: str | None = option(("keep", "skip"), "A sheet's hidden rows and columns.")
    na: Sequence[str] = option("code or list of codes", "For a missing value, such as -99.", ())
    where: Sequence[str] = option("dict, or list of 'COLUMN=VALUE'", "Use only these rows.", ())
    as_is: bool = switch("Pass the checks for what is unlikely to be meant, such as a -99.")


@dataclass(frozen=True)
@with_options()
class Asked(FileOptions):
    """A `Reader` names those that its test takes. One with no help is declared by that test."""

    layout: str | None = None
    value: ColumnName | None = option("column", "The values, where each has its own row.")
    count: ColumnName | None = option("column", "How often each row was seen.")
    order: Sequence[str | float] | None = option(
        "list", "A trend needs it, unless numbers, ISO dates or a wide table's columns give it."
    )
    levels: Sequence[str] = option("list", "Answers in words, from the lowest to the highest.", ())
    # Rankings
    judge: IdColumn = option("column or False", "The judges' ids.")
    object: ColumnName | None = option("column", "The objects, in a long table.")
    objects: Sequence[ColumnName] | None = option("list", "The columns of objects, or of places.")
    question: str | int | None = option("str", "Its number or text, where a survey has several.")
    average: bool = switch("Take the mean of each cell's runs.")
    missing: str | None = option(
        ("last", "absent", "drop"),
        "A gap was ranked below the rest, or was never shown; or its judge is left out.",
    )
    best: str | None = option(
        ("high", "low"), "Rankings have 1 first. Whatever else depends on the direction needs this."
    )
    needs_best: str = ""  # the keyword that depends on the direction
    n: int | None = None
    # Groups, and pairs of values
    group: ColumnName | None = option("column", "The groups, in a long table.")
    strata: ColumnName | None = option("column", "Compare groups within these, such as centres.")
    columns: Sequence[ColumnName] | None = option("list", "Those of a wide table that are used.")
    x: ColumnName | None = option("column", "The first values; or, alone, the differences.")
    y: ColumnName | None = option("column", "The second values.")
    id: ColumnName | None = option("column", "The subjects; otherwise rows pair up in order.")
    occasion: ColumnName | None = option("column", "In a long table: which of the two.")
    centre: Typed | None = option("number", "What values or differences are tested against, or 0.")
    sign: bool = False
    # Paired comparisons, and triples
    first: ColumnName | None = option("column", "The treatment that a positive value favours.")
    second: ColumnName | None = option("column", "The other treatment.")
    block: ColumnName | None = option("column", "Differences are ranked within each block.")
    scale: Sequence[ColumnName] | None = option(
        "list", "Columns of counts at equal steps, from most for the first to most for the second."
    )
    items: Sequence[ColumnName] | None = option("list", "The three columns of items.")
    trait: str | None = option("str", "Where the file has several.")
    panel: ColumnName | None = option("column", "Groups of judges, to test their agreement.")

    @property
    def named_columns(self) -> list[ColumnName]:
        single = (getattr(self, keyword) for keyword in _ONE_COLUMN)
        lists = (getattr(self, keyword) or () for keyword in _COLUMN_LISTS)
        names = [*single, *(name for own in lists for name in own)]
        return [name for name in names if name is not None and name is not False]

    @property
    def gives_roles(self) -> bool:
        """Whether the user has spoken, so that columns may be left over."""
        return bool(self.named_columns or self.layout or self.question or self.judge is False)

    @property
    def framing(self) -> Framing:
        mark = _DECIMAL_MARKS.get(self.decimal or "")
        wanted = frozenset(fold(name) for name in self.named_columns if not str(name).isdigit())
        header = self.header or (True if str(self.layout).startswith("count") else self.header)
        return Framing(header, self.footer, mark, tuple(self.na), wanted)


def checked(keywords: Mapping[str, Any]) -> dict[str, Any]:
    """The keywords that are given, in the form that `Asked` holds them in."""
    given = {name: value for name, value in keywords.items() if value is not None}
    for name, value in given.items():
        if name == "decimal":
            check_choice(name, value, tuple(_DECIMAL_MARKS))
        elif name in (*_COLUMN_LISTS, "order"):
            given[name] = listed(name, value)
        elif name in ("na", "levels"):
            given[name] = list(map(text_of, one_or_many(value)))
        elif name == "footer":
            given[name] = whole(name, value, 0)
        elif name == "where":
            pairs = value.items() if isinstance(value, Mapping) else ()
            texts = [f"{key}={text_of(x)}" for key, own in pairs for x in one_or_many(own)]
            given[name] = texts if isinstance(value, Mapping) else one_or_many(value)
    return given
