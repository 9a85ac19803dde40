"""What every source is read into, and how large it may be."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from ...analysis.data import MAX_CELLS
from ...core.errors import TooLargeError

Row = tuple[int, Sequence[Any]]  # with its number in the source
MAX_COLUMNS = 5000


class Uncalculated(float):
    """A workbook's formula that has no result."""


class Grid(NamedTuple):
    """A file's rows that are not blank."""

    rows: Sequence[Row]
    notes: list[str]
    delimiter: str = ""
    has_commas: bool = True  # whether a cell may hold one
    caption: str = ""  # the sheet's name
    has_uncalculated: bool = False


class Preview(NamedTuple):
    """The start of a large file."""

    start: Grid
    rows: int  # in the whole file
    count_labels: Callable[[str], int] = lambda heading: 0  # in a whole column; never too many


class Frame(NamedTuple):
    """Data in memory, whose header is known."""

    names: Sequence[Any] | None
    columns: list[Sequence[Any]]
    indexed: bool = False  # the first column was a frame's index


def check_cells(cells: int) -> None:
    if cells > MAX_CELLS:
        raise TooLargeError(f"the data has too many cells; the limit is {MAX_CELLS:,}")
