"""tablegen test."""

import sys
from importlib import import_module
from typing import Any

from ..report.escaping import printable
from ..report.findings import reading_text
from ..report.plots.canvas import check_plottable


def run_test(
    function: str, file: str, table: str | None, format: str, plot: str | None = None, **flags: Any
) -> None:
    if plot is not None:
        check_plottable(plot)
    given = {name: value for name, value in flags.items() if value is not None}
    result = getattr(import_module("tablegen"), function)(file, **given)
    text = result.render(format, table)
    if table is not None or format == "csv":  # These have no room for it.
        print(printable(reading_text(result)), file=sys.stderr)
    print(text, end="")
    if plot is not None:
        result.plot(plot)
