"""Two values for each subject, or one: wide, long, or counted."""

from itertools import combinations, permutations

import numpy as np

from tablegen_kernels.arrays import Floats

from ...analysis.data import Paired, check_size
from ...core.errors import InputError, Offer, Question
from ...core.names import plural, some_of
from ...core.numbers import exact, finite
from ..checks import check_codes, check_ids, check_independence, check_labels, check_scales
from ..reading import LEADING, Reading
from ..table import words
from ..table.cells import is_number, limit_of
from ..table.column import Column, titles
from ..values import values_of
from .counts import TWO_WAY, as_long, rows_as_counted, two_way_offers
from .long import crossings, holds_codes
from .wide import Wide, names_of, split_wide, too_few_columns

_NOUNS = "rows", "columns"


def _values(reading: Reading, columns: list[Column], differences: bool) -> Floats:
    """Values to be subtracted share a scale. Two variables each have their own."""
    if differences:
        check_codes(reading, columns, are_signed=len(columns) == 1)
        texts = (text for c in columns if c.parsed.text.any() for text in c.labels.names)
        limit = next(filter(limit_of, texts), None)
        if limit and not (reading.asked.sign or reading.asked.levels):
            cause = f"a difference from {limit} has a sign but no size"
            raise Question(cause, [Offer({"sign": True})])
        return values_of(reading, columns)
    for column in columns:
        check_codes(reading, [column])
    return np.hstack([values_of(reading, [column]) for column in columns])


def _read_long(
    reading: Reading, ids: Column | None, occasion: Column, value: Column, differences: bool
) -> Paired:
    """Without ids, the rows of the two occasions pair up in their order."""
    reading.take(id=ids, occasion=occasion, value=value)
    names, when = occasion.required_labels()
    if len(names) != 2:
        raise InputError(
            f"column {occasion.title[:60]} must have two occasions, and has {some_of(names)}; "
            "see --where"
        )
    check_labels(reading, occasion.labels)
    who = np.where(when, when.cumsum(), (1 - when).cumsum()) - 1
    if ids is not None:
        who = ids.required_labels().codes
    elif 2 * when.sum() != len(when):
        raise InputError("the two occasions differ in their numbers of rows, so --id is needed")
    firsts = np.unique(2 * who + when, return_index=True)[1]
    for row in np.setdiff1d(np.arange(len(who)), firsts)[:1]:
        raise InputError(
            f"{occasion.place(row)}: that subject has this occasion twice; see --where"
        )
    alone = np.flatnonzero(np.bincount(who)[who] == 1)
    if ids and len(set(when[alone])) == 2:
        rows = " and ".join(str(ids.rows[alone[when[alone] == own][0]]) for own in (0, 1))
        reading.doubt(f"rows {rows} each lack a partner, as they would if an id were mistyped")
    values = np.full((2, who.max() + 1), np.nan)
    values[when, who] = _values(reading, [value], differences)[:, 0]
    roles = "; ".join(f"{role}: {name}" for role, name in reading.roles.items())
    reading.notes.insert(0, f"Layout: long ({roles}{'' if ids else '; paired in their order'}).")
    return Paired([f"{occasion.title} {x}" if occasion.is_numeric else x for x in names], values)


def _long_roles(reading: Reading) -> list[tuple[Column | None, Column, Column]]:
    """The readings as a row for each subject on each of two occasions."""
    ids, occasion, value = taken = reading.given("id", "occasion", "value")
    columns = [c for c in reading.table.rest(taken) if reading.needs_role(c)]
    found: list[tuple[Column | None, Column, Column]] = []
    for keys, values, _ in crossings(reading, columns, [key for key in (ids, occasion) if key]):
        when, who = sorted(keys, key=lambda key: (key is not occasion, key is ids, key.distinct))
        if when is occasion or (when.distinct == 2 and 2 * who.distinct >= len(who.cells)):
            found += [(who, when, each) for each in ([value] if value else values)]
    if occasion and not found and not ids:
        values = [value] if value else list(filter(reading.holds_values, columns))
        return [(None, occasion, each) for each in values]
    return found


def _check_pairs(reading: Reading, columns: list[Column]) -> None:
    lengths = [column.length for column in columns]
    if len(set(lengths)) > 1:
        x, y = (title[:60] for title in titles(columns))
        cause = f"column {x} has {plural(lengths[0], 'value')} and column {y} has {lengths[1]:,}"
        if reading.table.literal or not min(lengths):
            raise InputError(f"{cause}, but this test needs pairs")
        reading.doubt(
            f"{cause}, so they may not be pairs", reading.offer("groups", columns=columns)
        )


def _read_wide(
    reading: Reading,
    ids: Column | None,
    columns: list[Column],
    count: Column | None,
    differences: bool,
) -> Paired:
    reading.take(**dict(zip("xy", columns, strict=False)))
    reading.used.update([ids] if ids else [])
    check_size(reading.table.length, 0, 0, _NOUNS)
    values = _values(reading, columns, differences)
    _check_pairs(reading, columns)
    if ids:
        check_ids(reading, ids, values)
    check_independence(reading, None if count else ids)
    rows = rows_as_counted(reading, count)
    rows = rows[rows < max(column.length for column in columns)]
    is_named = reading.table.named and all(column.name for column in columns)
    return Paired([x if is_named else f"column {x}" for x in names_of(columns)], values[rows].T)


def _group_offers(reading: Reading, group: Column, value: Column) -> list[Offer]:
    as_groups = reading.offer("groups", group=group, value=value)
    return [as_groups, reading.offer(occasion=group, value=value), reading.offer(x=value)]


