"""tablegen lookup. It imports little, since most of its time is start-up."""

import math
import warnings
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from fractions import Fraction
from functools import cache, partial
from typing import TYPE_CHECKING, Any, cast

from ..api.lookups import COMPUTE, METHOD
from ..core.discrete import TIE_TOLERANCE, Discrete
from ..core.distribution import Bound, Distribution
from ..core.errors import InputError
from ..core.null import UNCOUNTED, NullDistribution
from ..core.numbers import Number, exact, finite, probability, typed_decimals
from ..core.options import ALPHA, TABLES, option, with_options
from ..core.request import Request
from ..nulls.registry import STATISTICS, make_request, model_of
from ..nulls.statistic import Span
from ..report.answers import Candidates, critical_value_answer, pvalue_answer
from ..report.figures import value_text
from ..report.plots import NullPicture, check_plottable, draw
from ..report.render import render
from ..report.scales import SCALE, Scale, all_scales, checked_scale, span_of
from ..report.symbols import Formula, plain
from ..store.layout import checked_folders
from ..store.lookup import find_critical_value, find_distribution
from ..store.methods import Effort, looked_up
from .flags import FORMAT, parameter_flags, plot_of

if TYPE_CHECKING:
    from ..core.approximate import Approximate

_MOST_CANDIDATES = 25


def _can_be(typed: str, scale: Scale, request: Request, span: Span) -> bool:
    """Whether the value lies in the range, or is one of its ends rounded to decimals."""
    number, decimals = exact("the value", typed), typed_decimals(typed)
    low, high = scale.limits(request, span)
    slack = max(0.5 * 0.1**decimals, TIE_TOLERANCE * abs(float(number))) if decimals else 0
    return low - slack <= number <= high + slack


def _check_value(typed: str, name: str, scale: Scale, request: Request, span: Span) -> None:
    """Refuse a value out of range, or one that `name`, if it is a test's, leaves in doubt."""
    number = exact("the value", typed)
    others = [
        other
        for other in ([] if scale.name else all_scales(request.statistic)[1:])
        if _can_be(typed, other, request, span)
        and other.unscaled(request, number) != number
        and (number.denominator == 1 or not other.unit.whole)
    ]
    names = " or ".join(str(other.name) for other in others)
    if not _can_be(typed, scale, request, span):
        low, high = scale.limits(request, span)
        where = f"is at least {value_text(low)}"
        if high < math.inf:
            where = f"lies between {value_text(low)} and {value_text(high)}"
        hint = f"; if it is on another scale, give --scale {names}" if others else ""
        raise InputError(f"{scale.symbol} {where} for {request.label}; got {typed}{hint}")
    if others and scale.symbol not in name:
        own = all_scales(request.statistic)[0].name
        raise InputError(f"{typed} could be on several scales; give --scale {own} or {names}")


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


def _pvalue(null: NullDistribution, value: Number, effort: Effort) -> Fraction | float:
    if null.method in UNCOUNTED:
        return looked_up(cast("Approximate", null), model_of(null.request), value, effort)
    pvalue: Fraction | float = null.pvalue(value, exact=isinstance(null, Distribution | Bound))
    return pvalue


def _listed(number: Number, values: Sequence[Number]) -> Sequence[Number]:
    if len(values) <= _MOST_CANDIDATES:
        return values
    return [values[0], _nearest(values, number), values[-1]]


def _point_out_gap(null: Discrete, number: Number, typed: str, scale: Scale) -> None:
    """Warn of a value that no outcome has. A simulation cannot tell, and the series only partly."""
    support = null.support
    nearest, told = _nearest(support, number), f"no outcome has {scale.symbol} = {typed}"
    if nearest == number:
        return
    if isinstance(null, Distribution):
        told += f"; the nearest has {value_text(scale.of(null.request, nearest))}"
    elif not (null.method != "monte-carlo" and support[0] < number < support[-1]):
        return
    record = STATISTICS[null.statistic]
    if not scale.name and (beside := [unit.name for unit in record.scales if unit.beside]):
        told += f". It was read as {plain(Formula(record.title))}, not the {' or '.join(beside)}"
        told += "; for another scale, give --scale"
    warnings.warn(told, stacklevel=1)


@with_options({"alpha": ALPHA}, parameter_flags("one of a grid", "one of a grid", "list of int"))
def lookup(
    *,
    statistic: str = option("argument", "One of those defined below."),
    value: str | None = option(
        "number", "Give this value's p-value, in place of a critical value."
    ),
    scale: str | None = SCALE,
    method: str = METHOD,
    tables: list[str] | None = TABLES,
    compute: bool = COMPUTE,
    plot: str | None = plot_of("the distribution"),
    format: str = FORMAT,
    **parameters: Any,
) -> None:
    if value is not None and "alpha" in parameters:
        raise InputError("--value is not allowed with --alpha")
    alpha = parameters.pop("alpha", ALPHA.default)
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

        find = cache(partial(find_distribution, request, *sources))
        span = span_of(request, find)
        _check_value(value, statistic, units, request, span)
        null = find()
        counted = null.one_total if isinstance(null, Bound) else null
        cut, rounded = _meant(null, getattr(counted, "support", ()), value, units)
        cut, region = min(max(cut, span.least), span.greatest), "as extreme as the value given"
        if isinstance(counted, Discrete) and not rounded:
            _point_out_gap(counted, cut, value, units)
        found_at = {cut: _pvalue(null, cut, Effort(method))}
        others = Effort(method, progress=False, quick=True)
        listed = {x: found_at.get(x) or _pvalue(null, x, others) for x in _listed(cut, rounded)}
        candidates = Candidates(value, len(rounded), listed)
        answer = pvalue_answer(request, null, cut, found_at[cut], units, candidates)
    print(render(answer, format), end="")
    if plot is not None:
        null = null or find_distribution(request, *sources)
        draw(NullPicture(null, cut, region, units), plot)
