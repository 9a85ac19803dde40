"""What an enumeration of sorted totals will need, known before it starts.

A judge is a tuple of p non-negative integer scores whose smallest is 0, and not all are.
"""

import math
from collections import Counter
from collections.abc import Collection, Sequence
from enum import IntEnum
from functools import lru_cache
from itertools import accumulate
from operator import and_
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints
from .partitions import (
    TOO_MANY,
    count_partitions,
    insertion_map_lengths,
    longest_remainder_array,
    partition_table,
)

Judge = tuple[int, ...]

VECTOR_LANES = 4
BLOCK_WORDS = 8  # that are added at once, where counts lie side by side
ORBIT_DIGIT_BITS = 24
_MIN_LIMB_BITS = 16
_WIDEST_TAILS = 1024  # of one length and sum
_MAX_TAIL_TERMS = 10**6
_STATES_WORTH_TAILS = 20_000
_MAX_TABLE_CELLS = 10**8
_QUICK_TABLE_CELLS = 4 * 10**6

# Fitted to measured times; the benchmark's part `predictions` checks them.
_NANOSECONDS_A_TERM, _NANOSECONDS_A_LIMB = 11.4, 5.3
_POWER_OF_THE_TERMS = 0.56  # The more sets of scores there are, the more of them vanish.
_THINNING = 0.1  # After few judges, most vectors of many different scores are unattainable.


class Summary(IntEnum):
    """Functions of a vector of totals r that can be tallied. c is one chosen position."""

    SQUARES = 0  # sum of r_j^2
    LARGEST = 1
    SMALLEST = 2
    SPREAD = 3  # largest - smallest
    LEAD = 4  # max over j != c of r_j - r_c
    DISTANCE = 5  # max over j of |r_j - r_c|


class Size(NamedTuple):
    states: int  # sorted vectors after the last judge
    state_bytes: int  # an array of them
    peak_bytes: int
    additions: float  # if every state were attainable and took every term
    nanoseconds: float  # of one core


@lru_cache(maxsize=1024)
def arrangements(judge: Judge) -> int:
    """The number of distinct ways to hand out a judge's scores."""
    ways, left = 1, len(judge)
    for copies in Counter(judge).values():
        ways *= math.comb(left, copies)
        left -= copies
    return ways


def is_symmetric(judge: Judge) -> bool:
    top = max(judge)
    return sorted(judge) == sorted(top - score for score in judge)


def limb_bits(judges: Sequence[Judge]) -> int:
    """Bits kept in a limb, so that a judge's additions need no carry."""
    return 64 - max(map(arrangements, set(judges))).bit_length()


