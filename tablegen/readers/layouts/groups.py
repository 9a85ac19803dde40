"""The layouts of independent groups: long, wide, and summary figures."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy.special import fdtrc

from tablegen_kernels.arrays import Floats

from ...analysis.data import Groups, check_size, groups_of
from ...core.errors import InputError
from ...core.names import plural
from ..table import words
from ..table.cells import text_of
from ..table.codes import code_warning, outlying_codes
from ..table.labels import twin_warnings
from ..table.profile import Profile, titles
from ..table.table import Column, DataTable
from .choice import IF_VALUES, Candidate, Strength, choose, flag, long_flags
from .wide_columns import Advice, Wide, sample_of, split_wide, tell_split, with_numeric_id

_ADVICE = Advice("give --layout wide", "name it id", among_two=True)
_MOST_KEYS = 4  # the first columns, among which one of groups is sought
_CHANCE = 1e-4
_FEWEST_ROWS = 6  # in which the numbers alone may show a column of groups
_SPREAD_WARNING = "each cell's first number is taken as one observation, and not as a mean."


class GroupColumns(NamedTuple):
    layout: str | None = None
    group: Column | None = None
    value: Column | None = None
    order: Sequence[object] | None = None


class Samples(NamedTuple):
    groups: Groups  # as they first appear
    layout: str
    by_code: bool = False  # they go by the codes that their labels stand for


def _samples(
    table: DataTable, names: list[str], values: list[Floats], dropped: int, layout: str
) -> Samples:
    for name, own in zip(names, values, strict=True):
        if not len(own):
            raise InputError(f"group {name[:60]} has no values")
    if dropped:
        table.notes.append(f"{plural(dropped, 'missing value')} dropped.")
    if values:
        table.notes += code_warning(outlying_codes(np.concatenate(values)))
    return Samples(groups_of(names, values), layout)


def _no_groups(table: DataTable) -> InputError:
    return table.undecided("which holds the groups", "--group and --value, or --layout wide")


def _warn_of_pairing(table: DataTable, sign: str, flags: str = "") -> None:
    with_flags = f" with {flags}" if flags else ""
    table.warn(
        f"{sign}, but this test takes the groups to be independent; for repeated measures, use "
        f"`tablegen test trend`{with_flags} (`test rankings` if unordered)."
    )


def _read_summary(size: Profile, mean: Profile, asked: GroupColumns, table: DataTable) -> Samples:
    sd = table.role(None, words.SD)
    group = table.role(asked.group, words.GROUP) or next(iter(table.rest([size, mean, sd])), None)
    table.account_for([group, size, mean, sd])
    names = [str(i) for i in range(1, len(table.rows) + 1)]
    if group is not None:
        if group.repeats:
            raise InputError(
                f"summary figures need one row a group, but column {group.title} repeats"
            )
        names = group.required_labels().names
    sizes, means, within = size.counts(), mean.numbers(), math.nan
    for row in np.flatnonzero((sizes < 1) | np.isnan(means))[:1]:
        raise InputError(f"row {table.rows[row]} needs a mean, and an n of 1 or more")
    if sd is not None:
        spreads = np.where(sizes > 1, sd.numbers(), 0)
        for row in np.flatnonzero(~(spreads >= 0))[:1]:
            raise InputError(f"{sd.place(row)}: an sd of 0 or more is needed")
        within = float((sizes - 1) @ spreads**2)
    layout = "summary figures (sd with the divisor n - 1)"
    return Samples(Groups(names, sizes, means, within, None), layout)


def _summary_candidates(table: DataTable, asked: GroupColumns) -> Iterator[Candidate[Samples]]:
    size, mean = table.role(None, words.SIZE), table.role(None, words.MEAN)
    if size and mean and asked.layout is None and asked.value is None:
        yield Candidate(
            Strength.NAMED,
            partial(_read_summary, size, mean, asked),
            if_unused="name a column of standard deviations sd",
        )


def _is_grouping(column: Profile) -> bool:
    return not column.is_numeric or 2 * column.distinct <= len(column.cells)


def _value_column(table: DataTable, asked: GroupColumns, group: Profile) -> Profile:
    value = table.role(asked.value, words.VALUE, [group])
    if value is None:
        ids = table.role(None, words.JUDGE | words.SUBJECT)
        numeric = [c for c in table.rest([group, ids]) if c.name and c.is_numeric]
        others = [c for c in numeric if not (c.is_in_turn and c.is_whole)] or numeric
        others = others or table.rest([group])
        if len(others) != 1:
            raise table.undecided("which holds the values", "--value, or --layout wide")
        value = others[0]
    if value is group:
        raise InputError("--group and --value must be different columns")
    return value


def _warn_of_subjects(table: DataTable, group: Profile, value: Profile) -> None:
    """Warn of a column whose labels are seen once in each of several groups."""
    for column in table.rest([group, value]):
        is_subject = column.word in words.SUBJECT or not (column.is_numeric or column.holds_times)
        if not is_subject or column.word in words.SERIAL or column.distinct < 2:
            continue
        if column.recurs_across(group):
            flags = long_flags(column, group, value)
            _warn_of_pairing(table, f"the same {column.title[:60]} is in several groups", flags)
            return


def _read_long(group: Profile | None, asked: GroupColumns, table: DataTable) -> Samples:
    if group is None:
        raise _no_groups(table)
    value = _value_column(table, asked, group)
    table.account_for([group, value] if asked.value is None else table.columns)
    (names, codes), numbers = group.labels, value.numbers()
    check_size(0, len(names), 0)
    if value.holds_spreads:
        table.warn(_SPREAD_WARNING)
    if unlabelled := np.flatnonzero((codes < 0) & ~np.isnan(numbers)).tolist():
        table.warn(
            f"values with no group are dropped ({len(unlabelled):,}, from row "
            f"{table.rows[unlabelled[0]]}); if a label stands for the rows below it, fill it in."
        )
    usable = (codes >= 0) & ~np.isnan(numbers)
    values = [numbers[usable & (codes == code)] for code in range(len(names))]
    if group.is_labelled:
        order = np.argsort([group.parsed.numbers[codes == code][0] for code in range(len(names))])
        names, values = [names[i] for i in order], [values[i] for i in order]
    table.notes += twin_warnings(group.labels)
    _warn_of_subjects(table, group, value)
    layout = f"long (group: {group.title}; value: {value.title})"
    read = _samples(table, names, values, int((~usable).sum()), layout)
    groups = read.groups._replace(columns=(group.title, value.title))
    return read._replace(groups=groups, by_code=group.is_labelled)


def _signs_of_groups(table: DataTable, column: Profile, others: list[Profile]) -> int:
    """How many things mark a column of numbers as the groups of the others' values."""
    n, levels, others = len(table.rows), column.distinct, [c for c in others if c is not column]
    if n < _FEWEST_ROWS or levels < 2 or len(column.present) < n - 1 or not others:
        return 0
    others = others[:_MOST_KEYS]
    fewest, grouping = min(c.distinct for c in others), _is_grouping(column)
    few = grouping and (2 * levels <= fewest or (table.from_file and 2 * fewest > n))
    in_turn = column.is_in_turn and column.repeats and not any(c.is_in_turn for c in others)
    balanced = n >= max(8, 3 * levels) and not np.ptp(np.bincount(column.labels.codes + 1)[1:])
    rest = np.concatenate([c.present for c in others])
    whole = column.is_whole and bool((rest % 1).any())
    apart = whole or not ((column.present.min() <= rest) & (rest <= column.present.max())).any()
    spaced = grouping and not (column.present % 5).any() and bool((rest % 5).any())
    stepped = (column.is_in_turn and whole) or spaced
    if few and in_turn and balanced:
        return 3
    signs = few + (in_turn or balanced) + (apart and (few or in_turn or balanced or stepped))
    # Codes 1, 2, 3 in no order, beside ratings that often go beyond them.
    least, top = column.present.min(), column.present.max()
    are_codes = column.is_whole and least in (0, 1) and top <= levels < min(5, fewest)
    return signs or int(are_codes and n >= 4 * levels and (rest > top).mean() >= 0.2)


