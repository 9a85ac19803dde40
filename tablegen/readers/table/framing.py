"""Find the table in a file's grid: below its title and header, and above its remarks."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate, pairwise, zip_longest
from typing import Any, NamedTuple

import numpy as np

from tablegen_kernels.arrays import Floats

from ...core.errors import InputError, Offer, Question
from ...core.names import fold
from ..files.grid import Frame, Grid, Row, Uncalculated, check_shape
from . import words
from .cells import decimal_mark, is_number, is_text, is_timestamp, number_of, text_of
from .column import Column, Spelling
from .headings import LOOK_AHEAD, Heading, heading_of, read_headings, stacked, under_codes
from .table import Table
from .words import role_word

Columns = list[Sequence[Any]]
_MARKS = words.ID | words.OBJECT | words.GROUP | words.COUNT | words.RECORDED


class Framing(NamedTuple):
    """What the user says of a table. A field that is None is found from the table."""

    header: bool | None
    footer: int | None
    mark: str | None
    na: tuple[str, ...]
    wanted: frozenset[str]  # the columns that flags name


def _filled(cells: Sequence[Any]) -> list[str]:
    return [text for text in map(text_of, cells) if text]


def _numbers(cells: Sequence[Any]) -> Floats:
    numbers = np.array([number_of(cell) for cell in cells], float).clip(-1e100, 1e100)
    return np.extract(~np.isnan(numbers), numbers)


def _is_remark(cells: Sequence[Any]) -> bool:
    first, *others = _filled(cells)
    return is_text(first) and (not others or first.startswith("# "))


def _title_rows(rows: list[Row], wanted: frozenset[str]) -> int:
    """How many rows are a title: text above a gap, or narrower than the header below it."""
    texts = [_filled(cells) for _, cells in rows[:LOOK_AHEAD]]
    counts = list(map(len, texts))
    width = max(Counter(counts).items(), key=lambda item: (item[1], item[0]))[0]
    is_header = [len(own) >= width and all(map(is_text, own)) for own in texts]
    has_numbers = [any(map(is_number, own)) for own in texts]
    for i, own in enumerate(texts[:-1]):
        if len(wanted) > 1 and wanted <= set(map(fold, own)):
            return i
        if any(role_word(cell) in words.RECORDED for cell in own[1:]):
            return i  # a survey's header, with gaps
        above_header = is_header[i + 1] and any(has_numbers[i + 2 : i + 5])
        is_set_off = rows[i + 1][0] > rows[i][0] + 1 or own[0].startswith("# ")
        is_narrow = counts[i] < width and any(is_header[i + 1 : i + 6])
        is_alone = counts[i] < max(counts) and _is_remark(own)
        if not (is_text(own[0]) and (is_narrow or is_alone or (above_header and is_set_off))):
            return i
    return len(texts) - 1


def _is_one_short(rows: list[Row], delimiter: str) -> bool:
    """Whether the corner above row names is left out, as R writes it. Decimal commas look alike."""
    body = [cells for _, cells in rows[1:LOOK_AHEAD]]
    names = [cells[0] for cells in body]
    is_short = all(len(cells) == len(rows[0][1]) + 1 and text_of(cells[-1]) for cells in body)
    are_names = delimiter != "," or is_text(names[0]) or (np.diff(_numbers(names)) == 1).all()
    return bool(is_short and are_names and all(rows[0][1]) and len(set(names)) == len(names) > 1)


def _may_be_names(first: Floats, below: Floats) -> bool:
    """Whether numbers may head the numbers below, as doses, years or the samples' codes do."""
    if len(first) < 2 or len(set(first)) < len(first):
        return False
    is_outside = (first < below.min()) | (first > below.max())
    is_whole, steps = not (first % 1).any(), np.diff(first)
    is_ordered = (steps > 0).all() or (steps < 0).all()
    counts_up = first[0] in (0, 1) and (steps == 1).all()
    is_other_kind = is_whole and (below % 1 > 0).mean() > 0.5
    return bool(is_outside.all() or counts_up or is_other_kind or (is_ordered and is_outside.any()))


