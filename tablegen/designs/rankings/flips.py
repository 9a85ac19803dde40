"""Test every pair by giving each judge's difference between the two a random sign."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tablegen_kernels.arrays import Floats, Ints
from tablegen_kernels.batches import map_batches

from ...analysis.options import Options, announce
from ...analysis.posthoc import pairs_of
from ...analysis.rounding import error_of_difference, rounding_error, tie_starts
from ...store.flips import SETTLED, counted_tails, flip_tails

_CELLS_AT_ONCE = 10**6


class JudgeDifferences(NamedTuple):
    """One object less each of some others: [other, judge]. It is 0 where a judge missed one."""

    values: NDArray[Any]
    judges: Ints  # who saw both
    noise: Floats | None  # what rounding may have added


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
        """The cells that go into comparing `anchor` with one other object."""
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


BlockValues = CompleteBlocks | IncompleteBlocks


class PairTails(NamedTuple):
    """Each pair's one-sided p-values, in the order of `pairs_of`."""

    first: Ints
    second: Ints
    judges: Ints  # who tell the two apart
    lead: Ints  # 1 if the test favours the first, -1 if the second, 0 if neither
    toward: Floats  # the one-sided p in that direction
    away: Floats  # and in the other
    method: NDArray[Any]
    error: Floats  # of `toward`, if it is by inversion

    def pvalues(self, alternative: str = "two-sided") -> Floats:
        """'greater' asks whether the second is the better."""
        if alternative == "two-sided":
            return np.asarray(np.minimum(2 * self.toward, 1))
        return np.where(
            self.lead == (-1 if alternative == "greater" else 1), self.toward, self.away
        )

    def errors(self, alternative: str) -> list[float | None]:
        """The tail away from the lead is 1 less one that is no larger than `toward`."""
        errors = (1 + (alternative == "two-sided")) * self.error
        errors += np.spacing(self.pvalues(alternative)) * (errors > 0)
        return list(np.where(np.isin(self.method, SETTLED), errors.astype(object), np.array(None)))


def batches(data: BlockValues, control: int | None = None) -> Iterator[tuple[int, slice]]:
    """All pairs in the order of `pairs_of`, as an object and a run of others."""
    p = data.objects
    runs = [(a, a + 1, p) for a in range(p)]
    if control is not None:
        runs = [(control, 0, control), (control, control + 1, p)]
    for anchor, start, stop in runs:
        size = max(1, _CELLS_AT_ONCE // data.width(anchor))
        for first in range(start, stop, size):
            yield anchor, slice(first, min(first + size, stop))


def flip_tests(
    data: BlockValues, test: FlipTest, options: Options, control: int | None = None
) -> PairTails:
    """Every pair, or the control and each other object."""
    runs, (first, second) = list(batches(data, control)), pairs_of(data.objects, control)
    work = test.work * sum(data.width(a) * (s.stop - s.start) for a, s in runs)
    announce(f"{test.name} of every pair", work, "fewer objects are quicker", options)

    def of_run(anchor: int, others: slice) -> tuple[NDArray[Any], ...]:
        terms = test.terms(data.against(anchor, others))
        return np.count_nonzero(terms, axis=1), *flip_tails(terms, options.method, len(first))

    def terms_of(i: int) -> NDArray[Any]:
        return test.terms(data.against(int(first[i]), slice(second[i], second[i] + 1))).ravel()

    with options.effort.resources("Testing pairs") as (threads, _, progress):
        parts = list(map_batches(lambda i, _: of_run(*runs[i]), len(runs), 1, threads, progress))
    found = PairTails(first, second, *map(np.concatenate, zip(*parts, strict=True)))
    [left] = np.nonzero(~np.isin(found.method, SETTLED))
    smallest_first = left[np.argsort(found.toward[left], kind="stable")].tolist()
    tell = partial(
        announce, "counting each pair", quicker="--method auto is quicker", options=options
    )
    for i, tails in counted_tails(
        smallest_first, terms_of, lambda i: data.width(first[i]), test.work, options.method, tell
    ):
        (found.toward[i], found.away[i]), found.method[i] = tails, "exact"
    return found
