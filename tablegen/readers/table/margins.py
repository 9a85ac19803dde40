"""Find the rows that surround a table's data: its title, its header and its footer."""

from collections import Counter
from collections.abc import Sequence
from itertools import zip_longest
from typing import Any

import numpy as np

from tablegen_kernels.arrays import Floats

from ...core.errors import InputError
from ...core.names import warning
from ..files.grid import Row
from . import words
from .cells import is_number, is_text, is_time, number_of, text_of
from .words import role_word

LOOK_AHEAD = 50
_HEADINGS = words.JUDGE | words.OBJECT | words.VALUE | words.COUNT | words.GROUP | words.ORDER
_HEADINGS = _HEADINGS.union(*words.PLACES)


def filled(cells: Sequence[Any]) -> list[str]:
    return [text for text in map(text_of, cells) if text]


def _is_remark(cells: Sequence[Any]) -> bool:
    first, *others = filled(cells)
    is_comment = len(first) > 1 and first[0] == "#" and first not in words.SHEET_ERRORS
    return is_text(first) and (not others or is_comment)


def _has_numbers(rows: list[Row]) -> bool:
    return any(is_number(cell) for _, cells in rows[:3] for cell in cells)


def title_rows(rows: list[Row]) -> int:
    """How many rows are a title: text, narrower than the table, above its first full row."""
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


def _numbers(cells: Sequence[Any]) -> Floats:
    return np.array([number_of(cell) for cell in cells], float).clip(-1e100, 1e100)


def _counts_up(numbers: Floats) -> bool:
    return len(numbers) > 2 and numbers[0] in (0, 1) and bool((np.diff(numbers) == 1).all())


def _could_be_ids(cells: Sequence[Any]) -> bool:
    numbers = _numbers(cells)
    return bool((numbers % 1 == 0).all()) and len(set(numbers)) == len(numbers) > 2


def _undecided(row: int) -> str:
    return f"cannot tell whether row {row} is a header; give --header or --no-header"


def _heads_row_names(rows: list[Row], ids: Sequence[Any], ids_are_numbers: bool) -> bool:
    """Whether the corner above row names is empty or left out, as R and pandas write it."""
    number, first = rows[0]
    one_short = len(rows) > 2 and all(len(c) == len(first) + 1 for _, c in rows[1:LOOK_AHEAD])
    names = first if one_short else first[1:]
    if text_of(first[0]) and not one_short:
        return False
    starts = _numbers(ids) - np.arange(len(ids))
    if max((starts == 0).sum(), (starts == 1).sum()) >= max(len(ids) - 1, 4):
        return True  # row numbers, of which one may be lost
    if not all(map(text_of, ids)):
        return False
    if not ids_are_numbers or _counts_up(_numbers(ids)):
        return True
    if not _could_be_ids(ids) or len(set(filled(names))) < len(names):
        return False
    own = _numbers(names)
    below = _numbers([c for _, cells in rows[1:LOOK_AHEAD] for c in cells[1:]])
    if (own % 1 == 0).all() and (below % 1 > 0).mean() > 0.5:
        return True
    if _counts_up(own) and _numbers(ids).max() > len(first):
        return True
    if len(ids) > len(first):
        raise InputError(_undecided(number))
    return False


def _numbers_the_columns(first: Sequence[Any], body: list[tuple[Any, ...]]) -> bool:
    """Whether the row is 0, 1, 2... or 1, 2, 3... above values of another kind."""
    own, below = _numbers(first), _numbers([cell for column in body for cell in column])
    alike = np.isin(below, own) | np.isnan(below)
    ranks_from_one = own[0] == 0 and np.nanmin(below) == 1 and np.nanmax(below) == len(own)
    return _counts_up(own) and (alike.mean() < 0.5 or ranks_from_one)


def has_header(rows: list[Row], notes: list[str]) -> bool:
    number, first = rows[0]
    body = list(zip_longest(*(cells for _, cells in rows[1:LOOK_AHEAD])))
    if not body:
        return all(map(is_text, filled(first)))
    numeric = [sum(map(is_number, column)) > sum(map(is_text, column)) for column in body]
    above = [cell for cell, numbers in zip(first, numeric, strict=False) if numbers]
    if any(role_word(text_of(cell)) in _HEADINGS for cell in first) and not any(
        text_of(cell) in map(text_of, column)
        for cell, column in zip(first, body, strict=False)
        if is_text(cell)
    ):
        return True
    if any(role_word(text_of(cell)) in words.RECORDED for cell in first):
        return True
    if any(map(is_text, above)):
        if any(map(is_number, above)) and not is_text(above[0]):
            cell = text_of(next(filter(is_text, above)))[:60]
            raise InputError(f"{_undecided(number)}, or mend {cell!r} if it should be a number")
        return True
    if not above:  # All text: names in a header do not come again.
        return not {text_of(cell) for column in body for cell in column}.intersection(filled(first))
    if _heads_row_names(rows, body[0], numeric[0]):
        return True
    values = [abs(number_of(cell) or 0) for column in body for cell in column if is_number(cell)]
    if len(rows) > 3 and all(is_number(c) and (number_of(c) or 0) > 3 * max(values) for c in above):
        raise InputError(_undecided(number))  # perhaps the objects' codes
    if _numbers_the_columns(first, body):
        notes.append(warning(f"row {number} is taken as data; if it has names, give --header."))
    return False


def starts_with_names(rows: list[list[Any]]) -> bool:
    """Whether lists in memory start with a row of names."""
    return len(rows) > 1 and all(map(is_text, rows[0])) and any(map(is_number, rows[1]))


def _holds_extremes(rows: list[Row], word: str) -> bool:
    """Whether the last row is the min or the max of those above, and not a judge called Max."""
    above = [c for _, c in rows[:-1] if role_word(filled(c)[0]) not in words.SUMMARY]
    extreme = min if word == "min" else max
    for own, *column in zip_longest(rows[-1][1], *above):
        numbers = [number_of(cell) or 0.0 for cell in set(column) if is_number(cell)]
        if numbers and is_number(own) and number_of(own) != extreme(numbers):
            return False
    return True


def footer_rows(rows: list[Row]) -> int:
    """How many rows at the end are remarks or labelled summaries."""
    labels = Counter(role_word(text_of(cells[0])) for _, cells in rows[-1000:])
    wide = max(len(filled(cells)) for _, cells in rows[:LOOK_AHEAD]) > 1
    for count, (_, cells) in enumerate(reversed(rows)):
        first = filled(cells)[0]
        word = role_word(first)
        summary = word in words.SUMMARY and labels[word] <= 1
        if summary and word in words.EXTREMES:
            summary = _holds_extremes(rows[: len(rows) - count], word)
        prose = (" " in first and not is_time(first)) or first[0] == "#"
        if not (summary or (wide and prose and _is_remark(cells))):
            return count
    return 0
