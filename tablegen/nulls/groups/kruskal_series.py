"""Kruskal and Wallis' H past the counts: a smooth fit to its exact moments, on its lattice.

The groups' sums are whole numbers, and the number of their vectors inside an ellipsoid is
irregular. For equal sizes each shell is weighed by its vectors, as for S. Otherwise a tail is
corrected by how far the vectors inside exceed the volume, and by the integral of that excess, which
are the first two terms of a summation by parts.
"""

import math
from collections.abc import Sequence
from fractions import Fraction

import numpy as np
from scipy import fft, special

from tablegen_kernels.arrays import Floats, Ints

from ...core.approximate import Approximate, FarTail
from ...core.discrete import Scaled
from ...core.distribution import Distribution
from ...core.numbers import Typed, exact
from ...core.request import Request
from ..series import shells
from ..series.constants import LARGEST_USEFUL_ERROR, FittedError
from ..series.squares import ShellFit
from .kruskal_moments import moments_of_h
from .pooled_ranks import PooledRanks

_MOST_PLACES = 2**50
_MOST_SHELLS = 1.5e7  # times the transforms that counting them takes
_MOST_LINES, _MOST_GROUPS_CORRECTED = 3e5, 12
_BEYOND_THE_LINES = 1e-9  # the chance that is left to the smooth fit alone
_MOST_CELLS, _OVERSAMPLING, _MOST_WAVES = 2**15, 32, 512
_SLACK = 2e-3  # what a peak of the characteristic function can lose to the cells and the grid


def _volume(sizes: Sequence[int], q: float) -> float:
    """Of the vectors of sums whose sum of squares between the groups, Q, is below q."""
    half = (len(sizes) - 1) / 2
    stretch = (sum(map(math.log, sizes)) - math.log(sum(sizes))) / 2
    return math.exp(min(700, half * math.log(math.pi * q) - math.lgamma(half + 1) + stretch))


class _Lines:
    """The whole vectors of sums with Q up to `reach`. The sizes descend.

    The sums of all but the first two groups fix a line. Along it, Q is its least value plus the
    squared distance from a centre, over the `variance`.
    """

    def __init__(self, sizes: Sequence[int], total: int, reach: float) -> None:
        rest = sum(sizes)
        least, left = np.zeros(1), np.array([total % rest])
        for size in reversed(sizes[2:]):
            centre, variance = left * size / rest, size * (rest - size) / rest
            radius = np.sqrt(np.maximum(reach - least, 0) * variance)
            first = np.ceil(centre - radius).astype(np.int64)
            choices = np.floor(centre + radius).astype(np.int64) + 1 - first
            line = np.repeat(np.arange(len(least)), choices)
            sums = (first - choices.cumsum() + choices)[line] + np.arange(len(line))
            least, left = least[line] + (sums - centre[line]) ** 2 / variance, left[line] - sums
            rest -= size
        order = np.argsort(least)
        self._least, self._centre = least[order], left[order] * sizes[1] % rest / rest
        self._sizes, self._variance, self.reach = sizes, sizes[0] * sizes[1] / rest, reach

    def _stretches(self, q: float, lines: int) -> tuple[Floats, Floats, Floats]:
        """For these lines, the first and the last distance at which Q is below q, and q - least."""
        room, centre = q - self._least[:lines], self._centre[:lines]
        radius = np.sqrt(np.maximum(room, 0) * self._variance)
        return np.floor(centre - radius) + 1 - centre, np.ceil(centre + radius) - 1 - centre, room

    def excess(self, q: float) -> tuple[float, float]:
        """The vectors below q less their volume; and the integral of that from 0 to q."""
        first, last, room = self._stretches(q, int(self._least.searchsorted(q)))
        count = np.rint(last - first + 1)
        mean_square = ((first + last) / 2) ** 2 + (count**2 - 1) / 12
        volume, below = _volume(self._sizes, q), count @ (room - mean_square / self._variance)
        return float(count.sum() - volume), float(below - volume * q * 2 / (len(self._sizes) + 1))

    def neighbours(self, q: float) -> tuple[float, float]:
        """The greatest Q below q, or the least of all; and the least Q from q on."""
        first, last, room = self._stretches(q, len(self._least))
        outside = np.minimum(abs(first - 1), abs(last + 1))
        outside = np.where(room > 0, outside, np.minimum(self._centre, 1 - self._centre))
        above = float((self._least + outside**2 / self._variance).min())
        inside = self._least + np.maximum(abs(first), abs(last)) ** 2 / self._variance
        held = inside[(room > 0) & (last - first > -0.5)]
        return float(held.max()) if len(held) else above, above


