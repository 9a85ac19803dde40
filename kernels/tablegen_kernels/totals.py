"""Enumerate sorted vectors of column totals judge by judge, on threads."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor, wait

import numpy as np

from . import sizing
from .arrays import Ints, Progress, no_progress, private_zeros
from .expansion import STATES_DONE, STOP, Step, Walk, add_judge
from .insertion import build_numbering
from .partitions import partition_table
from .score_sets import score_sets
from .sizing import VECTOR_LANES, Judge, Summary
from .tally import new_tally, read_histograms

Histograms = dict[Summary, dict[int, int]]

_ADDITIONS_WORTH_THREADS = 10**6
_POLL_SECONDS = 0.1


def enumerate_totals(
    judges: Sequence[Judge],
    wanted: Mapping[int, Collection[Summary]],
    threads: int = 1,
    progress: Progress = no_progress,
) -> Iterator[tuple[int, Histograms]]:
    """Yield the summaries `wanted[n]` of the first n judges' totals, for each n >= 2 in it.

    Counts are over all arrangements of every judge's scores. Call `sizing.predict` first.
    """
    p = len(judges[0])
    unanimous = sizing.unanimous_totals(judges)
    reach = np.pad(unanimous.cumsum(axis=1), ((0, 0), (1, 0)))
    fewer = partition_table(p, reach[-1, p], reach[-1, 1])
    numbering = build_numbering(fewer, max(map(max, judges)))
    limbs, limb_bits = sizing.limb_counts(judges), sizing.limb_bits(judges)
    work = sizing.step_work(fewer, judges)
    work_before = np.cumsum(work) - work
    level_start = sizing.level_starts(fewer, judges)
    most_sets = max(sum(sizing.sets_by_size(judge)) for judge in set(judges))
    walks = [_new_walk(p, level_start, limbs[-1], most_sets) for _ in range(threads)]

    def states(i: int) -> int:
        return int(fewer[p, reach[i, p], reach[i, 1] + 1])

    old = np.zeros(states(0) * limbs[1], np.uint64)
    old[_number(fewer, unanimous[0]) * limbs[1]] = 1
    mirrored = _is_symmetric(judges[0])
    with ThreadPoolExecutor(threads) as pool:
        for i in range(1, len(judges)):
            mirrored = mirrored and _is_symmetric(judges[i])
            new_limbs = limbs[i + 1] if i + 1 < len(judges) else 0
            new = np.zeros(states(i) * new_limbs, np.uint64)
            step = Step(old, new, limbs[i], new_limbs, limb_bits, reach[i - 1], reach[i], mirrored)
            bins = sizing.histogram_bins(unanimous[i], wanted.get(i + 1, ()))
            digits = sizing.orbit_digits(p, int(reach[i, p]))
            busy = walks if work[i] > _ADDITIONS_WORTH_THREADS else walks[:1]
            tallies = [new_tally(p, *bins, digits, limbs[i]) for _ in busy]
            lanes = (0,) * (limbs[i] if limbs[i] <= 2 else VECTOR_LANES)
            sets, shared = score_sets(judges[i]), private_zeros((STOP + 1,), np.int64)
            for walk in busy:
                walk.H[: level_start[2] * limbs[i]] = 0
            try:
                tasks = [
                    pool.submit(add_judge, step, numbering, sets, walk, tally, lanes, shared)
                    for walk, tally in zip(busy, tallies, strict=True)
                ]
                while wait(tasks, _POLL_SECONDS).not_done:
                    share = shared[STATES_DONE] / states(i)
                    progress((work_before[i] + share * work[i]) / sum(work))
            finally:
                shared[STOP] = 1
            for task in tasks:
                task.result()
            old = new
            del step
            progress((work_before[i] + work[i]) / sum(work))
            if i + 1 in wanted:
                yield i + 1, read_histograms(tallies, limb_bits)


def _new_walk(p: int, level_start: Ints, limbs: int, sets: int) -> Walk:
    r, image = private_zeros((2, p), np.int64)
    by_level = private_zeros((5, p + 1), np.int64)
    H = private_zeros((level_start[-1] * limbs,), np.uint64)
    return Walk(H, level_start, private_zeros((sets,), np.int64), r, image, *by_level)


def _number(fewer: Ints, vector: Ints) -> int:
    left = vector[::-1].cumsum()[::-1]
    return int(fewer[np.arange(len(vector), 0, -1), left, vector].sum())


def _is_symmetric(judge: Judge) -> bool:
    return sorted(judge) == sorted(max(judge) - score for score in judge)
