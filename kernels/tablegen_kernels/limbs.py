"""Counts of any size as rows of 32-bit digits, lowest first, each in a 64-bit word.

The spare half of a word takes up to 2^32 additions before a carry is due.
"""

from typing import Self

import numpy as np

from .arrays import Ints, Words
from .jit import lean_kernel


def digits_for(bound: int) -> int:
    """The digits that hold any count up to `bound`."""
    return max(1, -(-bound.bit_length() // 32))


@lean_kernel
def carry_digits(counts: Words) -> None:
    for row in range(counts.shape[0]):
        for digit in range(counts.shape[1] - 1):
            counts[row, digit + 1] += counts[row, digit] >> np.uint64(32)
            counts[row, digit] &= np.uint64(2**32 - 1)


def to_integers(counts: Words) -> list[int]:
    """Each row as a Python integer."""
    counts = np.pad(counts, ((0, 0), (0, 1)))  # The top word may hold more than a digit.
    carry_digits(counts)
    data, size = counts.astype("<u4").tobytes(), 4 * counts.shape[1]
    return [int.from_bytes(data[i : i + size], "little") for i in range(0, len(data), size)]


def divided(counts: Words, divisor: int) -> Words:
    """Each count over a divisor below 2^32. Their digits must be carried."""
    quotients, left = np.empty_like(counts), np.zeros(len(counts), np.uint64)
    for digit in reversed(range(counts.shape[1])):
        quotients[:, digit], left = np.divmod(left << np.uint64(32) | counts[:, digit], divisor)
    return quotients


def total_of(counts: Words) -> int:
    return to_integers(counts.sum(axis=0, keepdims=True))[0]


@lean_kernel
def _add_rows(sums: Words, places: Ints, counts: Words) -> None:
    for row in range(len(places)):
        for digit in range(counts.shape[1]):
            sums[places[row], digit] += counts[row, digit]


@lean_kernel
def _add_powers(keys: Words, counts: Words, sums: Words, term: Words) -> None:
    half, mask = np.uint64(32), np.uint64(2**32 - 1)
    for row in range(len(keys)):
        low, high, used = keys[row] & mask, keys[row] >> half, counts.shape[1]
        for digit in range(used):
            term[digit] = counts[row, digit]
        for power in range(len(sums)):
            term[used] = term[used + 1] = carry = before = np.uint64(0)
            used += 2
            for digit in range(used):
                first, second = term[digit] * low, before * high
                before, carry = term[digit], carry + (first & mask) + (second & mask)
                term[digit] = carry & mask
                sums[power, digit] += carry & mask
                carry = (carry >> half) + (first >> half) + (second >> half)


def power_sums(keys: Ints, counts: Words, top: int) -> list[int]:
    """The sums of count * key^j for j from 1 to `top`. No key may be negative."""
    sums = np.zeros((top + 1, counts.shape[1] + 2 * top), np.uint64)
    _add_powers(keys.view(np.uint64), counts, sums[:top], sums[top])
    return to_integers(sums[:top])


class Histogram:
    """Exact counts summed by integer key: `keys` ascend, and `sums` has a row for each."""

    def __init__(self) -> None:
        self.keys = np.zeros(0, np.int64)
        self.sums: Words = np.zeros((0, 1), np.uint64)

    def add(self, keys: Ints, counts: Words) -> Self:
        """Every call must give counts of the same number of digits."""
        if len(self.keys):
            keys, counts = np.concatenate([self.keys, keys]), np.vstack([self.sums, counts])
        if keys.min() >= 0 and keys.max() < 16 * len(keys):  # Dense enough to spare the sort.
            present = np.bincount(keys) > 0
            self.keys, places = np.flatnonzero(present), (present.cumsum() - 1)[keys]
        else:
            self.keys, places = np.unique(keys, return_inverse=True)
        self.sums = np.zeros((len(self.keys), counts.shape[1]), np.uint64)
        _add_rows(self.sums, places, np.ascontiguousarray(counts))
        carry_digits(self.sums)
        return self

    def counts(self, divisor: int = 1) -> dict[int, int]:
        """By ascending key, each divided by `divisor`, which must leave nothing over."""
        sums = to_integers(self.sums)
        return {key: total // divisor for key, total in zip(self.keys.tolist(), sums, strict=True)}
