"""H for a prefix of two totals, straight from `old`: H for one would be too large to keep."""

from ..intrinsics import add_vector, at, put, store_vector, zero_vector
from ..jit import helper
from .insertion import Numbering, count_below, map_start
from .subsets import ScoreSubsets
from .walk import VANISHES, Lanes, Step, Walk, clear, limbs_of, limits_after, remainders, sum_runs


@helper
def _first_led_by(numbering: Numbering, p: int, total: int, v: int, w: int) -> int:
    """The number of the first vector that has v, then w, then a remainder of this sum."""
    after_v = count_below(numbering, p, total + v + w, v)
    return after_v + count_below(numbering, p - 1, total + w, w)


@helper
def _find_sources(
    numbering: Numbering, walk: Walk, term: int, total: int, start: int, least: int, most: int
) -> None:
    """sources[term, B] = the number of B with the term's v >= w inserted.

    It serves the B from number `start` on, with leads from least to most. B's first two entries
    decide which maps apply.
    """
    p, places, sources = len(walk.r), numbering.places, walk.sources
    v, w = at(walk.inserted, 2 * term), at(walk.inserted, 2 * term + 1)
    row, whole = term * sources.shape[1], total + v + w
    after_v = count_below(numbering, p, whole, v)
    source = _first_led_by(numbering, p, total, v, w)
    for i in range(start, count_below(numbering, p - 2, total, min(w, most) + 1)):  # v, w, B
        put(sources, row + i, source + i)
    for first in range(max(w + 1, least), min(most, total) + 1):
        rest, target = total - first, row + count_below(numbering, p - 2, total, first)
        after_first = count_below(numbering, p, whole, first)
        if first <= v:  # v, first, then w among the rest
            source = after_v + count_below(numbering, p - 1, total + w, first)
        else:  # first, v, then w among the rest
            source = after_first + count_below(numbering, p - 1, whole - first, v)
        run = count_below(numbering, p - 3, rest, min(first, v) + 1)
        map_w = map_start(numbering, p - 3, rest, w)
        for i in range(run):
            put(sources, target + i, source + at(places, map_w + i))
        for second in range(v + 1, min(first, rest) + 1 if p > 3 else 0):
            target += run  # first, second, then v and w
            source = after_first + count_below(numbering, p - 1, whole - first, second)
            run = count_below(numbering, p - 4, rest - second, second + 1)
            map_w = map_start(numbering, p - 4, rest - second, w)
            map_v = map_start(numbering, p - 3, rest - second + w, v)
            for i in range(run):
                put(sources, target + i, source + at(places, map_v + at(places, map_w + i)))


@helper
def _sum_sources(
    step: Step, walk: Walk, lanes: Lanes, target: int, first: int, end: int, terms: int
) -> None:
    limbs, sources = limbs_of(step, lanes), walk.sources
    for chunk in range(0, limbs, len(lanes)):
        limb = max(0, min(chunk, limbs - len(lanes)))
        for i in range(first, end):
            total = add_vector(step.old, at(sources, i) * limbs + limb, zero_vector(lanes))
            if terms > 1:
                total = add_vector(
                    step.old, at(sources, sources.shape[1] + i) * limbs + limb, total
                )
            store_vector(walk.H, target + i * limbs + limb, total)


@helper
def expand_first_two(
    step: Step, numbering: Numbering, sets: ScoreSubsets, walk: Walk, lanes: Lanes
) -> None:
    limbs, d = limbs_of(step, lanes), len(walk.r) - 2
    target, limits = at(walk.level_start, 2) * limbs, limits_after(step, walk, 2)
    for u in range(at(sets.first_of_size, 2), at(sets.first_of_size, 3)):
        total, least, held, most = remainders(limits, sets, u)
        terms, lowest = 0, held
        for link in range(at(sets.first_link, u), at(sets.first_link, u + 1)):
            x = at(walk.r, 0) - at(sets.link_score, at(sets.first_link, at(sets.link_parent, link)))
            y = at(walk.r, 1) - at(sets.link_score, link)
            v, w = max(x, y), min(x, y)
            if least <= held and w >= 0 and v <= limits.old_most:
                put(walk.inserted, 2 * terms, v)
                put(walk.inserted, 2 * terms + 1, w)
                put(walk.term_run, terms, _first_led_by(numbering, d + 2, total, v, w) * limbs)
                terms, lowest = terms + 1, min(lowest, w)
        put(walk.array_start, u, target if terms else VANISHES)
        if terms:
            first = count_below(numbering, d, total, least)
            plain = max(first, count_below(numbering, d, total, lowest + 1))
            sum_runs(step.old, walk, limbs, target, first, plain, terms)
            for term in range(terms):
                _find_sources(numbering, walk, term, total, plain, least, held)
            summed = count_below(numbering, d, total, held + 1)
            end = count_below(numbering, d, total, most + 1)
            _sum_sources(step, walk, lanes, target, plain, summed, terms)
            clear(walk, target + summed * limbs, target + end * limbs)
            target += end * limbs
