"""One total, the difference of two, and the bound on the largest: sums over the judges."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from operator import mul

from flint import fmpz_poly

from ...core.distribution import Bound, Distribution, from_histogram
from ...core.limits import Cost, Resources
from ...core.numbers import Exact
from ...core.request import Job, Request, known
from ...core.scores import Scores, to_lattice
from ..counting import Counting
from ..model import SweptModel, differs
from ..passes import Computed
from ..sums import histogram_of, histogram_of_power, power, product, product_cost
from .formulas import central_moment
from .score_family import scores_of


def _term(steps: Sequence[int], paired: bool) -> fmpz_poly:
    """A judge's score for one object, or for one less another's plus the top score."""
    top, copies = max(steps), Counter(steps)
    if not paired:
        return fmpz_poly([copies[step] for step in range(top + 1)])
    term = [0] * (2 * top + 1)
    for a in copies:
        for b in copies:
            term[top + a - b] += copies[a] * (copies[b] - (a == b))
    return fmpz_poly(term)


def _distribution(request: Request, sums: fmpz_poly, unit: Fraction, origin: Exact) -> Distribution:
    if request.statistic != "difference":
        return from_histogram(request, histogram_of(sums), unit, origin)
    upper = histogram_of(sums.right_shift(sums.degree() // 2))
    return from_histogram(request, {v: c * (2 if v else 1) for v, c in upper.items()}, unit)


def _cost(kinds: Sequence[tuple[Sequence[int], int]], paired: bool, sizes: int = 1) -> Cost:
    """For judges given as (steps, how many). A sweep lists the sums of several `sizes`."""
    p, n = len(kinds[0][0]), sum(count for _, count in kinds)
    sums = 1 + (1 + paired) * sum(max(steps) * count for steps, count in kinds)
    bits, terms = n * (1 + paired) * math.log2(p), [len(set(steps)) for steps, _ in kinds]
    states, memory, work = product_cost(sums, bits, 0 if len(kinds) == 1 else math.log2(len(kinds)))
    # FLINT finds each coefficient of a high power from the few before it.
    weights = min(max(terms) ** 2, 2 * sums / n) if paired else max(terms)
    work += sums * weights * (20 + bits / 16) + paired * 200 * sum(each**2 for each in terms)
    return Cost(states, memory, work * (1 + (sizes - 1) / 3))


def mixed_counting(statistic: str, judges: Mapping[Scores, int]) -> Counting[Distribution]:
    """r_j or difference, for judges given as scores and how many used them."""
    (steps, lowest, unit), paired = to_lattice(list(judges)), statistic == "difference"
    kinds = list(zip(steps, judges.values(), strict=True))

    def run(resources: object) -> Distribution:
        sums = product([power(_term(each, paired), count) for each, count in kinds])
        origin = sum(map(mul, lowest, judges.values()))
        request = Request(statistic, len(steps[0]), n=sum(judges.values()))
        return _distribution(request, sums, unit, origin)

    return Counting(_cost(kinds, paired), run)


class MarginalModel(SweptModel):
    """r_j (Stephens' Theorems 4.3 and 6.2), difference, and the bound on r_max."""

    def sweep(self, job: Job, threads: int) -> Counting[Computed]:
        [steps], [lowest], unit = to_lattice([scores_of(self.request)])
        statistic, last = self.request.statistic, known(self.request.n)

        def run(resources: Resources) -> Computed:
            term, sums, done = _term(steps, statistic == "difference"), fmpz_poly([1]), 0
            for request in job:
                n = known(request.n)
                if len(job) == 1 and statistic != "difference":  # No product need be kept.
                    found = from_histogram(request, histogram_of_power(term, n), unit, n * lowest)
                else:
                    sums, done = sums * power(term, n - done), n
                    found = _distribution(request, sums, unit, n * lowest)
                is_bound = statistic == "r_max_bound"
                yield request, Bound(request, found, len(steps)) if is_bound else found
                resources.progress((n / last) ** 3)

        return Counting(_cost([(steps, last)], statistic == "difference", len(job)), run)

    def outcomes(self) -> int:
        objects = 2 if self.request.statistic == "difference" else 1
        return int(math.perm(known(self.request.p), objects) ** known(self.request.n))

    def faults(self, counted: Distribution) -> Iterator[str]:
        scores, p, n = scores_of(self.request), known(self.request.p), known(self.request.n)
        variance = n * central_moment(scores, 2)
        if self.request.statistic == "difference":
            yield from differs("the mean square", counted.moment(2), 2 * variance * p / (p - 1))
        else:
            yield from differs("the mean", counted.mean(), Fraction(n * sum(scores), p))
            yield from differs("the variance", counted.var(), variance)
