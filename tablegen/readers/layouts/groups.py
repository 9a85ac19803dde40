"""The layouts of independent groups: long, wide, transposed, counts, and summary figures."""

import math
from itertools import permutations
from typing import NamedTuple

import numpy as np

from tablegen_kernels.arrays import Floats, Ints

from ...analysis.data import Groups, Strata, check_size, groups_of
from ...core.errors import InputError, Offer, Question
from ...core.names import plural, some_of
from ..checks import check_codes, check_independence, check_labels, check_scales, check_summaries
from ..reading import LEADING, Reading
from ..table import words
from ..table.cells import has_spread
from ..table.column import Column, titles
from ..table.labels import combined
from ..values import tell_of_missing, values_of
from .counts import TWO_WAY, as_long, rows_as_counted, two_way_offers
from .long import crossings, holds_codes
from .ordering import STORED, order_of
from .wide import Wide, check_names, names_of, split_wide, too_few_columns

LAYOUTS = ("wide", "long", "transposed", *TWO_WAY)
_NOUNS, _LONG_ROLES = ("rows", "groups"), ("group", "value", "count", "strata")


class Samples(NamedTuple):
    groups: Groups
    layout: str
    stated: str = ""  # how the data orders the groups, if it does


def _samples(names: list[str], values: list[Floats]) -> Groups:
    for name, own in zip(names, values, strict=True):
        if not len(own):
            raise InputError(f"group {name[:60]} has no values")
    return groups_of(names, values)


def _values(reading: Reading, columns: list[Column]) -> Floats:
    values = values_of(reading, columns)
    check_codes(reading, columns)
    for column in [c for c in columns if c.is_numeric and has_spread(c.sample[0])][:1]:
        reading.doubt(f"{column.sample[0][:60]} may be a mean with its spread, not one observation")
    return values


def _repeated_measures(reading: Reading, is_trend: bool, two: bool, **roles: Column) -> Offer:
    """The test for subjects who are seen under each of two or more conditions."""
    if two and not is_trend:
        names = {"judge": "id", "object": "occasion", "value": "value"}
        return reading.offer("signed-rank", **{names[key]: own for key, own in roles.items()})
    return reading.offer("trend" if is_trend else "rankings", **roles)


def _crossed_offers(reading: Reading, group: Column, value: Column, is_trend: bool) -> list[Offer]:
    others = [c for c in reading.table.rest([group, value]) if reading.needs_role(c)]
    return [
        _repeated_measures(
            reading, is_trend, group.distinct == 2, judge=ids, object=group, value=value
        )
        for _, ids in (each.keys for each in crossings(reading, others, [group]))
        if ids.word in words.SUBJECT or ids.distinct >= group.distinct
    ]


def _strata_offers(
    reading: Reading, group: Column, value: Column, count: Column | None, is_trend: bool
) -> list[Offer]:
    """For each other column of labels that repeat, unless they are subjects seen once a group."""
    if is_trend or reading.asked.strata is not None:
        return []
    return [
        reading.offer(group=group, value=value, count=count, strata=c)
        for c in reading.table.rest([group, value, count])[:20]
        if reading.needs_role(c)
        and (not reading.holds_values(c) or holds_codes(c, [value]) is not False)
        and c.distinct <= combined(c.codes, group.codes).max() < len(c.cells) - 1
    ]


def _labelled(reading: Reading, column: Column, numbers: Floats, role: str) -> Ints:
    """The column's codes. A value that has no label there is dropped."""
    names, codes = column.labels
    check_labels(reading, column.labels)
    check_summaries(reading, names)
    if unlabelled := np.flatnonzero((codes < 0) & ~np.isnan(numbers)).tolist():
        if not all(str(column.cells[row]).strip() in reading.asked.na for row in unlabelled):
            cause = f"{plural(len(unlabelled), 'value')}, from {column.place(unlabelled[0])},"
            reading.doubt(f"{cause} lack a {role} (if a label stands for them, fill it in)")
        reading.notes.append(f"{plural(len(unlabelled), 'value')} with no {role} dropped.")
    return codes


