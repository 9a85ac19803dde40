"""A row for each value, with its judge and its object."""

import numpy as np

from ....analysis.data import check_size
from ....core.errors import InputError, Offer, Question
from ....core.names import some_of
from ...checks import check_codes, check_labels, check_summaries
from ...reading import Reading
from ...table import words
from ...table.column import Column, titles
from ...table.labels import combined
from ...table.table import Taken
from ...values import values_of
from ..long import crossings
from ..ordering import STORED
from .cells import Cells, marked_end, named_by_row
from .matrix import RUN_COLUMN

Roles = tuple[Column, Column, list[Column]]  # the judge, the object, and the value or its runs


def _gives_rankings(judge: Column, value: Column) -> bool:
    codes, numbers = judge.codes + 1, np.nan_to_num(value.places.numbers)
    sums, ranked = np.bincount(codes, numbers)[1:], np.bincount(codes, numbers != 0)[1:]
    return bool(((sums == ranked * (ranked + 1) / 2) & (ranked > 1)).mean() >= 0.75)


def _judges_among(reading: Reading, keys: tuple[Column, Column], value: Column) -> list[Column]:
    """The key that flags or marks name, that gives rankings, or that has more labels; or either."""
    judge, item = reading.given("judge", "object")
    has_more = [key.distinct == max(each.distinct for each in keys) for key in keys]
    is_object = [key.word in words.OBJECT for key in keys]
    signs = (
        [key is judge or (item in keys and key is not item) for key in keys],
        [key.word in words.ID for key in keys],
        [_gives_rankings(key, value) for key in keys],
        [more and not named for more, named in zip(has_more, is_object, strict=True)],
    )
    return next(([keys[own.index(True)]] for own in signs if sum(own) == 1), list(keys))


def _readings(reading: Reading, taken: Taken) -> tuple[list[Roles], bool]:
    """The roles that flags, marks and shape allow; and whether the table is surely long."""
    table, average = reading.table, reading.asked.average
    judge, item, value = given = reading.given("judge", "object", "value")
    columns = [c for c in table.rest([*taken, *given]) if reading.needs_role(c)]
    no_keys = [c for c in table.columns if c in given or c in taken or not c.repeats]
    marks = [judge or reading.marked(words.SUBJECT, no_keys)]
    marks.append(item or reading.marked(words.OBJECT, no_keys))
    known = [key for key in (marks if all(marks) else (judge, item)) if key]
    found = crossings(reading, [c for c in columns if not (average and c.word in words.RUN)], known)
    readings: list[Roles] = []
    for keys, values, _ in found:
        values = [value] if value else [c for c in values if c.word not in words.RUN] or values
        runs = [column for column in values if RUN_COLUMN.fullmatch(column.name[:200])]
        for own in [runs] if average and runs else [[column] for column in values]:
            judges = _judges_among(reading, keys, own[0])
            readings += [(key, keys[1] if key is keys[0] else keys[0], own) for key in judges]
    return readings, all(each.is_sure for each in found)


def long_roles(reading: Reading, taken: Taken, says_long: bool) -> Roles | None:
    """The one reading as a long table; None if there is none."""
    table, (readings, is_sure) = reading.table, _readings(reading, taken)
    if len(readings) == 1 and (says_long or is_sure):
        return readings[0]
    if not readings and says_long:
        columns = some_of(titles(table.columns))
        raise InputError(f"give --judge, --object and --value, among the columns {columns}")
    is_plain = table.literal and all(column.is_numeric for column in table.columns)
    if not readings or (is_plain and not says_long):
        return None
    values = list(dict.fromkeys(own[0].title for *_, own in readings))
    offers = [Offer({"average": True})] if any(map(RUN_COLUMN.fullmatch, values)) else []
    offers += [reading.offer(judge=a, object=b, value=own[0]) for a, b, own in readings]
    keys = " and ".join(key.title[:60] for key in readings[0][:2])
    cause = f"there may be a row for each {keys}, with values in {some_of(values, 5)}"
    raise Question(cause, offers if says_long else [*offers, Offer({"layout": "wide"})])


def _with_repeats(reading: Reading, cells: Cells, judge: Column) -> Cells:
    """Another column may tell a judge's sessions, runs or measures apart."""
    asked, table = reading.asked, reading.table
    others = [c for c in table.rest(reading.used) if c.repeats and c.distinct > 1]
    keys = cells.keys()
    telling = [c for c in others if combined(keys, c.codes[cells.row]).max() > combined(keys).max()]
    for column in telling:
        block = combined(cells.judge, column.codes[cells.row])
        firsts = cells.row[np.unique(block, return_index=True)[1]]
        parted = cells._replace(judges=named_by_row(table.rows[i] for i in firsts), judge=block)
        parts = [
            Offer({"where": [f"{table.name_of(column)}={x}"]}) for x in column.labels.names[:3]
        ]
        is_run, is_whole = column.is_numeric or column.word in words.RUN, not parted.first_repeat()
        if asked.average and not is_run:
            reading.doubt(f"the means would be taken over column {column.title[:60]}", *parts)
        if is_whole and asked.average:
            reading.used.add(column)
            return cells._replace(
                best=cells.best or ("low" if parted.are_rankings(block) else None)
            )
        if is_whole and asked.missing != "absent":
            cause = f"a {judge.title[:60]} has values for each {column.title[:60]}"
            offers = [*[Offer({"average": True})] * is_run, *parts]
            reading.doubt(f"{cause}, each of which would count as a judge", *offers)
            reading.used.add(column)
            return parted
    return cells


def read_long(reading: Reading, roles: Roles) -> Cells:
    judge, item, columns = roles
    reading.take(judge=judge, object=item, value=columns[0] if len(columns) == 1 else None)
    reading.used.update(columns)
    (judges, who), (objects, what) = judge.required_labels(), item.required_labels()
    if reading.table.unread_rows and not reading.asked.average:
        check_size(reading.table.length // max(len(objects), np.bincount(who).max()), 0, 0)
    check_size(len(judges), len(objects), 0)
    values, rows = values_of(reading, columns), np.repeat(np.arange(len(who)), len(columns))
    check_codes(reading, columns)
    check_labels(reading, item.labels)
    check_summaries(reading, judges)
    layout = f"long (judge: {judge.title}; object: {item.title}; value: {some_of(titles(columns))})"
    worded, best = columns[0].holds_places, marked_end(reading, columns)
    cells = Cells(judges, objects, who[rows], what[rows], values.ravel(), rows, layout, worded)
    cells = cells._replace(by_row=False, best=best, order=STORED * item.is_labelled)
    return _with_repeats(reading, cells, judge) if cells.first_repeat() else cells
