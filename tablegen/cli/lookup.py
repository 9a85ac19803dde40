"""tablegen lookup. It imports little, since most of its time is start-up."""

import warnings
from typing import Any

from ..core.distribution import Bound, Distribution
from ..core.numbers import Number, exact, finite, probability
from ..core.request import Request
from ..nulls.registry import FAMILIES, make_request
from ..report.answers import critical_value_answer, pvalue_answer
from ..report.plots.canvas import check_plottable, finished
from ..report.render import render
from ..store.layout import checked_folders
from ..store.lookup import find_critical_value, find_distribution


def _plot(
    request: Request, folders: list[str], compute: bool, cut: Number | None, region: str, path: str
) -> None:
    from ..report.plots.null import Region, draw_null
    from ..report.scales import Scale

    null = find_distribution(request, folders, compute, progress=True)
    finished(draw_null(null, Region(cut, region), Scale(request.statistic)), path)


def lookup(
    statistic: str,
    alpha: str,
    value: str | None,
    tables: list[str] | None,
    compute: bool,
    plot: str | None,
    format: str,
    method: str | None,
    **parameters: Any,
) -> None:
    request, folders = make_request(statistic, parameters), checked_folders(tables)
    if plot is not None:
        check_plottable(plot)
    if value is None:
        found = find_critical_value(
            request, probability("alpha", alpha), folders, compute, True, method
        )
        cut = found.value
        answer = critical_value_answer(request, found, FAMILIES[statistic].lower_tail(statistic))
    else:
        finite("the value", value)
        null = find_distribution(request, folders, compute, True, method)
        cut = null.meant(value) if isinstance(null, Distribution) else exact("the value", value)
        pvalue = null.pvalue(value, exact=isinstance(null, Distribution | Bound))
        if isinstance(null, Distribution) and not null.pmf(value, exact=True):
            scale = "; S is the sum of squares, not the chi-square or W" * (statistic == "S")
            warnings.warn(f"no outcome has {statistic} = {value}{scale}", stacklevel=1)
        answer = pvalue_answer(request, null, cut, pvalue)
    print(render(answer, format), end="")
    if plot is not None:
        region = "rejection region" if value is None else "as extreme as the value given"
        _plot(request, folders, compute, cut, region, plot)
