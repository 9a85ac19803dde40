"""Power at given sizes, and the least size with a given power: simulated, or by a formula."""

import math
from bisect import bisect_left
from collections.abc import Callable, Sequence
from copy import copy
from fractions import Fraction
from functools import partial
from typing import NamedTuple

import numpy as np

from tablegen_kernels.batches import in_batches

from ..analysis.options import Options, announce
from ..core.errors import InputError
from ..report import plans as words
from ..report.plans import Figures, PowerResult, fields_of
from .alternatives import Shifted
from .studies import Point, Study, TiedStudy, with_simulated_level

_BATCH = 128
_USUAL_DRAWS = 520 * _BATCH  # A 99% interval then reaches at most 0.005 to each side.
_FEWEST_DRAWS = 16 * _BATCH
_SIMULATION_WORK = 10e9
_MOST_VALUES_KEPT = 10**8
_LARGEST_SEARCHED = 10_000
_RESOLUTION = 100  # The simulation cannot place n much better than to one part in this.
_MOST_PASSES = 5
_STEPS_SEEN = 4
_PLOTTED_DRAWS = 10_240
_LARGEST_BY_FORMULA = 10**15


def _affordable_draws(study: Study, sizes: Sequence[int], options: Options) -> int:
    affordable = int(_SIMULATION_WORK / study.work(sizes)) // _BATCH * _BATCH
    return options.draws or min(max(affordable, _FEWEST_DRAWS), _USUAL_DRAWS)


def _powers(study: Study, sizes: Sequence[int], draws: int, options: Options) -> list[Point]:
    """For ascending sizes, from one simulation of the largest."""
    if draws * len(sizes) > _MOST_VALUES_KEPT:
        raise InputError(f"{draws:,} draws are too many for {len(sizes)} values of n; give fewer")
    work = draws * study.work(sizes)
    announce(f"simulating {draws:,} studies", work, "fewer --draws is quicker", options)
    run = partial(study.draw, sizes)
    with options.effort.resources("Simulating") as (threads, _, progress):
        drawn = np.concatenate(
            list(in_batches(run, draws, _BATCH, options.seed, threads, progress)), axis=-1
        )
    share = min(draws / _USUAL_DRAWS, 1) / len(sizes)
    return [study.point(n, row, share, options) for n, row in zip(sizes, drawn, strict=True)]


