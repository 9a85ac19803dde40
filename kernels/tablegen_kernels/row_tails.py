"""The tails of many rows' sums, counted in doubles or inverted.

A row's result depends on that row alone. A few rows are walked by the interpreter, which spares
compiling the loops; the arithmetic is the same.
"""

import math
from collections.abc import Callable, Iterator

import numpy as np

from .arrays import Floats, Ints
from .dealing.two_groups import is_interpreted, tails_at_once
from .inversion.tails import above_mean, quick_tail
from .jit import driver, kernel
from .rows import ANY, Flags, Rows
from .stand_ins import interpreted

_FEW_ROWS = 100
_LOWER, _UPPER, _SMALLER, _BOTH = range(4)
_WANTED = {"less": _LOWER, "greater": _UPPER, "two-sided": _SMALLER, "both": _BOTH}


@driver
def _tails_of_signs(scores: Ints, ties: Ints, total: int) -> tuple[float, float]:
    """The chances that the scores with a plus sum to at most, and at least, the total."""
    rest = (scores * ties).sum() - total
    end = min(total, rest) + 1
    chances, spare = np.zeros(end), np.zeros(end)
    chances[0] = 0.5 ** ties.sum()
    for j in range(len(scores)):
        for _ in range(ties[j] * (scores[j] < end)):
            np.add(chances[: scores[j]], 0.0, spare[: scores[j]])
            np.add(chances[scores[j] :], chances[: end - scores[j]], spare[scores[j] :])
            chances, spare = spare, chances
    near = chances.cumsum()[-1]
    far = 1 - near + chances[-1]
    return (near, far) if total <= rest else (far, near)


@driver
def _count_signs(rows: Rows, which: Ints, tails: Floats) -> None:
    for row in which:
        own = slice(rows.starts[row], rows.starts[row + 1])
        tails[row, 0], tails[row, 1] = _tails_of_signs(
            rows.scores[own], rows.ties[own], rows.totals[row]
        )


@driver
def _count_groups(rows: Rows, which: Ints, tails: Floats) -> None:
    for row in which:
        own = slice(rows.starts[row], rows.starts[row + 1])
        scores, ties = rows.scores[own], rows.ties[own]
        tails[row, 0], tails[row, 1] = tails_at_once(
            scores, ties, len(ties) // 2, rows.sizes[row], rows.totals[row]
        )


@driver
def _invert(rows: Rows, which: Ints, wanted: int, tails: Floats, errors: Floats) -> None:
    for row in which:
        own = slice(rows.starts[row], rows.starts[row + 1])
        asked = rows.scores[own], rows.ties[own], rows.sizes[row], rows.totals[row]
        upper = wanted == _UPPER if wanted < _SMALLER else above_mean(*asked)
        tails[row, 0], tails[row, 1] = 1.0, 1.0
        for _ in range(1 if wanted < _SMALLER else 2):
            chance, error = quick_tail(*asked, upper)
            tails[row, int(upper)] = chance
            if not chance > tails[row, int(not upper)]:
                errors[row] = error
            if wanted == _SMALLER and not chance > 0.5:
                break
            upper = not upper


_COMPILED: dict[Callable[..., None], Callable[..., None]] = {
    loop: kernel(loop) for loop in (_count_signs, _count_groups, _invert)
}


def _designs(rows: Rows, which: Ints) -> Iterator[tuple[Ints, Ints, int]]:
    for row in which:
        own = slice(rows.starts[row], rows.starts[row + 1])
        yield rows.scores[own], rows.ties[own], rows.sizes[row]


def row_tails(rows: Rows, counted: Flags, inverted: Flags, wanted: str) -> tuple[Floats, Floats]:
    """[row, 2]: the lower tail and the upper, or NaN if left undone; and the smaller one's error.

    `wanted` is an alternative, or 'both'. Inversion leaves a tail that is not wanted at 1.
    """
    tails, errors = np.full((len(rows.sizes), 2), math.nan), np.zeros(len(rows.sizes))
    count: Callable[..., None] = _count_signs if rows.sizes[0] == ANY else _count_groups
    if len(which := np.flatnonzero(counted)) > _FEW_ROWS:
        count = _COMPILED[count]
    elif count is _count_groups and len(which) and is_interpreted(_designs(rows, which)):
        count = interpreted(count)
    count(rows, which, tails)
    invert = _COMPILED[_invert] if inverted.sum() > _FEW_ROWS else _invert
    invert(rows, np.flatnonzero(inverted), _WANTED[wanted], tails, errors)
    return tails, errors
