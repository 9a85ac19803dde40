"""Edgeworth's expansion of the standardised totals' joint distribution.

It is exp(K_3 + K_4 + ...), with its terms collected by weight: the cumulant K_d weighs d - 2.
"""

import math
from functools import cache

import numpy as np
from numpy.polynomial.hermite_e import hermevander
from scipy import special

from tablegen_kernels.arrays import Floats, Ints
from tablegen_kernels.boxes import Polynomial
from tablegen_kernels.residues import FLOATS

from .cumulants import summed_cumulants
from .score_sets import ScoreSets
from .symmetric import backwards, partitions, peeling


@cache
def _depth_first(top: int) -> Ints:
    """An order in which each partition follows the one that lacks its smallest part."""
    descending = -np.sort(-partitions(top).parts, axis=1)
    return np.lexsort(descending.T[::-1])


class Edgeworth:
    """terms[w] holds the terms of weight w, as coefficients of products of power sums."""

    def __init__(self, judges: ScoreSets, order: int) -> None:
        self.p, self.symmetric, self.order = judges.p, judges.symmetric, order
        self._listed = listed = partitions(self.degree(order))
        scores = judges.centred / math.sqrt(judges.variance)
        K = summed_cumulants(FLOATS, scores, judges.copies, order + 2, ones=True)[:, 0]
        self.terms = np.zeros((order + 1, len(listed.key)))
        self.terms[0, 0] = 1
        stride = 2 if self.symmetric else 1  # Symmetric scores have no odd cumulants.
        for weight in range(stride, order + 1, stride):
            for k in range(stride, weight + 1, stride):
                rows, lower = listed.of_degree(k + 2), np.flatnonzero(self.terms[weight - k])
                product = listed.find(np.add.outer(listed.key[rows], listed.key[lower]).ravel())
                gain = np.outer(K[rows] * k / (k + 2) / weight, self.terms[weight - k, lower])
                self.terms[weight] += np.bincount(product, gain.ravel(), len(listed.key))

    def degree(self, order: int) -> int:
        return order * (2 if self.symmetric else 3)

    def marginal(self, order: int, paired: bool) -> Floats:
        """Coefficients of t^k for one total, or for the difference of two."""
        listed, terms = self._listed, self.terms[: order + 1].sum(axis=0)
        if paired:
            terms = terms * 2.0**listed.length * ~(listed.parts % 2).any(axis=1)
        return np.bincount(listed.degree, terms)[: self.degree(order) + 1].astype(float)

    def truncation(self) -> Floats:
        """[order]: the error from truncating there, for the largest total plus the smallest.

        Were the totals independent, the series for P(all are below z) would be that of the p-th
        power of one total's, which can be far off even where one total's is close.
        """
        z, listed = np.linspace(-1, 9, 101), self._listed
        powers = np.array([np.bincount(listed.degree, terms) for terms in self.terms], float)
        powers /= (1 - 1 / self.p) ** (np.arange(powers.shape[1]) / 2)
        density = np.exp(-(z**2) / 2) / math.sqrt(2 * math.pi)
        upper = -density * (powers[:, 1:] @ hermevander(z, powers.shape[1] - 2).T)
        upper[0] = special.ndtr(z)
        found = np.zeros(self.order + 1)
        for one in (upper, upper * (-1) ** np.arange(self.order + 1)[:, None]):
            power = [one[0] ** self.p]
            for m in range(1, self.order + 1):
                terms = ((k * (self.p + 1) - m) * one[k] * power[m - k] for k in range(1, m + 1))
                power.append(sum(terms) / (m * one[0]))
            whole = one.cumsum(axis=0).clip(0, 1) ** self.p
            found += abs(np.cumsum(power, axis=0) - whole).max(axis=1)
        return found

    def polynomial(self, order: int) -> Polynomial:
        top = self.degree(order)
        listed = partitions(top)
        terms = self.terms[: order + 1, : len(listed.key)].sum(axis=0)[:, None]
        steps = backwards(peeling(top, True))
        FLOATS.accumulate(terms, terms, np.arange(top + 1.0)[:, None], steps)
        falling = np.cumprod([1.0, *np.maximum(self.p - np.arange(top), 0)])
        rows = _depth_first(top)[1:]
        rows = rows[listed.length[rows] <= self.p]
        coefficient = terms[rows, 0] * falling[listed.length[rows]]
        return Polynomial(listed.length[rows], listed.parts[rows, 0], coefficient, self.p)