def _subjects(reading: Reading, group: Column) -> Column | None:
    """Unused labels that each lie within one group, or are seen once in each of several."""
    for column in reading.table.rest(reading.used)[:20]:
        is_label = not reading.holds_values(column) or (column.is_whole and column.is_arranged)
        if is_label and reading.needs_role(column) and column.distinct > group.distinct:
            pairs = int(combined(column.codes, group.codes).max()) + 1
            if column.repeats and pairs in (column.distinct, len(column.cells)):
                return column
    return None


def _read_long(
    reading: Reading, group: Column, value: Column, count: Column | None, is_trend: bool
) -> Samples:
    [strata], names = reading.given("strata"), group.labels.names
    reading.take(group=group, value=value, strata=strata)
    check_size(0, len(names), 0, _NOUNS)
    if not names:
        raise InputError(f"column {group.title[:60]} has no labels")
    numbers, rows = _values(reading, [value])[:, 0], rows_as_counted(reading, count)
    codes = _labelled(reading, group, numbers, "group")
    if strata:
        has_stratum = _labelled(reading, strata, np.where(codes < 0, np.nan, numbers), "stratum")
        codes = np.where(has_stratum < 0, -1, codes)
    check_independence(
        reading,
        _subjects(reading, group),
        *_crossed_offers(reading, group, value, is_trend),
        *_strata_offers(reading, group, value, count, is_trend),
    )
    codes, numbers = codes[rows], numbers[rows]
    tell_of_missing(reading, int(((codes >= 0) & np.isnan(numbers)).sum()))
    kept = np.flatnonzero((codes >= 0) & ~np.isnan(numbers))
    sizes = np.bincount(codes[kept], minlength=len(names))
    kept, edges = kept[codes[kept].argsort(kind="stable")], sizes.cumsum()[:-1]
    roles = "; ".join(f"{role}: {name}" for role, name in reading.roles.items())
    groups = _samples(names, np.split(numbers[kept], edges))
    groups = groups._replace(columns=(group.title, value.title))
    if strata:
        within = np.split(strata.labels.codes[rows[kept]], edges)
        groups = groups._replace(strata=Strata(strata.labels.names, within))
    return Samples(groups, f"long ({roles})", STORED * group.is_labelled)


def _check_rows(reading: Reading, wide: Wide, is_trend: bool) -> None:
    """Ids beside the columns show that a row is a subject, a group or a value that is counted."""
    table, turned = reading.table, Offer({"layout": "transposed"})
    if reading.asked.layout:
        return
    paired = _repeated_measures(reading, is_trend, len(wide.columns) == 2)
    may_count = len(table.rows) <= 10 and bool(two_way_offers(wide.columns))
    is_serial = wide.id and not wide.id.word and wide.id.counts_up and not may_count
    if wide.id and wide.id.word not in words.SERIAL and not is_serial:
        cause = f"column {wide.id.title[:60]} labels the rows, so the columns may not be groups"
        offers = (
            [*two_way_offers(wide.columns), paired, turned] if table.named else [turned, paired]
        )
        if wide.id.word in words.SUBJECT:
            offers.insert(0, paired)
        if len(wide.columns) == 2 and wide.columns[0].repeats:
            offers.append(reading.offer(group=wide.columns[0], value=wide.columns[1]))
        reading.doubt(cause, *offers, Offer({"layout": "wide"}))
    elif sum(column.word in words.OCCASION for column in wide.columns) > 1:
        reading.doubt("the columns are named as occasions are", paired, Offer({"layout": "wide"}))
    elif not table.named and len(wide.columns) > len(table.rows):
        reading.doubt("the table has more columns than rows", turned, Offer({"layout": "wide"}))


