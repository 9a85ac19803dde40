"""One tail of a statistic of a table of counts with fixed margins, carried in doubles.

A row is a group and a column a value. A state says how many of each value some rows hold together,
and has a list of the keys that those rows can add up to, with their chances. The rows are cut in
two halves, whose lists are built a row at a time and joined state by state; the last list of each
half is never stored. Chances are only added, multiplied and divided, so a tail keeps about 12
digits however small it is, down to 1e-290.
"""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from .arrays import Floats, Ints, Ints32, Progress
from .batches import map_batches
from .jit import helper, kernel, lean_kernel
from .stand_ins import stands_in

T = TypeVar("T")

_FIRST_ROOM = 2**11
_GOLDEN = 0x9E3779B97F4A7C15


class Row(NamedTuple):
    """With the sum of scores u, it adds floor(square u^2 + slope u) to the key, and at least 0."""

    size: int
    square: float
    slope: float


class Columns(NamedTuple):
    """Two or more, by ascending total. A state's code has a digit for each but the last."""

    totals: Ints
    scores: Floats
    by_pairs: bool  # u is then twice the pairs that rise from an earlier row, plus those that tie


class Lists(NamedTuple):
    """The state with this code has the entries from starts[code] to starts[code + 1]."""

    starts: Ints
    keys: Floats
    chances: Floats


class Half(NamedTuple):
    """Its last row, and the lists of the rows before. The first row alone needs no lists."""

    size: int
    first: Row
    last: Row
    before: Lists


class Tally(NamedTuple):
    """A list that is being built, under a hash table of its keys, and the scratch of the walk."""

    keys: Floats
    chances: Floats
    homes: Ints  # each entry's slot
    slots: Ints32  # each slot's entry, from 1
    binomials: Floats  # [column, taken]
    whole: Ints  # [5, column]
    real: Floats  # [3, column]


@helper
def _at(array: NDArray[Any], index: int) -> Any:
    """Without the test for a negative index."""
    return array[np.uint64(index)]


@helper
def _gain(row: Row, u: float) -> float:
    return float(np.floor((row.square * u + row.slope) * u))


@helper
def _add(tally: Tally, count: int, key: float, chance: float) -> int:
    """Returns the number of entries. A full tally has lost some."""
    mask = np.uint64(len(tally.slots) - 1)
    slot = np.uint64(np.int64(key)) * np.uint64(_GOLDEN) >> np.uint64(32) & mask
    while tally.slots[slot]:
        entry = np.uint64(tally.slots[slot] - 1)
        if tally.keys[entry] == key:
            tally.chances[entry] += chance
            return count
        slot = slot + np.uint64(1) & mask
    if count == len(tally.keys):
        return count
    tally.keys[count], tally.chances[count], tally.homes[count] = key, chance, slot
    tally.slots[slot] = count + 1
    return count + 1


@helper
def _fill_binomials(state: Ints, held: int, size: int, binomials: Floats) -> None:
    """Their product is in proportion to the chance that `size` of the values are these ones."""
    odds = size / np.float64(held - size)  # Infinite for a row alone, which never uses it.
    for j in range(len(state)):
        copies, mode = state[j], size * state[j] // held
        binomials[j, mode] = 1
        for x in range(mode, min(copies, size)):
            binomials[j, x + 1] = binomials[j, x] * (odds * (copies - x) / (x + 1))
        for x in range(mode, max(0, size - held + copies), -1):
            binomials[j, x - 1] = binomials[j, x] * (x / (odds * (copies - x + 1)))


@helper
def _decode(totals: Ints, code: int, held: int, state: Ints) -> bool:
    """Whether there is such a state."""
    for j in range(len(totals) - 1):
        code, state[j] = divmod(code, totals[j] + 1)
        held -= state[j]
    state[-1] = held
    return bool(0 <= held <= totals[-1])


@helper
def _score(columns: Columns, state: Ints, j: int) -> float:
    if not columns.by_pairs:
        return float(columns.scores[j])
    doubled = state[j]
    for other in range(len(state)):
        doubled += 2 * state[other] * (columns.scores[other] < columns.scores[j])
    return float(doubled)


