"""Moves for the labelled kernel, and the cost of a run of it."""

import math
from collections.abc import Sequence

import numpy as np

from tablegen_kernels.arrays import Ints32

from ..core.limits import Cost

_NANOSECONDS_A_MOVE = 70
_NANOSECONDS_A_WORD = 2
_SHARE_IN_CACHE, _NANOSECONDS_A_STAGE = 0.4, 1e5


def arrangements_of(scores: Sequence[int]) -> Ints32:
    """Every distinct order of the scores, a row each."""
    values, copies = np.unique(scores, return_counts=True)
    rows, left = np.zeros((1, 0), np.int32), copies[None, :]
    for _ in scores:
        row, chosen = np.nonzero(left)
        rows, left = np.column_stack([rows[row], values[chosen].astype(np.int32)]), left[row]
        left[np.arange(len(left)), chosen] -= 1
    return rows


def small_stage_cost(bounds: Sequence[float], moves: Sequence[int], width: int) -> Cost:
    """As `stage_cost`, for tables that stay in the processor's caches."""
    states, memory, work = stage_cost(bounds, moves, width)
    return Cost(states, memory, work * _SHARE_IN_CACHE + _NANOSECONDS_A_STAGE * len(moves))


def stage_cost(bounds: Sequence[float], moves: Sequence[int], width: int) -> Cost:
    """From an estimate of the states after each stage, and each stage's number of moves."""
    states, most, work, bits = 1.0, 1.0, 0.0, 0.0
    for bound, count in zip(bounds, moves, strict=True):
        bits += math.log2(count)
        work += states * count * (_NANOSECONDS_A_MOVE + _NANOSECONDS_A_WORD * (width + bits / 32))
        states = max(1.0, min(bound, states * count))
        most = max(most, states)
    # Two tables, each up to twice as large as its states.
    return Cost(most, 4 * most * (4 * width + bits / 4 + 16), work)
