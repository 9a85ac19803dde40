"""Maximum likelihood for ranked blocks: an order's chance is in proportion to exp(sum of theta_i
times the number of objects below i). That is Pendergrass' (2.16) for triples, his (2.26) and (2.30)
for blocks of four and five, and Bradley and Terry's model for pairs.

Each object's total of those numbers is sufficient. The log likelihood is concave, and is climbed
by Newton's method. Where it has no maximum the gaps in theta grow by about one an iteration, and
the likelihood reaches its limit to rounding error within some forty of them.
"""

import math
from itertools import permutations
from typing import NamedTuple

import numpy as np

from .arrays import Floats, Ints
from .jit import helper, kernel

_FACTORIALS = (1, 1, 2, 6, 24, 120)
_MAX_ITERATIONS = 500
_MAX_STEP = 4.0
_RIDGE = 1e-13
_CLEARLY = 50  # times Newton's promise. What is left to gain after a full step is under half that.


class Blocks(NamedTuple):
    members: Ints  # [block, place]; an object may stand for a group, and so appear twice
    sizes: Ints  # how many of its places each block fills
    times: Floats  # how often each was ranked
    scores: Floats  # [place, order]
    places: tuple[int, ...]  # A tuple's length is known to the compiler, which unrolls the loops.
    rival: float  # Unless it is NaN, a fit stops once it is clearly above or below this ratio.


def _orders(width: int) -> Ints:
    """[order, place]: the objects below each. The first k! orders move only the first k places."""
    return np.array([order[::-1] for order in permutations(reversed(range(width)))])


def blocks_of(members: Ints, times: Floats, rival: float = math.nan) -> Blocks:
    """Smaller blocks end in -1."""
    sizes, width = (members >= 0).sum(axis=1), members.shape[1]
    scores = np.ascontiguousarray(_orders(width).T, float)
    return Blocks(members, sizes, times.astype(float), scores, tuple(range(width)), rival)


@helper
def _weigh_orders(blocks: Blocks, block: int, theta: Floats, weights: Floats) -> float:
    """Fill in each order's chance, and return the log of their mean weight.

    Against the likeliest order, one loses a factor for each two objects that it has reversed.
    """
    size, top = blocks.sizes[block], 0.0
    orders = _FACTORIALS[len(blocks.places)]
    for order in range(orders):
        weights[order] = order < _FACTORIALS[size]
    for i in range(len(blocks.places)):
        if i >= size:
            break
        for j in range(i):
            first, second = theta[blocks.members[block, i]], theta[blocks.members[block, j]]
            top += max(first, second)
            factor = math.exp(-abs(first - second))
            for order in range(orders):
                is_above = blocks.scores[i, order] > blocks.scores[j, order]
                weights[order] *= 1.0 if is_above == (first > second) else factor
    total = 0.0
    for order in range(orders):
        total += weights[order]
    share = 1 / total
    for order in range(orders):
        weights[order] *= share
    return top + math.log(total / _FACTORIALS[size])


@helper
def _evaluate(
    blocks: Blocks,
    totals: Floats,
    theta: Floats,
    gradient: Floats,
    information: Floats,
    work: Floats,
) -> float:
    """The log likelihood over that of equal ratings; fills in its two derivatives."""
    chances, means, scores = work[0], work[1], blocks.scores
    information[:] = 0.0
    gain = 0.0
    for i in range(len(theta)):
        gain += totals[i] * theta[i]
        gradient[i] = totals[i]
    for block in range(len(blocks.times)):
        size, times = blocks.sizes[block], blocks.times[block]
        gain -= times * _weigh_orders(blocks, block, theta, chances)
        for i in range(len(blocks.places)):
            if i >= size:
                break
            a, mean = blocks.members[block, i], 0.0
            for order in range(_FACTORIALS[len(blocks.places)]):
                mean += chances[order] * scores[i, order]
            means[i] = mean
            gradient[a] -= times * mean
            for j in range(i):
                # Scores sum to a constant, so a variance is minus the sum of the covariances.
                b, link = blocks.members[block, j], mean * means[j]
                for order in range(_FACTORIALS[len(blocks.places)]):
                    link -= chances[order] * scores[i, order] * scores[j, order]
                link = times * max(link, 0.0) * (a != b)
                information[a, b] -= link
                information[b, a] -= link
                information[a, a] += link
                information[b, b] += link
    return gain


@helper
def _solve(matrix: Floats, vector: Floats, ridge: float) -> None:
    """vector = (matrix + ridge)^-1 vector, by elimination in the upper triangle.

    The matrix is symmetric and diagonally dominant. Zeros cost next to nothing.
    """
    size = len(vector)
    for i in range(size):
        matrix[i, i] = max(matrix[i, i], 0.0) + ridge
        for j in range(i + 1, size):
            if matrix[i, j] != 0:
                factor = matrix[i, j] / matrix[i, i]
                vector[j] -= factor * vector[i]
                source, target = matrix[i, j:], matrix[j, j:]
                for h in range(len(source)):
                    target[h] -= factor * source[h]
    for i in range(size - 1, -1, -1):
        for j in range(i + 1, size):
            if matrix[i, j] != 0:
                vector[i] -= matrix[i, j] * vector[j]
        vector[i] /= matrix[i, i]


@kernel
def fit_blocks(blocks: Blocks, totals: Floats) -> tuple[Floats, Floats, Floats]:
    """For each row of totals: twice the gain in log likelihood, and theta.

    The third array is the information matrix at the last row's theta.
    """
    rows, objects = totals.shape
    ratios, thetas = np.zeros(rows), np.zeros((rows, objects))
    gradient, step, trial = np.empty(objects), np.empty(objects), np.empty(objects)
    information = np.empty((objects, objects))
    work, count = np.empty((2, _FACTORIALS[-1])), blocks.times.sum()
    for row in range(rows):
        theta = thetas[row]
        gain = _evaluate(blocks, totals[row], theta, gradient, information, work)
        for _ in range(_MAX_ITERATIONS):
            for i in range(objects):
                step[i] = gradient[i]
            _solve(information, step, _RIDGE * count)
            promised, longest = 0.0, _MAX_STEP
            for i in range(objects):
                promised += step[i] * gradient[i]
                longest = max(longest, abs(step[i]))
            length = _MAX_STEP / longest
            while True:
                for i in range(objects):
                    trial[i] = theta[i] + length * step[i]
                reached = _evaluate(blocks, totals[row], trial, gradient, information, work)
                if reached >= gain - 1e-11 * count or length < 1e-9:
                    break
                length /= 2
            gain = reached
            for i in range(objects):
                theta[i] = trial[i]
            settled = promised < 1 and length == 1
            if settled and abs(2 * gain - blocks.rival) > _CLEARLY * promised + 1e-6:
                break
            if promised < 1e-14 * count:
                break
        ratios[row] = max(2 * gain, 0.0)
    return ratios, thetas, information
