"""The Monte Carlo twin of the counting kernels: shuffle each block's scores, and total them.

Every draw has its own SplitMix64 stream, so a seed fixes the result whatever the threads.
"""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np

from .arrays import Floats, Ints, Ints32, Progress, no_progress
from .jit import helper, lean_kernel

_CELLS_PER_TASK = 2 * 10**6
_GOLDEN = 0x9E3779B97F4A7C15
_HALF = 2**32 - 1


class Design(NamedTuple):
    """Block b hands scores[starts[b]:starts[b + 1]] to the same slice of `targets`."""

    starts: Ints
    scores: Floats
    targets: Ints32
    objects: int


@helper
def _mix(state: np.uint64) -> np.uint64:
    state = (state ^ (state >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    state = (state ^ (state >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return state ^ (state >> np.uint64(31))


@helper
def _below(bound: np.uint64, state: np.uint64) -> tuple[np.uint64, np.uint64]:
    """An unbiased number below `bound` by Lemire's method, and the stream's next state."""
    while True:
        state += np.uint64(_GOLDEN)
        product = (_mix(state) >> np.uint64(32)) * bound
        low = product & np.uint64(_HALF)
        if low >= bound or low >= np.uint64(2**32) % bound:
            return product >> np.uint64(32), state


@lean_kernel
def _draw(design: Design, seed: np.uint64, first: int, deck: Floats, totals: Floats) -> None:
    for draw in range(len(totals)):
        state = _mix(_mix(seed) + np.uint64(first + draw) * np.uint64(_GOLDEN))
        row = totals[draw]
        for block in range(len(design.starts) - 1):
            start = np.uint64(design.starts[block])
            left = np.uint64(design.starts[block + 1]) - start
            for card in range(left):
                deck[np.uint64(card)] = design.scores[start + np.uint64(card)]
            while left > np.uint64(1):
                chosen, state = _below(left, state)
                left -= np.uint64(1)
                row[np.uint64(design.targets[start + left])] += deck[chosen]
                deck[chosen] = deck[left]
            row[np.uint64(design.targets[start])] += deck[0]


def simulate(
    design: Design,
    summarise: Callable[[Floats], Floats],
    draws: int,
    seed: int,
    threads: int = 1,
    progress: Progress = no_progress,
) -> Floats:
    """`summarise` of the totals [draw, object], applied to a batch at a time and joined."""
    batch = min(2048, max(1, _CELLS_PER_TASK // len(design.scores)))
    longest = int(np.diff(design.starts).max())

    def run(first: int) -> Floats:
        totals = np.zeros((min(batch, draws - first), design.objects))
        _draw(design, np.uint64(seed), first, np.empty(longest + 32)[16:], totals)
        return summarise(np.asfortranarray(totals))  # NumPy reduces short rows slowly.

    pool, parts = ThreadPoolExecutor(threads), []
    try:
        for part in pool.map(run, range(0, draws, batch)):
            parts.append(part)
            progress(min(1.0, len(parts) * batch / draws))
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
    return np.concatenate(parts)
