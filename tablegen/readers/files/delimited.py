"""Split text into cells, finding the delimiter."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice

from ...core.errors import InputError
from .grid import Grid, Row

# In order of preference: a comma may be a decimal mark, and a space part of a name.
_DELIMITERS = "\t;|, "
_SAMPLE_ROWS = 200
_NAMES = {"tab": "\t", "\\t": "\t", "space": " "}
_FIGURE = re.compile(r"\s*-?[\d.,]+\s*")


def records(lines: Iterable[str], delimiter: str) -> Iterator[tuple[int, int, list[str]]]:
    """The first line, the last line and the cells of each record that is not blank."""
    source = (line.strip() for line in lines) if delimiter == " " else lines
    reader = csv.reader(source, delimiter=delimiter, skipinitialspace=True)
    first = 1
    for cells in reader:
        if "".join(cells).strip():
            yield first, reader.line_num, cells
        first = reader.line_num + 1


def _sample(text: str, delimiter: str) -> list[list[str]]:
    try:
        found = islice(records(io.StringIO(text, newline=None), delimiter), _SAMPLE_ROWS)
        return [cells for _, _, cells in found if not cells[0].startswith("#")]
    except csv.Error:
        return []


def _steadiness(rows: list[list[str]]) -> float:
    """The share of rows that are split, with a bonus where they are split alike."""
    split = Counter(len(cells) for cells in rows if len(cells) > 1)
    return (split.total() + max(split.values(), default=0) / 2) / max(len(rows), 1)


def _find_delimiter(text: str) -> str:
    samples = {delimiter: _sample(text, delimiter) for delimiter in _DELIMITERS}
    scores = {delimiter: _steadiness(rows) for delimiter, rows in samples.items()}
    best = max(scores[delimiter] for delimiter in _DELIMITERS[:-1])
    if best < 0.5 and scores[" "] > 1:
        return " "
    if not best:
        return ","
    preferred = next(d for d in _DELIMITERS if scores[d] >= 0.7 * best)
    # Cells such as Plum;Fig;Lime are split by a delimiter that does not fit the header.
    all_alike = scores[","] == 1.5 and not re.search(r"\d,\d", ",".join(samples[","][0]))
    return "," if all_alike and scores[preferred] < 1.5 else preferred


def delimiter_of(text: str, given: str | None) -> tuple[str, str]:
    """The delimiter, and the text without the line in which Excel may name it."""
    if hint := re.match(r'"?sep=(.)"?[ \t]*(?=[\r\n])', text):
        text, given = text[hint.end() :], given or hint[1]
    delimiter = _NAMES.get(given, given) if given else _find_delimiter(text[: 10**6])
    if len(delimiter) != 1 or delimiter in '"\r\n':
        raise InputError(
            f"the delimiter must be one character, 'tab' or 'space'; got {delimiter!r}"
        )
    return delimiter, text


def _is_row(parts: list[str], above: Sequence[str]) -> bool:
    usual = sum(part in above or bool(_FIGURE.fullmatch(part)) for part in parts)
    return len(parts) == len(above) > 1 and 2 * usual >= len(parts)


def _swallows_rows(lines: list[str], above: Sequence[str], delimiter: str) -> bool:
    """Whether a record of several lines comes of a stray quote, not of a cell with line breaks."""
    stripped = [re.sub(r'" +(?=[,;|\t]|$)', '"', line) + "\n" for line in lines]
    try:
        cells = next(csv.reader(stripped, delimiter=delimiter, skipinitialspace=True, strict=True))
    except csv.Error:
        return any(delimiter in line for line in lines[1:])
    # Two stray quotes close each other, but each line is still a whole row.
    bare = [line.split(delimiter) for line in lines]
    if all(len(parts) == len(cells) > 4 for parts in bare) or all(_is_row(p, above) for p in bare):
        return True
    inner = (line.split(delimiter) for cell in cells if "\n" in cell for line in cell.split("\n"))
    return any(_is_row(parts, above) for parts in inner)


def split_text(text: str, given: str | None, notes: list[str]) -> Grid:
    if text.startswith("```"):  # as pasted from Markdown
        text = re.sub(r"\A```\w*|```\s*\Z", "", text)
    delimiter, text = delimiter_of(text, given)
    rows: list[Row] = []
    lines: list[str] = []
    last = 0
    try:
        for first, last, cells in records(io.StringIO(text, newline=None), delimiter):
            if last > first:
                lines = lines or re.split(r"\r\n|\r|\n", text)
                if _swallows_rows(lines[first - 1 : last], rows[-1][1] if rows else [], delimiter):
                    raise InputError(
                        f"row {first} opens a quote that takes in the rows after it, to row "
                        f"{last}; close or remove the quote"
                    )
            rows.append((first, tuple(cells)))  # The cycle collector soon passes over a tuple.
    except csv.Error as error:
        raise InputError(f"cannot split row {last + 1}: is a quote left open?") from error
    return Grid(rows, notes, delimiter, '"' in text if delimiter == "," else "," in text)
