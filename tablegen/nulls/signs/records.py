"""The statistics of differences whose signs fall at random."""

from fractions import Fraction
from functools import partial

from ...core.numbers import Exact
from ...core.request import Request, known
from ..family import OneSampleFamily
from ..model import NullModel
from ..statistic import Span, Statistic, deferred


class SignedRank(OneSampleFamily):
    def model(self, request: Request) -> NullModel:
        from .models import SignedRankModel

        return SignedRankModel([1] * known(request.n), 0, request)

    def centre(self, request: Request) -> Exact:
        return Fraction(known(request.n) * (known(request.n) + 1), 4)


class Sign(OneSampleFamily):
    def model(self, request: Request) -> NullModel:
        from .models import SignModel

        return SignModel(known(request.n), request)

    def centre(self, request: Request) -> Exact:
        return Fraction(known(request.n), 2)


_of_differences = partial(
    Statistic,
    parameters={"n": "differences"},
    design="differences",
    tail="lower",
    two_sided=True,
    directions=("the differences tend to be negative", "the differences tend to be positive"),
)

STATISTICS = (
    _of_differences(
        "signed_rank",
        SignedRank(),
        "Wilcoxon's signed-rank test",
        "the signed-rank sum $T$",
        "Wilcoxon's sum of the positive ranks among n differences",
        "Do paired values differ?",
        "The differences are ranked by size, from 1 for the smallest, with no ties and no zeros.",
        symbol="T",
        span=lambda request: Span(0, known(request.n) * (known(request.n) + 1) // 2, 1),
        evaluate=deferred("signs.samples", "signed_rank"),
        assumes_symmetry=True,
        formula="$T$ is the sum of the ranks of the positive differences. Its mean is "
        "$n (n + 1) / 4$.",
        conclusion="the differences are not symmetric about 0",
        from_limit="$n (n + 1) / 4 +- c sqrt{n (n + 1) (2 n + 1) / 24}$",
    ),
    _of_differences(
        "sign",
        Sign(),
        "Sign test",
        "the number of positive signs $B$",
        "the number of positive signs among n differences",
        "Is one of two paired values more often the higher?",
        "Differences of 0 are left out, and $n$ counts the others.",
        symbol="B",
        span=lambda request: Span(0, known(request.n), 1),
        evaluate=deferred("signs.samples", "sign"),
        formula="$B$ is the number of positive differences. Its mean is $n / 2$.",
        conclusion="one sign is the more likely",
        from_limit="$(n +- c sqrt{n}) / 2$",
    ),
)
