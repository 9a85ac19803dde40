"""Exact arithmetic in floats: a number is a row of residues, one lane for each prime.

A residue lies within half its prime of 0, and primes are below 2^23, so 256 products sum exactly.
A lane whose modulus is 0 does ordinary floating-point arithmetic, as in `FLOATS`.
"""

import math
from collections.abc import Iterable
from functools import cache
from typing import NamedTuple

import numpy as np

from .arrays import Floats, Ints
from .jit import helper, lean_kernel

_TOP = 2**23
_BITS = 22.9  # every prime used has at least these


class Terms(NamedTuple):
    """Row target[i] gains the product of rows left[i] and right[i], in this order."""

    target: Ints
    left: Ints
    right: Ints


@helper
def _reduced(x: float, modulus: float, reciprocal: float) -> float:
    return x - np.rint(x * reciprocal) * modulus  # type: ignore[no-any-return]


@lean_kernel
def _accumulate(
    out: Floats, a: Floats, b: Floats, terms: Terms, moduli: Floats, reciprocals: Floats
) -> None:
    for i in range(len(terms.target)):
        total, x, y = out[terms.target[i]], a[terms.left[i]], b[terms.right[i]]
        for lane in range(len(moduli)):
            total[lane] = _reduced(total[lane] + x[lane] * y[lane], moduli[lane], reciprocals[lane])


@cache
def _primes() -> list[int]:
    low = math.ceil(2**_BITS)
    prime = np.ones(_TOP - low, bool)
    for divisor in range(2, math.isqrt(_TOP) + 1):
        prime[-low % divisor :: divisor] = False
    return list((low + np.flatnonzero(prime))[::-1].tolist())


def primes_for(bits: float) -> list[int]:
    """Enough primes to recover a whole number from 0 to 2^bits."""
    return _primes()[: int(bits / _BITS) + 1]


class Ring:
    """Arrays [..., lane] of residues."""

    def __init__(self, moduli: Iterable[int]) -> None:
        self.primes = list(moduli)
        self.moduli = np.array(self.primes, float)
        self.reciprocals = np.array([1 / q if q else 0.0 for q in self.primes])

    def reduce(self, x: Floats) -> Floats:
        return np.asarray(x - np.rint(x * self.reciprocals) * self.moduli)

    def of(self, numbers: Iterable[int]) -> Floats:
        rows = [[x % q if q else x for q in self.primes] for x in numbers]
        return self.reduce(np.array(rows, float))

    def inverses(self, numbers: Iterable[int]) -> Floats:
        """0 stands for the inverse of 0."""
        rows = [[x and (pow(x, -1, q) if q else 1 / x) for q in self.primes] for x in numbers]
        return self.reduce(np.array(rows, float))

    def accumulate(self, out: Floats, a: Floats, b: Floats, terms: Terms) -> None:
        _accumulate(out, a, b, terms, self.moduli, self.reciprocals)

    def integers(self, rows: Floats) -> list[int]:
        """Each row's least whole number, by the Chinese remainder theorem."""
        product = math.prod(self.primes)
        cofactors = [product // q for q in self.primes]
        scale = [pow(c, -1, q) for c, q in zip(cofactors, self.primes, strict=True)]
        digits = self.reduce(rows * self.reduce(np.array(scale, float))).astype(np.int64)
        return [sum(map(int.__mul__, cofactors, row)) % product for row in digits.tolist()]


FLOATS = Ring([0])
