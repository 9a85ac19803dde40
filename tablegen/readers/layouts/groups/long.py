"""A row for each value, with its group."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from ....analysis.data import check_size
from ....core.errors import InputError
from ...table import words
from ...table.labels import twin_warnings
from ...table.profile import Profile
from ...table.table import Table
from ..choice import Fit, Strength, flag
from .samples import GroupColumns, Read, samples, warn_of_pairing


def _is_grouping(column: Profile) -> bool:
    return not column.is_numeric or 2 * column.distinct <= len(column.cells)


def _value_column(table: Table, asked: GroupColumns, group: Profile) -> Profile:
    value = table.role(asked.value, words.VALUE, [group])
    if value is None:
        ids = table.role(None, words.JUDGE | words.SUBJECT)
        numeric = [c for c in table.rest([group, ids]) if c.name and c.is_numeric]
        others = numeric or table.rest([group])
        if len(others) != 1:
            raise table.undecided("which holds the values", "--value, or --layout wide")
        value = others[0]
    if value is group:
        raise InputError("--group and --value must be different columns")
    return value


def _tell_of_subjects(table: Table, group: Profile, value: Profile) -> None:
    """A column whose labels are seen once in each of several groups."""
    for column in table.rest([group, value]):
        is_subject = column.word in words.SUBJECT or not (column.is_numeric or column.holds_times)
        if not is_subject or column.word in words.SERIAL or column.distinct < 2:
            continue
        pairs = set(zip(column.labels.codes.tolist(), group.labels.codes.tolist(), strict=True))
        if len(pairs) == len(table.rows) >= 1.5 * column.distinct:
            named = zip(("--judge", "--object", "--value"), (column, group, value), strict=True)
            flags = " ".join(flag(name, own.title) for name, own in named)
            warn_of_pairing(table, f"the same {column.title[:60]} is in several groups", flags)
            return


def _read(group: Profile | None, asked: GroupColumns, table: Table) -> Read:
    if group is None:
        raise table.undecided("which holds the groups", "--group and --value, or --layout wide")
    value = _value_column(table, asked, group)
    (names, codes), numbers = group.labels, value.numbers()
    check_size(0, len(names), 0)
    if value.holds_spreads:
        table.warn("each cell's first number is taken as one observation, and not as a mean.")
    if unlabelled := int(((codes < 0) & ~np.isnan(numbers)).sum()):
        first = table.rows[int(np.flatnonzero((codes < 0) & ~np.isnan(numbers))[0])]
        table.warn(
            f"values with no group are dropped ({unlabelled:,}, from row {first}); if a label "
            "stands for the rows below it, fill it in."
        )
    usable = (codes >= 0) & ~np.isnan(numbers)
    values = [numbers[usable & (codes == code)] for code in range(len(names))]
    table.notes += twin_warnings(group.labels)
    _tell_of_subjects(table, group, value)
    told = f"long (group: {group.title}; value: {value.title})"
    read = samples(table, names, values, int((~usable).sum()), told)
    return read._replace(groups=read.groups._replace(columns=(group.title, value.title)))


def fits(table: Table, asked: GroupColumns) -> Iterator[Fit[Read]]:
    """With no column for the groups, reading it asks for one."""
    unaided = asked.layout is None and asked.group is None and asked.value is None
    if asked.layout == "wide" or (unaided and not (table.named or table.from_file)):
        return
    value = None if asked.value is None else table.find(asked.value)
    group = table.role(asked.group, words.GROUP, [value])
    others = table.rest([value])
    labels = [c for c in others if not c.is_numeric and c.repeats and c.word not in words.REMARK]
    subject = table.role(None, words.SUBJECT, [value])
    if subject is not None and subject.repeats:  # The subjects are not the groups.
        labels = [c for c in labels if c is not subject]
        labels = (
            labels
            or [c for c in others if c.word in words.OCCASION and _is_grouping(c)]
            or [c for c in [subject] if not c.is_numeric]
        )
    if asked.group is None and not (group and _is_grouping(group)):
        alone = others if value is not None else []
        group = labels[0] if len(labels) == 1 else alone[0] if len(alone) == 1 else None
    doubtful = len(others) == 2 and sum(map(_is_grouping, others)) == 1 and table.from_file
    if group or labels or doubtful or value or asked.layout == "long":
        yield Fit(Strength.SHAPE, partial(_read, group, asked))
