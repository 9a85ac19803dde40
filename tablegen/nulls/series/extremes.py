"""Tails of r_max, the range and the control statistics by the box series, with their errors."""

import math
from typing import NamedTuple

import numpy as np
from boltons.cacheutils import cachedproperty

from tablegen_kernels.arrays import Floats, Ints

from .bounds import events
from .boxes import REACH, BoxSums
from .constants import FittedError
from .edgeworth import Edgeworth
from .marginals import Marginals, affordable
from .parities import uneven_parities
from .score_sets import ScoreSets

# Of a miss that alternates between odd and even totals, the share that correcting it leaves.
_ALTERNATION_LEFT = 0.08
_BINOMIAL = np.array([1, 4, 6, 4, 1]) / 16  # a filter that removes alternation
# A difference is symmetric, and far below 0 its tails add only the rounding of a long sum.
_LOWEST_Z = -3.5
_NODES = np.arange(12)  # of an interpolation
_BARYCENTRIC = np.array([(-1) ** k * math.comb(len(_NODES) - 1, k) for k in _NODES])
_FEWEST_SMOOTH = 7  # objects, for the lattice to leave no trace on a wide distribution
_FEW_OBJECTS = 5  # Below this, the marginals show less of the error.
_WIDEST_STEP = 6  # standard deviations of a total


class MarginalFit(NamedTuple):
    """One total, or a difference, at ascending z."""

    z: Floats
    tails: Floats
    misses: Floats  # the series' tail less the true one


class Expansion:
    """The box series, at the lowest order that is within `tolerance`, or else at the best."""

    @staticmethod
    def serves(judges: ScoreSets) -> bool:
        """False where one score can take a total far beyond the reach of a normal density."""
        return judges.largest_step < _WIDEST_STEP * math.sqrt(judges.variance)

    def __init__(self, judges: ScoreSets, highest: int, tolerance: float) -> None:
        self.judges, self._series, tried = judges, Edgeworth(judges, highest), affordable(judges)
        series = self._series if tried is judges else Edgeworth(tried, highest)
        truth, orders = Marginals(tried), range(2, highest + 1, 2)
        parities, found, errors = uneven_parities(tried), {}, np.zeros(len(orders))
        for paired, parity in zip((False, True), parities, strict=True):
            terms = [series.marginal(order, paired) for order in orders]
            tails = _tails(truth.chances[paired])
            misses = _tails(truth.misses(paired, terms, parity))
            found[paired] = truth.z(paired), tails, misses
            if paired and judges.p == 2:  # Of two objects, one total tells all.
                continue
            # A miss matters where few of the other totals or pairs lie farther out.
            others = judges.p * (judges.p - 1 if paired else 1)
            weights = others / (1 + others * np.minimum(tails, 1 - tails).clip(0)) ** 2
            if paired:
                weights[truth.z(paired) <= _LOWEST_Z] = 0
            share = _ALTERNATION_LEFT if tried is judges else 1
            errors += [(weights * _left_over(row, share)).max() for row in misses]
        truncation = self._series.truncation()[orders]
        best = int(np.maximum(errors + truncation, tolerance).argmin())
        self.order, self.miss, self.truncation = orders[best], errors[best], truncation[best]
        self.marginals = {paired: MarginalFit(z, t, m[best]) for paired, (z, t, m) in found.items()}
        self.roughness = truth.roughness(parities[0].mean != 0)
        self.corrects = tried is judges and abs(self.marginals[False].misses).max() > tolerance

    @cachedproperty
    def boxes(self) -> BoxSums:
        return BoxSums(self.judges, self._series.polynomial(self.order))


def _tails(chances: Floats) -> Floats:
    return chances[..., ::-1].cumsum(axis=-1)[..., ::-1]


def _left_over(misses: Floats, share: float) -> Floats:
    """The absolute smooth part of the errors, plus `share` of their alternating part."""
    smooth = abs(np.convolve(np.pad(misses, 2, "edge"), _BINOMIAL, "valid"))
    return np.asarray(smooth + share * (abs(misses) - smooth).clip(0))


