"""The families of the statistics of totals."""

import math
from collections.abc import Hashable, Mapping
from fractions import Fraction
from operator import sub

from ...core.numbers import simplest
from ...core.request import Request, known
from ..family import A_TEST_ON_DATA
from ..model import Equivalent, NullModel
from .formulas import page_moments
from .score_family import ScoreFamily, scores_of, spearman_entry


class Totals(ScoreFamily):
    uses_threads = True
    instead = "the method auto with p up to 10,000 and n up to 1,000,000"

    def job_key(self, request: Request) -> Hashable:
        return request.p, request.k, request.scores

    def model(self, request: Request) -> NullModel:
        from .untied import UntiedTotals

        return UntiedTotals(request)

    def tied_model(self, statistic: str, judges: Mapping[tuple[int, ...], int]) -> NullModel:
        import numpy as np

        from .model import ShuffledScores, TotalsModel

        scores = ShuffledScores(np.array([*judges]), np.array([*judges.values()]), [statistic])
        return TotalsModel(Request(statistic, scores.p, n=scores.n), scores)


class Marginal(ScoreFamily):
    estimates = False
    instead = "scores rounded to fewer digits, or the normal approximation"

    def __init__(self, stores_counts: bool = True) -> None:
        self.stores_counts = stores_counts

    def model(self, request: Request) -> NullModel:
        from .marginals import MarginalModel

        return MarginalModel(request)


class Page(ScoreFamily):
    instead = A_TEST_ON_DATA

    def model(self, request: Request) -> NullModel:
        from .weighted_sums import untied_page

        return untied_page(request)

    def tied_model(self, statistic: str, judges: Mapping[tuple[int, ...], int]) -> NullModel:
        from .weighted_sums import PageModel

        return PageModel(judges)

    def equivalents(self, request: Request) -> list[Equivalent]:
        positions = math.comb(known(request.p) + 1, 2)  # Every total moves as one total does.
        found = [
            Equivalent(twin._replace(statistic=request.statistic), scale, shift * positions)
            for twin, scale, shift in super().equivalents(request._replace(statistic="r_j"))
        ]
        scores, p = scores_of(request), known(request.p)
        if request.n == 1 and len(gaps := set(map(sub, scores, scores[1:]))) == 1:
            scale = simplest(gaps.pop() * Fraction(math.comb(p + 1, 3), 2))
            found.append(Equivalent(spearman_entry(p), scale, simplest(page_moments(scores)[0])))
        return found
