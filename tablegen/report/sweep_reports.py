"""What generate and verify say."""

import math
import shlex

from ..core.limits import bytes_text
from ..core.names import plural
from ..core.table import Document, Table
from ..store.sweep import SweepSummary
from ..store.verification import Fault, Verification

_MOST_FILES_LISTED = 20


def _data(summary: SweepSummary) -> dict[str, object]:
    return summary._asdict() | {"out": str(summary.out), "files": [str(f) for f in summary.files]}


def _entries(count: int) -> str:
    return f"{count:,} {'entry' if count == 1 else 'entries'}"


def plan_report(summary: SweepSummary) -> Document:
    rows = [
        (job, entries, round(states), bytes_text(memory), fits)
        if math.isfinite(memory)
        else (job, entries, None, None, fits)
        for job, entries, states, memory, fits in (row.values() for row in summary.plan)
    ]
    text = (
        f"{_entries(summary.computed)} to compute, {summary.kept:,} already in {summary.out}, "
        f"and {summary.too_large:,} too large. Nothing was written."
    )
    table = Table("Jobs, in the order they would start", summary.plan.columns, rows)
    return Document([table, text] if rows else [text], summary.plan, _data(summary))


def sweep_report(summary: SweepSummary) -> Document:
    out, size = summary.out, bytes_text(sum(file.stat().st_size for file in summary.files))
    files = plural(len(summary.files), "file")
    lines = [f"Wrote {_entries(summary.computed)} to {files} in {out} ({size})."]
    if not summary.files:
        lines = ["Nothing was missing."]
    if summary.kept:
        lines[0] += f" {_entries(summary.kept)} of the grid were in {out} already."
    if len(summary.files) <= _MOST_FILES_LISTED:
        lines += [f"  {file.relative_to(out).as_posix()}" for file in summary.files]
    folder = shlex.quote(str(out))
    following = ["Try next:", f"  tablegen verify {folder}", "  tablegen compare"]
    if summary.plan and summary.plan[0]["fits"]:
        statistic, label = summary.plan[0]["job"].removesuffix(")").split(" (")
        flags = " ".join(
            f"--{name} {shlex.quote(text)}"
            for name, text in (item.split("=") for item in label.split())
        )
        following.insert(1, f"  tablegen show {statistic.split(',')[0]} {flags} --tables {folder}")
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
