"""Add one judge to the counts of sorted vectors of totals.

With f(r) the count of one arrangement of r, the step is a gather:

    new(r) = sum over the arrangements s of the judge's scores of old(sort(r - s)).

That sum is expanded column by column, like a permanent. The prefixes r[0] >= ... >= r[j - 1] of
the new vectors are walked depth first. For each set U of j scores and each sorted remainder B,
H[U][B] sums `old` over the ways to give U to the prefix. Appending the total x gives

    H[U][B] = sum over the distinct s in U of H[U - s][B with x - s inserted].

A state costs about p 2^(p - 1) vector additions. Memory is `old`, `new` and each thread's H.

`lanes` is a tuple whose length is the number of limbs added at once; Numba compiles a version
for each length.
"""

from typing import NamedTuple

import numpy as np

from ..arrays import Ints, Words
from ..jit import helper, lean_kernel
from .insertion import Numbering
from .intrinsics import add_vector, at, fetch_add, store_vector, zero_vector
from .score_sets import ScoreSets
from .sizing import VECTOR_LANES
from .tally import Tally, append_total, tally_order_summaries, tally_squares, wants_order_summaries

Lanes = tuple[int, ...]

# Counters that the threads share.
NEXT_TASK, STATES_DONE, STOP = 0, 16, 32
_VANISHES = 0  # Where H holds zeros.


class Step(NamedTuple):
    old: Words
    new: Words  # empty after the last judge, whose states are only tallied
    limbs: int  # of `old` and H
    new_limbs: int
    limb_bits: int
    old_reach: Ints  # [j]: the most that j totals could sum to before this judge
    reach: Ints  # and after
    mirrored: bool  # new(r) = new(reach[1] - r), so only half is computed


class Walk(NamedTuple):
    """One thread's place in the depth-first walk."""

    H: Words
    level_start: Ints
    array_start: Ints  # [U]: where H[U] starts
    r: Ints
    mirror_image: Ints
    last: Ints  # [j]: the largest value that r[j] takes
    left: Ints  # [j]: r[j] + ... + r[p - 1]
    number: Ints  # [j]: the number of the first vector with the prefix r[:j]
    term_array: Ints
    term_map: Ints


@helper
def _limbs(step: Step, lanes: Lanes) -> int:
    return len(lanes) if len(lanes) < VECTOR_LANES else step.limbs


@helper
def _fewer(numbering: Numbering, d: int, s: int, m: int) -> int:
    fewer = numbering.fewer
    return int(at(fewer, (d * fewer.shape[1] + s) * fewer.shape[2] + m))


@helper
def _map_start(numbering: Numbering, d: int, s: int, v: int) -> int:
    start = numbering.start
    return int(at(start, (d * start.shape[1] + s) * start.shape[2] + v))


@helper
def _bounds(step: Step, walk: Walk, j: int) -> tuple[int, int]:
    """The least and the most that r[j] can be after the prefix r[:j]."""
    p, left = len(walk.r), walk.left[j]
    least = (left + p - j - 1) // (p - j)
    most = step.reach[j + 1] - (step.reach[p] - left)
    if j > 0:
        most = min(most, walk.r[j - 1])
    if step.mirrored:
        # Of a vector and its mirror image, take the one whose median is higher.
        if 2 * j < p:
            least = max(least, (step.reach[1] + 1) >> 1)
        elif 2 * j == p:
            least = max(least, step.reach[1] - walk.r[j - 1])
    return least, most


@helper
def _append(numbering: Numbering, walk: Walk, tally: Tally, j: int, x: int) -> None:
    walk.r[j] = x
    walk.left[j + 1] = walk.left[j] - x
    walk.number[j + 1] = walk.number[j] + _fewer(numbering, len(walk.r) - j, walk.left[j], x)
    if len(tally.sums):
        append_total(tally, walk.r, j)


@helper
def _remainders(
    step: Step, numbering: Numbering, sets: ScoreSets, walk: Walk, j: int, u: int
) -> tuple[int, int, int]:
    """The sum, largest entry and number of the remainders that H[U] needs after r[:j]."""
    p = len(walk.r)
    total = walk.left[j] - at(sets.unused_sum, u)
    # Every later total is at most r[j - 1], and has an unused score in it.
    cap = walk.r[j - 1] - at(sets.unused_min, u)
    if total < 0 or cap < 0 or step.old_reach[p] - total > step.old_reach[j]:
        return total, cap, 0
    return total, cap, _fewer(numbering, p - j, total, cap + 1)


@helper
def _add_old(step: Step, walk: Walk, lanes: Lanes, target: int, source: int) -> None:
    limbs = _limbs(step, lanes)
    for limb in range(limbs):
        walk.H[np.uint64(target + limb)] += step.old[np.uint64(source * limbs + limb)]


