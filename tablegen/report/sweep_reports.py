"""What generate and verify say."""

import math
import shlex
from collections.abc import Sequence
from fractions import Fraction

from ..core.limits import bytes_text
from ..core.names import plural
from ..core.numbers import checked_alphas
from ..core.request import Job
from ..core.table import Document, Table
from ..store.sweep import SweepSummary
from ..store.verification import Fault, Verification

_MOST_FILES_LISTED = 20


def _data(summary: SweepSummary) -> dict[str, object]:
    return summary._asdict() | {"out": str(summary.out), "files": [str(f) for f in summary.files]}


def _entries(count: int) -> str:
    return f"{count:,} {'entry' if count == 1 else 'entries'}"


def _time_text(seconds: float | None) -> str | None:
    if seconds is None:
        return None
    for unit, length in (("days", 86400), ("h", 3600), ("min", 60)):
        if seconds >= 2 * length:
            return f"{seconds / length:,.0f} {unit}"
    return f"{math.ceil(seconds)} s"


def _showing(job: Job, method: str, alphas: Sequence[Fraction]) -> str:
    """The arguments of `show` for a job's first statistic."""
    first = job[0]
    flags = first.parameter_texts
    sizes = [request.n for request in job if request.series == first.series and request.n]
    if len(sizes) > 1:
        unbroken = sizes[-1] - sizes[0] == len(sizes) - 1
        flags["n"] = f"{sizes[0]}..{sizes[-1]}" if unbroken else ",".join(map(str, sizes))
    if not set(alphas) >= set(checked_alphas(None)):
        flags["alpha"] = ",".join(f"{float(alpha):.15g}" for alpha in alphas)
    if method != "exact":
        flags["method"] = "auto"  # With no method, it might count.
    words = (word for name, text in flags.items() for word in (f"--{name}", text))
    return shlex.join([first.statistic, *words])


def plan_report(summary: SweepSummary) -> Document:
    rows = [
        (job, entries, round(states), bytes_text(memory), fits, passes, _time_text(seconds))
        if math.isfinite(memory)
        else (job, entries, None, None, fits, None, None)
        for job, entries, states, memory, fits, passes, seconds in map(dict.values, summary.plan)
    ]
    text = (
        f"{_entries(summary.computed)} to compute, {summary.kept:,} already in {summary.out}, "
        f"and {summary.too_large:,} too large. Nothing was written."
    )
    columns = (*summary.plan.columns[:-1], "time on one core")
    table = Table("Jobs, in the order they would start", columns, rows)
    return Document([table, text] if rows else [text], summary.plan, _data(summary))


def sweep_report(summary: SweepSummary) -> Document:
    out, size = summary.out, bytes_text(sum(file.stat().st_size for file in summary.files))
    files = plural(len(summary.files), "file")
    lines = [f"Wrote {_entries(summary.computed)} to {files} in {out} ({size})."]
    if not summary.files:
        lines = ["Nothing was written." if summary.too_large else "Nothing was missing."]
    if summary.kept:
        lines[0] += f" {_entries(summary.kept)} of the grid were in {out} already."
    if len(summary.files) <= _MOST_FILES_LISTED:
        lines += [f"  {file.relative_to(out).as_posix()}" for file in summary.files]
    folder = shlex.quote(str(out))
    following = ["Try next:", f"  tablegen verify {folder}", "  tablegen compare"]
    if summary.plan.jobs and summary.files:
        arguments = _showing(*summary.plan.jobs[0], summary.plan.alphas)
        following.insert(1, f"  tablegen show {arguments} --tables {folder}")
    tidy = Table("", ("file",), ([str(file)] for file in summary.files))
    return Document(["\n".join(lines), "\n".join(following)], tidy, _data(summary))


def verification_report(found: Verification) -> Document:
    faults = Table("Faults", Fault._fields, found.faults)
    verdict = "All is well." if found.ok else f"Found {plural(len(faults), 'fault')}."
    text = (
        f"Checked {_entries(found.entries)} in {plural(found.files, 'file')}, "
        f"{found.recomputed:,} of them also by computing afresh. {verdict}"
    )
    data = found._asdict() | {"ok": found.ok, "faults": faults}
    return Document([text] if found.ok else [faults, text], faults, data)
