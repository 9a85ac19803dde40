"""Count the pairs whose values and groups go the same way, for many orders of the groups."""

import math
from collections.abc import Sequence

import numpy as np

from .arrays import Floats, Ints
from .jit import helper, kernel
from .shuffling import stream_of, uniform


@helper
def _in_earlier_groups(tree: Ints, group: int) -> int:
    count = 0
    while group:
        count += tree[group]
        group &= group - 1
    return count


@kernel
def doubled_concordances(orders: Ints, runs: Ints, groups: int) -> Ints:
    """A row of `orders` has each value's group, from the lowest value up, and `runs` says how many
    in a row are equal. A rising pair counts 2, and an equal pair from two groups 1.
    """
    doubled = np.zeros(len(orders), np.int64)
    tree = np.empty(groups + 1, np.int64)  # Fenwick's, of the values seen in each group
    for row in range(len(orders)):
        tree.fill(0)
        start = total = 0
        for run in runs:
            # The pairs with lower values, and then again with lower or equal ones.
            for i in range(start, start + run):
                total += _in_earlier_groups(tree, orders[row, i])
            for i in range(start, start + run):
                node = orders[row, i] + 1
                while node <= groups:
                    tree[node] += 1
                    node += node & -node
            for i in range(start, start + run):
                total += _in_earlier_groups(tree, orders[row, i])
            start += run
        doubled[row] = total
    return doubled


@helper
def _take(tree: Ints, place: int) -> tuple[int, int]:
    """Remove the place that has so many before it: its group, and the places in earlier groups.

    The tree's length is a power of two. There is no branch, since none could be predicted.
    """
    group, lower, step = 0, 0, len(tree) // 2
    while step:
        held = tree[np.uint64(group + step)]
        passed = (lower + held - place - 1) >> 63  # all ones or all zeros
        tree[np.uint64(group + step)] = held - 1 - passed
        group, lower, step = group + (step & passed), lower + (held & passed), step >> 1
    return group, lower


@kernel
def _draw(
    sizes: Ints, runs: Ints, tilt: float, logs: Floats, seed: np.uint64, first: int, out: Floats
) -> None:
    """From the lowest up, each value takes the i-th free place with a chance like exp(-tilt i)."""
    total, nodes = len(logs), 2
    while nodes < len(sizes):
        nodes *= 2
    full, tree = np.zeros(nodes, np.int64), np.empty(nodes, np.int64)  # Fenwick's, of free places
    for node in range(1, nodes):
        for group in range(node & node - 1, min(node, len(sizes))):
            full[node] += sizes[group]
    left, cells, groups = np.empty_like(sizes), np.zeros_like(sizes), np.empty(total, np.int64)
    reach, places = np.empty(total), np.empty(total, np.int64)
    for i in range(total):
        reach[i] = np.expm1(-tilt * (total - i))
    for draw in range(out.shape[1]):
        for node in range(nodes):
            tree[node] = full[node]
        for group in range(len(sizes)):
            left[group] = sizes[group]
        stream, start, rising, falling, within = stream_of(seed, first + draw), 0, 0, 0, 0.0
        for i in range(total):
            mark = uniform(stream, i)
            place = np.log(1 + mark * reach[i]) / -tilt if tilt else mark * (total - i)
            places[i] = min(int(place), total - i - 1)
        for run in runs:
            for i in range(start, start + run):
                group, lower = _take(tree, places[i])
                groups[i], taker = group, np.uint64(group)
                within, left[taker] = within + logs[np.uint64(cells[taker])], left[taker] - 1
                cells[taker] += 1
            for i in range(start, start + run):
                taker = np.uint64(groups[i])
                if run > 1:  # Pairs are formed only with the values after the run.
                    lower = _in_earlier_groups(tree, groups[i])
                rising += total - start - run - lower - left[taker]
                falling, cells[taker] = falling + lower, 0
            start += run
        out[0, draw], out[1, draw] = rising - falling, tilt * falling + within


def draw(
    sizes: Ints, runs: Ints, tilt: float, seed: int, first: int, count: int
) -> tuple[Floats, Floats]:
    """The rising less the falling pairs of deals that lean towards rising, and their weights.

    These are Mallows' orders. With q = exp(-tilt), a table of counts has the chance that it has
    under the null, with q-factorials for the factorials, times q to the power of its falling pairs.
    """
    tilt *= tilt * sizes.sum() > 1e-4  # Less would be lost in rounding.
    steps = max(tilt, 1e-100) * np.arange(1, sizes.sum() + 1)
    ratios = np.log(-np.expm1(-steps) / steps)
    logs, out = ratios - ratios[0], np.empty((2, count))  # of [m] / m, from m = 1
    _draw(sizes, runs, float(tilt), logs, np.uint64(seed), first, out)
    factorials = logs.cumsum()
    margins = factorials[-1] - factorials[sizes - 1].sum() - factorials[runs - 1].sum()
    return out[0], np.exp(out[1] + margins)


def draw_work(sizes: Sequence[int]) -> float:
    """The nanoseconds of one draw."""
    return sum(sizes) * (15 + 4 * math.log2(len(sizes)))