def _read_wide(reading: Reading, wide: Wide, is_trend: bool) -> Samples:
    def choose(own: list[Column]) -> list[Offer]:
        if own != wide.columns[1:]:
            return [reading.offer(columns=own)]
        by_row = reading.offer(layout="transposed", group=wide.columns[0])
        if asked.layout == "transposed":
            return [by_row]
        return [by_row, *two_way_offers(wide.columns), reading.offer(columns=own)]

    asked, columns = reading.asked, wide.columns
    if len(columns) < (1 if asked.layout == "transposed" else 2):
        raise too_few_columns(reading, "at least 2 groups of values are needed")
    reading.take(columns=columns)
    reading.used.update([wide.id] if wide.id else [])
    check_size(0, reading.table.length if asked.layout == "transposed" else len(columns), 0, _NOUNS)
    values = _values(reading, columns)
    if asked.columns is None:
        if wide.unsure:
            cause = f"column {wide.unsure.title[:60]} may label the rows"
            reading.doubt(cause, *choose([c for c in columns if c is not wide.unsure]))
        check_scales(reading, columns, choose)
    if asked.layout == "transposed":
        names = [str(i + 1) for i in range(len(values))]
        if wide.id:  # A group may go on over several rows.
            names, codes = wide.id.required_labels()
            check_labels(reading, wide.id.labels)
        rows = [values[codes == i] if wide.id else values[i] for i in range(len(names))]
        groups = _samples(names, [own[~np.isnan(own)] for own in rows])
        return Samples(groups, "transposed (a row a group)")
    check_names(reading, columns)
    if asked.columns is None:
        _check_rows(reading, wide, is_trend)
    own = [values[: column.length, j] for j, column in enumerate(columns)]
    tell_of_missing(reading, sum(int(np.isnan(each).sum()) for each in own))
    groups = _samples(names_of(columns), [each[~np.isnan(each)] for each in own])
    return Samples(groups, "one column or list a group", "as the columns stand")


def _read_summary(reading: Reading, size: Column, mean: Column) -> Samples:
    table, sd = reading.table, reading.marked(words.SPREAD - {"se", "sem", "stderr"} | {"s"})
    group = reading.given("group")[0] or next(iter(table.rest([size, mean, sd])), None)
    reading.used.update(column for column in (group, size, mean, sd) if column)
    names = [str(i) for i in range(1, len(table.rows) + 1)]
    if group is not None:
        if group.repeats:
            raise InputError(
                f"summary figures need a row a group, but column {group.title} repeats"
            )
        reading.take(group=group)
        names = group.required_labels().names
    sizes, means, within = size.counts(), values_of(reading, [mean])[:, 0], math.nan
    for row in np.flatnonzero((sizes < 1) | np.isnan(means))[:1]:
        raise InputError(f"row {table.rows[row]} needs a mean, and an n of 1 or more")
    if sd is not None:
        spreads = np.where(sizes > 1, values_of(reading, [sd])[:, 0], 0)
        for row in np.flatnonzero(~(spreads >= 0))[:1]:
            raise InputError(f"{sd.place(row)}: an sd of 0 or more is needed")
        within = float((sizes - 1) @ spreads**2)
    layout = "summary figures (sd with the divisor n - 1)"
    stated = "" if group and not table.literal else "as the rows stand"
    return Samples(Groups(names, sizes, means, within, None), layout, stated)


def _candidates(reading: Reading, wide: Wide) -> tuple[list[Column], list[Column], bool]:
    """The columns that may hold a long table's groups and values; and whether one pair is sure."""
    table, (group, value, *_) = reading.table, (taken := reading.given(*_LONG_ROLES))
    free = [c for c in table.candidates(taken) if c.distinct > 1]
    numeric = [value] if value else [c for c in wide.columns if reading.needs_role(c)]
    numeric = numeric or [column for column in wide.columns if not column.is_empty]
    # Labels that stand once above their rows are groups too, and get a doubt of their own.
    is_label = {c: reading.needs_role(c) or (c.codes < 0).sum() > c.distinct > 1 for c in free}
    labels = [c for c in free if is_label[c] and not reading.holds_values(c)]
    sure = dict.fromkeys([group] if group else labels, True)
    for column in [] if group else wide.columns[:10]:
        others = [other for other in numeric if other is not column]
        if others and (verdict := holds_codes(column, others)) is not False:
            sure[column] = bool(verdict) or (reading.asked.gives_roles and not labels)
    if not sure and (len(wide.columns) < 2 or any(taken) or reading.asked.layout):
        sure = {c: reading.asked.gives_roles or any(taken) for c in free if [c] != numeric}
    if list(sure.values()).count(True) == 1 and len(sure) == len(numeric) == 2:
        sure = {column: True for column in sure if sure[column]}
    values = [column for column in numeric or free if [column] != list(sure)]
    return list(sure), values, len(sure) == len(values) == 1 and all(sure.values())


