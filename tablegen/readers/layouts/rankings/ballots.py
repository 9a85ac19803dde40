"""Ballots, which name the objects best first: a column for each place, or a list in one cell."""

from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise

import numpy as np

from tablegen_kernels.arrays import Ints

from ....analysis.data import check_size
from ....core.errors import InputError, Offer
from ....core.names import fold, plural, some_of
from ...checks import check_labels
from ...reading import Reading
from ...table import words
from ...table.cells import NO_LABEL, text_of
from ...table.column import Column, titles
from ...table.labels import Labels, labels_of
from ...table.ordinals import ordinal_of, ordinal_within
from ...table.table import Taken
from ..wide import NEARLY_ALL
from .cells import Cells, judges_by_row

_SEPARATORS = ";>|, "
_SAMPLE_ROWS = 200


def names_in(reading: Reading, columns: Sequence[Column]) -> Labels:
    """One numbering for several columns, as [row, column]. NA at the ends of rows is a blank."""
    reading.used.update(columns)
    cells = [
        cell for row in zip(*(column.cells for column in columns), strict=True) for cell in row
    ]
    names, codes = labels_of(cells, reading.asked.na)
    is_void = np.array([name.casefold() in NO_LABEL for name in names] + [True])
    blank = is_void[codes].reshape(-1, len(columns))
    if is_void[:-1].any() and (blank[:, :-1] <= blank[:, 1:]).all():
        names, codes = labels_of(cells, [*reading.asked.na, *NO_LABEL])
    check_labels(reading, Labels(names, codes))
    return Labels(names, codes.reshape(-1, len(columns)))


def _ballots(
    reading: Reading, taken: Taken, names: list[str], entries: tuple[Ints, Ints, Ints], layout: str
) -> Cells:
    """`entries` has each named object's row, code and place."""
    table, (row, item, place) = reading.table, entries
    check_size(table.length, len(names), len(row))
    ids, count = reading.given("judge")[0], None
    if not table.is_export:
        if reading.asked.judge is None:
            ids = reading.marked(words.ID, reading.used)
        count = None if any(taken) else reading.marked(words.COUNT, [*reading.used, ids])
    reading.take(count=count)
    has_names = np.where(np.isin(np.arange(len(table.rows)), row), 1, np.nan)
    judges, judge = judges_by_row(reading, ids, has_names[:, None])
    reading.notes.append("The objects are those that someone chose.")
    if blank := int(np.isnan(has_names).sum()):
        reading.notes.append(f"{plural(blank, 'empty ballot')} left out.")
    again = np.ones(len(row), bool)
    again[np.unique(row * len(names) + item, return_index=True)[1]] = False
    if again.any():  # A mark for a blank is seldom put first.
        marks = [names[each] for each in np.setdiff1d(item[again], item[place == 1])[:1]]
        cause = f"row {table.rows[row[again][0]]} has {names[item[again][0]][:60]} twice"
        reading.doubt(cause, *(Offer({"na": [mark]}) for mark in marks))
        reading.notes.append("An object that a ballot names twice keeps its first place.")
    cells = Cells(
        judges, names, judge[row], item, place.astype(float), row, layout, True, counts=count
    )
    return cells.where(~again)


def read_places(reading: Reading, taken: Taken, columns: list[Column]) -> Cells:
    if not columns:
        raise InputError("there are no columns of choices")
    check_size(reading.table.length, len(columns), reading.table.length * len(columns))
    reading.take(layout="choices", objects=columns)
    names, codes = names_in(reading, columns)
    row, place = np.nonzero(codes >= 0)
    layout = f"choices, best first ({some_of(titles(columns))})"
    return _ballots(reading, taken, names, (row, codes[row, place], place + 1), layout)


def _in_turn(columns: Sequence[Column], places: Sequence[int | None]) -> list[Column]:
    """The columns that have the places 1, 2, and so on, in that order; or none."""
    found = sorted((place, i) for i, place in enumerate(places) if place is not None)
    in_turn = [place for place, _ in found] == list(range(1, max(len(found), 2) + 1))
    return [columns[i] for _, i in found] if in_turn else []


def are_ballots(columns: Sequence[Column]) -> bool:
    """Whether the columns draw on the same names, and a row seldom has one twice."""
    cells = [cell for column in columns for cell in column.cells[:_SAMPLE_ROWS]]
    absent = [*columns[0].spelling.na, *NO_LABEL]
    codes = labels_of(cells, absent).codes.reshape(len(columns), -1).T
    shared = sum(len(set(own) - {-1}) for own in codes.T.tolist()) > codes.max() + 1
    rows = np.sort(codes[(codes >= 0).any(axis=1)])
    twice = ((np.diff(rows) == 0) & (rows[:, 1:] >= 0)).any(axis=1)
    return bool(shared and twice.mean() <= 1 - NEARLY_ALL)


