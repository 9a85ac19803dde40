"""What every source is read into, and how large it may be."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

from ...analysis.data import MAX_CELLS
from ...core.errors import InputError, TablegenError, TooLargeError

Row = tuple[int, Sequence[Any]]  # with its number in the source
MAX_COLUMNS = 5000
_MAX_UNPACKED_BYTES = 2 * 10**9


class Uncalculated(float):
    """A workbook's formula that has no result."""


class Labelled(float):
    """A code with its label, as SPSS and Stata keep them."""

    label: str

    def __new__(cls, code: float, label: str) -> "Labelled":
        cell = super().__new__(cls, code)
        cell.label = label
        return cell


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
    """Data whose header is known."""

    names: Sequence[Any] | None
    columns: list[Sequence[Any]]
    indexed: bool = False  # the first column was a frame's index
    texts: Sequence[str] = ()  # longer names, as the variable labels of SPSS


def check_cells(cells: int) -> None:
    if cells > MAX_CELLS:
        raise TooLargeError(f"the data has too many cells; the limit is {MAX_CELLS:,}")


def check_shape(rows: int, columns: int) -> None:
    if columns > MAX_COLUMNS:
        raise TooLargeError(f"the table has {columns:,} columns; the limit is {MAX_COLUMNS:,}")
    check_cells(rows * columns)


def check_unpacked(size: int) -> None:
    if size > _MAX_UNPACKED_BYTES:
        raise TooLargeError("the file unpacks to over 2 GB")


@contextmanager
def reading_as(what: str) -> Iterator[None]:
    """Libraries let through whatever their parsers raise, and Rust's panics are no Exception."""
    try:
        yield
    except (TablegenError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:
        cause = type(error).__name__
        cause = "it has a password; save it without" if cause == "PasswordError" else cause
        raise InputError(f"the file is not a readable {what} ({cause})") from error
