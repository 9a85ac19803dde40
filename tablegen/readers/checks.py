"""Checks for what is well formed but unlikely to be meant. Each adds a doubt; --as-is passes all.

Those of the table itself (its header, summary rows, hidden cells, other sheets) are made as it is
loaded, and those that belong to one layout in its module.
"""

import re
from collections.abc import Callable, Sequence

import numpy as np

from tablegen_kernels.arrays import Floats

from ..analysis.data import MAX_OBJECTS
from ..core.errors import Offer
from ..core.names import some_of
from .files.grid import Labelled
from .reading import Reading
from .table import words
from .table.cells import NO_LABEL, text_of
from .table.column import Column, first_rows, titles
from .table.labels import Labels, combined, twins
from .table.summaries import is_summary_name, sums_up

Choose = Callable[[list[Column]], list[Offer]]  # the offers that take only these columns
_LARGE_CODES = [66, 77, 88, 97, 98, 99, 99.9, 777, 888, 997, 998, 999, 999.9, 9998, 9999, 99999]
_LARGE_CODES += [999999, 9999999]
CODES = (0, 8, 9, *range(-9, 0), *_LARGE_CODES, *(-code for code in _LARGE_CODES))
_NEAR = range(-6, -1)  # Seen once, these are more likely data.
_DITTOS = {"ditto", "do.", "idem", "''", ",,", *'"\u201c\u201d\u2033\u3003'}
_NO_ANSWER = re.compile(
    r"(?i)do(n.?| no)t know|dk\b|refus|not applic|no answer|no response|missing|n/?a$|prefer not"
)


def _is_code(code: float, times: int, others: Floats, are_signed: bool) -> bool:
    """Whether it lies further from the other values than they spread; or, if it recurs or is of
    another kind, further than any two of them lie apart."""
    gap = max(others[0] - code, code - others[-1])
    if (
        code < 0
        and not are_signed
        and others[0] >= (code > -7)
        and (times > 1 or code not in _NEAR)
    ):
        return True
    if gap <= 1 or (are_signed and abs(code) <= 9):
        return False
    is_short_scale = others[-1] <= (code - 2 if times > 2 else 5) and not (others % 1).any()
    if code in (8, 9) and not is_short_scale:
        return False
    is_marked = times > (2 if code in (8, 9) else 1) or (others % 1 > 0).mean() > 0.5
    is_beyond_steps = abs(code) > 1 and gap > max(np.diff(others), default=0) * (
        1 + (code not in (8, 9))
    )
    return bool(gap >= others[-1] - others[0] or (is_marked and is_beyond_steps))


def check_codes(reading: Reading, columns: Sequence[Column], are_signed: bool = False) -> None:
    if reading.asked.levels:
        return
    values, times = np.unique(np.concatenate([c.present for c in columns]), return_counts=True)
    # Small codes are so often data that they count among the others, for every code but their own.
    is_code, found = np.isin(values, CODES) & (abs(values) > 9), []
    for at in np.flatnonzero(np.isin(values, CODES)):
        kept = ~is_code & (values != values[at]) & ((values != 9) | (values[at] != 8))
        kept &= (values != 8) | (values[at] != 9) | (7 in values) | (6 in values)
        if kept.sum() > 1 and _is_code(values[at], times[at], values[kept], are_signed):
            found.append(f"{values[at]:g}")
    cause = f"{' and '.join(found)} may stand for a missing value"
    cells = {cell for c in columns if Labelled in map(type, c.cells[:5000]) for cell in c.cells}
    labelled = [x for x in cells if isinstance(x, Labelled) and x in values]
    if unanswered := sorted(x for x in labelled if _NO_ANSWER.match(x.label)):
        found = list(dict.fromkeys([*found, *(f"{code:g}" for code in unanswered)]))
        cause = f"the code {unanswered[0]:g} is labelled {unanswered[0].label[:60]!r}"
    if found:
        reading.doubt(cause, Offer({"na": found}))
    if not reading.takes_places:
        _check_noughts(reading, columns)


