"""Power and sample size by simulation, for one design or several side by side."""

import math
from collections.abc import Sequence
from copy import copy
from typing import NamedTuple

from ...core.errors import InputError
from ..options import Options
from .alternatives import Shifted
from .plan import Figures, Plan, fields_of, plotted_sizes
from .rejections import FEWEST_DRAWS, Point, Study, affordable_draws, powers, with_simulated_level
from .tied_study import TiedStudy

_LARGEST_SEARCHED = 10_000
_RESOLUTION = 100  # The simulation cannot place n much better than to one part in this.
_MOST_PASSES = 5
_STEPS_SEEN = 4
_PLOTTED_DRAWS = 10_240
_TIES_NOTE = (
    "The pilot's ties are kept, as the real test keeps them, so the critical value depends on the "
    "judges drawn."
)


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
        [point] = powers(study, [n], min(FEWEST_DRAWS, options.draws or FEWEST_DRAWS), options)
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
    draws = affordable_draws(study, range(guess - reach, guess + reach, stride), options)
    low, high, found = guess - reach, guess + reach, dict[int, Point]()
    for _ in range(_MOST_PASSES):
        sizes = {min(max(n, study.fewest), most) for n in range(low, high + 1, stride)}
        found |= {p.n: p for p in powers(study, sorted(sizes - set(found)), draws, options)}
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
    nulls = powers(alike, [point.n for point in points], draws, options)
    return [
        point._replace(critical=with_simulated_level(null.critical, null.power, null.interval))
        for point, null in zip(points, nulls, strict=True)
    ]


def _at_sizes(study: Study, sizes: Sequence[int], options: Options) -> Search:
    if sizes[0] < study.fewest or sizes[-1] > study.most:
        raise InputError(f"n must be from {study.fewest} to {study.most:,} for this design")
    draws = affordable_draws(study, sizes, options)
    points = powers(study, sizes, draws, options)
    return Search(points[-1], None, points, draws)


def _search_notes(search: Search, wanted: float) -> list[str]:
    first, steady, tried, _ = search
    sizes = [point.n for point in tried]
    span, smallest = f"from {sizes[0]:,} to {sizes[-1]:,}", f"with a power of {wanted:g}"
    notes = [f"This is the smallest n {smallest}; every n {span} was tried."]
    if sizes[-1] - sizes[0] >= len(sizes):
        notes = [f"Of {len(sizes)} sizes tried {span}, this is the smallest {smallest}."]
    if steady != first.n:
        dip = next(point for point in tried if point.n > first.n and point.power < wanted)
        holds = f", and holds at every n tried from {steady:,} on" if steady else ""
        notes.append(
            f"Power does not rise steadily with n: it falls back to {dip.power:.3f} at "
            f"n = {dip.n:,}{holds}."
        )
    could = next(point.n for point in tried if point.interval[1] >= wanted)
    surely = next((point.n for point in tried if point.interval[0] >= wanted), None)
    if could != surely:
        upper = f"as large as {surely:,}" if surely else f"above {sizes[-1]:,}"
        lower = f"as small as {could:,}" if could > sizes[0] else f"{could:,} or less"
        ends = [end for end, n in ((lower, could), (upper, surely)) if n != first.n]
        notes.append(f"Within the simulation's error it could be {' or '.join(ends)} (--draws).")
    return notes


def _comparison(best: Figures, designs: list[Figures], wanted: float | None) -> str:
    merit = "has the most power" if wanted is None else "needs the smallest n"
    close = [
        other.design
        for other in designs
        if other is not best
        and other.n == best.n
        and (wanted is not None or (other.high or 0) >= (best.low or 0))
    ]
    level = "; so does" if wanted is not None else ", but its interval overlaps that of"
    rivals = f"{level} {' and '.join(close)}" if close else ""
    return f"Of the {len(designs)} designs this one {merit}{rivals}."


def plan_by_simulation(
    studies: Sequence[Study], sizes: Sequence[int], wanted: float | None, options: Options
) -> Plan:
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
    notes = [] if wanted is None else _search_notes(search, wanted)
    if isinstance(study, TiedStudy):
        notes.append(_TIES_NOTE)
    elif best.critical_value is None:
        notes.append("No outcome of so small a study is significant at this level.")
    if len(studies) > 1:
        notes.append(_comparison(best, designs, wanted))

    def plotted() -> list[Figures]:
        found, largest = [], max(design.n for design in designs)
        for each in studies:
            spread = plotted_sizes(each.fewest, largest, each.most)
            draws = min(_PLOTTED_DRAWS, affordable_draws(each, spread, options))
            found += [
                _figures(each, point, draws) for point in powers(each, spread, draws, options)
            ]
        return found

    return Plan(
        statistic=study.statistic.name,
        _request=study.request(best.n),
        unit=study.unit,
        **fields_of(best, designs, curves),
        method="monte-carlo",
        seed=options.seed,
        alpha=float(options.alpha),
        target=wanted,
        n_steady=search.steady,
        notes=notes,
        _curves=(lambda: curves) if len(sizes) > 1 else plotted,
    )
