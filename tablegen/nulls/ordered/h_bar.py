"""Chacko's rank statistic H_bar, for k groups of n."""

import math
from collections.abc import Hashable, Iterator, Mapping
from fractions import Fraction
from typing import Any

from ...core.distribution import Distribution, from_histogram
from ...core.limits import BEYOND_REACH, Cost, Resources
from ...core.request import Request
from ..family import Computed, Family, Job, differs, known, required


class HBar(Family):
    parameters = ("k", "n")
    instead = "chi_bar, its large-sample distribution, or a test on data by Monte Carlo"

    def definition(self, statistic: str) -> str:
        return "Chacko's rank statistic for k groups in an expected order"

    def request(self, statistic: str, given: Mapping[str, Any]) -> Request:
        k, n = required(statistic, given, "k", 2), required(statistic, given, "n", 1)
        return Request(statistic, k=k, n=n)

    def job_key(self, request: Request) -> Hashable:
        return request

    def cost(self, job: Job, threads: int) -> Cost:
        from . import dealing

        k, n = known(job[0].k), known(job[0].n)
        return dealing.cost([n] * k) if k < 100 else BEYOND_REACH

    def compute(self, job: Job, resources: Resources) -> Computed:
        import numpy as np

        from tablegen_kernels.limbs import Histogram

        from . import dealing

        [request] = job
        k, n = known(request.k), known(request.n)
        ranks, histogram = k * n, Histogram()
        # A pool's centred sum is a multiple of 1/2, and its size is n, 2n, ... or kn. The keys
        # stay below 2^41, so rounding recovers them from floats exactly.
        lattice = 4 * n * math.lcm(*range(1, k + 1))
        for squares, counts in dealing.pooled_squares_of_deals(range(ranks), [n] * k, resources):
            histogram.add(np.rint(squares * lattice).astype(np.int64), counts)
        scale = Fraction(12, ranks * (ranks + 1) * lattice)
        yield request, from_histogram(request, histogram.counts(math.factorial(k)), scale)

    def outcomes(self, request: Request) -> int:
        k, n = known(request.k), known(request.n)
        return int(math.factorial(k * n) // math.factorial(n) ** k)

    def faults(self, request: Request, distribution: Distribution) -> Iterator[str]:
        k, n = known(request.k), known(request.n)
        largest = Fraction(n**2 * (k**2 - 1), k * n + 1)  # from the one deal in perfect order
        yield from differs("the largest value", distribution.support[-1], largest)
        yield from differs("the largest value's count", distribution.counts[-1], 1)
