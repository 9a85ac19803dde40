"""The step of adding one judge, and a thread's place in the depth-first walk of its vectors.

`lanes` is a tuple whose length is the number of limbs added at once; Numba compiles a version
for each length.
"""

from typing import NamedTuple

import numpy as np

from ..arrays import Ints, Words
from ..intrinsics import add_vector, at, put, store_vector, zero_vector
from ..jit import helper
from .insertion import Numbering, count_below
from .sizing import BLOCK_WORDS, VECTOR_LANES
from .subsets import ScoreSubsets
from .tally import Tally, append_total

Lanes = tuple[int, ...]

VANISHES = 0  # Where H holds zeros.
MOST_OWED = 16  # a power of two
_BLOCK = (0,) * BLOCK_WORDS


class Step(NamedTuple):
    old: Words
    new: Words  # empty after the last judge, whose states are only tallied
    limbs: int  # of `old` and H
    new_limbs: int
    limb_bits: int
    moduli: Words  # if any, a limb is the count modulo one of these; 0 stands for 2^64
    old_reach: Ints  # [j]: the most that j totals could sum to before this judge
    reach: Ints  # and after
    mirrored: bool  # new(r) = new(reach[1] - r), so only half is computed
    images_within: int  # The next judge reads no image whose median is further off centre.


class Walk(NamedTuple):
    H: Words
    level_start: Ints
    array_start: Ints  # [U]: where H[U] starts
    r: Ints
    next: Ints  # [j]: the next value that r[j] takes
    last: Ints  # and the last
    left: Ints  # [j]: r[j] + ... + r[p - 1]
    number: Ints  # [j]: the number of the first vector with the prefix r[:j]
    term_array: Ints
    term_map: Ints
    term_run: Ints
    inserted: Ints  # [term]: the first two totals less their scores, the larger first
    sources: Ints  # [term, B]: a number in `old`
    owed: Ints  # rows (a vector's number, its mirror image's): counts yet to be copied


@helper
def limbs_of(step: Step, lanes: Lanes) -> int:
    """The limbs of a count: a compile-time constant where `lanes` fixes it."""
    return len(lanes) if len(lanes) < VECTOR_LANES else step.limbs


@helper
def set_bounds(step: Step, walk: Walk, j: int) -> None:
    """Set the least and the most that r[j] can be after the prefix r[:j]."""
    p, left = len(walk.r), at(walk.left, j)
    least = most = 0
    if j < p:
        least = (left + p - j - 1) // (p - j)
        most = at(step.reach, j + 1) - (at(step.reach, p) - left)
        if j > 0:
            most = min(most, at(walk.r, j - 1))
        # Of a vector and its mirror image, take the one whose median is higher.
        if step.mirrored and 2 * j < p:
            least = max(least, (at(step.reach, 1) + 1) >> 1)
        elif step.mirrored and 2 * j == p:
            least = max(least, at(step.reach, 1) - at(walk.r, j - 1))
    put(walk.next, j, least)
    put(walk.last, j, most)


@helper
def append(numbering: Numbering, walk: Walk, tally: Tally, j: int, x: int) -> None:
    left = at(walk.left, j)
    put(walk.r, j, x)
    put(walk.left, j + 1, left - x)
    put(walk.number, j + 1, at(walk.number, j) + count_below(numbering, len(walk.r) - j, left, x))
    if len(tally.sums):
        append_total(tally, walk.r, j)


class Limits(NamedTuple):
    """What a prefix r[:j] leaves, read once for all the sets of scores."""

    left: int
    next: int
    last: int
    old_least: int  # The old vector's remainder has this sum or more,
    old_slack: int  # its lead exceeds that sum by this at most,
    old_most: int  # and no old total is above this.


@helper
def limits_after(step: Step, walk: Walk, j: int) -> Limits:
    p, reach = len(walk.r), step.old_reach
    least, slack = at(reach, p) - at(reach, j), at(reach, min(j + 1, p)) - at(reach, p)
    return Limits(at(walk.left, j), at(walk.next, j), at(walk.last, j), least, slack, at(reach, 1))


@helper
def remainders(limits: Limits, sets: ScoreSubsets, u: int) -> tuple[int, int, int, int]:
    """The remainders that H[U] needs: their sum, and leads least <= held <= most.

    H[U] is zero where the lead is above `held`, and everywhere if `held` is below `least`.
    """
    total = limits.left - at(sets.unused_sum, u)
    if total < limits.old_least:
        return total, 0, -1, -1
    # No later total is above r[j], and each has an unused score in it.
    most = limits.last - at(sets.unused_min, u)
    least = max(0, limits.next - at(sets.unused_max, u))
    return total, least, min(most, limits.old_most, total + limits.old_slack), most


@helper
def clear(walk: Walk, first: int, end: int) -> None:
    for word in range(first, end):
        walk.H[np.uint64(word)] = 0


@helper
def sum_runs(
    words: Words, walk: Walk, limbs: int, target: int, first: int, end: int, terms: int
) -> None:
    """Sum the counts from `first` to `end`. The last block spills past them, into H's next words.

    Where the inserted totals lead, remainders keep their order. The terms' counts then lie side by
    side, no index map is needed, and one addition serves several counts.

    A term's count number 0 would be at words[term_run[term]], and the sum's at H[target].
    """
    for word in range(first * limbs, end * limbs, BLOCK_WORDS):
        total = zero_vector(_BLOCK)
        for term in range(terms):
            total = add_vector(words, at(walk.term_run, term) + word, total)
        store_vector(walk.H, target + word, total)
