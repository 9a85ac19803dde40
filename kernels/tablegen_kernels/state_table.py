"""A hash table that merges equal rows of integers and adds their counts."""

from typing import NamedTuple

import numpy as np

from .arrays import Ints, Ints32, Words
from .intrinsics import at, prefetch, put
from .jit import helper, lean_kernel

HASH_BITS = 31
_LOW = 2**32 - 1
_EMPTY = 0
_AHEAD = 12  # The table is far larger than any cache, so memory is asked this many rows early.


class Arrivals(NamedTuple):
    """Rows that wait to be merged."""

    rows: Ints32
    hashes: Ints  # the low HASH_BITS choose a slot, and the 16 above them a table
    sources: Ints  # the state whose count each brings


class _Arrays(NamedTuple):
    rows: Ints32
    counts: Words  # 32-bit digits
    slots: Ints  # hash * 2^32 + row number + 1; a power of two of them, at most half in use


@helper
def _find(table: _Arrays, code: int, rows: Ints32, row: int) -> int:
    """The slot that holds rows[row], or the empty one where it belongs."""
    mask, width = len(table.slots) - 1, rows.shape[1]
    slot = code & mask
    while at(table.slots, slot) != _EMPTY:
        if at(table.slots, slot) >> 32 == code:
            held, differences = (at(table.slots, slot) & _LOW) - 1, 0
            for column in range(width):
                differences |= at(table.rows, held * width + column) ^ at(
                    rows, row * width + column
                )
            if differences == 0:
                break
        slot = (slot + 1) & mask
    return slot


@helper
def _add_count(targets: Words, target: int, sources: Words, source: int) -> None:
    carry = 0
    for digit in range(targets.shape[1]):
        carry += at(targets, target * targets.shape[1] + digit)
        if digit < sources.shape[1]:
            carry += at(sources, source * sources.shape[1] + digit)
        put(targets, target * targets.shape[1] + digit, carry & _LOW)
        carry >>= 32


@lean_kernel
def _merge(
    table: _Arrays, used: int, new: Arrivals, counts: Words, part: int, parts: int, own: Ints
) -> int:
    """Merge the arrivals that belong to this part, and return the number of rows in use."""
    mask, width, number = len(table.slots) - 1, new.rows.shape[1], 0
    for row in range(len(new.hashes)):
        put(own, number, row)
        number += (at(new.hashes, row) >> HASH_BITS) * parts >> 16 == part
    for i in range(number):
        if i + 2 * _AHEAD < number:
            prefetch(table.slots, at(new.hashes, at(own, i + 2 * _AHEAD)) & mask)
            entry = at(table.slots, at(new.hashes, at(own, i + _AHEAD)) & mask)
            likely = max(0, (entry & _LOW) - 1)
            prefetch(table.rows, likely * width)
            prefetch(table.rows, likely * width + width - 1)
            prefetch(table.counts, likely * table.counts.shape[1])
        row = at(own, i)
        code = at(new.hashes, row) & (2**HASH_BITS - 1)
        slot = _find(table, code, new.rows, row)
        if at(table.slots, slot) == _EMPTY:
            for column in range(width):
                put(table.rows, used * width + column, at(new.rows, row * width + column))
            used += 1
            put(table.slots, slot, code << 32 | used)
        _add_count(table.counts, (at(table.slots, slot) & _LOW) - 1, counts, at(new.sources, row))
    return used


@lean_kernel
def _rehash(old: Ints, slots: Ints) -> None:
    mask = len(slots) - 1
    for entry in old:
        if entry != _EMPTY:
            slot = entry >> 32 & mask
            while at(slots, slot) != _EMPTY:
                slot = (slot + 1) & mask
            put(slots, slot, entry)


class StateTable:
    """One of the `parts` among which rows are shared by their hashes. It grows as it must."""

    def __init__(self, part: int, parts: int, width: int, digits: int, expected: int) -> None:
        self._part, self._parts, self._used = part, parts, 0
        nothing = np.zeros((0, width), np.int32), np.zeros((0, digits), np.uint64)
        self._arrays = _Arrays(*nothing, np.zeros(0, np.int64))
        self._expected = expected

    def __len__(self) -> int:
        return self._used

    def merge(self, new: Arrivals, counts: Words) -> None:
        self._make_room(self._used + len(new.rows))
        own = np.empty(len(new.rows), np.int64)
        self._used = _merge(self._arrays, self._used, new, counts, self._part, self._parts, own)

    def contents(self) -> tuple[Ints32, Words]:
        return self._arrays.rows[: self._used], self._arrays.counts[: self._used]

    def _make_room(self, needed: int) -> None:
        rows, counts, slots = self._arrays
        if needed <= len(rows):
            return
        room = max(needed + self._expected, needed * 3 // 2)
        self._expected = 0
        if needed > 2 ** (HASH_BITS - 1):
            raise MemoryError("the states outgrew the hash table")
        size = min(1 << (2 * room - 1).bit_length(), 2**HASH_BITS)
        room = min(room, size // 2)
        grown = _Arrays(
            np.empty((room, rows.shape[1]), np.int32),
            np.zeros((room, counts.shape[1]), np.uint64),
            slots if size == len(slots) else np.zeros(size, np.int64),
        )
        grown.rows[: self._used], grown.counts[: self._used] = self.contents()
        if grown.slots is not slots:
            _rehash(slots, grown.slots)
        self._arrays = grown
