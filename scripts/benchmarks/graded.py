"""Counts over the table of counts, and many quick rows of tablegen.stats."""

from functools import partial
from typing import Any

import numpy as np

from tablegen import stats
from tablegen.analysis import inference

from .timing import timed

_TABLES = (  # A row is a group, and a column a grade.
    "49 1; 49 1; 47 3; 44 6",
    "100 1 0 0; 18 1 1 0; 50 1 1 1; 50 1 1 1",
    "100 0 0; 99 1 0; 80 15 5",
    "40 35 25; 33 34 33; 25 33 42",
    "6 5 4 3 2; 5 4 4 4 3; 3 4 4 4 5; 2 3 4 5 6",
    "40 6 3 1; 36 8 4 2; 30 11 6 3; 22 14 9 5",
    "9 7 6 5 3; 6 6 6 6 6; 3 5 6 7 9",
)
_ROWS = 20_000
_SHAPES = {  # the samples of a row, and their size
    "friedmanchisquare": (6, 20),
    "kruskal": (3, 50),
    "mannwhitneyu": (2, 50),
    "wilcoxon": (2, 50),
    "spearmanr": (2, 30),
    "kendalltau": (2, 30),
    "page_trend_test": (6, 20),
}


def graded_tables(slow: bool) -> None:
    for text in _TABLES:
        rows = [list(map(int, row.split())) for row in text.split(";")]
        test = partial(stats.kruskal, *(np.repeat(range(len(row)), row) for row in rows))
        test()  # to load the kernel
        inference._many.cache_clear()  # so that no distribution is kept
        found, wall, cpu = timed(test)
        print(f"{text}: p = {found.pvalue:.9g} ({found.method}), {wall:.3f} s; CPU {cpu:.3f} s")


def _test_rows(name: str, data: Any) -> None:
    """data[sample, row]. Two of the functions take no rows, and are called for each."""
    test = partial(getattr(stats, name), quick=True)
    if name not in ("spearmanr", "page_trend_test"):
        test(*data, axis=1)
        return
    for row in data.swapaxes(0, 1):
        test(*row if name == "spearmanr" else [row.T])


def quick_rows(slow: bool) -> None:
    """All 20,000 with --slow, and otherwise 400 of them. One row in twenty has a real effect."""
    count, random = _ROWS if slow else 400, np.random.default_rng(1)
    for name, (samples, size) in _SHAPES.items():
        values = random.normal(size=(samples, count, size))
        effect = random.exponential(0.7, (count, 1)) * (np.arange(count)[:, None] % 20 == 0)
        values[-1] += effect * (values[0] if name in ("spearmanr", "kendalltau") else 1)
        for kind, data in (("no ties", values), ("one decimal", values.round(1))):
            _test_rows(name, data[:, :40])
            _, wall, cpu = timed(partial(_test_rows, name, data))
            figures = f"{wall * _ROWS / count:.0f} s; CPU {cpu * _ROWS / count:.0f} s"
            print(f"{name}, {samples} by {size}, {kind}: {_ROWS:,} rows take {figures}", flush=True)


PARTS = (graded_tables, quick_rows)
