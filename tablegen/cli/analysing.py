"""tablegen test and tablegen power."""

import sys
from importlib import import_module
from pathlib import Path
from typing import Any

from ..api.result import check_standalone
from ..report.escaping import printable
from ..report.figures import checked_digits
from ..report.findings import reading_text
from ..report.plots import check_plottable


def _result(function: str, plot: str | None, flags: dict[str, Any], *data: str) -> Any:
    """Of a public function. A flag that was not given keeps the function's default."""
    if plot is not None:
        check_plottable(plot)
    given = {name: value for name, value in flags.items() if value is not None}
    return getattr(import_module("tablegen"), function)(*data, **given)


def run_test(
    function: str,
    file: str,
    table: str | None,
    format: str,
    full: bool,
    digits: int | None,
    standalone: bool,
    title: str | None,
    plot: str | None = None,
    **flags: Any,
) -> None:
    checked_digits(digits)  # Refuse before any counting.
    check_standalone(format, standalone)
    result = _result(function, plot, flags, file)
    if title is None and file != "-":
        title = f"{result.test}: {Path(file).stem}"
    text = result.render(
        format, table, full=full, digits=digits, standalone=standalone, title=title
    )
    if table is not None or format == "csv":  # These have no room for it.
        print(printable(reading_text(result)), file=sys.stderr)
    print(text, end="")
    if plot is not None:
        result.plot(plot)


def run_power(table: str | None, format: str, plot: str | None, **flags: Any) -> None:
    result = _result("power", plot, flags)
    print(result.render(format, table), end="", flush=True)
    if plot is not None:
        result.plot(plot)