@helper
def _add_old_run(step: Step, walk: Walk, lanes: Lanes, target: int, source: int, run: int) -> None:
    limbs = _limbs(step, lanes)
    for word in range(run * limbs):
        walk.H[np.uint64(target + word)] += step.old[np.uint64(source * limbs + word)]


@helper
def _add_old_with_pair(
    step: Step,
    numbering: Numbering,
    walk: Walk,
    lanes: Lanes,
    target: int,
    remainders: tuple[int, int],
    pair: tuple[int, int],
) -> None:
    """H[B] += old[B with v >= w inserted]. B's first two entries decide which maps apply."""
    (total, cap), (v, w) = remainders, pair
    p, limbs, places = len(walk.r), _limbs(step, lanes), numbering.places
    whole = total + v + w
    after_v = _fewer(numbering, p, whole, v)
    source = after_v + _fewer(numbering, p - 1, total + w, w)
    run = _fewer(numbering, p - 2, total, min(w, cap) + 1)
    _add_old_run(step, walk, lanes, target, source, run)  # v, w, B
    target += run * limbs
    if p == 2:
        return
    for first in range(w + 1, min(cap, total, step.old_reach[1]) + 1):
        rest = total - first
        if first <= v:  # v, first, then w among the rest
            source = after_v + _fewer(numbering, p - 1, total + w, first)
        else:  # first, v, then w among the rest
            source = _fewer(numbering, p, whole, first) + _fewer(numbering, p - 1, whole - first, v)
        run = _fewer(numbering, p - 3, rest, min(first, v) + 1)
        map_w = _map_start(numbering, p - 3, rest, w)
        for i in range(run):
            _add_old(step, walk, lanes, target + i * limbs, source + at(places, map_w + i))
        target += run * limbs
        if p == 3:
            continue
        for second in range(v + 1, min(first, rest) + 1):  # first, second, then v and w
            source = _fewer(numbering, p, whole, first)
            source += _fewer(numbering, p - 1, whole - first, second)
            run = _fewer(numbering, p - 4, rest - second, second + 1)
            map_w = _map_start(numbering, p - 4, rest - second, w)
            map_v = _map_start(numbering, p - 3, rest - second + w, v)
            for i in range(run):
                place = at(places, map_v + at(places, map_w + i))
                _add_old(step, walk, lanes, target + i * limbs, source + place)
            target += run * limbs


@helper
def _expand_first_two(
    step: Step, numbering: Numbering, sets: ScoreSets, walk: Walk, lanes: Lanes
) -> None:
    """H for the prefix r[:2], straight from `old`: H for r[:1] would be too large to keep."""
    limbs = _limbs(step, lanes)
    target = walk.level_start[2] * limbs
    for u in range(sets.first_of_size[2], sets.first_of_size[3]):
        total, cap, count = _remainders(step, numbering, sets, walk, 2, u)
        walk.array_start[u] = target if count else _VANISHES
        if count == 0:
            continue
        for word in range(count * limbs):
            walk.H[np.uint64(target + word)] = 0
        for link in range(sets.first_link[u], sets.first_link[u + 1]):
            x = walk.r[0] - sets.link_score[sets.first_link[sets.link_parent[link]]]
            y = walk.r[1] - sets.link_score[link]
            if min(x, y) >= 0 and max(x, y) <= step.old_reach[1]:
                pair = (max(x, y), min(x, y))
                _add_old_with_pair(step, numbering, walk, lanes, target, (total, cap), pair)
        target += count * limbs


@helper
def _sum_terms(
    numbering: Numbering, walk: Walk, lanes: Lanes, limbs: int, target: int, count: int, terms: int
) -> None:
    """The inner loop: each H[U][B] is summed in a register and stored once."""
    for chunk in range(0, limbs, len(lanes)):
        # The last chunk overlaps the one before it. Three limbs spill into the next count.
        limb = max(0, min(chunk, limbs - len(lanes)))
        for i in range(count):
            total = zero_vector(lanes)
            for term in range(terms):
                place = at(numbering.places, at(walk.term_map, term) + i)
                total = add_vector(walk.H, at(walk.term_array, term) + place * limbs + limb, total)
            store_vector(walk.H, target + i * limbs + limb, total)


@helper
def _expand(
    step: Step, numbering: Numbering, sets: ScoreSets, walk: Walk, lanes: Lanes, j: int
) -> None:
    """H for the prefix r[:j] from H for r[:j - 1]."""
    limbs, x, d = _limbs(step, lanes), walk.r[j - 1], len(walk.r) - j
    target = walk.level_start[j] * limbs
    for u in range(sets.first_of_size[j], sets.first_of_size[j + 1]):
        total, _, count = _remainders(step, numbering, sets, walk, j, u)
        terms = 0
        if count:
            for link in range(at(sets.first_link, u), at(sets.first_link, u + 1)):
                v = x - at(sets.link_score, link)
                parent = at(walk.array_start, at(sets.link_parent, link))
                walk.term_array[np.uint64(terms)] = parent
                walk.term_map[np.uint64(terms)] = _map_start(numbering, d, total, max(v, 0))
                terms += (v >= 0) & (parent != _VANISHES)
        walk.array_start[np.uint64(u)] = target if terms else _VANISHES
        if terms:
            _sum_terms(numbering, walk, lanes, limbs, target, count, terms)
            target += count * limbs


