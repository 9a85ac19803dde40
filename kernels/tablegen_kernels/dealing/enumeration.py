"""Deal the scores one at a time, on threads.

The deals that end with a group's taking the score s are the earlier deals, with that group's sum
shifted by s. So a row is the sum of k shifted rows of the layer before. Every state on the way is a
finished design of its own, so one run serves all the smaller sizes.
"""

import math
from collections.abc import Collection, Iterator, Sequence
from functools import partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..arrays import Ints, Progress, Words, no_progress, private_zeros
from ..batches import thread_pool
from ..limbs import digits_for
from .rows import Layer, RowScratch, deal_score, lay_out, list_cells
from .states import DealStates, StoredSize, buffer_words, plan_states, size_of
from .work import layer_work

_NANOSECONDS_A_TASK = 5e5
_MOST_TASKS_A_THREAD = 16


class Deals(NamedTuple):
    """Vectors of the groups' sums, and how many deals each stands for.

    A vector may stand for others too: those with equal groups exchanged, and, if `mirrored`, those
    with the ranks reversed. Which vectors are listed depends on the scores and sizes alone.
    """

    sizes: tuple[int, ...]
    sums: Ints  # [vector, group]
    counts: Words  # [vector, digit]
    mirrored: bool


def _new_layer(states: DealStates, size: StoredSize, dealt: int, counts: Ints) -> Layer:
    first, end = states.layer_start[dealt : dealt + 2]
    k, most = states.held.shape[1], int(size.rows[first:end].sum())
    multisets = [np.arange(states.width[first:end, 2:].max(initial=0) + 1)]
    for _ in range(3, k):
        multisets.append(multisets[-1].cumsum())
    index_start = int(states.index_start[first])
    row_of = np.empty(states.index_start[end] - index_start, np.int64)
    sums, (state, length, start) = np.empty((most, k), np.int64), np.empty((3, most), np.int64)
    layer = Layer(
        dealt, index_start, np.array(multisets), row_of, state, sums, length, start, counts
    )
    rows = lay_out(states, layer, *np.zeros((2, k), np.int64))
    return layer._replace(state=state[:rows], length=length[:rows], start=start[:rows])


def _deal_rows(
    states: DealStates, old: Layer, new: Layer, modulus: int, rows: tuple[int, int]
) -> None:
    k = states.held.shape[1]
    longest = new.length[slice(*rows)].max(initial=0) * states.limbs.max() if k > 2 else 0
    work = RowScratch(private_zeros((k,), np.int64), *np.empty((2, longest), np.int64))
    deal_score(states, old, new, rows, modulus, work)


def _listed(states: DealStates, layer: Layer, sizes: tuple[int, ...], modulus: int) -> Deals:
    first, end = states.layer_start[layer.dealt : layer.dealt + 2]
    state = first + int((states.held[first:end] == sizes).all(axis=1).argmax())
    first, end = np.searchsorted(layer.state, [state, state + 1]).tolist()
    deals = math.factorial(sum(sizes)) // math.prod(map(math.factorial, sizes))
    cells = int(layer.length[first:end].sum())
    most_alike = 2 * math.factorial(len(sizes))
    digits = digits_for(modulus * most_alike * cells if modulus else deals)  # for the cells' sum
    sums, counts = np.empty((cells, len(sizes)), np.int64), np.empty((cells, digits), np.uint64)
    list_cells(states, layer, (first, end), sums, counts)
    return Deals(sizes, sums, counts, states.mirrored)


def listed_sums(scores: Sequence[int], sizes: tuple[int, ...]) -> Ints:
    """The vectors that `deal_scores` lists for these sizes, with nothing counted."""
    states = plan_states(scores, sizes, modular=True)
    size = size_of(states)
    layer = _new_layer(states, size, len(scores), np.zeros(int(size.cells[-1]), np.int64))
    return _listed(states, layer, sizes, 1).sums


def deal_scores(
    scores: Sequence[int],
    designs: Collection[tuple[int, ...]],
    threads: int = 1,
    progress: Progress = no_progress,
    modulus: int = 0,
) -> Iterator[Deals]:
    """Yield each design's deals of the lowest scores, smallest design first.

    The scores ascend from 0. A design's sizes descend, and there are as many scores as the largest
    sizes in each place add up to. With a modulus, the counts are only congruent to the true ones.
    """
    envelope = tuple(map(max, zip(*designs, strict=True)))
    states = plan_states(scores, envelope, modular=modulus > 0)
    size = size_of(states)
    work = layer_work(states, size)
    shares = work.cumsum() / work.sum()
    buffers = [np.empty(int(words), np.int64) for words in buffer_words(states, size)]
    waiting = sorted(designs, key=sum, reverse=True)
    old = _new_layer(states, size, 0, buffers[0])
    old.counts[0] = 1
    with thread_pool(threads) as pool:
        while waiting:
            dealt = old.dealt + 1
            new = _new_layer(states, size, dealt, buffers[dealt % 2])
            run = partial(_deal_rows, states, old, new, modulus)
            tasks = min(int(work[dealt] / _NANOSECONDS_A_TASK), _MOST_TASKS_A_THREAD * threads)
            if threads == 1 or tasks < 2:
                run((0, len(new.state)))
            else:
                cuts = np.searchsorted(new.start, np.arange(tasks) * (new.start[-1] / tasks))
                list(pool.map(run, pairwise([*cuts.tolist(), len(new.state)])))
            old = new
            progress(float(shares[dealt]))
            while waiting and sum(waiting[-1]) == dealt:
                yield _listed(states, new, waiting.pop(), modulus)
