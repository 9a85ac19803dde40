"""The rank correlations."""

import math
from fractions import Fraction
from functools import partial

from ...core.numbers import Exact
from ...core.request import Request, known
from ..family import OneSampleFamily
from ..model import NullModel
from ..statistic import Span, Statistic, Unit, deferred


def _mean_of_d(request: Request) -> int:
    """D, the sum of squared differences of ranks, is this times 1 - rho."""
    return math.comb(known(request.n) + 1, 3)


def _pairs(request: Request) -> int:
    return math.comb(known(request.n), 2)


class _Correlation(OneSampleFamily):
    least_n = 2

    def centre(self, request: Request) -> Exact:
        return 0


class Spearman(_Correlation):
    uses_threads = True

    def model(self, request: Request) -> NullModel:
        from .spearman import SpearmanModel

        untied = [1] * known(request.n)
        return SpearmanModel(untied, untied, request)


class Kendall(_Correlation):
    def model(self, request: Request) -> NullModel:
        from .kendall import KendallModel

        untied = [1] * known(request.n)
        return KendallModel(untied, untied, request)


_of_two_variables = partial(
    Statistic,
    parameters={"n": "pairs"},
    design="correlation",
    two_sided=True,
    conclusion="the two variables are associated",
    directions=(
        "one variable tends to fall as the other rises",
        "the two variables tend to rise together",
    ),
)
_RANKED = "Each variable is ranked from 1 to $n$, with no ties."

STATISTICS = (
    _of_two_variables(
        "spearman",
        Spearman(),
        "Spearman's rank correlation",
        "Spearman's $rho$",
        "Spearman's rho, the correlation of the ranks of n pairs",
        "Do two variables rise or fall together, by their ranks?",
        _RANKED,
        symbol="rho",
        span=lambda request: Span(-1, 1, Fraction(2, _mean_of_d(request))),
        scales=(
            Unit("rho"),
            Unit(
                "D",
                "D",
                "Spearman's $D$",
                lambda r: -_mean_of_d(r),
                _mean_of_d,
                beside=True,
                whole=True,
            ),
        ),
        evaluate=deferred("correlation.samples", "spearman"),
        formula="$rho = 1 - 6 D / (n^3 - n)$, where $D$ is the sum of the squared differences "
        "between each subject's two ranks.",
        from_limit="$+- c / sqrt{n - 1}$",
    ),
    _of_two_variables(
        "kendall",
        Kendall(),
        "Kendall's rank correlation",
        "Kendall's $tau$",
        "Kendall's tau, from the order of every two of n pairs",
        "Do two variables put subjects in the same order?",
        _RANKED,
        symbol="tau",
        span=lambda request: Span(-1, 1, Fraction(2, _pairs(request))),
        scales=(Unit("tau"), Unit("S", "S", "Kendall's $S$", _pairs, beside=True, whole=True)),
        evaluate=deferred("correlation.samples", "kendall"),
        formula="$tau = 2 S / (n (n - 1))$, where $S$ counts the pairs of subjects that the two "
        "variables put in the same order, less those that they put in opposite orders.",
        from_limit="$+- c sqrt{(4 n + 10) / (9 n (n - 1))}$",
    ),
)
