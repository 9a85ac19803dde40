"""Finish a vector: sum its count from the H of a prefix, then store and tally it.

`sum_pair` and `sum_tail` sum over the ways to give out the scores that the prefix left. Each leaves
the count and the vector's running figures in the tally, and returns the vector's number.
"""

import numpy as np

from ..arrays import Words
from ..intrinsics import add_multiple, add_vector, at, prefetch, put, store_vector, zero_vector
from ..jit import helper
from .insertion import Numbering, count_below
from .subsets import ScoreSubsets
from .tails import Tails
from .tally import Tally, append_tail, append_total, tally_vector, wants_order_summaries
from .walk import MOST_OWED, VANISHES, Lanes, Step, Walk, append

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


@helper
def _store_residues(step: Step, count: Words, number: int) -> None:
    """Write a count to `new`, each limb brought below 2^limb_bits, which is near its modulus."""
    bits = np.uint64(step.limb_bits)
    for limb in range(step.limbs):
        residue, modulus = count[np.uint64(limb)], step.moduli[np.uint64(limb)]
        residue -= (residue >> bits) * modulus
        while modulus and residue >> bits:
            residue -= (residue >> bits) * modulus
        step.new[np.uint64(number * step.limbs + limb)] = residue


@helper
def _store(step: Step, count: Words, number: int) -> None:
    """Write a count to `new`, carrying between its limbs."""
    first, top = number * step.new_limbs, step.new_limbs - 1
    bits = np.uint64(step.limb_bits)
    carry = np.uint64(0)
    for limb in range(step.new_limbs):
        if limb < step.limbs:
            carry += count[np.uint64(limb)]
        kept = carry if limb == top else carry & ((np.uint64(1) << bits) - np.uint64(1))
        step.new[np.uint64(first + limb)] = kept
        carry >>= bits


@helper
def _settle(step: Step, walk: Walk, row: int, number: int, image: int) -> None:
    """Make the copy that this row owes, and owe another in its place."""
    source, target = at(walk.owed, 2 * row), at(walk.owed, 2 * row + 1)
    for limb in range(step.new_limbs if source != target else 0):
        word = step.new[np.uint64(source * step.new_limbs + limb)]
        step.new[np.uint64(target * step.new_limbs + limb)] = word
    put(walk.owed, 2 * row, number)
    put(walk.owed, 2 * row + 1, image)


@helper
def settle_all(step: Step, walk: Walk) -> None:
    for row in range(MOST_OWED):
        _settle(step, walk, row, 0, 0)


@helper
def _mirror_number(step: Step, numbering: Numbering, walk: Walk) -> int:
    p = len(walk.r)
    number, left = 0, at(step.reach, p)
    for j in range(p):
        total = at(step.reach, 1) - at(walk.r, p - 1 - j)
        number += count_below(numbering, p - j, left, total)
        left -= total
    return number


@helper
def finish_state(step: Step, numbering: Numbering, walk: Walk, tally: Tally, number: int) -> None:
    """Finish the vector r, and its mirror image if that is not computed itself."""
    r, p, most = walk.r, len(walk.r), at(step.reach, 1)
    off_centre = at(r, (p - 1) >> 1) + at(r, p >> 1) - most if step.mirrored else 0
    if len(tally.sums):
        tally_vector(tally, r, most, min(off_centre, 1))
    if len(step.new) == 0:
        return
    if len(step.moduli):
        _store_residues(step, tally.current, number)
    else:
        _store(step, tally.current, number)
    if 0 < off_centre <= step.images_within:
        # Images lie far apart. Each is written a few vectors later, when it is in the cache.
        image = _mirror_number(step, numbering, walk)
        prefetch(step.new, image * step.new_limbs)
        prefetch(step.new, (image + 1) * step.new_limbs - 1)
        _settle(step, walk, number & (MOST_OWED - 1), number, image)
