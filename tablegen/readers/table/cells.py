"""What one cell means: a number, a missing value, a date, a duration or text."""

import math
import re
from collections.abc import Iterable
from datetime import UTC, datetime, time, timedelta
from decimal import Decimal
from functools import lru_cache
from numbers import Real

from ..files.grid import RAISED, Labelled

NO_LABEL = frozenset({"", "na", "n/a", "nan", "#n/a", "<na>", "nat", "null"})
# These can also be names: a dose may be called "none".
NO_NUMBER = NO_LABEL | {"none", "nil", "missing", "n.a.", "n.a", "#na", "\\n", ".", "?", "-", "--"}
NO_NUMBER |= {"\N{EN DASH}", "\N{EM DASH}"}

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
_FOOTNOTE = re.compile(rf"(?<=[\d)])(?<!\b10) ?(?!⁻)[{RAISED}]+")  # 10³ may be a power.
_TIMESTAMP = re.compile(r"\d{1,4}[-/.]\d\d?[-/.]\d{1,4},?[ T]\d\d?[:.]\d\d")
_CLOCK = re.compile(r"(?:(\d+) days?,? )?(?:(\d+):)?(\d+):([0-5]\d(?:[.,]\d+)?)")
_ISO_DURATION = re.compile(r"P(?=.*\d)(?:(\d+)D)?(?:T(?:(\d+)H)?(?:(\d+)M)?(?:(\d+\.?\d*)S)?)?")
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)


def text_of(cell: object) -> str:
    """The cell as a tidy label."""
    if isinstance(cell, str):
        return " ".join(cell.translate(_INVISIBLE).split())
    if isinstance(cell, Labelled):
        return text_of(cell.label)
    if isinstance(cell, bytes):
        return text_of(cell.decode(errors="backslashreplace"))
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    if cell is None or (text := " ".join(str(cell).split())) in ("nan", "NaT", "<NA>"):
        return ""
    return text.removesuffix(" 00:00:00") if isinstance(cell, datetime) else text


def _without_markup(text: str) -> str:
    bare = _MARKUP.sub("", text.replace("\\pm", "±")).translate(_TO_ASCII)
    return _FOOTNOTE.sub("", bare).strip()


def has_spread(text: str) -> bool:
    """Whether a cell that is a number has a second one beside it."""
    return bool(re.search(r"±|\\pm|\+/?-|[(\[]", text))


def readings_of(text: str) -> dict[str, float]:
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
    readings = readings_of(text)
    return readings.get(mark, next(iter(readings.values()), None))


# Ranks and ratings repeat, and finding the layout asks about each cell several times.
_remembered_number = lru_cache(maxsize=4096)(_spelt_number)


def number_of(cell: object, mark: str = ".") -> float | None:
    """NaN if the cell is missing; None if it is text. `mark` settles 1,234 and 1.234."""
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


def is_timestamp(text: str) -> bool:
    return bool(_TIMESTAMP.match(text))


def days_of(text: str) -> float | None:
    """An ISO date, with or without a time, as the days since 1970."""
    if not re.match(r"\d{4}-\d\d\b", text):
        return None
    try:
        moment = datetime.fromisoformat(f"{text}-01" if len(text) == len("2026-03") else text)
    except ValueError:
        return None
    return (moment.replace(tzinfo=moment.tzinfo or UTC) - _EPOCH) / timedelta(days=1)


def seconds_of(cell: object) -> float | None:
    """A duration such as 1:02:03, 2:03.5 or PT2M3S."""
    if isinstance(cell, timedelta):
        return cell.total_seconds()
    text = cell.isoformat() if isinstance(cell, time) else text_of(cell)[:_LONGEST_NUMBER]
    if not (match := _CLOCK.fullmatch(text) or _ISO_DURATION.fullmatch(text)):
        return None
    days, hours, minutes, seconds = (float(part.replace(",", ".")) for part in match.groups("0"))
    return ((days * 24 + hours) * 60 + minutes) * 60 + seconds


def limit_of(text: str, mark: str = ".") -> tuple[str, float] | None:
    """The side and the limit of a value that is known only as <0.2 or >100."""
    if text[:1] in ("<", ">") and is_number(text[1:]):
        return text[0], number_of(text[1:], mark) or 0.0
    return None


def decimal_mark(cells: Iterable[str]) -> str | None:
    """The one mark of the cells that can be read only one way, if they agree."""
    readings = (readings_of(text_of(cell).lstrip("<>")) for cell in cells)
    marks = {mark for found in readings if len(found) == 1 for mark in found}
    return marks.pop() if len(marks) == 1 else None
