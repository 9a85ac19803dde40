"""tablegen power."""

from typing import Any

from ..core.options import option, options_of, with_options
from ..nulls.registry import WITH_POWER
from ..planning.power import power as find_power
from ..report.plots import check_plottable
from .flags import FORMAT, TABLE, plot_of


@with_options(options_of(find_power))
def power(
    *,
    statistic: str = option("argument", f"One of {', '.join(WITH_POWER)}."),
    format: str = FORMAT,
    table: str | None = option(("designs", "curve"), TABLE.help),
    plot: str | None = plot_of("power against n"),
    **flags: Any,
) -> None:
    if plot is not None:
        check_plottable(plot)
    result = find_power(statistic, **flags)
    print(result.render(format, table), end="", flush=True)
    if plot is not None:
        result.plot(plot)
