"""The report of a test on data."""

from dataclasses import fields
from typing import Any

from ..analysis.outcome import Outcome
from ..analysis.simulation import CONFIDENCE
from ..core.names import WARNING, index_of
from ..core.numbers import exact_text, jsonable
from ..core.table import Document, Table
from .figures import probability_text, upper_text, value_text, with_relation

_MOST_ROWS = 45
_ON_REQUEST = ("frequencies", "covariances", "panel_ratings")
_SUMMARY = ("test", "symbol", "statistic", "pvalue", "method", "draws", "seed", "error")


def as_dict(outcome: Outcome) -> dict[str, Any]:
    public = {f.name: getattr(outcome, f.name) for f in fields(outcome) if f.name[0] != "_"}
    return dict(jsonable(public | {"pvalue_exact": exact_text(outcome.pvalue_exact)}))


def headline(outcome: Outcome) -> str:
    p = probability_text(
        outcome.pvalue_exact or outcome.pvalue, 6 if outcome.method in ("exact", "series") else 4
    )
    how = outcome.method
    if outcome.interval:
        low, high = (f"{end:.3g}" for end in outcome.interval)
        how += f", {outcome.draws:,} draws, seed {outcome.seed}; "
        how += f"{CONFIDENCE:.0%} interval {low} to {high}"
    elif how == "series":
        how += f", within {upper_text(outcome.error or 0)}"
    elif how not in ("exact", "bound", "numerical-integration"):
        how += " approximation"
    relation = f"p {with_relation(p)}"
    return f"{outcome.test}: {outcome.symbol} = {value_text(outcome.statistic)}, {relation} ({how})"


def reading_text(outcome: Outcome) -> str:
    """How the data was read, without the warnings."""
    return "Read: " + " ".join(s for s in outcome.reading if not s.startswith(WARNING))


def _shortened(name: str, table: Table) -> Table:
    """Without columns that say nothing here, or more rows than anyone reads."""
    told = ("set", "tier", "method_pair", *["method"] * (name in ("pairs", "control")))
    columns = [c for c in table.columns if c not in told or len({row[c] for row in table}) > 1]
    rows, note = list(table), table.note
    if len(rows) > _MOST_ROWS:
        kind = "significant " * (name == "pairs")
        rows = [row for row in rows if not kind or row["significant"]]
        shown = f"{min(len(rows), _MOST_ROWS)} of {len(rows):,} {kind}rows are shown"
        note = f"{shown}; --table {name} gives all {len(table):,}. {note}".strip()
    return Table(
        table.title, columns, ([row[c] for c in columns] for row in rows[:_MOST_ROWS]), note
    )


def findings(outcome: Outcome, table: str | None = None) -> Document:
    """The whole report, or one of its tables in full."""
    if table is not None:
        chosen = list(outcome.tables.values())[index_of(table, list(outcome.tables), "table")]
        return Document([chosen], chosen, chosen)
    verdict = "\n".join([headline(outcome), outcome.conclusion, *outcome.notes])
    doubts = [sentence for sentence in outcome.reading if sentence.startswith(WARNING)]
    parts: list[str | Table] = ["\n".join([reading_text(outcome), *doubts]), verdict]
    parts += [_shortened(name, t) for name, t in outcome.tables.items() if name not in _ON_REQUEST]
    if more := [name for name in outcome.tables if name in _ON_REQUEST]:
        parts.append(f"More tables, with --table: {', '.join(more)}.")
    summary = Table("", _SUMMARY, [[getattr(outcome, name) for name in _SUMMARY]])
    return Document(parts, summary, as_dict(outcome))
