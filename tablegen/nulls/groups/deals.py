"""What it costs to deal the ranks, and the distributions that come of it."""

import math
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import numpy as np

from tablegen_kernels.arrays import Ints, Words
from tablegen_kernels.dealing import states as sizing
from tablegen_kernels.dealing.work import attainable_share, layer_work
from tablegen_kernels.stand_ins import stands_in

from ...core.discrete import Discrete, Scaled
from ...core.distribution import Distribution, from_histogram
from ...core.limits import BEYOND_REACH, Cost, Resources
from ...core.numbers import Number, simplest
from ...core.request import Request
from ..stages import small_stage_cost
from .pooled_ranks import PooledRanks

if TYPE_CHECKING:
    from tablegen_kernels.dealing.enumeration import Deals
    from tablegen_kernels.limbs import Histogram

Sizes = tuple[int, ...]

LARGEST_KEY = 2**62
_MOST_STATES = 3 * 10**5
_MOST_UNPACKED = 5000
_NANOSECONDS_A_TALLY = 130
_COMPILING = 2e9  # nanoseconds


def descending(sizes: Sequence[int]) -> Sizes:
    """The order in which the kernel takes the groups."""
    return tuple(sorted(sizes, reverse=True))


def envelope(designs: Collection[Sizes]) -> Sizes:
    """The least design through whose states all of these pass."""
    return tuple(map(max, zip(*designs, strict=True)))


def relabellings(sizes: Sequence[int]) -> int:
    """The ways to exchange groups of equal size."""
    return math.prod(map(math.factorial, Counter(sizes).values()))


def states_of(sizes: Sizes) -> int:
    """At most so many ways to say how many ranks each group holds."""
    return math.prod(math.comb(n + copies, copies) for n, copies in Counter(sizes).items())


def cost_of_deals(ranks: PooledRanks, designs: Collection[Sizes], modular: bool = False) -> Cost:
    """Of one run, and of tallying each design. Its states are the last design's listed vectors."""
    sizes = envelope(designs)
    if (k := len(sizes)) > sizing.MOST_GROUPS or states_of(sizes) > _MOST_STATES:
        return BEYOND_REACH
    states = sizing.plan_states(ranks.every_step(), sizes, modular)
    size = sizing.size_of(states)
    codes = np.ravel_multi_index(tuple(states.held.T), np.add(sizes, 1))
    wanted = np.isin(
        codes, np.ravel_multi_index(tuple(zip(*designs, strict=True)), np.add(sizes, 1))
    )
    listed = size.cells[wanted] * attainable_share(k)
    tally = size.cells[wanted].max() * (16 * k + 32 * states.limbs[-1] + 64)
    work = layer_work(states, size).sum() + _NANOSECONDS_A_TALLY * listed.sum()
    return Cost(float(listed[-1]), float(sizing.peak_bytes(states, size) + tally), float(work))


def deals_of(
    ranks: PooledRanks, designs: Collection[Sizes], resources: Resources
) -> Iterator["Deals"]:
    """Each design's, the smallest first."""
    from tablegen_kernels.dealing.enumeration import deal_scores
    from tablegen_kernels.dealing.rows import deal_score

    steps, (threads, memory, progress) = ranks.every_step(), resources
    if stands_in(deal_score, _COMPILING, lambda: _hashing_cost(steps, designs).work_in(memory)):
        return _hashed_deals(steps, designs, resources)
    return deal_scores(steps, designs, threads, progress)


def _hashing_cost(steps: Sequence[int], designs: Collection[Sizes]) -> Cost:
    sizes = envelope(designs)
    if (sum(steps) + 1) * (sizes[0] + 2) >= 2**31:
        return BEYOND_REACH
    states = sizing.plan_states(steps, sizes)
    cells = sizing.by_layer(states, sizing.size_of(states).cells)
    bounds = cells[1:] * attainable_share(len(sizes)) * (1 + states.mirrored)
    return small_stage_cost(bounds.tolist(), [len(sizes)] * len(steps), len(sizes))


