"""Multiply weights by exp(a polynomial), so that their moments become the exact ones."""

import math
from collections.abc import Sequence
from decimal import Decimal, localcontext
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from tablegen_kernels.arrays import Floats
from tablegen_kernels.orthogonal import add_series

_DIGITS = 60
_MOST_STEPS = 40
_CONVERGED = 1e-22  # the squared distance from the moments, in standard units


class Basis(NamedTuple):
    """The recurrence of orthonormal polynomials, as `add_series` takes it."""

    centres: Floats
    norms: Floats

    def roots(self, degree: int) -> Floats:
        jacobi = np.diag(self.centres[:degree]) + np.diag(self.norms[: degree - 1], -1)
        return np.asarray(np.linalg.eigvalsh(jacobi), float)


class Tilt(NamedTuple):
    basis: Basis
    factors: Floats
    weights: Floats  # of the nodes after it, with sum 1
    height: float  # the log of what they were divided by

    def add_to(self, logs: Floats, x: Floats) -> None:
        add_series(logs, x, *self.basis, self.factors)
        logs -= self.height


def orthonormal(x: Floats, weights: Floats, degree: int) -> tuple[Basis, Floats]:
    """Stieltjes' procedure; also the values [degree - 1, node]."""
    centres, norms, values = np.zeros(degree), np.zeros(degree), np.zeros((degree, len(x)))
    before, value = np.zeros(len(x)), np.ones(len(x))
    for k in range(degree):
        centres[k] = weights @ (x * value**2)
        following = (x - centres[k]) * value - before
        norms[k] = math.sqrt(weights @ following**2)
        before, value = norms[k] * value, following / norms[k]
        values[k] = value
    return Basis(centres, norms), values


def standardised(moments: Sequence[Fraction], mean: float, unit: float) -> list[Decimal]:
    """The moments of (S - mean) / unit. They cancel heavily, so floats would not do."""
    with localcontext(prec=3 * _DIGITS):
        row = [Decimal(m.numerator) / Decimal(m.denominator) for m in moments]
        centre, scale, found = Decimal(mean), Decimal(unit), []
        while row:
            found.append(row[0])
            row = [(row[k + 1] - centre * row[k]) / scale for k in range(len(row) - 1)]
        return found


def _expectations(basis: Basis, moments: Sequence[Decimal]) -> Floats:
    """E q_1, E q_2, ...: the recurrence, run on E x^k q."""
    with localcontext(prec=_DIGITS):
        before, row, found = [Decimal(0)] * len(moments), list(moments), []
        centres, norms = map(Decimal, basis.centres), map(Decimal, basis.norms)
        for centre, norm in zip(centres, norms, strict=True):
            following = [
                (row[k + 1] - centre * row[k] - before[k]) / norm for k in range(len(row) - 1)
            ]
            before, row = [norm * each for each in row], following
            found.append(float(row[0]))
        return np.array(found)


def _normalised(logs: Floats) -> tuple[Floats, float]:
    weights = np.exp(logs - logs.max())
    return weights / weights.sum(), float(logs.max()) + math.log(weights.sum())


def _solve(logs: Floats, values: Floats, start: Floats) -> Floats | None:
    """Damped Newton steps to the factors under which every row of `values` has mean 0."""
    factors = start
    weights, height = _normalised(logs + factors @ values)
    for _ in range(_MOST_STEPS):
        miss = values @ weights
        spread = (values - miss[:, None]) * np.sqrt(weights)
        try:
            step = np.linalg.solve(spread @ spread.T, miss)
        except np.linalg.LinAlgError:
            return None
        if abs(step @ miss) < _CONVERGED:
            return factors
        for _ in range(60):
            tried = _normalised(logs + (factors - step) @ values)
            if tried[1] <= height + 1e-13 * (1 + abs(height)):
                break
            step = step / 2
        else:
            return None
        factors, (weights, height) = factors - step, tried
    return factors if abs(step @ miss) < 1e-16 and abs(miss).max() < 1e-5 else None


def tilts(x: Floats, logs: Floats, moments: Sequence[Decimal]) -> list[Tilt]:
    """The fits to 2, 4, ... moments of nodes x with these log weights, as far as they converge."""
    degree = min(len(moments), len(x) - 1) - 1
    basis, values = orthonormal(x, _normalised(logs)[0], degree)
    centred = values - _expectations(basis, moments)[:, None]
    found: list[Tilt] = []
    for used in range(2, degree + 1, 2):
        start = np.zeros(used)
        if found:
            start[: len(found[-1].factors)] = found[-1].factors
        if (factors := _solve(logs, centred[:used], start)) is not None:
            found.append(Tilt(basis, factors, *_normalised(logs + factors @ values[:used])))
    return found


def compressed(x: Floats, weights: Floats, bins: int) -> tuple[Floats, Floats]:
    """Two nodes for each run of evenly spaced x, with the run's first four moments."""
    width = -(-len(x) // bins)
    if width <= 2:
        return x, weights
    runs = np.concatenate([weights, np.zeros(-len(x) % width)]).reshape(-1, width)
    sums = runs @ np.arange(float(width))[:, None] ** np.arange(4)
    kept = sums[:, 0] > 1e-290
    mass = sums[kept, 0]
    mean, second, third = (sums[kept, k] / mass for k in (1, 2, 3))
    variance = np.maximum(second - mean**2, 1e-6)
    lean = np.clip((third - 3 * mean * second + 2 * mean**3) / (2 * variance), -width, width)
    radius = np.sqrt(lean**2 + variance)
    places = np.column_stack([mean + lean - radius, mean + lean + radius])
    shares = np.column_stack([radius + lean, radius - lean]) * (mass / (2 * radius))[:, None]
    return (x[::width][kept, None] + (x[1] - x[0]) * places).ravel(), shares.ravel()
