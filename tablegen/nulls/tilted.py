"""One tail by tilted draws, in rounds. Each round learns from the one before where to lean."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy import special

from tablegen_kernels import concordance, tilting
from tablegen_kernels.arrays import Floats, Ints
from tablegen_kernels.tilting import LANES, Aim, Deal, Drawn

from ..core.draws import RISK
from ..core.limits import Resources
from ..core.reference import CONFIDENCE, SMALLEST, PValue
from .contingency import centred_ranks

_FIRST_BATCHES, _FEWEST_BATCHES, _MOST_BATCHES = 16, 80, 2**15  # of a round
_FEWEST_EFFECTIVE = 50  # batches, were they of equal weight
_STEEPEST = 6  # times the tilt that a normal variable would need
# Times the usual tilt of a hit. The two must stay close: a much steeper direction would never draw
# most of the deals that it answers for, and no spread would show the loss.
_SHARPNESS, _STEEPEST_ON_A_SPHERE = 0.8, 1.3
_MOST_IN_VAIN = 1500  # batches in one direction, before the bound is given
_TIED = 1e-12  # Values this close to the observed one count as equal.
_A_SCORE, _A_CELL, _A_CHANCE, _A_DRAW, _A_TASK = 1.5, 0.5, 30, 50, 3e7  # nanoseconds

Kind = tuple[Floats | Ints, Ints, int]  # of block: distinct scores, their copies, how many blocks


class Tail(NamedTuple):
    """The chance that the drawn values reach `least`."""

    draw: Callable[[Floats, Aim, int, int], Drawn]  # from directions, a seed and the first batch
    work: float  # nanoseconds a batch
    least: float
    aim: float  # for the first round, in standard deviations
    direction: Floats  # of the statistic; or, if it is a length, the one in which Z has no part
    is_length: bool = False


def _dealing(
    sizes: Sequence[int], kinds: Sequence[Kind], one_way: bool
) -> tuple[Callable[..., Drawn], float, float]:
    """With a batch's work and the scores' unit. Extreme scores go first, with most to choose."""
    runs, copies, variance, dealt, total = [], [], 0.0, 0, sum(sizes)
    for scores, ties, blocks in kinds:
        centred = scores - scores @ ties / total
        order = np.argsort(-abs(centred), kind="stable")
        runs.append(centred[order])
        copies.append(ties[order])
        variance += blocks * float(centred**2 @ ties) / (total - 1)
        dealt += blocks * (total - int(copies[-1][-1]))
    counts, starts = np.array([kind[2] for kind in kinds]), np.cumsum([0, *map(len, runs)])
    scaled = np.concatenate(runs, dtype=float) / (unit := math.sqrt(variance))
    deal = Deal(one_way, np.array(sizes, float), counts, starts, scaled, np.concatenate(copies))
    aiming = 0 if one_way else _A_CHANCE * len(scaled) * len(sizes)
    work = LANES * (dealt * (_A_SCORE + _A_CELL * len(sizes)) + _A_DRAW) + aiming
    return partial(tilting.draw, deal), work, unit


def tail_of_squares(sizes: Sequence[int], kinds: Sequence[Kind], least: float) -> Tail:
    """Of the sum of each group's squared sum of centred scores, over its size."""
    draw, work, unit = _dealing(sizes, kinds, one_way=False)
    length = math.sqrt(max(least, 0)) / unit
    aim = math.sqrt(max(length**2 - len(sizes) + 2, 0))  # The other directions add the rest.
    return Tail(draw, work, length, aim, np.sqrt(np.divide(sizes, sum(sizes))), is_length=True)


def tail_of_products(sizes: Sequence[int], ties: Sequence[int], least: float) -> Tail:
    """Of the sum of the products of two variables' doubled, centred midranks."""
    draw, work, unit = _dealing(sizes, [(centred_ranks(ties), np.array(ties), 1)], one_way=True)
    direction = centred_ranks(sizes) * np.sqrt(sizes)
    z = least / unit / (norm := float(np.linalg.norm(direction)))
    return Tail(draw, work, z, max(z, 0), direction / norm)


