"""The report of a test on data."""

from collections.abc import Sequence
from dataclasses import fields
from typing import Any

from ..analysis.outcome import Outcome
from ..analysis.simulation import CONFIDENCE
from ..core.names import WARNING, index_of
from ..core.numbers import exact_text, jsonable
from ..core.table import Document, Table
from ..core.uncertain import Estimate
from .figures import probability_text, upper_text, value_text, with_relation

_MOST_ROWS = 45
_ON_REQUEST = ("frequencies", "covariances", "panel_ratings", "matrix")
_SWAPS_FIRST = (
    *("better", "worse", "object", "difference"),
    *("pvalue_swap", "pvalue_adjusted", "significant", "method_swap"),
)
_SUMMARY = ("test", "symbol", "statistic", "pvalue", "method", "draws", "seed", "error")


def _public(outcome: Outcome) -> dict[str, Any]:
    public = {f.name: getattr(outcome, f.name) for f in fields(outcome) if f.name[0] != "_"}
    return public | {"pvalue_exact": exact_text(outcome.pvalue_exact)}


def as_dict(outcome: Outcome) -> dict[str, Any]:
    return dict(jsonable(_public(outcome)))


def headline(outcome: Outcome) -> str:
    p = probability_text(
        outcome.pvalue_exact or outcome.pvalue, 6 if outcome.method in ("exact", "series") else 4
    )
    how = outcome.method
    if outcome.interval and how != "bound":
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


def _says_nothing(column: str, name: str, rows: Sequence[dict[str, Any]]) -> bool:
    """Whether the title, the note or another column has already told it."""
    cells = [row[column] for row in rows]
    if column in ("error", "letters"):
        return not any(cells)
    if column in ("pvalue_adjusted", "pvalue_holm") and "pvalue_swap" not in rows[0]:
        return cells == [row["pvalue"] for row in rows] and (
            column == "pvalue_adjusted" or "pvalue_asymptotic" not in rows[0]
        )
    if column == "pvalue_chi_square":
        return cells == [row["pvalue"] for row in rows]
    if column == "method_pair":
        return len(set(cells)) == 1 or cells == [row["method"] for row in rows]
    titled = name in ("pairs", "control") and column in ("method", "method_swap")
    return (titled or column in ("set", "tier")) and len(set(cells)) == 1


def _shortened(name: str, table: Table) -> Table:
    """Without columns that say nothing here, or more rows than anyone reads."""
    rows, note = list(table), table.note
    if len(rows) > _MOST_ROWS:
        kind = "significant " * (name == "pairs")
        rows = [row for row in rows if not kind or row["significant"]]
        shown = f"{min(len(rows), _MOST_ROWS)} of {len(rows):,} {kind}rows are shown"
        note = f"{shown}; --table {name} gives all {len(table):,}. {note}".strip()
    sample = table[:_MOST_ROWS] + rows[:_MOST_ROWS]
    columns = [c for c in table.columns if not (sample and _says_nothing(c, name, sample))]
    if "pvalue_swap" in columns:  # What decides comes before what holds only in part.
        columns.sort(
            key=lambda c: _SWAPS_FIRST.index(c) if c in _SWAPS_FIRST else len(_SWAPS_FIRST)
        )
    return Table(
        table.title, columns, ([row[c] for c in columns] for row in rows[:_MOST_ROWS]), note
    )


def _as_probabilities(matrix: Table) -> Table:
    """Its columns are named for objects, so nothing else says how to print its cells."""

    def marked(cell: Any) -> Any:
        return Estimate(cell) if type(cell) is float else cell

    return Table(matrix.title, matrix.columns, (list(map(marked, row.values())) for row in matrix))


def findings(outcome: Outcome, table: str | None = None) -> Document:
    """The whole report, or one of its tables in full."""
    if table is not None:
        chosen = list(outcome.tables.values())[index_of(table, list(outcome.tables), "table")]
        shown = _as_probabilities(chosen) if chosen is outcome.tables.get("matrix") else chosen
        return Document([shown], chosen, chosen)
    verdict = "\n".join([headline(outcome), outcome.conclusion, *outcome.notes])
    doubts = [sentence for sentence in outcome.reading if sentence.startswith(WARNING)]
    parts: list[str | Table] = ["\n".join([reading_text(outcome), *doubts]), verdict]
    parts += [_shortened(name, t) for name, t in outcome.tables.items() if name not in _ON_REQUEST]
    if more := [name for name in outcome.tables if name in _ON_REQUEST]:
        parts.append(f"More tables, with --table: {', '.join(more)}.")
    summary = Table("", _SUMMARY, [[getattr(outcome, name) for name in _SUMMARY]])
    return Document(parts, summary, _public(outcome))
