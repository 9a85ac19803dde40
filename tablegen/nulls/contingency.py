"""One tail by a count over the table of counts, groups by values, and what that will cost."""

import math
from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from functools import partial
from typing import NamedTuple

import numpy as np

from tablegen_kernels.arrays import Ints
from tablegen_kernels.stand_ins import interpreted

from ..core.limits import Cost, Resources
from .counting import UNCOUNTABLE, Counting

_LARGEST_KEY = 2**52  # Doubles hold the keys.
_MOST_CODES, _MOST_ROWS, _MOST_COLUMNS = 2 * 10**7, 2000, 24
_BYTES_AN_ENTRY = 64
# Nanoseconds
_A_LAYER, _A_CODE, _A_STATE, _A_MOVE, _A_MERGE, _AN_ENTRY, _A_TASK = 6e4, 10, 200, 2.5, 2.5, 50, 1e8


class Table(NamedTuple):
    """Groups of these `sizes` share values with these `ties` and whole `scores`.

    A group whose scores sum to u adds square u^2 + slope u to the key, which is never negative.
    With no scores, u is twice the pairs that rise from an earlier group, plus those that tie.
    """

    sizes: Sequence[int]
    ties: Sequence[int]
    scores: Sequence[int]
    squares: Sequence[float]
    slopes: Sequence[int]


def centred_ranks(ties: Sequence[int]) -> Ints:
    """Twice each distinct value's midrank, less n + 1."""
    return np.asarray(2 * np.cumsum(ties) - ties - sum(ties))


def _log_multisets(size: float, kinds: float) -> float:
    return math.lgamma(size + kinds) - math.lgamma(size + 1) - math.lgamma(kinds)


def _log_tables(rows: Counter[int], columns: Counter[int]) -> float:
    """About how many tables have these margins, by Jerdee, Kirkley and Newman's formula."""

    def one_way(rows: Counter[int], columns: Counter[int]) -> float:
        k, squares = rows.total(), sum(copies * c * c for c, copies in columns.items())
        kinds = (n * n - n + (n * n - squares) / k) / max(squares - n, 0.01)
        by_rows = sum(copies * _log_multisets(r, kinds) for r, copies in rows.items())
        by_columns = sum(copies * _log_multisets(c, k) for c, copies in columns.items())
        return by_rows + by_columns - _log_multisets(n, k * kinds)

    n = sum(copies * r for r, copies in rows.items())
    return max(0, min(one_way(rows, columns), one_way(columns, rows)))


def _cost(table: Table, least: float) -> Cost:
    """An estimate: a move takes a state's list to a state of the next layer."""
    sizes, ties, scores, squares, slopes = table
    total, middle, codes = sum(sizes), len(sizes) // 2, math.prod(t + 1 for t in sorted(ties)[:-1])
    unit = math.gcd(*(score - scores[0] for score in scores))
    spread = (max(scores) - min(scores)) // unit if scores else 0
    work, most, totals = 0.0, 0.0, Counter(ties)
    for half in (range(middle), range(middle, len(sizes))):
        held, length, log_length, keys, seen = 0, 1.0, 0.0, 1.0, Counter[int]()
        for g in half:
            size, rest = sizes[g], total - held - sizes[g]
            states = math.exp(_log_tables(Counter([held + size, rest]), totals))
            moves = math.exp(_log_tables(Counter([held, size, rest]), totals)) if held else states
            work += _A_MOVE * moves + (_A_MERGE * moves * length if len(sizes) > 3 else 0)
            # The lists are no longer than the ways to a state, or than the keys within its reach.
            ways, sums = max(moves / states, 1), 1 + min(size, held, total - max(ties)) * spread
            if squares[g]:  # Groups of one size may change places.
                ways, seen[size] = (min(ways, sums) + seen[size]) / (seen[size] + 1), seen[size] + 1
            log_length += math.log(ways)
            leeway = abs(slopes[g] - slopes[half[0]]) * sums
            keys += least if squares[g] else leeway if scores else 2 * size * held
            length = max(1, min(math.exp(min(log_length, 100)), keys)) if len(sizes) > 3 else 1
            if g == half[-1] or held:
                work += _A_LAYER + _A_CODE * codes + states * (_A_STATE + _AN_ENTRY * length)
                most = max(most, length * (10 if g == half[-1] else states))
            held += size
    return Cost(codes, _BYTES_AN_ENTRY * most + 32 * codes + 64 * len(ties) * max(ties), work)


