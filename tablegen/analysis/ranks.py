"""Ranks of groups together and within blocks, and the blocks' links between objects."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse import csgraph

from tablegen_kernels.arrays import Floats, Ints

from ..core.errors import InputError
from ..core.table import Table
from .data import Groups, groups_of
from .rounding import merge_rounding


class Pooled(NamedTuple):
    """The values of one or more groups, ranked together."""

    doubled: Ints  # twice the midranks, which are whole numbers
    sizes: list[int]
    ties: tuple[int, ...]  # the numbers of equal values, from the lowest up

    @property
    def groups(self) -> list[Ints]:
        return np.split(self.doubled, np.cumsum(self.sizes[:-1], dtype=int))

    @property
    def tied(self) -> int:
        return sum(count for count in self.ties if count > 1)


def pooled_ranks(*groups: NDArray[Any]) -> Pooled:
    values = np.concatenate(groups)
    order = values.argsort()
    ascending, doubled = values[order], np.empty(len(values), np.int64)
    edges = np.concatenate(([True], ascending[1:] != ascending[:-1], [True])).nonzero()[0]
    ties = edges[1:] - edges[:-1]
    doubled[order] = (edges[:-1] + edges[1:] + 1).repeat(ties)
    return Pooled(doubled, list(map(len, groups)), tuple(ties.tolist()))


def ranked_as_meant(*groups: Floats) -> tuple[Pooled, list[str]]:
    """With a sentence if values that differ only by rounding were tied."""
    values = np.concatenate(groups)
    values, told = merge_rounding(np.zeros(len(values), np.int64), values)
    return pooled_ranks(values)._replace(sizes=list(map(len, groups))), told


class RankedGroups(NamedTuple):
    groups: Groups
    values: list[Floats]
    pooled: Pooled
    rounding: list[str]

    @property
    def ranks(self) -> Groups:
        """The groups with midranks in place of their values."""
        return groups_of(self.groups.names, [each / 2 for each in self.pooled.groups])

    def table(self) -> Table:
        medians = [float(np.median(values)) for values in self.values]
        mean_ranks = [float(each.mean() / 2) for each in self.pooled.groups]
        rows = zip(self.groups.names, self.pooled.sizes, medians, mean_ranks, strict=True)
        return Table("Groups", ("group", "n", "median", "mean_rank"), rows)


def check_two_or_more(groups: Groups) -> None:
    if len(groups.names) < 2:
        raise InputError(f"at least 2 groups are needed; the data has {len(groups.names)}")


def rank_groups(groups: Groups) -> RankedGroups:
    check_two_or_more(groups)
    if groups.values is None:
        raise InputError("a rank test needs the observations, not summary figures")
    pooled, rounding = ranked_as_meant(*groups.values)
    if len(pooled.ties) == 1:
        raise InputError("the values have no spread at all, so there is nothing to test")
    return RankedGroups(groups, groups.values, pooled, rounding)


class Places(NamedTuple):
    """Each value ties for the places first..last in its block, where the smallest has place 1."""

    first: Ints
    last: Ints
    size: Ints  # of its block
    dense: Ints  # 1 + the distinct values below it

    @property
    def doubled(self) -> Ints:
        """Twice the midrank, which is a whole number."""
        return self.first + self.last


def places_within(block: Ints, value: Floats) -> Places:
    order = np.lexsort((value, block))
    block, value = block[order], value[order]
    new_block, new_run = np.ones((2, len(block) + 1), bool)  # The last marks the end.
    new_block[1:-1] = block[1:] != block[:-1]
    new_run[1:-1] = new_block[1:-1] | (value[1:] != value[:-1])
    [block_edges], [run_edges] = new_block.nonzero(), new_run.nonzero()
    in_block, in_run = new_block[:-1].cumsum() - 1, new_run[:-1].cumsum() - 1
    start = block_edges[in_block]
    columns = np.empty((4, len(block)), np.int64)
    columns[0, order] = run_edges[in_run] - start + 1
    columns[1, order] = run_edges[in_run + 1] - start
    columns[2, order] = block_edges[in_block + 1] - start
    columns[3, order] = in_run - in_run[start] + 1
    return Places(*columns)


def in_steps(whole: NDArray[Any]) -> tuple[NDArray[Any], int]:
    """Scores [judge, object] as whole steps above each judge's lowest, and the size of a step.

    That is 0 if every judge ties everything.
    """
    steps = whole - whole.min(axis=1, keepdims=True)
    step = int(np.gcd.reduce(steps.ravel()))
    return steps // (step or 1), step


def connected_sets(links: Floats) -> Ints:
    """Each object's set, where a non-zero entry links two objects."""
    return np.asarray(csgraph.connected_components(sparse.csr_array(links != 0), directed=False)[1])


def invert_covariance(covariance: Floats) -> tuple[Floats, Ints]:
    """The pseudo-inverse for totals that sum to zero in each connected set; and those sets."""
    sets = connected_sets(covariance)
    together = (sets[:, None] == sets) / np.bincount(sets)[sets]
    scale = float(np.trace(covariance)) / len(covariance) or 1.0
    return np.linalg.inv(covariance + scale * together) - together / scale, sets
