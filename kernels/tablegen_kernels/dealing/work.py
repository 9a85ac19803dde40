"""Predict the time that dealing takes, without loading Numba."""

from collections.abc import Sequence

import numpy as np

from ..arrays import Floats, Ints
from .states import DealStates, StoredSize, by_layer

_NANOSECONDS_A_WORD, _NANOSECONDS_A_GATHERED_CELL = 0.8, 7.0
_NANOSECONDS_A_ROW, _NANOSECONDS_A_LAYER = 25, 5e4
_NANOSECONDS_A_CHANCE, _NANOSECONDS_A_SHIFT, _NANOSECONDS_A_JOIN = 0.3, 15, 4
_FILL = 0.75  # the share of a box that is attainable, for each group past the second


def attainable_share(groups: int) -> float:
    """The approximate share of the cells in `size_of` that are attainable."""
    return float(_FILL ** (groups - 2))


def layer_work(states: DealStates, size: StoredSize) -> Floats:
    """The time of each layer, in nanoseconds."""
    k = states.held.shape[1]
    gathered = (states.place[:, :2] + np.arange(2) >= 2).sum(axis=1)
    a_cell = k * (_NANOSECONDS_A_WORD * states.limbs + _NANOSECONDS_A_GATHERED_CELL * gathered)
    work = attainable_share(k) * size.cells * a_cell + _NANOSECONDS_A_ROW * k * size.rows
    return by_layer(states, work) + _NANOSECONDS_A_LAYER


def middle_cut(ties: Ints) -> int:
    """How many tied runs make the lower half of the scores. Each half has one or more."""
    return 1 + int(abs(2 * ties.cumsum()[:-1] - ties.sum()).argmin())


def two_tails_size(scores: Ints, ties: Ints, size: int) -> tuple[float, float]:
    """The bytes and the nanoseconds that `two_groups.sum_tails` takes."""
    cut, cells, work = middle_cut(ties), 0.0, 0.0
    for half, copies in ((scores[:cut], ties[:cut]), (scores[cut:], ties[cut:])):
        steps = (half - half[0]) / max(1, np.gcd.reduce(half - half[0]))
        least = np.append(0, np.repeat(steps, copies).cumsum())
        summed, dealt = np.append(0, least.cumsum()), np.append(0, copies.cumsum())
        rows = np.minimum(size, dealt) + 1
        held = (
            rows * (least[dealt] + 1) - summed[dealt + 1] + summed[dealt + 1 - rows] - summed[rows]
        )
        a_source = _NANOSECONDS_A_CHANCE * held[:-1] + _NANOSECONDS_A_SHIFT * rows[:-1]
        cells, work = cells + held[-1], work + a_source @ (np.minimum(copies, size) + 1)
    return float(8 * cells + 50 * ties.sum()), float(work + _NANOSECONDS_A_JOIN * cells)


def draw_work(distinct: int, sizes: Sequence[int]) -> tuple[float, float]:
    """The nanoseconds of one random deal: score by score, and tied run by tied run."""
    a_score = 3 if sum(sizes) < 10**5 else 8  # A longer deck leaves the cache.
    rest = 15 * len(sizes)
    return a_score * (sum(sizes) - max(sizes)) + rest, 130 * distinct * (len(sizes) - 1) + rest
