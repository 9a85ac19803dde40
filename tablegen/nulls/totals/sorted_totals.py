"""Histograms of summaries of column totals, by whichever kernel suits the scores.

Close scores fill the lattice, and go to the dense kernel. Widely spread ones, such as
(1000, 1, 0), leave it nearly empty, and go to the hash table.
"""

import math
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from itertools import accumulate
from operator import mul
from typing import NamedTuple

import numpy as np
from boltons.cacheutils import cachedproperty

from tablegen_kernels.arrays import Ints
from tablegen_kernels.sorted_totals import sizing
from tablegen_kernels.sorted_totals.sizing import Judge, Summary
from tablegen_kernels.stand_ins import stands_in

from ...core.limits import BEYOND_REACH, Cost, Resources
from ..passes import Computed, ModularCount, Tallies, coprime_moduli
from ..stages import arrangements_of, small_stage_cost, stage_cost

Histograms = dict[Summary, dict[int, int]]

_MAX_CELLS = 10**6
_MAX_SPARSE_MOVES = 50_000
_ALWAYS_DENSE = 1e8
# Measured: the prediction is for whole vectors, and one or two moduli move fewer bytes.
_TIME_OF_A_NARROW_PASS = {1: 0.7, 2: 0.85}
_ONE_JUDGE = Cost(1, 1e3, 1e3)
# Nanoseconds to compile the dense kernel for counts of one limb, of two, and of more.
_COMPILING = (4.5e9, 7.5e9, 10.5e9)
_NANOSECONDS_A_TALLY, _NANOSECONDS_A_HISTOGRAM = 40, 1e5


class Route(NamedTuple):
    dense: bool
    cost: Cost


def route(judges: Sequence[Judge], wanted: Collection[Summary], threads: int) -> Route:
    if len(judges) == 1:
        return Route(True, _ONE_JUDGE)
    if len(judges) * len(judges[0]) > _MAX_CELLS:
        return Route(True, BEYOND_REACH)
    size = sizing.predict(judges, wanted, threads)
    worst = Cost(size.states, size.peak_bytes, size.additions) if size else BEYOND_REACH
    dense = Route(True, worst._replace(work=size.nanoseconds) if size else worst)
    if worst.work < _ALWAYS_DENSE and worst.memory < _ALWAYS_DENSE:
        return dense
    sparse = _sparse_cost(judges)
    by_dense = worst.work + worst.memory <= sparse.work + sparse.memory
    return dense if by_dense else Route(False, sparse)


def _sparse_cost(judges: Sequence[Judge]) -> Cost:
    p, moves = len(judges[0]), [sizing.arrangements(judge) for judge in judges]
    if max(moves) > _MAX_SPARSE_MOVES or p * sum(map(max, judges)) ** 2 >= 2**62:
        return BEYOND_REACH
    # A total is fixed by how often the object got each score.
    kinds = Counter(judges)
    totals = math.prod(math.comb(n + len(set(judge)) - 1, n) for judge, n in kinds.items())
    multisets = math.prod(math.comb(sizing.arrangements(j) + n - 1, n) for j, n in kinds.items())
    most = min(math.comb(totals + p - 2, p - 1), multisets, 10**30)
    return stage_cost([1, *[float(most)] * (len(judges) - 1)], moves, p)


def _standing_in_cost(judges: Sequence[Judge], wanted: Mapping[int, Collection[Summary]]) -> Cost:
    """Of the hash table, where the dense array bounds its states."""
    if _sparse_cost(judges) == BEYOND_REACH:
        return BEYOND_REACH
    p, states = len(judges[0]), [1, *sizing.states_after_each(judges)[1:]]
    cost = small_stage_cost(states, [sizing.arrangements(judge) for judge in judges], p)
    tallying = sum(
        sizing.turns_of(summary, p)
        * (_NANOSECONDS_A_TALLY * min(states[n - 1], cost.states) + _NANOSECONDS_A_HISTOGRAM)
        for n in wanted
        for summary in wanted[n]
    )
    return cost._replace(work=cost.work + tallying)


def _goes_dense(
    judges: Sequence[Judge], wanted: Mapping[int, Collection[Summary]], resources: Resources
) -> bool:
    if not route(judges, wanted[len(judges)], resources.threads).dense:
        return False
    from tablegen_kernels.sorted_totals.expansion import add_judge

    compiling = _COMPILING[min(sizing.limb_counts(judges)[-1], len(_COMPILING)) - 1]
    return not stands_in(
        add_judge, compiling, lambda: _standing_in_cost(judges, wanted).work_in(resources.memory)
    )


def histograms(
    judges: Sequence[Judge], wanted: Mapping[int, Collection[Summary]], resources: Resources
) -> Iterator[tuple[int, Histograms]]:
    """Yield the summaries `wanted[n]` of the first n judges' totals."""
    if 1 in wanted:
        yield 1, _of_one_judge(judges[0])
    if len(judges) == 1:
        return
    if _goes_dense(judges, wanted, resources):
        from tablegen_kernels.sorted_totals.enumeration import enumerate_totals

        yield from enumerate_totals(judges, wanted, resources.threads, resources.progress)
    else:
        yield from _sparse_histograms(judges, wanted, resources)


