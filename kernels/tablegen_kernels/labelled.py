"""Exact counts of labelled totals, for designs whose blocks hold only some of the objects.

A state is a row of small integers. A stage adds each of its moves to each state, drops results
with a negative entry, and merges equal ones in a hash table. Entries that count down thus let a
stage deal without replacement.

Where what remains to be done treats the objects alike, a stage may sort them. A state then
stands for all its relabellings, and its count is the sum of theirs.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from .arrays import Ints, Ints32, Progress, Words, no_progress
from .jit import helper, lean_kernel
from .limbs import digits_for

_MOVES_PER_CALL = 2**20  # Ctrl-C and progress wait for a call to return.
_EMPTY = -1


class States(NamedTuple):
    rows: Ints32
    counts: Words  # 32-bit digits


class Stage(NamedTuple):
    moves: Ints32
    sort: bool = False


class Symmetry(NamedTuple):
    """The columns that follow the objects when these are sorted."""

    own: Ints  # [object]: its columns, in the order in which they are compared
    shared: Ints  # [object, object]: a pair's column; may be empty


def sort_columns(objects: int, columns_each: int = 1) -> Symmetry:
    own = np.arange(objects * columns_each, dtype=np.int64).reshape(objects, columns_each)
    return Symmetry(own, np.zeros((0, 0), np.int64))


class _Table(NamedTuple):
    rows: Ints32
    counts: Words
    slots: Ints32  # row numbers; a power of two of them, at most half in use


class _Scratch(NamedTuple):
    moved: Ints32
    relabelled: Ints32
    order: Ints


@helper
def _slot(table: _Table, row: Ints32) -> int:
    """The slot that holds `row`, or the empty one where it belongs."""
    mixed = np.uint64(0)
    for entry in row:
        mixed = (mixed + np.uint64(entry)) * np.uint64(0x9E3779B97F4A7C15)
        mixed ^= mixed >> np.uint64(32)
    mask = len(table.slots) - 1
    slot = int(np.int64(mixed) & mask)
    while table.slots[slot] != _EMPTY:
        held, differences = table.rows[table.slots[slot]], 0
        for column in range(len(row)):
            differences |= held[column] ^ row[column]
        if differences == 0:
            break
        slot = (slot + 1) & mask
    return slot


@helper
def _precedes(row: Ints32, own: Ints, a: int, b: int) -> bool:
    for i in range(own.shape[1]):
        if row[own[a, i]] != row[own[b, i]]:
            return bool(row[own[a, i]] < row[own[b, i]])
    return False


@helper
def _sort_objects(symmetry: Symmetry, scratch: _Scratch) -> None:
    (own, shared), (moved, relabelled, order) = symmetry, scratch
    for a in range(len(own)):
        place = a
        while place > 0 and _precedes(moved, own, a, order[place - 1]):
            order[place] = order[place - 1]
            place -= 1
        order[place] = a
    for a in range(len(own)):
        for i in range(own.shape[1]):
            relabelled[own[a, i]] = moved[own[order[a], i]]
    for a in range(len(shared)):
        for b in range(a):
            relabelled[shared[a, b]] = moved[shared[order[a], order[b]]]


@helper
def _add_count(target: Words, source: Words) -> None:
    carry = np.uint64(0)
    for digit in range(len(target)):
        carry += target[digit]
        if digit < len(source):
            carry += source[digit]
        target[digit] = carry & np.uint64(2**32 - 1)
        carry >>= np.uint64(32)


@lean_kernel
def _apply(
    old: States, stage: Stage, symmetry: Symmetry, table: _Table, used: int, scratch: _Scratch
) -> int:
    """Add every move of every old state to the table; return its new number of rows."""
    moved = scratch.moved
    row = scratch.relabelled if stage.sort else moved
    for state in range(len(old.rows)):
        for move in stage.moves:
            signs = 0
            for column in range(len(moved)):
                moved[column] = old.rows[state, column] + move[column]
                signs |= moved[column]
            if signs < 0:
                continue
            if stage.sort:
                _sort_objects(symmetry, scratch)
            slot = _slot(table, row)
            if table.slots[slot] == _EMPTY:
                table.slots[slot] = used
                for column in range(len(row)):
                    table.rows[used, column] = row[column]
                used += 1
            _add_count(table.counts[table.slots[slot]], old.counts[state])
    return used


@lean_kernel
def _index(table: _Table, used: int) -> None:
    for number in range(used):
        table.slots[_slot(table, table.rows[number])] = number


def _table(held: States, room: int, max_bytes: float) -> _Table:
    capacity, width, digits = 1 << room.bit_length(), held.rows.shape[1], held.counts.shape[1]
    # The old states and the table being outgrown are alive beside it.
    if capacity > 2**30 or 2 * capacity * (4 * width + 8 * digits + 8) > max_bytes:
        raise MemoryError("the states outgrew the memory allowed")
    table = _Table(
        np.empty((capacity, width), np.int32),
        np.zeros((capacity, digits), np.uint64),
        np.full(2 * capacity, _EMPTY, np.int32),
    )
    used = len(held.rows)
    table.rows[:used], table.counts[:used] = held
    _index(table, used)
    return table


def count_states(
    start: Sequence[int],
    stages: Sequence[Stage],
    symmetry: Symmetry,
    max_bytes: float,
    progress: Progress = no_progress,
) -> Iterator[States]:
    """Yield the states after each stage. The caller keeps every entry below 2^31."""
    states = States(np.array([start], np.int32), np.ones((1, 1), np.uint64))
    moved, relabelled = np.zeros((2, len(start)), np.int32)
    scratch = _Scratch(moved, relabelled, np.zeros(len(symmetry.own), np.int64))
    paths = 1
    for done, stage in enumerate(stages):
        paths *= len(stage.moves)
        nothing = States(states.rows[:0], np.zeros((0, digits_for(paths)), np.uint64))
        table, used = _table(nothing, len(states.rows), max_bytes), 0
        batch = max(1, min(len(states.rows), _MOVES_PER_CALL) // len(stage.moves))
        for first in range(0, len(states.rows), batch):
            room = used + batch * len(stage.moves)
            if room > len(table.rows):
                table = _table(States(table.rows[:used], table.counts[:used]), room, max_bytes)
            part = States(*(array[first : first + batch] for array in states))  # type: ignore[arg-type]
            used = _apply(part, stage, symmetry, table, used, scratch)
            progress(((done + first / len(states.rows)) / len(stages)) ** 3)
        states = States(table.rows[:used], table.counts[:used])
        yield states
