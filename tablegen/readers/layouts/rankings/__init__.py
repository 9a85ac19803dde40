"""Read what judges gave to objects: find the layout, then settle repeats and gaps."""

from itertools import compress

import numpy as np

from ....analysis.data import Ratings, check_size
from ....core.errors import InputError, Offer, Question
from ....core.names import plural, some_of
from ...asked import Asked
from ...files.preflib import Election
from ...reading import Reading
from ...table.column import titles
from ...table.selection import unfinished_rows
from ...table.table import Taken
from ..ordering import order_of
from ..wide import split_wide, too_few_columns
from .ballots import read_places, unheaded_places
from .cells import Cells
from .long import long_roles, read_long
from .matrix import read_matrix
from .questions import read_part

LAYOUTS = ("wide", "long", "transposed", "choices", "sums")


def _read_choices(reading: Reading, taken: Taken) -> Cells:
    """The columns that flags give, or else all but the ids, are places from left to right."""
    table, asked = reading.table, reading.asked
    if asked.objects is not None:
        return read_places(reading, taken, reading.given_list(asked.objects))
    rest = table.candidates([*taken, *reading.given("judge")])
    numeric = split_wide(reading, asked.judge, None, taken).columns
    return read_places(reading, taken, unheaded_places(reading, rest) or numeric or rest)


def _unheaded_ballots(reading: Reading, taken: Taken) -> Cells | None:
    """Columns of names that no heading marks are read at once only if they are all there is."""
    table = reading.table
    columns = table.candidates(taken)
    places = unheaded_places(reading, columns)
    if places == columns and not table.named:
        return read_places(reading, taken, places)
    if len(places) > 2 or (
        places and not any(c.is_numeric and reading.needs_role(c) for c in columns)
    ):
        cause = f"{some_of(titles(places), 5)} may name the objects, best first"
        offers = [reading.offer(layout="choices", objects=places), Offer({"layout": "wide"})]
        raise Question(cause, offers)
    return None


def read_cells(reading: Reading, taken: Taken) -> Cells:
    """`taken` are the columns with another use, such as counts."""
    asked, layout = reading.asked, reading.asked.layout
    reading.takes_places = True
    says_long = layout == "long" or asked.object is not None or asked.value is not None
    is_wide = layout not in (None, "long") or asked.judge is False or asked.objects is not None
    if says_long and is_wide:
        raise InputError(
            "--object and --value go with a long layout, --objects and --no-id with a wide one"
        )
    if asked.question is not None and (says_long or asked.objects is not None):
        raise InputError("give --question or the columns, not both")
    has_parts = not says_long and asked.objects is None and layout != "transposed"
    if has_parts and (cells := read_part(reading, taken)):
        return cells
    if layout == "choices":
        return _read_choices(reading, taken)
    if not (says_long or is_wide) and (cells := _unheaded_ballots(reading, taken)):
        return cells
    is_bare = reading.table.literal and not reading.table.named
    may_be_long = says_long or not (is_wide or is_bare)
    if may_be_long and (roles := long_roles(reading, taken, says_long)):
        return read_long(reading, roles)
    if not is_wide and len(split_wide(reading, asked.judge, None, taken).columns) < 2:
        cause = str(too_few_columns(reading, "at least 2 columns of values are needed"))
        raise Question(cause, [Offer({"layout": "sums"}), Offer({}, "groups")])
    return read_matrix(reading, taken)


def _without_unfinished(reading: Reading, cells: Cells) -> Cells:
    """Unless --missing says how to read it, half a ranking in an unfinished answer is left out."""
    if not reading.table.is_export or not cells.by_row:
        return cells
    given = np.bincount(cells.row, ~np.isnan(cells.value), len(reading.table.rows))
    unfinished = unfinished_rows(reading.table) & (given > 0)
    is_open = reading.asked.missing in (None, "drop")
    dropped = unfinished & (given < len(cells.objects)) & is_open
    if dropped.any():
        count = plural(int(dropped.sum()), "unfinished answer")
        reading.notes.append(f"{count} with part of a ranking left out (see --missing).")
    if kept := int((unfinished & ~dropped).sum()):
        reading.notes.append(f"{plural(kept, 'unfinished answer')} kept.")
    return cells.where(~dropped[cells.row])


def _averaged(reading: Reading, cells: Cells) -> Cells:
    runs = np.unique(cells.keys()[~np.isnan(cells.value)], return_counts=True)[1]
    if runs.max(initial=0) <= 1:
        reading.doubt("no judge gives an object twice, so there is nothing to average")
    else:
        span = f"{runs.min()} to " if runs.min() < runs.max() else ""
        reading.notes.append(f"Each value is the mean of {span}{runs.max()} runs.")
    return cells.averaged()


