"""Tails of r_max, the range and the control statistics by the box series, with their errors."""

import math
from functools import cached_property

import numpy as np

from tablegen_kernels.arrays import Floats, Ints

from .bounds import events
from .boxes import REACH, Boxes
from .edgeworth import Edgeworth
from .judges import Judges
from .marginals import MOST_TRANSFORMED, Marginals, transform_length

_NEIGHBOURS = 12  # that an interpolation uses
_FEWEST_SMOOTH = 7  # objects, for the lattice to leave no trace on a wide distribution


class Expansion:
    """The lowest order at which the series comes within `tolerance` on the marginals, or the best."""

    def __init__(self, judges: Judges, highest: int, tolerance: float) -> None:
        self.judges, p = judges, judges.p
        self._series = Edgeworth(judges, highest)
        tried = judges
        # Fewer judges are harder for the series, so its error on them errs on the safe side.
        while tried.kinds * transform_length(tried) > MOST_TRANSFORMED and tried.n > 2:
            tried = tried.thinned()
        series = self._series if tried is judges else Edgeworth(tried, highest)
        self.marginals, orders = Marginals(tried), range(2, highest + 1, 2)
        self._parities = _uneven_parities(judges, tolerance)
        self.misses, errors = {}, np.zeros(len(orders))
        for paired, parity in zip((False, True), _uneven_parities(tried, tolerance), strict=True):
            terms = [series.marginal(order, paired) for order in orders]
            misses = self.marginals.misses(paired, terms, parity)
            self.misses[paired] = abs(misses[:, ::-1].cumsum(axis=1)[:, ::-1])
            below = self.marginals.chances[paired].cumsum()
            # A miss matters where few of the other totals or pairs lie farther out.
            others = p * (p - 1) if paired else p
            farther = others * np.clip(np.minimum(below, 1 - below), 0, 1)
            errors += (others * self.misses[paired] / (1 + farther) ** 2).max(axis=1)
        self.chosen = int(np.maximum(errors, tolerance).argmin())
        self.order, self.miss = orders[self.chosen], float(errors[self.chosen])

    @cached_property
    def boxes(self) -> Boxes:
        return Boxes(self.judges, self._series.polynomial(self.order), self._parities)


def _uneven_parities(judges: Judges, tolerance: float) -> tuple[float, float]:
    one, two = judges.parity(1), judges.parity(2)
    uneven = judges.p > 2 and max(abs(one), abs(two)) > tolerance * math.sqrt(judges.variance)
    return (one, two) if uneven else (0.0, 0.0)


class Extremes:
    """`values` are the statistic's, in steps, as far as the series reaches."""

    def __init__(self, expansion: Expansion, statistic: str) -> None:
        self._expansion, self._statistic = expansion, statistic
        judges = expansion.judges
        self._paired = statistic != "r_max"
        self._centre = 0.0 if self._paired else judges.mean
        self._deviation = math.sqrt(judges.variance * expansion.marginals.variance(self._paired))
        reach = math.ceil((REACH - 1) * self._deviation)
        last = min(judges.unanimous[0], math.ceil(self._centre) + reach)
        first = -last if statistic == "control" else math.ceil(self._centre)
        # Two totals differ by a number with the parity of their sum.
        step = 2 if judges.p == 2 and self._paired else 1
        self.values = range(first + (first - judges.total) % step, last + 1, step)
        self._known: dict[int, float] = {}
        self._floor = (
            3e-10 * judges.p ** (2 / 3) if "control" in statistic else 1e-10 + 1e-13 * judges.p
        )
        if judges.p < 4:
            self._floor += 1e-7 * (not self._paired) + expansion.boxes.lattice_left_out
        self.error = self.error_at(0, 1.0)

    def _below(self, values: Ints) -> Floats:
        boxes, judges = self._expansion.boxes, self._expansion.judges
        if self._paired:
            return boxes.spread_below(self._statistic, values)
        if judges.p == 2:
            return boxes.spread_below("range", 2 * values - judges.total)
        return boxes.largest_below(values)

    def _at(self, values: Ints) -> Floats:
        if missing := sorted(set(values.ravel().tolist()) - self._known.keys()):
            self._known.update(
                zip(missing, (1 - self._below(np.array(missing))).tolist(), strict=True)
            )
        return np.array([self._known[x] for x in values.ravel().tolist()]).reshape(values.shape)

    def _interpolated(self, values: Ints, spacing: int, parity: int) -> Floats:
        """By Lagrange's formula, from a grid of values of this parity."""
        grid, tails = self._grid(spacing, parity)
        place = (values - grid[0]) / spacing
        first = np.clip(place.astype(np.int64) - _NEIGHBOURS // 2 + 1, 0, len(grid) - _NEIGHBOURS)
        nodes = np.arange(_NEIGHBOURS)
        inverse = _BARYCENTRIC / ((place - first)[:, None] - nodes + 1e-100)
        return np.asarray(
            (inverse * tails[first[:, None] + nodes]).sum(axis=1) / inverse.sum(axis=1)
        )

    def _grid(self, spacing: int, parity: int) -> tuple[Ints, Floats]:
        if parity not in self._grids:
            start = self.values.start + 1 + (self.values.start + 1 + parity) % 2
            grid = np.arange(start, self.values.stop + spacing, spacing)
            self._grids[parity] = grid, 1 - self._below(grid)
        return self._grids[parity]

    @cached_property
    def _grids(self) -> dict[int, tuple[Ints, Floats]]:
        return {}

    def tails(self, places: Ints) -> Floats:
        values, boxes = self.values.start + self.values.step * places, self._expansion.boxes
        spacing = boxes.spacing - boxes.spacing % 2 * boxes.biased
        if boxes.p < _FEWEST_SMOOTH or spacing < 2 + 2 * boxes.biased:
            return self._at(values)
        found, classes = np.zeros(len(values)), values % 2 * boxes.biased
        for parity in set(classes.tolist()):
            found[classes == parity] = self._interpolated(
                values[classes == parity], spacing, parity
            )
        return found

    @cached_property
    def _farther_misses(self) -> tuple[Floats, Floats]:
        """By z, the largest miss of the first Bonferroni term from there on."""
        expansion = self._expansion
        misses = expansion.misses[self._paired][expansion.chosen]
        envelope = np.maximum.accumulate(misses[::-1])[::-1]
        return expansion.marginals.z(self._paired), envelope * events(
            self._statistic, expansion.judges.p
        )

    def error_at(self, place: int, tail: float) -> float:
        z = (self.values.start + self.values.step * place - self._centre) / self._deviation
        miss = self._expansion.miss
        own = float(np.interp(z - 0.3, *self._farther_misses))
        return self._floor + 3 * min(miss, own + miss * math.sqrt(10 * tail))


_BARYCENTRIC = np.array([(-1) ** k * math.comb(_NEIGHBOURS - 1, k) for k in range(_NEIGHBOURS)])
