"""What every source is read into, and how large it may be."""

import zipfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

from ...analysis.data import MAX_CELLS
from ...core.errors import InputError, Question, TooLargeError

Row = tuple[int, Sequence[Any]]  # with its number in the source
MAX_COLUMNS = 5000
ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, EOFError)
RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻ᵃᵇᶜᵈᵉ"
_MAX_UNPACKED_BYTES = 2 * 10**9


class Uncalculated(str):
    """A workbook's formula that has no result."""


class Labelled(float):
    """A code with its label, as SPSS, Stata and ordered categoricals keep them."""

    label: str

    def __new__(cls, code: float, label: str) -> "Labelled":
        cell = super().__new__(cls, code)
        cell.label = label
        return cell


class Grid(NamedTuple):
    """A file's rows, among which the table is still to be found."""

    rows: Sequence[Row]
    notes: Sequence[str] = ()
    doubts: Sequence[Question] = ()
    delimiter: str = ""
    has_header: bool | None = None  # where the format says


class Frame(NamedTuple):
    """Data whose header is known."""

    names: Sequence[Any] | None
    columns: list[Sequence[Any]]
    indexed: bool = False  # the first column was a frame's index
    texts: Sequence[str] = ()  # longer names, as the variable labels of SPSS
    weight: str | None = None  # the column by which the file says that its rows are weighted


def raised(text: str) -> str:
    """A footnote's mark or an exponent, in characters that cannot join the number before it."""
    return text.replace(",", "").translate(str.maketrans("0123456789-abcde", RAISED))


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
def damaged(what: str, *errors: type[Exception]) -> Iterator[None]:
    """Only the errors by which a parser rejects its input are blamed on the file."""
    try:
        yield
    except InputError:
        raise
    except errors as error:
        cause = " ".join(str(error).split())[:200]
        raise InputError(f"the file is not a readable {what} ({cause})") from error
