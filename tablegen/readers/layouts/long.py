"""The shapes of a long table: two keys that cross, or one column of codes, beside the values."""

from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from ..reading import Reading
from ..table import words
from ..table.column import Column
from ..table.labels import combined

_MOST_KEYS = 10
_SURE_ROWS = 12  # In fewer, small numbers may cross or run by chance.


class Crossing(NamedTuple):
    keys: tuple[Column, Column]
    values: list[Column]  # that are left for the values
    is_sure: bool


def _are_crossed(a: Column, b: Column, known: Sequence[Column]) -> bool:
    """Whether nearly every row has its own pair of labels, or every pair has its rows.

    Columns of numbers must show more than those of text or with a mark do.
    """
    n, cells = len(a.cells), a.distinct * b.distinct
    named = [key in known or not key.is_numeric or key.is_labelled for key in (a, b)]
    plain = all(is_named or key.is_arranged for key, is_named in zip((a, b), named, strict=True))
    if not plain and not 0.9 * n <= cells <= 1.3 * n:
        return False
    met = int(combined(a.codes, b.codes).max()) + 1
    if plain and any(named):
        return met >= 0.9 * n or met == cells
    return n >= 6 and (met == n >= 0.88 * cells or (plain and met == cells))


def crossings(
    reading: Reading, columns: Sequence[Column], known: Sequence[Column]
) -> list[Crossing]:
    """The pairs of columns, with the `known` among them, that may be the keys of a long table."""

    def is_plain(key: Column) -> bool:
        return key in known or not key.is_numeric or key.is_arranged or key.is_labelled

    free = [c for c in columns if c not in known and c.repeats and (is_plain(c) or c.is_whole)]
    free = [c for c in free if 1 < c.distinct <= len(c.cells) / 1.5]
    keys = [*known, *sorted(free, key=lambda key: not is_plain(key))[:_MOST_KEYS]]
    found = []
    for a, b in (pair for pair in combinations(keys, 2) if set(known) <= set(pair)):
        values = [c for c in columns if c not in (a, b) and reading.holds_values(c)]
        if len(known) == 2 or _are_crossed(a, b, known):
            is_plain_pair = is_plain(a) and is_plain(b)
            is_sure = is_plain_pair or len(a.cells) >= _SURE_ROWS
            found += [Crossing((a, b), values, is_sure)] if is_sure or len(values) == 1 else []
    valued = [each for each in found if each.values] or found
    return [each for each in valued if all(map(is_plain, each.keys))] or valued


def holds_codes(column: Column, others: Sequence[Column]) -> bool | None:
    """Whether its numbers are the codes of groups, beside the others' values; None if in doubt."""
    n, levels = len(column.cells), column.distinct
    if column.is_labelled and not any(other.is_labelled for other in others):
        return True
    if column.word in words.GROUP and not all(other.word in words.GROUP for other in others):
        return column.repeats or None
    if (
        not column.is_numeric
        or not 1 < levels <= n / 2
        or column.length < max(c.length for c in others)
    ):
        return False
    fewest, times = min(c.distinct for c in others), np.bincount(column.codes[column.codes >= 0])
    is_arranged = column.is_arranged and not any(other.is_arranged for other in others)
    is_sorted = any((np.diff(other.present) >= 0).all() for other in others)
    is_whole_alone = column.is_whole and not any(other.is_whole for other in others)
    is_other_kind = fewest >= 2 * levels and times.min() > 1 and not is_sorted
    is_balanced = not np.ptp(times) and times[0] > 2
    if is_other_kind and (is_arranged or is_whole_alone or (is_balanced and fewest > n / 2)):
        return True
    if is_arranged and n >= _SURE_ROWS and times.min() > 2 and not is_sorted:
        return True
    if len(codes := np.unique(column.present)) < 2:
        return False
    is_stepped = not np.ptp(np.diff(codes)) and (codes[0] in (0, 1) or codes[1] - codes[0] != 1)
    is_fewer = levels < fewest - 1 or (levels < fewest and times.min() > 2)
    is_own_scale = times.min() > 2 and any(
        other.present.max(initial=0) != codes[-1] for other in others
    )
    is_apart = not any(np.isin(codes, other.present).any() for other in others)
    may_be = is_arranged or is_balanced or is_apart or (is_stepped and (is_fewer or is_own_scale))
    return None if may_be else False
