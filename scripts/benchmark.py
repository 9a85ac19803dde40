"""Speed and memory, as ratios within one run: python scripts/benchmark.py [--slow] [PART...]

Run it on an idle machine. Rivals take turns, and medians are reported.
"""

import argparse
import compileall
import math
import os
import subprocess
import sys
import tempfile
import time
import tracemalloc
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any

import numpy as np
from baseline import textbook
from scipy import stats

import tablegen as tg
from tablegen_kernels.arrays import Floats
from tablegen_kernels.sorted_totals import sizing
from tablegen_kernels.sorted_totals.enumeration import enumerate_totals
from tablegen_kernels.sorted_totals.sizing import Summary

# (p, k, n); k = p - 1 is a full ranking.
CASES = [(5, 4, 20), (6, 5, 10), (7, 6, 5)]
SLOW_CASES = [(8, 7, 4), (10, 4, 7)]
LONGER_CASES = [(5, 4, 30), (7, 6, 8)]  # with no baseline: to show how threads scale


def times(rounds: int, *rivals: Callable[[], object]) -> Floats:
    """[rival, round], in seconds."""
    seconds = np.zeros((len(rivals), rounds))
    for turn in range(rounds):
        for i, rival in enumerate(rivals):
            started = time.perf_counter()
            rival()
            seconds[i, turn] = time.perf_counter() - started
    return seconds


def median_times(rounds: int, *rivals: Callable[[], object]) -> list[float]:
    return list(np.median(times(rounds, *rivals), axis=1))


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


def python(*arguments: str, **options: Any) -> Callable[[], object]:
    command = [sys.executable, *arguments]
    return partial(subprocess.run, command, check=True, capture_output=True, **options)


def lookups(slow: bool) -> None:
    compileall.compile_dir(tg.__path__[0], quiet=1)  # as installing does
    floor = python("-c", "import pyarrow.parquet")
    for request in (
        "S --p 4 --k 2 --n 8",
        "S --p 4 --n 50 --value 900",
        "r_max_bound --p 20 --n 50",
    ):
        bare, command = median_times(
            20, floor, python("-m", "tablegen", "lookup", *request.split())
        )
        print(f"lookup {request}: {command:.3f} s, {command / bare:.2f} times importing Arrow")
    grid = [(p, n) for p in range(3, 9) for n in range(2, 11)] * 500
    [seconds] = median_times(3, lambda: [tg.critical_value("S", p=p, n=n) for p, n in grid])
    print(f"{len(grid) / seconds:,.0f} repeated lookups a second")


def start_up(slow: bool) -> None:
    with tempfile.TemporaryDirectory() as folder:
        environment = os.environ | {"NUMBA_CACHE_DIR": f"{folder}/cache"}
        runs = [
            python("-m", "tablegen", "generate", "--out", f"{folder}/{i}", env=environment)
            for i in range(4)
        ]
        first, *later = median_times(1, *runs)
    print(f"generate: {first:.1f} s the first time, {np.median(later):.1f} s after that")


def monte_carlo(slow: bool) -> None:
    ranks = np.random.default_rng(0).random((30, 11)).argsort(axis=1) + 1.0

    def s(*columns: Any, axis: int) -> Any:
        return sum((column.sum(axis=axis) - 180) ** 2 for column in columns)

    def ours(jobs: int) -> Callable[[], object]:
        return partial(tg.rankings_test, ranks, method="monte-carlo", draws=99_999, jobs=jobs)

    options: Any = {"permutation_type": "samples", "vectorized": True, "alternative": "greater"}
    theirs = partial(stats.permutation_test, tuple(ranks.T), s, n_resamples=99_999, **options)
    scipy, one, two = median_times(5, theirs, ours(1), ours(2))
    print(
        f"30 x 11, 99,999 draws: SciPy {scipy:.2f} s for S alone; the whole rankings_test is "
        f"{scipy / one:.1f} times as fast on 1 thread, {scipy / two:.1f} times on 2"
    )


def large_data(slow: bool) -> None:
    for judges in (25_000, 50_000, 100_000):
        ranks = np.random.default_rng(0).random((judges, 20)).argsort(axis=1) + 1
        with tempfile.NamedTemporaryFile(suffix=".csv") as file:
            np.savetxt(file.name, ranks, "%d", ",")
            run = partial(tg.rankings_test, file.name, draws=999)
            [seconds] = median_times(3, run)
            tracemalloc.start()
            run()
            peak = tracemalloc.get_traced_memory()[1]
            tracemalloc.stop()
        print(f"a CSV file of {judges:,} x 20: {seconds:.1f} s, {peak / 1e6:.0f} MB")


def levels(slow: bool) -> None:
    [seconds] = median_times(1, lambda: tg.level_probabilities(sizes=range(1, 16)))
    print(f"level probabilities of 15 unequal groups: {seconds:.2f} s")


def main() -> None:
    every = (kernel, memory, lookups, start_up, monte_carlo, large_data, levels)
    parts = {part.__name__: part for part in every}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(parts))
    parser.add_argument("--slow", action="store_true", help="also run the baseline's long cases")
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(parts):
        parser.error(f"unknown part {unknown.pop()}")
    for name in arguments.parts or parts:
        parts[name](arguments.slow)


if __name__ == "__main__":
    main()
