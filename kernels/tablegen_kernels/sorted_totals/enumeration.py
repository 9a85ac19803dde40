"""Enumerate sorted vectors of column totals judge by judge, on threads."""

from collections.abc import Callable, Collection, Generator, Iterator, Mapping, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import closing
from functools import cache, partial
from typing import TypeVar

import numpy as np

from ..arrays import Ints, Progress, Words, no_progress, private_zeros
from ..batches import thread_pool
from ..jit import lean_kernel
from . import sizing
from .expansion import STATES_DONE, STOP, add_judge
from .insertion import Numbering, build_numbering
from .partitions import longest_remainder_array, partition_table
from .sizing import BLOCK_WORDS, VECTOR_LANES, Judge, Summary, is_symmetric
from .subsets import ScoreSubsets, subsets_of
from .tails import Tails, tabulate_tails
from .tally import Tally, new_tally, read_counts, read_residues
from .walk import MOST_OWED, Step, Walk

Histograms = dict[Summary, dict[int, int]]
Read = TypeVar("Read")

_NANOSECONDS_WORTH_THREADS = 10**6
_NANOSECONDS_A_RESULT_MAY_WAIT = 10**8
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
    unanimous, units = sizing.unanimous_totals(judges), sizing.lattice_units(judges)
    read = partial(read_counts, limb_bits=sizing.limb_bits(judges))
    for n, counts in _add_judges(judges, wanted, (), read, threads, progress):
        totals, unit = unanimous[n - 1], units[n - 1]
        yield n, {s: sizing.histogram(s, bins, totals, unit) for s, bins in counts.items()}


def enumerate_residues(
    judges: Sequence[Judge],
    wanted: Mapping[int, Collection[Summary]],
    moduli: Sequence[int],
    threads: int = 1,
    progress: Progress = no_progress,
) -> Iterator[tuple[int, dict[Summary, Words]]]:
    """Likewise, but yield [i, bin]: the count in a summary's bin, modulo moduli[i].

    A modulus is 2^64, or a little below 2^`sizing.limb_bits`.
    """
    read = partial(read_residues, moduli=moduli)
    return _add_judges(judges, wanted, moduli, read, threads, progress)


