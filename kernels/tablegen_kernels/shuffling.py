"""The Monte Carlo twin of the counting kernels: shuffle each block's scores, and total them.

Every draw has its own SplitMix64 stream, so a seed fixes the result whatever the threads.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .arrays import Bytes, Floats, Ints, Ints32, Progress, Words, no_progress
from .batches import map_batches
from .jit import helper, kernel

_CELLS_PER_TASK = 2 * 10**6
_LANES = 128  # draws made side by side
_LONGEST_SHORT_BLOCK = 100
_SHORT_WORK, _LONG_WORK = 2, 8  # nanoseconds a score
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
def stream_of(seed: np.uint64, draw: int) -> np.uint64:
    return _mix(_mix(seed) + np.uint64(draw) * np.uint64(_GOLDEN))


@helper
def below(bound: int, stream: np.uint64, position: int) -> np.uint64:
    """floor(bound x / 2^64) for the stream's word x: each chance is within 2^-64 of 1 / bound."""
    word = _mix(stream + np.uint64(position + 1) * np.uint64(_GOLDEN))
    half, factor = np.uint64(32), np.uint64(bound) & np.uint64(_HALF)
    return ((word >> half) * factor + ((word & np.uint64(_HALF)) * factor >> half)) >> half


@helper
def uniform(stream: np.uint64, position: int) -> float:
    """From 0 to below 1."""
    word = _mix(stream + np.uint64(position + 1) * np.uint64(_GOLDEN))
    return float(np.int64(word >> np.uint64(12))) * 2.0**-52


@helper
def _deal_short(design: Design, block: int, streams: Words, totals: Floats, cards: Bytes) -> None:
    """Insert each card at a random place. That is quadratic, but all lanes go as one vector."""
    start, size = design.starts[block], design.starts[block + 1] - design.starts[block]
    cards[0] = 0
    for new in range(1, size):
        inserted = cards[new]
        for lane in range(_LANES):
            inserted[lane] = below(new + 1, streams[lane], start + new)
        for old in range(new):
            moved = cards[old]
            for lane in range(_LANES):
                moved[lane] += moved[lane] >= inserted[lane]
    scores = design.scores[start:]
    for place in range(size):
        total, dealt = totals[design.targets[start + place]], cards[place]
        for lane in range(_LANES):
            total[lane] += scores[dealt[lane]]


@helper
def _deal_long(design: Design, block: int, streams: Words, totals: Floats, deck: Floats) -> None:
    """Fisher and Yates' shuffle, a lane at a time."""
    start, size = design.starts[block], design.starts[block + 1] - design.starts[block]
    for lane in range(_LANES):
        for card in range(size):
            deck[card] = design.scores[start + card]
        for last in range(size - 1, -1, -1):
            chosen = below(last + 1, streams[lane], start + last)
            totals[design.targets[start + last], lane] += deck[chosen]
            deck[chosen] = deck[last]


@kernel
def _draw(design: Design, seed: np.uint64, first: int, totals: Floats, longest: int) -> None:
    """Fill totals[object, draw], whose width is a multiple of the lanes."""
    streams, sums = np.empty(_LANES, np.uint64), np.empty((design.objects, _LANES))
    cards, deck = np.empty((_LONGEST_SHORT_BLOCK, _LANES), np.uint8), np.empty(longest)
    for done in range(0, totals.shape[1], _LANES):
        sums.fill(0)
        for lane in range(_LANES):
            streams[lane] = stream_of(seed, first + done + lane)
        for block in range(len(design.starts) - 1):
            if design.starts[block + 1] - design.starts[block] <= _LONGEST_SHORT_BLOCK:
                _deal_short(design, block, streams, sums, cards)
            else:
                _deal_long(design, block, streams, sums, deck)
        for target in range(design.objects):
            for lane in range(_LANES):
                totals[target, done + lane] = sums[target, lane]


def work_of_draw(starts: Ints) -> int:
    """The time of one draw, in nanoseconds."""
    sizes = np.diff(starts)
    return int(sizes @ np.where(sizes <= _LONGEST_SHORT_BLOCK, _SHORT_WORK, _LONG_WORK))


def simulate(
    design: Design,
    summarise: Callable[[Floats], Floats],
    draws: int,
    seed: int,
    threads: int = 1,
    progress: Progress = no_progress,
    most_at_once: int = 32 * _LANES,
) -> Floats:
    """`summarise` turns a batch of totals [draw, object] into [..., draw]; these are joined."""
    batch = _LANES * max(1, min(most_at_once, _CELLS_PER_TASK // len(design.scores)) // _LANES)
    longest = int(np.diff(design.starts).max())

    def run(first: int, count: int) -> Floats:
        totals = np.empty((design.objects, count + -count % _LANES))
        _draw(design, np.uint64(seed), first, totals, longest)
        return summarise(totals[:, :count].T)  # NumPy reduces fastest along the long axis.

    parts = list(map_batches(run, draws, batch, threads, progress))
    return np.concatenate(parts, axis=-1)
