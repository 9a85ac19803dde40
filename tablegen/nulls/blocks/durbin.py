"""S in an incomplete block design: the squares of the totals of centred ranks, summed."""

import math
from collections import Counter
from collections.abc import Hashable, Iterator, Mapping
from fractions import Fraction
from itertools import combinations
from typing import TYPE_CHECKING, Any

from ...core.distribution import Distribution, from_histogram
from ...core.errors import InputError
from ...core.limits import BEYOND_REACH, Cost, Resources
from ...core.numbers import listed, whole
from ...core.request import Request
from ..family import A_TEST_ON_DATA, Computed, Family, Job, differs

if TYPE_CHECKING:
    from .schedules import Schedule


def _all_blocks(request: Request) -> tuple[tuple[int, ...], ...]:
    return (request.blocks or ()) * (request.n or 1)


def _schedule(request: Request) -> "Schedule":
    from . import schedules

    design = [
        schedules.Block(tuple(member - 1 for member in block), tuple(range(len(block))))
        for block in _all_blocks(request)
    ]
    return schedules.schedule(design, max(map(max, _all_blocks(request))), symmetric=True)


class Durbin(Family):
    parameters = ("blocks", "n")
    uses_threads = True
    instead = A_TEST_ON_DATA

    def request(self, statistic: str, given: Mapping[str, Any]) -> Request:
        if "blocks" not in given:
            raise InputError("durbin needs the parameter blocks, a list of lists of objects")
        named = [listed("a block", block) for block in listed("blocks", given["blocks"])]
        if not named:
            raise InputError("there are no blocks")
        for number, block in enumerate(named, 1):
            if len(set(map(str, block))) < max(len(block), 2):
                raise InputError(f"block {number} must hold two or more objects, each once")
        # Numbering by name makes the key independent of the order in which blocks are given.
        names = sorted({str(name) for block in named for name in block}, key=lambda s: (len(s), s))
        numbers = {name: number for number, name in enumerate(names, 1)}
        design = sorted(tuple(sorted(numbers[str(name)] for name in block)) for block in named)
        return Request(statistic, blocks=tuple(design), n=whole("n", given.get("n", 1), 1))

    def job_key(self, request: Request) -> Hashable:
        return request

    def cost(self, job: Job, threads: int) -> Cost:
        from . import schedules

        if len(job[0].blocks or ()) * (job[0].n or 1) > schedules.MAX_BLOCKS:
            return BEYOND_REACH
        return schedules.cost(_schedule(job[0]))

    def compute(self, job: Job, resources: Resources) -> Computed:
        import numpy as np

        from tablegen_kernels.limbs import Histogram

        from . import schedules

        [request] = job
        plan = _schedule(request)
        doubled_means = np.zeros(plan.objects, np.int64)
        for block in plan.blocks:
            doubled_means[list(block.targets)] += len(block.targets) - 1
        for done, totals, counts in schedules.count(plan, resources):
            if done == len(plan.blocks):
                histogram = Histogram().add(((2 * totals - doubled_means) ** 2).sum(axis=1), counts)
                yield request, from_histogram(request, histogram.counts(), Fraction(1, 4))

    def chi_square(self, request: Request) -> tuple[int, float] | None:
        design = _all_blocks(request)
        p, k = max(map(max, design)), len(design[0])
        meetings = Counter(pair for block in design for pair in combinations(block, 2))
        balanced = len(meetings) == math.comb(p, 2) and len(set(meetings.values())) == 1
        if not balanced or any(len(block) != k for block in design):
            return None
        return p - 1, meetings[1, 2] * p * (k + 1) / 12

    def outcomes(self, request: Request) -> int:
        return math.prod(math.factorial(len(block)) for block in _all_blocks(request))

    def faults(self, request: Request, distribution: Distribution) -> Iterator[str]:
        mean = sum(Fraction(len(block) ** 3 - len(block), 12) for block in _all_blocks(request))
        return differs("the mean", distribution.mean(), mean)
