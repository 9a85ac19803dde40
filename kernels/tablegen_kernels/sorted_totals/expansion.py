"""Add one judge to the counts of sorted vectors of totals.

With f(r) the count of one arrangement of r, the step is a gather:

    new(r) = sum over the arrangements s of the judge's scores of old(sort(r - s)).

That sum is expanded column by column, like a permanent. The prefixes r[0] >= ... >= r[j - 1] of
the new vectors are walked depth first. For each set U of j scores and each sorted remainder B,
H[U][B] sums `old` over the ways to give U to the prefix. Appending the total x gives

    H[U][B] = sum over the distinct s in U of H[U - s][B with x - s inserted].

A state costs about p 2^(p - 1) vector additions. Memory is `old`, `new` and each thread's H.
"""

from ..arrays import Ints
from ..intrinsics import add_vector, at, fetch_add, put, store_vector, zero_vector
from ..jit import helper, lean_kernel
from .finishing import finish_state, settle_all, sum_pair, sum_tail
from .first_two import expand_first_two
from .insertion import Numbering, count_below, map_start
from .sizing import BLOCK_WORDS
from .subsets import ScoreSubsets
from .tails import Tails
from .tally import Tally
from .walk import (
    VANISHES,
    Lanes,
    Step,
    Walk,
    append,
    clear,
    limbs_of,
    limits_after,
    remainders,
    set_bounds,
    sum_runs,
)

# Counters that the threads share.
NEXT_TASK, STATES_DONE, STOP = 0, 16, 32


@helper
def _sum_terms(
    numbering: Numbering,
    walk: Walk,
    lanes: Lanes,
    limbs: int,
    target: int,
    first: int,
    end: int,
    terms: int,
) -> None:
    """The inner loop: each H[U][B] is summed in a register and stored once.

    The first six terms are spelt out, which keeps their arrays and maps in registers too.
    """
    H, places, arrays, maps = walk.H, numbering.places, walk.term_array, walk.term_map
    m0, m1, m2, m3 = at(maps, 0), at(maps, 1), at(maps, 2), at(maps, 3)
    m4, m5 = at(maps, 4), at(maps, 5)
    for chunk in range(0, limbs, len(lanes)):
        # The last chunk overlaps the one before it. Three limbs spill into the next count.
        limb = max(0, min(chunk, limbs - len(lanes)))
        a0, a1 = at(arrays, 0) + limb, at(arrays, 1) + limb
        a2, a3 = at(arrays, 2) + limb, at(arrays, 3) + limb
        a4, a5 = at(arrays, 4) + limb, at(arrays, 5) + limb
        for i in range(first, end):
            total = add_vector(H, a0 + at(places, m0 + i) * limbs, zero_vector(lanes))
            if terms > 1:
                total = add_vector(H, a1 + at(places, m1 + i) * limbs, total)
            if terms > 2:
                total = add_vector(H, a2 + at(places, m2 + i) * limbs, total)
            if terms > 3:
                total = add_vector(H, a3 + at(places, m3 + i) * limbs, total)
            if terms > 4:
                total = add_vector(H, a4 + at(places, m4 + i) * limbs, total)
            if terms > 5:
                total = add_vector(H, a5 + at(places, m5 + i) * limbs, total)
            for term in range(6, terms):
                place = at(places, at(maps, term) + i)
                total = add_vector(H, at(arrays, term) + limb + place * limbs, total)
            store_vector(H, target + i * limbs + limb, total)


@helper
def _sum_plain_terms(
    numbering: Numbering, walk: Walk, limbs: int, target: int, first: int, end: int, terms: int
) -> int:
    """Below `end`, every term's map only adds a constant. Return the first remainder not done."""
    if (end - first) * limbs < BLOCK_WORDS:
        return first
    for term in range(terms):
        offset = at(numbering.places, at(walk.term_map, term)) * limbs
        put(walk.term_run, term, at(walk.term_array, term) + offset)
    sum_runs(walk.H, walk, limbs, target, first, end, terms)
    return end