def _check_noughts(reading: Reading, columns: Sequence[Column]) -> None:
    """Programs write None for what is missing, but among counts people write it for 0."""
    blanks = (c.cells[i] for c in columns for i in np.isnan(c.parsed.numbers).nonzero()[0].tolist())
    gaps = set(map(text_of, {cell for cell in blanks if isinstance(cell, str)}))
    are_counts = all(column.is_whole or column.is_empty for column in columns)
    noughts = {"nil", "none"} if are_counts else {"nil"}
    if found := sorted(x for x in gaps if x.casefold() in noughts and x not in reading.asked.na):
        cause = f"{' and '.join(found)} may mean missing, or 0 (if so, write 0)"
        reading.doubt(cause, Offer({"na": found}))


def _split_by_scale(columns: list[Column], ratio: float) -> list[list[Column]]:
    """Two sets of columns whose values lie apart, and are over `ratio` times as large in one."""
    spans = {column: np.quantile(column.present, [0, 0.25, 0.5, 1]) for column in columns}
    columns = sorted(columns, key=lambda column: spans[column][2])
    lows, quartiles, middles, highs = np.array([spans[column] for column in columns]).T
    for at in np.flatnonzero(abs(middles[1:]) > ratio * abs(middles[:-1])) + 1:
        top, spread = highs[:at].max(), highs[:at].max() - lows[:at].min()
        if lows[at:].min() > top or quartiles[at:].min() > top + spread:
            return [columns[:at], columns[at:]]
    return []


def _why_no_value(column: Column, others: list[Column], is_last: bool) -> str:
    """What sets a column of a wide table apart from the others, if anything does."""
    own, rest = first_rows([column])[:, 0], first_rows(others)
    is_spread = words.SPREAD.intersection(words.words_in(column.name))
    if column.is_empty:
        return "" if column.length else "is empty"
    if column.word in words.NO_VALUE or is_spread:
        return "is named as something other than values"
    if is_last and len(others) > 1 and sums_up(own, rest.T):
        return "holds the sums or means of the others"
    is_extreme = any((pick.reduce(rest.T) == own).all() for pick in (np.fmax, np.fmin))
    if is_last and len(others) > 1 and len(own) > 4 and is_extreme and not column.is_whole:
        return "holds the highest or lowest of the others"
    rises = (np.diff(own) > 0).all() and not (np.diff(rest, axis=0) >= 0).all(axis=0).any()
    if column.is_whole and rises and len(own) >= (4 if column.position == 0 else 6):
        return "rises from row to row, as ids and grades do"
    if len(own) >= 6 and column.is_whole:
        fractions = (rest % 1 > 0).sum(axis=0) > 0.7 * (~np.isnan(rest)).sum(axis=0)
        if fractions.mean() >= 0.5:
            return "holds whole numbers among fractions"
        if len(own) > 8 and not column.repeats and np.ptp(own) < len(own):
            return "holds numbers like ids"
    is_designed = len(own) >= 8 and column.is_arranged and not all(c.is_arranged for c in others)
    return "repeats its numbers as labels do" if is_designed else ""


def check_scales(reading: Reading, columns: list[Column], choose: Choose) -> None:
    """In a wide table, every column should hold values of one kind."""
    if len(columns) < 2 or reading.table.literal or reading.asked.levels:
        return
    odd = {}
    for column in columns:
        others = [other for other in columns[-20:] if other is not column and not other.is_empty]
        is_last = column is columns[-1] and len(columns) <= 20
        if others and (why := _why_no_value(column, others, is_last)):
            odd[column] = f"column {column.title[:60]} {why}"
    if len(odd) == len(columns):
        odd = {}
    causes, kept = list(odd.values())[:3], [column for column in columns if column not in odd]
    sets = [kept]
    numeric = [column for column in kept if column.is_numeric]
    ratio = 1.5 if reading.takes_places else 3  # Groups may well differ more than objects do.
    if len(numeric) > 1 and (apart := _split_by_scale(numeric, ratio)):
        few, many = sorted(apart, key=len)
        causes.append(f"the values of {some_of(titles(few), 5)} lie apart from the others")
        sets = [[c for c in kept if c not in left_out] for left_out in (few, many)]
    blocks = [[c for c in columns if c.block == block] for block in {c.block for c in columns}]
    if len(blocks) > 1 and len(blocks[0]) > 1:
        causes.append(f"an empty column sets {some_of(titles(blocks[-1]), 5)} apart from the table")
        sets = blocks
    if causes:
        reading.doubt(", and ".join(causes), *(offer for own in sets for offer in choose(own)))


