"""Power, sample size, and Page's test beside SciPy's."""

import math
import sys
import time
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

import tablegen as tg

from .timing import median_times, python

_SHIFTS = [0.5] + [0.0] * 9
# Each rival remembers its counts, so each is timed in a process of its own.
_PAGE = """
import time, numpy as np
{}
data = np.random.default_rng(0).normal(size=(20, 8)) + np.arange(8) / 10
test(data[:2, :3])
started = time.perf_counter()
pvalue = test(data).pvalue
print(time.perf_counter() - started, pvalue)
"""
_OURS = """
import tablegen as tg, tablegen.store.methods as methods
methods.stored_distribution = lambda *_: None
test = tg.trend_test
"""
_SCIPY = """
from scipy import stats
test = lambda data: stats.page_trend_test(data, method="exact")
"""


def _once(run: Callable[[], tg.PowerResult]) -> tuple[tg.PowerResult, float]:
    """A second run would find its critical values remembered."""
    started = time.perf_counter()
    return run(), time.perf_counter() - started


def power(slow: bool) -> None:
    print("p = 10      power at n = 50    s    n for 0.8    s")
    cases: list[tuple[str, dict[str, Any]]] = [("S", {}), ("S", {"k": 3}), ("r_max", {})]
    for statistic, design in [*cases, ("page", {"decreasing": True})]:
        run = partial(tg.power, statistic, shifts=_SHIFTS, **design)
        run(n=3)  # Compiling is not part of it.
        (at_n, one), (sized, search) = _once(partial(run, n=50)), _once(partial(run, power=0.8))
        name = f"{statistic} {at_n.design}"
        print(f"{name:<11} {at_n.power:15.3f} {one:5.2f} {sized.n:11} {search:5.1f}")


def page(slow: bool) -> None:
    """Counted, not taken from the shipped table."""

    def run(setup: str) -> list[float]:
        ran: Any = python("-c", _PAGE.format(setup))()
        return [float(word) for word in ran.stdout.split()]

    (ours, p), (theirs, q) = np.median([[run(_OURS), run(_SCIPY)] for _ in range(3)], axis=0)
    if not math.isclose(p, q, rel_tol=1e-9):
        sys.exit("Page's test disagrees with SciPy's")
    print(f"Page, p=8, n=20: {ours:.4f} s, SciPy {theirs:.2f} s, ratio {theirs / ours:.0f}")
    [seconds] = median_times(1, partial(tg.distribution, "page", p=15, n=50))
    print(f"Page, p=15, n=50: {seconds:.2f} s")


PARTS = (power, page)
