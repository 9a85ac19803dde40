"""How many vectors of totals give each value of S, and which way they point.

Shell i holds the whole vectors with the right sum and S = lowest + 2 i.
"""

import math
from fractions import Fraction
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from scipy import fft

from tablegen_kernels.arrays import Floats

_DAMPING = 25  # What wraps around the Fourier transform is smaller by exp(-_DAMPING).
_PADDING = 1.25
POWER_OF_TWO = 128
_MODULI = (POWER_OF_TWO, 81, 25, 49, 11, 13, 17, 19, 23)


class Shells(NamedTuple):
    counts: Floats
    cubes: Floats | None  # a shell's mean of the sum of cubed deviations
    fourth_powers: Floats | None


def lowest(p: int, total: int) -> Fraction:
    return Fraction(total % p * (-total % p), p)


def transforms(p: int) -> int:
    """How many Fourier transforms `count_shells` makes without directions."""
    return sum(j * (j + 1) for j in range(1, p - 1)) + p


def count_shells(p: int, total: int, size: int, directions: bool) -> Shells:
    """Add one coordinate at a time. Shifting all j of them leaves S alone, so sums go modulo j.

    A coordinate e / j above the mean of the first j adds e^2 / (j (j + 1)) to S.
    """
    length = fft.next_fast_len(int(_PADDING * size) + 8, real=True)
    rate = _DAMPING / length
    states: dict[int, list[Any]] = {0: [1.0, 0.0, 0.0, 0.0] if directions else [1.0]}
    for j in range(1, p):
        period, following = j * (j + 1), {}
        reach = math.isqrt((2 * size + j) * period) + 1
        for after in range(j + 1) if j < p - 1 else [total % p]:
            sums: list[Any] = [0.0] * len(states[0])
            for before, state in states.items():
                first = (after * j - before * (j + 1) + reach) % period - reach
                e = np.arange(first, reach + 1, period)
                lift = (j + 1) * before * (j - before) - j * after * (j + 1 - after)
                shell = (e * e + lift) // (2 * period)
                e, shell = e[shell < size], shell[shell < size]
                powers = (e / j) ** np.arange(5 if directions else 1)[:, None]
                rows = [np.bincount(shell, row * np.exp(-rate * shell), length) for row in powers]
                gained = _joined(state, fft.rfft(np.array(rows, float)), j)
                sums = [old + new for old, new in zip(sums, gained, strict=True)]
            following[after] = sums
        states = following
    found = fft.irfft(np.array(states[total % p]), length)[:, :size] * np.exp(
        rate * np.arange(size)
    )
    counts = np.maximum(np.rint(found[0]), 0)
    if not directions:
        return Shells(counts, None, None)
    return Shells(counts, found[2] / np.maximum(counts, 1), found[3] / np.maximum(counts, 1))


def _joined(state: list[Any], d: Any, j: int) -> list[Any]:
    """The count and sums of powers 2 to 4 after a new coordinate; d[k] carries its distance^k."""
    if len(state) == 1:
        return [state[0] * d[0]]
    count, squares, cubes, fourths = state
    m = j + 1
    return [
        count * d[0],
        squares * d[0] + j / m * count * d[2],
        cubes * d[0] + j * (j - 1) / m**2 * count * d[3] - 3 / m * squares * d[1],
        fourths * d[0]
        + j * (j * j - j + 1) / m**3 * count * d[4]
        + 6 / m**2 * squares * d[2]
        - 4 / m * cubes * d[1],
    ]


def smooth_counts(p: int, s: Floats) -> Floats:
    """The volume of a shell, over that of the lattice's cell."""
    half = (p - 1) / 2
    return np.asarray(2 * math.pi**half / math.gamma(half) / math.sqrt(p) * s ** (half - 1))


@lru_cache(maxsize=64)
def _characters(modulus: int, alternating: bool) -> Any:
    """The Fourier transform of (x, x^2) for x spread evenly over the residues."""
    x, table = np.arange(modulus), np.zeros((modulus, modulus))
    table[x, x * x % modulus] = (-1.0) ** (x * alternating) / modulus
    return fft.fft2(table)


def local_density(p: int, total: int, modulus: int, parities: tuple[float, ...] = (1,)) -> Floats:
    """[i % modulus]: how crowded shell i is for this modulus, with mean 1.

    parities[a] is E (-1)^(the sum of a totals).
    """
    plain, signed = _characters(modulus, False), _characters(modulus, True)
    joint = sum(math.comb(p, a) * c * plain ** (p - a) * signed**a for a, c in enumerate(parities))
    wave = np.exp(2j * np.pi * np.arange(modulus) * (total % modulus) / modulus)
    by_squares = fft.ifft(np.einsum("a,ab->b", wave, joint)).real
    least = int(lowest(p, total) + Fraction(total**2, p))
    density = by_squares[(least % modulus + 2 * np.arange(modulus)) % modulus]
    return np.asarray(np.where(density > 1e-12, density, 0) / density.mean())


def crowding(p: int, total: int, size: int) -> Floats:
    """A shell's count over its volume, from small primes (the start of the singular series)."""
    product = np.ones(size)
    for modulus in _MODULI:
        product *= np.tile(local_density(p, total, modulus), size // modulus + 1)[:size]
    return product