def _check_subtracted(reading: Reading, wide: Wide) -> None:
    """One of two columns may hold groups, ids or counts, and not values to be subtracted."""

    def choose(own: list[Column]) -> list[Offer]:
        others = [column for column in wide.columns if column not in own]
        return [reading.offer(x=x, count=count) for x in own for count in (None, *others)]

    for group, value in permutations(wide.columns):
        are_codes = not value.is_empty and holds_codes(group, [value])
        if are_codes or (are_codes is None and group.distinct == 2 and value.distinct > 4):
            cause = f"column {group.title[:60]} may hold the codes of groups"
            reading.doubt(cause, *_group_offers(reading, group, value))
            return
    if wide.unsure:
        others = [column for column in wide.columns if column is not wide.unsure]
        cause = f"column {wide.unsure.title[:60]} may hold ids, or values that are counted"
        reading.doubt(cause, *choose(others), *choose([wide.unsure])[1:])
    else:
        check_scales(reading, wide.columns, choose)


def _by_shape(reading: Reading, count: Column | None, differences: bool) -> Paired:
    table, wide = reading.table, split_wide(reading, reading.asked.id, None, [count])
    ids, columns = wide.id, wide.columns
    if len(columns) < 2 - differences:  # Dates and words may be values, and ids a variable.
        columns = [c for c in table.candidates([count]) if c.distinct > 1]
        columns = [c for c in columns if c is not ids or len(columns) == 2]
    if len(columns) > 2:
        counts = [column for column in columns if column.word in words.COUNT and not count]
        pairs = list(combinations(columns[:6], 2))
        offers = [reading.offer(x=x, y=y, count=c) for c in (*counts, None) for x, y in pairs]
        offers[LEADING:LEADING] = [*two_way_offers(columns), *[Offer({}, "rankings")] * differences]
        raise Question(f"the values may be in any two of {some_of(titles(columns))}", offers)
    if len(columns) < 2 - differences:
        raise too_few_columns(reading, "two columns of values are needed")
    labels = [c for c in table.rest(columns) if reading.needs_role(c) and not c.is_numeric]
    if len(columns) == 1 and labels:
        cause = f"column {labels[0].title[:60]} may hold independent groups, or two occasions"
        reading.doubt(cause, *_group_offers(reading, labels[0], columns[0]))
        ids = None
    elif ids and ids in columns:
        if ids.word in words.ID or not ids.word:
            reading.doubt(f"column {ids.title[:60]} seems to hold ids, and not values")
        ids = None
    elif len(columns) == 2 and differences:
        _check_subtracted(reading, wide._replace(columns=columns))
    return _read_wide(reading, ids, columns, count, differences)


def _paired(reading: Reading, differences: bool) -> Paired:
    asked = reading.asked
    if asked.layout in TWO_WAY:
        first, second, times = as_long(reading, groups_have_order=True)
        return _read_wide(reading, None, [first, second], times, differences)
    x, y, ids, count = reading.given("x", "y", "id", "count")
    says_long = asked.occasion is not None or asked.value is not None
    if says_long and (x or y or count):
        raise InputError(
            "--x, --y and --count go with a wide table, --occasion and --value with a long one"
        )
    if x or y:
        if not x or not (y or differences):
            raise InputError("give both --x and --y")
        return _read_wide(reading, ids, [x, y] if y else [x], count, differences)
    is_bare = reading.table.literal and not reading.table.named
    roles = [] if count or is_bare else _long_roles(reading)
    if len(roles) == 1 and (says_long or _is_plain(roles[0][1])):
        return _read_long(reading, *roles[0], differences)
    if roles:
        offers = [reading.offer(id=who, occasion=when, value=value) for who, when, value in roles]
        numeric = [c for c in reading.table.columns[:5] if c.is_numeric and not says_long]
        offers += [reading.offer(x=a, y=b) for a, b in combinations(numeric, 2)]
        cause = f"each row may be one of two occasions, by column {roles[0][1].title[:60]}"
        raise Question(cause, offers)
    if says_long:
        raise InputError("give --id, --occasion and --value")
    return _by_shape(reading, count, differences)


def _is_plain(occasion: Column) -> bool:
    """Whether it can hardly be a column of ratings that happen to take two values."""
    is_arranged = occasion.is_arranged and len(occasion.cells) >= 8
    return is_arranged or not occasion.is_numeric or occasion.is_labelled


def _centre(reading: Reading, values: Floats) -> float:
    """Percentages are read as fractions, so 95 beside them may mean 95% or 9,500%."""
    given = reading.asked.centre
    if isinstance(given, str) and given.endswith("%"):
        return finite("centre", exact("centre", given[:-1]) / 100)
    centre = 0.0 if given is None else finite("centre", given)
    are_percent = any("%" in text for c in reading.used for text in c.sample if is_number(text))
    largest = abs(values).max()  # A sheet stores 95% as 0.95.
    if centre and (are_percent or (largest <= 1 <= abs(centre) and largest < abs(centre))):
        offers = (Offer({"centre": f"{x:.12g}%"}) for x in (centre, 100 * centre))
        reading.doubt(f"the centre, {centre:g}, may or may not be in per cent", *offers)
    return centre


def read_paired(reading: Reading, differences: bool) -> Paired:
    """With `differences` the second values are taken from the first, so that one column may do."""
    names, values, _ = _paired(reading, differences)
    whole = ~np.isnan(values).any(axis=0)
    if not whole.any():
        raise InputError("no row has all its values")
    centre, values = reading.asked.centre, values[:, whole]
    noun = "pair" if len(names) == 2 else "difference" if centre is None else "value"
    told = [f"{plural(int(whole.sum()), noun)} ({' and '.join(names)})."]
    if dropped := int((~whole).sum()):
        told.append(f"{plural(dropped, noun)} dropped for a missing value.")
    reading.notes[:0] = told
    return Paired(names, values, _centre(reading, values))
