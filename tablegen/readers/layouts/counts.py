"""Tables of counts: a column that says how often each row was seen, or a two-way table."""

from dataclasses import replace
from itertools import permutations
from typing import Any

import numpy as np

from tablegen_kernels.arrays import Ints

from ...analysis.data import MAX_JUDGES
from ...core.errors import InputError, Offer, Question, TooLargeError
from ...core.names import some_of
from ..files.grid import Labelled
from ..reading import Reading, in_order
from ..table import words
from ..table.column import Column, titles
from ..table.headings import Heading
from ..table.labels import label_key
from ..table.order import order_of_values
from ..table.summaries import is_summary_name, sums_up

TWO_WAY = ("count-rows", "count-columns")


def rows_as_counted(reading: Reading, count: Column | None) -> Ints:
    """Each row's index, as often as the row was seen."""
    rows = np.arange(len(reading.table.rows))
    if count is None:
        return rows
    if (total := int((counts := count.counts()).sum())) > MAX_JUDGES:
        raise TooLargeError(f"the counts add up to {total:,}; the limit is {MAX_JUDGES:,}")
    reading.take(count=count)
    return np.repeat(rows, counts)


def two_way_offers(columns: list[Column]) -> list[Offer]:
    could_count = all(c.is_whole and c.present.min() >= 0 for c in columns) and len(columns) > 1
    return [Offer({"layout": layout}) for layout in TWO_WAY if could_count]


def _in_their_order(reading: Reading, names: list[str]) -> list[object]:
    """Answers in words are numbered as they stand, unless that is merely the alphabet's order."""
    if reading.asked.levels or order_of_values(names, reading.table.spelling.decimal):
        return list(names)
    if len(names) > 2 and names == sorted(names, key=str.casefold):
        cause = f"{some_of(names)} stand in the alphabet's order"
        raise Question(cause, [in_order("levels", names)])
    steps = [f"{name} = {step}" for step, name in enumerate(names, 1)]
    reading.notes.append(f"The answers are taken as {some_of(steps, 30)}.")
    return [Labelled(step, name) for step, name in enumerate(names, 1)]


def _check_shared_answers(reading: Reading, down: list[str], across: list[str]) -> None:
    """An answer that labels a row and a column cannot have two places."""
    mark = reading.table.spelling.decimal
    if reading.asked.levels or (order_of_values(down, mark) and order_of_values(across, mark)):
        return
    places = {label_key(name): place for place, name in enumerate(across)}
    if any(places.get(label_key(name), place) != place for place, name in enumerate(down)):
        levels = [*across, *(name for name in down if label_key(name) not in places)]
        cause = "the rows and the columns have the same answers in different places"
        raise Question(cause, [in_order("levels", levels)])


def _check_trials(reading: Reading, columns: list[Column]) -> None:
    """Of two columns, one may count the events and the other all the trials."""
    for part, whole in permutations(columns):
        is_marked = is_summary_name(whole.name) or whole.word in words.COUNT or whole.distinct == 1
        if is_marked and (part.present <= whole.present).all():
            cause = f"column {whole.title[:60]} may hold totals that include {part.title[:60]}"
            reading.doubt(f"{cause} (if so, put the remainders in its place)")


def as_long(reading: Reading, groups_have_order: bool) -> tuple[Column, Column, Column]:
    """The group, value and count of each cell of a two-way table, which the reading now holds."""
    table, layout = reading.table, reading.asked.layout
    if not table.named or len(table.columns) < 2:
        raise InputError(f"with --layout {layout}, a header and a first column label the counts")
    side, *columns = table.columns
    if reading.asked.columns is not None:
        columns = reading.given_list(reading.asked.columns)
    columns = [column for column in columns if not table.is_aside(column)]
    counts = np.column_stack([column.counts() for column in columns])
    if len(columns) > 2 and sums_up(counts[:, -1].astype(float), counts[:, :-1].T.astype(float)):
        if is_summary_name(columns[-1].name) or columns[-1].word in words.COUNT:
            reading.notes.append(f"Column {columns[-1].title} holds totals, and was left out.")
            columns, counts = columns[:-1], counts[:, :-1]
        else:
            cause = f"column {columns[-1].title[:60]} holds the sums or means of the others"
            reading.doubt(cause, reading.offer(columns=columns[:-1]))
    if len(columns) == 2:
        _check_trials(reading, columns)
    if side.repeats:
        raise InputError(f"a two-way table has each label once, but column {side.title} repeats")
    down, across = side.required_labels().names, titles(columns)
    by_row = layout == "count-rows"
    if groups_have_order:
        _check_shared_answers(reading, down, across)
    names = [
        _in_their_order(reading, own) if is_value or groups_have_order else list[object](own)
        for own, is_value in ((down, not by_row), (across, by_row))
    ]
    cells: list[list[Any]] = [
        [x for x in names[0] for _ in across],
        names[1] * len(down),
        counts.ravel().tolist(),
    ]
    rows = np.repeat(table.rows, len(across)).tolist()
    headings = side.name or "rows", "value" if by_row else "group", "count"
    long = [
        Column(Heading(heading), at, own, rows, table.spelling)
        for at, (heading, own) in enumerate(zip(headings, cells, strict=True))
    ]
    reading.table = replace(table, columns=long, rows=rows, index=None, weight=None)
    return (long[0], long[1], long[2]) if by_row else (long[1], long[0], long[2])