def limbs_for(bound: int, bits: int) -> int:
    """The limbs that hold any count up to `bound`. The top one uses all 64 bits."""
    return 1 + max(0, -((64 - bound.bit_length()) // bits))


def limb_counts(judges: Sequence[Judge], moduli: int = 0) -> list[int]:
    """The limbs of a count after each judge: one for each modulus, if there are any.

    Given a vector of totals, the other judges' scores fix the first judge's, so a count is at
    most the product of their arrangements.
    """
    if moduli:
        return [moduli] * len(judges)
    bits, bound, counts = limb_bits(judges), 1, [1]
    for judge in judges[1:]:
        bound *= arrangements(judge)
        counts.append(limbs_for(bound, bits))
    return counts


def orbit_digits(p: int, total: int) -> int:
    """Digits for the arrangements of a vector, which has at most `total` non-zero entries."""
    return -(-math.perm(p, min(p, total)).bit_length() // ORBIT_DIGIT_BITS)


def lattice_units(judges: Sequence[Judge]) -> list[int]:
    """[i]: the gcd of the first i + 1 judges' scores. Totals are held in this unit."""
    return list(accumulate((math.gcd(*judge) for judge in judges), math.gcd))


def unanimous_totals(judges: Sequence[Judge]) -> Ints:
    """[i]: the descending totals if the first i + 1 judges all agree, in lattice units."""
    totals = np.sort(np.array(judges, np.int64), axis=1)[:, ::-1].cumsum(axis=0)
    return np.asarray(totals // np.array(lattice_units(judges))[:, None])


def histogram_bins(unanimous: Ints, wanted: Collection[Summary]) -> tuple[Ints, Ints]:
    """Each summary's first bin (and the end of the last), and the value its first bin holds.

    A sum of squares has the parity of the sum, so its bins go in steps of two.
    """
    p, total, largest = len(unanimous), int(unanimous.sum()), int(unanimous[0])
    least_squares = total**2 // p - (total**2 // p - total) % 2
    lowest = np.array([least_squares, 0, 0, 0, -largest, 0])
    bins = [(int(unanimous @ unanimous) - least_squares) // 2, *(largest - lowest[1:])]
    return np.cumsum([0] + [bins[s] + 1 if s in wanted else 0 for s in Summary]), lowest


def histogram(summary: Summary, bins: Sequence[int], unanimous: Ints, unit: int) -> dict[int, int]:
    """The counts in a summary's bins, by ascending value."""
    lowest = int(histogram_bins(unanimous, ())[1][summary])
    power = 2 if summary is Summary.SQUARES else 1
    turns = turns_of(summary, len(unanimous))
    return {(lowest + i * power) * unit**power: c // turns for i, c in enumerate(bins) if c}


def turns_of(summary: Summary, p: int) -> int:
    """How often a vector is tallied: where one position is chosen, each takes a turn."""
    return p if summary in (Summary.LEAD, Summary.DISTANCE) else 1


def sets_by_size(judge: Judge) -> list[int]:
    """How many sub-multisets of each size a judge's scores have."""
    counts = np.ones(1, np.int64)
    for copies in Counter(judge).values():
        counts = np.convolve(counts, np.ones(copies + 1, np.int64))
    return [int(count) for count in counts]


def level_starts(fewer: Ints, judges: Sequence[Judge]) -> Ints:
    """[j]: where the partial sums for prefixes of j entries start, counted in states.

    Levels 0 and 1 are never stored. In their place stand zeros, read for a term that vanishes.
    """
    p = len(judges[0])
    sets = np.max([sets_by_size(judge) for judge in set(judges)], axis=0)
    sizes = [max(fewer.shape[2], _WIDEST_TAILS), 0]
    sizes += [sets[j] * longest_remainder_array(fewer, p - j) for j in range(2, p + 1)]
    # The gap lets a vector store run past a level's last count.
    return np.cumsum([0, *(size + BLOCK_WORDS for size in sizes)])


def room_for_tails(judge: Judge, states: int) -> int:
    """The terms to spend on a table of tails. A term holds its ways in 31 bits."""
    if len(judge) < 6 or states < _STATES_WORTH_TAILS or arrangements(judge) >= 2**31:
        return 0
    return min(states // 4, _MAX_TAIL_TERMS)


def count_states(fewer: Ints, unanimous: Ints) -> int:
    return int(fewer[-1, unanimous.sum(), unanimous[0] + 1])


def states_after_each(judges: Sequence[Judge]) -> list[int]:
    unanimous = unanimous_totals(judges)
    fewer = partition_table(len(judges[0]), int(unanimous[-1].sum()), int(unanimous[-1, 0]))
    return [count_states(fewer, totals) for totals in unanimous]


def stored_words(fewer: Ints, judges: Sequence[Judge], limbs: Sequence[int]) -> list[int]:
    """The size of each array of counts, in turn. A finer lattice takes an array of its own.

    An array is as wide as the next judge needs. The last states are tallied, and never stored.
    """
    unanimous, units, words = unanimous_totals(judges), lattice_units(judges), []
    for i in range(len(judges) - 1):
        for factor in sorted({1, units[i] // units[i + 1]}):
            words.append(limbs[i + 1] * count_states(fewer, unanimous[i] * factor))
    return words


def _terms(judge: Judge) -> float:
    """The pairs of a sub-multiset of the scores and a distinct score in it."""
    copies = Counter(judge).values()
    return math.prod(c + 1 for c in copies) * sum(c / (c + 1) for c in copies)


def _work_per_state(judges: Sequence[Judge], limbs_after: Sequence[int]) -> Floats:
    """[i]: the vector additions if none were spared, and the nanoseconds, for judge i."""
    kinds = {judge: (_terms(judge), len(set(judge)), is_symmetric(judge)) for judge in set(judges)}
    terms, distinct, symmetric = zip(*(kinds[judge] for judge in judges), strict=True)
    limbs, n = np.array(limbs_after), np.arange(1, len(judges) + 1)
    vectors = -(-limbs // VECTOR_LANES)
    additions = (np.array(terms) + 10 * len(judges[0])) * vectors
    each = _NANOSECONDS_A_TERM * np.array(terms) ** _POWER_OF_THE_TERMS * vectors
    share = (1 - 1 / n) ** (_THINNING * np.array(distinct))
    share /= 1 + np.array(list(accumulate(symmetric, and_)))  # The other half is mirrored.
    nanoseconds = share * (each + _NANOSECONDS_A_LIMB * limbs)
    return np.column_stack([additions, np.minimum(nanoseconds, additions)])


def step_work(fewer: Ints, judges: Sequence[Judge], limbs: Sequence[int]) -> Floats:
    """[i]: the additions and the nanoseconds that judge i costs."""
    states = [[count_states(fewer, totals)] for totals in unanimous_totals(judges)]
    return np.asarray(_work_per_state(judges, limbs) * states)


def predict(
    judges: Sequence[Judge], wanted: Collection[Summary], threads: int, moduli: int = 0
) -> Size | None:
    """The size of the enumeration of two or more judges, or None if it is beyond any machine."""
    p, unit = len(judges[0]), lattice_units(judges)[-1]
    total, largest = sum(map(sum, judges)) // unit, sum(map(max, judges)) // unit
    cells = (p + 1) * (total + 1) * (largest + 2)
    if cells > _MAX_TABLE_CELLS or limb_bits(judges) < _MIN_LIMB_BITS:
        return None
    states = count_partitions(p, total, largest)
    if states >= TOO_MANY:
        return None
    unanimous, limbs = unanimous_totals(judges), limb_counts(judges, moduli)
    bins = int(histogram_bins(unanimous[-1], wanted)[0][-1])
    histograms = (threads + 1) * 16 * bins * limbs[-1] * orbit_digits(p, total)
    state_bytes = 8 * states * limbs[-1]
    if cells > _QUICK_TABLE_CELLS:  # Building the table would delay a refusal: estimate.
        steps = max(1, len(judges) / (p + 1))
        last = _work_per_state(judges, limbs)[-1] * states * steps
        return Size(states, state_bytes, 2 * state_bytes + 32 * cells + histograms, *last.tolist())
    fewer = partition_table(p, total, largest)
    stored = 8 * sum(stored_words(fewer, judges, limbs)[-2:])
    top_score = max(map(max, judges))
    maps = sum(
        4 * int(insertion_map_lengths(fewer, d, top_score).sum()) for d in range(max(p - 2, 1))
    )
    partial_sums = threads * 8 * limbs[-1] * int(level_starts(fewer, judges)[-1])
    peak = 3 * fewer.nbytes + maps + stored + histograms + partial_sums
    additions, nanoseconds = step_work(fewer, judges, limbs)[1:].sum(axis=0).tolist()
    return Size(states, state_bytes, peak, additions, nanoseconds)
