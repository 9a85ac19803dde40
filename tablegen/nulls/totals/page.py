"""Page's statistic: the sum of j r_j, for objects in the order in which scores should rise."""

import math
from collections.abc import Hashable, Mapping, Sequence
from fractions import Fraction
from operator import sub

from ...core.limits import Cost
from ...core.numbers import Exact, simplest
from ...core.request import Request
from ...core.scores import to_lattice
from ..family import A_TEST_ON_DATA, Job, SymmetricFamily, known
from ..model import Equivalent, NullModel
from .score_family import ScoreFamily, scores_of, spearman_entry


def moments(scores: Sequence[Exact]) -> tuple[Fraction, Fraction]:
    """One judge's mean and variance."""
    p, total = len(scores), sum(scores)
    squares = sum(score**2 for score in scores) - Fraction(total**2, p)
    return Fraction(total * (p + 1), 2), squares * p * (p + 1) / 12


class Page(ScoreFamily, SymmetricFamily):
    instead = A_TEST_ON_DATA

    def job_key(self, request: Request) -> Hashable:
        return request.series

    def model(self, request: Request) -> NullModel:
        from .weighted_sums import PageModel

        [steps], [lowest], unit = to_lattice([scores_of(request)])
        n = known(request.n)
        return PageModel({steps: n}, request, unit, n * lowest * math.comb(len(steps) + 1, 2))

    def tied_model(self, statistic: str, judges: Mapping[tuple[int, ...], int]) -> NullModel:
        from .weighted_sums import PageModel

        return PageModel(judges)

    def cost(self, job: Job, threads: int) -> Cost:
        states, memory, work = self.model(job[-1]).cost(threads)
        return Cost(states, memory, work * (1 + (len(job) - 1) / 3))

    def equivalents(self, request: Request) -> list[Equivalent]:
        positions = math.comb(known(request.p) + 1, 2)  # Every total moves as one total does.
        found = [
            Equivalent(twin._replace(statistic=request.statistic), scale, shift * positions)
            for twin, scale, shift in super().equivalents(request._replace(statistic="r_j"))
        ]
        scores, p = scores_of(request), known(request.p)
        if request.n == 1 and len(gaps := set(map(sub, scores, scores[1:]))) == 1:
            scale = simplest(gaps.pop() * Fraction(math.comb(p + 1, 3), 2))
            found.append(Equivalent(spearman_entry(p), scale, simplest(moments(scores)[0])))
        return found
