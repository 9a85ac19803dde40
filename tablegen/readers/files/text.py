"""From a file's bytes to text, and from delimited text to cells."""

import codecs
import csv
import io
import re
import unicodedata
from collections.abc import Sequence

from ...core.errors import InputError, Offer, Question
from .grid import Grid, Row

DELIMITERS = {",": ",", ";": ";", "tab": "\t", "|": "|", "space": " "}
_LIKELY_ENCODINGS = ("cp1252", "cp1250", "cp1251", "cp932", "gb18030", "cp949", "mac_roman")
_FIGURE = re.compile(r"\s*-?[\d.,]+\s*")
_SAMPLE_LINES = 100
_MARKS = {  # UTF-32 is first, since one of its marks begins with one of UTF-16's.
    "utf-32": (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE),
    "utf-16": (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE),
}


def _other_encodings(content: bytes, cause: str) -> Question:
    """Each offer shows what it makes of the first word that is not ASCII."""
    if b"\0" in content:
        return Question(cause, [Offer({"encoding": f"utf-16-{end}"}) for end in ("le", "be")])
    word = re.search(rb"[A-Za-z]{0,20}[\x80-\xff][\x40-\xff]{0,19}", content)
    shown = {name: (word[0] if word else b"").decode(name, "ignore") for name in _LIKELY_ENCODINGS}
    remarks = {name: f"it has the word {text!r}" for name, text in shown.items()}
    return Question(cause, [Offer({"encoding": name}, remark=remarks[name]) for name in shown])


def decode(content: bytes, encoding: str | None) -> str:
    marked = (name for name, marks in _MARKS.items() if content.startswith(marks))
    encoding = encoding or next(marked, "utf-8")
    try:
        text = content.decode(encoding).rstrip("\x1a\0").lstrip("\ufeff")
    except LookupError as error:
        raise InputError(f"unknown encoding {encoding!r}") from error
    except UnicodeError as error:
        cause = f"the file is not {encoding} text, so its --encoding must be named"
        raise _other_encodings(content, cause) from error
    if "\0" in text:
        raise _other_encodings(content, f"the file is not {encoding} text; export it as CSV")
    return unicodedata.normalize("NFC", text)


def _delimiter_of(text: str, given: str | None) -> str:
    if given is None:
        from clevercsv import Detector

        sample = "\n".join(text[:200_000].splitlines()[:_SAMPLE_LINES])
        found = Detector().detect(sample, list(DELIMITERS.values()), method="consistency")
        return (found and found.delimiter) or "\t"  # One column has none.
    delimiter = {**DELIMITERS, "\\t": "\t"}.get(given, given)
    if len(delimiter) != 1 or delimiter in '"\r\n':
        raise InputError(
            f"the delimiter must be one character, 'tab' or 'space'; got {delimiter!r}"
        )
    return delimiter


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


def split_text(text: str, given: str | None) -> Grid:
    if text.startswith("```"):  # as pasted from Markdown
        text = re.sub(r"\A```\w*|```\s*\Z", "", text)
    if hint := re.match(r'"?sep=(.)"?[ \t]*(?=[\r\n])', text):  # as Excel may name the delimiter
        text, given = text[hint.end() :], given or hint[1]
    delimiter, source = _delimiter_of(text, given), io.StringIO(text, newline=None)
    reader = csv.reader(
        map(str.strip, source) if delimiter == " " else source,
        delimiter=delimiter,
        skipinitialspace=True,
    )
    rows: list[Row] = []
    lines: list[str] = []
    first = 1
    try:
        for cells in reader:
            if (last := reader.line_num) > first:
                lines = lines or re.split(r"\r\n|\r|\n", text)
                if _swallows_rows(lines[first - 1 : last], rows[-1][1] if rows else [], delimiter):
                    raise InputError(
                        f"row {first} opens a quote that takes in the rows after it, to row "
                        f"{last}; close or remove the quote"
                    )
            if any(cells):
                rows.append((first, tuple(cells)))  # The cycle collector soon passes over a tuple.
            first = last + 1
    except csv.Error as error:
        raise InputError(f"cannot split row {first}: is a quote left open?") from error
    return Grid(rows, delimiter=delimiter)