def place_columns(reading: Reading) -> Iterator[list[Column]]:
    """Columns named like 'First choice', '2nd' or 'Choice 3', or like Q1[1] and Q1 [Rank 2]."""
    table = reading.table
    columns = table.candidates()
    plain = _in_turn(columns, [ordinal_of(column.word) for column in columns])
    if not plain and not table.questions:
        plain = _in_turn(columns, [ordinal_within(column.name) for column in columns])
    runs = [plain]
    for run in table.questions:
        items = [column.heading.item for column in run]
        numbers = [int(i) if i.isdecimal() and len(i) < 5 else ordinal_of(i) for i in items]
        runs += [_in_turn(run, numbers)] * (run[0] not in plain)
    # LimeSurvey exports a ranking by place, even where the objects are numbers.
    is_by_place = any(column.word in ("submitdate", "lastpage") for column in table.columns)
    for run in filter(None, runs):
        first, is_numbered = run[0], run is not plain and run[0].heading.item.isdecimal()
        is_named = not reading.holds_values(first) or (first.is_labelled and not is_numbered)
        is_marked = is_by_place or (table.is_export and not is_numbered and not first.holds_places)
        if first.is_empty or table.is_aside(first):
            continue
        if (
            reading.asked.layout
            or (is_named and not is_numbered)
            or ((is_named or is_marked) and are_ballots(run))
        ):
            yield run


def unheaded_places(reading: Reading, columns: list[Column]) -> list[Column]:
    """Adjacent columns of the same names may be places, though nothing says in which order."""

    def shares_names(column: Column) -> bool:
        if reading.holds_values(column):
            return False
        others = (other.sample for other in columns if other is not column)
        is_shared = any(map(set(column.sample).intersection, others))
        is_numbered = column.distinct == 1 and column.name[-1:].isdigit()  # All chose alike.
        return is_shared or is_numbered

    runs = [list(run) for shares, run in groupby(columns[:200], shares_names) if shares]
    return next((run for run in runs if len(run) > 1 and are_ballots(run)), [])


def _entries(text: str, separator: str) -> list[tuple[str, int]]:
    """Each name with its place."""
    if separator == ",":
        text = text.strip("[]")
    parts = [part for part in text.split(separator) if part.strip()]
    tied = (part.split("=") if separator == ">" else [part] for part in parts)
    return [(name.strip(" '\""), place) for place, names in enumerate(tied, 1) for name in names]


def lists_in(reading: Reading, column: Column) -> tuple[str, bool] | None:
    """The separator of a column of lists, and whether they are plainly rankings."""
    sample = [] if reading.holds_values(column) else column.sample
    separator = next((s for s in _SEPARATORS if 2 * sum(s in x for x in sample) > len(sample)), "")
    if not separator:
        return None
    lists = [[name for name, _ in _entries(text, separator)] for text in sample]
    names = {name for own in lists for name in own}
    # Lists of the columns' own names give the order of serving.
    are_columns = set(map(fold, names)) <= set(map(fold, titles(reading.table.columns)))
    if len(names) < 2 or are_columns or 2 * len(names) > sum(map(len, lists)):
        return None
    complete = np.mean([len(own) == len(set(own)) == len(names) for own in lists]) >= NEARLY_ALL
    # Ticked boxes are often listed in the form's order, so no two lists disagree.
    pairs = {pair for own in lists for pair in pairwise(own)}
    varied = any((b, a) in pairs for a, b in pairs) or (complete and len(pairs) >= len(names))
    if separator in ", " and not varied:
        return None
    return separator, separator == ">" or bool(complete and varied)


def read_lists(
    reading: Reading, taken: Taken, column: Column, separator: str, plain: bool
) -> Cells:
    """Plum;Fig;Lime as Microsoft Forms has it, A B C, or A > B = C."""
    texts = list(map(text_of, column.cells))
    check_size(reading.table.length, 0, sum(text.count(separator) for text in texts))
    split = {text: _entries(text, separator) for text in set(texts)}
    split |= {text: [] for text in split if text.casefold() in NO_LABEL}
    entries = [entry for text in texts for entry in split[text]]
    names, item = labels = labels_of([name for name, _ in entries], reading.asked.na)
    reading.used.add(column)
    check_labels(reading, labels)
    row = np.repeat(np.arange(len(texts)), [len(split[text]) for text in texts])
    place, named = np.array([place for _, place in entries]), item >= 0
    if not plain:
        reading.doubt(
            f"the lists in column {column.title[:60]} may be boxes that were ticked, whose order "
            "means nothing"
        )
    layout = f"a ranking in each cell, best first ({column.title[:60]})"
    return _ballots(reading, taken, names, (row[named], item[named], place[named]), layout)