def check_labels(reading: Reading, labels: Labels) -> None:
    """Of the names of groups or objects."""
    if len(labels.names) > MAX_OBJECTS:
        return
    is_void = re.compile(r"-9+|-[678]{2}|-9[78]|#[A-Z/0]+[!?]").fullmatch
    if void := [x for x in labels.names if is_void(x) or x.casefold() in NO_LABEL]:
        cause = f"{' and '.join(void[:5])} may be a name, or may mean that the name is missing"
        reading.doubt(cause, Offer({"na": void}))
    if dittos := _DITTOS.intersection(map(str.casefold, labels.names)):
        reading.doubt(f"{min(dittos)} may stand for the label above it (if so, fill that in)")
    for usual, other in list(twins(labels))[:3]:
        reading.doubt(f"{usual[:60]!r} and {other[:60]!r} may be one name (if so, mend the file)")


def check_ids(reading: Reading, ids: Column, values: Floats) -> None:
    """Merged cells that are saved as CSV leave each label above a gap."""
    blank = np.flatnonzero((ids.codes < 0) & ~np.isnan(values).all(axis=1)).tolist()
    if ids.distinct and (len(blank) > 1 or blank == [len(values) - 1]):
        cause = f"{ids.place(blank[0])} is empty"
        reading.doubt(f"{cause} (if a label stands for the rows below it, fill it in)")
    if not ids.is_numeric:
        check_summaries(reading, ids.labels.names)


def check_summaries(reading: Reading, names: list[str]) -> None:
    """Of the labels of rows. The last rows have a check of their own, which can leave them out."""
    name = next(filter(is_summary_name, names[:5000]), None)
    if name and not reading.table.doubts:
        reading.doubt(f"what is called {name[:60]} may sum up other rows (if so, remove it)")


def check_independence(reading: Reading, ids: Column | None, *offers: Offer) -> None:
    """The rows are to be independent, so no subject may have two."""
    unused = (c for c in reading.table.rest(reading.used) if c.word in words.SUBJECT)
    for column in [c for c in (ids, *unused) if c and c.repeats and c.distinct > 1][:1]:
        names, times = column.labels.names, column.labels.times()
        who = f"{column.title[:60]} {names[times.argmax()][:60]} has {times.max()} rows"
        reading.doubt(f"{who}, but the test takes the rows to be independent", *offers)


def _is_tally(reading: Reading) -> bool:
    """Whether two columns are used, beside any strata, and each mix of their labels has one row."""
    keys, n = list(reading.used), len(reading.table.rows)
    are_few = len(keys) == 2 + ("strata" in reading.roles) and all(
        2 * key.distinct <= n for key in keys
    )
    return are_few and combined(*(key.codes for key in keys)).max() + 1 == n


def check_unused(reading: Reading, takes_counts: bool) -> None:
    """A column that is left over may be a count, or may change what the table means."""
    table, asked = reading.table, reading.asked
    unused = table.rest(reading.used)
    can_count = takes_counts and "count" not in reading.roles and not table.is_export
    is_open = not (asked.gives_roles or table.is_export)
    free = [column for column in unused if is_open and column.position not in table.selecting]
    left_over = list(filter(reading.needs_role, free))
    whole = [c for c in unused if can_count and c.is_whole and reading.needs_role(c)]
    named = [c for c in whole if c.word in words.COUNT or _is_tally(reading)]
    weights = [c for c in unused if c.name == table.weight] or named
    counts = weights or [column for column in left_over if column in whole]
    offers = [reading.offer(**reading.roles, count=column) for column in counts]
    if weights:
        how = "is the file's weight" if table.weight else "may say how often each row was seen"
        reading.doubt(f"column {weights[0].title[:60]} {how}", *offers)
    elif left_over:
        cause = f"the test has no use for {some_of(titles(left_over), 5)}"
        if "group" in reading.roles and "strata" not in reading.roles:
            offers += [reading.offer(**reading.roles, strata=c) for c in left_over if c.repeats]
        reading.doubt(cause, Offer(reading.roles), *offers)
    if unused:
        reading.notes.append(
            f"Left aside: {some_of(titles(unused), 4 if table.is_export else 12)}."
        )
