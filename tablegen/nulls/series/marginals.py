"""The true distributions of one total and of a difference, on which a series is measured."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.polynomial.hermite_e import hermevander
from scipy import fft

from tablegen_kernels.arrays import Floats, Ints

from .parities import Parity
from .score_sets import ScoreSets

MOST_TRANSFORMED = 4 * 10**6
_POINTS_AT_ONCE = 8192
_LOG_OF_NEVER = 42.2
_REACH = 14  # standard deviations
_SMOOTH_FREQUENCIES = 7  # in a standard deviation


def bernstein_reach(variance: float, widest: float) -> float:
    """How far a sum strays from its mean with a chance below 1e-18, by Bernstein's inequality.

    Its terms are independent, and none strays by more than `widest`.
    """
    third = _LOG_OF_NEVER * widest / 3
    return third + math.sqrt(third**2 + 2 * _LOG_OF_NEVER * variance)


def transformed(steps: Ints, length: int, weights: Floats | None = None) -> Any:
    """[kind, frequency]: the Fourier transform of each row of steps, summed with these weights."""
    cells = steps % length + length * np.arange(len(steps))[:, None]
    sums = np.bincount(
        cells.ravel(), None if weights is None else weights.ravel(), length * len(steps)
    )
    return fft.rfft(sums.reshape(-1, length))


def transform_length(judges: ScoreSets) -> int:
    reach = _REACH * math.sqrt(2 * judges.variance) + 2 * judges.largest_step
    return 2 * int(fft.next_fast_len(int(min(reach, judges.largest_total)) + 2, real=True))


def affordable(judges: ScoreSets) -> ScoreSets:
    """The judges, halved until their marginals can be transformed.

    A series is less accurate for fewer judges, so an error measured on them is conservative.
    """
    while judges.kinds * transform_length(judges) > MOST_TRANSFORMED and judges.n > 2:
        judges = judges.thinned()
    return judges


class Roughness(NamedTuple):
    """How far the marginals are from smooth."""

    ripple: float  # the largest wave in their chances
    sway: float  # what all those waves can add to a tail
    lumps: float  # the same in a tail of S, where the totals lie near a coarser lattice


class Marginals:
    """The chances of the whole numbers `x`, in floats, by Fourier transform."""

    def __init__(self, judges: ScoreSets) -> None:
        self._judges, p, length = judges, judges.p, transform_length(judges)
        waves = transformed(judges.steps, length) / p
        pairs = (p * (waves.real**2 + waves.imag**2) - 1) / (p - 1)
        self.x, self.chances, self._waves = {}, {}, {}
        many = judges.copies > 1
        for paired, each in ((False, waves), (True, pairs)):
            each[many] **= judges.copies[many, None]
            self.x[paired] = np.arange(length) - length // 2 + (0 if paired else round(judges.mean))
            self._waves[paired] = each.prod(axis=0)
            self.chances[paired] = fft.irfft(self._waves[paired], length)[self.x[paired] % length]

    def z(self, paired: bool) -> Floats:
        centred = self.x[paired] - (0.0 if paired else self._judges.mean)
        return np.asarray(centred / self._judges.deviation(paired))

    def misses(self, paired: bool, series: list[Floats], parity: Parity) -> Floats:
        """[series, x]: P(x) by each series in powers of t, less the true P(x)."""
        z, degrees = self.z(paired), max(map(len, series))
        factor = self._judges.variance_factor(paired)
        weight = np.exp(-(z**2) / 2) * (z[1] - z[0]) / math.sqrt(2 * math.pi)
        slope = 0.0 if paired else parity.slope * math.sqrt(factor)
        weight *= 1 + (parity.mean + slope * z) * (1 - 2 * (self.x[paired] % 2))
        padded = np.array([np.pad(each, (0, degrees - len(each))) for each in series])
        scaled = padded / factor ** (np.arange(degrees) / 2)
        pieces = np.array_split(z, 1 + len(z) // _POINTS_AT_ONCE)
        misses = np.hstack([scaled @ hermevander(piece, degrees - 1).T for piece in pieces])
        misses *= weight
        misses -= self.chances[paired]
        return misses

    def roughness(self, parity_weighed: bool) -> Roughness:
        judges, length = self._judges, len(self.x[False])
        angles = 2 * math.pi * np.arange(1, length // 2 + 1) / length
        ripple = sway = lumps = 0.0
        for paired in (False, True) if judges.p > 2 else (False,):
            waves = abs(self._waves[paired][1:]).clip(0, 1)
            smooth = _SMOOTH_FREQUENCIES / judges.deviation(paired)
            # The bell's own transform falls from 1 and never rises again.
            rough = np.where(angles > smooth, waves, waves - np.minimum.accumulate(waves))
            if parity_weighed:
                rough = np.where(angles > math.pi - smooth, rough - waves[-1], rough).clip(0)
            ripple = max(ripple, rough.max())
            sway += (rough / np.sin(angles / 2)).sum() / length
            # Totals near multiples of d put S near multiples of d^2, less so the more there are.
            coarse = angles > 5 / judges.largest_step
            share = (2 * math.pi / angles[coarse]) ** 2 / judges.variance
            # A peak may lie half a step from the nearest of these angles.
            variance = judges.variance_factor(paired) * judges.variance
            peaks = waves[coarse] * math.exp(variance * (math.pi / length) ** 2 / 2)
            height = np.minimum(peaks, 1) ** np.maximum(judges.p / share, 1) ** 0.75
            lumps = max(lumps, (height * np.minimum(share / judges.p**0.5, 1)).max(initial=0))
        return Roughness(float(ripple), float(sway), float(lumps))
