"""The count of a whole vector, from the H of a prefix and the ways to give out the other scores.

Each function leaves the count and the vector's running figures in the tally, and returns the
vector's number.
"""

from ..intrinsics import add_multiple, add_vector, at, put, store_vector, zero_vector
from ..jit import helper
from .insertion import Numbering
from .score_sets import ScoreSets
from .tails import Tails
from .tally import Tally, append_tail, append_total, wants_order_summaries
from .walk import VANISHES, Lanes, Walk, append

UNATTAINABLE = -1


@helper
def sum_pair(
    numbering: Numbering,
    sets: ScoreSets,
    walk: Walk,
    tally: Tally,
    lanes: Lanes,
    limbs: int,
    j: int,
    x: int,
) -> int:
    """The prefix r[:j], then x and the one total left; or the prefix alone, if that is all of r."""
    p, endings, y = len(walk.r), sets.endings, at(walk.left, j) - x
    for place in range(j, p):
        append(numbering, walk, tally, place, x if place == j else y)
    for chunk in range(0, limbs, len(lanes)):
        total = zero_vector(lanes)
        if j == p:
            total = add_vector(
                walk.H, at(walk.array_start, len(sets.unused_sum) - 1) + chunk, total
            )
        for ending in range(len(endings) if j < p else 0):
            a, b = x - at(endings, 3 * ending + 1), y - at(endings, 3 * ending + 2)
            # A sorted pair's number is half its gap.
            source = at(walk.array_start, at(endings, 3 * ending)) + (abs(a - b) >> 1) * limbs
            total = add_vector(walk.H, (source if (a | b) >= 0 else VANISHES) + chunk, total)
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
