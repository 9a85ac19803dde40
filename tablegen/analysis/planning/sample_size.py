"""The fewest judges or observations that give a power.

A discrete statistic's attained level rises and falls with n, and its power does too. The power of
the randomised test, whose level is alpha itself, grows steadily, and lies between `power` and
`power + step`. That tells how far to look on each side.
"""

import math
from typing import NamedTuple

from ...core.errors import InputError
from ..options import Options
from .rejections import FEWEST_DRAWS, Point, Study, affordable_draws, powers

_LARGEST_SEARCHED = 10_000
_RESOLUTION = 100  # The simulation cannot place n much better than to one part in this.
_MOST_PASSES = 5
_STEPS_SEEN = 4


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


def fewest(study: Study, wanted: float, options: Options) -> Search:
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
