"""A row for each judge and a column for each object, or the reverse."""

import re

import numpy as np

from tablegen_kernels.arrays import Floats

from ....analysis.data import check_size
from ....core.errors import Offer
from ....core.names import some_of
from ...checks import check_codes, check_labels, check_scales
from ...reading import Reading
from ...table import words
from ...table.column import Column, first_rows, titles
from ...table.headings import short_names
from ...table.labels import labels_of
from ...table.ordinals import ordinal_of
from ...table.table import Taken
from ...values import values_of
from ..long import holds_codes
from ..wide import Wide, are_rankings, check_names, names_of, split_wide, too_few_columns
from .cells import Cells, judges_by_row, marked_end
from .sums import sums_offers

RUN_COLUMN = re.compile(rf"(?i)(?:(.*?)[ _.(-]+)?(?:{'|'.join(sorted(words.RUN))})[ _.-]?\d+\)?")
_MOST_SEARCHED = 60


def ranked_sets(columns: list[Column]) -> list[list[Column]]:
    """Sets of three or more columns, next to each other but for one, whose rows are rankings."""
    if not 3 <= len(columns) <= _MOST_SEARCHED:
        return []
    rows = np.nan_to_num(first_rows(columns)[:200])
    if not ((rows == 1).any(axis=1) & (rows == 2).any(axis=1)).any():
        return []

    def fitting(own: list[int]) -> int:
        part = rows[:, own]
        return int(((part.sum(1) == len(own) * (len(own) + 1) / 2) & (part > 0).all(1)).sum())

    spans = [range(a, b) for a in range(len(columns)) for b in range(a + 3, len(columns) + 1)]
    tried = [list(span) for span in spans]
    for span in (span for span in spans if 3 < len(span) < 12):
        tried += [[i for i in span if i != gap] for gap in span[1:-1]]
    found: list[list[int]] = []
    for own in sorted(tried, key=lambda own: (fitting(own), len(own)), reverse=True):
        is_free = not any(set(own) & set(other) for other in found)
        if fitting(own) >= 3 and is_free and are_rankings(rows[:, own]):
            found.append(own)
    return [[columns[i] for i in own] for own in sorted(found)]


def _run_stems(columns: list[Column]) -> list[str]:
    """The objects' names, if the columns are named like forest_run1 and forest_run2."""
    stems = [match[1] for c in columns if (match := RUN_COLUMN.fullmatch(c.name[:200]))]
    return stems if all(stems) and 1 < len(set(stems)) < len(stems) == len(columns) else []


def _may_name_objects(columns: list[Column]) -> bool:
    """Under Q1_1 and Q1_2, or First and Second, a number may be a rank or an object's code."""
    is_numbered = all(re.fullmatch(r"(?i)q\d\w*?[_.[]\d+[].]?|.*\[\d+\]", c.name) for c in columns)
    rows = np.sort(first_rows(columns))
    if (rows % 1 > 0).any() or (np.diff(rows) == 0).any() or any(c.holds_places for c in columns):
        return False
    return is_numbered or all(ordinal_of(c.heading.item) or ordinal_of(c.word) for c in columns)


def _check_columns(reading: Reading, wide: Wide, is_ranked: bool) -> None:
    """Of the columns that the shape gave, since no flag did."""

    def choose(own: list[Column]) -> list[Offer]:
        others = [column for column in wide.columns if column not in own]
        named = [column for column in others if column.word in words.COUNT]
        counts = named or [c for c in others if len(own) > 1 and are_rankings(first_rows(own))]
        return [reading.offer(objects=own, count=count) for count in (None, *counts[:1])]

    columns = wide.columns
    if not reading.asked.layout and _may_name_objects(columns):
        cause = f"the numbers under {columns[0].title[:60]} may be values, or the codes of objects"
        reading.doubt(cause, Offer({"layout": "wide"}), Offer({"layout": "choices"}))
    if _run_stems(columns):
        if not reading.asked.average:
            cause = f"columns such as {columns[0].title[:60]} may be runs"
            reading.doubt(cause, Offer({"average": True}))
    elif wide.unsure:
        cause = f"column {wide.unsure.title[:60]} may hold ids"
        offers = [reading.offer(judge=wide.unsure), reading.offer(judge=False)]
        if not reading.asked.layout:
            offers.append(reading.offer(judge=wide.unsure, layout="transposed"))
        reading.doubt(cause, *offers)
    elif len(columns) == 2 and not is_ranked and holds_codes(columns[0], columns[1:]):
        offer = reading.offer("groups", group=columns[0], value=columns[1])
        reading.doubt(f"column {columns[0].title[:60]} may hold the codes of groups", offer)
    elif is_ranked and reading.asked.layout == "transposed":
        ranks = [column for column in columns if column.present.max(initial=0) <= len(column.cells)]
        for column in [column for column in columns if column not in ranks][:1]:
            reading.doubt(f"column {column.title[:60]} holds no ranks", *choose(ranks))
    elif not are_rankings(first_rows(columns), 1) or any(column.is_empty for column in columns):
        sets = [] if reading.table.literal else ranked_sets(columns)
        if sets and sets != [columns]:
            cause = f"the rows are rankings in {some_of(titles(sets[0]), 5)} alone"
            reading.doubt(cause, *(offer for own in sets for offer in choose(own)))
        if not is_ranked or any(column.is_empty for column in columns):
            check_scales(reading, columns, choose)


