"""The count of a whole vector, from the H of a prefix and the ways to give out the other scores.

Each function leaves the count and the vector's running figures in the tally, and returns the
vector's number.
"""

from ..intrinsics import add_multiple, add_vector, at, put, store_vector, zero_vector
from ..jit import helper
from .insertion import Numbering
from .subsets import ScoreSubsets
from .tails import Tails
from .tally import Tally, append_tail, append_total, wants_order_summaries
from .walk import VANISHES, Lanes, Walk, append

UNATTAINABLE = -1


@helper
def _source(sets: ScoreSubsets, walk: Walk, limbs: int, ending: int, gap: int) -> int:
    """Where H holds an ending's term. A sorted pair's number is half its gap."""
    old_gap = abs(gap - at(sets.endings, 3 * ending + 2))
    return int(at(walk.array_start, at(sets.endings, 3 * ending)) + (old_gap >> 1) * limbs)


@helper
def sum_pair(
    numbering: Numbering,
    sets: ScoreSubsets,
    walk: Walk,
    tally: Tally,
    lanes: Lanes,
    limbs: int,
    j: int,
    x: int,
) -> int:
    """The prefix r[:j], then x and the one total left; or the prefix alone, if that is all of r."""
    p, y = len(walk.r), at(walk.left, j) - x
    for place in range(j, p):
        append(numbering, walk, tally, place, x if place == j else y)
    top = len(sets.endings_within) - 1
    possible = at(sets.endings_within, min(y, top)) if j < p else 0
    for chunk in range(0, limbs, len(lanes)):
        total = zero_vector(lanes)
        if j == p:
            total = add_vector(
                walk.H, at(walk.array_start, len(sets.unused_sum) - 1) + chunk, total
            )
        if x >= top:  # The usual case, in a loop of its own that is spared the test.
            for ending in range(possible):
                total = add_vector(walk.H, _source(sets, walk, limbs, ending, x - y) + chunk, total)
        else:
            for ending in range(possible):
                fits = at(sets.endings, 3 * ending + 1) <= x
                source = _source(sets, walk, limbs, ending, x - y) if fits else VANISHES
                total = add_vector(walk.H, source + chunk, total)
        store_vector(tally.current, chunk, total)
    return int(at(walk.number, p))


@helper
def sum_tail(
    tails: Tails, walk: Walk, tally: Tally, lanes: Lanes, limbs: int, j: int, i: int
) -> int:
    """The prefix r[:j], then the i-th tail that can follow it."""
    p, terms, number = len(walk.r), tails.terms, at(walk.number, j) + i
    row = tails.first_row[p - j, at(walk.left, j)] + i
    for chunk in range(0, limbs, len(lanes)):
        total = zero_vector(lanes)
        for term in range(at(tails.first_term, row), at(tails.first_term, row + 1)):
            source = at(walk.array_start, at(terms, 3 * term)) + at(terms, 3 * term + 1) * limbs
            total = add_multiple(walk.H, source + chunk, at(terms, 3 * term + 2), total)
        store_vector(tally.current, chunk, total)
    bits = 0
    for limb in range(limbs):
        bits |= at(tally.current, limb)
    if bits == 0:  # Its sum of squares may have no bin.
        return UNATTAINABLE
    if len(tally.sums):
        while j < p and at(tails.lead, row) == at(walk.r, j - 1):  # The prefix's last run goes on.
            put(walk.r, j, at(tails.lead, row))
            append_total(tally, walk.r, j)
            j, row = j + 1, at(tails.rest, row)
        append_tail(tally, j, at(tails.squares, row), tails.orbit, row)
        for place in range(j, p if wants_order_summaries(tally) else j):
            put(walk.r, place, at(tails.lead, row))
            row = at(tails.rest, row)
    return int(number)
