"""Tails of r_max, the range and the control statistics among many objects: a series in 1 / p.

Its first term takes the totals as independent, each with its true distribution. The second allows
for pairs: functions f and g of two totals have the covariance -Cov(f_1, g_1) / (p - 1) to first
order, where f_1 is the sum over the judges of E(f | that judge's score). This is the first term
of Hoeffding's decomposition. A cut c stands for the totals below `lowest` + c.
"""

from typing import Any

import numpy as np
from boltons.cacheutils import cachedproperty
from scipy import fft, special

from tablegen_kernels.arrays import Floats, Ints

from .constants import FittedError
from .marginals import bernstein_reach, transformed
from .score_sets import ScoreSets

_FEWEST_OBJECTS, _MOST_KINDS, _MOST_CELLS = 12, 64, 2**22
_NEGLIGIBLE = 1e-13
_LOGIT_STEP, _LARGEST_LOGIT = 0.2, 20  # of the cuts at which the covariances are found
_QUANTILES = special.expit(np.linspace(-18, 18, 600))  # where a long sum is split into runs


def _window(judges: ScoreSets) -> range:
    """The totals whose probability is not negligible, with all the judges or all but one."""
    reach = bernstein_reach(judges.variance, judges.largest_step) + judges.largest_step
    last = min(judges.largest_total, int(judges.mean + reach))
    return range(max(0, int(judges.mean - reach)), last + 1)


class ManyTotals:
    """The chance that the totals all lie between two cuts."""

    @staticmethod
    def serves(judges: ScoreSets) -> bool:
        cells = judges.kinds * len(_window(judges))
        return judges.p >= _FEWEST_OBJECTS and judges.kinds <= _MOST_KINDS and cells < _MOST_CELLS

    def __init__(self, judges: ScoreSets) -> None:
        self.judges, self.p, window = judges, judges.p, _window(judges)
        self.lowest, self.end = window.start, len(window)
        length = fft.next_fast_len(len(window), real=True)

        def below(waves: Any) -> Floats:
            chances = np.roll(fft.irfft(waves, length), -window.start)[: len(window)]
            return np.asarray(np.maximum.accumulate(np.append(0, chances.cumsum())).clip(0, 1))

        waves = transformed(judges.steps, length) / self.p
        but_one = waves ** (judges.copies[:, None] - 1)
        by_kind = but_one * waves
        self.below = below(by_kind.prod(axis=0))
        self._variance = np.maximum(self.below * (1 - self.below), _NEGLIGIBLE)
        # Over that variance, f_1 changes so slowly with the cut that a few cuts stand for all.
        logits = special.logit(self.below).clip(-_LARGEST_LOGIT, _LARGEST_LOGIT)
        levels = np.rint(logits / _LOGIT_STEP)
        _, first, self._anchor, runs = np.unique(
            levels, return_index=True, return_inverse=True, return_counts=True
        )
        cuts = first + runs // 2
        cuts[[0, -1]] = runs[0] - 1, first[-1]
        self._covariances, self._cubes = np.zeros((len(cuts), len(cuts))), np.zeros(len(cuts))
        for kind, copies in enumerate(judges.copies):
            others = below(but_one[kind] * np.delete(by_kind, kind, axis=0).prod(axis=0))
            scores, counts = np.unique(judges.steps[kind], return_counts=True)
            given = others.take(cuts[:, None] - scores, mode="clip") - self.below[cuts, None]
            given /= self._variance[cuts, None]
            self._cubes += abs(given * given**2) @ (copies * counts)
            given *= np.sqrt(copies * counts / self.p)
            self._covariances += given @ given.T

    def covariance(self, a: Any, b: Any) -> Any:
        """Cov(f_1, g_1), where f and g tell whether a total lies below these cuts."""
        scale = self._variance[a] * self._variance[b]
        return self._covariances[self._anchor[a], self._anchor[b]] * scale

    def terms(self, low: Any, high: Any, objects: int) -> tuple[Any, Any]:
        """P(`objects` independent totals lie between the cuts), and the pairs' term of -log P."""
        one = np.maximum(self.below[high] - self.below[low], _NEGLIGIBLE)
        variance = self.covariance(low, low) + self.covariance(high, high)
        variance = np.maximum(variance - 2 * self.covariance(low, high), 0)
        return one**objects, objects * (objects - 1) / (2 * (self.p - 1)) * variance / one**2

    def third_term(self, cut: Ints) -> Floats:
        """The size of the next term of that logarithm, for the totals on one side of a cut."""
        return np.asarray(self._cubes[self._anchor[cut]] * self._variance[cut] ** 3 / 3)

    def all_within(self, low: Any, high: Any, objects: int) -> Any:
        independent, loss = self.terms(low, high, objects)
        return independent * np.exp(-loss)

    @cachedproperty
    def cuts(self) -> Ints:
        """The cuts near which the largest or the smallest total has a fair chance to lie."""
        levels = np.concatenate([_QUANTILES, 1 - _QUANTILES]) ** (1 / self.p)
        found = np.searchsorted(self.below, np.concatenate([levels, 1 - levels]))
        return np.unique(np.clip([found - 1, found], 0, self.end))


