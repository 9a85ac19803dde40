"""Find the two columns of a long table whose labels are crossed: its judges and its objects."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np
from scipy.special import gammaln

from tablegen_kernels.arrays import Ints

from ...table import words
from ...table.profile import Profile
from .ranks import SURE

_MOST_KEYS = 8
_NEARLY = 0.9


def combined(*codes: Ints) -> Ints:
    """One code for each combination that occurs."""
    joint = np.zeros_like(codes[0])
    for own in codes:
        joint = np.unique(joint * (own.max() + 2) + own + 1, return_inverse=True)[1]
    return joint


def measures(columns: Sequence[Profile], keys: Sequence[Profile]) -> list[Profile]:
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
    """`plain`: both are labels by their looks. Other numbers must cross too well for chance."""
    n, cells = len(a.cells), a.distinct * b.distinct
    if not plain and cells < _NEARLY * n:
        return False
    times = np.bincount(combined(a.labels.codes, b.labels.codes))
    if plain and len(times) == cells and (times == np.median(times)).mean() >= _NEARLY:
        return True
    met = len(times)  # As in the birthday problem, chance would soon bring one pair twice.
    chance = gammaln(cells + 1) - gammaln(max(cells - met, 0) + 1) - met * np.log(cells)
    return bool(met >= _NEARLY * n and chance + (n - met) * np.log(n) < -needed)


def crossed_keys(columns: Sequence[Profile], known: Sequence[Profile], width: int) -> list[Profile]:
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
