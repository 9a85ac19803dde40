"""tablegen test."""

from typing import Any

from ..api import data_tests
from ..report.canvas import check_plottable


def run_test(
    function: str, file: str, table: str | None, format: str, plot: str | None = None, **flags: Any
) -> None:
    if plot is not None:
        check_plottable(plot)
    given = {name: value for name, value in flags.items() if value is not None}
    result = getattr(data_tests, function)(file, **given)
    print(result.render(format, table), end="")
    if plot is not None:
        result.plot(plot)