def _count(table: Table, least: float, work: float, resources: Resources) -> float:
    from tablegen_kernels.contingency import Columns, Row, spares_compiling, upper_tail

    sizes, ties, scores, squares, slopes = table
    order = np.argsort(ties, kind="stable")
    values = np.array(scores or range(len(ties)), float)
    columns = Columns(np.array(ties, np.int64)[order], values[order], not scores)
    rows = list(map(Row, sizes, map(float, squares), map(float, slopes)))
    tasks = math.ceil(work / _A_TASK / max(len(sizes) - 3, 1))
    count = interpreted(upper_tail) if spares_compiling(len(sizes), work) else upper_tail
    return count(columns, rows, least, tasks, *resources)


def _counting(table: Table, least: int) -> Counting[float]:
    if least > _LARGEST_KEY:
        return UNCOUNTABLE
    cost = _cost(table, least)
    return Counting(cost, partial(_count, table, float(least), cost.work))


def _has_few_values(sizes: Sequence[int], ties: Sequence[int]) -> bool:
    few = 2 <= len(sizes) <= _MOST_ROWS and 2 <= len(ties) <= _MOST_COLUMNS
    return few and math.prod(t + 1 for t in ties) // (max(ties) + 1) <= _MOST_CODES


def tail_of_squares(sizes: Sequence[int], ties: Sequence[int], least: Fraction) -> Counting[float]:
    """Of the sum of each group's squared sum of doubled, centred midranks, over its size.

    Where the sizes have no small common multiple, sums that agree to 12 digits may count as equal.
    """
    if not _has_few_values(sizes, ties):
        return UNCOUNTABLE
    scores, ascending = centred_ranks(ties).tolist(), sorted(sizes)
    sizes, unit = ascending[1::2] + ascending[::2], math.gcd(*scores)
    scale, least, slack = Fraction(math.lcm(*sizes)), least / unit**2, 0
    if scale * max(least, Fraction(1)) > _LARGEST_KEY:
        scale, slack = _LARGEST_KEY / max(least, Fraction(1)), len(sizes) + 4
    squares = [float(scale / size) for size in sizes]
    table = Table(sizes, ties, [score // unit for score in scores], squares, [0] * len(sizes))
    return _counting(table, math.ceil(scale * least) - slack)


def tail_of_products(sizes: Sequence[int], ties: Sequence[int], least: Fraction) -> Counting[float]:
    """Of the sum of the products of two variables' doubled, centred midranks."""
    if not _has_few_values(sizes, ties):
        return UNCOUNTABLE
    x, y = centred_ranks(sizes).tolist(), centred_ranks(ties).tolist()
    x_unit, y_unit = (math.gcd(*(rank - ranks[0] for rank in ranks)) for ranks in (x, y))
    slopes, scores = [(r - x[0]) // x_unit for r in x], [(r - y[0]) // y_unit for r in y]
    key = math.ceil((least + sum(sizes) * x[0] * y[0]) / (x_unit * y_unit))
    return _counting(Table(sizes, ties, scores, [0] * len(sizes), slopes), key)


def tail_of_pairs(sizes: Sequence[int], ties: Sequence[int], least: int) -> Counting[float]:
    """Of twice the pairs that rise from an earlier group to a later one, plus those that tie."""
    if not _has_few_values(sizes, ties):
        return UNCOUNTABLE
    return _counting(Table(sizes, ties, [], [0] * len(sizes), [1] * len(sizes)), least)
