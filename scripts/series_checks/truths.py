"""True tails of the six statistics, by methods that share no code with the series."""

import math
import pickle
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from itertools import permutations
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator
from scipy import fft, special, stats

import tablegen as tg
from tablegen.core.limits import Resources, memory_budget, no_progress
from tablegen.core.numbers import Exact
from tablegen.core.request import Request
from tablegen.core.scores import Lattice
from tablegen.nulls.counting import Counting
from tablegen.nulls.passes import Computed
from tablegen.nulls.totals.counted import STATISTICS, lattice_counting
from tablegen_kernels import panel_draws
from tablegen_kernels.arrays import Floats

from .panels import Panel, log_uniform, random_panel, top

_COUNTING_WORK, _SIMULATING_WORK = 2e8, 6e8  # nanoseconds a panel
_FEWEST_DRAWS, _MOST_DRAWS, _RISK = 5000, 10**6, 1e-7
_MOST_CELLS, _TRANSFORM_NOISE = 4 * 10**6, 1e-10


class Truth(NamedTuple):
    statistic: str
    values: Sequence[Exact]
    tails: Floats
    noise: Floats  # how far each tail may be from the real one


Case = tuple[Panel, list[Truth]]


def _truth(statistic: str, value: Callable[[int], Exact], tails: Floats, noise: Any = 0) -> Truth:
    """From the tails of all values, most likely first. Pairs of neighbours are kept, by z."""
    levels = special.ndtr(-np.linspace(-3.5, 7, 200 if statistic == "S" else 22))
    places = np.searchsorted(-tails, -levels)
    places = np.unique(np.clip([places - 1, places], 0, len(tails) - 1))
    values = [value(place) for place in places.tolist()]
    return Truth(statistic, values, tails[places], (noise + 0 * tails)[places])


def _from_counts(counts: Any) -> Truth:
    order = -1 if counts.lower_tail else 1
    tails = np.array([tail / counts.total for tail in counts.tail_counts()[::order]])
    return _truth(counts.statistic, counts.support[::order].__getitem__, tails)


def shipped(p: int, k: int, n: int, tables: str | None = None) -> Case:
    found = (tg.distribution(s, p=p, k=k, n=n, compute=False, tables=tables) for s in STATISTICS)
    return top(p, k, n), list(map(_from_counts, found))


def _lattice(panel: Panel) -> Lattice:
    steps = sorted(Counter(panel).elements(), key=lambda judge: math.gcd(*judge) % 2)
    return Lattice(steps, [0] * len(steps), Fraction(1))


def _counting(panel: Panel) -> Counting[Computed]:
    lattice = _lattice(panel)
    job = [Request(name, len(lattice.steps[0]), n=len(lattice.steps)) for name in STATISTICS]
    return lattice_counting(lattice, job, 1)


def counted(panel: Panel) -> Case:
    found = _counting(panel).run(Resources(1, memory_budget(), no_progress))
    return panel, [_from_counts(counts) for _, counts in found]


def _centre(panel: Panel) -> tuple[int, Fraction]:
    """A whole number near the totals' mean, and how much more than S the squares about it are."""
    p = len(next(iter(panel)))
    centre, left = divmod(sum(sum(steps) * copies for steps, copies in panel.items()), p)
    return centre, Fraction(left**2, p)


def _tallied(
    panel: Panel, found: panel_draws.Summaries, weights: Floats, noise: Callable[[Floats], Any]
) -> Case:
    squares, first, highest, lowest = found
    largest, least = np.maximum(first, highest), np.minimum(first, lowest)
    distance = np.maximum(highest - first, first - lowest)
    every = squares, largest, -least, largest - least, highest - first, distance
    truths = []
    for name, each in zip(STATISTICS, every, strict=True):
        keys, which = np.unique(each.astype(np.int64), return_inverse=True)
        tails = np.bincount(which, weights)[::-1].cumsum()[::-1].clip(0, 1)
        sign, shift = -1 if name == "r_min" else 1, _centre(panel)[1] if name == "S" else 0

        def value(place: int, keys: Any = keys, sign: int = sign, shift: Any = shift) -> Any:
            return sign * int(keys[place]) - shift

        truths.append(_truth(name, value, tails, noise(tails)))
    return panel, truths