class ModularTotals(ModularCount):
    """The dense enumeration of two or more judges, with a modulus in each limb.

    `to_distributions` is given what `histograms` would yield.
    """

    def __init__(
        self,
        judges: Sequence[Judge],
        wanted: Mapping[int, Collection[Summary]],
        to_distributions: Callable[[Iterable[tuple[int, Histograms]]], Computed],
    ) -> None:
        self._judges, self._wanted, self._to_distributions = judges, wanted, to_distributions
        p, outcomes = len(judges[0]), list(accumulate(map(sizing.arrangements, judges), mul))
        self.key = f"sorted totals {list(judges)}"
        self._tallied = {_name(n, s): (n, s) for n in sorted(wanted) if n > 1 for s in wanted[n]}
        self.totals = {
            name: outcomes[n - 1] * sizing.turns_of(summary, p)
            for name, (n, summary) in self._tallied.items()
        }
        # A tally ignores the objects' names, so each arrangement of the first judge adds the same.
        # Its factors of 2 are left to the modulus 2^64, which a limb gives for nothing.
        self.divisor = outcomes[0] // math.gcd(outcomes[0], 1 << outcomes[0].bit_length())
        rest = max(self.totals.values()) // (self.divisor * 2**64)
        self.moduli = [
            2**64,
            *coprime_moduli(2 ** sizing.limb_bits(judges), rest, 2 * self.divisor),
        ]

    def cost(self, width: int, threads: int) -> Cost:
        size = sizing.predict(self._judges, self._wanted[len(self._judges)], threads, width)
        if size is None:
            return BEYOND_REACH
        work = size.nanoseconds * _TIME_OF_A_NARROW_PASS.get(width, 1)
        return Cost(size.states, size.peak_bytes + self._bytes_of_parts, work)

    @cachedproperty
    def _bytes_of_parts(self) -> int:
        unanimous = sizing.unanimous_totals(self._judges)
        ends = (sizing.histogram_bins(unanimous[n - 1], own)[0] for n, own in self._wanted.items())
        return 8 * len(self.moduli) * sum(int(end[-1]) for end in ends)

    def count(self, moduli: Sequence[int], block: int, resources: Resources) -> list[Tallies]:
        from tablegen_kernels.sorted_totals.enumeration import enumerate_residues

        steps = enumerate_residues(
            self._judges, self._wanted, moduli, resources.threads, resources.progress
        )
        found = {_name(n, s): rows for n, by_summary in steps for s, rows in by_summary.items()}
        return [{name: rows[i] for name, rows in found.items()} for i in range(len(moduli))]

    def distributions(self, counts: Iterable[tuple[str, list[int]]]) -> Computed:
        return self._to_distributions(self._histograms(counts))

    def _histograms(
        self, counts: Iterable[tuple[str, list[int]]]
    ) -> Iterator[tuple[int, Histograms]]:
        if 1 in self._wanted:
            yield 1, _of_one_judge(self._judges[0])
        unanimous, units = sizing.unanimous_totals(self._judges), sizing.lattice_units(self._judges)
        found: Histograms = {}
        for name, bins in counts:
            n, summary = self._tallied[name]
            found[summary] = sizing.histogram(summary, bins, unanimous[n - 1], units[n - 1])
            if len(found) == len(self._wanted[n]):
                yield n, found
                found = {}


def _name(n: int, summary: Summary) -> str:
    return f"{summary.name.lower()} of {n} judges"


def _of_one_judge(judge: Judge) -> Histograms:
    p, ways = len(judge), sizing.arrangements(judge)
    second, top = sorted(judge)[-2:]
    lead: Counter[int] = Counter()
    distance: Counter[int] = Counter()
    for score, copies in Counter(judge).items():
        lead[(second if score == top else top) - score] += ways * copies // p
        distance[max(top - score, score)] += ways * copies // p
    fixed = (sum(score**2 for score in judge), top, 0, top)
    tallies = [{value: ways} for value in fixed] + [lead, distance]
    return {summary: dict(sorted(tallies[summary].items())) for summary in Summary}


def _sparse_histograms(
    judges: Sequence[Judge], wanted: Mapping[int, Collection[Summary]], resources: Resources
) -> Iterator[tuple[int, Histograms]]:
    from tablegen_kernels.labelled import Stage, count_states, sort_columns
    from tablegen_kernels.limbs import Histogram

    p = len(judges[0])
    stages = {judge: Stage(arrangements_of(judge), sort=True) for judge in set(judges)}
    each = [stages[judge] for judge in judges]
    counted = count_states(
        [0] * p, each, sort_columns(p), resources.memory, resources.progress, resources.threads
    )
    for n, (rows, counts) in enumerate(counted, 1):
        if n > 1 and n in wanted:
            found: Histograms = {}
            for summary in wanted[n]:
                turns, histogram = _values(summary, rows.astype(np.int64)), Histogram()
                for values in turns:
                    histogram.add(values, counts)
                found[summary] = histogram.counts(len(turns))
            yield n, found


def _values(summary: Summary, r: Ints) -> list[Ints]:
    """A summary of ascending totals: once, or with each position in turn as the chosen one."""
    low, high = r[:, 0], r[:, -1]
    if summary is Summary.LEAD:
        return [*(high - chosen for chosen in r.T[:-1]), r[:, -2] - high]
    if summary is Summary.DISTANCE:
        return [np.maximum(high - chosen, chosen - low) for chosen in r.T]
    return [((r**2).sum(axis=1), high, low, high - low)[summary]]
