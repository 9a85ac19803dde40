"""The report of a test on data."""

import re
from dataclasses import fields
from typing import Any, NamedTuple

from ..analysis.outcome import Outcome
from ..core.names import WARNING, index_of, plural
from ..core.numbers import exact_text, jsonable
from ..core.reference import CONFIDENCE, PValue, upper_limit
from ..core.table import Document, Table
from .figures import (
    inversion_text,
    lower_text,
    printed_error,
    probability_text,
    upper_text,
    value_text,
    with_relation,
)
from .tabulation import DIGITS, number_texts

_MOST_ROWS, _MOST_ROWS_IN_FULL = 45, 1000
_SUMMARY = ("test", "symbol", "statistic", "pvalue", "method", "draws", "seed", "error")
_FLAG = r"(?<![\w-])--[a-z]"


class ReportStyle(NamedTuple):
    full: bool = False
    digits: int | None = None
    for_print: bool = False  # without hints about flags, or columns that repeat others
    conclusion_first: bool = False  # and the reading last


def _public(outcome: Outcome) -> dict[str, Any]:
    public = {f.name: getattr(outcome, f.name) for f in fields(outcome) if f.name[0] != "_"}
    return public | {"pvalue_exact": exact_text(outcome.pvalue_exact)}


def as_dict(outcome: Outcome) -> dict[str, Any]:
    return dict(jsonable(_public(outcome)))


def headline(outcome: Outcome, digits: int | None = None) -> str:
    how = "exact" if outcome.pvalue_exact else outcome.method  # A fraction has no floor.
    default = 6 if how in ("exact", "inversion", "series") else DIGITS
    p = probability_text(outcome.pvalue_exact or outcome.pvalue, digits or default)
    if outcome.interval and how != "bound":
        low, high = lower_text(outcome.interval[0], 3), upper_text(outcome.interval[1], 3)
        how += f", {outcome.draws:,} draws, seed {outcome.seed}; "
        how += f"{CONFIDENCE:.0%} interval {low} to {high}"
    elif how == "inversion":
        how = inversion_text(outcome.pvalue, outcome.error or 0)
    elif how == "series":
        how += f", within {upper_text(printed_error(p, outcome.pvalue, outcome.error or 0))}"
    elif how not in ("exact", "bound", "numerical-integration"):
        how += " approximation"
    value = value_text(outcome.statistic)
    if digits is not None:
        [value] = number_texts([outcome.statistic], digits)
    return f"{outcome.test}: {outcome.symbol} = {value}, p {with_relation(p)} ({how})"


def _large_sample_sentence(outcome: Outcome, style: ReportStyle) -> str:
    """Chi-square, which people report; or the normal limit, where p itself is only a limit."""
    details = outcome.details

    def stated(key: str) -> str:
        return f"p {with_relation(probability_text(details[key], style.digits or DIGITS))}"

    if details.get("pvalue_chi_square") is not None and "df" in details:
        [value] = number_texts([details.get("chi_square", outcome.statistic)], style.digits)
        degrees = plural(details["df"], "degree")
        sentence = f"Chi-square = {value} with {degrees} of freedom"
        if outcome.method == "chi-square":
            return f"{sentence}."
        return f"{sentence}; its large-sample {stated('pvalue_chi_square')}."
    limited = upper_limit(PValue(outcome.pvalue, outcome.method, error=outcome.error)) is not None
    limited = limited and not outcome.pvalue_exact
    no_hits = outcome.interval is not None and outcome.interval[0] == 0
    for key in ("pvalue_normal", "pvalue_asymptotic"):
        if details.get(key) is not None and (limited or no_hits or style.full):
            return f"The large-sample approximation gives {stated(key)}."
    return ""


def reading_text(outcome: Outcome) -> str:
    """How the data was read, without the warnings."""
    return "Read: " + " ".join(s for s in outcome.reading if not s.startswith(WARNING))


