"""P(a statistic of the totals is less than a value), as a sum over boxes that hold every total.

A cut c stands for the totals below c, and a box is the difference of two cuts.
"""

import math
from functools import lru_cache
from typing import Any

import numpy as np
from scipy import special

from tablegen_kernels.arrays import Floats, Ints
from tablegen_kernels.boxes import Polynomial, add_hermite_sums, real_part

from .parities import Bias, Parity, biases, uneven_parities
from .score_sets import ScoreSets

REACH = 10  # standard deviations
_HIGHEST_FREQUENCY = 300
_NEGLIGIBLE = 1e-11
_NEVER = 1e-26
_MOST_TOTALS = 500_000  # that are visited one by one
_FREQUENCIES_AT_ONCE = 32
_CELLS_AT_ONCE = 500_000


@lru_cache(maxsize=256)
def _run_nodes(length: int, nodes: int) -> tuple[Floats, Floats]:
    """Gauss' rule for a sum over 0 .. length - 1."""
    if 2 * nodes > length:
        return np.arange(float(length)), np.ones(length)
    k = np.arange(1.0, nodes)
    jacobi = np.diag(np.sqrt(k**2 * (length**2 - k**2) / (16 * k**2 - 4)), -1)
    places, vectors = np.linalg.eigh(jacobi)
    return places + (length - 1) / 2, length * vectors[0] ** 2


