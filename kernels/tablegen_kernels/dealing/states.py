"""The states that a count passes through, and bounds on their sizes.

The scores are dealt from the lowest up. A state says how many each group holds, in descending
order, and a layer is all the states after the same number of scores.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints

MOST_GROUPS = 12
MODULUS_LIMIT = 2**59  # A residue from each group must sum within a signed word.


class DealStates(NamedTuple):
    """Arrays [state] or [state, group], layer after layer."""

    held: Ints
    source: Ints  # the state in which this group holds one fewer, or -1
    width: Ints  # the greatest sum of this group less its least
    place: Ints  # how many later groups hold as many
    stride: Ints  # in the index of rows
    index_start: Ints  # [state + 1]
    limbs: Ints
    layer_start: Ints  # [scores dealt]
    least: Ints  # [c]: the sum of the c lowest scores
    limb_bits: int
    mirrored: bool  # The scores are 0, 1, 2, ..., so reversing their order changes no count.


class StoredSize(NamedTuple):
    """Bounds [state] on what is stored."""

    rows: Floats
    cells: Floats


def _descending_vectors(sizes: Sequence[int]) -> Ints:
    """The descending vectors within `sizes`, by their sums and then in lexicographic order."""
    held = np.arange(sizes[0] + 1)[:, None]
    for size in sizes[1:]:
        choices = np.minimum(held[:, -1], size) + 1
        last = np.arange(choices.sum()) - np.repeat(choices.cumsum() - choices, choices)
        held = np.column_stack([np.repeat(held, choices, axis=0), last])
    return held[np.argsort(held.sum(axis=1), kind="stable")]


def _places(held: Ints) -> Ints:
    place = np.zeros_like(held)
    for g in reversed(range(held.shape[1] - 1)):
        place[:, g] = np.where(held[:, g] == held[:, g + 1], place[:, g + 1] + 1, 0)
    return place


def _sources(held: Ints, place: Ints, sizes: Sequence[int]) -> Ints:
    """To keep the order, the last of the groups that hold as many gives up the score."""
    shape = np.array(sizes) + 1
    digits = math.prod(shape.tolist()) // shape.cumprod()
    codes = held @ digits
    order = np.argsort(codes)
    wanted = codes[:, None] - digits[np.arange(len(sizes)) + place]
    return np.where(held > 0, order[np.searchsorted(codes, wanted, sorter=order)], -1)


def _row_factors(width: Ints, place: Ints) -> Floats:
    """Their product over groups 2, 3, ... counts the vectors that descend within equal groups."""
    return np.asarray((width + 1.0 + place) / (place + 1))[:, 2:]


def plan_states(scores: Sequence[int], sizes: Sequence[int], modular: bool = False) -> DealStates:
    """`scores` ascend from 0, and `sizes` descend."""
    held = _descending_vectors(sizes)
    dealt, place = held.sum(axis=1, keepdims=True), _places(held)
    least = np.concatenate([[0], np.cumsum(scores)])
    width = least[dealt] - least[dealt - held] - least[held]
    # A state with over 2^40 rows is never counted, so the cap changes nothing.
    from_here = np.rint(_row_factors(width, place)[:, ::-1].cumprod(axis=1)[:, ::-1])
    rows = np.pad(np.minimum(from_here, 2.0**40), ((0, 0), (2, 1)), constant_values=1)
    rows = rows.astype(np.int64)
    stride = np.take_along_axis(rows, np.arange(len(sizes)) + place + 1, axis=1)
    limb_bits = 63 - (len(sizes) - 1).bit_length()
    factorial_bits = np.log2(np.maximum(np.arange(len(scores) + 1), 1)).cumsum()
    bits = factorial_bits[dealt[:, 0]] - factorial_bits[held].sum(axis=1) + 0.01
    return DealStates(
        held,
        _sources(held, place, sizes),
        width,
        place,
        stride,
        np.concatenate([[0], rows[:, 2].cumsum()]),
        np.where(modular, 1, bits // limb_bits + 1).astype(np.int64),
        np.searchsorted(dealt[:, 0], np.arange(len(scores) + 2)),
        least,
        limb_bits,
        list(scores) == list(range(len(scores))),
    )


def size_of(states: DealStates) -> StoredSize:
    factors = _row_factors(states.width, states.place)
    rows = factors.prod(axis=1)
    if states.mirrored and factors.size:
        # Half of the rows, and those that are their own mirror image: one for each shorter vector.
        shorter = _row_factors(states.width[:, :-1], _places(states.held[:, :-1])).prod(axis=1)
        rows = (rows + shorter) / 2
    return StoredSize(np.ceil(rows), np.ceil(rows) * (states.width[:, :2].min(axis=1) + 1))


def by_layer(states: DealStates, amounts: Floats) -> Floats:
    return np.add.reduceat(amounts, states.layer_start[:-1])


def buffer_words(states: DealStates, size: StoredSize) -> tuple[float, float]:
    """The sizes of the two arrays that hold the even and the odd layers."""
    words = by_layer(states, size.cells * states.limbs)
    return float(words[::2].max()), float(words[1::2].max())


def peak_bytes(states: DealStates, size: StoredSize) -> float:
    k = states.held.shape[1]
    index = _row_factors(states.width, states.place).prod(axis=1)
    tables = by_layer(states, 8 * index + (8 * k + 24) * size.rows).max()
    return float(8 * sum(buffer_words(states, size)) + 2 * tables + 100 * states.held.size)
