"""tablegen test."""

import sys
from typing import Any

from ..api import data_tests
from ..report.canvas import check_plottable
from ..report.escaping import printable
from ..report.findings import reading_text


def run_test(
    function: str, file: str, table: str | None, format: str, plot: str | None = None, **flags: Any
) -> None:
    if plot is not None:
        check_plottable(plot)
    given = {name: value for name, value in flags.items() if value is not None}
    result = getattr(data_tests, function)(file, **given)
    text = result.render(format, table)
    if table is not None or format == "csv":  # These have no room for it.
        print(printable(reading_text(result)), file=sys.stderr)
    print(text, end="")
    if plot is not None:
        result.plot(plot)