@helper
def _expand(
    step: Step, numbering: Numbering, sets: ScoreSubsets, walk: Walk, lanes: Lanes, j: int
) -> None:
    """H for the prefix r[:j] from H for r[:j - 1]."""
    limbs, x, d = limbs_of(step, lanes), at(walk.r, j - 1), len(walk.r) - j
    target, limits = at(walk.level_start, j) * limbs, limits_after(step, walk, j)
    for u in range(at(sets.first_of_size, j), at(sets.first_of_size, j + 1)):
        total, least, held, most = remainders(limits, sets, u)
        summed = count_below(numbering, d, total, held + 1) if least <= held else 0
        terms = 0
        if summed:
            for link in range(at(sets.first_link, u), at(sets.first_link, u + 1)):
                v = x - at(sets.link_score, link)
                parent = at(walk.array_start, at(sets.link_parent, link))
                put(walk.term_array, terms, parent)
                put(walk.term_map, terms, map_start(numbering, d, total, max(v, 0)))
                terms += (v >= 0) & (parent != VANISHES)
        put(walk.array_start, u, target if terms else VANISHES)
        if terms:
            first = count_below(numbering, d, total, least)
            if (summed - first) * limbs >= BLOCK_WORDS:
                lowest = x - at(sets.link_score, at(sets.first_link, u + 1) - 1)  # that is inserted
                plain = count_below(numbering, d, total, max(0, min(lowest, held) + 1))
                first = _sum_plain_terms(numbering, walk, limbs, target, first, plain, terms)
            _sum_terms(numbering, walk, lanes, limbs, target, first, summed, terms)
            end = summed
            if held < most:
                end = count_below(numbering, d, total, most + 1)
                clear(walk, target + summed * limbs, target + end * limbs)
            target += end * limbs


@helper
def _next_prefix(
    step: Step, numbering: Numbering, walk: Walk, tally: Tally, shared: Ints, j: int
) -> int:
    """Step from the prefix r[:j] to the next one, and return its length, or 0 at the end.

    The threads share out the prefixes of two totals, by a counter.
    """
    while at(shared, STOP) == 0:
        x = at(walk.next, j)
        if j > 0 and x > at(walk.last, j):
            j -= 1
            continue
        first, batch = 0, at(walk.last, 0) + 1 if len(walk.r) <= 5 else 1  # p <= 5: small tasks
        if j == 0:
            row, first = divmod(fetch_add(shared, NEXT_TASK, batch), at(walk.last, 0) + 1)
            x += row
            if x > at(walk.last, 0):
                break
        else:
            put(walk.next, j, x + 1)
        append(numbering, walk, tally, j, x)
        j += 1
        set_bounds(step, walk, j)
        if j == 1:
            put(walk.next, 1, max(at(walk.next, 1), first))
            put(walk.last, 1, min(at(walk.last, 1), first + batch - 1))
        elif at(walk.next, j) <= at(walk.last, j):  # Else only mirror images start this way.
            return j
    return 0


@lean_kernel
def add_judge(
    step: Step,
    numbering: Numbering,
    sets: ScoreSubsets,
    tails: Tails,
    walk: Walk,
    tally: Tally,
    lanes: Lanes,
    shared: Ints,
) -> None:
    """Walk until no prefix is left. Threads write apart."""
    p, limbs, j = len(walk.r), limbs_of(step, lanes), 0
    put(walk.left, 0, at(step.reach, p))
    set_bounds(step, walk, j)
    while True:
        j = _next_prefix(step, numbering, walk, tally, shared, j)
        if j == 0:
            settle_all(step, walk)
            return
        d, left, last = p - j, at(walk.left, j), at(walk.last, j)
        if j == 2:
            expand_first_two(step, numbering, sets, walk, lanes)
            fetch_add(shared, STATES_DONE, count_below(numbering, d, left, at(walk.r, 1) + 1))
        else:
            _expand(step, numbering, sets, walk, lanes, j)
        # Tabulated tails and endings of two totals or fewer need no further prefix.
        top = min(tails.top[d, left], last)
        tabulated, x = count_below(numbering, d, left, top + 1), max(at(walk.next, j), top + 1)
        short = max(0, last + 1 - x) if d in (0, 2) else 0
        put(walk.next, j, x + short)
        for i in range(tabulated + short):
            if i < tabulated:
                number = sum_tail(tails, walk, tally, lanes, limbs, j, i)
            else:
                number = sum_pair(numbering, sets, walk, tally, lanes, limbs, j, x + i - tabulated)
            if number >= 0:
                finish_state(step, numbering, walk, tally, number)