def simulated(panel: Panel, draws: int, seed: int = 1) -> Case:
    def clopper_pearson(tails: Floats) -> Any:
        hits, which = np.unique(np.rint(np.minimum(tails, 1 - tails) * draws), return_inverse=True)
        return (special.betaincinv(hits + 1, draws - hits, 1 - _RISK) - hits / draws)[which]

    found = panel_draws.simulate(_hands(panel), _centre(panel)[0], draws, seed)
    return _tallied(panel, found, np.full(draws, 1 / draws), clopper_pearson)


def _hands(panel: Panel) -> panel_draws.Hands:
    return panel_draws.hands_of(np.array(list(panel)), np.array(list(panel.values())))


def _side(panel: Panel) -> int:
    """Of a cube that holds all but 1e-11 of the totals, by Bernstein's inequality."""
    variance = sum(float(np.var(steps)) * copies for steps, copies in panel.items())
    return int(fft.next_fast_len(int(14.6 * math.sqrt(variance) + 36 * max(panel)[0]), real=True))


def transformed(panel: Panel) -> Case:
    """The joint distribution of all the totals but the last, by Fourier transform in floats."""
    p, side, centre = len(max(panel)), _side(panel), _centre(panel)[0]
    shape, waves = (side,) * (p - 1), np.ones(1, complex)
    for steps, copies in panel.items():
        one = np.zeros(shape)
        np.add.at(one, tuple(np.array(list(permutations(steps, p - 1))).T), 1 / math.factorial(p))
        waves = waves * fft.rfftn(one) ** copies
    chances = fft.irfftn(waves, shape)
    cells = np.nonzero(chances > 1e-18)
    totals = (np.array(cells) - centre + side // 2) % side + centre - side // 2
    total = sum(sum(steps) * copies for steps, copies in panel.items())
    totals = np.vstack([totals, total - totals.sum(axis=0)]).astype(float)
    squares = ((totals - centre) ** 2).sum(axis=0)
    found = panel_draws.Summaries(squares, totals[0], totals[1:].max(0), totals[1:].min(0))
    noise = _TRANSFORM_NOISE + 1e-15 * sum(panel.values())
    return _tallied(panel, found, chances[cells], lambda _: noise)


def first_choices(p: int, n: int) -> Case:
    """Multinomial totals are Poisson totals given their sum, which a Fourier sum imposes."""
    mean, circle = n / p, 2 * int(8 * math.sqrt(n)) + 41
    x = np.arange(max(0, int(mean - 9 * mean**0.5)), int(mean + 9 * mean**0.5) + 16)
    t = 2 * math.pi / circle * np.arange(min(circle // 2 + 1, 300 if p < 30 else 80))
    each = stats.poisson.pmf(x, mean)[:, None] * np.exp(1j * np.outer(x - mean, t))
    below = np.vstack([0 * t, each.cumsum(axis=0)])
    weights = np.where(t > 0, 2, 1) / (below[-1] ** p @ np.where(t > 0, 2, 1)).real
    size, at = len(x), np.arange(len(x))

    def box(low: Any, high: Any) -> Any:
        return below[np.clip(high, low, size).clip(0)] - below[np.clip(low, 0, size)]

    def chance(terms: Any) -> float:
        return float((np.atleast_2d(terms).sum(axis=0) @ weights).real)

    less: dict[str, Callable[[int], Any]] = {
        "r_max": lambda w: box(0, w) ** p,
        "r_min": lambda w: box(size - w, size) ** p,
        "range": lambda w: box(at, at + w) ** p - box(at + 1, at + w) ** p,
        "control": lambda w: each * box(0, at + w) ** (p - 1),
        "control_two_sided": lambda w: each * box(at - w + 1, at + w) ** (p - 1),
    }
    ends = {"r_max": x.tolist(), "r_min": x[::-1].tolist()}
    truths = []
    for name, terms in less.items():
        tails = 1 - np.array([chance(terms(w)) for w in range(size)]).clip(0, 1)
        truths.append(_truth(name, ends.get(name, range(size)).__getitem__, tails, 1e-8))
    return top(p, 1, n), truths


def three_choices(n: int) -> Case:
    """S for first choices among three objects. Given one total, another is binomial."""
    reach, least = int(4 * math.sqrt(n)), Fraction(2 * (n % 3 > 0), 3)
    first = np.arange(max(0, n // 3 - reach), n // 3 + reach)
    chances, tails = stats.binom.pmf(first, n, 1 / 3), []
    shells = np.unique(np.rint(stats.chi2.isf(special.ndtr(np.linspace(3, -6, 60)), 2) * n / 6))
    values = [least + 2 * int(shell) for shell in shells]
    for value in values:  # 6 S = (3 R1 - n)^2 + 3 (R2 - R3)^2
        gap = np.ceil(np.sqrt((int(6 * value) - (3 * first - n) ** 2).clip(0) / 3))
        beyond = 2 * stats.binom.sf(np.ceil((n - first + gap) / 2) - 1, n - first, 0.5)
        tails.append(chances @ np.where(gap > 0, beyond, 1))
    return top(3, 1, n), [Truth("S", values, np.array(tails), np.full(len(tails), 1e-11))]


def two_judges(panel: Panel) -> Case:
    """The extremes. The pairings in which no total reaches r are rooks on a Ferrers board."""
    first, second = np.array(list(Counter(panel).elements()))
    p, truths = len(first), []
    for name, sign in (("r_max", 1), ("r_min", -1)):
        rows, columns = np.sort(sign * first)[::-1], np.sort(sign * second)
        largest = int(rows[0] + columns[-1])
        values = range(max(int((rows + columns).max()), largest - 500), largest + 1)
        free = (np.searchsorted(columns, r - rows) - np.arange(p) for r in values)
        tails = 1 - np.array([(each.clip(0) / (p - np.arange(p))).prod() for each in free])
        truths.append(_truth(name, [sign * r for r in values].__getitem__, tails, 1e-11))
    return panel, truths


def _counts(generator: Generator) -> Case | None:
    p = log_uniform(generator, 2.7, 10 if generator.random() < 0.9 else 10_000)
    panel = random_panel(generator, p, log_uniform(generator, 2, 6000 / min(p, 12) ** 2))
    cost = _counting(panel).cost
    # The cheapest panels would crowd out the rest.
    worth_it = (cost.work > 1e6 and max(panel)[1] > 0) or generator.random() < 0.2
    return counted(panel) if worth_it and cost.fits(3e8, _COUNTING_WORK) else None


def _transforms(generator: Generator) -> Case | None:
    p = int(generator.choice([2, 3, 4], p=[0.05, 0.35, 0.6]))
    panel = random_panel(generator, p, log_uniform(generator, 30, 10**6))
    return transformed(panel) if _side(panel) ** (p - 1) * len(panel) < _MOST_CELLS else None


def _multinomials(generator: Generator) -> Case | None:
    p, n = log_uniform(generator, 8, 10**4), log_uniform(generator, 50, 10**6)
    return first_choices(p, n) if n < 100 * p else None


def _trinomials(generator: Generator) -> Case | None:
    return three_choices(log_uniform(generator, 500, 10**6))


def _rooks(generator: Generator) -> Case | None:
    return two_judges(random_panel(generator, log_uniform(generator, 12, 10**4), 2))


def _simulations(generator: Generator) -> Case | None:
    panel = random_panel(
        generator, log_uniform(generator, 7, 10**4), log_uniform(generator, 2, 10**4)
    )
    draws = min(int(_SIMULATING_WORK / (_hands(panel).work + 1000)), _MOST_DRAWS)
    seed = int(generator.integers(2**32))
    return simulated(panel, draws, seed) if draws >= _FEWEST_DRAWS else None


# How each draws a case, if it is not too costly, and how many cases it supplies.
SOURCES = {
    "counts": (_counts, 700),
    "transforms": (_transforms, 60),
    "multinomials": (_multinomials, 50),
    "trinomials": (_trinomials, 20),
    "rooks": (_rooks, 60),
    "simulations": (_simulations, 200),
}


def cases(source: str, seed: int, cache: Path | None) -> Iterator[Case]:
    draw, count = SOURCES[source]
    for index in range(count):
        file = cache and cache / f"{source}-{seed}-{index}.pickle"
        if file and file.exists():
            yield pickle.loads(file.read_bytes())
            continue
        generator = np.random.default_rng([seed, index, *source.encode()])
        while (case := draw(generator)) is None:
            pass
        if file:
            file.write_bytes(pickle.dumps(case))
        yield case