def _plotted_sizes(fewest: int, n: int, most: int, points: int = 30) -> list[int]:
    """From the smallest study to half as large again as n."""
    last = min(max(n + n // 2, n + 4), most)
    return sorted({*range(fewest, last + 1, -(-last // points)), n})


class Search(NamedTuple):
    first: Point
    steady: int | None  # from which every n tried reaches the power
    tried: list[Point]
    draws: int


def _unreachable(study: Study, wanted: float, last: Point) -> InputError:
    return InputError(
        f"a power of {wanted:g} cannot be reached: at n = {last.n:,} ({study.label}) it is still "
        f"about {last.power:.2f}; check the size and the direction of the differences"
    )


def _rough_size(study: Study, wanted: float, most: int, options: Options) -> int:
    """By bisection on a few draws."""
    low, high, n = study.fewest - 1, math.inf, min(8, most)
    while True:
        [point] = _powers(study, [n], min(_FEWEST_DRAWS, options.draws or _FEWEST_DRAWS), options)
        if point.power >= wanted:
            high = n
        elif n == most:
            raise _unreachable(study, wanted, point)
        else:
            low = n
        if high - low <= max(1, low // 25):
            return int(high)
        growth = 2 if point.power > wanted / 2 else 4
        n = min(growth * n, most) if math.isinf(high) else (low + int(high)) // 2


def _fewest(study: Study, wanted: float, options: Options) -> Search:
    """A discrete statistic's attained level rises and falls with n, and its power does too.

    The power of the randomised test, whose level is alpha itself, grows steadily, and lies between
    `power` and `power + step`. That tells how far to look on each side.
    """
    most = min(study.most, _LARGEST_SEARCHED)
    guess = _rough_size(study, wanted, most, options)
    stride = max(1, guess // _RESOLUTION)
    reach = stride * max(2, guess // (16 * stride))
    draws = _affordable_draws(study, range(guess - reach, guess + reach, stride), options)
    low, high, found = guess - reach, guess + reach, dict[int, Point]()
    for _ in range(_MOST_PASSES):
        sizes = {min(max(n, study.fewest), most) for n in range(low, high + 1, stride)}
        found |= {p.n: p for p in _powers(study, sorted(sizes - set(found)), draws, options)}
        tried = [found[n] for n in sorted(found)]
        bottom, top = tried[0], tried[-1]
        dip = max(point.step for point in tried[-_STEPS_SEEN:])
        lower = bottom.power + bottom.step >= wanted and bottom.n > study.fewest
        higher = top.power - dip < wanted and top.n < most
        if not (lower or higher):
            break
        low, high, reach = low - reach * lower, high + reach * higher, 2 * reach
    first = next((point for point in tried if point.power >= wanted), None)
    if first is None:
        raise _unreachable(study, wanted, top)
    last_short = max((point.n for point in tried if point.power < wanted), default=0)
    steady = next((point.n for point in tried if point.n > last_short), None)
    return Search(first, steady, tried, draws)


def _figures(study: Study, point: Point, draws: int) -> Figures:
    n, power, (low, high), critical, _ = point
    value, level, method = critical.value, critical.level or 0.0, critical.method
    return Figures(study.label, n, power, low, high, value, level, method, critical.error, draws)


def _with_true_levels(
    study: Study, points: list[Point], draws: int, options: Options
) -> list[Point]:
    """The tables of the normal-theory tests do not give their level under other noise."""
    population = study.population
    if not (study.statistic.assumes_normal_data and isinstance(population, Shifted)):
        return points
    if population.density == "normal":
        return points
    alike = copy(study)
    alike.population = population._replace(shifts=0 * population.shifts)
    nulls = _powers(alike, [point.n for point in points], draws, options)
    return [
        point._replace(critical=with_simulated_level(null.critical, null.power, null.interval))
        for point, null in zip(points, nulls, strict=True)
    ]


def _at_sizes(study: Study, sizes: Sequence[int], options: Options) -> Search:
    if sizes[0] < study.fewest or sizes[-1] > study.most:
        raise InputError(f"n must be from {study.fewest} to {study.most:,} for this design")
    draws = _affordable_draws(study, sizes, options)
    points = _powers(study, sizes, draws, options)
    return Search(points[-1], None, points, draws)


def plan_by_simulation(
    studies: Sequence[Study], sizes: Sequence[int], wanted: float | None, options: Options
) -> PowerResult:
    """At ascending `sizes`, or else at the fewest that give the `wanted` power."""
    searches, curves, designs = [], [], []
    for study in studies:
        if wanted is not None and not study.population.differs:
            raise InputError(f"nothing differs, so no n gives a power of {wanted:g}")
        search = (
            _at_sizes(study, sizes, options) if wanted is None else _fewest(study, wanted, options)
        )
        points = _with_true_levels(study, search.tried, search.draws, options)
        curves += [_figures(study, point, search.draws) for point in points]
        designs.append(next(f for f in reversed(curves) if f.n == search.first.n))
        searches.append(search)
    index = min(range(len(studies)), key=lambda i: (designs[i].n, -designs[i].power))
    best, search, study = designs[index], searches[index], studies[index]
    tried = [_figures(study, point, search.draws) for point in search.tried]
    notes = [] if wanted is None else words.search_notes(best.n, search.steady, tried, wanted)
    notes += words.design_notes(best, designs, wanted, isinstance(study, TiedStudy))

    def plotted() -> list[Figures]:
        found, largest = [], max(design.n for design in designs)
        for each in studies:
            spread = _plotted_sizes(each.fewest, largest, each.most)
            draws = min(_PLOTTED_DRAWS, _affordable_draws(each, spread, options))
            found += [
                _figures(each, point, draws) for point in _powers(each, spread, draws, options)
            ]
        return found

    return PowerResult(
        statistic=study.statistic.name,
        _request=study.request(best.n),
        unit=study.unit,
        **fields_of(best, designs, curves),
        method="monte-carlo",
        seed=options.seed,
        alpha=float(options.alpha),
        target=wanted,
        n_steady=search.steady,
        reading=[],
        notes=notes,
        _curves=(lambda: curves) if len(sizes) > 1 else plotted,
    )


class PowerFormula(NamedTuple):
    statistic: str
    design: str
    unit: str  # what n counts
    power: Callable[[int], float]  # which grows with n
    fewest: int = 1


def plan_by_formula(
    formula: PowerFormula, sizes: Sequence[int], wanted: float | None, alpha: Fraction
) -> PowerResult:
    def figures(sizes: Sequence[int]) -> list[Figures]:
        blank = Figures(formula.design, 0, 0, level=float(alpha), level_method="chi-square")
        return [blank._replace(n=n, power=formula.power(n)) for n in sizes]

    if wanted is not None:
        every = range(formula.fewest, _LARGEST_BY_FORMULA)
        sizes = every[bisect_left(every, True, key=lambda n: formula.power(n) >= wanted) :][:1]
        if not sizes:
            raise InputError(f"nothing differs, so no n gives a power of {wanted:g}")
    curve, n = figures(sizes), sizes[-1]
    return PowerResult(
        statistic=formula.statistic,
        unit=formula.unit,
        **fields_of(curve[-1], curve[-1:], curve),
        method="asymptotic",
        seed=None,
        alpha=float(alpha),
        target=wanted,
        n_steady=None if wanted is None else n,
        reading=[],
        notes=words.formula_notes(wanted),
        _curves=lambda: (
            curve if curve[1:] else figures(_plotted_sizes(formula.fewest, n, _LARGEST_BY_FORMULA))
        ),
    )
