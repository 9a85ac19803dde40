"""Exact counts of labelled totals, for designs whose blocks hold only some of the objects.

A state is a row of small integers. A stage adds each of its moves to each state, drops results
with a negative entry, and merges equal ones in a hash table. Entries that count down thus let a
stage deal without replacement.

Where what remains to be done treats the objects alike, a stage may sort them. A state then
stands for all its relabellings, and its count is the sum of theirs.

Threads take turns at two jobs: each makes the moves of some states, then each merges the results
that hash to its own table.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from .arrays import Ints, Ints32, Progress, Words, no_progress, private_zeros
from .batches import thread_pool
from .intrinsics import at, put
from .jit import helper, lean_kernel
from .limbs import digits_for
from .state_table import HASH_BITS, Arrivals, StateTable

_ENTRIES_PER_CALL = 2**20  # Ctrl-C and progress wait for a call to return.
_MOVES_PER_THREAD = 20_000
_MAX_THREADS = 16  # Each one looks through the hashes of all the others.
_MIXER = 0x1E3779B97F4A7C15


class States(NamedTuple):
    rows: Ints32
    counts: Words  # 32-bit digits


class Stage(NamedTuple):
    moves: Ints32
    sort: bool = False


class Symmetry(NamedTuple):
    """The columns that follow the objects when these are sorted."""

    objects: int  # The first columns are their own.
    shared: Ints  # [object, object]: a pair's column; may be empty


def sort_columns(objects: int) -> Symmetry:
    return Symmetry(objects, np.zeros((0, 0), np.int64))


class _Scratch(NamedTuple):
    moved: Ints32
    order: Ints
    arrivals: Arrivals


@helper
def _sort_objects(symmetry: Symmetry, scratch: _Scratch, first: int) -> None:
    """Write the moved row to the arrivals from `first` on, with its objects in order."""
    (objects, shared), (moved, order, arrivals) = symmetry, scratch
    for a in range(objects):
        place = 0  # Counting beats sorting so few, since it has no branch to mispredict.
        for b in range(objects):
            place += at(moved, b) - (b < a) < at(moved, a)
        put(order, place, a)
        put(arrivals.rows, first + place, at(moved, a))
    for a in range(len(shared)):
        for b in range(a):
            entry = at(moved, at(shared, at(order, a) * objects + at(order, b)))
            put(arrivals.rows, first + at(shared, a * objects + b), entry)


@helper
def _hash(rows: Ints32, first: int, weights: Ints) -> int:
    mixed = 0
    for column in range(len(weights)):
        mixed += at(rows, first + column) * at(weights, column)
    bits = HASH_BITS + 16
    return (mixed ^ mixed >> 32) * _MIXER >> (64 - bits) & ((1 << bits) - 1)


@lean_kernel
def _move(
    old: Ints32, stage: Stage, symmetry: Symmetry, weights: Ints, scratch: _Scratch, start: int
) -> int:
    """Make as many moves as the arrivals hold, from the start-th of all states' moves on.

    Return how many of the results are kept.
    """
    moved, arrivals, moves = scratch.moved, scratch.arrivals, stage.moves
    width, kept = len(moved), 0
    state, move = divmod(start, len(moves))
    for _ in range(min(len(arrivals.rows), len(old) * len(moves) - start)):
        signs = 0
        for column in range(width):
            entry = at(old, state * width + column) + at(moves, move * width + column)
            put(moved, column, entry)
            put(arrivals.rows, kept * width + column, entry)
            signs |= entry
        if signs >= 0:
            if stage.sort:
                _sort_objects(symmetry, scratch, kept * width)
            put(arrivals.hashes, kept, _hash(arrivals.rows, kept * width, weights))
            put(arrivals.sources, kept, state)
            kept += 1
        move += 1
        if move == len(moves):
            state, move = state + 1, 0
    return kept


def _new_scratch(width: int, objects: int, batch: int) -> _Scratch:
    hashes, sources = np.empty((2, batch), np.int64)
    arrivals = Arrivals(np.empty((batch, width), np.int32), hashes, sources)
    order = private_zeros((objects,), np.int64)
    return _Scratch(private_zeros((width,), np.int32), order, arrivals)


def _arrivals(move: Callable[[_Scratch, int], int], scratch: _Scratch, start: int) -> Arrivals:
    kept = move(scratch, start)
    return Arrivals._make(array[:kept] for array in scratch.arrivals)


def _merge_all(batches: Sequence[Arrivals], counts: Words, table: StateTable) -> None:
    for arrivals in batches:
        table.merge(arrivals, counts)


def count_states(
    start: Sequence[int],
    stages: Sequence[Stage],
    symmetry: Symmetry,
    max_bytes: float,
    progress: Progress = no_progress,
    threads: int = 1,
    allowed: Callable[[Ints32], Any] | None = None,
) -> Iterator[States]:
    """Yield the states after each stage, in no set order. The caller keeps entries below 2^31.

    `allowed` flags the rows to keep, where signs cannot tell.
    """
    states, width = States(np.array([start], np.int32), np.ones((1, 1), np.uint64)), len(start)
    weights = np.random.default_rng(0).integers(0, 2**63, width, np.int64)
    paths, growth = 1, 1.0
    with thread_pool(threads) as pool:
        for done, stage in enumerate(stages):
            paths *= len(stage.moves)
            digits, moves = digits_for(paths), len(states.rows) * len(stage.moves)
            parts = max(1, min(threads, _MAX_THREADS, moves // _MOVES_PER_THREAD))
            each: Callable[..., Any] = pool.map if parts > 1 else map
            # The old states, and the new ones gathered from the tables, are alive beside these.
            most_rows = max_bytes / (2 * (4 * width + 8 * digits + 8))
            batch = int(max(1, min(_ENTRIES_PER_CALL // width, -(-min(moves, most_rows) // parts))))
            expected = int(min(1.05 * min(growth, 2) * len(states.rows), most_rows) / parts)
            tables = [StateTable(part, parts, width, digits, expected) for part in range(parts)]
            scratches = [_new_scratch(width, symmetry.objects, batch) for _ in tables]
            make = partial(_arrivals, partial(_move, states.rows, stage, symmetry, weights))
            for first in range(0, moves, batch * parts):
                batches = list(each(make, scratches, range(first, moves, batch)))
                list(each(partial(_merge_all, batches, states.counts), tables))
                if sum(map(len, tables)) > most_rows:
                    raise MemoryError("the states outgrew the memory allowed")
                progress(((done + first / moves) / len(stages)) ** 3)
            growth = sum(map(len, tables)) / len(states.rows)
            found = [table.contents() for table in tables]
            del tables, make, states
            if parts == 1:
                states = States(*found[0])
            else:
                states = States(*map(np.concatenate, zip(*found, strict=True)))
            del found
            if allowed:
                kept = allowed(states.rows)
                states = States(states.rows[kept], states.counts[kept])
            yield states