@lean_kernel
def _gather(
    columns: Columns, half: Half, state: Ints, low: float, high: float, tally: Tally
) -> tuple[int, float]:
    """List the state's keys from `low` to below `high`: their number, and the chance of higher."""
    row, before, binomials, last = half.last, half.before, tally.binomials, len(state) - 1
    later, strides, scores = tally.whole[0], tally.whole[1], tally.real[0]
    # The walk over the row's cells. These hold what the cells before a column leave to it.
    taken, wanted, codes = tally.whole[2], tally.whole[3], tally.whole[4]
    sums, weights = tally.real[1], tally.real[2]
    _fill_binomials(state, half.size, row.size, binomials)
    left, stride, all_scores, codes[0] = half.size, 1, 0.0, 0
    for j in range(last + 1):
        left -= state[j]
        later[j], strides[j], scores[j] = left, stride * (j < last), _score(columns, state, j)
        codes[0] += strides[j] * state[j]
        stride *= columns.totals[j] + 1
        all_scores += scores[j] * state[j]
    first = Row(0, 0.0, 0.0) if columns.by_pairs else half.first
    taken[0], wanted[0], weights[0] = max(0, row.size - later[0]), row.size, 1
    sums[0] = -row.size * row.size if columns.by_pairs else 0
    count, total, higher, j = 0, 0.0, 0.0, 0
    while j >= 0:
        x, need = _at(taken, j), _at(wanted, j)
        most = min(_at(state, j), need)
        if j < last - 1 and x <= most:
            here, after = np.uint64(j), np.uint64(j + 1)
            wanted[after], codes[after] = need - x, codes[here] - x * strides[here]
            sums[after] = sums[here] + x * scores[here]
            weights[after] = weights[here] * binomials[here, np.uint64(x)]
            taken[here], taken[after] = x + 1, max(0, need - x - later[after])
            j += 1
            continue
        if j == last - 1:  # The last two cells move along a line.
            step, own, others = scores[j] - scores[last], binomials[j], binomials[last]
            u, weight = sums[j] + need * scores[last] + x * step, weights[j]
            line = line_higher = 0.0  # Summing in stages keeps the rounding small.
            for cell in range(x, most + 1):
                chance, key = weight * _at(own, cell) * _at(others, need - cell), _gain(row, u)
                line += chance
                if len(before.starts):
                    code = codes[j] - cell * strides[j]
                    for i in range(before.starts[code], before.starts[code + 1]):
                        both, share = key + _at(before.keys, i), chance * _at(before.chances, i)
                        line_higher += share if both >= high else 0.0
                        if (low <= both) & (both < high):
                            count = _add(tally, count, both, share)
                else:
                    key += _gain(first, all_scores - u)
                    line_higher += chance if key >= high else 0.0
                    if (low <= key) & (key < high):
                        count = _add(tally, count, key, chance)
                u += step
            total, higher = total + line, higher + line_higher
        j -= 1
    for i in range(count):
        tally.chances[i] /= total
        tally.slots[tally.homes[i]] = 0
    return count, higher / total


@kernel
def _listed(
    columns: Columns, half: Half, least: float, first: int, codes: int, tally: Tally
) -> tuple[Ints, Floats, Floats] | None:
    """These states' lists, with their lengths. Keys stop at `least`, since they can only grow."""
    lengths, state = np.zeros(codes, np.int64), np.empty(len(columns.totals), np.int64)
    keys, chances = [], []
    for i in range(codes):
        if _decode(columns.totals, first + i, half.size, state):
            count, higher = _gather(columns, half, state, 0.0, least, tally)
            if count == len(tally.keys):
                return None
            tally.keys[count], tally.chances[count] = least, higher
            lengths[i] = count + (higher > 0)
            for entry in range(lengths[i]):
                keys.append(tally.keys[entry])
                chances.append(tally.chances[entry])
    return lengths, np.array(keys), np.array(chances)


