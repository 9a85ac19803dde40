"""What a user waits for: lookups, the first sweep, and tests on data."""

import compileall
import tempfile
import tracemalloc
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from scipy import stats

import tablegen as tg

from .timing import median_times, python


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


PARTS = (lookups, monte_carlo, large_data, levels)
