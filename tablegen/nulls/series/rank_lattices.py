"""The lattices and exact cumulants of the classical rank statistics, given the ties.

`ties` are the numbers of equal values, from the lowest value up, with a 1 for an untied value.
"""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cache
from typing import NamedTuple

import numpy as np

from tablegen_kernels.arrays import Ints

from ...core.distribution import Distribution, raw_moments
from ...core.numbers import Exact, power_sums
from .constants import LATTICE_KURTOSIS
from .lattice import CUMULANTS, LatticeVariable, bernoulli

_HALF = Fraction(1, 2)
_ORDERS = range(2, CUMULANTS + 1)


def _sum_of_powers(n: int, r: int) -> Fraction:
    """1^r + 2^r + ... + n^r, by Faulhaber's formula."""
    terms = (math.comb(r + 1, k) * bernoulli(k) * (n + 1) ** (r + 1 - k) for k in range(r + 1))
    return sum(terms, Fraction(0)) / (r + 1)


def rising_pairs(groups: Mapping[int, int]) -> LatticeVariable:
    """The untied pairs that rise from an earlier group to a later one: U, Jonckheere's, Kendall's.

    `groups` says how many groups have each size. The inversions of n values are a sum of
    independent uniform variables, and so are those within each group.
    """
    n = sum(size * count for size, count in groups.items())

    def across(r: int) -> Fraction:
        within = (count * _sum_of_powers(size, r) for size, count in groups.items())
        return _sum_of_powers(n, r) - sum(within)

    higher = (bernoulli(r) / r * across(r) for r in _ORDERS)
    return LatticeVariable(0, across(1), 1, (across(1) / 2, *higher), n - max(groups))


class _Midranks(NamedTuple):
    doubled: Ints  # one for each distinct value
    ties: Ints

    def power_sums(self) -> list[int]:
        return power_sums(self.doubled, self.ties, CUMULANTS)

    @property
    def step(self) -> int:
        return int(np.gcd.reduce(np.diff(self.doubled)))

    @property
    def widest(self) -> int:
        """The widest spacing on which the doubled midranks may crowd."""
        regular = len(self.ties) == 2 or self.ties.min() == self.ties.max()
        return self.step if regular else 2 * int(self.ties.max())


def _midranks(ties: Sequence[int]) -> _Midranks:
    copies = np.array(ties, np.int64)
    return _Midranks(2 * copies.cumsum() - copies + 1, copies)


def _grain(ties: Ints, widest: int, weight: float) -> int:
    """Large ties crowd a sum on a wide spacing, unless a long run of small ones blurs it.

    A rank enters the sum times a factor whose variance is `weight`. Spacings are doubled.
    """
    small, before = 1, np.append(0, ties.cumsum())
    while 2 * small < widest:
        large = np.flatnonzero(ties > small)
        run = int((before[np.append(large, len(ties))] - before[np.append(0, large + 1)]).max())
        if run >= 8 * small and weight * run >= 20 and weight * run**3 >= 3 * widest**2:
            return 2 * small
        small *= 2
    return widest


def _cumulants(moments: Sequence[Exact]) -> tuple[Exact, ...]:
    """The cumulants from order 1 on, given the moments about 0 from order 0 on."""
    found: list[Exact] = []
    for r in range(1, len(moments)):
        lower = (math.comb(r - 1, k) * found[k] * moments[r - 1 - k] for k in range(r - 1))
        found.append(moments[r] - sum(lower))
    return tuple(found)


def cumulants_of_counts(counted: Distribution) -> tuple[Exact, ...]:
    return _cumulants(raw_moments(counted, CUMULANTS))


def positive_signs(n: int) -> LatticeVariable:
    """The number of positive signs among n."""
    return LatticeVariable(0, n, 1, tuple(n * k for k in _cumulants([1] + [_HALF] * CUMULANTS)), n)


def untied_signed_ranks(n: int) -> LatticeVariable:
    """The sum of the positive ranks among 1 to n."""
    one = positive_signs(1).cumulants
    cumulants = tuple(k * _sum_of_powers(n, r) for r, k in enumerate(one, 1))
    return LatticeVariable(0, n * (n + 1) // 2, 1, cumulants, n)


def _partitions(total: int, largest: int) -> Iterator[tuple[int, ...]]:
    if total == 0:
        yield ()
    for first in range(min(total, largest), 0, -1):
        yield from ((first, *rest) for rest in _partitions(total - first, first))


def product_moments(x: Sequence[int], y: Sequence[int]) -> list[Fraction]:
    """The moments about 0 of the sum of x times shuffled y, from each one's power sums.

    Expand the sum's power, and sort its terms by which of their indices are equal.
    """

    @cache
    def distinct(of_x: bool, powers: tuple[int, ...]) -> int:
        """The sum, over distinct indices, of the product of the values to these powers."""
        if not powers:
            return 1
        *rest, last = powers
        merged = ([*rest[:i], power + last, *rest[i + 1 :]] for i, power in enumerate(rest))
        repeated = sum(distinct(of_x, tuple(sorted(each, reverse=True))) for each in merged)
        return (x if of_x else y)[last] * distinct(of_x, tuple(rest)) - repeated

    def term(powers: tuple[int, ...]) -> Fraction:
        orders = math.prod(map(math.factorial, [*powers, *Counter(powers).values()]))
        ways = math.factorial(sum(powers)) // orders
        places = math.perm(x[0], len(powers)) or 1  # With too few indices, the sums are 0.
        return Fraction(ways * distinct(True, powers) * distinct(False, powers), places)

    return [sum(map(term, _partitions(r, r)), Fraction(0)) for r in range(len(x))]


def rank_products(x_ties: Sequence[int], y_ties: Sequence[int]) -> LatticeVariable:
    """The sum of the products of two variables' midranks. Neither may be constant."""
    x, y = _midranks(x_ties), _midranks(y_ties)
    x_sums = x.power_sums()
    y_sums = x_sums if np.array_equal(x.ties, y.ties) else y.power_sums()
    xs, ys = (np.repeat(each.doubled, each.ties) for each in (x, y))
    lowest, highest = (int(xs.astype(object) @ each.astype(object)) for each in (ys[::-1], ys))
    grain = _grain(x.ties, x.widest, ys.var() / y.widest**2)
    grain *= _grain(y.ties, y.widest, xs.var() / x.widest**2)
    cumulants = _cumulants(product_moments(x_sums, y_sums))
    free = len(xs) - int(max(x.ties.max(), y.ties.max()))
    of_doubled_ranks = LatticeVariable(lowest, highest, x.step * y.step, cumulants, free, grain)
    return of_doubled_ranks.scaled(_HALF**2)


def concordance(x_ties: Sequence[int], y_ties: Sequence[int], variance: Exact) -> LatticeVariable:
    """Kendall's S, the concordant less the discordant pairs, whose variance is given.

    With ties in both variables it takes its higher cumulants from Spearman's statistic, which is
    its linear part. The kurtoses of the two differ by the order of 1 / n.
    """
    groups, others = sorted((x_ties, y_ties), key=len)
    rising = rising_pairs(Counter(groups))
    untied = rising.scaled(2, -rising.highest)
    if max(others) == 1:
        return untied
    products = rank_products(x_ties, y_ties)
    linear = products.scaled(Fraction(math.sqrt(variance / products.cumulants[1])))
    cumulants, slack = (0, variance, *linear.cumulants[2:]), LATTICE_KURTOSIS / linear.free
    grain = max(2, linear.grain)  # Untied pairs move S by 2.
    return LatticeVariable(untied.lowest, untied.highest, 1, cumulants, linear.free, grain, slack)
