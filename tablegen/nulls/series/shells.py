"""The weights of the values of S: how many vectors of totals give each, and their directions.

Shell i holds the whole vectors with the right sum and S = lowest + 2 i.
"""

import math
from fractions import Fraction
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from scipy import fft, special

from tablegen_kernels.arrays import Floats
from tablegen_kernels.residues import FLOATS

from ...core.numbers import Exact
from .cumulants import summed_cumulants
from .score_sets import ScoreSets
from .symmetric import PART_KEYS, partitions

_DAMPING = 25  # What wraps around the Fourier transform is smaller by exp(-_DAMPING).
_PADDING = 1.25
_LARGEST_SEARCHED = 10**12
_POWER_OF_TWO = 128
_MODULI = (_POWER_OF_TWO, 81, 25, 49, 11, 13, 17, 19, 23)
_MOST_OBJECTS_COUNTED = 12
_ALWAYS_LISTED, _MOST_LISTED = 50_000, 5_000_000
_MOST_COUNTED, _MOST_DIRECTED = 8e7, 2e6  # shells times transforms
_GROWTH = {3: (3, 0.3), 4: (2.5, 0.2)}  # with S, of the unevenness at few objects


class Shells(NamedTuple):
    counts: Floats
    cubes: Floats | None  # a shell's mean of the sum of cubed deviations
    fourth_powers: Floats | None


def lowest(p: int, total: int) -> Fraction:
    return Fraction(total % p * (-total % p), p)


def is_occupied(p: int, s: Exact) -> bool:
    """Whether a shell holds a vector. From five objects on, each does."""
    if p == 3 and s < _LARGEST_SEARCHED:  # 6 S = (R1 + R2 - 2 R3)^2 + 3 (R1 - R2)^2
        rest = int(6 * s) - 3 * np.arange(math.isqrt(int(2 * s)) + 1) ** 2
        return bool((np.rint(np.sqrt(rest)) ** 2 == rest).any())
    if p == 4:  # 4 S is a sum of three squares, so Legendre's theorem decides.
        whole = int(4 * s)
        while whole and whole % 4 == 0:
            whole //= 4
        return whole % 8 != 7
    return True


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
    damped = fft.irfft(np.array(states[total % p]), length)[:, :size]
    found = damped * np.exp(rate * np.arange(size))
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


class ShellWeights(NamedTuple):
    ratios: Floats  # of the first shells, to the smooth count
    unevenness: float  # the error in a tail from what they leave out
    directed: bool = False
    parity_weighed: bool = False


def _beyond_smooth(p: int, deviation: float) -> float:
    """How far the counts' running sum strays from the volume's, in shells."""
    factor, power = _GROWTH.get(p, (0, 0))
    return float(factor * deviation**power + 4 * 2 ** (-p / 2.2))


def _beyond_small_primes(p: int, deviation: float) -> float:
    return _beyond_smooth(p, deviation) if p < 5 else 0.4 * 0.13 ** (p - 5)


def _direction(judges: ScoreSets, shells: Shells, s: Floats) -> Floats:
    """The first terms of the density that depend on more than S, averaged over a shell."""
    assert shells.cubes is not None
    assert shells.fourth_powers is not None
    p, v, listed = judges.p, judges.variance, partitions(4, False)
    K = summed_cumulants(FLOATS, judges.centred, judges.copies, 4, ones=False)
    third, fourth = K[listed.find(PART_KEYS[3:5]), 0] / (3, 4)
    harmonic = shells.fourth_powers - 3 * (p - 1) * s**2 / (p * (p + 1))
    logs: Floats = third * shells.cubes / v**3 + fourth * harmonic / v**4
    return np.exp(np.clip(logs, -3, 3))


def _parity_ratio(judges: ScoreSets) -> Floats | None:
    """A periodic factor on the shells, where ties make odd and even totals unequally likely."""
    p, total = judges.p, judges.total
    parities = tuple(judges.parity(a) for a in range(p + 1))
    if max(map(abs, parities[1:-1])) < 1e-5:
        return None
    even = local_density(p, total, _POWER_OF_TWO)
    return local_density(p, total, _POWER_OF_TWO, parities) / np.where(even > 0, even, 1)


def shell_weights(judges: ScoreSets, size: int, deviation: float, tolerance: float) -> ShellWeights:
    """For `size` shells, with the least work that keeps the unevenness within `tolerance`."""
    p, total, v = judges.p, judges.total, judges.variance
    one_shell = 1 / deviation  # about the largest chance of one
    left = one_shell * _beyond_smooth(p, deviation)
    listed = min(size, _MOST_LISTED)
    if (size > _ALWAYS_LISTED and left < tolerance) or listed < min(size, (p + 20) * v / 2):
        return ShellWeights(np.zeros(0), left)
    ratios = crowding(p, total, listed) if left > tolerance / 10 else np.ones(listed)
    left = one_shell * _beyond_small_primes(p, deviation)
    if p > _MOST_OBJECTS_COUNTED:
        return ShellWeights(ratios, left)
    parity = _parity_ratio(judges)
    core = min(listed, int((p + (30 if p > 4 else 70)) * v / 2) + 1)
    directed = core * transforms(p) <= _MOST_DIRECTED * (1e-8 / tolerance) ** 0.5
    core = min(core, int(_MOST_COUNTED / transforms(p)))
    if directed or (left > tolerance and 2 * core > (p + 4) * v):
        shells = count_shells(p, total, core, directed)
        s = float(lowest(p, total)) + 2.0 * np.arange(core)
        ratios[:core] = shells.counts / smooth_counts(p, np.where(s > 0, s, 1))
        if directed:
            ratios[:core] *= _direction(judges, shells, s)
        left *= min(1.0, 3 * float(special.chdtrc(p - 1, 2 * core / v))) if core < size else 0.0
    if parity is not None:
        ratios *= np.resize(parity, listed)
    return ShellWeights(ratios, left, directed, parity is not None)