def _hashed_deals(
    steps: Sequence[int], designs: Collection[Sizes], resources: Resources
) -> Iterator["Deals"]:
    """By the labelled kernel. A group's entry is `base` for each score it holds, plus their sum."""
    from tablegen_kernels.dealing.enumeration import Deals
    from tablegen_kernels.labelled import Stage, count_states, sort_columns
    from tablegen_kernels.limbs import divided

    base, room, (threads, _, progress) = sum(steps) + 1, envelope(designs)[::-1], resources
    k, ceiling = len(room), base * np.add(room, 1)
    stages = [Stage(np.eye(k, dtype=np.int32) * (base + step), sort=True) for step in steps]

    def have_room(rows: Any) -> Any:
        return (rows < ceiling).all(axis=1)

    counted = count_states([0] * k, stages, sort_columns(k), math.inf, progress, threads, have_room)
    for dealt, (rows, counts) in enumerate(counted, 1):
        for sizes in (sizes for sizes in designs if sum(sizes) == dealt):
            held, sums = np.divmod(rows[:, ::-1].astype(np.int64), base)
            own = (held == sizes).all(axis=1)
            # The groups took these sizes in every order.
            orders = math.factorial(k) // relabellings(sizes)
            yield Deals(sizes, sums[own], divided(counts[own], orders), mirrored=False)


class _Integers(Sequence[int]):
    """Rows of 32-bit digits, which become Python's integers on demand."""

    def __init__(self, digits: Words) -> None:
        self._digits = digits

    def __len__(self) -> int:
        return len(self._digits)

    def __getitem__(self, index: Any) -> Any:
        from tablegen_kernels.limbs import to_integers

        if isinstance(index, slice):
            return tuple(to_integers(self._digits[index]))
        return sum(digit << 32 * i for i, digit in enumerate(self._digits[index].tolist()))

    def __iter__(self) -> Iterator[int]:
        for first in range(0, len(self), _MOST_UNPACKED):
            yield from self[first : first + _MOST_UNPACKED]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and tuple(self) == tuple(other)


class PackedDistribution(Distribution):
    """A distribution with up to millions of values, left in arrays. A value is scale * key."""

    def __init__(self, request: Request, keys: Ints, digits: Words, scale: Fraction) -> None:
        Discrete.__init__(self, request)
        self._keys, self._digits, self._scale = keys, digits, scale
        from_here = np.zeros((len(keys) + 1, digits.shape[1]), np.uint64)
        digits[::-1].cumsum(axis=0, out=from_here[-2::-1])
        sequences: Any = Scaled(keys, scale, 0), _Integers(digits), _Integers(from_here)
        self.support, self.counts, self._from = sequences
        self.total = self._from[0]
        self._power_sums = [self.total]

    def is_well_formed(self) -> bool:
        return bool(self._digits.any(axis=1).all() and (np.diff(self._keys) > 0).all())

    def moment(self, order: int, about: Number = 0) -> Number:
        from tablegen_kernels.limbs import power_sums

        if order >= len(self._power_sums):
            self._power_sums[1:] = power_sums(self._keys, self._digits, max(order, 3))
        terms = (
            math.comb(order, j) * self._scale**j * total * Fraction(-about) ** (order - j)
            for j, total in enumerate(self._power_sums[: order + 1])
        )
        exact = simplest(sum(terms, Fraction(0)) / self.total)
        return float(exact) if isinstance(about, float) else exact


def tallied(request: Request, histogram: "Histogram", scale: Fraction) -> Distribution:
    """The distribution of scale * key, without the keys that no deal gives."""
    attained = histogram.sums.any(axis=1)
    if not attained.all():
        histogram.keys, histogram.sums = histogram.keys[attained], histogram.sums[attained]
    if len(histogram.keys) <= _MOST_UNPACKED:
        return from_histogram(request, histogram.counts(), scale)
    return PackedDistribution(request, histogram.keys, histogram.sums, scale)
