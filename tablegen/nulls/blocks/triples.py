"""Pendergrass' T for n repetitions of all the triples of p treatments."""

import math
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

from ...core.discrete import TIE_TOLERANCE
from ...core.distribution import Distribution
from ...core.limits import BEYOND_REACH, Cost, Resources
from ...core.request import Request
from ..family import A_TEST_ON_DATA, Computed, Family, Job, differs, known, required

if TYPE_CHECKING:
    from tablegen_kernels.arrays import Floats, Ints


SCORES = (0, 1, 2)  # for last, second and first
NANOSECONDS_A_FIT = 600  # for each distinct triple
_SHARE_OF_THE_BOX = 0.45  # of the work bounded by the box of totals: 0.2 to 1 for p = 3 to 6
_FITS_PER_CALL = 20_000


def likelihood_ratios(totals: "Ints", n: int, resources: Resources) -> "Floats":
    """T for each row of totals a_i = 2 firsts + seconds, from complete repetitions."""
    from itertools import combinations

    import numpy as np

    from tablegen_kernels.triple_fit import Triples, fit_triples

    members = np.array(list(combinations(range(totals.shape[1]), 3)))
    triples, parts = Triples(members, np.full(len(members), float(n))), []
    for first in range(0, len(totals), _FITS_PER_CALL):
        parts.append(fit_triples(triples, totals[first : first + _FITS_PER_CALL].astype(float))[0])
        resources.progress(0)  # lets an interrupt in
    return np.concatenate(parts)


class TripleRatios(Family):
    parameters = ("p", "n")
    uses_threads = True
    instead = A_TEST_ON_DATA

    def request(self, statistic: str, given: Mapping[str, Any]) -> Request:
        p, n = required(statistic, given, "p", 3), required(statistic, given, "n", 1)
        return Request(statistic, p, n=n)

    def cost(self, job: Job, threads: int) -> Cost:
        from . import schedules

        p, n = known(job[-1].p), known(job[-1].n)
        if math.comb(p, 3) * n > schedules.MAX_BLOCKS:
            return BEYOND_REACH
        states, memory, work = schedules.cost(schedules.complete_repetitions(p, SCORES, n))
        fits = min(states, (n * (p - 1) * (p - 2) + p) ** (p - 1) / math.factorial(p))
        fitting = len(job) * fits * math.comb(p, 3) * NANOSECONDS_A_FIT
        return Cost(states, memory, work * _SHARE_OF_THE_BOX + fitting)

    def compute(self, job: Job, resources: Resources) -> Computed:
        import numpy as np

        from tablegen_kernels.limbs import Histogram

        from . import schedules

        by_n = {known(request.n): request for request in job}
        plan = schedules.complete_repetitions(known(job[0].p), SCORES, max(by_n))
        for done, totals, counts in schedules.count(plan, resources):
            n = done // plan.repetition
            if n in by_n:
                ratios = likelihood_ratios(totals, n, resources)
                order = np.argsort(ratios)
                ratios = ratios[order]
                # Values that are equal in theory differ by rounding: a gap starts a new one.
                starts = np.diff(ratios, prepend=-1) > TIE_TOLERANCE * np.maximum(1, ratios)
                merged = Histogram().add(starts.cumsum(), counts[order]).counts()
                support = ratios[starts].round(11).tolist()
                yield by_n[n], Distribution(by_n[n], support, merged.values())

    def chi_square(self, request: Request) -> tuple[int, float]:
        return known(request.p) - 1, 1

    def outcomes(self, request: Request) -> int:
        return int(6 ** (known(request.n) * math.comb(known(request.p), 3)))

    def faults(self, request: Request, distribution: Distribution) -> Iterator[str]:
        # When every block follows one order, the likelihood tends to 1.
        largest = 2 * math.log(self.outcomes(request))
        if not math.isclose(distribution.support[-1], largest, rel_tol=TIE_TOLERANCE):
            yield "the largest value differs from its closed form"
        orders = math.factorial(known(request.p))
        yield from differs("the largest value's count", distribution.counts[-1], orders)
