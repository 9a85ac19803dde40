"""Paired comparisons: a row for each difference, or counts on a scale."""

import re

import numpy as np

from tablegen_kernels.arrays import Floats, Ints

from ...analysis.data import Comparisons, check_size
from ...core.errors import InputError, Offer, Question
from ...core.names import plural, some_of
from ..checks import check_codes, check_labels
from ..reading import Reading
from ..table import words
from ..table.column import Column, titles
from ..table.labels import labels_of
from ..table.table import Taken
from ..values import tell_of_missing, values_of

_SIDE = r"{0}|(?:obj|object|item|treatment|trt|player)?[{1}]"
_FIRST, _SECOND = _SIDE.format("first|1st|home", "1ai"), _SIDE.format("second|2nd|away", "2bj")
_NOUNS = "comparisons", "treatments"


def _treatments(reading: Reading, taken: Taken) -> list[Column]:
    """The two columns that flags or headings give, or else the only two of text."""
    table, given = reading.table, reading.given("first", "second")
    rest = table.candidates([*taken, *given])
    marked = [[c for c in rest if re.fullmatch(side, c.word)] for side in (_FIRST, _SECOND)]
    sides = [
        [own] if own else found * table.named for own, found in zip(given, marked, strict=True)
    ]
    if all(len(side) == 1 for side in sides):
        return [side[0] for side in sides]
    text = [c for c in rest if not c.is_numeric and c.word not in words.ID]
    if len(text := text if table.named else rest[:2]) != 2 or any(given):
        cause = f"give --first and --second, among the columns {some_of(titles(table.columns))}"
        raise Question(cause, [Offer({}, "signed-rank")] * (len(text) < 2))
    return text


def _are_steps(columns: list[Column]) -> bool:
    """Whether they are named like V1, V2, ... V7."""
    return len(columns) >= 3 and all(
        column.word == re.sub(r"\d+$", "", columns[0].word) + str(i)
        for i, column in enumerate(columns, 1)
    )


def _differences(
    reading: Reading, value: Column | None, count: Column | None
) -> tuple[Floats, Ints]:
    """The differences, and how often each was seen: [row, column]."""
    asked, rest = reading.asked, reading.table.rest(reading.used)
    free = [c for c in rest if reading.needs_role(c) and c.is_numeric] or [
        c for c in rest if c.word not in words.ID
    ]
    if asked.scale is not None or (not value and not count and _are_steps(free)):
        scale = free if asked.scale is None else reading.given_list(asked.scale)
        if value or asked.count is not None:
            raise InputError("--scale takes the place of --value and --count")
        if len(scale) < 2 or reading.used.intersection(scale):
            raise InputError("--scale must name two or more different columns of counts")
        reading.take(scale=scale)
        counts = np.column_stack([column.counts() for column in scale])
        steps = (len(scale) - 1) / 2 - np.arange(len(scale))
        ends = f"{scale[0].title} ({steps[0]:+g}) to {scale[-1].title} ({steps[-1]:+g})"
        reading.notes.append(f"The counts are on a scale from {ends}.")
        return np.tile(steps, (len(counts), 1)), counts
    if not value and len(free) != 1:
        offers = [reading.offer(value=a, count=b) for a in free[:3] for b in (None, *free[:3])]
        cause = f"the differences may be in {some_of(titles(free)) or 'no column'}"
        raise Question(cause, [*offers, reading.offer(scale=free)])
    reading.take(value=(value := value or free[0]))
    check_codes(reading, [value], are_signed=True)
    counts = count.counts() if count else np.ones(len(value.cells), np.int64)
    return values_of(reading, [value]), counts[:, None]


def read_pairs(reading: Reading) -> Comparisons:
    table = reading.table
    check_size(table.length, 0, 0, _NOUNS)
    *_, value, block, count = given = reading.given("first", "second", "value", "block", "count")
    block, count = (
        block or reading.marked({"block"}, given),
        count or reading.marked(words.COUNT, given),
    )
    if len(table.columns) < 3:
        cause = "this test needs two columns of treatments, and their difference"
        raise Question(cause, [Offer({}, "signed-rank")])
    first, second = sides = _treatments(reading, [value, block, count])
    reading.take(first=first, second=second, block=block, count=count)
    cells = [cell for row in zip(first.cells, second.cells, strict=True) for cell in row]
    names, codes = labels = labels_of(cells, reading.asked.na)
    check_labels(reading, labels)
    codes = codes.reshape(-1, 2)
    for row, side in np.argwhere(codes < 0)[:1]:
        raise InputError(f"{sides[side].place(row)} is empty, and needs a name")
    for row in np.flatnonzero(codes[:, 0] == codes[:, 1])[:1]:
        name = names[codes[row, 0]][:60]
        raise InputError(f"row {table.rows[row]}: {name} is compared with itself")
    values, counts = _differences(reading, value, count)
    tell_of_missing(reading, int(counts[np.isnan(values)].sum()))
    counts = np.where(np.isnan(values), 0, counts)
    check_size(int(counts.sum()), len(names), 0, _NOUNS)
    if not counts.any():
        raise InputError("there are no differences to test")
    rows = np.repeat(np.arange(len(codes)), counts.sum(axis=1))
    roles = "; ".join(f"{role}: {name}" for role, name in reading.roles.items() if role != "scale")
    reading.notes[:0] = [
        f"{plural(len(rows), 'comparison')} of {len(names)} treatments ({some_of(names)}).",
        f"Layout: {roles}. A positive value favours the first.",
    ]
    blocks = block.required_labels().codes[rows] if block else None
    differences = np.repeat(values.ravel(), counts.ravel())
    return Comparisons(names, codes[rows, 0], codes[rows, 1], differences, blocks)
