"""The parts of a table that may each hold rankings, as the questions of a survey do."""

from collections.abc import Callable
from functools import partial
from itertools import groupby
from typing import NamedTuple

from ....core.errors import InputError, Offer, Question
from ....core.names import fold, some_of
from ...reading import Reading
from ...table import words
from ...table.column import Column, first_rows, titles
from ...table.headings import short_names
from ...table.table import Taken
from ..wide import are_rankings
from .ballots import lists_in, place_columns, read_lists, read_places
from .cells import Cells
from .matrix import RUN_COLUMN, ranked_sets, read_matrix


class Part(NamedTuple):
    columns: list[Column]
    read: Callable[[], Cells]
    is_ranking: bool  # and not ratings, or ticked boxes

    @property
    def name(self) -> str:
        first = self.columns[0]
        if len(self.columns) == 1:
            return first.title[:100]
        items = some_of(short_names([column.heading for column in self.columns], True), 3)
        return f"{(first.heading.question or 'the columns')[:60]} ({items})"


def _holds_rankings(columns: list[Column]) -> bool:
    """Places may be skipped, but no two objects have the same one."""
    if any(column.places is not column.parsed for column in columns):
        return True
    rows = first_rows(columns)
    untied = [len(set(row[row > 0])) == (row > 0).sum() for row in rows[:200]]
    return are_rankings(rows) or (all(untied) and not (rows > len(columns)).any() and len(rows) > 9)


def _grids(reading: Reading, rest: list[Column]) -> list[list[Column]]:
    """Columns of values that share a heading; and in an export, any that are ranked together."""
    table = reading.table
    valued = [c for c in rest if reading.holds_values(c) or c.is_empty or c.places is not c.parsed]
    grids = [[c for c in run if c in rest] for run in table.questions if set(run) & set(valued)]
    grids = [run for run in grids if len(run) > 1 and not all(c.is_empty for c in run)]
    if table.is_export:
        free = [c for c in valued if not c.is_empty and not any(c in run for run in grids)]
        runs = [list(run) for worded, run in groupby(free, lambda c: c.holds_places) if worded]
        runs = [run for run in runs if len(run) > 1]
        return grids + runs + ranked_sets([c for c in free if not any(c in run for run in runs)])
    are_runs = any(RUN_COLUMN.fullmatch(column.name[:200]) for column in rest)
    return grids if not are_runs and (len(grids) > 1 or table.stacked) else []


def parts_of(reading: Reading, taken: Taken) -> list[Part]:
    table, layout = reading.table, reading.asked.layout
    places = [] if layout == "wide" else list(place_columns(reading))
    parts = [Part(run, partial(read_places, reading, taken, run), True) for run in places]
    used = [*taken, *(column for run in places for column in run)]
    rest = table.candidates(used)
    remarks = [c for c in table.rest([*used, *rest]) if c.word in words.REMARK]
    for column in [*rest, *remarks] if layout is None else ():
        if (lists := lists_in(reading, column)) and (column in rest or lists[1]):
            parts.append(
                Part([column], partial(read_lists, reading, taken, column, *lists), lists[1])
            )
    for run in _grids(reading, rest) if layout != "choices" else ():
        parts.append(Part(run, partial(read_matrix, reading, taken, run), _holds_rankings(run)))
    return sorted(parts, key=lambda part: part.columns[0].position)


def _offers(parts: list[Part], shown: list[Part]) -> list[Offer]:
    numbered = ((parts.index(part) + 1, part.name) for part in shown)
    return [Offer({"question": i}, remark=f"the question is {name}") for i, name in numbered]


def _asked_for(parts: list[Part], given: str | int) -> Part:
    if not parts:
        raise InputError("no separate questions were found, so --question does not apply")
    if str(given) in (str(number) for number in range(1, len(parts) + 1)):
        return parts[int(given) - 1]
    matches = [part for part in parts if fold(given) in fold(part.name)]
    starts = f"{fold(given)}:", f"{fold(given)} ("
    matches = [part for part in matches if fold(part.name).startswith(starts)] or matches
    if len(matches) != 1 or str(given).isdigit():
        raise Question(f"{str(given)[:60]!r} is not one question", _offers(parts, parts))
    return matches[0]


def read_part(reading: Reading, taken: Taken) -> Cells | None:
    """The part that is asked for, or a survey's only ranking. None if the table has no parts."""
    table, parts = reading.table, parts_of(reading, taken)
    rankings = [part for part in parts if part.is_ranking]
    free = [column for column in table.rest(taken) if reading.needs_role(column)]
    numeric = [column for column in free if reading.holds_values(column)]
    as_one = [reading.offer(objects=numeric)] * (len(numeric) > 1 and not table.is_export)
    if reading.asked.question is not None:
        part = _asked_for(parts, reading.asked.question)
    elif len(rankings) == 1 and (table.is_export or len(parts) == 1):
        part = rankings[0]
    elif len(parts) == 1 and set(numeric) <= set(parts[0].columns):
        part = parts[0]
    elif len(parts) > 1 and not table.literal:
        shown = rankings if table.is_export and rankings else parts
        raise Question(f"there are {len(shown)} questions", _offers(parts, shown) + as_one)
    elif table.is_export and reading.asked.layout is None:
        offers = [*_offers(parts, parts), reading.offer(objects=numeric)]
        raise Question(f"the survey has no ranking among {some_of(titles(free), 5)}", offers)
    else:
        return None
    cells = part.read()
    reading.roles = {"question": parts.index(part) + 1} | reading.keywords(count=cells.counts)
    others = [column for column in numeric if column not in reading.used]
    if len(parts) > 1:
        reading.notes.append(f"The question is {part.name}.")
    elif len(others) > 1 and not table.is_export and reading.asked.question is None:
        cause = f"the values may be in {some_of(titles(others), 5)}, and not in {part.name}"
        reading.doubt(cause, Offer(reading.roles), reading.offer(objects=others))
    return cells