def tail_of_pairs(sizes: Sequence[int], ties: Sequence[int], least: int, deviation: float) -> Tail:
    """Of the pairs that rise less those that fall, whose standard deviation is given."""
    margins = np.array(sizes, np.int64), np.array(ties, np.int64)

    def draw(directions: Floats, aim: Aim, seed: int, first: int) -> Drawn:
        batches, tilt = len(directions), 2 * aim.mean / deviation
        pairs, weights = concordance.draw(*margins, tilt, seed, first * LANES, batches * LANES)
        values = pairs.reshape(batches, LANES)
        return Drawn(
            np.full(batches, aim.mean), weights.reshape(values.shape), values / deviation, values
        )

    # The mean levels off as tau nears 1, and the tilt must make up for that.
    across = (float(margin.sum() ** 2 - margin @ margin) / 2 for margin in margins)
    squared_tau = min(least**2 / math.prod(across), 0.95)
    aim = max(least, 0) / deviation / (1 - squared_tau)
    return Tail(draw, LANES * concordance.draw_work(sizes), least - 0.5, aim, np.ones(1))


class _Sphere:
    """Random directions. Some are uniform, and the rest crowd about the axes on which one group
    stands out, as it must where scores are skewed: a normal vector is stretched along the axis."""

    def __init__(self, fixed: Floats, aim: float) -> None:
        self._fixed, self._norms = fixed, np.sqrt(1 - fixed**2)
        self._stretch = 1 + aim**2 / 2  # of the variance
        # Of each group high, of each group low, and of the uniform part.
        self._first_shares = np.append(np.full(2 * len(fixed), 1 / (4 * len(fixed))), 1 / 2)
        self._shares = self._first_shares

    def _densities(self, directions: Floats) -> Floats:
        """[direction, part], over the uniform density."""
        cosines, dimensions = directions / self._norms, len(self._fixed) - 1
        crowding = (1 - (1 - 1 / self._stretch) * cosines**2) ** (-dimensions / 2)
        crowding *= 2 / math.sqrt(self._stretch)
        parts = [crowding * (cosines > 0), crowding * (cosines < 0), np.ones((len(cosines), 1))]
        return np.asarray(np.hstack(parts) * self._shares)

    def draw(self, random: np.random.Generator, count: int) -> tuple[Floats, Floats]:
        k, fixed = len(self._fixed), self._fixed
        vectors = random.standard_normal((count, k))
        vectors -= np.outer(vectors @ fixed, fixed)
        part = np.searchsorted(self._shares.cumsum()[:-1], random.random(count))
        rows = np.flatnonzero(part < 2 * k)
        group, sign = part[rows] % k, 1 - 2 * (part[rows] // k)
        along = vectors[rows, group] / self._norms[group]
        added = (sign * abs(along) * math.sqrt(self._stretch) - along) / self._norms[group]
        vectors[rows] -= np.outer(added * fixed[group], fixed)
        vectors[rows, group] += added
        vectors /= np.linalg.norm(vectors, axis=1, keepdims=True)
        return vectors, self._densities(vectors)

    def learn(self, credit: Floats) -> None:
        """From each part's share of the estimate. None is ever given up."""
        self._shares = (self._first_shares + self._shares + 2 * credit) / 4


class _Rounds:
    """Each round is unbiased, whatever it has learnt from those before."""

    def __init__(self, tail: Tail, seed: int, resources: Resources) -> None:
        self._tail, self._seed, self._resources = tail, seed, resources
        self._aim, self._tilt, self.done = tail.aim, 0.0, 0
        self._sphere = _Sphere(tail.direction, tail.aim) if tail.is_length else None
        self._random = np.random.default_rng(seed)

    def _drawn(self, directions: Floats) -> Drawn:
        step = math.ceil(_A_TASK / self._tail.work)
        aim = Aim(self._aim, _STEEPEST_ON_A_SPHERE * self._tilt or _STEEPEST * self._aim)

        def task(start: int) -> Drawn:
            own = directions[start : start + step]
            return self._tail.draw(own, aim, self._seed, self.done + start)

        if len(directions) <= step:
            return task(0)
        parts = self._resources.in_threads(task, range(0, len(directions), step))
        return Drawn(*map(np.concatenate, zip(*parts, strict=True)))

    def estimates(self, count: int) -> Floats:
        """One from each of so many batches."""
        tail, sphere = self._tail, self._sphere
        if sphere:
            directions, parts = sphere.draw(self._random, count)
        else:
            directions, parts = np.tile(tail.direction, (count, 1)), np.ones((count, 1))
        tilts, weights, along, values = drawn = self._drawn(directions)
        weights[values < tail.least - _TIED * max(abs(tail.least), 1)] = 0
        if sphere:
            sharpness = _SHARPNESS * (self._tilt or self._aim)
            tilting.share_among_directions(drawn, sharpness, len(tail.direction) - 1)
        weights /= (density := parts.sum(axis=1, keepdims=True))
        self.done += count
        if not SMALLEST < (total := weights.sum()) < math.inf:
            self._aim, self._tilt = self._aim + 1, 0.0
            return np.asarray(weights.mean(axis=1))
        # Move the draws' mean towards that of the weighted hits, as far as those can be trusted.
        credit = weights.sum(axis=1) / total
        gap = (weights * along).sum() / total - credit @ along.mean(axis=1)
        self._aim = max(self._aim + min(max(gap, -1), 1) / max(10 * credit @ credit, 1), 0)
        if sphere:
            self._tilt = float(credit @ tilts)
            sphere.learn(credit @ (parts / density))
        return np.asarray(weights.mean(axis=1))


def _pooled(estimates: Floats, seed: int) -> PValue | None:
    """None where few batches carry the weight, since their spread then says little."""
    if not SMALLEST < (mean := float(estimates.mean())) < math.inf:
        return None
    squares, count = float(np.square(estimates / mean).mean()), len(estimates)
    if (effective := count / squares) < _FEWEST_EFFECTIVE:
        return None
    spread = math.sqrt(max(squares - 1, LANES**-2) / (count - 1))
    # The mean of skewed weights is nearer to normal on the scale of logarithms.
    quantiles = special.stdtrit(effective, [(1 + CONFIDENCE) / 2, 1 - RISK / 2])
    usual, sure = np.exp(spread * quantiles).tolist()
    interval = min(mean / usual, 1.0), min(mean * usual, 1.0)
    error = mean * (sure - 1)
    return PValue(min(mean, 1.0), "monte-carlo", None, interval, LANES * count, seed, error)


def tilted_pvalue(
    tail: Tail, precision: float, work: float, seed: int, resources: Resources
) -> PValue | None:
    """Draw until the error is this share of p, or the nanoseconds of `work` are spent."""
    if (allowed := work / tail.work) < 2 * _FEWEST_BATCHES:
        return None
    rounds, kept, count = _Rounds(tail, seed, resources), list[Floats](), _FEWEST_BATCHES
    in_vain = min(allowed / 4, _MOST_BATCHES if tail.is_length else _MOST_IN_VAIN)
    rounds.estimates(_FIRST_BATCHES)  # only to learn from
    while True:
        kept.append(rounds.estimates(count))
        if len(kept[0]) < rounds.done / 16:  # The earliest were aimed the worst.
            del kept[0]
        found = _pooled(np.concatenate(kept), seed)
        excess = (found.error or 0) / found.pvalue / precision if found else math.inf
        left = (allowed if found else in_vain) - rounds.done
        if excess <= 1 or left < _FEWEST_BATCHES:
            return found
        wanted = max(rounds.done * min(1.2 * excess**2 - 1, 2), _FEWEST_BATCHES / 2)
        count = int(min(wanted, left, _MOST_BATCHES))
