"""The ways to give scores to the last, small totals of a vector, found once for all prefixes.

In top-k rankings most vectors end in many small totals, which can take few of the scores. Walking
those one at a time would cost more than all the additions. So a tail has a row of terms
(U, B, ways), and the count of a prefix followed by it is the sum of ways * H[U][B].
"""

from typing import NamedTuple

import numpy as np

from ..arrays import Ints, Ints32
from ..intrinsics import at, put
from ..jit import helper, lean_kernel
from .insertion import Numbering, count_below, map_start
from .sizing import ORBIT_DIGIT_BITS
from .subsets import ScoreSubsets
from .tally import scale_digits

_LONGEST_MEAN_ROW = 100  # Beyond this, another step of the walk is cheaper.


class Tails(NamedTuple):
    """The tails of d totals with one sum have consecutive rows, in lexicographic order."""

    first_row: Ints  # [d, sum]
    top: Ints  # [d, sum]: those with a lead up to this are tabulated
    lead: Ints  # [row]: the first total
    rest: Ints  # the row of the others
    run: Ints  # how many totals equal the lead
    squares: Ints  # the sum of squares
    orbit: Ints  # [row, digit]: the ways to give the tail's totals to some of the p objects
    first_term: Ints
    terms: Ints32  # rows (U, B, ways)


def _empty(p: int, total: int, rows: int, terms: int, digits: int) -> Tails:
    first_row = np.zeros((p + 1, total + 1), np.int64)
    top = np.full((p + 1, total + 1), -1, np.int64)
    lead, rest, run, squares, first_term = np.zeros((5, rows + 1), np.int64)
    orbit = np.zeros((rows, digits), np.int64)
    term_rows = np.zeros((terms, 3), np.int32)
    return Tails(first_row, top, lead, rest, run, squares, orbit, first_term, term_rows)


def tabulate_tails(
    numbering: Numbering, sets: ScoreSubsets, total: int, digits: int, room: int, zeros: int
) -> Tails:
    """The tails with the least leads, in `room` terms. Every B is below `zeros`."""
    fewer, p = numbering.fewer, len(numbering.fewer) - 1
    if room == 0:
        return _empty(p, total, 0, 0, digits)
    d, left = np.ogrid[: p - 1, : total + 1]
    highest = np.minimum((total - left) // (p - d), fewer.shape[2] - 2)  # that a prefix allows
    lead, counts = 0, fewer[d, left, 1]
    while lead < highest.max():
        more = fewer[d, left, np.minimum(highest, lead + 1) + 1]
        # Most rows are far shorter than the longest.
        if more.sum() * _LONGEST_MEAN_ROW > 3 * room or more.max() > zeros:
            break
        lead, counts = lead + 1, more
    widest = int(counts.max())  # Every B is itself one of these tails.
    # On the way to the longest, a tail of d zeros has C(p, d) placings: more than any vector has.
    digits = max(digits, p // ORBIT_DIGIT_BITS + 1)
    tails = _empty(p, total, int(counts.sum()), room, digits)
    latest = np.zeros((len(sets.unused_sum), widest), np.int32)
    _fill(tails, numbering, sets, np.minimum(highest, lead), latest)
    return tails


@helper
def _prepend(
    tails: Tails,
    numbering: Numbering,
    sets: ScoreSubsets,
    latest: Ints32,
    row: int,
    d: int,
    left: int,
) -> bool:
    """Fill a row of d totals, given its lead and its rest. Return whether there was room.

    latest[U, B] is the last term made for (U, B), so that equal ones are merged.
    """
    x, rest, terms = at(tails.lead, row), at(tails.rest, row), tails.terms
    first = end = at(tails.first_term, row)
    for term in range(at(tails.first_term, rest), at(tails.first_term, rest + 1)):
        u = at(terms, 3 * term)
        total = left - x - at(sets.unused_sum, u)
        for link in range(at(sets.first_link, u), at(sets.first_link, u + 1)):
            v, parent = x - at(sets.link_score, link), at(sets.link_parent, link)
            if v < 0:
                continue
            b = at(
                numbering.places, map_start(numbering, d - 1, total, v) + at(terms, 3 * term + 1)
            )
            same = at(latest, parent * latest.shape[1] + b)
            if not (first <= same < end and terms[same, 0] == parent and terms[same, 1] == b):
                if end == len(terms):
                    return False
                same, end = end, end + 1
                latest[parent, b] = same
                terms[same, 0], terms[same, 1], terms[same, 2] = parent, b, 0
            terms[same, 2] += terms[term, 2]
    put(tails.first_term, row + 1, end)
    run = at(tails.run, rest) + 1 if x == at(tails.lead, rest) else 1
    put(tails.run, row, run)
    put(tails.squares, row, at(tails.squares, rest) + x * x)
    scale_digits(tails.orbit, rest, row, len(tails.top) - d, run)
    return True


@lean_kernel
def _fill(
    tails: Tails, numbering: Numbering, sets: ScoreSubsets, highest: Ints, latest: Ints32
) -> None:
    # Row 0 is the empty tail, whose prefix has every score.
    tails.terms[0, 0], tails.terms[0, 2] = len(sets.unused_sum) - 1, 1
    tails.top[0, 0], tails.first_term[1], tails.orbit[0, 0] = 0, 1, 1
    rows = 1
    for d in range(1, len(highest)):
        for left in range(highest.shape[1]):
            tails.first_row[d, left] = rows
            for x in range((left + d - 1) // d, min(highest[d, left], left) + 1):
                count = count_below(numbering, d - 1, left - x, x + 1)
                fits = tails.top[d - 1, left - x] >= min(x, left - x)
                for i in range(count):
                    put(tails.lead, rows + i, x)
                    put(tails.rest, rows + i, tails.first_row[d - 1, left - x] + i)
                    fits = fits and _prepend(tails, numbering, sets, latest, rows + i, d, left)
                made = at(tails.first_term, rows + count) - at(tails.first_term, rows)
                if not fits or made > count * _LONGEST_MEAN_ROW:
                    break
                tails.top[d, left], rows = x, rows + count
