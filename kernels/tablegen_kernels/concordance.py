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
def _take(tree: Ints, place: int) -> int:
    """Remove the group's place that has so many before it. The tree's length is a power of two."""
    group, step = 0, len(tree) // 2
    while step:
        node = np.uint64(group + step)
        passed = tree[node] <= place
        place, group = place - passed * tree[node], group + passed * step
        tree[node] -= not passed
        step //= 2
    return group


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
    left, cells, takers = np.empty_like(sizes), np.zeros_like(sizes), np.empty_like(sizes)
    reach = np.empty(total + 1)
    for rest in range(total + 1):
        reach[rest] = np.expm1(-tilt * rest)
    for draw in range(out.shape[1]):
        for node in range(nodes):
            tree[node] = full[node]
        for group in range(len(sizes)):
            left[group] = sizes[group]
        stream, rest, rising, falling, within = stream_of(seed, first + draw), total, 0, 0, 0.0
        for run in runs:
            taken = 0
            for _ in range(run):
                mark = uniform(stream, rest)
                place = -np.log(1 + mark * reach[rest]) / tilt if tilt else mark * rest
                rest -= 1
                group = _take(tree, min(int(place), rest))
                if not cells[group]:
                    takers[taken], taken = group, taken + 1
                within += logs[cells[group]]
                cells[group] += 1
            for group in takers[:taken]:
                lower, cell, cells[group] = _in_earlier_groups(tree, group), cells[group], 0
                left[group] -= cell
                rising, falling = (
                    rising + cell * (rest - lower - left[group]),
                    falling + cell * lower,
                )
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
