"""The distribution of S: the lattice's shells, times a smooth function that the moments fix."""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import partial

import numpy as np
from boltons.cacheutils import cachedproperty

from tablegen_kernels.arrays import Floats, Ints

from .bounds import markov_squares
from .constants import FittedError
from .fitting import Tilt, compressed, orthonormal, standardised, tilts
from .marginals import Marginals, affordable
from .score_sets import ScoreSets
from .shells import ShellWeights, is_occupied, lowest, shell_weights

_BINS, _PANELS = 1000, 200
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(6)
_REACH = 4.5  # times the distance at which the highest moment has most of its weight


class ShellFit:
    """Tails of a sum of p squares by shell, where shell i has the value `lowest` + 2 i.

    The first shells are weighed one by one, and the rest as a density. `weigh` gives the weights
    from the number of shells and the standard deviation.
    """

    def __init__(
        self,
        p: int,
        lowest: Fraction,
        largest: Fraction,
        moments: list[Fraction],
        weigh: Callable[[int, float], ShellWeights],
    ) -> None:
        self.p, self.lowest, self.largest, self.moments = p, lowest, largest, moments
        self.mean, self.deviation = float(moments[1]), math.sqrt(moments[2] - moments[1] ** 2)
        standard = standardised(moments, self.mean, self.deviation)
        reach = _REACH * self.deviation * math.sqrt(standard[-1] / standard[-3])
        self.size = int((min(largest, Fraction(self.mean + reach)) - self.lowest) / 2) + 1
        self.shells = weigh(self.size, self.deviation)
        listed = len(self.shells.ratios)
        s = self._s(np.arange(listed))
        weights = self.shells.ratios * np.exp(self._log_smooth(s))
        start = max(0.0, self.mean - reach, float(self._s(listed) - 1))
        low, high = math.sqrt(start), math.sqrt(self._s(self.size) - 1)
        self._edges = np.linspace(low, high, 1 + _PANELS if listed < self.size else 1)
        parts = compressed(s, weights, _BINS), self._panels(self._edges[:-1], self._edges[1:])
        nodes, masses = (np.concatenate([part[i].ravel() for part in parts]) for i in (0, 1))
        self.nodes, masses = self._x(nodes[masses > 0]), masses[masses > 0]
        self.fits: list[Tilt] = tilts(self.nodes, np.log(masses), standard)
        # Past the outer nodes nothing holds the polynomial down.
        self.trusted: tuple[float, float] = self.nodes.min(), self.nodes.max()
        self._listed = s, weights

    def _s(self, shell: Ints | int) -> Floats:
        return np.asarray(float(self.lowest) + 2.0 * shell)

    def _x(self, s: Floats) -> Floats:
        return (s - self.mean) / self.deviation

    def _log_smooth(self, s: Floats) -> Floats:
        """A beta density with the right mean, relative to its value there."""
        a, end = (self.p - 1) / 2, float(self.largest) + 2
        b = a * (end / self.mean - 1)
        rise = np.log(np.where(s > 0, s, 1) / self.mean)
        return np.asarray((a - 1) * rise + (b - 1) * np.log1p((self.mean - s) / (end - self.mean)))

    def _panels(self, low: Floats, high: Floats) -> tuple[Floats, Floats]:
        """Gauss' nodes and weights [panel, node] between values of the root of S."""
        half = (high - low)[:, None] / 2
        root = low[:, None] + half * (1 + _NODES)
        return root**2, np.exp(self._log_smooth(root**2)) * root * half * _WEIGHTS

    def _tilted(self, s: Floats, weights: Floats) -> Floats:
        logs = np.log(weights, out=np.full(s.shape, -np.inf), where=weights > 0)
        x = np.clip(self._x(s), *self.trusted)
        self.fits[-1].add_to(logs.ravel(), x.ravel())
        return np.exp(logs)

    @cachedproperty
    def _sums(self) -> Floats:
        """The weight from each listed shell on, and then from each panel on."""
        panels = self._tilted(*self._panels(self._edges[:-1], self._edges[1:])).sum(axis=1)
        masses = np.concatenate([self._tilted(*self._listed), panels, [0]])
        return masses[::-1].cumsum()[::-1]

    @cachedproperty
    def occupied(self) -> Ints | range:
        """The shells that hold a vector of totals."""
        ratios = self.shells.ratios
        return np.flatnonzero(ratios) if len(ratios) == self.size else range(self.size)

    def tails(self, places: Ints) -> Floats:
        """P(S lies on each of these occupied shells or beyond)."""
        shells = places if isinstance(self.occupied, range) else self.occupied[places]
        listed = len(self.shells.ratios)
        found = self._sums[np.minimum(shells, listed)]
        if listed < self.size:
            later = shells > listed
            root = np.clip(np.sqrt(self._s(shells[later]) - 1), *self._edges[[0, -1]])
            edge = np.searchsorted(self._edges, root)
            inside = self._tilted(*self._panels(root, self._edges[edge])).sum(axis=1)
            found[later] = self._sums[listed + edge] + inside
        return np.asarray(found / self._sums[0])

    def density(self, s: Floats) -> Floats:
        """The smooth function, as a density."""
        return np.asarray(self._tilted(s, np.exp(self._log_smooth(s))) / (2 * self._sums[0]))

    @property
    def gap(self) -> float:
        """The largest difference between the tails of the last two fits."""
        return float(abs((self.fits[-1].weights - self.fits[-2].weights).cumsum()).max())

    @property
    def peak(self) -> float:
        """The largest chance of one shell."""
        listed = -np.diff(self._sums[: len(self.shells.ratios) + 1]) / self._sums[0]
        return float(listed.max(initial=0)) or 1 / self.deviation

    @cachedproperty
    def _polynomials(self) -> list[tuple[list[Fraction], Fraction]]:
        """The roots of each q for Markov's inequality, and E q(S)^2.

        The roots are near Gauss' nodes, which give the best bounds far out.
        """
        fit = self.fits[-1]
        degree = min(len(self.moments) // 2, len(fit.basis.centres))
        basis, found = orthonormal(self.nodes, fit.weights, degree)[0], []
        for used in range(1, degree + 1):
            roots = [Fraction(self.mean + self.deviation * x) for x in basis.roots(used)]
            found.append((roots, markov_squares(self.moments, roots)))
        return found

    def bound(self, s: Fraction) -> float:
        beyond = [
            mean_square / math.prod(s - root for root in roots) ** 2
            for roots, mean_square in self._polynomials
            if s > max(roots)
        ]
        return math.nextafter(float(min([Fraction(1), *beyond])), 2)


class Squares(ShellFit, FittedError):
    """The fit for S, with its error."""

    form, rounding = "S", 1e-10

    def __init__(self, judges: ScoreSets, moments: list[Fraction], tolerance: float) -> None:
        self.judges, weigh = judges, partial(shell_weights, judges, tolerance=tolerance)
        super().__init__(judges.p, lowest(judges.p, judges.total), judges.largest_s, moments, weigh)

    def is_attainable(self, place: int) -> bool:
        """Where the shells were not all counted, `occupied` includes empty ones."""
        return is_occupied(self.judges.p, self.lowest + 2 * int(self.occupied[place]))

    def features(self) -> dict[str, float]:
        judges, shells = self.judges, self.shells
        p, n = judges.p, judges.n
        second, third, fourth = ((judges.centred**power).mean(axis=1) for power in (2, 3, 4))
        variance = float(judges.copies @ second)
        skew = abs(float(judges.copies @ third)) / variance**1.5
        kurtosis = abs(float(judges.copies @ (fourth - 3 * second**2))) / variance**2 + 1 / n
        parity = max(abs(judges.parity(1)), abs(judges.parity(2)))
        if shells.parity_weighed:
            # What the weights miss is how parity goes with size, which only mixed judges cause.
            mixed = (judges.steps % 2).any(axis=1)
            parity *= min(1.0, 0.02 + float(judges.copies @ (second * mixed)) / variance)
        rough = Marginals(affordable(judges)).roughness(shells.parity_weighed)
        # The density varies within a shell, so one with few vectors is off by a share of its mass.
        shell = self.peak / p**3
        return {
            "last moments": self.gap,
            "uneven shells": shells.unevenness,
            "skew": shell * p * skew**2,
            "kurtosis": shell * kurtosis**2,
            "direction": shell * (skew**2 + kurtosis**2 if shells.directed else skew + kurtosis),
            "parity": shell * parity / math.sqrt(n),
            "ripple": shell * rough.ripple,
            "sway": rough.sway / p**3,
            "lumps": rough.lumps,
        }
