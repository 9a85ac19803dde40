"""Sums of ranks by inversion, beside R's wilcox.test (4.6 or later) and SciPy's normal curve."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import scipy.stats

from tablegen import stats

from .timing import in_r, median_times, python, timed

_SEED = 2718
_WILCOX = """
stopifnot(getRversion() >= "4.6")
v <- matrix(scan("stdin", quiet = TRUE), ncol = {columns})
time <- system.time(found <- wilcox.test({samples}, exact = TRUE))
cat(time[["elapsed"]], format(found$p.value, digits = 15))
"""
# Each runs in a process of its own, whose peak memory is then the test's.
_MILLION = """
import resource, time, numpy as np
from tablegen import stats
random, n, size = np.random.default_rng({seed}), 10**6, {size}
z = random.normal(size=n)
x = {values}
test = lambda x: stats.mannwhitneyu(x[:size], x[size:]) if size else stats.wilcoxon(x * signs)
signs = random.choice([-1, 1], n)
started = time.perf_counter()
found = test(x)
peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024
print(time.perf_counter() - started, peak, found.error / found.pvalue)
"""
_TIES = {
    "no ties": "z",
    "one decimal": "z.round(1)",
    "five values": "random.integers(1, 6, n)",
    "three values": "random.choice(3, n, p=[0.5, 0.3, 0.2]) + 1",
    "counts": "random.negative_binomial(1, 0.45, n)",
    "99.9% one value": "np.where(random.random(n) < 0.999, 1, 1 + abs(z))",
    "two values, 300 others": "np.where(np.arange(n) % 3333, random.integers(1, 3, n), 1.5 + z)",
}


def _beside_r(task: str, test: Callable[..., Any], samples: Any, in_r_terms: str) -> None:
    p = test(*samples).pvalue
    [seconds] = median_times(21, partial(test, *samples))
    print(f"{task}: {1e3 * seconds:.2f} ms")
    if found := in_r(_WILCOX.format(columns=len(samples), samples=in_r_terms), samples.ravel()):
        print(f"  R takes {found[0]:.2f} s, {found[0] / seconds:,.0f} times as long")
        print(f"  and its p differs by {abs(found[1] / p - 1):.0e} of itself")


def inversion_peer(slow: bool) -> None:
    random = np.random.default_rng(_SEED)
    groups = random.normal([[0.2], [0.0]], 1, (2, 200)).round(1)
    _beside_r("U, 200 and 200, to one decimal", stats.mannwhitneyu, groups, "v[, 1], v[, 2]")
    differences = random.normal(0.05, 1, (1, 1000)).round(2)
    pratt = partial(stats.wilcoxon, zero_method="pratt")
    _beside_r("1,000 signed ranks, to two decimals", pratt, differences, "v[, 1]")


def inversion_rows(slow: bool) -> None:
    """Negative binomial counts, whose means vary by row."""
    random = np.random.default_rng(_SEED)
    for size, rows in ((12, 20_000), (50, 4000), (200, 2000), (500, 2000)):
        rows = 20_000 if slow else rows
        means = random.lognormal(0.3, 2, (rows, 1))
        x, y = random.negative_binomial(1, 1 / (1 + means), (2, rows, size))
        ours = partial(stats.mannwhitneyu, x, y, axis=1)
        theirs = partial(scipy.stats.mannwhitneyu, x, y, axis=1, method="asymptotic")
        own, other = np.median([(timed(ours)[2], timed(theirs)[2]) for _ in range(3)], axis=0)
        print(
            f"{rows:,} rows of {size} and {size}, {(x == 0).mean():.0%} zeros: {own:.2f} s of CPU "
            f"time, {own / other:.1f} times that of SciPy's normal curve"
        )


def inversion_million(slow: bool) -> None:
    """The time includes ranking, and loading the kernels."""
    tests = {"U, equal groups": 500_000, "U, a group of 20": 20, "signed ranks": 0}
    print(f"| A million values | {' | '.join(tests)} |")
    for name, values in _TIES.items():
        cells = []
        for size in tests.values():
            ran: Any = python("-c", _MILLION.format(seed=_SEED, size=size, values=values))()
            seconds, peak, error = map(float, ran.stdout.split())
            cells.append(f"{seconds:.1f} s, {peak / 1e9:.1f} GB, {error:.0e}")
        print(f"| {name} | {' | '.join(cells)} |", flush=True)


PARTS = (inversion_peer, inversion_rows, inversion_million)
