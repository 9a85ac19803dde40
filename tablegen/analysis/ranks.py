"""Ranks within blocks, and the blocks' links between objects."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from tablegen_kernels.arrays import Floats, Ints

from .rounding import merge_rounding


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
    new_block = np.append(True, block[1:] != block[:-1])
    new_run = new_block | np.append(True, value[1:] != value[:-1])
    block_edges, run_edges = (
        np.append(np.flatnonzero(n), len(block)) for n in (new_block, new_run)
    )
    in_block, in_run = new_block.cumsum() - 1, new_run.cumsum() - 1
    start = block_edges[in_block]
    columns = np.empty((4, len(block)), np.int64)
    columns[0, order] = run_edges[in_run] - start + 1
    columns[1, order] = run_edges[in_run + 1] - start
    columns[2, order] = np.diff(block_edges)[in_block]
    columns[3, order] = in_run - in_run[start] + 1
    return Places(*columns)


def pooled_ranks(groups: Sequence[Floats]) -> tuple[Ints, list[str]]:
    """Twice the midranks of all the groups' values together, and a sentence on any rounding."""
    values = np.concatenate(groups)
    one_block = np.zeros(len(values), np.int64)
    values, told = merge_rounding(one_block, values)
    return places_within(one_block, values).doubled, told


def connected_sets(links: Floats) -> Ints:
    """Each object's set, where a non-zero entry links two objects."""
    return np.asarray(csgraph.connected_components(sparse.csr_array(links != 0), directed=False)[1])


def invert_covariance(covariance: Floats) -> tuple[Floats, Ints]:
    """The pseudo-inverse for totals that sum to zero in each connected set; and those sets."""
    sets = connected_sets(covariance)
    together = (sets[:, None] == sets) / np.bincount(sets)[sets]
    scale = float(np.trace(covariance)) / len(covariance) or 1.0
    return np.linalg.inv(covariance + scale * together) - together / scale, sets
