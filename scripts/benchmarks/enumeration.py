"""The dense kernel against the textbook method, and its memory."""

import math
import sys
import time
import tracemalloc
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np

from tablegen_kernels.sorted_totals import sizing
from tablegen_kernels.sorted_totals.enumeration import enumerate_totals
from tablegen_kernels.sorted_totals.sizing import Summary

from .baseline import textbook
from .timing import median_times, times

# (p, k, n); k = p - 1 is a full ranking.
CASES = [(5, 4, 20), (6, 5, 10), (7, 6, 5)]
SLOW_CASES = [(8, 7, 4), (10, 4, 7)]
LONGER_CASES = [(5, 4, 30), (7, 6, 8)]  # with no baseline: to show how threads scale


def twice_at_once(run: Callable[[], object]) -> None:
    """Two runs that share nothing show how much this machine's second core can give."""
    with ThreadPoolExecutor(2) as pool:
        for task in [pool.submit(run), pool.submit(run)]:
            task.result()


def judge(p: int, k: int) -> tuple[int, ...]:
    return tuple(max(k - i, 0) for i in range(p))


def count(p: int, k: int, n: int, threads: int) -> dict[int, int]:
    """S for every number of judges up to n."""
    wanted = dict.fromkeys(range(2, n + 1), (Summary.SQUARES,))
    return dict(enumerate_totals([judge(p, k)] * n, wanted, threads))[n][Summary.SQUARES]


def kernel(slow: bool) -> None:
    textbook((1, 0), 2)
    print("p   k   n   baseline s  2 threads s  ratio  ns a state  2 vs 1  independent")
    for p, k, n in CASES + SLOW_CASES + LONGER_CASES:
        exact, baseline = count(p, k, n, 2), math.nan
        if (p, k, n) in CASES + SLOW_CASES * slow:
            started = time.perf_counter()
            weights = textbook(judge(p, k), n)
            baseline = time.perf_counter() - started
            if not np.allclose(list(weights.values()), list(map(float, exact.values())), 1e-9, 0):
                sys.exit(f"the kernel and the baseline disagree at {p, k, n}")
        one_thread, two_threads = (partial(count, p, k, n, threads) for threads in (1, 2))
        one, two, both = times(21, one_thread, two_threads, partial(twice_at_once, one_thread))
        seconds = np.median(two)
        sizes = (sizing.predict([judge(p, k)] * m, (), 2) for m in range(2, n + 1))
        states = sum(size.states for size in sizes if size)
        print(
            f"{p:<3} {k:<3} {n:<3} {baseline:10.1f} {seconds:12.3f} {baseline / seconds:6.0f} "
            f"{seconds / states * 1e9:11.0f} {np.median(one / two):7.2f} "
            f"{np.median(2 * one / both):12.2f}",
            flush=True,
        )


def memory(slow: bool) -> None:
    size = sizing.predict([judge(8, 7)] * 8, [Summary.SQUARES], 2)
    assert size is not None
    count(4, 3, 40, 2)  # Compiling is not part of it.
    tracemalloc.start()
    [seconds] = median_times(1, partial(count, 8, 7, 8, 2))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    print(
        f"p=8, n=8: {size.states:,} states in {seconds:.1f} s. Peak {peak / 1e6:.0f} MB: "
        f"{peak / size.state_bytes:.2f} times the last state array, "
        f"{peak / size.peak_bytes:.2f} times the prediction"
    )


PARTS = (kernel, memory)
