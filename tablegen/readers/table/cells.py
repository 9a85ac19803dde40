"""What one cell means: a number however it is spelt, a missing value, or text."""

import math
import re
from collections.abc import Iterable
from decimal import Decimal
from numbers import Real

NO_LABEL = frozenset({"", "na", "n/a", "nan", "#n/a", "<na>", "nat", "null"})
# These can also be names: a dose may be called "none".
NO_NUMBER = NO_LABEL | {"none", "nil", "missing", "n.a.", "n.a", "#na", "\\n", ".", "?", "-", "--"}
NO_NUMBER |= {"\N{EN DASH}", "\N{EM DASH}"}
UNSURE = "?"  # in place of a decimal mark

_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f"))
_MINUS = {0x2212: "-", 0x2013: "-"}
_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")
_UNITS = re.compile(r"^([+-]?)[$\u20ac\u00a3\u00a5] ?| ?[%$\u20ac\u00a3]$")
_SPACED = re.compile(r"[+-]?\d{1,3}([ '\u2019]\d{3})+([.,]\d+)?")
_GROUPED = {
    ".": re.compile(r"[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?"),
    ",": re.compile(r"[+-]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?"),
}
_LONGEST_NUMBER = 100


def text_of(cell: object) -> str:
    """The cell as a tidy label."""
    if isinstance(cell, str):
        return " ".join(cell.translate(_INVISIBLE).split())
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    return "" if cell is None else " ".join(str(cell).split())


def _readings(text: str) -> dict[str, float]:
    """The number that the text is with each decimal mark."""
    if len(text) > _LONGEST_NUMBER:
        return {}
    scale = 100 if text.endswith("%") else 1
    text = _UNITS.sub(lambda match: match[1] or "", text.translate(_MINUS))
    if _SPACED.fullmatch(text):
        text = re.sub(r"[ '\u2019]", "", text)
    found = {}
    for mark, other in (".,", ",."):
        bare = text.replace(other, "") if _GROUPED[mark].fullmatch(text) else text
        if other not in bare and _PLAIN.fullmatch(bare := bare.replace(mark, ".")):
            found[mark] = float(bare) / scale
    return found


def number_of(cell: object, mark: str = ".") -> float | None:
    """NaN if the cell is missing; None if it is text, or a number that `mark` leaves in doubt."""
    if isinstance(cell, Real | Decimal):
        try:
            return float(cell)
        except (OverflowError, ValueError):
            return math.inf
    text = text_of(cell)
    if text.casefold() in NO_NUMBER:
        return math.nan
    readings = _readings(text)
    return next(iter(readings.values())) if len(set(readings.values())) == 1 else readings.get(mark)


def is_text(cell: object) -> bool:
    return number_of(cell) is None


def is_number(cell: object) -> bool:
    number = number_of(cell)
    return number is not None and not math.isnan(number)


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
