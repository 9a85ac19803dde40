"""S in an incomplete block design: the squares of the totals of centred ranks, summed."""

import math
from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from functools import partial
from itertools import combinations

import numpy as np

from ...core.distribution import Distribution, from_histogram
from ...core.limits import Resources
from ...core.request import Job
from ..counting import UNCOUNTABLE, Counting
from ..large_sample import Limit, chi_square_limit
from ..model import SweptModel, differs
from ..passes import Computed
from . import schedules


class DurbinModel(SweptModel):
    @property
    def _blocks(self) -> tuple[tuple[int, ...], ...]:
        return (self.request.blocks or ()) * (self.request.n or 1)

    def sweep(self, job: Job, threads: int) -> Counting[Computed]:
        if len(self.request.blocks or ()) * (self.request.n or 1) > schedules.MAX_BLOCKS:
            return UNCOUNTABLE
        design = [
            schedules.Block(tuple(member - 1 for member in block), tuple(range(len(block))))
            for block in self._blocks
        ]
        plan = schedules.schedule(design, max(map(max, self._blocks)), symmetric=True)
        return Counting(schedules.cost(plan), partial(self._count, plan))

    def _count(self, plan: schedules.Schedule, resources: Resources) -> Computed:
        from tablegen_kernels.limbs import Histogram

        request, doubled_means = self.request, np.zeros(plan.objects, np.int64)
        for block in plan.blocks:
            doubled_means[list(block.targets)] += len(block.targets) - 1
        for done, totals, counts in schedules.count(plan, resources):
            if done == len(plan.blocks):
                histogram = Histogram().add(((2 * totals - doubled_means) ** 2).sum(axis=1), counts)
                yield request, from_histogram(request, histogram.counts(), Fraction(1, 4))

    def limit(self) -> Limit | None:
        design = self._blocks
        p, k = max(map(max, design)), len(design[0])
        meetings = Counter(pair for block in design for pair in combinations(block, 2))
        balanced = len(meetings) == math.comb(p, 2) and len(set(meetings.values())) == 1
        if not balanced or any(len(block) != k for block in design):
            return None
        return chi_square_limit(p - 1, meetings[1, 2] * p * (k + 1) / 12)

    def outcomes(self) -> int:
        return math.prod(math.factorial(len(block)) for block in self._blocks)

    def faults(self, counted: Distribution) -> Iterator[str]:
        mean = sum(Fraction(len(block) ** 3 - len(block), 12) for block in self._blocks)
        return differs("the mean", counted.mean(), mean)
