"""Counts of any size as rows of 32-bit digits, lowest first, each in a 64-bit word.

The spare half of a word takes up to 2^32 additions before a carry is due.
"""

from collections.abc import Sequence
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


def total_of(counts: Words) -> int:
    return to_integers(counts.sum(axis=0, keepdims=True))[0]


def from_integers(counts: Sequence[int], digits: int) -> Words:
    data = b"".join(count.to_bytes(4 * digits, "little") for count in counts)
    return np.frombuffer(data, "<u4").astype(np.uint64).reshape(-1, digits)


class Histogram:
    """Exact counts summed by integer key."""

    def __init__(self) -> None:
        self._keys = np.zeros(0, np.int64)
        self._sums: Words | None = None

    def add(self, keys: Ints, counts: Words) -> Self:
        """Every call must give counts of the same number of digits."""
        if self._sums is not None:
            keys, counts = np.concatenate([self._keys, keys]), np.vstack([self._sums, counts])
        if keys.min() >= 0 and keys.max() < 16 * len(keys):  # Dense enough to spare the sort.
            present = np.bincount(keys) > 0
            self._keys, places = np.flatnonzero(present), (present.cumsum() - 1)[keys]
        else:
            self._keys, places = np.unique(keys, return_inverse=True)
        self._sums = np.zeros((len(self._keys), counts.shape[1]), np.uint64)
        for digit in range(counts.shape[1]):
            np.add.at(self._sums[:, digit], places, counts[:, digit])
        carry_digits(self._sums)
        return self

    def counts(self, divisor: int = 1) -> dict[int, int]:
        """By ascending key, each divided by `divisor`, which must leave nothing over."""
        sums = [] if self._sums is None else to_integers(self._sums)
        return {key: total // divisor for key, total in zip(self._keys.tolist(), sums, strict=True)}
