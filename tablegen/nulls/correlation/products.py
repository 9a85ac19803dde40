"""Count the sum of fixed weights times shuffled scores: Page's statistic and Spearman's.

Both are whole numbers in descending order. A sum is counted as its shortfall from the largest,
which pairs them in that order.
"""

import math
from collections import Counter
from collections.abc import Sequence
from functools import partial
from itertools import accumulate, pairwise
from operator import mul

from flint import fmpz_poly

from ...core.distribution import Distribution
from ...core.limits import BEYOND_REACH, Cost, Resources
from ...core.request import Request
from ..counting import Counting, only
from ..dealing import Share, deal
from ..multinomials import multinomial_bits
from ..passes import count_in_passes
from .permanents import PermanentCount, permanents_cost

_MOST_STATES = 10**8
_NANOSECONDS_A_MOVE = 800
_NANOSECONDS_A_BYTE = 0.2
_FEWEST_FOR_PERMANENTS = 15  # Fewer are dealt in less time than the kernel takes to load.


def largest(scores: Sequence[int], weights: Sequence[int]) -> int:
    return sum(map(mul, scores, weights))


def span(scores: Sequence[int], weights: Sequence[int]) -> int:
    return largest(scores, weights) - largest(scores[::-1], weights)


def _dealing_cost(scores: Sequence[int], weights: Sequence[int]) -> Cost:
    copies = Counter(scores).values()
    if sum(math.log(copy + 1) for copy in copies) > math.log(_MOST_STATES):
        return BEYOND_REACH
    if (sums := span(scores, weights) + 1) > _MOST_STATES:
        return BEYOND_REACH
    states = math.prod(copy + 1 for copy in copies)
    size = sums * (multinomial_bits(copies) / 8 + 1) / 2  # of a state's counts, on average
    moves = states * sum(copy / (copy + 1) for copy in copies)
    # Two layers are held, and the widest has this share of the states, by the normal curve.
    widest = min(1 / (max(copies) + 1), 1.4 / math.sqrt(sum(c * (c + 2) for c in copies)))
    work = moves * (_NANOSECONDS_A_MOVE + _NANOSECONDS_A_BYTE * size)
    return Cost(sums, 2 * widest * states * (size + 200), work)


def _dealt(scores: Sequence[int], weights: Sequence[int], resources: Resources) -> fmpz_poly:
    """The sum is that of the totals of the first 1, 2, ... places, each times the drop in weight
    after it. So the places are dealt to the distinct scores: 2^n states in place of n! orders."""
    copies, best = Counter(scores), list(accumulate(scores, initial=0))

    def gain(done: int, held: Share) -> int:
        drop = weights[done - 1] - weights[done] if done else 0
        return drop and drop * (best[done] - sum(map(mul, copies, held)))

    return deal(list(copies.values()), [1] * len(scores), gain, resources.progress)


def _by_permanents(n: int, resources: Resources) -> fmpz_poly:
    counted = only(count_in_passes(PermanentCount(Request("spearman", n=n)), resources))
    assert isinstance(counted, Distribution)
    return fmpz_poly(list(counted.counts))


def shortfalls(scores: Sequence[int], weights: Sequence[int]) -> Counting[fmpz_poly]:
    """The number of distinct orders of the scores that fall short by each amount."""
    untied = all(a - b == 1 for each in (scores, weights) for a, b in pairwise(each))
    if untied and len(scores) >= _FEWEST_FOR_PERMANENTS:
        return Counting(permanents_cost(len(scores)), partial(_by_permanents, len(scores)))
    return Counting(_dealing_cost(scores, weights), partial(_dealt, scores, weights))
