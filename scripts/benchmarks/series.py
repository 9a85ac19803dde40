"""The series: its time and memory, and the Monte Carlo that would be as close."""

import math
import subprocess
import sys
import tempfile

import numpy as np

import tablegen as tg
from tablegen.core.limits import Resources, memory_budget, no_progress, thread_count
from tablegen.nulls.registry import make_request, model_of

from .timing import median_times, python

_SIZES = [(4, 1000), (6, 60), (12, 30), (20, 100), (50, 1000), (1000, 1000), (4, 100_000)]
_SIZES += [(50, 100_000), (1000, 100_000)]
_TRIAL_DRAWS = 2048
_Z_99 = 2.576

# In a process of its own, so that nothing is remembered and the peak is its own.
_ONE = """
import resource, sys, time
import tablegen as tg
statistic, p, n = sys.argv[1], *map(int, sys.argv[2:])
for sizes in ({"p": 5, "n": 9}, {"p": 30, "n": 9}):
    tg.critical_value(statistic, method="series", **sizes)
started = time.perf_counter()
null = tg.distribution(statistic, p=p, n=n, method="series")
error = null.critical_value(0.05).error
print(time.perf_counter() - started, resource.getrusage(0).ru_maxrss / 1000, error)
"""
# The first file compiles. No two files have the same ties, so no answer is remembered.
_ON_DATA = """
import sys, time
import numpy as np, tablegen as tg
seconds = []
for file in sys.argv[1:]:
    started, cpu = time.perf_counter(), time.process_time()
    tg.rankings_test(file)
    seconds.append((time.perf_counter() - started, time.process_time() - cpu))
print(*np.median(seconds[1:], axis=0))
"""


def _printed(*arguments: object) -> list[float]:
    command = [sys.executable, "-W", "ignore", "-c", *map(str, arguments)]
    return list(map(float, subprocess.check_output(command).split()))


def _seconds_to_simulate(statistic: str, p: int, n: int, error: float) -> float:
    """For a 99% interval of that half-width about 0.05. The time of a draw is measured."""
    sampler = model_of(make_request(statistic, {"p": p, "n": n})).sampler()
    if sampler is None:
        return math.nan
    resources = Resources(thread_count(), memory_budget(), no_progress)
    draws = max(_TRIAL_DRAWS, int(2e8 / sampler.work))
    seeds = iter(range(3))  # The draws of a seed are remembered.
    [seconds] = median_times(3, lambda: sampler.keys(draws, next(seeds), resources))
    return seconds / draws * 0.05 * 0.95 * (_Z_99 / error) ** 2


def series(slow: bool) -> None:
    print("statistic      p       n  seconds    MB  error at 5%  Monte Carlo, times as long")
    for statistic in ("S", "range"):
        for p, n in _SIZES:
            runs = [_printed(_ONE, statistic, p, n) for _ in range(3)]
            seconds, peak, error = np.median(runs, axis=0)
            ratio = _seconds_to_simulate(statistic, p, n, error) / seconds
            figures = f"{seconds:8.2f} {peak:5.0f} {error:12.0e} {ratio:12.0e}"
            print(f"{statistic:9} {p:6} {n:7} {figures}")
    past = python("-m", "tablegen", "lookup", "S", "--p", "20000", "--n", "2000000", check=False)
    print(f"a refusal past the limits: {median_times(3, past)[0]:.1f} s")


def series_on_data(slow: bool) -> None:
    random = np.random.default_rng(0)
    for judges, objects in ((100, 8), (30, 20)):
        with tempfile.TemporaryDirectory() as folder:
            files = [f"{folder}/{name}.csv" for name in range(10)]
            header = ",".join(f"o{j}" for j in range(objects))
            for file in files:
                ratings = random.integers(1, 11, (judges, objects))
                np.savetxt(file, ratings, "%d", ",", header=header, comments="")
            seconds, cpu = _printed(_ON_DATA, *files)
            method = tg.rankings_test(files[1]).method
        print(
            f"rankings_test, {judges} x {objects} with ties: {seconds:.3f} s ({method}), "
            f"and {cpu:.3f} s of CPU time"
        )


def two_judges(slow: bool) -> None:
    for p in (1000, 10_000):
        asked = ("-m", "tablegen", "lookup", "range", "--p", str(p), "--n", "2", "--method", "auto")
        python(*asked)()  # The first run compiles.
        [seconds] = median_times(3 if slow else 1, python(*asked))
        print(f"range, p={p} n=2: {seconds:.1f} s")


PARTS = (series, series_on_data, two_judges)
