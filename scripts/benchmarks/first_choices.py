"""k = 1: the recursion over objects, alone and beside the enumeration."""

from functools import partial
from types import ModuleType

from tablegen.core.limits import Resources, memory_budget, no_progress, thread_count
from tablegen.nulls.totals import first_choices as recursion
from tablegen.nulls.totals import sorted_totals as enumeration
from tablegen_kernels.sorted_totals.sizing import Summary

from .timing import median_times


def _count(way: ModuleType, p: int, n: int, summaries: list[Summary]) -> None:
    resources = Resources(thread_count(), memory_budget(), no_progress)
    list(way.histograms([(1,) + (0,) * (p - 1)] * n, {n: summaries}, resources))


def first_choices(slow: bool) -> None:
    every = list(Summary)
    rivals = [partial(_count, way, 10, 80, every) for way in (recursion, enumeration)]
    ours, theirs = median_times(3, *rivals)
    print(f"k=1, p=10, n=80, all six: {ours:.3f} s, the enumeration {theirs / ours:.0f} times that")
    for p, n in [(40, 200), (365, 200)]:
        parts = [partial(_count, recursion, p, n, part) for part in (every[:1], every[1:])]
        squares, others = median_times(3, *parts)
        print(f"k=1, p={p}, n={n}: S {squares:.2f} s, the other five together {others:.2f} s")


PARTS = (first_choices,)
