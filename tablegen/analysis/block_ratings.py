"""Pendergrass' ratings of objects that were ranked in small blocks (sections 2.5, 3.3 and 5)."""

import math
from typing import NamedTuple

import numpy as np
from scipy import sparse, special
from scipy.sparse import csgraph

from tablegen_kernels.arrays import Floats, Ints

from .ranks import connected_sets, invert_covariance


class Fit(NamedTuple):
    T: float
    df: int
    sets: Ints  # connected sets, in each of which the ratings sum to 1
    tiers: Ints  # 1, unless others dominate the object
    ratings: Floats  # NaN where the data leaves the limit open
    secondary: Floats  # the ratings within each tier (section 3.3.2); NaN likewise
    covariance: Floats | None  # None where some objects dominate
    theta: Floats  # the log ratings

    @property
    def best_first(self) -> Ints:
        return np.asarray(np.lexsort((-self.secondary.round(9), self.tiers, self.sets)))


def _tiers(beats: Floats) -> tuple[Ints, Ints]:
    """Classes of objects that beat each other in a ring, and how deep each object lies."""
    classes = csgraph.connected_components(sparse.csr_array(beats), connection="strong")[1]
    above, below = np.nonzero(beats * (classes[:, None] != classes))
    depth = np.ones(classes.max() + 1, np.int64)
    while (depth[classes[below]] <= depth[classes[above]]).any():
        np.maximum.at(depth, classes[below], depth[classes[above]] + 1)
    return np.asarray(classes), depth[classes]


def fit_ratings(orders: Ints, times: Floats, objects: int) -> Fit:
    """Each order has its block's objects best first, and then -1 if the block is a smaller one."""
    from tablegen_kernels.block_fit import blocks_of, fit_blocks

    orders, times = orders[times > 0], times[times > 0]
    placed, below = orders >= 0, (orders >= 0)[:, ::-1].cumsum(axis=1)[:, ::-1] - 1
    totals = np.bincount(orders[placed], (below * times[:, None])[placed], objects)
    members, block = np.unique(-np.sort(-orders), axis=0, return_inverse=True)
    blocks = blocks_of(members, np.bincount(block.ravel(), times).astype(float))
    [T], [theta], information = fit_blocks(blocks, totals.astype(float)[None, :])
    beats = np.zeros((objects, objects))
    beats[orders[:, :-1][placed[:, 1:]], orders[:, 1:][placed[:, 1:]]] = 1
    sets, (classes, tiers) = connected_sets(beats), _tiers(beats)
    secondary = np.zeros(objects)
    for each, tier in set(zip(sets, tiers, strict=True)):
        own = (sets == each) & (tiers == tier)
        secondary[own] = special.softmax(theta[own]) if np.ptp(classes[own]) == 0 else np.nan
    ratings, covariance = np.where(tiers == 1, secondary, 0.0), None
    if tiers.max() == 1:  # (5.21), by the delta method from the log ratings
        slope = np.diag(ratings) - np.outer(ratings, ratings) * (sets[:, None] == sets)
        covariance = slope @ invert_covariance(information)[0] @ slope
    df = objects - int(sets.max()) - 1
    return Fit(float(T), df, sets, tiers, ratings, secondary, covariance, theta)


def or_none(figures: Floats) -> list[float | None]:
    return [None if math.isnan(figure) else figure for figure in figures.tolist()]


def standard_errors(covariance: Floats | None, size: int) -> list[float | None]:
    variances = np.full(size, np.nan) if covariance is None else covariance.diagonal()
    return or_none(np.sqrt(np.maximum(variances, 0)))