def _label_columns(table: DataTable, value: Profile | None) -> list[Profile]:
    """The columns of names that may hold the groups. Subjects do only if nothing else can."""
    others = table.rest([value])
    labels = [c for c in others if not c.is_numeric and c.repeats and c.word not in words.REMARK]
    coded = [c for c in others if c.is_labelled]
    if coded and any(c.is_numeric and not c.is_bookkeeping for c in table.rest(coded)):
        labels += coded
    subject = table.role(None, words.SUBJECT, [value])
    if subject is None or not subject.repeats:
        return labels
    occasions = [c for c in others if c.word in words.OCCASION and _is_grouping(c)]
    last_resort = [] if subject.is_numeric else [subject]
    return [c for c in labels if c is not subject] or occasions or last_resort


def _by_column(
    strength: Strength, group: Profile | None, asked: GroupColumns, is_guess: bool = False
) -> Candidate[Samples]:
    found = Candidate(strength, partial(_read_long, group, asked), if_unused=IF_VALUES)
    if group is None or not is_guess:
        return found
    flags, title = flag("--group", group.title), group.title[:60]
    if strength > Strength.POSSIBLE:
        reason = f"column {title} is taken for the groups; if that is meant"
        return replace(found, flags=f"{flags}, or --layout wide if it is not", reason=reason)
    if asked.value is not None:
        flags += f" {flag('--value', str(asked.value))}"
    return replace(found, flags=flags, reason=f"if column {title} holds the groups")


