"""A row for each value, with its judge and its object."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import combinations
from typing import NamedTuple

import numpy as np
from scipy.special import gammaln

from ....core.errors import InputError
from ....core.names import some_of
from ...table import words
from ...table.labels import combined, twin_warnings
from ...table.profile import Profile, titles
from ...table.table import DataTable
from ..choice import IF_VALUES, Candidate, Strength, flag, long_flags
from .cells import Cells, named_by_row
from .ranks import SURE, ranking_sets
from .request import RankingRequest
from .warning_signs import warn_of_codes, warn_of_direction

_MOST_COLUMNS = 12
_MOST_KEYS = 8
_NEARLY = 0.9


class Roles(NamedTuple):
    """The columns of a long table. One that could not be found is None."""

    judge: Profile | None
    item: Profile | None
    value: Profile | None
    measures: list[Profile]  # the columns that may hold the values


def judge_column(
    table: DataTable, request: RankingRequest, taken: list[Profile | None]
) -> Profile | None:
    """The column named as the judges. A data set is preferred to a replicate or an id."""
    given = request.columns.judge or None
    narrow = words.JUDGE - words.SERIAL - {"id"}
    found = table.role(given, words.JUDGE, taken) or table.role(None, narrow, taken)
    task = table.role(None, words.TASK, taken)
    return found or (task if task and not task.is_numeric else None)


def _named_roles(table: DataTable, request: RankingRequest) -> Roles:
    """The roles that the flags and the headings give, or that only one column is left for."""
    asked = request.columns
    named = (asked.judge or None, asked.object, asked.value)
    taken = [*table.find_different(named, "--judge, --object and --value"), *request.taken]
    unique = [c for c in table.columns if not c.repeats]
    judge = judge_column(table, request, [*taken, *unique])
    item = table.role(asked.object, words.OBJECT, [*taken, judge])
    value = table.role(asked.value, words.VALUE, [*taken, judge, item])
    rest = [c for c in table.rest([judge, item, value, *taken]) if c.name and c.varies]
    numeric = [c for c in rest if c.holds_values]
    measured = [c for c in numeric if c.word not in words.RUN | words.SERIAL | words.SPREAD]
    if value is None and 1 in (len(numeric), len(measured)):
        value = (measured or numeric)[0]
    keys = [c for c in rest if c is not value and c not in unique]
    keys = [c for c in keys if c.word not in words.RUN] or keys
    if len(keys) == 1 and (judge is None) != (item is None):
        judge, item = (keys[0], item) if judge is None else (judge, keys[0])
    return Roles(judge, item, value, measured)


def _measures(columns: Sequence[Profile], keys: Sequence[Profile]) -> list[Profile]:
    """The columns of numbers that do more than describe a key or number the rows."""

    def describes(column: Profile, key: Profile) -> bool:
        return bool(combined(key.labels.codes, column.labels.codes).max() < key.distinct)

    numeric = [c for c in columns if c not in keys and c.holds_values]
    varied = [
        c
        for c in numeric
        if c.distinct > len(c.cells) / 2 or not any(describes(c, k) for k in keys)
    ]
    return [c for c in varied if not (c.is_bookkeeping and c.is_whole)] or varied


def _is_crossed(a: Profile, b: Profile, plain: bool, needed: float) -> bool:
    """Unless both look like labels (`plain`), they must cross too well for chance."""
    n, cells = len(a.cells), a.distinct * b.distinct
    if not plain and cells < _NEARLY * n:
        return False
    times = np.bincount(combined(a.labels.codes, b.labels.codes))
    if plain and len(times) == cells and (times == np.median(times)).mean() >= _NEARLY:
        return True
    met = len(times)  # As in the birthday problem, chance would soon bring one pair twice.
    chance = gammaln(cells + 1) - gammaln(max(cells - met, 0) + 1) - met * np.log(cells)
    return bool(met >= _NEARLY * n and chance + (n - met) * np.log(n) < -needed)


def _crossed_keys(
    columns: Sequence[Profile], known: Sequence[Profile], width: int
) -> list[Profile]:
    """The pair, with the `known` in it, that best tells apart the rows of `width` columns."""

    def is_plain(column: Profile) -> bool:
        return column in known or not column.is_numeric or column.is_in_turn or column.is_labelled

    free = [c for c in columns if c not in known and c.word not in words.RUN and c.name]
    free = [c for c in free if not c.holds_ordinals and (is_plain(c) or c.is_whole)]
    free = sorted(free, key=lambda column: not is_plain(column))[:_MOST_KEYS]
    keys = [c for c in (*known, *free) if c.repeats and 1 < c.distinct <= len(c.cells) / 1.5]
    pairs = [pair for pair in combinations(keys, 2) if set(known) <= set(pair)]
    found = []
    for a, b in pairs:
        needed = SURE + np.log(len(pairs))
        full = a.distinct * b.distinct == len(a.cells)
        if width == 3 and (full or not (a.is_numeric and b.is_numeric)):
            needed = SURE / 2  # The other reading would compare a label with a value.
        if _is_crossed(a, b, is_plain(a) and is_plain(b), needed):
            rows = combined(a.labels.codes, b.labels.codes).max()
            found.append((rows, is_plain(a) + is_plain(b), -a.is_numeric - b.is_numeric, [a, b]))
    return max(found, key=lambda each: each[:3])[-1] if found else []


def _gives_rankings(judge: Profile, value: Profile | None) -> bool:
    if value is None:
        return False
    codes, numbers = judge.labels.codes + 1, np.nan_to_num(value.places.numbers)
    sums, ranked = np.bincount(codes, numbers)[1:], np.bincount(codes, numbers != 0)[1:]
    return bool((sums == ranked * (ranked + 1) / 2).mean() >= 0.75)


def _crossed_roles(named: Roles, keys: list[Profile], columns: list[Profile]) -> Roles:
    """The judge is the key that is named so, or that gives rankings, or that has more labels."""
    own = _measures(columns, keys)
    value = named.value if named.value not in (None, *keys) else own[0] if len(own) == 1 else None
    item, judge = sorted(
        keys,
        key=lambda key: (
            (key is named.judge) - (key is named.item),
            _gives_rankings(key, value),
            (key.word in words.SUBJECT) - (key.word in words.OCCASION),
            key.distinct,
        ),
    )
    return Roles(judge, item, value, own)


def _with_replicates(
    table: DataTable, request: RankingRequest, cells: Cells, judge: Profile, others: list[Profile]
) -> Cells:
    """A judge may give several whole rankings, which another column tells apart."""
    for column in (column for column in others if column.repeats):
        block = combined(cells.judge, column.labels.codes)
        firsts = np.unique(block, return_index=True)[1]
        parted = cells._replace(judges=named_by_row(table.rows[i] for i in firsts), judge=block)
        warn = request.average and request.columns.best is None
        if len(cells.objects) < 2 or parted.first_repeat() or not parted.are_rankings(table, warn):
            continue
        table.account_for([column])
        if request.average:
            return cells._replace(ranked=request.columns.best != "high")
        table.warn(
            f"each {column.title[:60]} of a {judge.title[:60]} counts as a separate judge; if "
            "one judge's rankings should count once, give --average."
        )
        return parted
    return cells


def _read(roles: Roles, request: RankingRequest, table: DataTable) -> Cells:
    judge, item, value, offered = roles
    if judge is None or item is None:
        flags = zip(("--judge", "--object", "--value"), roles, strict=False)
        wanted = " and ".join(name for name, column in flags if column is None)
        raise table.undecided("the judges, objects and values", f"{wanted} (or --layout wide)")
    if value is None and offered:
        each = ", or ".join(flag("--value", column.title) for column in offered[:3])
        raise InputError(
            f"the table has a row for each {judge.title[:60]} and {item.title[:60]}, and values in "
            f"{some_of(titles(offered), 5)}; to test one, give {each}, or --layout wide if they "
            "are the objects"
        )
    if value is None:
        raise table.undecided("which holds the values", "--value")
    tested = _measures(table.columns, [judge, item]) if request.columns.value is None else []
    table.account_for([value, *table.rest(tested)])
    judges, objects = judge.required_labels(), item.required_labels()
    layout = f"long (judge: {judge.title}; object: {item.title}; value: {value.title})"
    numbers, rows = value.numbers(or_places=True), np.arange(len(table.rows))
    ranked = value.holds_ordinals and request.columns.best != "high"
    cells = Cells(
        judges.names,
        objects.names,
        judges.codes,
        objects.codes,
        numbers,
        rows,
        layout,
        ranked,
        False,
    )._replace(judge_column=judge.name)
    table.notes += twin_warnings(objects)
    has_codes = warn_of_codes(table, request, cells.first_rows(), numbers)
    table.tell_of_spreads([value])
    if cells.first_repeat():
        others = table.rest([judge, item, value, *request.taken])
        cells = _with_replicates(table, request, cells, judge, others)
    if not has_codes:
        warn_of_direction(table, request, [value], cells)
    return cells


def _named_strength(table: DataTable, request: RankingRequest) -> Strength | None:
    """How well the headings and the columns of text show a long table, crossed or not."""
    columns = table.rest(request.taken)
    judge = judge_column(table, request, [])
    named = {judge, table.role(None, words.OBJECT, [judge])} - {None}
    keys = [c for c in columns if (c in named or not c.is_numeric) and c.repeats]
    keys = [c for c in keys if not c.holds_ordinals and (c in named or not c.holds_places)]
    values = [c for c in columns if c not in keys and c.name and c.holds_values]
    values = [c for c in values if c.word not in words.RUN] or values
    if len(named) == 2 and named <= set(keys) and table.role(None, words.VALUE, named):
        return Strength.NAMED
    if len(columns) > _MOST_COLUMNS or table.is_export or not values:
        return None
    if len(named) == 2 and keys and len(values) <= (2 if named <= set(keys) else 1):
        return Strength.CONTENT
    return Strength.SHAPE if len(keys) >= 2 and (judge in keys or len(values) == 1) else None


def _is_surely_judge(judge: Profile, item: Profile, value: Profile) -> bool:
    """Whether a heading or the values tell which of the two crossed columns does the judging."""
    if judge.word in words.SUBJECT | words.JUDGE | words.TASK or _gives_rankings(judge, value):
        return True
    if item.word in words.OBJECT | words.OCCASION:
        return item.distinct < 2 * judge.distinct
    return judge.is_run and not item.is_numeric and judge.distinct >= 2 * item.distinct


def _crossed_candidates(
    request: RankingRequest, named: Roles, roles: Roles
) -> Iterator[Candidate[Cells]]:
    """Where it is open which key is the judge, the more numerous is taken if it clearly is so."""
    judge, item, value, offered = roles
    assert judge is not None
    assert item is not None
    offer = partial(Candidate, read=partial(_read, roles, request), if_unused=IF_VALUES)
    is_given = request.columns.judge or request.columns.object is not None
    if offered and all(c.word.rstrip("0123456789") in words.RUN for c in offered):
        yield offer(Strength.SHAPE)  # They may be runs to be averaged.
    elif value is None or is_given or _is_surely_judge(judge, item, value):
        yield offer(Strength.CONTENT)
    elif judge.distinct >= 2 * item.distinct or named.item:
        flags = (
            f"{long_flags(judge, item, value)}, or {long_flags(item, judge, value)} if it is not"
        )
        reason = f"each {judge.title[:60]} is taken as a judge; if that is meant"
        yield offer(Strength.CONTENT, flags=flags, reason=reason)
    else:
        yield Candidate(Strength.SHAPE, partial(_read, named, request))
        reason = f"if each {judge.title[:60]} is a judge"
        yield offer(Strength.POSSIBLE, flags=long_flags(judge, item, value), reason=reason)


def candidates(table: DataTable, request: RankingRequest) -> Iterator[Candidate[Cells]]:
    columns = table.rest(request.taken)
    is_open = request.allows(None) and request.columns.judge is not False and len(columns) >= 3
    if not (request.says_long or is_open):
        return
    strength = Strength.ASKED if request.says_long else _named_strength(table, request)
    if not strength and (table.is_export or table.is_bare):
        return
    named = _named_roles(table, request)
    free = [c for c in columns if request.columns.value is None or c is not named.value]
    keys = _crossed_keys(free, [key for key in named[:2] if key is not None], len(columns))
    if not keys:
        if strength:
            yield Candidate(strength, partial(_read, named, request), if_unused=IF_VALUES)
        return
    roles = _crossed_roles(named, keys, columns)
    numeric = [] if strength else [c for c in columns if c.is_numeric]
    if any(set(roles.measures) <= set(own) for own in ranking_sets(numeric)):
        return  # Each row is a ranking.
    if strength or len(roles.measures) == 1 or (columns[0] in keys and not request.average):
        yield from _crossed_candidates(request, named, roles)
    elif roles.measures and len(table.rows) <= keys[0].distinct * keys[1].distinct:
        # A wide table with ids of its own may have two descriptors that are crossed.
        first = roles._replace(value=roles.value or roles.measures[0])
        reason = f"{some_of(titles(keys))} are crossed; if they are the judges and the objects"
        if not request.average:
            flags = long_flags(first.judge, first.item, first.value)
            yield Candidate(Strength.POSSIBLE, partial(_read, first, request), flags, reason)
