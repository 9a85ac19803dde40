"""tablegen test."""

import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

from ..core.options import Declarations, option, options_of, with_options
from ..report.escaping import printable
from ..report.figures import checked_digits
from ..report.findings import TestResult, check_standalone, reading_text
from ..report.plots import check_plottable
from .flags import FORMAT, TABLE, plot_of


@with_options(options_of(TestResult.render))
def run_test(
    function: Callable[..., TestResult],
    *,
    file: str = option(
        "argument", "CSV, workbook, SPSS, Stata, Parquet, Markdown, LaTeX or PrefLib; - is stdin."
    ),
    format: str = FORMAT,
    table: str | None = TABLE,
    plot: str | None = None,
    **flags: Any,
) -> None:
    style = {name: flags.pop(name) for name in options_of(TestResult.render) if name in flags}
    checked_digits(style.get("digits"))  # Refuse before any counting.
    check_standalone(format, style.get("standalone", False))
    if plot is not None:
        check_plottable(plot)
    result = function(file, **flags)
    if file != "-":
        style.setdefault("title", f"{result.test}: {Path(file).stem}")
    text = result.render(format, table, **style)
    if table is not None or format == "csv":  # These have no room for it.
        print(printable(reading_text(result)), file=sys.stderr)
    print(text, end="")
    if plot is not None:
        result.plot(plot)


def flags_of(function: Any) -> Declarations:
    report = options_of(run_test, "the report")
    if function.plot:
        report["plot"] = plot_of(function.plot)._replace(section="the report")
    return {"file": report.pop("file")._replace(section=""), **options_of(function), **report}