def _add_judges(
    judges: Sequence[Judge],
    wanted: Mapping[int, Collection[Summary]],
    moduli: Sequence[int],
    read_tallies: Callable[[Sequence[Tally]], Read],
    threads: int,
    progress: Progress,
) -> Iterator[tuple[int, Read]]:
    p = len(judges[0])
    unanimous, units = sizing.unanimous_totals(judges), sizing.lattice_units(judges)
    reach = np.pad(unanimous.cumsum(axis=1), ((0, 0), (1, 0)))
    fewer = partition_table(p, reach[-1, p], reach[-1, 1])
    numbering = build_numbering(fewer, max(map(max, judges)))
    most_limbs, limb_bits = sizing.limb_counts(judges, len(moduli)), sizing.limb_bits(judges)
    work = sizing.step_work(fewer, judges, most_limbs)[:, 1]
    shares = np.cumsum(work) / sum(work)
    level_start = sizing.level_starts(fewer, judges)
    most_sets = max(sum(sizing.sets_by_size(judge)) for judge in set(judges))
    walks = [_new_walk(fewer, level_start, most_limbs[-1], most_sets) for _ in range(threads)]

    limbs = most_limbs[1]
    arrays = _StateArrays(sizing.stored_words(fewer, judges, most_limbs))
    old = arrays.next(sizing.count_states(fewer, unanimous[0]) * limbs)
    first = _number(fewer, unanimous[0]) * limbs
    old[first : first + max(1, len(moduli))] = 1
    words = np.array([modulus % 2**64 for modulus in moduli], np.uint64)
    mirrored = is_symmetric(judges[0])
    read: Callable[[], Read] | None = None  # for the step before, if that is still owed
    with thread_pool(threads) as pool:
        for i in range(1, len(judges)):
            factor = units[i - 1] // units[i]
            if factor > 1:
                fine = arrays.next(sizing.count_states(fewer, unanimous[i - 1] * factor) * limbs)
                _refine(old[:-BLOCK_WORDS], fine, limbs, fewer, int(reach[i - 1, p]), factor)
                old = fine
            mirrored = mirrored and is_symmetric(judges[i])
            states, total = sizing.count_states(fewer, unanimous[i]), int(reach[i, p])
            new_limbs = len(moduli) if i + 1 < len(judges) else 0
            if i + 1 < len(judges) and not moduli:
                # The new counts must be wide enough for the sums of the judge after this one.
                growth = sizing.arrangements(judges[i]) * sizing.arrangements(judges[i + 1])
                needed = sizing.limbs_for(_bound_on(old, limbs, limb_bits) * growth, limb_bits)
                new_limbs = max(limbs, min(needed, most_limbs[i + 1]))
            new = arrays.next(states * new_limbs) if new_limbs else old[:0]
            old_reach = reach[i - 1] * factor
            step = Step(
                old,
                new,
                limbs,
                new_limbs,
                limb_bits,
                words,
                old_reach,
                reach[i],
                mirrored,
                _images_within(judges, units, i, total),
            )
            bins = sizing.histogram_bins(unanimous[i], wanted.get(i + 1, ()))
            digits = sizing.orbit_digits(p, total)
            busy = walks if work[i] > _NANOSECONDS_WORTH_THREADS else walks[:1]
            workers = [(walk, new_tally(p, *bins, digits, limbs)) for walk in busy]
            sets = subsets_of(tuple(score // units[i] for score in judges[i]))
            room = 0 if mirrored else sizing.room_for_tails(judges[i], states)
            tails = tabulate_tails(numbering, sets, total, digits, room, level_start[1])
            with closing(_run_step(pool, step, numbering, sets, tails, workers, read)) as running:
                for done in running:
                    progress(shares[i - 1] + done / states * (shares[i] - shares[i - 1]))
            old, limbs = new, new_limbs
            progress(shares[i])
            if read:
                yield i, read()
                read = None
            if i + 1 in wanted:
                tallies = [tally for _, tally in workers]
                read = cache(partial(read_tallies, tallies))
                # Reading takes one thread, so it runs beside the next step if that is short.
                if i + 1 == len(judges) or work[i + 1] > _NANOSECONDS_A_RESULT_MAY_WAIT:
                    yield i + 1, read()
                    read = None


def _run_step(
    pool: ThreadPoolExecutor,
    step: Step,
    numbering: Numbering,
    sets: ScoreSubsets,
    tails: Tails,
    workers: Sequence[tuple[Walk, Tally]],
    beside: Callable[[], object] | None,
) -> Generator[int, None, None]:
    """Add one judge, yielding the number of states done now and then. Closing stops it."""
    lanes = (0,) * (step.limbs if step.limbs <= 2 else VECTOR_LANES)
    shared = private_zeros((STOP + 1,), np.int64)
    try:
        tasks: list[Future[object]] = []
        for walk, tally in workers:
            walk.H[: walk.level_start[2] * step.limbs] = 0
            given = step, numbering, sets, tails, walk, tally, lanes, shared
            tasks.append(pool.submit(add_judge, *given))
            if beside and len(tasks) == 1:
                tasks.append(pool.submit(beside))
        while wait(tasks, _POLL_SECONDS).not_done:
            yield int(shared[STATES_DONE])
    finally:
        shared[STOP] = 1
    for task in tasks:
        task.result()


def _images_within(judges: Sequence[Judge], units: Sequence[int], i: int, total: int) -> int:
    """A mirrored step lowers each total by its top score at most, from a median above centre."""
    if i + 1 < len(judges) and is_symmetric(judges[i + 1]) and units[i + 1] == units[i]:
        return max(judges[i + 1]) // units[i]
    return total


class _StateArrays:
    """Two arrays that take turns to hold the counts. Fresh memory would cost more than clearing."""

    def __init__(self, words: Sequence[int]) -> None:
        """`words` are the most that each turn will need."""
        rooms = (max(words[first::2], default=0) + BLOCK_WORDS for first in (0, 1))
        self._arrays = [private_zeros((room,), np.uint64) for room in rooms]
        self._used = [0, 0]

    def next(self, words: int) -> Words:
        """Zeros, with spare words so that a vector can be loaded at the last count."""
        self._arrays.reverse()
        self._used.reverse()
        self._arrays[1][: self._used[1]] = 0
        self._used[1] = words
        return self._arrays[1][: words + BLOCK_WORDS]


@lean_kernel
def _refine(coarse: Words, fine: Words, limbs: int, fewer: Ints, total: int, factor: int) -> None:
    """Move counts to a finer lattice, for a judge whose scores need a smaller unit.

    fine(factor * r) = coarse(r), for the sorted vectors r that sum to `total`.
    """
    p = len(fewer) - 1
    for number in range(len(coarse) // limbs):
        rest, left, target = number, total, 0
        for d in range(p, 1, -1):
            entry = (left + d - 1) // d
            while fewer[d, left, entry + 1] <= rest:
                entry += 1
            rest -= fewer[d, left, entry]
            target += fewer[d, factor * left, factor * entry]
            left -= entry
        for limb in range(limbs):
            fine[np.uint64(target * limbs + limb)] = coarse[np.uint64(number * limbs + limb)]


def _bound_on(counts: Words, limbs: int, limb_bits: int) -> int:
    """An upper bound on these counts. The one known beforehand can be a limb too wide."""
    for limb in reversed(range(limbs)):
        if top := int(counts[limb::limbs].max()):
            break
    return (top + 1) << (limb * limb_bits)


def _new_walk(fewer: Ints, level_start: Ints, limbs: int, sets: int) -> Walk:
    p = len(fewer) - 1
    by_level, by_term = private_zeros((4, p + 1), np.int64), private_zeros((3, p + 6), np.int64)
    H = private_zeros((level_start[-1] * limbs,), np.uint64)
    sources = private_zeros((2, longest_remainder_array(fewer, p - 2)), np.int64)
    array_start = private_zeros((sets,), np.int64)
    inserted, owed = private_zeros((2, 2), np.int64), private_zeros((MOST_OWED, 2), np.int64)
    position = (private_zeros((p,), np.int64), *by_level)
    return Walk._make([H, level_start, array_start, *position, *by_term, inserted, sources, owed])


def _number(fewer: Ints, vector: Ints) -> int:
    left = vector[::-1].cumsum()[::-1]
    return int(fewer[np.arange(len(vector), 0, -1), left, vector].sum())
