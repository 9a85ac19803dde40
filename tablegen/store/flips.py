"""Which way each of many tests by random signs gets its tails: a limit, a kernel or a count."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tablegen_kernels.rows import of_signs

from ..nulls.signs.flips import Flips, flips_of, limiting_tails
from .methods import SharedWork
from .rows import is_short

_PAIR_WORK, _TERM_WORK = 60_000, 300  # nanoseconds to set a count up
_QUICK_COUNTS, _WIDEST = 5e8, 40_000  # nanoseconds for all pairs; a term that a kernel takes
SETTLED = ("exact", "inversion")


def _suits_kernel(sizes: NDArray[Any], pairs: int) -> bool:
    """A few short counts are quicker than loading a kernel, and very uneven scores defeat it."""
    judges = len(sizes.T)
    work = _PAIR_WORK + judges * (_TERM_WORK + judges * float(sizes.sum(axis=1).max()) / 20)
    return pairs * work > _QUICK_COUNTS and int(sizes.max()) <= max(_WIDEST, 4 * judges)


def flip_tails(terms: NDArray[Any], method: str, tests: int) -> tuple[NDArray[Any], ...]:
    """For some of so many `tests`, a row each: the sum's sign, the tails toward it and away from
    it, the method and the error. What is not `SETTLED` is a limit, and may yet be counted."""
    signs = np.sign(terms.sum(axis=1)).astype(np.int64)
    toward, away, binomial = limiting_tails(terms)
    methods = np.array(["normal", "binomial"], object)[binomial.astype(np.int64)]
    errors = np.zeros(len(terms))
    if method != "asymptotic" and _suits_kernel(abs(terms), tests):
        from tablegen_kernels.row_tails import row_tails

        rows = of_signs(terms.astype(np.int64) * np.where(signs < 0, -1, 1)[:, None])
        short = is_short(rows)
        tails, errors = row_tails(rows, short, ~short & (method != "exact"), "both")
        done = ~np.isnan(tails).any(axis=1)
        away[done], toward[done] = tails[done].T
        methods[done] = np.where(short, *SETTLED)[done]
    return signs, toward, away, methods, errors


def counted_tails(
    left: list[int],
    terms: Callable[[int], NDArray[Any]],
    cells: Callable[[int], int],
    cell_work: float,
    method: str,
    announce: Callable[[float], bool],
) -> Iterator[tuple[int, tuple[float, float]]]:
    """Count the tests that are `left`: all for 'exact', and otherwise in order while time lasts.

    A test's terms take `cell_work` nanoseconds for each of its cells.
    """
    shared, told = SharedWork(method), False
    known: dict[Flips, tuple[float, float]] = {}
    for done, test in enumerate(left):
        if not shared.spend(_PAIR_WORK + (cell_work + _TERM_WORK) * cells(test)):
            return
        if (flips := flips_of(terms(test))) not in known:
            if not shared.counts(cost := flips.cost()):
                continue
            if method == "exact" and not told:
                told = announce((cost.work + _PAIR_WORK) * (len(left) - done))
            known[flips] = flips.tails()
        yield test, known[flips]
