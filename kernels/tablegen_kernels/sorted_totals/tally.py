"""Histograms of summaries of the totals, weighted by count times orbit size.

A bin holds a 128-bit sum for each limb of the count and each digit of the orbit size, so adding
to it needs no carry. A term is below 2^88, which leaves room for 2^40 of them.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..arrays import Ints, Words, private_zeros
from ..intrinsics import add_product, at, put
from ..jit import helper, kernel
from ..limbs import to_integers
from .sizing import ORBIT_DIGIT_BITS, VECTOR_LANES, Summary

_SQUARES, _LARGEST, _SMALLEST, _SPREAD, _LEAD, _DISTANCE = (int(s) for s in Summary)
_DIGIT_MASK = 2**ORBIT_DIGIT_BITS - 1


class Tally(NamedTuple):
    first_bin: Ints  # by summary; one that is not wanted has no bins
    lowest: Ints  # the value in a summary's first bin
    sums: Words  # [bin, orbit digit, limb, low and high word]
    orbit: Ints  # [j, digit]: the arrangements of the first j totals
    run: Ints  # [j]: how many of the first j totals equal the last of them
    squares: Ints  # [j]: their sum of squares
    current: Words  # the count of the state being tallied
    gains: Ints  # rows (bin, times): where that count goes


def new_tally(p: int, first_bin: Ints, lowest: Ints, digits: int, limbs: int) -> Tally:
    orbit = private_zeros((p + 1, digits), np.int64)
    orbit[0, 0] = 1
    sums = private_zeros((first_bin[-1], digits, limbs, 2), np.uint64)
    run, squares = private_zeros((2, p + 1), np.int64)
    count = private_zeros((limbs + VECTOR_LANES,), np.uint64)
    gains = private_zeros((3 * p + 5, 2), np.int64)
    return Tally(first_bin, lowest, sums, orbit, run, squares, count, gains)


@helper
def scale_digits(numbers: Ints, source: int, target: int, times: int, over: int) -> None:
    """numbers[target] = numbers[source] * times / over, which must leave nothing over."""
    digits = numbers.shape[1]
    source, target, carry = source * digits, target * digits, 0
    for digit in range(digits):
        carry += at(numbers, source + digit) * times
        put(numbers, target + digit, carry & _DIGIT_MASK if digit + 1 < digits else carry)
        carry >>= ORBIT_DIGIT_BITS
    rest = 0
    for digit in range(digits - 1 if over > 1 else -1, -1, -1):
        quotient, rest = divmod((rest << ORBIT_DIGIT_BITS) + at(numbers, target + digit), over)
        put(numbers, target + digit, quotient)


@helper
def append_total(tally: Tally, r: Ints, j: int) -> None:
    """Extend the running figures of the prefix r[:j] to r[:j + 1]."""
    x = at(r, j)
    run = at(tally.run, j) + 1 if j > 0 and x == at(r, j - 1) else 1
    put(tally.run, j + 1, run)
    put(tally.squares, j + 1, at(tally.squares, j) + x * x)
    scale_digits(tally.orbit, j, j + 1, j + 1, run)


@helper
def append_tail(tally: Tally, j: int, squares: int, orbits: Ints, row: int) -> None:
    """Extend them to all of r, by totals below r[j - 1] that have orbits[row] placings."""
    p, digits = len(tally.orbit) - 1, tally.orbit.shape[1]
    put(tally.squares, p, at(tally.squares, j) + squares)
    carry, first = 0, row * orbits.shape[1]
    for digit in range(digits if j < p else 0):
        for i in range(digit + 1):
            carry += at(tally.orbit, j * digits + i) * at(orbits, first + digit - i)
        put(tally.orbit, p * digits + digit, carry & _DIGIT_MASK)
        carry >>= ORBIT_DIGIT_BITS


@helper
def _wants(tally: Tally, first: int, last: int) -> bool:
    return bool(at(tally.first_bin, first) < at(tally.first_bin, last + 1))


@helper
def wants_order_summaries(tally: Tally) -> bool:
    return _wants(tally, _LARGEST, _DISTANCE)


@helper
def _list(tally: Tally, listed: int, summary: int, offset: int, times: int) -> int:
    """Put a bin on the list if it gains anything, and return the list's new length."""
    put(tally.gains, 2 * listed, at(tally.first_bin, summary) + offset)
    put(tally.gains, 2 * listed + 1, times)
    return listed + (_wants(tally, summary, summary) & (times > 0))


