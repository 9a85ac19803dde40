"""Pendergrass' T for n repetitions of all the triples of p treatments."""

import math
from collections.abc import Iterator
from functools import partial
from itertools import combinations

import numpy as np

from tablegen_kernels.arrays import Floats, Ints

from ...core.discrete import TIE_TOLERANCE
from ...core.distribution import Distribution
from ...core.limits import Cost, Resources
from ...core.request import Job, known
from ..counting import UNCOUNTABLE, Counting
from ..large_sample import Limit, chi_square_limit
from ..model import SweptModel, differs
from ..passes import Computed
from . import schedules

SCORES = (0, 1, 2)  # for last, second and first
NANOSECONDS_A_FIT = 600  # for each distinct triple
_SHARE_OF_THE_BOX = 0.45  # of the work bounded by the box of totals: 0.2 to 1 for p = 3 to 6
_FITS_PER_CALL = 20_000


def likelihood_ratios(totals: Ints, n: int, resources: Resources) -> Floats:
    """T for each row of totals a_i = 2 firsts + seconds, from complete repetitions."""
    from tablegen_kernels.block_fit import blocks_of, fit_blocks

    members = np.array(list(combinations(range(totals.shape[1]), 3)))
    triples, parts = blocks_of(members, np.full(len(members), float(n))), []
    for first in range(0, len(totals), _FITS_PER_CALL):
        parts.append(fit_blocks(triples, totals[first : first + _FITS_PER_CALL].astype(float))[0])
        resources.progress(0)  # lets an interrupt in
    return np.concatenate(parts)


class TriplesModel(SweptModel):
    def sweep(self, job: Job, threads: int) -> Counting[Computed]:
        p, n = known(job[-1].p), known(job[-1].n)
        if math.comb(p, 3) * n > schedules.MAX_BLOCKS:
            return UNCOUNTABLE
        plan = schedules.complete_repetitions(p, SCORES, n)
        states, memory, work = schedules.cost(plan)
        fits = min(states, (n * (p - 1) * (p - 2) + p) ** (p - 1) / math.factorial(p))
        fitting = len(job) * fits * math.comb(p, 3) * NANOSECONDS_A_FIT
        cost = Cost(states, memory, work * _SHARE_OF_THE_BOX + fitting)
        return Counting(cost, partial(self._count, job, plan))

    def _count(self, job: Job, plan: schedules.Schedule, resources: Resources) -> Computed:
        from tablegen_kernels.limbs import Histogram

        by_n = {known(request.n): request for request in job}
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

    def limit(self) -> Limit:
        return chi_square_limit(known(self.request.p) - 1)

    def outcomes(self) -> int:
        return int(6 ** (known(self.request.n) * math.comb(known(self.request.p), 3)))

    def faults(self, counted: Distribution) -> Iterator[str]:
        # When every block follows one order, the likelihood tends to 1.
        largest = 2 * math.log(self.outcomes())
        if not math.isclose(counted.support[-1], largest, rel_tol=TIE_TOLERANCE):
            yield "the largest value differs from its closed form"
        orders = math.factorial(known(self.request.p))
        yield from differs("the largest value's count", counted.counts[-1], orders)
