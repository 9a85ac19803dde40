"""Split text into cells, finding the delimiter."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from ..analysis.data import MAX_CELLS
from ..core.errors import InputError, TooLargeError

Row = tuple[int, list[str]]  # with its line number

# In order of preference: a comma may be a decimal mark, and a space part of a name.
_DELIMITERS = "\t;|, "
_SAMPLE_ROWS = 200
_NAMES = {"tab": "\t", "\\t": "\t", "space": " "}


def _split(text: str, delimiter: str) -> Iterator[Row]:
    lines = io.StringIO(text, newline=None)
    source = (line.strip() for line in lines) if delimiter == " " else lines
    reader = csv.reader(source, delimiter=delimiter, skipinitialspace=True)
    number = 1
    for cells in reader:
        if "".join(cells).strip():
            yield number, cells
        number = reader.line_num + 1


def _steadiness(text: str, delimiter: str) -> float:
    """The share of rows that the delimiter splits, with a bonus where it splits them alike."""
    try:
        rows = list(islice(_split(text, delimiter), _SAMPLE_ROWS))
    except csv.Error:
        return 0
    widths = [len(cells) for _, cells in rows if not cells[0].startswith("#")]
    split = Counter(width for width in widths if width > 1)
    return (split.total() + max(split.values(), default=0) / 2) / max(len(widths), 1)


def _find_delimiter(text: str) -> str:
    scores = {delimiter: _steadiness(text[: 10**6], delimiter) for delimiter in _DELIMITERS}
    best = max(scores[delimiter] for delimiter in _DELIMITERS[:-1])
    if best < 0.5 and scores[" "] > 1:
        return " "
    return next(d for d in _DELIMITERS if scores[d] >= 0.7 * best) if best else ","


def split_text(text: str, delimiter: str | None) -> tuple[list[Row], str]:
    """The rows that are not blank, and the delimiter."""
    if hint := re.match(r'"?sep=(.)"?[ \t]*(?=[\r\n])', text):  # as Excel writes it
        text, delimiter = text[hint.end() :], delimiter or hint[1]
    delimiter = _NAMES.get(delimiter, delimiter) if delimiter else _find_delimiter(text)
    if len(delimiter) != 1 or delimiter in '"\r\n':
        raise InputError(
            f"the delimiter must be one character, 'tab' or 'space'; got {delimiter!r}"
        )
    rows, cells = [], 0
    try:
        for row in _split(text, delimiter):
            rows.append(row)
            if (cells := cells + len(row[1])) > 2 * MAX_CELLS:
                raise TooLargeError(f"the file has over {2 * MAX_CELLS:,} cells")
    except csv.Error as error:
        after = rows[-1][0] if rows else 0
        raise InputError(
            f"cannot split the text after row {after}: is a quote left open?"
        ) from error
    return rows, delimiter
