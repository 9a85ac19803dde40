"""Q for a small group among very many, where few frequencies could be skipped.

The part of the characteristic function with K = size is an elementary symmetric function of the
coins' odds times e^(i a_j tau). Newton's identities give it from their power sums, of which only
the first few matter, and one transform gives a power sum at many frequencies.
"""

import math
from typing import NamedTuple

import numpy as np

from ..arrays import Complexes
from ..jit import kernel
from .coins import EPSILON, Coins
from .fourier import transform, turned, weight

_LARGEST_GROUP, _MOST_POWERS, _MOST_CANCELLED = 1300, 24, 100
_SHORTEST_TRANSFORM, _LONGEST_TRANSFORM = 2**13, 2**20
_NANOSECONDS_A_POWER, _NANOSECONDS_A_TERM, _NANOSECONDS_A_WEIGHT = 25, 1.0, 80


class Newton(NamedTuple):
    work: float  # nanoseconds for each frequency, if none is skipped; infinite where this fails
    skipping: float  # the same for one that is skipped
    powers: int
    no_heads: float  # the chance that K = 0, over the scale of `_symmetric`
    cut: float  # A frequency is skipped if the first power sum's modulus is no greater.
    rounding: float


@kernel
def _symmetric(powers: Complexes, found: Complexes) -> complex:
    """Scaled, from the power sums with alternating signs. `found` holds the lower ones."""
    found[0] = math.exp(-len(found) / 2)  # The last is about exp(size) times the first.
    for k in range(1, len(found)):
        total = 0j
        for i in range(min(k, len(powers)) - 1, -1, -1):
            total += powers[i] * found[k - 1 - i]
        found[k] = total * (1 / k)
    return complex(found[-1])


@kernel
def plan(coins: Coins) -> Newton:
    unfit = Newton(math.inf, math.inf, 0, 0.0, 0.0, 0.0)
    if not 1 <= coins.size <= _LARGEST_GROUP:
        return unfit
    sums, log, largest = np.zeros(_MOST_POWERS + 1, np.complex128), (coins.size + 1) / 2, 0.0
    for j in range(len(coins.ties)):
        odds, power = coins.heads[j] / coins.tails[j], float(coins.ties[j])
        log, largest = log - power * math.log1p(odds), max(largest, odds)
        for k in range(len(sums)):
            power *= odds
            sums[k] += power
    # The power sums left out change the log of the characteristic function by under the tolerance.
    count = 1
    while count < coins.size and sums[count].real > coins.tolerance * (1 - largest):
        if (count := count + 1) > _MOST_POWERS:
            return unfit
    sums, found = sums[:count], np.empty(coins.size + 1, np.complex128)
    # With no signs to cancel, the recurrence bounds itself, and rises with the first sum.
    moduli, low, high = _symmetric(sums, found).real, -1.0, sums[0].real
    for _ in range(20):
        sums[0] = middle = (max(low, 0) + high) / 2
        small = _symmetric(sums, found).real * math.exp(log) <= coins.tolerance
        low, high = (middle, high) if small else (low, middle)
    cancelled = moduli * math.exp(log) * math.sqrt(2 * math.pi * coins.size)
    if not cancelled < _MOST_CANCELLED:
        return unfit
    skipping = float(_NANOSECONDS_A_POWER * count)
    work = skipping + _NANOSECONDS_A_WEIGHT + _NANOSECONDS_A_TERM * coins.size * (count + 5)
    rounding = EPSILON * coins.size * (count + 20) * max(cancelled, 1)
    return Newton(work, skipping, count, math.exp(log), low, rounding)


@kernel
def summed(coins: Coins, width: int, period: int, newton: Newton) -> tuple[float, float]:
    """Q, and the sum of its terms' moduli. A transform serves the frequencies of one residue."""
    length, found = 2, np.empty(coins.size + 1, np.complex128)
    while length < min(max(len(coins.ties), _SHORTEST_TRANSFORM), _LONGEST_TRANSFORM, period):
        length *= 2
    residues, total, moduli = -(-period // length), 0.0, 0.0
    period = residues * length
    for residue in range(residues // 2 + 1):
        powers = np.zeros((newton.powers, length), np.complex128)
        for j in range(len(coins.ties)):
            angle = 2 * math.pi * turned(coins.scores[j], residue, period) / period
            wave, power = coins.heads[j] / coins.tails[j] * np.exp(1j * angle), -coins.ties[j] + 0j
            for k in range(newton.powers):
                power *= -wave
                powers[k, (k + 1) * coins.scores[j] & (length - 1)] += power
        for k in range(newton.powers):
            places = transform(powers[k])
        copies = newton.no_heads * (1 + (2 * residue % residues != 0))  # with its mirror image
        for place in range(length):  # The order of the places is its own inverse.
            first = powers[0, place]
            if math.sqrt(first.real**2 + first.imag**2) > newton.cut:
                frequency = turned(residue + places[place] * residues, 1, period)
                term = weight(frequency, period, coins.beta, width, coins.total)
                term *= copies * _symmetric(powers[:, place], found)
                total, moduli = total + term.real, moduli + abs(term)
    return total, moduli