@helper
def _cumulate(tally: Tally, count: int, keys: Floats, tails: Floats) -> None:
    """Sort the entries by Shell's method, each with the chance of its key or a higher one."""
    for i in range(count):
        keys[i], tails[i] = tally.keys[i], tally.chances[i]
    gap = count
    while gap > 1:
        gap = max(gap * 3 // 10, 1)
        for i in range(gap, count):
            key, chance, place = keys[i], tails[i], i
            while place >= gap and _at(keys, place - gap) > key:
                keys[place], tails[place] = _at(keys, place - gap), _at(tails, place - gap)
                place -= gap
            keys[place], tails[place] = key, chance
    for i in range(count - 1, 0, -1):
        tails[i - 1] += tails[i]


@helper
def _first_reaching(keys: Floats, count: int, key: float) -> int:
    """The last of the keys reaches it."""
    place = 0
    while count > 1:
        place += count // 2 * (_at(keys, place + count // 2 - 1) < key)
        count -= count // 2
    return place


@kernel
def _joined(
    columns: Columns,
    halves: tuple[Half, Half],
    least: float,
    mirror: int,
    first: int,
    codes: int,
    tally: Tally,
) -> tuple[float, float] | None:
    """The weight of the tail, and of all tables, that pass through these states of the front half.

    If the halves are alike, `mirror` is the sum of the codes of two states that change places.
    """
    (front, back), totals = halves, columns.totals
    state, rest = np.empty(len(totals), np.int64), np.empty(len(totals), np.int64)
    keys, tails = np.empty(len(tally.keys)), np.empty(len(tally.keys))
    binomials, tail, total = np.empty(tally.binomials.shape), 0.0, 0.0
    _fill_binomials(totals, front.size + back.size, front.size, binomials)
    for code in range(first, first + codes):
        if 0 < mirror < 2 * code or not _decode(totals, code, front.size, state):
            continue
        weight, wanted = 2.0 if 2 * code < mirror else 1.0, least
        for j in range(len(totals)):
            rest[j], weight = totals[j] - state[j], weight * binomials[j, state[j]]
            wanted -= columns.by_pairs * rest[j] * _score(columns, state, j)
        count, chance = _gather(columns, front, state, 0.0, wanted, tally)
        if count:
            _cumulate(tally, count, keys, tails)
            low, high = wanted - keys[count - 1], wanted - keys[0]
            others, higher = _gather(columns, back, rest, low, high, tally)
            if max(count, others) == len(keys):
                return None
            chance += higher * tails[0]
            for i in range(others):
                place = _first_reaching(keys, count, wanted - tally.keys[i])
                chance += tally.chances[i] * tails[place]
        tail, total = tail + weight * chance, total + weight
    return tail, total


def _new_tally(totals: Ints, room: int) -> Tally:
    c = len(totals)
    entries = np.empty(room), np.empty(room), np.empty(room, np.int64)
    scratch = np.empty((c, totals[-1] + 1)), np.empty((5, c), np.int64), np.empty((3, c))
    return Tally(*entries, np.zeros(4 * room, np.int32), *scratch)


def spares_compiling(rows: int, work: float) -> bool:
    """Whether to interpret a count of so many nanoseconds. Longer tables' work is overrated."""
    last, compiling, slower = (_joined, 2.3e9, 600) if rows <= 3 else (_listed, 3.2e9, 150)
    return stands_in(last, compiling, lambda: slower * work)


def upper_tail(
    columns: Columns,
    rows: list[Row],
    least: float,
    tasks: int,
    threads: int,
    memory: float,
    progress: Progress,
) -> float:
    """The chance that the key reaches `least`, which is below 2^53. A layer has so many tasks."""
    codes, room, layers = int(np.prod(columns.totals[:-1] + 1)), _FIRST_ROOM, 0

    def by_codes(work: Callable[[int, int, Tally], T | None]) -> Iterator[T]:
        def task(first: int, count: int) -> T:
            nonlocal room
            while (done := work(first, count, _new_tally(columns.totals, own := room))) is None:
                room = max(room, 4 * own)
                if 56 * room * threads > memory:
                    raise MemoryError
            return done

        def advance(share: float) -> None:
            progress((layers + share) / max(len(rows) - 3, 1))

        return map_batches(task, codes, -(-codes // tasks), threads, advance)

    def half_of(own: list[Row]) -> Half:
        nonlocal layers
        first, second, *later = own if len(own) > 1 else [Row(0, 0.0, 0.0), *own]
        none = Lists(np.empty(0, np.int64), np.empty(0), np.empty(0))
        half = Half(first.size + second.size, first, second, none)
        for row in later:
            parts, entries = [], 0
            for part in by_codes(partial(_listed, columns, half, least)):
                parts.append(part)
                if 64 * (entries := entries + len(part[1])) > memory:
                    raise MemoryError
            lengths, keys, chances = map(np.concatenate, zip(*parts, strict=True))
            lists = Lists(np.append(0, lengths.cumsum()), keys, chances)
            half, layers = Half(half.size + row.size, first, row, lists), layers + 1
        return half

    front, back = rows[: len(rows) // 2], rows[len(rows) // 2 :]
    alike = front == back and not columns.by_pairs
    halves = (half := half_of(front), half if alike else half_of(back))
    parts = list(by_codes(partial(_joined, columns, halves, least, alike * (codes - 1))))
    tail, total = np.sum(parts, axis=0)
    return min(float(tail / total), 1.0)
