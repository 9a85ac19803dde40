"""Mehra's L, unconditionally: ranks fall on the pairs at random, with random signs."""

import math
from collections.abc import Iterator
from fractions import Fraction
from itertools import combinations

import numpy as np

from ...core.distribution import Distribution, from_histogram
from ...core.limits import Resources
from ...core.request import Job, known
from ..counting import UNCOUNTABLE, Counting
from ..large_sample import Limit, chi_square_limit
from ..model import SweptModel, differs
from ..passes import Computed
from ..stages import stage_cost

_MAX_RANKS = 1500
_MAX_TREATMENTS = 10


class MehraModel(SweptModel):
    def sweep(self, job: Job, threads: int) -> Counting[Computed]:
        p, n = known(self.request.p), known(self.request.n)
        pairs = math.comb(p, 2)
        if pairs * n > _MAX_RANKS or p > _MAX_TREATMENTS:
            return UNCOUNTABLE
        shares = np.ones(1)  # [t]: the ways to share t comparisons among the pairs
        for _ in range(pairs):
            shares = np.convolve(shares, np.ones(n + 1))
        bounds = []
        for t in range(1, pairs * n + 1):
            # A treatment meets about 2t/p of the t ranks dealt, whose sum bounds its total.
            met = 2 * t / p
            side = met * (2 * t - met + 1) + 1
            bounds.append(float(shares[t]) * side ** (p - 1) / math.factorial(p) * 0.6 ** (p - 2))
        return Counting(stage_cost(bounds, [2 * pairs] * (pairs * n), p + pairs), self._count)

    def _count(self, resources: Resources) -> Computed:
        from tablegen_kernels.labelled import Stage, count_states, sort_columns
        from tablegen_kernels.limbs import Histogram

        request = self.request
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

    def limit(self) -> Limit:
        return chi_square_limit(known(self.request.p) - 1)

    def outcomes(self) -> int:
        pairs, n = math.comb(known(self.request.p), 2), known(self.request.n)
        return int(2 ** (pairs * n) * math.factorial(pairs * n) // math.factorial(n) ** pairs)

    def faults(self, counted: Distribution) -> Iterator[str]:
        return differs("the mean", counted.mean(), known(self.request.p) - 1)
