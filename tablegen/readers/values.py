"""Columns as values to be ranked: numbers, places, answers in words, dates and durations."""

from collections.abc import Sequence

import numpy as np

from tablegen_kernels.arrays import Floats

from ..core.errors import InputError, Offer, Question
from ..core.names import plural, some_of
from .reading import Reading, in_order
from .table.cells import NO_NUMBER, days_of, has_spread, limit_of, readings_of, seconds_of, text_of
from .table.column import LARGEST, Column
from .table.labels import label_key, labels_of

_MOST_LEVELS = 15


def _from_levels(column: Column, levels: Sequence[str]) -> Floats:
    known = {label_key(level): float(step) for step, level in enumerate(levels, 1)}
    names, codes = column.labels
    for code, name in enumerate(names):
        if label_key(name) not in known and name.casefold() not in NO_NUMBER:
            raise InputError(
                f"{column.place(int((codes == code).argmax()))}: {name[:60]!r} is not among "
                "--levels; add it, or see --na if it means missing"
            )
    return np.array([*(known.get(label_key(name), np.nan) for name in names), np.nan])[codes]


def _beyond_limit(reading: Reading, side: str, limits: set[float], numbers: Floats) -> float:
    """A stand-in, by which the values beyond one limit tie for the lowest or the highest rank."""
    sign, [limit, *others] = -1 if side == "<" else 1, sorted(limits)
    if others or (sign * numbers > sign * limit).any():
        also = f"{side}{others[0]:g}" if others else "a value that was measured beyond it"
        raise InputError(
            f"{side}{limit:g} cannot be ranked against {also}; write both by one limit"
        )
    stand_in = limit + sign * (abs(limit) / 2 or 1)
    end = "lowest" if side == "<" else "highest"
    reading.notes.append(
        f"Values {side}{limit:g} tie for the {end} rank. Medians and shifts take them as "
        f"{stand_in:g}."
    )
    return stand_in


def _doubt_midnight(reading: Reading, seconds: list[float]) -> None:
    """23:50 and 00:10 are far apart as durations, and close as times of day."""
    widest = max(np.diff(seconds), default=0)
    if any(seconds[-1] < day < 2 * widest for day in (24 * 60, 24 * 3600)):
        reading.doubt(
            "the values may be times of day on both sides of midnight (if so, write 00:10 as 24:10)"
        )


def _worded(reading: Reading, texts: dict[str, object], numbers: Floats) -> dict[str, float | None]:
    """What each text stands for. Dates and durations cannot stand among numbers."""
    if np.isnan(numbers).all():
        dates = {text: days_of(text) for text in texts}
        if any(day is not None for day in dates.values()):
            reading.notes.append("Dates are taken as days since 1970.")
            return dates
        durations = {text: seconds_of(cell) for text, cell in texts.items()}
        if any(each is not None for each in durations.values()):
            reading.notes.append("Durations are taken in seconds, with 1:30 as 90.")
            _doubt_midnight(reading, sorted(x for x in durations.values() if x is not None))
            return durations
    found: dict[str, float | None] = dict.fromkeys(texts)
    limits = {x: own for x in texts if (own := limit_of(x, reading.table.spelling.decimal))}
    for side in sorted({side for side, _ in limits.values()}):
        own_limits = {text: limit for text, (at, limit) in limits.items() if at == side}
        stand_in = _beyond_limit(reading, side, set(own_limits.values()), numbers)
        found |= dict.fromkeys(own_limits, stand_in)
    return found


def _unread(reading: Reading, columns: Sequence[Column], column: Column, row: int) -> InputError:
    cause = f"{column.place(row)}: {text_of(column.cells[row])[:60]!r} is not a number"
    names = labels_of([text for each in columns for text in each.sample], reading.asked.na).names
    if reading.takes_places or column.is_numeric or len(names) > _MOST_LEVELS:
        return InputError(f"{cause}; mend it, or see --na if it means missing")
    levels = [name for name in names if name.casefold() not in NO_NUMBER - {"none", "nil"}]
    return Question(f"{cause}, and words need an order", [in_order("levels", levels)])


def _doubt_mark(reading: Reading, columns: Sequence[Column], numbers: Floats) -> None:
    """1,234 may be either. So may 1.234, where whole numbers of three digits stand beside it."""
    has_hundreds = ((abs(numbers) >= 100) & (abs(numbers) < 1000) & (numbers % 1 == 0)).any()
    for column in columns:
        cells = {cell for cell in column.cells if type(cell) is str and "," in cell}
        for text in sorted(cells) or (column.sample if has_hundreds else ()):
            if len(set(readings_of(text).values())) > 1 and text in column.cells:
                cause = f"{column.place(column.cells.index(text))}: {text} may be read in two ways"
                marks = (Offer({"decimal": mark}) for mark in ("point", "comma"))
                reading.doubt(f"{cause}, as the mark may part decimals or thousands", *marks)
                return


def values_of(reading: Reading, columns: Sequence[Column]) -> Floats:
    """[row, column], on one scale, with NaN where a value is missing."""
    levels = reading.asked.levels
    if levels and any(column.holds_levels(levels) or not column.is_numeric for column in columns):
        if len(set(map(label_key, levels))) < max(len(levels), 2):
            raise InputError("--levels must name two or more different answers")
        steps = [f"{level} = {step}" for step, level in enumerate(levels, 1)]
        reading.notes.append(f"The answers are taken as {some_of(steps, 30)}.")
        return np.column_stack([_from_levels(column, levels) for column in columns])
    parsed = [column.places if reading.takes_places else column.parsed for column in columns]
    numbers = np.column_stack([each.numbers for each in parsed])
    places = np.argwhere(np.column_stack([each.text for each in parsed])).tolist()
    cells = [columns[j].cells[row] for row, j in places]
    texts = list(map(text_of, cells))
    worded = _worded(reading, dict(zip(texts, cells, strict=True)), numbers)
    for (row, j), text in zip(places, texts, strict=True):
        if (number := worded[text]) is None:
            raise _unread(reading, columns, columns[j], row)
        numbers[row, j] = number
    for row, j in np.argwhere(abs(numbers) > LARGEST)[:1]:
        raise InputError(f"{columns[j].place(row)}: the number is too large")
    if reading.table.spelling.mark is None:
        _doubt_mark(reading, columns, numbers)
    spread = [c for c in columns if c.is_numeric and any(map(has_spread, c.sample[:20]))]
    if spread and not any(column.holds_places for column in spread):
        reading.notes.append("Only the first number of each cell is used.")
    if any("%" in text for c in columns if c.is_numeric for text in c.sample[:20]):
        reading.notes.append("Percentages are taken as fractions, with 50% as 0.5.")
    return numbers


def tell_of_missing(reading: Reading, dropped: int, noun: str = "missing value") -> None:
    if dropped:
        reading.notes.append(f"{plural(dropped, noun)} dropped.")