class Extremes(FittedError):
    """One statistic's upper tails at `values`: those that the series covers, in steps."""

    spread = None

    def __init__(self, expansion: Expansion, statistic: str) -> None:
        self._expansion, self._statistic, judges = expansion, statistic, expansion.judges
        self._paired = statistic != "r_max"
        self._marginal = expansion.marginals[self._paired]
        self._events = events(statistic, judges.p)
        self._centre = 0.0 if self._paired else judges.mean
        self._deviation = judges.deviation(self._paired)
        last = min(judges.largest_total, math.ceil(self._centre + (REACH - 1) * self._deviation))
        first = -last if statistic == "control" else math.ceil(self._centre)
        # Two totals differ by a number with the parity of their sum.
        step = 2 if judges.p == 2 and self._paired else 1
        self.values = range(first + (first - judges.total) % step, last + 1, step)
        self._known: dict[int, float] = {}
        self._grids: dict[int, tuple[Ints, Floats]] = {}
        self.form = "boxes, few objects" if judges.p < _FEW_OBJECTS else "boxes"
        self.rounding = self._numerical_error()

    def features(self) -> dict[str, float]:
        """The series' error on the marginals, and measures of the joint error that they hide."""
        expansion, judges = self._expansion, self._expansion.judges
        mass, bias = judges.variance**-0.5, expansion.boxes.bias
        return {
            "marginals": expansion.miss,
            "truncation": expansion.truncation,
            "parity": bias * mass / judges.n,
            "joint parity": bias * mass ** (judges.p - 1) if mass < 1 else bias,
            "ripple": expansion.roughness.ripple * mass,
            "sway": expansion.roughness.sway,
        }

    def _numerical_error(self) -> float:
        """The error of rounding, of the numerical derivative, and of a short Fourier integral."""
        p, boxes = self._expansion.judges.p, self._expansion.boxes
        error = 3e-10 * p ** (2 / 3) if "control" in self._statistic else 3e-10 + 1e-13 * p
        if "control" in self._statistic and boxes.biased:
            error *= 100  # The parities' slopes enter by a second such derivative.
        if p == 3 and not self._paired:
            error += 1e-6
        return float(error + boxes.lattice_left_out)

    def _computed(self, values: Ints) -> Floats:
        boxes, judges = self._expansion.boxes, self._expansion.judges
        if self._paired:
            return 1 - boxes.spread_below(self._statistic, values)
        if judges.p == 2:
            return 1 - boxes.spread_below("range", 2 * values - judges.total)
        return 1 - boxes.largest_below(values)

    def _remembered(self, values: Ints) -> Floats:
        if missing := sorted(set(values.tolist()) - self._known.keys()):
            self._known.update(zip(missing, self._computed(np.array(missing)), strict=True))
        return np.array([self._known[value] for value in values.tolist()])

    def _interpolated(self, values: Ints, spacing: int, parity: int) -> Floats:
        """The tails by Lagrange's formula, from a grid that starts with this parity."""
        if parity not in self._grids:
            start = self.values.start + (self.values.start + parity) % 2
            grid = np.arange(start, self.values.stop + spacing, spacing)
            self._grids[parity] = grid, self._computed(grid)
        grid, tails = self._grids[parity]
        place = (values - grid[0]) / spacing
        first = np.clip(place.astype(np.int64) - len(_NODES) // 2 + 1, 0, len(grid) - len(_NODES))
        weights = _BARYCENTRIC / ((place - first)[:, None] - _NODES + 1e-100)
        return np.asarray((weights * tails[first[:, None] + _NODES]).sum(1) / weights.sum(1))

    def _series(self, values: Ints) -> Floats:
        boxes = self._expansion.boxes
        period = 2 if boxes.biased else 1  # Odd and even values then lie on curves of their own.
        spacing = boxes.spacing - boxes.spacing % period
        if boxes.p < _FEWEST_SMOOTH or spacing < 2 * period:
            return self._remembered(values)
        found, classes = np.zeros(len(values)), values % period
        for parity in set(classes.tolist()):
            chosen = classes == parity
            found[chosen] = self._interpolated(values[chosen], spacing, parity)
        return found

    def tails(self, places: Ints) -> Floats:
        values = self.values.start + self.values.step * places
        if not self._expansion.corrects or self._expansion.judges.p == 2:
            return self._series(values)
        # The marginal's miss moves this tail too, in the ratio of their densities.
        around = np.add.outer([-1, 0, 1], values)
        before, tails, after = self._series(around.ravel()).reshape(around.shape)
        z, marginal = (around - self._centre) / self._deviation, self._marginal
        true = np.interp(z, marginal.z, marginal.tails)
        misses = np.interp(z, marginal.z, marginal.misses)
        density = np.maximum((true + misses)[0] - (true + misses)[2], 1e-100)
        return np.asarray(tails - misses[1] * np.clip((before - after) / density, 0, self._events))
