"""tablegen lookup. It imports little, since most of its time is start-up."""

import warnings
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from ..core.discrete import Discrete
from ..core.distribution import Bound, Distribution
from ..core.null import NullDistribution
from ..core.numbers import Number, exact, finite, probability, typed_decimals
from ..core.request import Request
from ..nulls.registry import STATISTICS, make_request
from ..report.answers import Candidates, critical_value_answer, pvalue_answer
from ..report.figures import value_text
from ..report.plots import NullPicture, check_plottable, draw
from ..report.render import render
from ..report.scales import Scale, checked_scale
from ..report.symbols import Formula, plain
from ..store.layout import checked_folders
from ..store.lookup import find_critical_value, find_distribution

_MOST_CANDIDATES = 25


def _nearest(support: Sequence[Number], number: Number) -> Number:
    first = bisect_left(support, number)
    return min(
        support[max(first - 1, 0) : first + 1], key=lambda value: abs(Fraction(value - number))
    )


def _rounding_to(
    typed: str, support: Sequence[Number], request: Request, scale: Scale
) -> Sequence[Number]:
    """The attainable values that round to the typed one on its scale."""
    number, half = exact("the value", typed), Fraction(1, 2 * 10 ** typed_decimals(typed))
    low, high = sorted(scale.unscaled(request, end) for end in (number - half, number + half))
    return support[bisect_left(support, low) : bisect_right(support, high)]


def _meant(
    null: NullDistribution, support: Sequence[Number], typed: str, scale: Scale
) -> tuple[Number, Sequence[Number]]:
    """The value to answer for, and the candidates if its rounding leaves a doubt; all unscaled."""
    number: Number = scale.unscaled(null.request, exact("the value", typed))
    if not scale.derived and isinstance(null, Discrete):
        number = null.meant(typed)
    decimals = typed_decimals(typed)
    candidates = [] if "/" in typed else _rounding_to(typed, support, null.request, scale)
    if not candidates:
        return number, []
    nearest, alone = _nearest(candidates, number), len(candidates) == 1
    if nearest == number and (alone or decimals == 0):
        return number, []
    if alone and decimals >= 2:
        return nearest, []
    return nearest if decimals >= 3 else number, candidates


def _pvalue(null: NullDistribution, value: Number) -> Fraction | float:
    pvalue: Fraction | float = null.pvalue(value, exact=isinstance(null, Distribution | Bound))
    return pvalue


def _with_pvalues(
    null: NullDistribution, typed: str, number: Number, values: Sequence[Number]
) -> Candidates:
    listed = (
        values
        if len(values) <= _MOST_CANDIDATES
        else [values[0], _nearest(values, number), values[-1]]
    )
    return Candidates(typed, len(values), {value: _pvalue(null, value) for value in listed})


def _point_out_gap(null: Discrete, number: Number, typed: str, scale: Scale) -> None:
    """Warn of a value that no outcome has. A simulation cannot tell, and the series only partly."""
    support, far = null.support, getattr(null, "far", None)
    nearest, told = _nearest(support, number), f"no outcome has {scale.symbol} = {typed}"
    if far and (number < far.last if null.lower_tail else number > far.last):
        told += f"; none goes beyond {value_text(scale.of(null.request, far.last))}"
    elif nearest == number:
        return
    elif isinstance(null, Distribution):
        told += f"; the nearest has {value_text(scale.of(null.request, nearest))}"
    elif not (null.method == "series" and support[0] < number < support[-1]):
        return
    record = STATISTICS[null.statistic]
    if not scale.name and (beside := [unit.name for unit in record.scales if unit.beside]):
        told += f". It was read as {plain(Formula(record.title))}, not the {' or '.join(beside)}"
        told += "; for another scale, give --scale"
    warnings.warn(told, stacklevel=1)


def lookup(
    statistic: str,
    alpha: str,
    value: str | None,
    scale: str | None,
    tables: list[str] | None,
    compute: bool,
    plot: str | None,
    format: str,
    method: str | None,
    **parameters: Any,
) -> None:
    request, folders = make_request(statistic, parameters), checked_folders(tables)
    units, sources = checked_scale(request.statistic, scale), (folders, compute, True, method)
    if plot is not None:
        check_plottable(plot)
    null, level = None, probability("alpha", alpha)
    if value is None:
        found = find_critical_value(request, level, *sources)
        cut, region = found.value, f"rejection region at {float(found.alpha):g}"
        answer = critical_value_answer(request, found, units)
    else:
        finite("the value", value)
        unscaled = units.unscaled(request, exact("the value", value)) if units.derived else value
        null = find_distribution(request, *sources, value=unscaled)
        counted = null.one_total if isinstance(null, Bound) else null
        cut, rounded = _meant(null, getattr(counted, "support", ()), value, units)
        region = "as extreme as the value given"
        if isinstance(counted, Discrete) and not rounded:
            _point_out_gap(counted, cut, value, units)
        candidates = _with_pvalues(null, value, cut, rounded)
        answer = pvalue_answer(request, null, cut, _pvalue(null, cut), units, candidates)
    print(render(answer, format), end="")
    if plot is not None:
        null = null or find_distribution(request, *sources, alpha=level)
        draw(NullPicture(null, cut, region, units), plot)
