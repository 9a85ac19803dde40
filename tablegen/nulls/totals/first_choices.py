"""Each judge names one object, so the totals are multinomial, and are counted object by object.

The time is polynomial in n, and grows with p only as the counts lengthen.
"""

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import partial
from itertools import accumulate

import numpy as np

from tablegen_kernels.arrays import Ints, Ints32
from tablegen_kernels.sorted_totals.sizing import Judge, Summary

from ...core.limits import BEYOND_REACH, Cost, Resources

Wanted = Mapping[int, Collection[Summary]]
Residues = dict[tuple[int, Summary], Ints32]  # by n and summary: counts, modulo one prime

_MOST_JUDGES = 10_000
_BITS_A_PRIME = 22.9
_START = 2e7  # to load the kernels, and find the primes
# These need only the boxes that begin at 0.
_FROM_ZERO = {Summary.SQUARES, Summary.LARGEST, Summary.LEAD}


def _lows(p: int, n: int, summaries: Collection[Summary]) -> int:
    """How many values of the smallest total must be visited."""
    if set(summaries) <= {Summary.SQUARES}:
        return 0
    return 1 if set(summaries) <= _FROM_ZERO else n // p + 1


def cost(judges: Sequence[Judge], wanted: Collection[Summary], threads: int) -> Cost:
    """Beyond reach unless every judge gives one object a step, and the others none."""
    p, n = len(judges[0]), len(judges)
    if n > _MOST_JUDGES or sum(judges[0]) != 1 or any(judge != judges[0] for judge in judges):
        return BEYOND_REACH
    primes, lows = n * math.log2(p) / _BITS_A_PRIME + 1, _lows(p, n, wanted)
    squares = Summary.SQUARES in wanted
    # The more balls the smallest total takes, the fewer are left to place.
    boxes = min(lows, 0.75 + lows / 4) * n**3 / 6
    each = 0.3 * boxes + 8 * lows * n**2 + squares * (0.25 * n**4 / 24 + n**3) + 2000 * n
    values = 6 * n + squares * n**2 / 2
    # A sweep keeps every smaller n too.
    memory = 4 * (values * n / 3 + n**2) * (primes + threads) + 40 * values * (primes + 10)
    return Cost(values, memory, _START + primes * (each + values * (100 + primes)))


def _squares(p: int, sizes: Sequence[int], prime: int) -> Residues:
    from tablegen_kernels.occupancy import count_pairs

    n = max(sizes)
    start = np.cumsum([0] + [math.comb(m, 2) + 1 for m in range(n + 1)])
    ways, sums = np.zeros(start[-1], np.int32), np.zeros(math.comb(n, 2) + 1, np.int64)
    count_pairs(p, prime, start, ways, np.zeros(n + 1, np.int64), sums)
    return {(m, Summary.SQUARES): ways[start[m] : start[m + 1]].copy() for m in sizes}


def _boxes(p: int, sizes: Sequence[int], lows: int, prime: int) -> Residues:
    from tablegen_kernels.occupancy import Boxes, Cell, fill_others, tally_boxes

    n = max(sizes)
    inverses = np.array([1] + [pow(j, -1, prime) for j in range(1, n + 1)])
    over = list(accumulate(inverses.tolist(), lambda a, b: a * b % prime))
    out = Boxes(*np.zeros((5, len(sizes), 2 * n + 1), np.int64))
    others, cell = np.zeros((n + 1, n + 1), np.int32), Cell(*np.zeros((3, n + 1), np.int32))
    for low in range(lows):
        fill_others(others, low, p, prime, inverses, pow(over[low], p - 1, prime), cell)
        tally_boxes(out, np.array(sizes), others, low, np.array(over), prime)

    def counts(summary: Summary, tail: Ints, m: int) -> Ints32:
        tail = tail[: 2 * m + 1 if summary is Summary.LEAD else m + 1] % prime
        falls = summary is Summary.SMALLEST
        masses = -np.diff(tail, append=0) if falls else np.diff(tail, prepend=0)
        return np.array(masses * pow(over[m], -1, prime) % prime, np.int32)

    return {
        (m, summary): counts(summary, tails[at], m)
        for summary, tails in zip(list(Summary)[1:], out, strict=True)
        for at, m in enumerate(sizes)
    }


def _residues(p: int, wanted: Wanted, prime: int) -> Residues:
    squared = [n for n in wanted if Summary.SQUARES in wanted[n]]
    lows = {n: count for n in wanted if (count := _lows(p, n, wanted[n]))}
    found = _squares(p, squared, prime) if squared else {}
    return found | (_boxes(p, list(lows), max(lows.values()), prime) if lows else {})


def _value(summary: Summary, n: int, index: int) -> int:
    if summary is Summary.SQUARES:
        return n + 2 * index  # The index counts the pairs of judges who agree.
    return index - n if summary is Summary.LEAD else index


def histograms(
    judges: Sequence[Judge], wanted: Wanted, resources: Resources
) -> Iterator[tuple[int, dict[Summary, dict[int, int]]]]:
    """Yield the summaries `wanted[n]` of the first n judges' totals."""
    from tablegen_kernels.residues import Ring, primes_for

    p = len(judges[0])
    primes = primes_for(max(wanted) * math.log2(p))
    lanes = list(resources.in_threads(partial(_residues, p, wanted), primes))
    for n in sorted(wanted):
        ring, found = Ring(primes_for(n * math.log2(p))), {}
        for summary in wanted[n]:
            rows = np.column_stack([lane[n, summary] for lane in lanes[: len(ring.primes)]])
            taken = np.flatnonzero(rows.any(axis=1))
            counts = zip(taken.tolist(), ring.integers(rows[taken].astype(float)), strict=True)
            found[summary] = {_value(summary, n, index): count for index, count in counts}
        yield n, found
