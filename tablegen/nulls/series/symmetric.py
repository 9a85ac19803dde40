"""Symmetric functions as vectors indexed by integer partitions, and the tables that act on them.

Nothing here depends on the number of objects or on the scores. Partitions are listed by degree, so
a list for one degree starts that for the next.
"""

from functools import cache
from typing import NamedTuple

import numpy as np

from tablegen_kernels.arrays import Ints
from tablegen_kernels.residues import Terms

MAX_DEGREE = 28
# A partition's key is the sum of its parts' keys, so a product of power sums adds keys.
PART_KEYS = np.cumprod([1, 1, *(MAX_DEGREE // k + 1 for k in range(1, MAX_DEGREE))])
PART_KEYS[0] = 0


class Partitions(NamedTuple):
    parts: Ints  # [partition, place]: ascending, then zeros
    key: Ints
    degree: Ints
    length: Ints
    by_key: Ints

    def find(self, keys: Ints) -> Ints:
        return self.by_key[np.searchsorted(self.key[self.by_key], keys)]

    def of_degree(self, degree: int) -> slice:
        return slice(*np.searchsorted(self.degree, [degree, degree + 1]))

    @property
    def parent(self) -> Ints:
        """The index of each partition with its smallest part removed."""
        return self.find(self.key - PART_KEYS[self.parts[:, 0]])


@cache
def partitions(top: int, ones: bool = True) -> Partitions:
    """The partitions of degree up to `top`; unless `ones`, only those with no part 1."""
    blocks = [np.zeros((1, top), np.int64)]
    for degree in range(1, top + 1):
        block = [np.zeros((0, top), np.int64)]
        for smallest in range(1 if ones else 2, degree + 1):
            rest = blocks[degree - smallest]
            rest = rest[(rest[:, 0] >= smallest) | (rest[:, 0] == 0)]
            block.append(np.column_stack([np.full(len(rest), smallest), rest[:, :-1]]))
        blocks.append(np.concatenate(block))
    parts = np.concatenate(blocks)
    key = PART_KEYS[parts].sum(axis=1)
    return Partitions(parts, key, parts.sum(axis=1), (parts > 0).sum(axis=1), np.argsort(key))


@cache
def peeling(top: int, ones: bool) -> Terms:
    """In place, these steps turn coefficients of augmented monomials into those of power sums.

    m_(L and k) = P_k m_L - the sum of m_(L with k added to a part), smallest k first. A step takes
    `right` times row `left` from row `target`. Without `ones`, P_1 is 0 and is left unfinished.
    """
    listed = partitions(top)
    longest_first = np.argsort(-listed.length, kind="stable")
    steps = []
    for cut in range(top - 1):
        rows = longest_first[listed.length[longest_first] > cut + 1]
        if cut and not ones:
            rows = rows[listed.parts[rows, 0] > 1]
        peeled, later = listed.parts[rows, cut], listed.parts[rows, cut + 1 :]
        bins = np.arange(len(rows))[:, None] * (top + 1) + later
        copies = np.bincount(bins[later > 0], minlength=len(rows) * (top + 1)).reshape(-1, top + 1)
        row, part = np.nonzero(copies)
        gain = PART_KEYS[part + peeled[row]] - PART_KEYS[part] - PART_KEYS[peeled[row]]
        steps.append((listed.find(listed.key[rows[row]] + gain), rows[row], copies[row, part]))
    return Terms(*map(np.concatenate, zip(*steps, strict=True)))


def backwards(terms: Terms) -> Terms:
    return Terms(*(column[::-1].copy() for column in terms))


@cache
def products(top: int, ones: bool, degree: int) -> Terms:
    """Every product of two partitions, neither empty, that has this degree."""
    listed = partitions(top, ones)
    every = np.arange(len(listed.key))
    pairs = [
        np.meshgrid(every[listed.of_degree(k)], every[listed.of_degree(degree - k)])
        for k in range(1, degree)
    ]
    left, right = (np.concatenate([pair[side].ravel() for pair in pairs]) for side in (0, 1))
    return Terms(listed.find(listed.key[left] + listed.key[right]), left, right)
