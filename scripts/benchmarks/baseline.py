"""The textbook enumeration (Stephens, section 3.2), as the benchmark's baseline.

Every arrangement of the scores is added to every sorted vector of totals. The result is sorted,
packed into a key, and its float64 weight added up in a hash map. One thread.
"""

from itertools import permutations
from typing import Any

import numpy as np
from numba import typed, types

from tablegen_kernels.arrays import Ints
from tablegen_kernels.jit import kernel


@kernel
def _add_judge(old: Any, new: Any, arrangements: Ints, bits: int) -> None:
    p = arrangements.shape[1]
    totals, moved = np.empty(p, np.int64), np.empty(p, np.int64)
    for key, weight in old.items():
        for j in range(p):
            totals[j] = (key >> (bits * j)) & ((1 << bits) - 1)
        for row in range(len(arrangements)):
            for j in range(p):
                total, place = totals[j] + arrangements[row, j], j
                while place > 0 and moved[place - 1] > total:
                    moved[place] = moved[place - 1]
                    place -= 1
                moved[place] = total
            packed = 0
            for j in range(p):
                packed |= moved[j] << (bits * j)
            new[packed] = new.get(packed, 0.0) + weight


@kernel
def _tally_squares(states: Any, p: int, bits: int, weights: Any) -> None:
    for key, weight in states.items():
        squares = 0
        for j in range(p):
            squares += ((key >> (bits * j)) & ((1 << bits) - 1)) ** 2
        weights[squares] += weight


def textbook(scores: tuple[int, ...], n: int) -> dict[int, float]:
    """The weights of each sum of squared totals after n judges; tallied at every smaller n too."""
    p, bits = len(scores), (n * max(scores)).bit_length()
    if p * bits > 63:
        raise ValueError("the totals do not fit in one key")
    arrangements = np.array(sorted(set(permutations(scores))))
    states = typed.Dict.empty(types.int64, types.float64)
    states[0] = 1.0
    for _ in range(n):
        old, states = states, typed.Dict.empty(types.int64, types.float64)
        _add_judge(old, states, arrangements, bits)
        weights = np.zeros(n**2 * sum(score**2 for score in scores) + 1)
        _tally_squares(states, p, bits, weights)
    return {int(squares): float(weights[squares]) for squares in np.flatnonzero(weights)}