def _runs(below: Floats) -> tuple[Ints, Ints, Floats]:
    """The first and last cuts of runs of values that each have a small chance, and their means."""
    found = np.searchsorted(below, _QUANTILES).clip(1, len(below) - 1)
    edges = np.unique(np.concatenate([[0, len(below) - 1], found - 1, found]))
    first, last, chances = edges[:-1], edges[1:], np.diff(below)
    sums = np.add.reduceat(chances * np.arange(len(chances)), first)
    means = sums / np.maximum(np.add.reduceat(chances, first), _NEGLIGIBLE**2)
    return first, last, means.clip(first, last - 1)


class NearlyIndependent(FittedError):
    """One statistic's upper tails at `values`: those that the series covers, in steps."""

    form, spread = "independent", 10.0

    def __init__(self, totals: ManyTotals, statistic: str) -> None:
        self._totals, self._statistic, p = totals, statistic, totals.p
        self.rounding = 1e-8 + 1e-15 * p * (100 + totals.judges.n)
        chances = [1e-16 ** (1 / p), 1 - _NEGLIGIBLE, _NEGLIGIBLE]
        least_max, highest, lowest = np.searchsorted(totals.below, chances).clip(1, totals.end) - 1
        if statistic == "r_max":
            first, last = totals.lowest + least_max, totals.lowest + highest
        elif statistic == "control":
            first, last = least_max - highest, highest - lowest
        else:
            most_min = np.searchsorted(totals.below, 1 - chances[0], "right")
            first, last = max(least_max - most_min, 0), highest - lowest
            first = first if statistic == "range" else first // 2
        self.values = range(int(first), int(last) + 1)
        self._known: dict[int, float] = {}

    def features(self) -> dict[str, float]:
        totals, cuts = self._totals, self._totals.cuts
        sides = [totals.terms(0, cuts, totals.p)]
        if self._statistic in ("range", "control_two_sided"):
            sides.append(totals.terms(cuts, totals.end, totals.p))
        return {
            "second term squared": sum((chance * loss**2).max() for chance, loss in sides),
            "third term": sum((chance * totals.third_term(cuts)).max() for chance, _ in sides),
            "1 / p": 1 / totals.p,
        }

    @cachedproperty
    def _runs(self) -> tuple[Ints, Ints, Floats]:
        """The runs of the smallest total for the range, and otherwise of the control's."""
        totals = self._totals
        if self._statistic != "range":
            return _runs(totals.below)
        return _runs(1 - (1 - totals.below) ** totals.p)

    def _less_than(self, value: int, x: Ints) -> Any:
        """For each run, the chance that its total lies there and the statistic is below `value`."""
        totals, p, (first, last, _) = self._totals, self._totals.p, self._runs
        high = np.clip(x + value, 0, totals.end)
        if self._statistic == "range":
            return totals.all_within(first, high, p) - totals.all_within(last, high, p)
        low = 0 if self._statistic == "control" else np.clip(x - value + 1, 0, high)
        one = np.maximum(totals.below[high] - totals.below[low], _NEGLIGIBLE)
        shared = totals.covariance(last, high) - totals.covariance(first, high)
        shared -= totals.covariance(last, low) - totals.covariance(first, low)
        own = totals.below[last] - totals.below[first]
        return totals.all_within(low, high, p - 1) * (own - shared / one)

    def _tail(self, value: int) -> float:
        if value not in self._known:
            means = self._runs[2]
            x = means.astype(np.int64)
            before, after = self._less_than(value, x), self._less_than(value, x + 1)
            self._known[value] = 1 - float((before + (means - x) * (after - before)).sum())
        return self._known[value]

    def tails(self, places: Ints) -> Floats:
        totals, values = self._totals, self.values.start + places
        if self._statistic == "r_max":
            return np.asarray(1 - totals.all_within(0, values - totals.lowest, totals.p))
        return np.array([self._tail(value) for value in values.tolist()])
