"""A two-sided p-value by the distance from the mean, as SAS, StatXact and R's coin give it."""

from fractions import Fraction

from ..core.draws import from_hits
from ..core.numbers import Number
from ..core.reference import SMALLEST, PValue, exact_pvalue
from ..core.uncertain import Estimate, UpperBound
from ..nulls.model import NullModel
from .methods import PRECISION, Effort, pvalue

TWO_SIDED = ("doubled", "distance")


def sided_pvalue(
    model: NullModel, value: Number, effort: Effort, alternative: str, two_sided: str
) -> PValue:
    if (alternative, two_sided) != ("two-sided", "distance"):
        return pvalue(model, value, effort, alternative)
    moments = model.moments()
    assert moments is not None
    if not (distance := abs(Fraction(value) - moments[0])):
        return exact_pvalue(Fraction(1))
    ends = {"less": moments[0] - distance, "greater": moments[0] + distance}
    effort = effort._replace(series_error=0)  # Both tails then share the same plain draws.
    tails = {side: pvalue(model, end, effort, side) for side, end in ends.items()}
    drawn = next((tail for tail in tails.values() if tail.method == "monte-carlo"), None)
    if drawn is None:
        return _added(list(tails.values()))
    assert drawn.draws is not None
    hits, effort = 0, effort._replace(method="monte-carlo")
    for side, tail in tails.items():
        tail = tail if tail.draws else pvalue(model, ends[side], effort, side)
        hits += round(tail.pvalue * (drawn.draws + 1)) - 1 if tail.method != "bound" else 0
    return from_hits(hits, drawn.draws, effort.seed)


def _added(tails: list[PValue]) -> PValue:
    fractions = [tail.pvalue_exact for tail in tails if tail.pvalue_exact is not None]
    if len(fractions) == len(tails):
        return exact_pvalue(sum(fractions, Fraction(0)))
    smaller, larger = sorted(tails, key=lambda tail: tail.pvalue)
    if smaller.pvalue <= SMALLEST:
        return larger._replace(pvalue_exact=None)
    total = min(smaller.pvalue + larger.pvalue, 1.0)
    if not (error := (smaller.error or 0) + (larger.error or 0)):
        return larger._replace(pvalue=total, pvalue_exact=None)
    method = next((t.method for t in (larger, smaller) if t.method not in ("exact", "bound")), "")
    if method and error <= PRECISION * total:
        return PValue(Estimate(total, error), method, error=error)
    limit = min(total + sum(t.error or 0 for t in tails if t.method != "bound"), 1.0)
    return larger._replace(pvalue=UpperBound(limit), method="bound", pvalue_exact=None, error=limit)
