"""Exact moments of S for any judges, with no enumeration.

E S^j = 2^j j! E F_2j(Z), where F is the totals' moment generating function and Z is a standard
normal vector less its mean. The arithmetic is in residues, and a proven bound says how many.
"""

import math
from fractions import Fraction
from functools import cache, lru_cache

import numpy as np

from tablegen_kernels.arrays import Floats
from tablegen_kernels.residues import Ring, primes_for

from .cumulants import exponential, summed_cumulants
from .score_sets import ScoreSets
from .symmetric import partitions


@lru_cache(maxsize=8)
def _normal_moments(p: int, top: int) -> list[int]:
    """p^(degree / 2) E (the product of a partition's power sums of Z), by Stein's identity."""

    def joined(part: int, rest: tuple[int, ...]) -> tuple[int, ...]:
        return tuple(sorted((*rest, part)))

    @cache
    def G(parts: tuple[int, ...]) -> int:
        if not parts:
            return 1
        k, rest = parts[0], parts[1:]
        if k < 2:
            return 0 if k else p * G(rest)
        total = (k - 1) * (p - 1) * G((k - 2, *rest))
        for a in set(rest):
            place = rest.index(a)
            others = rest[:place] + rest[place + 1 :]
            pair = p * G(joined(k + a - 2, others)) - G(joined(k - 1, joined(a - 1, others)))
            total += rest.count(a) * a * pair
        return total

    rows = partitions(top, False).parts.tolist()
    return [0 if sum(row) % 2 else G(tuple(filter(None, row))) for row in rows]


@lru_cache(maxsize=8)
def _normal_residues(p: int, top: int, primes: tuple[int, ...]) -> Floats:
    return Ring(primes).of(_normal_moments(p, top))


def _denominator(p: int, j: int) -> int:
    """A denominator of E S^j, for whole centred scores.

    A judge who enters a product of 2j scores with l objects divides it by p (p-1) ... (p-l+1), and
    takes at least l of its factors, and at least 2.
    """
    return math.prod((p - i) ** (2 * j // max(2, i + 1)) for i in range(min(p, 2 * j)))


class Moments:
    """E S^0 .. E S^count, in steps, for these judges taken up to `repeats` times over."""

    def __init__(self, judges: ScoreSets, count: int, repeats: int = 1) -> None:
        p, self.count = judges.p, count
        whole = p * judges.steps - judges.steps.sum(axis=1, keepdims=True)
        divisor = int(np.gcd.reduce(whole.ravel()))
        self._p, self._unit = p, Fraction(divisor, p) ** 2
        largest = math.ceil(judges.largest_s * repeats**2 / self._unit)
        self._ring = Ring(primes_for((_denominator(p, count) * largest**count).bit_length()))
        scores = (whole // divisor).astype(float)
        self._K = summed_cumulants(self._ring, scores, judges.copies, 2 * count, ones=False)

    def of(self, repeats: int = 1) -> list[Fraction]:
        ring, p, top, orders = self._ring, self._p, 2 * self.count, range(self.count + 1)
        F = exponential(ring, ring.reduce(self._K * ring.of([repeats])), top)
        terms = ring.reduce(F * _normal_residues(p, top, tuple(ring.primes)))
        sums = np.array([terms[partitions(top, False).of_degree(2 * j)].sum(0) for j in orders])
        scale = ring.of(2**j * math.factorial(j) * _denominator(p, j) for j in orders)
        scale = ring.reduce(scale * ring.inverses(p**j for j in orders))
        wholes = ring.integers(ring.reduce(ring.reduce(sums) * scale))
        return [Fraction(wholes[j], _denominator(p, j)) * self._unit**j for j in orders]
