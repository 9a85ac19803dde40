"""Where the values of each statistic of the totals lie."""

from fractions import Fraction

from ...core.request import Request, known
from ...core.scores import to_lattice
from ..statistic import Span
from .score_family import scores_of


def span_of(request: Request) -> Span:
    """The judges are unanimous at one end, and at the other too, or else the totals are equal."""
    scores, n = scores_of(request), known(request.n)
    p, highest, lowest, total = len(scores), n * scores[0], n * scores[-1], n * sum(scores)
    unit = to_lattice([scores]).unit
    match request.statistic:
        case "S":
            greatest = n**2 * sum(score**2 for score in scores) - Fraction(total**2, p)
            return Span(0, greatest, 2 * unit**2)
        case "r_max" | "r_max_bound":
            return Span(Fraction(total, p), highest, unit)
        case "r_min":
            return Span(lowest, Fraction(total, p), unit)
        case "r_j":
            return Span(lowest, highest, unit)
        case "control":
            return Span(Fraction(total - highest, p - 1) - highest, highest - lowest, unit)
        case "page":
            least = n * sum(place * score for place, score in enumerate(scores, 1))
            return Span(least, (p + 1) * total - least, unit)
    return Span(0, highest - lowest, unit)
