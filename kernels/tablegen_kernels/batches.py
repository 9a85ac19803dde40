"""Run batches of work on threads. A simulation's result does not depend on how many there are."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import TypeVar

import numpy as np

from .arrays import Progress

T = TypeVar("T")


@contextmanager
def thread_pool(threads: int) -> Iterator[ThreadPoolExecutor]:
    """A pool that is left without waiting, so an interrupt need not wait for Numba to compile."""
    pool = ThreadPoolExecutor(threads)
    try:
        yield pool
    finally:
        pool.shutdown(wait=False, cancel_futures=True)


def map_batches(
    run: Callable[[int, int], T], draws: int, batch: int, threads: int, progress: Progress
) -> Iterator[T]:
    """`run` takes a batch's first draw and its number of draws. The results come in order."""
    firsts = range(0, draws, batch)
    counts = (min(batch, draws - first) for first in firsts)
    with thread_pool(threads) as pool:
        for done, part in enumerate(pool.map(run, firsts, counts), 1):
            yield part
            progress(min(1.0, done * batch / draws))


def in_batches(
    run: Callable[[np.random.Generator, int], T],
    draws: int,
    batch: int,
    seed: int,
    threads: int,
    progress: Progress,
) -> Iterator[T]:
    """`run` takes the batch's own random generator and the number of draws to make."""

    def task(first: int, count: int) -> T:
        stream = np.random.SFC64(np.random.SeedSequence(seed, spawn_key=[first]))
        return run(np.random.Generator(stream), count)

    return map_batches(task, draws, batch, threads, progress)
