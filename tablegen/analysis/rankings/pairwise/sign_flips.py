"""Test every pair by giving each judge's difference a random sign."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tablegen_kernels.arrays import Floats, Ints
from tablegen_kernels.batches import map_batches
from tablegen_kernels.rows import of_signs

from ....nulls.signs.flips import Flips, flips_of, limiting_tails
from ....store.methods import SharedWork
from ....store.rows import is_short
from ...options import Options, announce
from ...posthoc.verdicts import pairs_of
from .judge_differences import BlockValues, FlipTest

_CELLS_AT_ONCE = 10**6
_PAIR_WORK, _TERM_WORK = 60_000, 300  # nanoseconds to set a count up
_QUICK_COUNTS, _WIDEST = 5e8, 40_000  # nanoseconds for all pairs; a term that a kernel takes
_SETTLED = ("exact", "inversion")


class PairTails(NamedTuple):
    """Each pair's one-sided p-values, in the order of `pairs_of`."""

    first: Ints
    second: Ints
    lead: Ints  # 1 if the test favours the first, -1 if the second, 0 if neither
    judges: Ints  # who tell the two apart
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
        return list(np.where(np.isin(self.method, _SETTLED), errors.astype(object), np.array(None)))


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
        signs = np.sign(terms.sum(axis=1)).astype(np.int64)
        toward, away, binomial = limiting_tails(terms)
        methods = np.array(["normal", "binomial"], object)[binomial.astype(np.int64)]
        errors, judges = np.zeros(len(terms)), np.count_nonzero(terms, axis=1)
        if options.method != "asymptotic" and _suits_kernel(abs(terms), len(first)):
            from tablegen_kernels.row_tails import row_tails

            rows = of_signs(terms.astype(np.int64) * np.where(signs < 0, -1, 1)[:, None])
            short = is_short(rows)
            tails, errors = row_tails(rows, short, ~short & (options.method != "exact"), "both")
            done = ~np.isnan(tails).any(axis=1)
            away[done], toward[done] = tails[done].T
            methods[done] = np.where(short, *_SETTLED)[done]
        return signs, judges, toward, away, methods, errors

    with options.effort.resources("Testing pairs") as (threads, _, progress):
        parts = list(map_batches(lambda i, _: of_run(*runs[i]), len(runs), 1, threads, progress))
    found = PairTails(first, second, *map(np.concatenate, zip(*parts, strict=True)))
    _count(found, data, test, options)
    return found


def _suits_kernel(sizes: NDArray[Any], pairs: int) -> bool:
    """A few short counts are quicker than loading a kernel, and very uneven scores defeat it."""
    judges = len(sizes.T)
    work = _PAIR_WORK + judges * (_TERM_WORK + judges * float(sizes.sum(axis=1).max()) / 20)
    return pairs * work > _QUICK_COUNTS and int(sizes.max()) <= max(_WIDEST, 4 * judges)


def _count(found: PairTails, data: BlockValues, test: FlipTest, options: Options) -> None:
    """Count what is left: all for 'exact', else the smallest p first while time lasts."""
    shared = SharedWork(options.method)
    known: dict[Flips, tuple[float, float]] = {}
    told = False
    [left] = np.nonzero(~np.isin(found.method, _SETTLED))
    for done, i in enumerate(left[np.argsort(found.toward[left], kind="stable")].tolist()):
        first, second = int(found.first[i]), int(found.second[i])
        if not shared.spend(_PAIR_WORK + (test.work + _TERM_WORK) * data.width(first)):
            return
        flips = flips_of(test.terms(data.against(first, slice(second, second + 1)))[0])
        if flips not in known:
            if not shared.counts(cost := flips.cost()):
                continue
            if options.method == "exact" and not told:
                work = (cost.work + _PAIR_WORK) * (len(left) - done)
                told = announce("counting each pair", work, "--method auto is quicker", options)
            known[flips] = flips.tails()
        found.toward[i], found.away[i] = known[flips]
        found.method[i] = "exact"