def _crowding(ranks: PooledRanks, draws: float) -> tuple[Floats, Floats]:
    """The side peaks of the characteristic function of a sum of so many scores.

    Returns their heights, and their frequencies times the sum's standard deviation. A high peak
    means that the sums crowd on a lattice coarser than their own, as with few distinct values.
    """
    if not ranks.ties:  # Ranks without ties have the same peaks, however many they are.
        ranks = PooledRanks(min(ranks.size, _MOST_WAVES))
    span = int(ranks.steps[-1])
    cells = min(span, _MOST_CELLS)
    places = np.rint(ranks.steps * (cells / span)).astype(np.int64)
    length = 2 * fft.next_fast_len(_OVERSAMPLING * cells // 2, real=True)
    height = abs(fft.rfft(np.bincount(places, ranks.copies / ranks.size), length))
    if cells < span:  # Nothing is known of the peaks past these, so the next is taken to be full.
        height = np.append(height[: _MOST_WAVES * _OVERSAMPLING], 1)
    rises = np.diff(height) > 0
    peaks = 1 + np.flatnonzero(rises & ~np.append(rises[1:], False))
    deviation = math.sqrt(draws * ranks.squares / ranks.size) / ranks.unit * cells / span
    return np.minimum(height[peaks] + _SLACK, 1) ** draws, 2 * np.pi * peaks / length * deviation


class KruskalTails(FittedError):
    """The places are a grid that holds every value of H, unless it is `rounded`. Sizes descend."""

    rounding = 1e-9

    def __init__(
        self, ranks: PooledRanks, sizes: Sequence[int], moments: list[Fraction], largest: Fraction
    ) -> None:
        k, self._ranks, self._sizes = len(sizes), ranks, sizes
        self.form = "H, ties or two groups" if ranks.ties or k == 2 else "H"
        # In steps of the scores: their sum, and their variance, which is Q over H.
        self._total = -ranks.least * ranks.size // ranks.unit
        self._variance = Fraction(ranks.squares, (ranks.size - 1) * ranks.unit**2)
        self._by_shells, self.lines = False, None
        if k <= _MOST_GROUPS_CORRECTED:
            reach = float(special.chdtri(k - 1, _BEYOND_THE_LINES)) * float(self._variance)
            shell_count = min(largest, Fraction(2 * k + 100)) * self._variance * sizes[0] / 2
            if sizes[0] == sizes[-1] and shell_count * shells.transforms(k) < _MOST_SHELLS:
                self._by_shells = True
            elif _volume([sizes[0] + sizes[1], *sizes[2:]], reach) < _MOST_LINES:
                self.lines = _Lines(sizes, self._total, reach)
        lowest, ratio = self._grid()
        finest = _MOST_PLACES / (min(largest, Fraction(100 * k)) * self._variance)
        self.rounded = ratio > finest
        lowest, self._s_over_q = (Fraction(0), finest) if self.rounded else (lowest, ratio)
        self.s_over_h = self._s_over_q * self._variance
        scaled = [moment * self.s_over_h**j for j, moment in enumerate(moments)]
        self.fit = ShellFit(k, lowest, largest * self.s_over_h, scaled, self._weigh)
        if self._by_shells:  # With few groups, the shells just below the first node hold much.
            self.fit.trusted = -math.inf, self.fit.trusted[1]
        self.support = Scaled(self.fit.occupied, 2 / self.s_over_h, lowest / self.s_over_h)

    def _grid(self) -> tuple[Fraction, Fraction]:
        """The least S and the ratio of S to Q, where the values of S are 2 apart."""
        sizes, size, multiple = self._sizes, self._ranks.size, math.lcm(*self._sizes)
        if self._by_shells or (sizes[0] == sizes[-1] and self.lines is None):
            lowest, ratio = shells.lowest(len(sizes), self._total), Fraction(multiple)
        elif self.lines is None:
            lowest = Fraction(-2 * multiple * self._total**2, size) % 2
            ratio = Fraction(2 * multiple)
        else:  # A grid from 0, since the correction counts from there.
            lowest, ratio = Fraction(0), Fraction(2 * multiple * size)
        return lowest, ratio

    def _weigh(self, count: int, deviation: float) -> shells.ShellWeights:
        if not self._by_shells:
            return shells.ShellWeights(np.zeros(0), 0)
        k = len(self._sizes)
        s = float(shells.lowest(k, self._total)) + 2.0 * np.arange(count)
        vectors = shells.count_shells(k, self._total, count, directions=False).counts
        return shells.ShellWeights(vectors / shells.smooth_counts(k, np.where(s > 0, s, 1)), 0)

    def _q(self, place: int) -> float:
        """Halfway between this place and the one before."""
        return (2 * place - 1) / float(self._s_over_q)

    def _correction(self, lines: _Lines, q: float) -> float:
        half, ratio = (len(self._sizes) - 1) / 2, float(self._s_over_q)
        if not 0 < q < min(lines.reach, 0.999 * float(self.fit.largest) / ratio):
            return 0.0
        near = q * np.array([1 - 1e-4, 1, 1 + 1e-4])
        vectors = _volume(self._sizes, q) * (near / q) ** half * half / near
        lower, chance, upper = self.fit.density(near * ratio) * ratio / vectors  # of one vector
        excess, integral = lines.excess(q)
        return float((upper - lower) / (2e-4 * q) * integral - chance * excess)

    def tails(self, places: Ints) -> Floats:
        smooth = self.fit.tails(places)
        if (lines := self.lines) is None:
            return smooth
        return np.add(smooth, [self._correction(lines, self._q(i)) for i in places.tolist()])

    def neighbours(self, place: int) -> list[int]:
        """The nearest places below, and from this one on, that some vector of sums has."""
        if self.lines is None or self._q(place) > 0.9 * self.lines.reach:
            return [place, place]
        ratio, last = float(self._s_over_q), len(self.support) - 1
        return [min(round(q * ratio / 2), last) for q in self.lines.neighbours(self._q(place))]

    def features(self) -> dict[str, float]:
        ranks, k, smallest = self._ranks, len(self._sizes), self._sizes[-1]
        draws = smallest * (1 - smallest / ranks.size)
        # About the largest share of the chance that the vectors' irregularity moves.
        uneven = (draws * float(self._variance)) ** -min(1, k / 4)
        if self._sizes[0] == smallest:
            uneven = max(uneven, self.fit.peak)
        corrected = self._by_shells or self.lines is not None
        skew, kurtosis = 0.0, 1.8
        if ranks.ties:
            standard = ranks.scores / math.sqrt(ranks.squares / ranks.size)
            skew, kurtosis = (abs(float(ranks.copies @ standard**r)) / ranks.size for r in (3, 4))
        heights, frequencies = _crowding(ranks, draws)
        return {
            "last moments": self.fit.gap,
            "uneven vectors": 0 if corrected else uneven,
            "skew": uneven * skew / math.sqrt(draws),
            "kurtosis": uneven * kurtosis / draws**2,
            "direction": uneven / draws,
            # A few equally common values have less kurtosis than ranks, and no skew to warn of it.
            "flatness": uneven / draws * max(0, 1.8 - kurtosis),
            "imbalance": uneven / draws * (1 - smallest / self._sizes[0]),
            "crowding": float(heights @ frequencies ** -min(1.5, k / 2)),
            "coarse crowding": float((heights / frequencies).max(initial=0)),
        }


def _moments_needed(sizes: Sequence[int]) -> int:
    """Large groups need fewer, and each size costs a product of its own."""
    kinds = len(set(sizes))
    return 6 if min(sizes) > 1000 or kinds > 100 else 8 if kinds > 12 else 12


class _OnLines(Approximate):
    """The grid is finer than the values of H, so typed and critical values are moved to those."""

    source: KruskalTails

    def _attained(self, place: int) -> int:
        return max(place, self.source.neighbours(place)[1])

    def _span(self, value: Typed) -> tuple[int, int]:
        place, _ = super()._span(number := exact("the value", value))
        if place >= len(self.support):
            return super()._span(value)
        near = [self.support[each] for each in self.source.neighbours(place)]
        if self.source.rounded and abs(number - Fraction(near[0])) < 2 / self.source.s_over_h:
            return super()._span(near[0])  # It was rounded down to that place.
        return super()._span(Distribution(self._request, near, [1, 1]).meant(value))


def series_of_h(
    request: Request, ranks: PooledRanks, sizes: Sequence[int], far: FarTail
) -> Approximate | None:
    """None where H has too few values for a fit, or the error would be too large."""
    moments = moments_of_h(ranks, sizes, _moments_needed(sizes))
    mean, variance = moments[1], moments[2] - moments[1] ** 2
    if variance == 0:
        return None
    tails = KruskalTails(ranks, sizes, moments, Fraction(far.last))
    if len(tails.fit.fits) < 2 or tails.error > LARGEST_USEFUL_ERROR:
        return None

    def bound(h: int | Fraction) -> float:
        return min(far.bound(h), tails.fit.bound(h * tails.s_over_h))

    kind = Approximate if tails.lines is None else _OnLines
    far_tail = far._replace(bound=bound)
    return kind(request, "series", tails.support, tails, far=far_tail, moments=(mean, variance))
