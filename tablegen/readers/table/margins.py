"""What surrounds a file's table: its title and its footer."""

from collections import Counter
from collections.abc import Sequence
from itertools import zip_longest
from typing import Any

from ..files.grid import Row
from . import words
from .cells import is_number, is_text, number_of, text_of
from .dates import is_time
from .words import role_word

LOOK_AHEAD = 50


def filled(cells: Sequence[Any]) -> list[str]:
    return [text for text in map(text_of, cells) if text]


def _is_remark(cells: Sequence[Any]) -> bool:
    first, *others = filled(cells)
    is_comment = len(first) > 1 and first[0] == "#" and first not in words.SHEET_ERRORS
    return is_text(first) and (not others or is_comment)


def _has_numbers(rows: list[Row]) -> bool:
    return any(is_number(cell) for _, cells in rows[:3] for cell in cells)


def title_rows(rows: list[Row]) -> int:
    """Rows of text, narrower than the table, above its first full row."""
    counts = [len(filled(cells)) for _, cells in rows[:LOOK_AHEAD]]
    width = max(Counter(counts).items(), key=lambda item: (item[1], item[0]))[0]
    for i, (_, cells) in enumerate(rows[: len(counts) - 1]):
        commented = filled(cells)[0].startswith("# ") and all(map(is_text, filled(rows[i + 1][1])))
        if (
            max(counts) > 1
            and _is_remark(cells)
            and (counts[i] < max(counts) or (commented and _has_numbers(rows[i + 2 :])))
        ):
            continue
        if any(role_word(cell) in words.RECORDED for cell in filled(cells)[1:]):
            return i  # a survey's header, with gaps
        below = rows[i + 1 : i + 6]
        header_below = any(len(f := filled(c)) >= width and all(map(is_text, f)) for _, c in below)
        if not (counts[i] < width and header_below and is_text(filled(cells)[0])):
            return i
    return len(counts) - 1


def _holds_extremes(rows: list[Row], word: str) -> bool:
    """Whether the last row is the min or the max of those above, and not a judge called Max."""
    above = [c for _, c in rows[:-1] if role_word(filled(c)[0]) not in words.SUMMARY]
    for own, *column in zip_longest(rows[-1][1], *above):
        numbers = [number_of(cell) or 0.0 for cell in set(column) if is_number(cell)]
        if (
            numbers
            and is_number(own)
            and number_of(own) != (min if word == "min" else max)(numbers)
        ):
            return False
    return True


def footer_rows(rows: list[Row]) -> int:
    """Remarks and labelled summaries at the end."""
    labels = Counter(role_word(text_of(cells[0])) for _, cells in rows[-1000:])
    wide = max(len(filled(cells)) for _, cells in rows[:LOOK_AHEAD]) > 1
    for count, (_, cells) in enumerate(reversed(rows)):
        first = filled(cells)[0]
        summary = role_word(first) in words.SUMMARY and labels[role_word(first)] <= 1
        if summary and role_word(first) in words.EXTREMES:
            summary = _holds_extremes(rows[: len(rows) - count], role_word(first))
        prose = (" " in first and not is_time(first)) or first[0] == "#"
        if not (summary or (wide and prose and _is_remark(cells))):
            return count
    return 0
