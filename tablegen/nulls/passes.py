"""Count modulo a few numbers at a time, and join the residues by the Chinese remainder theorem.

A part is a count's tallies modulo one number, and a pass finds several parts at once. Memory falls
with the moduli in a pass, and passes can be saved, or run on different machines.
"""

import math
from abc import ABC, abstractmethod
from bisect import bisect_left
from collections.abc import (
    Callable,
    Collection,
    Iterable,
    Iterator,
    Mapping,
    MutableMapping,
    Sequence,
)
from functools import cache, partial
from typing import TYPE_CHECKING, NamedTuple

from ..core.errors import TablegenError
from ..core.limits import Cost, Resources
from ..core.null import NullDistribution
from ..core.request import Request

if TYPE_CHECKING:
    from tablegen_kernels.arrays import Words

Computed = Iterator[tuple[Request, NullDistribution]]
# Arrays of residues, by name. An array has the same length in every part.
Tallies = dict[str, "Words"]

_LONG_WORK = 4e9  # Less is not worth saving or sharing.


class Part(NamedTuple):
    modulus: int
    block: int


class Pass(NamedTuple):
    moduli: tuple[int, ...]
    block: int
    cost: Cost

    @property
    def parts(self) -> list[Part]:
        return [Part(modulus, self.block) for modulus in self.moduli]


class ModularCount(ABC):
    """A count that can be made modulo any of its moduli. It is pickled for Dask's workers.

    Attributes
    ----------
    key : str
        Counts with equal keys have equal tallies under equal names, and share saved parts.
    totals : mapping
        For each tally's name, the known sum of its counts. This checks the parts and the join.
    moduli : sequence of int
        Pairwise coprime, none above 2^64. Their product, times `divisor`, exceeds every count.
    divisor : int
        A number that is known to divide every count, and is coprime to the moduli.
    blocks : int
        The pieces into which the work for one modulus is cut. Their tallies add up.
    """

    key: str
    totals: Mapping[str, int]
    moduli: Sequence[int]
    divisor = 1
    blocks = 1

    @abstractmethod
    def cost(self, width: int, threads: int) -> Cost:
        """The cost of one pass over one block, with `width` moduli."""

    def count(self, moduli: Sequence[int], block: int, resources: Resources) -> list[Tallies]:
        """Run one pass, and return the tallies for each modulus. By default they take turns."""
        return [
            self.count_modulo(modulus, block, resources.for_step(done, len(moduli)))
            for done, modulus in enumerate(moduli)
        ]

    def count_modulo(self, modulus: int, block: int, resources: Resources) -> Tallies:
        raise NotImplementedError(f"{self.key} is counted for all the moduli of a pass at once")

    @abstractmethod
    def distributions(self, counts: Iterable[tuple[str, list[int]]]) -> Computed:
        """Turn the joined tallies, which come in the order of `totals`, into distributions."""


def coprime_moduli(below: int, product: int, avoiding: int = 1) -> list[int]:
    """The largest numbers coprime to each other and to `avoiding`, until they pass `product`."""
    moduli: list[int] = []
    reached, candidate = 1, below - 1
    while reached <= product:
        if math.gcd(candidate, reached * avoiding) == 1:
            moduli.append(candidate)
            reached *= candidate
        candidate -= 1
    return moduli


def _duration(passes: Sequence[Pass], workers: int) -> float:
    return sum(sorted((one.cost.work for one in passes), reverse=True)[::workers])