def _has_header(rows: list[Row], delimiter: str) -> bool | None:
    """None if the first row may be either."""
    first = rows[0][1]
    body = list(zip_longest(*(cells for _, cells in rows[1:LOOK_AHEAD])))
    if not body:
        return all(map(is_text, _filled(first)))
    pairs = list(zip(first, body, strict=False))
    numeric = [(a, b) for a, b in pairs if sum(map(is_number, b)) > sum(map(is_text, b))]
    above = [cell for cell, _ in numeric]
    labels = [(text_of(a), _filled(b)) for a, b in pairs if is_text(a)]
    recurs = any(cell in column for cell, column in labels)
    if any(role_word(cell) in _MARKS and cell not in column for cell, column in labels):
        return True
    if any(map(is_text, above)):
        is_typo = is_number(above[0]) and 2 * sum(map(is_number, above)) > len(above)
        return None if is_typo else True
    if _is_one_short(rows, delimiter):
        return True
    if not above:  # All text: names in a header do not come again.
        return not {text for column in body for text in _filled(column)} & set(_filled(first))
    if not text_of(first[0]) and len(set(_filled(body[0]))) == len(body[0]):
        names = np.diff(_numbers(body[0]))  # R and pandas leave the corner above row names empty.
        return True if not len(names) or (len(names) > 1 and (names == 1).all()) else None
    if recurs:
        return False
    heads_labels = any(len(set(column)) < len(column) for _, column in labels)
    below = _numbers([cell for _, column in numeric for cell in column])
    return None if heads_labels or _may_be_names(_numbers(above), below) else False


def _delimiter_doubts(title: Sequence[Any], rows: list[Row], delimiter: str) -> list[Question]:
    """What seems a title above no header may be a header, in a file split at the wrong mark."""
    if delimiter == "," and 2 * len(title) == len(rows[0][1]):
        cause = "the commas may be decimal marks, below a header with half as many cells"
        return [Question(cause, [Offer({"delimiter": ";"})])]
    starts = [title, *(cells for _, cells in rows[:LOOK_AHEAD])]
    if delimiter != "," and all(
        cells and "," in cells[0] and is_text(cells[0]) for cells in starts
    ):
        return [Question("commas may part the cells", [Offer({"delimiter": ","})])]
    return []


def starts_with_names(rows: list[list[Any]]) -> bool:
    """Whether lists in memory start with a row of names."""
    return len(rows) > 1 and all(map(is_text, rows[0])) and any(map(is_number, rows[1]))


def _remark_rows(rows: list[Row]) -> int:
    """How many rows at the end are a line of prose."""
    if max(len(_filled(cells)) for _, cells in rows[:LOOK_AHEAD]) == 1:
        return 0
    for count, (_, cells) in enumerate(reversed(rows)):
        first = text_of(cells[0]) or _filled(cells)[0]
        if not _is_remark(cells) or not re.search(" |^#", first) or is_timestamp(first):
            return count
    return 0


def _body(
    rows: list[Row], names: Sequence[Any], footer: int | None, notes: list[str]
) -> tuple[list[Row], int]:
    """The rows of data, and how many were cut below them."""
    if any(map(is_text, names)):
        count, rows = len(rows), [row for row in rows if row[1] != names]
        if len(rows) < count:
            notes.append("Repeats of the header were passed over.")
    cut = _remark_rows(rows) if rows and footer is None else footer or 0
    if cut >= len(rows):
        raise InputError("the file has no rows of data")
    if cut:
        notes.append(f"From row {rows[-cut][0]} on is a footer, and was left out.")
    return rows[: len(rows) - cut], cut


def _check_width(names: list[str], rows: list[Row]) -> None:
    """Cells beyond the header may have been pushed there. A note stands off by an empty cell."""
    second = rows[0][1]
    if len(rows) > 1 and not text_of(second[0]) and all(map(is_text, _filled(second))):
        return  # A last question spans its columns.
    for number, cells in rows:
        if len(cells) > len(names) and text_of(cells[len(names)]):
            raise InputError(f"row {number} has {len(cells)} cells and the header {len(names)}")


def _is_calculated(name: str, cells: Sequence[Any], rows: list[Row]) -> bool:
    """Whether the formulas have results. Only a column of summaries may lack them."""
    if Uncalculated not in map(type, cells):
        return True
    if role_word(name) in words.SUMMARY:
        return False
    raise InputError(
        f"row {rows[list(map(type, cells)).index(Uncalculated)][0]} has a formula that was never "
        "calculated; open the workbook in a spreadsheet program, recalculate it and save it"
    )


