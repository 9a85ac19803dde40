"""Maximum likelihood for ordered triples, P(i, j, h) proportional to exp(2 theta_i + theta_j).

The totals a_i = 2 firsts + seconds are sufficient. The log likelihood is concave, and is climbed
by Newton's method. Where it has no maximum the gaps in theta grow by about one an iteration, and
the likelihood reaches its limit to rounding error within some forty of them.
"""

import math
from typing import NamedTuple

import numpy as np

from .arrays import Floats, Ints
from .jit import helper, kernel

_MAX_ITERATIONS = 500
_MAX_STEP = 4.0
_RIDGE = 1e-13
_CLEARLY = 50  # times Newton's promise. What is left to gain after a full step is under half that.


class Triples(NamedTuple):
    members: Ints  # [triple, 3]; an object may stand for a group, and so appear twice
    times: Floats  # how often each was ranked
    rival: float = math.nan  # If given, a fit stops once it is clearly above or below this ratio.


@helper
def _evaluate(
    triples: Triples, totals: Floats, theta: Floats, gradient: Floats, information: Floats
) -> float:
    """The log likelihood over that of equal ratings; fills in its two derivatives."""
    gradient[:] = 0.0
    information[:] = 0.0
    gain = 0.0
    for i in range(len(theta)):
        gain += totals[i] * theta[i]
        gradient[i] = totals[i]
    for t in range(len(triples.times)):
        ids = (triples.members[t, 0], triples.members[t, 1], triples.members[t, 2])
        a, b, c = theta[ids[0]], theta[ids[1]], theta[ids[2]]
        # Each order's weight relative to the likeliest: exp(first - last), as the sum cancels.
        top, bottom = max(a, b, c), min(a, b, c)
        span = top - bottom
        high = (math.exp(a - top), math.exp(b - top), math.exp(c - top))
        low = (math.exp(bottom - a), math.exp(bottom - b), math.exp(bottom - c))
        scale = 0.0
        for i in range(3):
            scale += high[i] * (low[(i + 1) % 3] + low[(i + 2) % 3])
        times = triples.times[t]
        gain -= times * (a + b + c + span + math.log(scale / 6.0))
        for i in range(3):
            j, h = (i + 1) % 3, (i + 2) % 3
            # An object's score less one is +1 when first and -1 when last.
            mean_i = (high[i] * (low[j] + low[h]) - low[i] * (high[j] + high[h])) / scale
            mean_j = (high[j] * (low[i] + low[h]) - low[j] * (high[i] + high[h])) / scale
            gradient[ids[i]] -= times * (1.0 + mean_i)
            # Scores sum to a constant, so a variance is minus the sum of the covariances.
            link = times * ((high[i] * low[j] + high[j] * low[i]) / scale + mean_i * mean_j)
            link = max(link, 0.0)
            if ids[i] != ids[j]:
                information[ids[i], ids[j]] -= link
                information[ids[j], ids[i]] -= link
                information[ids[i], ids[i]] += link
                information[ids[j], ids[j]] += link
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
def fit_triples(triples: Triples, totals: Floats) -> tuple[Floats, Floats, Floats]:
    """For each row of totals: twice the gain in log likelihood, and theta.

    The third array is the information matrix at the last row's theta.
    """
    rows, objects = totals.shape
    ratios, thetas = np.zeros(rows), np.zeros((rows, objects))
    gradient, step, trial = np.empty(objects), np.empty(objects), np.empty(objects)
    information = np.empty((objects, objects))
    blocks = triples.times.sum()
    for row in range(rows):
        theta = thetas[row]
        gain = _evaluate(triples, totals[row], theta, gradient, information)
        for _ in range(_MAX_ITERATIONS):
            for i in range(objects):
                step[i] = gradient[i]
            _solve(information, step, _RIDGE * blocks)
            promised, longest = 0.0, _MAX_STEP
            for i in range(objects):
                promised += step[i] * gradient[i]
                longest = max(longest, abs(step[i]))
            length = _MAX_STEP / longest
            while True:
                for i in range(objects):
                    trial[i] = theta[i] + length * step[i]
                reached = _evaluate(triples, totals[row], trial, gradient, information)
                if reached >= gain - 1e-11 * blocks or length < 1e-9:
                    break
                length /= 2
            gain = reached
            for i in range(objects):
                theta[i] = trial[i]
            settled = promised < 1 and length == 1
            if settled and abs(2 * gain - triples.rival) > _CLEARLY * promised + 1e-6:
                break
            if promised < 1e-14 * blocks:
                break
        ratios[row] = max(2 * gain, 0.0)
    return ratios, thetas, information