def _long_candidates(table: DataTable, asked: GroupColumns) -> Iterator[Candidate[Samples]]:
    unaided = asked.layout is None and asked.group is None and asked.value is None
    if asked.layout == "wide" or (unaided and table.is_bare):
        return
    value = None if asked.value is None else table.find(asked.value)
    group, labels = table.role(asked.group, words.GROUP, [value]), _label_columns(table, value)
    numeric = [c for c in split_wide(table, None, _ADVICE).columns if c is not value]
    signs = {
        c: _signs_of_groups(table, c, [value] if value else numeric) for c in numeric[:_MOST_KEYS]
    }
    best, is_pair = max(signs, key=signs.__getitem__, default=None), len(numeric) == 2
    named_value = table.role(asked.value, words.VALUE, [group])
    if group and (asked.group is not None or named_value or _is_grouping(group)):
        # 'treatment' beside 'control' may hold ratings, and not their groups.
        is_alike = is_pair and signs.get(group) == 0 and all(map(_is_grouping, numeric))
        is_guess = unaided and is_alike and not named_value and len(table.rows) >= _FEWEST_ROWS
        yield _by_column(Strength.CONTENT, group, asked, is_guess)
    elif len(labels) == 1 or (value and len(table.columns) == 2):
        yield _by_column(Strength.SHAPE, (labels or table.rest([value]))[0], asked)
    elif best and not labels and signs[best] + (best is group) > 1 and (is_pair or value):
        is_sure = best is group or (signs[best] > 2 and len(table.rows) >= 10)
        strength = Strength.CONTENT if is_sure or table.from_file else Strength.POSSIBLE
        yield _by_column(strength, best, asked, not is_sure)
        return
    elif labels or value or asked.layout == "long":
        yield _by_column(Strength.SHAPE, None, asked)
    if best and signs[best] > (1 if len(numeric) > 2 or labels else 0):
        if len(numeric) > 2 and value is None:
            asked = asked._replace(value=[c for c in numeric if c is not best][-1].title)
        yield _by_column(Strength.POSSIBLE, best, asked, True)


def _may_be_doses(rows: Floats) -> bool:
    """Whether the first row rises, and reaches beyond the values below it."""
    first, below = rows[0], rows[1:][~np.isnan(rows[1:])]
    outside = (first[0] < below).all() or (first[-1] > below).all()
    return bool(len(rows) >= 3 and (np.diff(first) > 0).all() and outside)


def _rows_go_together(rows: Floats) -> bool:
    """Whether the F test for rows is significant. Sorted groups are so too, and do not count."""
    rows = rows[~np.isnan(rows).any(axis=1)]
    (n, k), steps = rows.shape, np.diff(rows, axis=0)
    if n < 3 or (steps >= 0).all() or (steps <= 0).all():
        return False
    centred = rows - rows.mean(axis=0)
    between = k * (centred.mean(axis=1) ** 2).sum()
    within = max((centred**2).sum() - between, 1e-12 * between, 1e-300)
    return bool(fdtrc(n - 1, (n - 1) * (k - 1), between * (k - 1) / within) < _CHANCE)


def _warn_of_rows(table: DataTable, wide: Wide) -> None:
    rows, ids = sample_of(wide.columns), wide.id
    if table.header_guessed and _may_be_doses(rows):
        table.warn(f"row {table.rows[0]} is taken as data; if it names the groups, give --header.")
    shared = ((~np.isnan(rows)).sum(axis=1) > 1).mean() > 0.5
    names_rows = (
        ids and ids.word not in words.SERIAL and (ids.word in words.SUBJECT or not ids.is_numeric)
    )
    if ids and names_rows and shared:
        _warn_of_pairing(table, f"each row seems to be one subject (column {ids.title[:60]})")
    elif not table.is_bare and _rows_go_together(rows):
        _warn_of_pairing(table, "the values in a row go together")


def _read_wide(asked: GroupColumns, table: DataTable) -> Samples:
    advice = None if asked.layout else _ADVICE
    named = table.role(None, words.SUBJECT - {"id"}) if table.from_file else None
    given = named.position + 1 if named and named.word not in words.JUDGE else None
    wide = split_wide(table, given if table.from_file else False, advice)
    if not table.from_file and (named := table.role(None, words.SUBJECT)) and not named.repeats:
        wide = Wide(named, [column for column in wide.columns if column is not named])
    elif advice and not table.from_file:  # A dict's group is never dropped for its numbers.
        wide = with_numeric_id(table, wide.columns, advice._replace(keep=""))
    if len(wide.columns) == 1 and wide.id is not None and wide.id.is_numeric:
        raise _no_groups(table)
    check_size(0, len(wide.columns), 0)
    tell_split(table, wide)
    values, dropped = [], 0
    for column in wide.columns:
        numbers, cells = column.numbers(), column.cells
        # Empty cells at a column's end only make it shorter.
        length = next((i + 1 for i in reversed(range(len(cells))) if text_of(cells[i])), 0)
        dropped += int(np.isnan(numbers[:length]).sum())
        values.append(numbers[~np.isnan(numbers)])
    if len(wide.columns) > 1:
        _warn_of_rows(table, wide)
    if any(column.holds_spreads for column in wide.columns):
        table.warn(_SPREAD_WARNING)
    return _samples(table, titles(wide.columns), values, dropped, "one column or list a group")


def read_samples(table: DataTable, asked: GroupColumns) -> Samples:
    wide = Candidate(Strength.PLAIN, partial(_read_wide, asked))
    return choose(
        table, [*_summary_candidates(table, asked), *_long_candidates(table, asked), wide]
    )
