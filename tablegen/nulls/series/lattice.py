"""Edgeworth's expansion for one statistic on a lattice, from its cumulants.

A tail is the integral, from half a step before the value, of a smooth density whose cumulants are
the statistic's less those of one step's rounding (Sheppard's correction). The stated error has
three parts: the last terms that were kept; the roughness of a sum of few terms, which no cumulant
shows; and the ripple that ties leave by crowding the statistic on a coarser lattice.
"""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from flint import fmpq
from numpy.polynomial.hermite_e import hermeval
from scipy import special

from tablegen_kernels.arrays import Floats, Ints

from ...core.approximate import Approximate, FarTail
from ...core.discrete import Scaled
from ...core.numbers import Exact
from ...core.request import Request
from .constants import LARGEST_USEFUL_ERROR, LATTICE_RIPPLE, LATTICE_ROUGHNESS, LATTICE_TRUNCATION

CUMULANTS = 12
_LEAST_FREE = 10
_ROUNDING = 1e-10  # relative
_FARTHEST = 37  # standard deviations, where the normal density is about to underflow
_GRID = np.linspace(-8, 8, 161)
_WAVE_NUMBER = 3  # about that of the terms' swings about 0


class LatticeVariable(NamedTuple):
    """A statistic whose values lie on lowest, lowest + step, ... highest."""

    lowest: Exact
    highest: Exact
    step: Exact
    cumulants: tuple[Exact, ...]  # the mean, the variance, and so on to the twelfth
    free: int  # the observations outside the largest tie or group
    grain: Exact = 0  # the widest spacing on which ties or uneven scores crowd the values
    slack: float = 0  # where only two cumulants are exact: the most that the kurtosis may be off

    def scaled(self, scale: Exact, shift: Exact = 0) -> "LatticeVariable":
        """The lattice of scale * statistic + shift."""
        scale = Fraction(scale)
        lowest, highest = sorted(scale * end + shift for end in (self.lowest, self.highest))
        mean, *higher = (Fraction(each) * scale**r for r, each in enumerate(self.cumulants, 1))
        step, grain = abs(scale) * self.step, abs(scale) * self.grain
        cumulants = (mean + shift, *higher)
        return LatticeVariable(lowest, highest, step, cumulants, self.free, grain, self.slack)

    @property
    def span(self) -> int:
        """The number of steps from the lowest value to the highest."""
        return int((self.highest - self.lowest) // self.step)


def bernoulli(r: int) -> Fraction:
    """B_r / r is the r-th cumulant of a uniform variable one unit wide, for r > 1."""
    number = fmpq.bernoulli(r)
    return Fraction(int(number.p), int(number.q))


def _normal_density(z: Floats) -> Floats:
    return np.asarray(np.exp(-z * z / 2) / math.sqrt(2 * math.pi))


def _terms(standardised: dict[int, float]) -> Floats:
    """[weight, degree]: exp(sum of k_r t^r / r!), where the cumulant k_r weighs r - 2."""
    weights = CUMULANTS - 2
    terms = np.zeros((weights + 1, 3 * weights + 1))
    terms[0, 0] = 1
    for weight in range(1, weights + 1):
        for r in range(3, weight + 3):
            factor = standardised[r] / math.factorial(r) * (r - 2) / weight
            terms[weight, r:] += factor * terms[weight - r + 2, :-r]
    return terms


def _amplitude(terms: Floats, z: Floats) -> Floats:
    """How much these terms add to the tail near z, even where they pass through 0."""
    height, slope = hermeval(z, terms[:, 1:].T), hermeval(z, terms.T)
    return np.asarray(np.hypot(height, slope / _WAVE_NUMBER).sum(axis=0) * _normal_density(z))


class LatticeTails:
    """The upper tails of a lattice, whose values are counted from the lowest."""

    def __init__(self, lattice: LatticeVariable) -> None:
        unit = 1 / Fraction(lattice.step)
        steps = lattice.scaled(unit, -unit * lattice.lowest)
        smooth = {r: k - bernoulli(r) / r for r, k in enumerate(steps.cumulants[1:], 2)}
        self._mean, self._deviation = float(steps.cumulants[0]), math.sqrt(smooth[2])
        self._ripple = max(float(steps.grain) - 1, 0) / self._deviation
        self._roughness = math.exp(-lattice.free / 2)
        terms = _terms({r: float(k / Fraction(self._deviation) ** r) for r, k in smooth.items()})
        # The series is asymptotic, so it stops at its smallest pair of terms.
        ends = range(3, len(terms) + 1, 2)
        end = min(ends, key=lambda end: _amplitude(terms[end - 2 : end], _GRID).max())
        self._kept, self._last = terms[:end].sum(axis=0), terms[end - 2 : end]
        self._unknown = np.array([[0, 0, 0, 0, lattice.slack / 24]])
        self.error = float(self._errors(_GRID).max())

    def _z(self, places: Ints) -> Floats:
        return np.clip((places - 0.5 - self._mean) / self._deviation, -_FARTHEST, _FARTHEST)

    def tails(self, places: Ints) -> Floats:
        z = self._z(places)
        return np.asarray(special.ndtr(-z) + _normal_density(z) * hermeval(z, self._kept[1:]))

    def _errors(self, z: Floats) -> Floats:
        nearer = np.sign(z) * np.maximum(abs(z) - self._ripple / 2, 0)
        density = _normal_density(nearer) * abs(hermeval(nearer, self._kept))
        return np.asarray(
            LATTICE_TRUNCATION * _amplitude(self._last, z)
            + _amplitude(self._unknown, z)
            + LATTICE_ROUGHNESS * self._roughness * np.exp(-z * z / 4)
            + LATTICE_RIPPLE * self._ripple * density
            + _ROUNDING * special.ndtr(-z)
        )

    def errors(self, places: Ints) -> Floats:
        z = self._z(places)
        errors = np.minimum(self._errors(z), self.error)
        return np.where(z < _FARTHEST, errors, np.maximum(errors, self.tails(places)))

    def error_at(self, place: int, tail: float) -> float:
        return float(self.errors(np.array([place]))[0])


def lattice_series(
    request: Request, lattice: LatticeVariable, lower_tail: bool = False, far: FarTail | None = None
) -> Approximate | None:
    """The expansion as a distribution; None if that is far from normal, or has too few values."""
    mean, variance = lattice.cumulants[:2]
    if lattice.free < _LEAST_FREE or variance < 4 * lattice.step**2 or lattice.span >= 2**62:
        return None
    tails = LatticeTails(lattice.scaled(-1) if lower_tail else lattice)
    if tails.error > LARGEST_USEFUL_ERROR:
        return None
    support = Scaled(range(lattice.span + 1), lattice.step, lattice.lowest)
    return Approximate(request, "series", support, tails, lower_tail, far, (mean, variance))