def _table(
    names: list[str] | None,
    columns: Columns,
    rows: Sequence[int],
    spelling: Spelling,
    upper: Sequence[str] = (),
) -> Table:
    """`upper` is a row above the names, which is of use where they repeat."""
    headings, taken = [Heading(str(i + 1)) for i in range(len(columns))], 0
    spanned = names and len(set(names)) < len(names) == len(upper) and len(_filled(upper)) > 1
    if names and spanned:
        headings = stacked(list(upper), names)
    elif names:
        headings, taken = read_headings(names, columns)
    notes = [f"The header goes on to row {rows[taken - 1]}."] if taken else []
    if not (rows := rows[taken:]):
        raise InputError("the file has no rows of data")
    own = [
        Column(heading, i, cells[taken:], rows, spelling)
        for i, (heading, cells) in enumerate(zip(headings, columns, strict=True))
    ]
    return Table(own, rows, spelling, bool(names), stacked=bool(taken or spanned), notes=notes)


def from_frame(frame: Frame, framing: Framing) -> Table:
    names = None if frame.names is None else list(map(text_of, frame.names))
    rows = range(1, len(frame.columns[0]) + 1)
    table = _table(names, frame.columns, rows, Spelling(framing.mark or ".", framing.na))
    # A survey names its columns Q1_1, Q1_2, and labels them 'Order these - Plum'.
    for column, text in zip(table.columns, frame.texts, strict=False):
        if column.heading.question and heading_of(text).question:
            column.heading, table.stacked = under_codes([column.name], [text])[0], True
    if (framing.footer or 0) >= len(table.rows):
        raise InputError("the file has no rows of data")
    table = table.keeping(range(len(table.rows) - framing.footer)) if framing.footer else table
    return replace(table, index=0 if frame.indexed else None, weight=frame.weight)


def from_grid(grid: Grid, framing: Framing) -> Table:
    rows = [row for row in grid.rows if any(map(text_of, row[1]))]
    notes, doubts = list(grid.notes), list(grid.doubts)
    if not rows:
        raise InputError("the file has no data")
    check_shape(len(rows), width := max(len(cells) for _, cells in rows))
    skipped = _title_rows(rows, framing.wanted)
    above, rows = rows[skipped - 1][1] if skipped else [], rows[skipped:]
    if skipped:
        notes.append(f"The table starts at row {rows[0][0]}.")
    named = grid.has_header if framing.header is None else framing.header
    if named is None and (named := _has_header(rows, grid.delimiter)) is None:
        offers = [Offer({"header": True}), Offer({"header": False})]
        doubts.append(Question(f"row {rows[0][0]} may be a header or data", offers))
    if not named and grid.delimiter:
        doubts[:0] = _delimiter_doubts(above, rows, grid.delimiter)
    if not named:
        notes.append("There is no header, so columns go by number.")
    heading = rows[0][1] if named else []
    _is_calculated("", heading, rows[:1] * len(heading))
    names = list(map(text_of, heading))
    if named and len(rows) > 1 and _is_one_short(rows, grid.delimiter):
        names.insert(0, "")
    for above_it, (number, cells) in pairwise(rows[:5000] if named else ()):
        if cells == heading and number > above_it[0] + 1:
            doubts.append(Question(f"a second table may start at row {number}"))
    rows, cut = _body(rows[1:] if named else rows, heading, framing.footer, notes)
    if named and width > len(names):
        _check_width(names, rows)
    columns: Columns = list(zip_longest(*(cells for _, cells in rows), fillvalue=""))
    every = list(zip_longest(names, columns, map(text_of, above), fillvalue=""))
    is_blank = [not name and not any(map(text_of, cells)) for name, cells, _ in every]
    kept = [
        (name, cells or [""] * len(rows), upper, block)
        for (name, cells, upper), blank, block in zip(
            every, is_blank, accumulate(is_blank), strict=True
        )
        if not blank and (grid.delimiter or _is_calculated(name, cells, rows))
    ]
    if not kept:
        raise InputError("the file has no data")
    names, columns, upper, blocks = map(list, zip(*kept, strict=True))
    sample = {cell for _, cells in rows[:500] for cell in cells[:100] if type(cell) is str}
    spelling = Spelling(framing.mark or decimal_mark(sample), framing.na)
    if spelling.mark == "," and not framing.mark:
        notes.append("Commas in numbers are decimal marks.")
    table = _table(names if named else None, columns, [n for n, _ in rows], spelling, upper)
    for column, block in zip(table.columns, blocks, strict=True):
        column.block = block
    notes += table.notes
    return replace(table, notes=notes, doubts=doubts, delimiter=grid.delimiter, footer_rows=cut)
