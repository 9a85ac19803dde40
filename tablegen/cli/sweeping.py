"""tablegen generate and tablegen verify."""

from collections.abc import Sequence
from contextlib import nullcontext
from itertools import chain
from typing import Any

from ..api import sweeps
from ..core.errors import TooLargeError
from ..core.options import option, options_of, with_options
from ..nulls.registry import STATISTICS
from ..report.render import render
from ..report.sweep_reports import plan_report, sweep_report, verification_report
from ..store.connection import connect
from .flags import FORMAT, parameter_flags


@with_options(
    parameter_flags("int or list of int", "int or list of int", "grid of sizes"),
    options_of(sweeps.generate),
)
def generate(
    *,
    statistics: Sequence[str] = option(
        "arguments", f"Any of {', '.join(STATISTICS)}; by default S and r_max.", ()
    ),
    scheduler: str | None = option("str", "Compute on the Dask cluster at this address."),
    format: str = FORMAT,
    **options: Any,
) -> None:
    alphas, dry_run = list(chain(*options.pop("alpha", ()))) or None, options.get("dry_run")
    with nullcontext() if scheduler is None else connect(scheduler) as client:
        summary = sweeps.generate(statistics, alpha=alphas, client=client, progress=True, **options)
    print(render((plan_report if dry_run else sweep_report)(summary), format), end="")
    if summary.too_large and not dry_run:
        raise TooLargeError(
            f"entries too large or not served, and so not in the tables: {summary.too_large:,}"
        )


@with_options()
def verify(
    *,
    folder: str | None = option("optional argument", "By default, the shipped tables."),
    format: str = FORMAT,
) -> int:
    found = sweeps.verify(folder)
    print(render(verification_report(found), format), end="")
    return 0 if found.ok else 1