@helper
def _sum_endings(
    sets: ScoreSets, walk: Walk, tally: Tally, lanes: Lanes, limbs: int, x: int, y: int
) -> None:
    """The count of the prefix followed by x and y. A sorted pair's number is half its gap."""
    endings = sets.endings
    for chunk in range(0, limbs, len(lanes)):
        total = zero_vector(lanes)
        for ending in range(len(endings)):
            a, b = x - at(endings, 3 * ending + 1), y - at(endings, 3 * ending + 2)
            source = at(walk.array_start, at(endings, 3 * ending)) + (abs(a - b) >> 1) * limbs
            total = add_vector(walk.H, (source if (a | b) >= 0 else _VANISHES) + chunk, total)
        store_vector(tally.current, chunk, total)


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
def _finish_state(step: Step, numbering: Numbering, walk: Walk, tally: Tally) -> None:
    """Store and tally the vector r, and its mirror image if that is not computed itself."""
    r, image, p = walk.r, walk.mirror_image, len(walk.r)
    twice = step.mirrored and r[(p - 1) >> 1] + r[p >> 1] > step.reach[1]
    if twice:
        for j in range(p):
            image[j] = step.reach[1] - r[p - 1 - j]
    if len(step.new):
        _store(step, tally.current, walk.number[p])
        if twice:
            number, left = 0, step.reach[p]
            for j in range(p - 1):
                number += _fewer(numbering, p - j, left, image[j])
                left -= image[j]
            _store(step, tally.current, number)
    tally_squares(tally, 2 if twice else 1)
    if wants_order_summaries(tally):
        tally_order_summaries(tally, r)
        if twice:
            tally_order_summaries(tally, image)


@helper
def _finish_prefix(
    step: Step,
    numbering: Numbering,
    sets: ScoreSets,
    walk: Walk,
    tally: Tally,
    lanes: Lanes,
    j: int,
) -> None:
    """Finish the vectors with the prefix r[:j], which lacks two entries or none."""
    p, limbs = len(walk.r), _limbs(step, lanes)
    least, most = _bounds(step, walk, j) if j < p else (0, 0)
    for x in range(least, most + 1):
        if j < p:
            y = walk.left[j] - x
            _append(numbering, walk, tally, j, x)
            _append(numbering, walk, tally, j + 1, y)
            _sum_endings(sets, walk, tally, lanes, limbs, x, y)
        else:
            for limb in range(limbs):
                tally.current[limb] = walk.H[walk.array_start[sets.first_of_size[p]] + limb]
        _finish_state(step, numbering, walk, tally)


@helper
def _walk_below_first_two(
    step: Step,
    numbering: Numbering,
    sets: ScoreSets,
    walk: Walk,
    tally: Tally,
    lanes: Lanes,
    shared: Ints,
) -> None:
    p = len(walk.r)
    deepest = p - 2 if p >= 4 else p
    j, descending = 2, True
    while j >= 2:
        if j == deepest:
            _finish_prefix(step, numbering, sets, walk, tally, lanes, j)
            j, descending = j - 1, False
            continue
        if descending:
            x, walk.last[j] = _bounds(step, walk, j)
        else:
            x = walk.r[j] + 1
        descending = x <= walk.last[j] and shared[STOP] == 0
        if descending:
            _append(numbering, walk, tally, j, x)
            _expand(step, numbering, sets, walk, lanes, j + 1)
        j += 1 if descending else -1


@lean_kernel
def add_judge(
    step: Step,
    numbering: Numbering,
    sets: ScoreSets,
    walk: Walk,
    tally: Tally,
    lanes: Lanes,
    shared: Ints,
) -> None:
    """Take prefixes r[:2] from the shared counter until none is left. Threads write apart."""
    p = len(walk.r)
    walk.left[0] = step.reach[p]
    least, most = _bounds(step, walk, 0)
    values = most + 1
    batch = values if p <= 5 else 1  # Few objects make small tasks.
    while shared[STOP] == 0:
        row, first = divmod(fetch_add(shared, NEXT_TASK, batch), values)
        if least + row > most:
            return
        _append(numbering, walk, tally, 0, least + row)
        least_y, most_y = _bounds(step, walk, 1)
        states = 0
        for y in range(max(least_y, first), min(most_y + 1, first + batch)):
            _append(numbering, walk, tally, 1, y)
            _expand_first_two(step, numbering, sets, walk, lanes)
            _walk_below_first_two(step, numbering, sets, walk, tally, lanes, shared)
            states += _fewer(numbering, p - 2, walk.left[2], y + 1)
        if states:
            fetch_add(shared, STATES_DONE, states)
