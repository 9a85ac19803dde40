"""Q by listing the likely sums, where the coins are too few or too tied for any skipping.

The largest tie stands apart, and the other coins make two halves that are joined by cumulative
sums. A sum too unlikely to matter is dropped, and its chance is added to the error.
"""

import math
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints
from ..jit import kernel
from ..rows import ANY
from .coins import Coins

_BITS = 44  # A key is the sum, with the number of its scores above so many bits.
_MOST_LISTED = 12 * 10**6
_DROPPED = 1e-5  # of the tolerance
_NANOSECONDS_A_SUM, _NANOSECONDS_A_JOIN = 10.0, 5.0


class Sums(NamedTuple):
    keys: Ints  # ascending
    chances: Floats


@kernel
def binomial(count: int, odds: float, floor: float) -> tuple[int, Floats]:
    """The fewest heads with a chance above the floor, and the chances from there on."""
    low = high = min(int((count + 1) * (odds / (1 + odds))), count)
    down = up = 1.0
    while low > 0 and down > floor:
        low, down = low - 1, down * low / ((count - low + 1) * odds)
    while high < count and up > floor:
        high, up = high + 1, up * (count - high) * odds / (high + 1)
    chances, total = np.empty(high - low + 1), 0.0
    for heads in range(low, high + 1):
        chances[heads - low], total = down, total + down
        down *= (count - heads) * odds / (heads + 1)
    for i in range(len(chances)):
        chances[i] /= total
    return low, chances


@kernel
def _merged(sums: Sums, ends: Ints) -> Sums:
    """Ascending runs, which end there, as one. Equal keys add their chances."""
    (keys, chances), runs = sums, len(ends)
    new_keys, new_chances = np.empty(ends[-1], np.int64), np.empty(ends[-1])
    while runs > 1:
        i = count = 0
        for run in range(0, runs, 2):
            k = middle = ends[run]
            end = ends[min(run + 1, runs - 1)]
            while i < middle or k < end:
                left = keys[i] if i < middle else 2**63 - 1
                right = keys[k] if k < end else 2**63 - 1
                chance = (chances[i] if left <= right else 0) + (chances[k] if right <= left else 0)
                new_keys[count], new_chances[count] = min(left, right), chance
                i, k, count = i + (left <= right), k + (right <= left), count + 1
            i, ends[run // 2] = end, count
        keys, chances, new_keys, new_chances = new_keys, new_chances, keys, chances
        runs = (runs + 1) // 2
    return Sums(keys[: ends[0]], chances[: ends[0]])


@kernel
def _with_tie(sums: Sums, step: int, heads: Floats, floor: float, end: int) -> tuple[Sums, float]:
    """The sums under `end` after one more tie, and the chance that was dropped."""
    most, ends = len(sums.keys) * len(heads), np.empty(len(heads), np.int64)
    keys, chances, count, dropped = np.empty(most, np.int64), np.empty(most), 0, 0.0
    for x in range(len(heads)):
        for i in range(len(sums.keys)):
            keys[count], chances[count] = sums.keys[i] + x * step, sums.chances[i] * heads[x]
            if chances[count] < floor:
                dropped += chances[count]
            elif keys[count] < end:
                count += 1
        ends[x] = count
    return _merged(Sums(keys, chances), ends), dropped


@kernel
def _rows(keys: Ints, bits: int) -> Ints:
    """[k]: the place of the first key with k scores or more."""
    starts = np.zeros((keys[-1] >> bits) + 2, np.int64)
    for key in keys:
        starts[(key >> bits) + 1] += 1
    for k in range(1, len(starts)):
        starts[k] += starts[k - 1]
    return starts


@kernel
def _joined(
    one: Sums, other: Sums, step: int, heads: Floats, aim: int, size: int, beta: float, work: float
) -> float:
    """Q from the halves and the largest tie; NaN if that is more work."""
    bits = 62 if size == ANY else _BITS
    rows, other_rows, total = _rows(one.keys, bits), _rows(other.keys, bits), 0.0
    for_one = len(heads) if size == ANY else min(len(heads), len(other_rows))
    for_other = len(heads) if size == ANY else min(len(heads), len(rows))
    if _NANOSECONDS_A_JOIN * (for_one * len(one.keys) + for_other * len(other.keys) / 4) > work:
        return math.nan
    keys, beyond = other
    for i in range(len(keys) - 2, -1, -1):
        if keys[i] >> bits == keys[i + 1] >> bits:
            beyond[i] += beyond[i + 1] * math.exp(-beta * (keys[i + 1] - keys[i]))
    for x in range(len(heads)):
        for k in range(len(rows) - 1):
            if not 0 <= (rest := 0 if size == ANY else size - x - k) < len(other_rows) - 1:
                continue
            place, end, part = other_rows[rest + 1], other_rows[rest + 1], 0.0
            for i in range(rows[k], rows[k + 1]):
                needed = aim - x * step - one.keys[i]
                while place > other_rows[rest] and keys[place - 1] >= needed:
                    place -= 1
                if place < end:
                    part += one.chances[i] * beyond[place] * math.exp(beta * (needed - keys[place]))
            total += heads[x] * part
    return total


@kernel
def listed(coins: Coins, work: float) -> tuple[float, float]:
    """Q and its error, or NaN after so many nanoseconds."""
    scores, ties, size, free = coins.scores, coins.ties, coins.size, coins.size == ANY
    origin, one_more = (0, 0) if free else (scores[0], 1 << _BITS)
    aim, floor = coins.total - origin * size, coins.tolerance * _DROPPED
    largest = second = -1
    for j in range(len(ties)):
        if largest < 0 or ties[j] > ties[largest]:
            largest, second = j, largest
        elif second < 0 or ties[j] > ties[second]:
            second = j
    lower = upper = Sums(np.zeros(1, np.int64), np.full(1, 1.0))
    low, high, lost = 0, len(ties) - 1, coins.tolerance
    for turn in range(len(ties)):
        # The smaller half grows, each from its end of the scores, where sums coincide most.
        j, below = second if turn < len(ties) - 1 else largest, len(lower.keys) <= len(upper.keys)
        while 0 < turn < len(ties) - 1 and j in (largest, second):
            j, low, high = (low, low + 1, high) if below else (high, low, high - 1)
        fewest, heads = binomial(ties[j], coins.heads[j] / coins.tails[j], floor)
        lost, step = lost + ties[j] * floor, scores[j] - origin + one_more
        aim, size = aim - fewest * (scores[j] - origin), size if free else size - fewest
        if j == largest:
            break
        half = lower if below else upper
        work -= _NANOSECONDS_A_SUM * (len(half.keys) * len(heads) + 30)
        ahead = 2 * _NANOSECONDS_A_SUM * len(half.keys) * (len(ties) - turn - 2)
        if work < ahead or len(half.keys) * len(heads) > _MOST_LISTED or (size < 0 and not free):
            return math.nan, 0.0
        end = 2**62 if free else min(size + 1, 2**18) << _BITS
        half, dropped = _with_tie(half, step, heads, floor, end)
        lower, upper = (half, upper) if below else (lower, half)
        lost += dropped
    if len(lower.keys) > len(upper.keys):
        lower, upper = upper, lower
    if len(lower.keys) == 0 or (size < 0 and not free):
        return 0.0, lost
    return _joined(lower, upper, step, heads, aim + size * one_more, size, coins.beta, work), lost