@helper
def _list_order_summaries(tally: Tally, listed: int, r: Ints, most: int, images: int) -> int:
    """Every summary but the squares. Each of the p positions takes its turn as the chosen one."""
    p, no_lead = len(r), -at(tally.lowest, _LEAD)
    largest, smallest = at(r, 0), at(r, p - 1)
    listed = _list(tally, listed, _LARGEST, largest, 1)
    listed = _list(tally, listed, _LARGEST, most - smallest, images)
    listed = _list(tally, listed, _SMALLEST, smallest, 1)
    listed = _list(tally, listed, _SMALLEST, most - largest, images)
    listed = _list(tally, listed, _SPREAD, largest - smallest, 1 + images)
    if not _wants(tally, _LEAD, _DISTANCE):
        return listed
    # The leader's rival is the second, and everyone else's is the leader.
    listed = _list(tally, listed, _LEAD, no_lead + at(r, 1) - largest, 1)
    listed = _list(tally, listed, _LEAD, no_lead + smallest - at(r, p - 2), images)
    listed = _list(tally, listed, _DISTANCE, largest - smallest, 2 + 2 * images)
    listed = _list(tally, listed, _LEAD, no_lead + largest - smallest, 1 + images)
    equal = 0
    for c in range(1, p - 1):
        behind, ahead = largest - at(r, c), at(r, c) - smallest
        equal += 1
        times = equal if (c == p - 2) | (at(r, c + 1) != at(r, c)) else 0
        listed = _list(tally, listed, _LEAD, no_lead + behind, times)
        listed = _list(tally, listed, _LEAD, no_lead + ahead, times * images)
        listed = _list(tally, listed, _DISTANCE, max(behind, ahead), times * (1 + images))
        equal -= times
    return listed


@helper
def _add_to_listed(tally: Tally, p: int, listed: int) -> None:
    digits, limbs = tally.sums.shape[1], tally.sums.shape[2]
    for digit in range(digits):
        orbit = at(tally.orbit, p * digits + digit)
        for limb in range(limbs):
            count, word = at(tally.current, limb), 2 * (digit * limbs + limb)
            for i in range(listed):
                row, times = at(tally.gains, 2 * i), at(tally.gains, 2 * i + 1)
                add_product(tally.sums, 2 * digits * limbs * row + word, count, orbit * times)


@helper
def tally_vector(tally: Tally, r: Ints, most: int, images: int) -> None:
    """Tally r, and its mirror image most - r if `images` is 1."""
    squares = at(tally.squares, len(r)) - at(tally.lowest, _SQUARES)
    listed = _list(tally, 0, _SQUARES, squares >> 1, 1 + images)
    if wants_order_summaries(tally):
        _add_to_listed(tally, len(r), _list_order_summaries(tally, listed, r, most, images))
    else:
        _add_to_listed(tally, len(r), 1)


@kernel
def _accumulate(digits: Words, sums: Words, limb_bits: int) -> None:
    """Add each bin's sums, at their places, to its row of 32-bit digits."""
    mask = np.uint64(2**32 - 1)
    for row in range(sums.shape[0]):
        for digit in range(sums.shape[1]):
            for limb in range(sums.shape[2]):
                place, shift = divmod(digit * ORBIT_DIGIT_BITS + limb * limb_bits, 32)
                for quarter in range(4):
                    word = sums[row, digit, limb, quarter // 2]
                    piece = ((word >> np.uint64(32 * (quarter % 2))) & mask) << np.uint64(shift)
                    digits[row, place + quarter] += piece & mask
                    digits[row, place + quarter + 1] += piece >> np.uint64(32)


def _merged(sums: Sequence[Words], limb_bits: int) -> Words:
    """The threads' sums as a row of 32-bit digits for each bin."""
    bins, orbit_digits, limbs, _ = sums[0].shape
    bits = orbit_digits * ORBIT_DIGIT_BITS + limbs * limb_bits
    digits = np.zeros((bins, bits // 32 + 6), np.uint64)
    for own in sums:
        _accumulate(digits, np.ascontiguousarray(own), limb_bits)
    return digits


def _bins_by_summary(tally: Tally) -> dict[Summary, slice]:
    first = tally.first_bin
    return {s: slice(first[s], first[s + 1]) for s in Summary if first[s] < first[s + 1]}


def read_counts(tallies: Sequence[Tally], limb_bits: int) -> dict[Summary, list[int]]:
    """The count in each bin."""
    counts = to_integers(_merged([tally.sums for tally in tallies], limb_bits))
    return {summary: counts[bins] for summary, bins in _bins_by_summary(tallies[0]).items()}


def read_residues(tallies: Sequence[Tally], moduli: Sequence[int]) -> dict[Summary, Words]:
    """[limb, bin]: the count, modulo that limb's modulus."""
    residues = np.zeros((len(moduli), len(tallies[0].sums)), np.uint64)
    for limb, modulus in enumerate(moduli):
        digits = _merged([tally.sums[:, :, limb : limb + 1] for tally in tallies], 0)
        residues[limb] = [count % modulus for count in to_integers(digits)]
    return {summary: residues[:, bins] for summary, bins in _bins_by_summary(tallies[0]).items()}
