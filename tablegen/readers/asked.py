"""What the user says of the data. Whatever is None is left to marks, shape or a question."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal, TypedDict

from ..core.errors import check_choice
from ..core.names import fold
from ..core.numbers import Typed, listed, whole
from .table.cells import text_of
from .table.framing import Framing
from .table.selection import Where, one_or_many
from .table.table import ColumnName

IdColumn = ColumnName | Literal[False] | None  # False: there is none
_DECIMAL_MARKS = {"point": ".", "comma": ",", ".": ".", ",": ","}
_CHOICES = {
    "decimal": tuple(_DECIMAL_MARKS),
    "hidden": ("keep", "skip"),
    "best": ("high", "low"),
    "missing": ("last", "absent", "drop"),
}
_ONE_COLUMN = ("judge", "object", "value", "group", "x", "y", "id", "occasion", "first", "second")
_COLUMN_LISTS = ("objects", "columns", "scale", "items")


class FileOptions(TypedDict, total=False):
    """How to read a file."""

    header: bool | None
    footer: int | None
    delimiter: str | None
    decimal: str | None
    encoding: str | None
    sheet: str | None
    hidden: str | None
    na: str | float | Sequence[str | float] | None
    where: Where | None
    question: str | int | None
    average: bool | None
    as_is: bool | None


@dataclass(frozen=True)
class Asked:
    header: bool | None = None
    footer: int | None = None
    delimiter: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    hidden: str | None = None
    na: Sequence[str] = ()
    where: Sequence[str] = ()
    as_is: bool = False
    layout: str | None = None
    value: ColumnName | None = None
    count: ColumnName | None = None
    order: Sequence[str | float] | None = None
    levels: Sequence[str] = ()
    # Rankings
    judge: IdColumn = None
    object: ColumnName | None = None
    objects: Sequence[ColumnName] | None = None
    question: str | int | None = None
    average: bool = False
    missing: str | None = None
    best: str | None = None
    needs_best: str = ""  # the keyword that depends on the direction
    n: int | None = None
    # Groups, and pairs of values
    group: ColumnName | None = None
    columns: Sequence[ColumnName] | None = None
    x: ColumnName | None = None
    y: ColumnName | None = None
    id: ColumnName | None = None
    occasion: ColumnName | None = None
    centre: Typed | None = None
    sign: bool = False
    # Paired comparisons, and triples
    first: ColumnName | None = None
    second: ColumnName | None = None
    block: ColumnName | None = None
    scale: Sequence[ColumnName] | None = None
    items: Sequence[ColumnName] | None = None
    trait: str | None = None
    panel: ColumnName | None = None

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
        if name in _CHOICES:
            check_choice(name, value, _CHOICES[name])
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
