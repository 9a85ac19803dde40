"""A table as people see it: figures already rounded, in columns that may share a heading."""

from collections.abc import Mapping, Sequence
from typing import Literal, NamedTuple


class Entry(NamedTuple):
    text: str = ""
    aside: str = ""  # a second figure, shown in brackets
    marks: str = ""  # each character refers to a note
    span: int = 0  # If set, a heading over so many columns; the rest of them are blank.


class Column(NamedTuple):
    heading: str
    group: str = ""  # a heading above, shared with its neighbours
    # Values of a column have equal decimals, and probabilities have one digit before the point.
    # So the points line up when values go to the right and probabilities to the left.
    kind: Literal["value", "probability", "words"] = "value"


Row = Sequence[Entry]
Block = Sequence[Row]


class Sheet(NamedTuple):
    title: str
    columns: Sequence[Column]
    blocks: Sequence[Block]  # A gap parts them, and a page breaks between them if it can.
    notes: Sequence[str] = ()
    label: str = ""  # for cross-references
    stubs: int = 0  # leading columns that every part of a split sheet repeats
    block_stubs: int = 0  # those of them that are shown on a block's first row alone
    continued: bool = False
    # By the mark or the cell's text that each explains. A part has only those that it uses.
    footnotes: Mapping[str, str] = {}


BLANK = Entry()
# Italics stand for these, where there are any.
ESTIMATE_MARKS = {"inversion": "i", "series": "s", "monte-carlo": "m"}
ROWS_ON_A_PAGE = 42
