"""Fit Pendergrass' model (2.16) to ordered triples."""

from itertools import permutations
from typing import NamedTuple

import numpy as np
from scipy import sparse, special
from scipy.sparse import csgraph

from tablegen_kernels.arrays import Floats, Ints

from ..ranks import connected_sets, invert_covariance

ORDERS = np.array(list(permutations(range(3))))
SCORES = np.array([2, 1, 0])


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

    def beats(self) -> Floats:
        """[i, j] > 0 where i was ever ranked just above j."""
        seen, wins = self.members[:, ORDERS][self.observed > 0], np.zeros((self.objects,) * 2)
        wins[seen[:, :2], seen[:, 1:]] = 1
        return wins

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


class Fit(NamedTuple):
    T: float
    df: int
    sets: Ints  # connected sets, in each of which the ratings sum to 1
    tiers: Ints  # 1, unless others dominate the treatment
    ratings: Floats  # NaN where the data leaves the limit open
    secondary: Floats  # the ratings within each tier (section 3.3.2); NaN likewise
    covariance: Floats | None  # None where some treatments dominate
    expected: Floats


def _tiers(beats: Floats) -> tuple[Ints, Ints]:
    """Classes of treatments that beat each other in a ring, and how deep each treatment lies."""
    classes = csgraph.connected_components(sparse.csr_array(beats), connection="strong")[1]
    above, below = np.nonzero(beats * (classes[:, None] != classes))
    depth = np.ones(classes.max() + 1, np.int64)
    while (depth[classes[below]] <= depth[classes[above]]).any():
        np.maximum.at(depth, classes[below], depth[classes[above]] + 1)
    return np.asarray(classes), depth[classes]


def fit(data: Frequencies) -> Fit:
    from tablegen_kernels.triple_fit import Triples, fit_triples

    [T], [theta], information = fit_triples(
        Triples(data.members, data.times), data.totals()[None, :]
    )
    beats = data.beats()
    sets, (classes, tiers) = connected_sets(beats), _tiers(beats)
    secondary = np.zeros(data.objects)
    for each, tier in set(zip(sets, tiers, strict=True)):
        own = (sets == each) & (tiers == tier)
        secondary[own] = special.softmax(theta[own]) if np.ptp(classes[own]) == 0 else np.nan
    ratings, covariance = np.where(tiers == 1, secondary, 0.0), None
    if tiers.max() == 1:  # (5.21), by the delta method from the log ratings
        slope = np.diag(ratings) - np.outer(ratings, ratings) * (sets[:, None] == sets)
        covariance = slope @ invert_covariance(information)[0] @ slope
    chances = special.softmax(theta[data.members[:, ORDERS]] @ SCORES, axis=1)
    df = data.objects - int(sets.max()) - 1
    expected = data.times[:, None] * chances
    return Fit(float(T), df, sets, tiers, ratings, secondary, covariance, expected)
