"""The statistics of totals as tables hold them, and the theory that `verify` holds them to."""

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from ...core.distribution import Distribution, raw_moments
from ...core.limits import QUIETLY
from ...core.null import bonferroni_lower
from ...core.request import Job, Request, known
from ...core.scores import Lattice, to_lattice
from ..counting import UNCOUNTABLE, Counting
from ..model import differs
from ..multinomials import multinomial
from ..passes import Computed
from ..series.score_sets import ScoreSets
from .counted import lattice_counting
from .formulas import central_moment, moments_of_s
from .marginals import MarginalModel
from .model import ShuffledScores, TotalsModel
from .score_family import LOCATED, scores_of

if TYPE_CHECKING:
    from ..series.distributions import Series
    from ..series.moments import Moments

_MAX_CELLS = 10**6
_MOMENTS_VERIFIED = 12


def _scores(request: Request) -> ShuffledScores:
    [steps], [lowest], unit = to_lattice([scores_of(request)])
    n, kind = known(request.n), np.int64 if steps[0] < 2**40 else object
    return ShuffledScores(
        np.array([steps], kind), np.array([n]), [request.statistic], unit, n * lowest
    )


@lru_cache(maxsize=4)
def _shared_series(request: Request) -> "Series | None":
    """One serves all six statistics."""
    return _scores(request).series


class UntiedTotals(TotalsModel):
    def __init__(self, request: Request) -> None:
        super().__init__(request, _scores(request))

    @property
    def _series(self) -> "Series | None":
        return _shared_series(self.request._replace(statistic=""))

    def sweep(self, job: Job, threads: int) -> Counting[Computed]:
        if (n := self._scores.n) * self._scores.p > _MAX_CELLS:
            return UNCOUNTABLE
        steps, lowest, unit = to_lattice([scores_of(self.request)])
        return lattice_counting(Lattice(steps * n, lowest * n, unit), job, threads)

    def outcomes(self) -> int:
        return int(multinomial(Counter(scores_of(self.request)).values()) ** self._scores.n)

    def faults(self, counted: Distribution) -> Iterator[str]:
        request, d = self.request, counted
        scores, n = scores_of(request), known(request.n)
        if request.statistic == "S":
            mean, variance, third = moments_of_s(scores, n)
            yield from differs("the mean", d.mean(), mean)
            yield from differs("the variance", d.var(), variance)
            yield from differs("the third moment", d.moment(3, about=mean), third)
            yield from _unlike_the_series(request, d)
            largest = n**2 * len(scores) * central_moment(scores, 2)
            yield from differs("the largest value", d.support[-1], largest)
        elif request.statistic in LOCATED:
            yield from _outside_theorem_4_2(request, d)
        else:
            yield from differs("the largest value", d.support[-1], n * (scores[0] - scores[-1]))


def _outside_theorem_4_2(request: Request, extreme: Distribution) -> Iterator[str]:
    single = MarginalModel(request._replace(statistic="r_j")).count(QUIETLY)
    tail = single.cdf if extreme.lower_tail else single.pvalue
    for value, count in zip(extreme.support, extreme.tail_counts(), strict=True):
        upper = known(request.p) * Fraction(tail(value, True))
        if not bonferroni_lower(upper) <= Fraction(count, extreme.total) <= upper:
            yield f"the tail at {value} lies outside the bounds of Theorem 4.2"
            return


@lru_cache(maxsize=2)
def _moments(steps: tuple[int, ...], most_judges: int) -> "Moments":
    from ..series.moments import Moments

    return Moments(ScoreSets.of({steps: 1}), _MOMENTS_VERIFIED, most_judges)


def exact_moments(request: Request) -> list[Fraction]:
    """E S^0, E S, ...; none for scores too wide for floats. One calculation serves many n."""
    [steps], _, unit = to_lattice([scores_of(request)])
    n = known(request.n)
    if steps[0] * len(steps) >= 2**52:
        return []
    in_steps = _moments(steps, max(128, 1 << n.bit_length())).of(n)
    return [moment * unit ** (2 * order) for order, moment in enumerate(in_steps)]


def _unlike_the_series(request: Request, counts: Distribution) -> Iterator[str]:
    expected = exact_moments(request)
    found = raw_moments(counts, len(expected) - 1)
    for order, moment in enumerate(expected):
        if found[order] != moment:
            yield f"moment {order} differs from the one found by symmetric functions"
            return
