"""Counts of any size as rows of 32-bit digits, lowest first, each in a 64-bit word.

The spare half of a word takes up to 2^32 additions before a carry is due.
"""

import numpy as np

from .arrays import Words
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
    counts = counts.copy()
    carry_digits(counts)
    data, size = counts.astype("<u4").tobytes(), 4 * counts.shape[1]
    return [int.from_bytes(data[i : i + size], "little") for i in range(0, len(data), size)]