def _long_or_wide(reading: Reading, is_trend: bool) -> Samples:
    """Read the one reading that the flags and the shape leave, or offer each."""
    table, asked = reading.table, reading.asked
    _, _, count, _ = taken = reading.given(*_LONG_ROLES)
    if asked.layout == "transposed" and not any(taken[1:]):
        return _read_wide(reading, split_wide(reading, asked.group, asked.columns), is_trend)
    says_long = asked.layout == "long" or any(taken)
    if says_long and (asked.layout not in (None, "long") or asked.columns is not None):
        raise InputError("--group, --value, --count and --strata go with a long table")
    wide = split_wide(reading, None, asked.columns, taken)
    if not says_long and (asked.gives_roles or (table.literal and not table.named)):
        return _read_wide(reading, wide, is_trend)
    groups, values, is_sure = _candidates(reading, wide)
    pairs = [(group, value) for group in groups for value in values if group is not value]
    is_plain = table.literal and all(c.is_numeric and c.word not in words.GROUP for c in groups)
    if not says_long and (is_plain or not pairs):
        return _read_wide(reading, wide, is_trend)
    if not pairs:
        raise too_few_columns(reading, "a column of groups and one of values are needed")
    if is_sure:
        return _read_long(reading, *pairs[0], count, is_trend)
    counts = [c for c in values if c.word in words.COUNT and not count]
    counted = permutations([c for c in dict.fromkeys([*groups, *values]) if c not in counts][:4], 2)
    offers = [
        offer
        for a, b in counted
        if counts and a in groups
        for offer in (
            reading.offer(group=a, value=b, count=counts[0]),
            *_strata_offers(reading, a, b, counts[0], is_trend),
        )
    ]
    for group, value in pairs[:12]:
        offers.append(reading.offer(group=group, value=value))
        offers += [] if counts else _crossed_offers(reading, group, value, is_trend)
        offers += [] if counts else _strata_offers(reading, group, value, count, is_trend)
    if not says_long and not counts:
        words_in_columns = [] if wide.columns else [reading.offer(columns=groups)]
        offers[LEADING:LEADING] = [
            Offer({"layout": "wide"}),
            *two_way_offers(wide.columns),
            *words_in_columns,
        ]
    raise Question(_cause(groups, values, counts), offers)


def _cause(groups: list[Column], values: list[Column], counts: list[Column]) -> str:
    if counts:
        return f"column {counts[0].title[:60]} may say how often each row was seen"
    if len(groups) > 1 or len(values) > 1:
        which = f"the groups may be in {some_of(titles(groups), 5)}"
        return f"{which}, and the values in {some_of(titles(values), 5)}"
    if not groups[0].repeats:
        return (
            f"every label in column {groups[0].title[:60]} occurs once, so each group would have "
            "one value (if the labels end in a replicate's number, remove that)"
        )
    return f"column {groups[0].title[:60]} may hold the groups' codes, or the values of one group"


def read_groups(reading: Reading, is_trend: bool = False) -> Groups:
    """Unless the test is of a trend, the order only says which of two groups is the first."""
    asked = reading.asked
    size, mean = reading.marked({"n", "size", "count"}), reading.marked(words.MEAN)
    if asked.layout in TWO_WAY and asked.strata is None:
        group, value, count = as_long(reading, groups_have_order=False)
        groups = _read_long(reading, group, value, count, is_trend).groups
        across = "column" if asked.layout == "count-columns" else "row"
        samples = Samples(groups, f"counts (a {across} a group)", f"as the {across}s stand")
    elif size and mean and asked.layout is None and asked.value is None and asked.strata is None:
        samples = _read_summary(reading, size, mean)
    else:
        samples = _long_or_wide(reading, is_trend)
    groups, strata = samples.groups, samples.groups.strata
    order = order_of(reading, groups.names, "group", samples.stated, is_trend)
    counts = f"{plural(int(groups.sizes.sum()), 'observation')} in {plural(len(order), 'group')}."
    reading.notes[:0] = [counts, f"Layout: {samples.layout}."]
    return groups._replace(
        names=[groups.names[i] for i in order],
        sizes=groups.sizes[order],
        means=groups.means[order],
        values=groups.values and [groups.values[i] for i in order],
        strata=strata and strata._replace(codes=[strata.codes[i] for i in order]),
    )
