"""Permutation p-values for the tests that go with T, whose chi-squares need large frequencies."""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from tablegen_kernels.arrays import Floats, Ints

from ...analysis.options import Budget, Options, planned_draws
from ...core.draws import Draws
from ...core.reference import PValue
from ...store.methods import simulates
from .model import ORDERS, Frequencies

_BUDGET = Budget(1e9, 199, 9_999)
_ENOUGH_DRAWS = 999
_CELLS_AT_ONCE = 10**6
_SWEEPS = 8  # steps between draws, for each ranking
_LONGEST_CHAIN = 10  # times the usual length; chains from an object that always wins never close
_STEP_WORK, _UNCACHED_STEP_WORK, _TRIPLE_WORK = 30, 300, 400  # nanoseconds
_CACHED_RANKINGS = 20_000
_MOST_WALKING = 1.5e7  # nanoseconds between draws; a shorter walk costs power, not validity
_MOST_BIAS = 0.15  # of the likelihood ratio, in its standard deviations

Batches = Iterator[Floats]  # of frequencies [draw, triple, order]


def is_sparse(expected: Floats) -> bool:
    """By Cochran's rule, or by Williams' estimate of the likelihood ratio's excess."""
    if (expected < 5).mean() > 0.2 or expected.min() < 1e-9:
        return True
    return bool((1 / (6 * expected)).sum() > _MOST_BIAS * math.sqrt(2 * expected.size))


def _batch_sizes(draws: int, data: Frequencies) -> list[int]:
    most = min(max(1, _CELLS_AT_ONCE // data.observed.size), 1000)
    return [min(most, draws - done) for done in range(0, draws, most)]


class AtRandom(NamedTuple):
    """The null hypothesis that all treatments are equal."""

    data: Frequencies

    def work(self) -> float:
        return _TRIPLE_WORK * len(self.data.members)

    def batches(self, draws: int, random: np.random.Generator) -> Batches:
        times = self.data.times.astype(np.int64)
        for size in _batch_sizes(draws, self.data):
            yield random.multinomial(times, np.full(6, 1 / 6), (size, len(times))).astype(float)


class GivenTotals(NamedTuple):
    """The null hypothesis that the model holds, with any rating for each of the `owners`."""

    data: Frequencies
    owners: Ints  # [triple, 3]
    sets: int = 1  # of owners that never meet

    def _steps(self) -> tuple[float, float]:
        """How many to take between draws, and the work of each."""
        rankings = float(self.data.times.sum())
        each = min(_STEP_WORK * max(1, rankings / _CACHED_RANKINGS), _UNCACHED_STEP_WORK)
        return min(_SWEEPS * rankings, _MOST_WALKING / each), each

    def work(self) -> float:
        return math.prod(self._steps()) + _TRIPLE_WORK * len(self.owners) / 2

    def batches(self, draws: int, random: np.random.Generator) -> Batches:
        """Two walks from the data, which so has a random place in one reversible chain. That
        makes p valid however slowly the chain mixes (Besag and Clifford, 1989)."""
        from tablegen_kernels.exchanges import Deck, walk

        observed = self.data.observed.astype(np.int64).ravel()
        row, order = np.divmod(np.repeat(np.arange(len(observed)), observed), 6)
        owner = np.unique(self.owners, return_inverse=True)[1].reshape(-1, 3)[row].ravel()
        starts = np.append(0, np.bincount(owner).cumsum())
        deck = Deck(owner, owner.argsort(kind="stable"), starts, row)
        usual = math.ceil((len(starts) - 1) / self.sets)
        moves, before = math.ceil(self._steps()[0] / usual), int(random.integers(draws + 1))
        for length in (before, draws - before):
            places = ORDERS.argsort(axis=1)[order].ravel()
            for size in _batch_sizes(length, self.data):
                counts = np.zeros((size, *self.data.observed.shape))
                seed = random.integers(2**64, dtype=np.uint64)
                walk(deck, places, moves, _LONGEST_CHAIN * usual, seed, counts)
                yield counts


def reordered(
    null: AtRandom | GivenTotals,
    statistics: Callable[[Floats], Sequence[Floats]],
    work: float,
    sparse: bool,
    options: Options,
) -> list[PValue] | None:
    """A p-value for each statistic of the frequencies; their `work` is in nanoseconds a draw.

    None if chi-square was asked for, or if it will do and simulating would take long.
    """
    work += null.work()
    if not simulates(options.method, sparse, work * _ENOUGH_DRAWS <= _BUDGET.work):
        return None
    draws, done, parts = planned_draws(work, options, _BUDGET), 0, []
    with options.effort.resources("Simulating") as resources:
        for batch in null.batches(draws, np.random.default_rng(options.seed)):
            parts.append(np.stack(statistics(batch)))
            resources.progress((done := done + len(batch)) / draws)
    observed = np.stack(statistics(null.data.observed[None]))[:, 0].tolist()
    pairs = zip(np.hstack(parts), observed, strict=True)
    return [Draws(values, seed=options.seed).test(value) for values, value in pairs]
