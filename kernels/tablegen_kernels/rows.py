"""Many samples ranked at once, a sample to a row. This does not load Numba."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .arrays import Ints

Flags = NDArray[np.bool_]

ANY = -1  # as a group's size: each score is in the sum by a fair coin
_CELLS_A_BATCH, _LEAST_BATCHES, _LEAST_ROWS = 2**19, 16, 128


class Rows(NamedTuple):
    """The rows' distinct scores side by side, and what `inversion.tails` asks of each row."""

    scores: Ints
    ties: Ints
    starts: Ints  # [row + 1]
    sizes: Ints
    totals: Ints


def batch_size(rows: int, width: int) -> int:
    """Enough rows to hide the interpreter, and few enough to share among threads."""
    return max(1, min(_CELLS_A_BATCH // max(width, 1), max(rows // _LEAST_BATCHES, _LEAST_ROWS)))


def by_row(values: Ints, starts: Ints) -> Ints:
    """The sum of each row's values."""
    before = np.zeros(len(values) + 1, np.int64)
    values.cumsum(out=before[1:])
    return before[starts[1:]] - before[starts[:-1]]


def _runs(values: NDArray[Any], chosen: Flags, present: Flags) -> tuple[Any, Ints, Ints, Ints]:
    """Of each run of equal values: the value, its length, how many are chosen. And row starts."""
    rows, width = values.shape
    order = (values.argsort(axis=1) + width * np.arange(rows)[:, None]).ravel()
    order = order[present.ravel()[order]]
    ascending, ends = values.ravel()[order], np.zeros(rows + 1, np.int64)
    present.sum(axis=1).cumsum(out=ends[1:])
    new = np.ones(len(order) + 1, bool)
    new[1:-1], new[ends] = ascending[1:] != ascending[:-1], True
    [edges] = new.nonzero()
    taken = by_row((chosen & present).ravel()[order], edges)
    return ascending[edges[:-1]], edges[1:] - edges[:-1], taken, edges.searchsorted(ends)


def _doubled_ranks(ties: Ints, starts: Ints, below: Any = 0) -> Ints:
    before = (values := by_row(ties, starts)).cumsum() - values - below
    return np.asarray(2 * (ties.cumsum() - before.repeat(starts[1:] - starts[:-1])) - ties + 1)


def of_groups(values: NDArray[Any], first: Flags, present: Flags) -> Rows:
    """The first group's sum of twice the midranks."""
    _, ties, taken, starts = _runs(values, first, present)
    scores = _doubled_ranks(ties, starts)
    return Rows(scores, ties, starts, by_row(taken, starts), by_row(taken * scores, starts))


def of_signs(signed: NDArray[Any], below: Ints | None = None) -> Rows:
    """The sum of the positive terms; or, with so many ranks `below`, of twice their midranks."""
    sizes, ties, taken, starts = _runs(abs(signed), signed > 0, signed != 0)
    scores = sizes.astype(np.int64) if below is None else _doubled_ranks(ties, starts, below)
    return Rows(scores, ties, starts, np.full(len(signed), ANY), by_row(taken * scores, starts))
