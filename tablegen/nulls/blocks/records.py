"""The statistics of incomplete blocks."""

from fractions import Fraction

from ...core.request import Request, known
from ..statistic import Statistic, Unit
from .families import Durbin, Mehra, TripleRatios


def _to_chi_square(request: Request) -> Fraction:
    """The factor that gives S the mean p - 1. In a balanced design, that is Durbin's."""
    blocks = request.blocks or ()
    squares = known(request.n) * sum(len(block) ** 3 - len(block) for block in blocks)
    return Fraction(12 * (max(map(max, blocks)) - 1), squares)


STATISTICS = (
    Statistic(
        "triples",
        TripleRatios(),
        "Pendergrass' test of triple comparisons",
        "Pendergrass' $T$",
        "Pendergrass' likelihood ratio T, for treatments ranked in threes",
        "Do treatments differ, ranked three at a time?",
        "Each set of three is ranked $n$ times. First place scores 2, second 1 and last 0.",
        {"p": "treatments", "n": "repetitions"},
        design="triples",
        symbol="T",
        formula="Give the order $i, j, h$ a chance proportional to $pi_i^2 pi_j$. $T$ is twice the "
        "logarithm of the ratio of the greatest likelihood to that with all ratings $pi$ equal. "
        "It depends on the totals alone, and is found by iteration.",
        conclusion="the treatments differ",
    ),
    Statistic(
        "L",
        Mehra(),
        "Mehra's test of paired comparisons",
        "Mehra's $L$",
        "Mehra's signed-rank statistic, for measured differences in pairs",
        "Do treatments differ, measured in pairs?",
        "The differences of all pairs are ranked together by size, from 1 for the smallest. Each "
        "rank is added to the greater treatment's total, and taken from the lesser's.",
        {"p": "treatments", "n": "per pair"},
        design="pairs",
        symbol="L",
        aliases=("pairs",),
        formula="With totals $V_j$ and $N$ differences in all, "
        "$L = 6 sum V_j^2 / (n p (N + 1) (2 N + 1))$.",
        conclusion="the treatments differ",
    ),
    Statistic(
        "durbin",
        Durbin(),
        "Durbin's test",
        "Durbin's sum of squares",
        "the sum of squared totals of centred ranks, in incomplete blocks",
        "Do the objects differ, if each judge sees only some?",
        "Each block's objects are ranked, and the block's mean rank is taken from each rank.",
        {"n": "repetitions"},
        design="incomplete blocks",
        symbol="S",
        scales=(
            Unit("S"),
            Unit("chi-square", "chi-square", "Durbin's $chi-square$", _to_chi_square),
        ),
        formula="$S$ is the sum of the squares of the objects' totals.",
        conclusion="the objects differ",
    ),
)
