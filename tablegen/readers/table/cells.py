"""What one cell means: a number however it is spelt, a missing value, a time, or text."""

import math
import re
from collections.abc import Iterable
from decimal import Decimal
from functools import lru_cache
from numbers import Real

from ..files.grid import Labelled

NO_LABEL = frozenset({"", "na", "n/a", "nan", "#n/a", "<na>", "nat", "null"})
# These can also be names: a dose may be called "none".
NO_NUMBER = NO_LABEL | {"none", "nil", "missing", "n.a.", "n.a", "#na", "\\n", ".", "?", "-", "--"}
NO_NUMBER |= {"\N{EN DASH}", "\N{EM DASH}"}
UNSURE = "?"  # in place of a decimal mark

_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f"))
_TO_ASCII = {0x2212: "-", 0x2013: "-", 0xFF0D: "-", 0xFF0E: "."}
_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")
_UNITS = re.compile(r"^([+-]?)[$\u20ac\u00a3\u00a5] ?| ?[%$\u20ac\u00a3]$")
_SPACED = re.compile(r"[+-]?\d{1,3}([ '\u2019]\d{3})+([.,]\d+)?")
_GROUPED = {
    ".": re.compile(r"[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?"),
    ",": re.compile(r"[+-]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?"),
}
_LONGEST_NUMBER = 100
_FIGURE = r"[+-]?[\d.,]+(?:[eE][+-]?\d+)? ?%?"
# A result with its spread, interval or rank, perhaps starred or in bold: 0.91 ± 0.02, 91.2(0.1)*.
_REPORTED = re.compile(
    rf"({_FIGURE}) ?(?:(?:±|\+/?-) ?{_FIGURE})? ?"
    rf"(?:[(\[] ?(?:±|\+/?-)? ?{_FIGURE}(?: ?[-,;] ?{_FIGURE})? ?[)\]])?"
)
_MARKUP = re.compile(
    r"\\(?:textbf|mathbf|underline)|[${}*\u2020\u2021\u2022\u25e6\u25cf\u25cb\u2191\u2193]"
)
_TIME = re.compile(r"\d{1,4}[-/.]\d\d?[-/.]\d{2,4}\b|\d{4}[-/]\d\d?[-/]\d|\d\d?:\d\d\b")


def text_of(cell: object) -> str:
    """The cell as a tidy label."""
    if isinstance(cell, str):
        return " ".join(cell.translate(_INVISIBLE).split())
    if isinstance(cell, Labelled):
        return text_of(cell.label)
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    return "" if cell is None else " ".join(str(cell).split())


def _without_markup(text: str) -> str:
    return _MARKUP.sub("", text.replace("\\pm", "±")).translate(_TO_ASCII).strip()


def has_spread(text: str) -> bool:
    """Whether a cell that is a number has a second one beside it."""
    return bool(re.search(r"±|\\pm|\+/?-|[(\[]", text))


def _readings(text: str) -> dict[str, float]:
    """The number that the text is with each decimal mark."""
    if len(text) > _LONGEST_NUMBER:
        return {}
    if reported := _REPORTED.fullmatch(_without_markup(text)):
        text = reported[1].strip()
    scale = 100 if text.endswith("%") else 1
    text = _UNITS.sub(lambda match: match[1] or "", text.translate(_TO_ASCII))
    if _SPACED.fullmatch(text):
        text = re.sub(r"[ '\u2019]", "", text)
    found = {}
    for mark, other in (".,", ",."):
        bare = text.replace(other, "") if _GROUPED[mark].fullmatch(text) else text
        if other not in bare and _PLAIN.fullmatch(bare := bare.replace(mark, ".")):
            found[mark] = float(bare) / scale
    return found


def _spelt_number(cell: object, mark: str) -> float | None:
    text = text_of(cell)
    if text.casefold() in NO_NUMBER:
        return math.nan
    readings = _readings(text)
    return next(iter(readings.values())) if len(set(readings.values())) == 1 else readings.get(mark)


# Ranks and ratings repeat, and finding the layout asks about each cell several times.
_remembered_number = lru_cache(maxsize=4096)(_spelt_number)


def number_of(cell: object, mark: str = ".") -> float | None:
    """NaN if the cell is missing; None if it is text, or a number that `mark` leaves in doubt."""
    if isinstance(cell, str) and len(cell) <= _LONGEST_NUMBER:
        return _remembered_number(cell, mark)
    if isinstance(cell, Real | Decimal):
        try:
            return float(cell)
        except (OverflowError, ValueError):
            return math.inf
    return _spelt_number(cell, mark)


def is_text(cell: object) -> bool:
    return number_of(cell) is None


def is_number(cell: object) -> bool:
    number = number_of(cell)
    return number is not None and not math.isnan(number)


def is_time(text: str) -> bool:
    """Whether the text starts as a date or a time of day does."""
    return bool(_TIME.match(text))


def decimal_mark(cells: Iterable[str], delimiter: str) -> str:
    """The mark that settles cells such as 1,234, from the cells that can be read only one way."""
    readings = (_readings(text_of(cell)) for cell in cells if "," in cell or "." in cell)
    marks, doubtful_comma = set(), False
    for found in readings:
        if len(found) == 1:
            marks |= set(found)
        elif found:
            doubtful_comma |= abs(found[","]) < abs(found["."])
    if marks:
        return marks.pop() if len(marks) == 1 else UNSURE
    if not doubtful_comma:
        return "."
    return "," if delimiter == ";" else UNSURE
