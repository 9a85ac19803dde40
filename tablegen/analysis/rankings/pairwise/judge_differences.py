"""Each judge's difference between two objects, and the terms that tests of a pair sum."""

from collections.abc import Callable
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from tablegen_kernels.arrays import Floats, Ints

from ...rounding import error_of_difference, rounding_error, tie_starts


class JudgeDifferences(NamedTuple):
    """One object less each of some others: [other, judge]. It is 0 where a judge missed one."""

    values: NDArray[Any]
    judges: Ints  # who saw both
    noise: Floats | None  # what rounding may have added


class BlockValues(Protocol):
    objects: int

    def against(self, anchor: int, others: slice) -> JudgeDifferences: ...

    def width(self, anchor: int) -> int:
        """The cells that go into comparing `anchor` with one other object."""


def _noise(values: NDArray[Any]) -> Floats | None:
    return rounding_error(values) if values.dtype == float else None


class CompleteBlocks:
    def __init__(self, values: NDArray[Any]) -> None:
        """`values` is [judge, object], and high is best."""
        self._values, self.objects = np.ascontiguousarray(values.T), values.shape[1]
        self._noise = _noise(self._values)

    def against(self, anchor: int, others: slice) -> JudgeDifferences:
        differences = self._values[anchor] - self._values[others]
        noise = None
        if self._noise is not None:
            noise = error_of_difference(differences, self._noise[anchor], self._noise[others])
        return JudgeDifferences(differences, np.full(len(differences), differences.shape[1]), noise)

    def width(self, anchor: int) -> int:
        return int(self._values.shape[1])


class IncompleteBlocks:
    """Replicates are summed. A judge counts for two objects that were given equally often,
    since only then can their values be swapped."""

    def __init__(self, judge: Ints, item: Ints, values: NDArray[Any], objects: int) -> None:
        judges, self.objects = int(judge.max()) + 1, objects
        cells, cell, self._times = np.unique(
            item.astype(np.int64) * judges + judge, return_inverse=True, return_counts=True
        )
        self._item, self._judge = np.divmod(cells, judges)
        self._starts = np.searchsorted(self._item, np.arange(objects + 1))
        self._values = np.bincount(cell, values).astype(values.dtype)
        noise = _noise(values)
        self._noise = (
            None if noise is None else np.bincount(cell, noise) * self._times
        )  # Sums round too.

    def against(self, anchor: int, others: slice) -> JudgeDifferences:
        start, stop = self._starts[anchor : anchor + 2]
        theirs = np.arange(self._starts[others.start], self._starts[others.stop])
        own = start + np.searchsorted(self._judge[start:stop], self._judge[theirs])
        own, theirs = own[own < stop], theirs[own < stop]
        both = (self._judge[own] == self._judge[theirs]) & (self._times[own] == self._times[theirs])
        own, theirs = own[both], theirs[both]
        row = self._item[theirs] - others.start
        judges = np.bincount(row, minlength=others.stop - others.start)
        place = row, np.arange(len(row)) - (judges.cumsum() - judges)[row]
        differences, noise = np.zeros((len(judges), max(judges.max(), 1)), self._values.dtype), None
        differences[place] = self._values[own] - self._values[theirs]
        if self._noise is not None:
            noise = np.zeros(differences.shape)
            noise[place] = error_of_difference(
                differences[place], self._noise[own], self._noise[theirs]
            )
        return JudgeDifferences(differences, judges, noise)

    def width(self, anchor: int) -> int:
        return 3 * len(self._item) // self.objects + 1  # Finding the shared judges costs more.


def _signs(differences: JudgeDifferences) -> Ints:
    return np.asarray((differences.values > 0).astype(np.int64) - (differences.values < 0))


def _signed_ranks(differences: JudgeDifferences) -> Ints:
    """Twice the midranks of the sizes. Zeros are ranked, and then count for nothing (Pratt)."""
    sizes = np.abs(differences.values)
    signs = _signs(differences)
    width = differences.values.shape[1]
    noise = np.zeros(sizes.shape) if differences.noise is None else differences.noise
    signs[sizes < noise] = 0
    sizes[signs == 0] = 0
    order = np.arange(len(sizes))[:, None], sizes.argsort(axis=1)
    new_run = tie_starts(sizes[order], (noise * (signs != 0))[order])
    edges = np.append(np.flatnonzero(new_run), new_run.size)
    lengths = np.diff(edges)
    doubled = np.empty(sizes.shape, np.int64)
    doubled[order] = np.repeat(2 * (edges[:-1] % width) + lengths + 1, lengths).reshape(sizes.shape)
    return np.asarray(signs * (doubled - 2 * (width - differences.judges[:, None])))


class FlipTest(NamedTuple):
    """A test that gives each judge's term a random sign."""

    name: str
    terms: Callable[[JudgeDifferences], NDArray[Any]]
    work: float  # nanoseconds a cell


FLIP_TESTS = {
    "swap": FlipTest("the swap test", lambda differences: differences.values, 20),
    "sign": FlipTest("the sign test", _signs, 20),
    "wilcoxon": FlipTest("Wilcoxon's signed-rank test", _signed_ranks, 120),
}
