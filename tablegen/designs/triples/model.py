"""Fit Pendergrass' model (2.16) to ordered triples: once, or to many outcomes of one design."""

from itertools import permutations
from typing import NamedTuple

import numpy as np
from scipy import sparse, special

from tablegen_kernels.arrays import Floats, Ints

from ...analysis.block_ratings import Fit, fit_ratings
from ...nulls.blocks.permutation import BlockDesign, StatisticOfTotals

ORDERS = np.array(list(permutations(range(3))))
SCORES = np.array([2, 1, 0])
# In nanoseconds, for one of Newton's steps: a triple, an entry of the matrix, a product.
_TRIPLE_WORK, _ENTRY_WORK, _PRODUCT_WORK = 75, 0.8, 0.25
# A treatment that is seldom seen often wins or loses every time, and then the fit converges slowly.
_QUICK_STEPS, _SLOW_STEPS, _DECIDING_STEPS = 6, 36, 14


class Frequencies(NamedTuple):
    members: Ints  # [triple, 3], ascending
    observed: Floats  # [triple, order], for the orders members[triple, ORDERS]
    objects: int

    @property
    def times(self) -> Floats:
        return np.asarray(self.observed.sum(axis=1))

    def totals(self) -> Floats:
        """a_i: twice the firsts, and the seconds."""
        scores = self.observed[:, :, None] * SCORES
        return np.bincount(self.members[:, ORDERS].ravel(), scores.ravel(), self.objects).astype(
            float
        )

    def expected(self, model: Fit) -> Floats:
        chances = special.softmax(model.theta[self.members[:, ORDERS]] @ SCORES, axis=1)
        return np.asarray(self.times[:, None] * chances)

    def pooled(self, group: Ints) -> "Frequencies":
        """With each treatment replaced by its group."""
        return Frequencies(group[self.members], self.observed, int(group.max()) + 1)


def tabulate(order: Ints, count: Ints, objects: int) -> Frequencies:
    members, triple = np.unique(np.sort(order, axis=1), axis=0, return_inverse=True)
    places = order.argsort(axis=1).argsort(axis=1)
    which = 2 * places[:, 0] + (places[:, 1] > places[:, 2])
    observed = np.zeros((len(members), 6))
    np.add.at(observed, (triple.ravel(), which), count)
    return Frequencies(members, observed, objects)


def fit(data: Frequencies) -> Fit:
    return fit_ratings(data.members[:, ORDERS].reshape(-1, 3), data.observed.ravel(), data.objects)


def _elimination_order(members: Ints, objects: int) -> tuple[Ints, float]:
    """Fewest neighbours first, which keeps a sparse design's matrix sparse; and the products."""
    linked = np.zeros((objects, objects), bool)
    linked[members[:, :, None], members[:, None, :]] = True
    left, order, products = np.unique(members).tolist(), [], 0.0
    while left:
        order.append(left.pop(int(linked[left].sum(axis=1).argmin())))
        linked[:, order[-1]] = False
        neighbours = np.flatnonzero(linked[order[-1]])
        linked[np.ix_(neighbours, neighbours)] = True
        products += len(neighbours) * (len(left) / 2 + 20)
    return np.array(order), products


class Refit:
    def __init__(self, data: Frequencies, rival: float | None = None) -> None:
        """With a `rival`, T is only good for comparing with that, which is quicker."""
        from tablegen_kernels.block_fit import blocks_of

        self._order, products = _elimination_order(data.members, data.objects)
        place = np.zeros(data.objects, np.int64)
        place[self._order] = np.arange(len(self._order))
        self._triples = blocks_of(
            place[data.members], data.times, np.nan if rival is None else rival
        )
        slow = _SLOW_STEPS if rival is None else _DECIDING_STEPS
        seen = np.bincount(self._triples.members.ravel(), np.repeat(data.times, 3))
        extreme = min(1.0, float(2 * (3.0**-seen).sum()))  # the chance of that, roughly
        self.work = (_QUICK_STEPS + extreme * (slow - _QUICK_STEPS)) * (
            _TRIPLE_WORK * len(data.members)
            + _ENTRY_WORK * len(seen) ** 2
            + _PRODUCT_WORK * products
        )
        targets = self._triples.members[:, ORDERS].ravel()
        cells = np.arange(len(targets)) // 3
        self._to_totals = sparse.csr_array((np.resize(SCORES, len(cells)), (cells, targets)))

    def _ratios(self, totals: Floats) -> Floats:
        from tablegen_kernels.block_fit import fit_blocks

        return fit_blocks(self._triples, np.ascontiguousarray(totals))[0]

    def of_totals(self, totals: Floats) -> Floats:
        """[outcome, treatment]"""
        return self._ratios(totals[:, self._order])

    def of_frequencies(self, frequencies: Floats) -> Floats:
        """[outcome, triple, order]"""
        return self._ratios(frequencies.reshape(len(frequencies), -1) @ self._to_totals)


def as_permutation_test(
    data: Frequencies, model: Fit, symmetric: bool
) -> tuple[BlockDesign, StatisticOfTotals]:
    rankings = data.members[:, ORDERS].reshape(-1, 3)
    blocks = np.repeat(rankings, data.observed.ravel().astype(np.int64), axis=0)
    starts, scores = 3 * np.arange(len(blocks) + 1), np.tile(SCORES, len(blocks))
    design = BlockDesign(starts, scores, blocks.ravel(), data.objects, np.ones(len(blocks)))
    refit = Refit(data, model.T)
    return design, StatisticOfTotals(refit.of_totals, model.df, refit.work, symmetric)
