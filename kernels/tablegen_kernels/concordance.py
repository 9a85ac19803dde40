"""Count the pairs whose values and groups go the same way, for many orders of the groups."""

import numpy as np

from .arrays import Ints, Progress
from .batches import in_batches
from .jit import helper, kernel

_CELLS_PER_TASK = 500_000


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


def shuffled_concordances(
    labels: Ints, runs: Ints, draws: int, seed: int, threads: int, progress: Progress
) -> Ints:
    groups, batch = int(labels.max()) + 1, max(1, _CELLS_PER_TASK // len(labels))

    def run(random: np.random.Generator, count: int) -> Ints:
        orders = np.tile(labels, (count, 1))
        return doubled_concordances(random.permuted(orders, axis=1, out=orders), runs, groups)

    return np.concatenate(list(in_batches(run, draws, batch, seed, threads, progress)))