class BoxSums:
    def __init__(self, judges: ScoreSets, polynomial: Polynomial) -> None:
        self._polynomial, self._parities = polynomial, uneven_parities(judges)
        self.p, self.mean, self.sigma = judges.p, judges.mean, math.sqrt(judges.variance)
        # The extremes vary on a scale of sigma / sqrt(2 log p).
        spacing = int(self.sigma / (5 * math.sqrt(2 * math.log(self.p + 4))))
        self.spacing, self._stride = max(1, spacing), max(1, 2 * spacing)
        self.bias = max(abs(part) for parity in self._parities for part in parity)
        self.biased = self.bias > 0
        self._wide = 2 * REACH * self.sigma > _MOST_TOTALS
        self.lattice_left_out = self.sigma ** (1 - self.p) if self._wide else 0.0
        reach = REACH * self.sigma
        self._grid = np.arange(int(self.mean - reach), int(self.mean + reach) + 3, 2 * self.spacing)
        self._ends = int(self._grid[0]), int(self._grid[-1]) + 2 * self.spacing

    def _hermite(self, row: Ints, x: Floats, weight: Floats, rows: int, t: Floats) -> Any:
        sums = np.zeros((rows, self._polynomial.part.max() + 1, 2, len(t)))
        z, weight = (x - self.mean) / self.sigma, weight / (self.sigma * math.sqrt(2 * math.pi))
        step = t[1] - t[0] if len(t) > 1 else 0.0
        add_hermite_sums(sums, np.empty((2, len(t))), row, z, weight, t[0], step)
        return (sums[:, :, 0] + 1j * sums[:, :, 1]).swapaxes(1, 2)

    def _sums(self, cuts: Ints, t: Floats, mixed: list[Bias]) -> Any:
        """The Hermite sums below each cut, as h[cut, bias and frequency, degree]."""
        lengths, parts = np.diff(cuts), []
        for length in np.unique(lengths).tolist():
            places, weights = _run_nodes(length, 5 + int(0.6 * t[-1] * length / self.sigma))
            [runs] = np.nonzero(lengths == length)
            x = np.add.outer(cuts[runs], places).ravel()
            parts.append((np.repeat(runs + 1, len(places)), x, np.tile(weights, len(runs))))
        row, x, weight = map(np.concatenate, zip(*parts, strict=True))
        sums = self._hermite(row, x, weight, len(cuts), t).cumsum(axis=0)
        if not mixed:
            return sums
        # An alternating sum of a smooth function is half its value at the edge.
        x, signs = cuts.astype(float) - 0.5, cuts.astype(float) % 2 - 0.5
        edge = self._hermite(np.arange(len(cuts)), x, signs, len(cuts), t)
        angle = t / self.sigma
        edge *= np.where(angle < math.pi / 2, 1 / np.cos(angle / 2), 0)[:, None]
        z = (x[:, None, None] - self.mean) / self.sigma
        return np.concatenate([sums + (b.level + b.slope * z) * edge for b in mixed], axis=1)

    def _frequencies(self, circle: int, factors: int) -> tuple[Floats, Floats]:
        """The frequencies that matter, of `circle` equally spaced ones, and their weights."""
        step = 2 * math.pi * self.sigma / circle
        last = min(circle // 2, 10_000)
        t = step * np.arange(last + 1)
        decay = 1 + 0.8 * (2 * self.sigma * np.sin(t / (2 * self.sigma))) ** 2
        t = t[np.log(decay) * factors / 2 < -math.log(_NEGLIGIBLE)]
        if circle > self.p or self._wide:
            t = t[t <= _HIGHEST_FREQUENCY]
        return t, np.where(2 * np.arange(len(t)) % circle, 2.0, 1.0)

    def _summed(self, ends: list[Ints], shares: Floats, circle: int, single: Parity) -> Floats:
        """[row, box]: the integrand at h = shares[row] . (the sums to the box's ends), summed."""
        mixed = biases(single, self._parities[1])
        wanted = np.clip(np.broadcast_arrays(*ends), *self._ends)
        cuts = np.union1d(wanted, self._grid)
        places = np.searchsorted(cuts, wanted)
        t, times = self._frequencies(circle, self.p - 1 if circle == self.p else self.p)
        found = np.zeros((len(shares), wanted.shape[1]))
        for first in range(0, len(t), _FREQUENCIES_AT_ONCE):
            chunk = slice(first, first + _FREQUENCIES_AT_ONCE)
            sums = np.ascontiguousarray(self._sums(cuts, t[chunk], mixed))
            weights = np.outer([bias.share for bias in mixed] or 1, times[chunk]).ravel()
            together = max(1, _CELLS_AT_ONCE // (sums[0].size * len(ends)))
            for start in range(0, wanted.shape[1], together):
                at_ends = sums[places[:, start : start + together]].view(float)
                h = np.einsum("re,ebfk->rbfk", shares, at_ends).view(complex)
                values = real_part(self._polynomial, h.reshape(-1, h.shape[-1]))
                found[:, start : start + together] += values.reshape(h.shape[:-1]) @ weights
        return found

    def _may_hold_all(self, low: Ints, high: Ints) -> Any:
        """Whether p normal totals have a chance above _NEVER to lie in the box, widened a step."""
        above, below = ((end - self.mean) / self.sigma for end in (high + 1, low - 1))
        return (special.ndtr(above) - special.ndtr(below)) ** self.p > _NEVER

    def largest_below(self, values: Ints) -> Floats:
        """P(r_max < value). The Fourier integral holds the totals to their sum."""
        circle = int(9 * self.sigma * math.sqrt(self.p)) + self.p + 1
        ends = [values, np.array(self._ends[0])]
        [found] = self._summed(ends, np.array([[1.0, -1.0]]), circle, self._parities[0])
        return np.asarray(found * self.sigma * math.sqrt(2 * math.pi * self.p) / circle)

    def spread_below(self, statistic: str, values: Ints) -> Floats:
        """P(statistic < value). A common shift changes nothing, so the sum matters modulo p."""
        x, w = np.arange(*self._ends, self._stride), values[:, None]
        wanted = np.ones((len(values), len(x)), bool)
        if statistic == "range":  # The smallest total is x.
            ends, shares, scale = [x + w, x, x + 1], [[1, -1, 0], [1, 0, -1]], 1.0
            wanted = self._may_hold_all(x, x + w)
        else:  # The control's total is x: a derivative picks out the terms that hold it once.
            low = x - w + 1 if statistic == "control_two_sided" else np.array(self._ends[0])
            nudge = 1e-5 * self.sigma / self.p ** (2 / 3)
            ends, scale = [x + w, low, x + 1, x], 1 / (2 * nudge * self.p)
            shares = [[1, -1, nudge, -nudge], [1, -1, -nudge, nudge]]
        ends = [np.broadcast_to(end, wanted.shape)[wanted] for end in ends]
        more, fewer = self._summed(ends, np.array(shares, float), self.p, Parity())
        by_value = np.bincount(wanted.nonzero()[0], more - fewer, len(values))
        aliases = np.exp(-2 * (math.pi * self.sigma * np.arange(-200, 201)) ** 2 / self.p).sum()
        return np.asarray(by_value * scale * self._stride / aliases)
