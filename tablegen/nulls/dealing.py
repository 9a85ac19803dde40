"""Count a statistic by dealing runs of equal values to groups, from the first run to the last.

A state says how many each group holds. Its counts by the statistic so far are a polynomial's value
at a power of two: one integer, in which a shift or a sum is a single pass.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import accumulate
from operator import add, lshift
from typing import Any

from flint import fmpz, fmpz_poly

from ..core.limits import Progress
from .multinomials import multinomial

Share = tuple[int, ...]  # a number of values for each group
# What a run adds to the statistic, from its index and what the groups hold: a number, or a
# function of how the run is shared.
Gain = Callable[[int, Share], int | Callable[[Share], int]]


def _shares(tied: int, sizes: Sequence[int]) -> Iterator[Share]:
    if not sizes:
        yield ()
        return
    for first in range(max(0, tied - sum(sizes[1:])), min(tied, sizes[0]) + 1):
        for rest in _shares(tied - first, sizes[1:]):
            yield first, *rest


def deal(sizes: Sequence[int], runs: Sequence[int], gain: Gain, progress: Progress) -> fmpz_poly:
    """The number of deals that give each value of the statistic. No gain may be negative."""
    size = multinomial(sizes).bit_length() // 8 + 1  # of a count, in bytes
    # A state's key has a field for each group's room, under a bit that overfilling clears.
    edges = list(accumulate((n.bit_length() + 1 for n in sizes), initial=0))
    guards = sum(1 << edge - 1 for edge in edges[1:])

    def key(share: Sequence[int]) -> int:
        return sum(map(lshift, share, edges))

    moves = {n: [(key(s), s, multinomial(s)) for s in _shares(n, sizes)] for n in set(runs)}
    # Each state's counts, and what its groups hold.
    layer: dict[int, list[Any]] = {guards + key(sizes): [fmpz(1), (0,) * len(sizes)]}
    for done, tied in enumerate(runs):
        dealt: dict[int, list[Any]] = {}
        while layer:
            state, (counts, held) = layer.popitem()
            if isinstance(added := gain(done, held), int):
                counts = moved = counts << 8 * size * added
            for move, share, ways in moves[tied]:
                if (after := state - move) & guards == guards:
                    if not isinstance(added, int):
                        moved = counts << 8 * size * added(share)
                    weighted = moved if ways == 1 else moved * ways
                    if after in dealt:
                        dealt[after][0] += weighted
                    else:
                        dealt[after] = [weighted, tuple(map(add, held, share))]
            if not len(layer) % 64:
                progress(done / len(runs))
        layer = dealt
    packed = int(layer[guards][0])
    data = packed.to_bytes(packed.bit_length() // 8 + 1, "little")
    fields = (data[first : first + size] for first in range(0, len(data), size))
    return fmpz_poly([int.from_bytes(field, "little") for field in fields])