def plan_passes(
    count: ModularCount, threads: int, memory: float, done: Collection[Part] = (), workers: int = 1
) -> list[Pass]:
    """The fewest passes that fit in `memory`, or more if that lets `workers` end sooner.

    If not even one modulus fits, these are passes of one modulus.
    """
    cost = cache(partial(count.cost, threads=threads))
    widths = range(2, len(count.moduli) + 1)
    widest = 1 + bisect_left(widths, True, key=lambda width: cost(width).memory > memory)

    def in_rounds_of(at_once: int) -> list[Pass]:
        passes = []
        for block in range(count.blocks):
            left = [modulus for modulus in count.moduli if Part(modulus, block) not in done]
            number = min(len(left), at_once * math.ceil(len(left) / (widest * at_once)))
            groups = (tuple(left[first::number]) for first in range(number))
            passes += [Pass(moduli, block, cost(len(moduli))) for moduli in groups]
        return passes

    return min(in_rounds_of(1), in_rounds_of(workers), key=partial(_duration, workers=workers))


class Split(NamedTuple):
    """A count, and the passes that it still needs."""

    count: ModularCount  # type: ignore[assignment]
    passes: list[Pass]
    workers: int = 1

    @property
    def cost(self) -> Cost:
        """Of them all, one after another."""
        states, memory, work = zip(Cost(0, 0, 0), *(one.cost for one in self.passes), strict=True)
        return Cost(max(states), max(memory), sum(work))

    @property
    def duration(self) -> float:
        return _duration(self.passes, self.workers)


def split_count(
    whole: Cost,
    modular: Callable[[], ModularCount | None],
    threads: int,
    memory: float,
    workers: int = 1,
) -> Split | None:
    """The passes to make in place of one count of the cost `whole`, if they gain anything.

    They do if the whole does not fit, or if it is long and can be saved in blocks or shared out.
    """
    fits = whole.memory <= memory
    if (fits and whole.work < _LONG_WORK) or (count := modular()) is None:
        return None
    split = Split(count, plan_passes(count, threads, memory, (), workers), workers)
    if not fits:
        return split if split.cost.memory < whole.memory else None
    shared = workers > 1 and len(split.passes) > 1 and split.duration < whole.work
    return split if split.cost.memory <= memory and (shared or count.blocks > 1) else None


def count_in_passes(
    count: ModularCount, resources: Resources, parts: MutableMapping[Part, Tallies] | None = None
) -> Computed:
    """Run the passes that `parts` lacks, put each one's parts there as it ends, and join them."""
    parts = {} if parts is None else parts
    passes = plan_passes(count, resources.threads, resources.memory, parts)
    for number, one in enumerate(passes):
        found = count.count(one.moduli, one.block, resources.for_step(number, len(passes)))
        parts.update(zip(one.parts, found, strict=True))
    return join_parts(count, parts)


def _residues(
    count: ModularCount, parts: Mapping[Part, Tallies], name: str, modulus: int
) -> "Words":
    """One tally, summed over the blocks, in Python's integers."""
    blocks = [parts[Part(modulus, block)][name].astype(object) for block in range(count.blocks)]
    return sum(blocks[1:], blocks[0])


def wrong_parts(count: ModularCount, parts: Mapping[Part, Tallies]) -> list[Part]:
    """The parts of each finished modulus whose residues do not sum to the known totals."""
    wrong = []
    for modulus in count.moduli:
        own = [Part(modulus, block) for block in range(count.blocks)]
        if all(part in parts for part in own) and any(
            (int(_residues(count, parts, name, modulus).sum()) - total) % modulus
            for name, total in count.totals.items()
        ):
            wrong += own
    return wrong


def join_parts(count: ModularCount, parts: Mapping[Part, Tallies]) -> Computed:
    """The distributions, from all the parts.

    Each count is taken as the least with its residues. So if the moduli were too few, the sum of
    the counts would fall short of the known total.
    """
    product = count.divisor * math.prod(count.moduli)
    weights = {m: product // m * pow(product // m, -1, m) for m in count.moduli}

    def joined(name: str) -> tuple[str, list[int]]:
        terms = [_residues(count, parts, name, m) * weight for m, weight in weights.items()]
        counts = (sum(terms[1:], terms[0]) % product).tolist()
        if sum(counts) != count.totals[name]:
            raise TablegenError(f"the passes miss the known total of {name}; run the command again")
        return name, counts

    return count.distributions(map(joined, count.totals))