def _check_turned(reading: Reading, wide: Wide, values: Floats) -> None:
    asked, corner = reading.asked, wide.id.word if wide.id else ""
    if asked.layout or asked.objects is not None or asked.question is not None:
        return
    turned = Offer({"layout": "transposed"}), Offer({"layout": "wide"})
    if sums := sums_offers(reading, wide, values):
        reading.doubt("the numbers may be sums of ranks", *sums, turned[1])
    elif 2 < len(values) <= 1000 and are_rankings(values.T, 1):
        reading.doubt("each column is a ranking, and the rows are not", *turned)
    elif asked.judge or corner in words.ID or reading.table.is_export:
        return
    elif corner in words.OBJECT or corner.removesuffix("s") in words.OBJECT:
        reading.doubt(f"the corner, {corner}, names the rows as the objects", *turned)
    elif all(column.word.rstrip("0123456789") in words.SUBJECT for column in wide.columns):
        reading.doubt(f"columns such as {wide.columns[0].title[:60]} are named as judges", *turned)
    elif values.shape[1] + bool(wide.id) > reading.table.length and not asked.average:
        reading.doubt("the table has more columns than rows", *turned)


def _transposed(reading: Reading, wide: Wide, values: Floats) -> Cells:
    p, n = values.shape
    objects, item = [str(i) for i in range(1, p + 1)], np.arange(p)
    if wide.id is not None:
        objects, item = wide.id.required_labels()
        reading.used.add(wide.id)
        check_labels(reading, wide.id.labels)
    rows, judge = np.repeat(np.arange(p), n), np.tile(np.arange(n), p)
    layout = "transposed (a column a judge)"
    cells = Cells(titles(wide.columns), objects, judge, item[rows], values.ravel(), rows, layout)
    return cells._replace(by_row=False, order="as the rows stand")


def _count_column(reading: Reading, columns: list[Column]) -> Column | None:
    """A column that is named as a count is one, if it stands beside rankings and is not in them."""
    named = [column for column in columns if column.word in words.COUNT and column.is_whole]
    others = [column for column in columns if column not in named]
    if len(named) != 1 or len(others) < 2 or are_rankings(first_rows(columns)):
        return None
    return named[0] if are_rankings(first_rows(others)) else None


def read_matrix(reading: Reading, taken: Taken, part: list[Column] | None = None) -> Cells:
    """`part` has the columns of one question."""
    table, asked = reading.table, reading.asked
    is_turned, count = asked.layout == "transposed", None
    chosen = asked.objects if part is None else [table.name_of(column) for column in part]
    wide = split_wide(reading, asked.judge, chosen, taken)
    if chosen is None and not any(taken) and not is_turned:
        count = _count_column(reading, wide.columns)
        wide = wide._replace(columns=[column for column in wide.columns if column is not count])
    if len(columns := wide.columns) < 2:
        raise too_few_columns(reading, "at least 2 columns of values are needed")
    reading.take(objects=columns, count=count)
    shape = (len(columns), table.length) if is_turned else (table.length, len(columns))
    check_size(0 if asked.average else shape[0], shape[1], shape[0] * shape[1])
    values, best = values_of(reading, columns), marked_end(reading, columns)
    is_ranked = are_rankings((values.T if is_turned else values)[:1000])
    check_codes(reading, columns)
    if chosen is None:
        _check_columns(reading, wide, is_ranked)
    if is_turned:
        return _transposed(reading, wide, values)._replace(best=best)
    check_names(reading, columns)
    if not is_ranked:
        _check_turned(reading, wide, values)
    names = names_of(columns)
    if names == titles(columns):
        short = short_names([c.heading for c in columns], table.is_export or table.stacked)
        names = [own or name for own, name in zip(short, names, strict=True)]
    n, p = values.shape
    items, layout = np.arange(p), "wide (a row a judge)"
    if asked.average and (stems := _run_stems(columns)):
        (names, items), layout = labels_of(stems), "wide (a column a run)"
    judges, judge = judges_by_row(
        reading, None if table.is_export and not asked.judge else wide.id, values
    )
    rows, worded = np.repeat(np.arange(n), p), any(column.holds_places for column in columns)
    best = best or ("low" if asked.average and is_ranked else None)
    cells = Cells(judges, names, judge[rows], np.tile(items, n), values.ravel(), rows, layout)
    return cells._replace(ranked=worded, best=best, counts=count, order="as the columns stand")