def without_hints(text: str) -> str:
    """Leave out each bracket, clause or sentence that names a flag. A warning keeps its start."""
    text = re.sub(rf" ?\([^()]*{_FLAG}[^()]*\)", "", text)
    sentences = []
    for sentence in re.split(r"(?<=[.?]) (?=[A-Z])", text):
        if flag := re.search(_FLAG, sentence):
            before = sentence[: flag.start()]
            kept = before.rpartition("; ")[0]
            if not kept and sentence.startswith(WARNING):
                kept = before.rpartition(", ")[0] or sentence.rstrip(".")
            sentence = f"{kept}." if kept else ""
        sentences.append(sentence)
    return " ".join(filter(None, sentences))


def _as_shown(name: str, table: Table, most_rows: int, hide_no_error: bool = True) -> Table:
    """The columns that the table shows, and no more rows than anyone reads."""
    rows, note = list(table), table.note
    if len(rows) > most_rows:
        kind = "rows"
        if "significant" in table.columns:
            rows, kind = [row for row in rows if row["significant"]], "significant rows"
        count = f"{min(len(rows), most_rows):,} of {len(rows):,} {kind} are shown"
        rows, note = rows[:most_rows], f"{count}; --table {name} gives all {len(table):,}. {note}"
    columns = list(table.shown)
    if hide_no_error and "error" in columns and not any(table.column("error")):
        columns.remove("error")
    cells = ([row[column] for column in columns] for row in rows)
    return Table(
        table.title, columns, cells, note.strip(), probabilities=table.probabilities, label=name
    )


def _tables(outcome: Outcome, full: bool) -> list[str | Table]:
    parts: list[str | Table] = []
    most_rows = _MOST_ROWS_IN_FULL if full else _MOST_ROWS
    for name, table in outcome.tables.items():
        if table.shown:
            for part in [table] if full or table.brief is None else table.brief:
                parts.append(part if isinstance(part, str) else _as_shown(name, part, most_rows))
    hints = []
    if not full and any(table.brief is not None for table in outcome.tables.values()):
        hints.append("--full gives the whole report.")
    if more := [name for name, table in outcome.tables.items() if not table.shown]:
        hints.append(f"More tables, with --table: {', '.join(more)}.")
    return [*parts, "\n".join(hints)]


def _in_style(part: str | Table, style: ReportStyle) -> str | Table:
    if isinstance(part, Table):
        part.note = without_hints(part.note) if style.for_print else part.note
        return part
    lines = part.split("\n")
    return "\n".join(filter(None, map(without_hints, lines) if style.for_print else lines))


def findings(outcome: Outcome, table: str | None, style: ReportStyle) -> Document:
    """The report, or one of its tables in full."""
    if table is not None:
        name = list(outcome.tables)[index_of(table, list(outcome.tables), "table")]
        chosen = outcome.tables[name]
        columns = chosen.shown if style.for_print and chosen.shown else chosen.columns
        whole = _as_shown(name, chosen.showing(*columns), len(chosen), style.for_print)
        return Document([_in_style(whole, style)], chosen, chosen)
    reading, tables = reading_text(outcome), _tables(outcome, style.full)
    warnings = [sentence for sentence in outcome.reading if sentence.startswith(WARNING)]
    figures = [headline(outcome, style.digits), _large_sample_sentence(outcome, style)]
    if style.conclusion_first:
        verdict = [outcome.conclusion, *warnings, *figures, *outcome.notes]
        parts = ["\n".join(verdict), *tables, reading]
    else:
        verdict = [*figures, outcome.conclusion, *outcome.notes]
        parts = ["\n".join([reading, *warnings]), "\n".join(verdict), *tables]
    styled = [_in_style(part, style) for part in parts]
    summary = Table("", _SUMMARY, [[getattr(outcome, name) for name in _SUMMARY]])
    return Document([part for part in styled if part != ""], summary, _public(outcome))