def _check_repeats(reading: Reading, cells: Cells) -> None:
    if repeat := cells.first_repeat():
        first, second = (reading.table.rows[cells.row[cell]] for cell in repeat)
        judge, item = cells.judges[cells.judge[repeat[0]]], cells.objects[cells.item[repeat[0]]]
        cause = f"judge {judge[:60]} gives {item[:60]} two values, in rows {first} and {second}"
        raise Question(cause, [Offer({"average": True})])


def _gap(cause: str) -> Question:
    meanings = (
        "It was ranked below the rest (last) or never shown (absent), or spoils its judge (drop)"
    )
    return Question(
        f"{cause}. {meanings}", [Offer({"missing": x}) for x in ("last", "absent", "drop")]
    )


def _check_complete(reading: Reading, cells: Cells) -> None:
    """Ask about a judge who has values for only some of the objects."""
    sizes = cells.sizes()
    short = (sizes > 0) & (sizes < len(cells.objects))
    for judge in np.flatnonzero(short)[:1]:
        own = (cells.judge == judge) & ~np.isnan(cells.value)
        lacking = cells.objects[np.setdiff1d(np.arange(len(cells.objects)), cells.item[own])[0]]
        where = f"row {reading.table.rows[cells.row[own][0]]}"
        where = where if cells.by_row else f"judge {cells.judges[judge][:60]} ({where})"
        more = int(short.sum()) - 1
        others = f", and {plural(more, 'more judge')} left gaps" if more else ""
        raise _gap(f"{where} has no value for {lacking[:60]}{others}")


def _complete_judges(ratings: Ratings, notes: list[str]) -> Ratings:
    complete = np.bincount(ratings.judge) == len(ratings.objects)
    if not complete.any():
        raise InputError("every judge has a gap, so --missing drop leaves none")
    names, kept = np.array(ratings.judge_names, object), complete[ratings.judge]
    which = f" ({some_of(names[~complete].tolist(), 5)})" if len(names) and not kept.all() else ""
    notes.append(f"{plural(int((~complete).sum()), 'judge')} with gaps left out{which}.")
    return ratings._replace(
        judges=int(complete.sum()),
        judge=(complete.cumsum() - 1)[ratings.judge[kept]],
        item=ratings.item[kept],
        value=ratings.value[kept],
        judge_names=names[complete].tolist() if len(names) else (),
        judge_rows=list(compress(ratings.judge_rows, complete)),
    )


def is_complete(ratings: Ratings) -> bool:
    p = len(ratings.objects)
    keys = ratings.judge * p + ratings.item
    return len(keys) == ratings.judges * p and int(np.bincount(keys).max()) == 1


def _told(ratings: Ratings, layout: str, asked: Asked, notes: list[str]) -> Ratings:
    if asked.missing == "drop":
        ratings = _complete_judges(ratings, notes)
    n, names = ratings.judges, ratings.objects
    check_size(n, len(names), len(ratings.value))
    if len(names) < 2:
        raise InputError(f"at least 2 objects are needed; found {len(names)}")
    notes[:0] = [
        f"{plural(n, 'judge')} and {len(names):,} objects ({some_of(names)}).",
        f"Layout: {layout}.",
    ]
    if not is_complete(ratings):
        meaning = "ranked below the rest" if asked.missing == "last" else "never shown"
        notes.append(f"An object without a value is taken as {meaning}.")
    return ratings


def _from_election(reading: Reading, election: Election) -> Ratings:
    if reading.asked.missing is None and election.first_incomplete:
        raise _gap(f"line {election.first_incomplete} leaves an object out")
    return _told(election.ratings, "PrefLib", reading.asked, reading.notes)


def _from_table(reading: Reading) -> tuple[Ratings, str]:
    """With how the table orders the objects, if it does."""
    asked, [count] = reading.asked, reading.given("count")
    cells = read_cells(reading, [count])
    if count and not cells.by_row:
        raise InputError("--count needs a row for each ranking")
    reading.take(count=count)
    cells = _without_unfinished(reading, cells._replace(counts=count or cells.counts)).counted(
        reading
    )
    if asked.average:
        cells = _averaged(reading, cells)
    if cells.ranked or asked.missing != "absent":
        _check_repeats(reading, cells)
    if asked.missing is None:
        _check_complete(reading, cells)
    ratings = cells.ratings(reading)
    if silent := np.count_nonzero(np.bincount(cells.judge)) - ratings.judges:
        reading.notes.append(f"{plural(int(silent), 'judge')} with no values left out.")
    return _told(ratings, cells.layout, asked, reading.notes), cells.order


def read_rankings(reading: Reading, is_trend: bool = False) -> Ratings:
    """For a trend, the objects are put in their expected order."""
    if reading.election:
        ratings, stated = _from_election(reading, reading.election), "as the file lists them"
    else:
        ratings, stated = _from_table(reading)
    if not is_trend:
        return ratings
    order = order_of(reading, ratings.objects, "condition", stated, is_trend)
    names = [ratings.objects[i] for i in order]
    return ratings._replace(objects=names, item=np.argsort(order)[ratings.item])
