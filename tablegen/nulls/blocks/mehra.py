"""Mehra's L, unconditionally: ranks fall on the pairs at random, with random signs."""

import math
from collections.abc import Hashable, Iterator, Mapping
from fractions import Fraction
from itertools import combinations
from typing import Any

from ...core.distribution import Distribution, from_histogram
from ...core.limits import BEYOND_REACH, Cost, Resources
from ...core.request import Request
from ..family import A_TEST_ON_DATA, Computed, Family, Job, differs, known, required

_MAX_RANKS = 1500
_MAX_TREATMENTS = 10


class Mehra(Family):
    parameters = ("p", "n")
    uses_threads = True
    instead = A_TEST_ON_DATA

    def request(self, statistic: str, given: Mapping[str, Any]) -> Request:
        p, n = required(statistic, given, "p", 2), required(statistic, given, "n", 1)
        return Request(statistic, p, n=n)

    def job_key(self, request: Request) -> Hashable:
        return request

    def cost(self, job: Job, threads: int) -> Cost:
        import numpy as np

        from ..stages import stage_cost

        p, n = known(job[0].p), known(job[0].n)
        pairs = math.comb(p, 2)
        if pairs * n > _MAX_RANKS or p > _MAX_TREATMENTS:
            return BEYOND_REACH
        shares = np.ones(1)  # [t]: the ways to share t comparisons among the pairs
        for _ in range(pairs):
            shares = np.convolve(shares, np.ones(n + 1))
        bounds = []
        for t in range(1, pairs * n + 1):
            # A treatment meets about 2t/p of the t ranks dealt, whose sum bounds its total.
            met = 2 * t / p
            side = met * (2 * t - met + 1) + 1
            bounds.append(float(shares[t]) * side ** (p - 1) / math.factorial(p) * 0.6 ** (p - 2))
        return stage_cost(bounds, [2 * pairs] * (pairs * n), p + pairs)

    def compute(self, job: Job, resources: Resources) -> Computed:
        import numpy as np

        from tablegen_kernels.labelled import Stage, count_states, sort_columns
        from tablegen_kernels.limbs import Histogram

        [request] = job
        p, n = known(request.p), known(request.n)
        pairs = list(combinations(range(p), 2))
        ranks = n * len(pairs)
        # A state is each treatment's total, raised by `origin`, then the comparisons left a pair.
        origin, column = ranks * (ranks + 1) // 2, np.zeros((p, p), np.int64)
        signs, used = np.zeros((2, len(pairs), 2, p + len(pairs)), np.int32)
        for pair, (i, j) in enumerate(pairs):
            column[i, j] = column[j, i] = p + pair
            signs[pair, :, i], signs[pair, :, j], used[pair, :, p + pair] = (1, -1), (-1, 1), 1
        stages = [Stage(np.concatenate(r * signs - used), sort=True) for r in range(1, ranks + 1)]
        start, symmetry = [origin] * p + [n] * len(pairs), sort_columns(p)._replace(shared=column)
        for states in count_states(
            start, stages, symmetry, resources.memory, resources.progress, resources.threads
        ):
            rows, counts = states
        squares = ((rows[:, :p].astype(np.int64) - origin) ** 2).sum(axis=1)
        scale = Fraction(6, (ranks + 1) * (2 * ranks + 1) * p * n)  # Mehra's (2.2)
        yield request, from_histogram(request, Histogram().add(squares, counts).counts(), scale)

    def chi_square(self, request: Request) -> tuple[int, float]:
        return known(request.p) - 1, 1

    def outcomes(self, request: Request) -> int:
        pairs, n = math.comb(known(request.p), 2), known(request.n)
        return int(2 ** (pairs * n) * math.factorial(pairs * n) // math.factorial(n) ** pairs)

    def faults(self, request: Request, distribution: Distribution) -> Iterator[str]:
        return differs("the mean", distribution.mean(), known(request.p) - 1)
