"""tablegen power."""

from typing import Any

from ..api.planning.power import power
from ..report.plots.canvas import check_plottable


def run_power(table: str | None, format: str, plot: str | None, **flags: Any) -> None:
    if plot is not None:
        check_plottable(plot)
    result = power(**{name: value for name, value in flags.items() if value is not None})
    print(result.render(format, table), end="", flush=True)
    if plot is not None:
        result.plot(plot)
