"""The tables, the letters and the diagram that say which objects or groups differ."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from tablegen_kernels.arrays import Floats, Ints

from ..analysis.inference import significant
from ..analysis.posthoc import Columns, PairPValues, Posthoc, adjusted_columns, pairs_of
from ..core.names import index_of, plural, some_of
from ..core.reference import PValue
from ..core.table import Table
from .letters import alike_groups, letters
from .pictures import (
    UNDIRECTED,
    Axis,
    ControlDiagram,
    DifferenceDiagram,
    GroupsPicture,
    Picture,
    Vocabulary,
)
from .sentences import percent

# The short report lists the pairs that differ if the objects are few, or if those pairs and the
# objects are few together.
_FEW_OBJECTS, _FEW_ROWS = 8, 25
_ADJUSTED = {
    "holm": "with Holm's adjustment",
    "bonferroni": "with Bonferroni's adjustment",
    "bh": "with Benjamini and Hochberg's adjustment",
    "none": "without adjustment",
}
NEAR_LEVEL = "Some p lies within its error of the level, so its verdict is in doubt."


class Verdicts(NamedTuple):
    """The verdict on each pair, in the order of `pairs_of`."""

    columns: Columns  # 'pvalue', 'significant', 'pvalue_adjusted', 'method' and 'error'
    shown: list[str]  # the columns of the full report
    procedure: str
    note: str  # for the full report
    summary: str  # for the short one: what level the verdicts hold
    differences: Floats  # the first less the second
    lead: Ints  # as in PairPValues
    critical: float | None = None  # the distance on the diagram's axis that decides, if one does

    def with_remark(self, remark: str) -> Self:
        """Add a sentence to both the short and the full report."""
        note, summary = (f"{text} {remark}".strip() for text in (self.note, self.summary))
        return self._replace(note=note, summary=summary)

    def out_of_reach(self, reason: str) -> Self:
        """Say, before all else, that no pair could have differed, and what would help."""
        sentence = f"No pair could have differed: {reason}"
        return self._replace(note=f"{sentence} {self.note}".strip(), summary=sentence)


def family_wise_level(alpha: Fraction, p: str = "p") -> str:
    return (
        f"The {percent(alpha)} level and {p} are for all these comparisons together (family-wise)."
    )


def _false_discoveries(alpha: Fraction, p: str) -> str:
    return (
        f"The {percent(alpha)} level and {p} are for the false discovery rate: the share of false "
        "ones to expect among the differences found. The chance of some false one can be higher."
    )


def adjusted_verdicts(
    name: str, own: PairPValues, differences: Floats, adjust: str | None, alpha: Fraction
) -> Verdicts:
    """`name` is the test's, as in 'the sign test'. The adjustment is Holm's by default."""
    adjust = adjust or "holm"
    columns, in_doubt = adjusted_columns(own, adjust, alpha)
    methods, errors = columns["method"], columns["error"]
    shown, used = ["pvalue", "significant"], sorted(set(methods))
    if len(methods) == 1:
        summary = ""
    elif adjust == "none":
        summary = f"The {percent(alpha)} level and p are for each pair alone, not for all."
    else:
        summary = (_false_discoveries if adjust == "bh" else family_wise_level)(alpha, "p adjusted")
        shown.insert(1, "pvalue_adjusted")
    if len(used) > 1:
        shown.append("method")
    if any(errors) and set(used) - {"exact", "inversion"}:
        shown.append("error")
    procedure = f"{name} ({', '.join(used)}), {_ADJUSTED[adjust]}"
    verdicts = Verdicts(columns, shown, procedure, summary, summary, differences, own.lead)
    return verdicts.with_remark(NEAR_LEVEL) if in_doubt else verdicts


class Compared(NamedTuple):
    ranking: Table  # with the letters
    tables: dict[str, Table]  # pairs, matrix and perhaps control
    notes: list[str]
    picture: DifferenceDiagram | ControlDiagram


def _table(question: str, stubs: Columns, verdicts: Verdicts) -> Table:
    columns = stubs | verdicts.columns
    return Table(
        f"{question} {verdicts.procedure[0].upper()}{verdicts.procedure[1:]}",
        list(columns),
        zip(*columns.values(), strict=True),
        verdicts.note,
        shown=[*stubs, *verdicts.shown],
    )


def _deciding(verdicts: Verdicts) -> str:
    """The one column of p that the short report shows."""
    return "pvalue_adjusted" if "pvalue_adjusted" in verdicts.shown else "pvalue"


def _excerpt(table: Table, rows: Sequence[dict[str, Any]], *columns: str) -> Table:
    return Table(table.title, columns, ([row[column] for column in columns] for row in rows))


def differing_pairs(
    pairs: Table, objects: int, columns: Sequence[str], summary: str, lettered: bool
) -> list[str | Table]:
    """What the short report has in place of the table of all pairs."""
    differing = [row for row in pairs if row["significant"]]
    if not differing:
        if "could have differed" not in summary:
            summary = f"No pair was shown to differ. {summary}".strip()
        return [f"{pairs.title}\n{summary}"]
    if objects > _FEW_OBJECTS and objects + len(differing) > _FEW_ROWS:
        verb = "differs" if len(differing) == 1 else "differ"
        count = f"Of {plural(len(pairs), 'pair')}, {len(differing):,} {verb}"
        which = ": those with no letter in common" if lettered else ""
        return [f"{pairs.title}\n{count}{which} (--table pairs). {summary}"]
    listed = _excerpt(pairs, differing, *columns)
    listed.note = summary
    if len(differing) < len(pairs):
        listed.note = f"No other pair was shown to differ. {summary}".strip()
    return [listed]


def with_letters(
    ranking: Table, differ: list[bool], noun: str = "object"
) -> tuple[Table, list[list[int]] | None]:
    """The ranking with its letters, and each letter's rows; None if they are too many.

    `differ` has a verdict for each pair of rows, in the order of `pairs_of`.
    """
    groups = alike_groups(_square(len(ranking), differ, False))
    if groups is None:
        ranking = ranking.with_column("letters", [None] * len(ranking), shown=False)
        remark = f"The sets of like {noun}s are too many for letters."
    else:
        ranking = ranking.with_column("letters", letters(groups, len(ranking)))
        remark = f"{noun.capitalize()}s that share a letter were not shown to differ."
    ranking.note = f"{ranking.note} {remark}".strip()
    return ranking, groups


def _pairs_table(names: list[str], verdicts: Verdicts, terms: Vocabulary, lettered: bool) -> Table:
    first, second = pairs_of(len(names))
    turned, labels = verdicts.lead < 0, np.array(names, object)
    stubs = {
        terms.above: labels[np.where(turned, second, first)].tolist(),
        terms.below: labels[np.where(turned, first, second)].tolist(),
        "difference": (np.where(turned, -1, 1) * verdicts.differences + 0.0).tolist(),
    }
    table = _table("Which pairs differ?", stubs, verdicts)
    columns = [*stubs, _deciding(verdicts)]
    table.brief = differing_pairs(table, len(names), columns, verdicts.summary, lettered)
    return table


def _control_table(
    names: list[str], control: int, alternative: str, verdicts: Verdicts, terms: Vocabulary
) -> Table:
    asked = {"greater": f"are {terms.above} than", "less": f"are {terms.below} than"}
    question = f"Which {terms.noun}s {asked.get(alternative, 'differ from')} {names[control]}?"
    stubs: Columns = {
        terms.noun: [name for j, name in enumerate(names) if j != control],
        "difference": (0.0 - verdicts.differences).tolist(),
    }
    verdicts = verdicts.with_remark(f"A positive difference is {terms.above} than the control.")
    table = _table(question, stubs, verdicts)
    listed = _excerpt(table, table, *stubs, _deciding(verdicts), "significant")
    listed.note, table.brief = verdicts.summary, [listed]
    return table


def _square(objects: int, entries: list[Any], diagonal: Any) -> NDArray[Any]:
    matrix, (first, second) = np.full((objects, objects), diagonal), pairs_of(objects)
    matrix[first, second] = matrix[second, first] = np.array(entries, matrix.dtype)
    return matrix


def _matrix_table(names: list[str], verdicts: Verdicts, terms: Vocabulary) -> Table:
    corner = terms.noun
    while corner in names:
        corner += "_"
    matrix = _square(len(names), verdicts.columns["pvalue_adjusted"], None).tolist()
    rows = ((name, *row) for name, row in zip(names, matrix, strict=True))
    title = f"The p-value of each pair: {verdicts.procedure}"
    return Table(title, (corner, *names), rows, shown=(), probabilities=names)


def _against_ranking(
    names: list[str], axis: Axis, verdicts: Verdicts, control: int | None
) -> list[str]:
    """The significant pairs in which the test favours one that is not ahead in the ranking."""
    first, second = pairs_of(len(names), control)
    merit = -np.array(axis.positions) if axis.best_is_low else np.array(axis.positions)
    contrary = verdicts.lead * (merit[first] - merit[second]) <= 0
    contrary &= np.array(verdicts.columns["significant"]) & (verdicts.lead != 0)
    turned = verdicts.lead < 0
    above, below = np.where(turned, second, first), np.where(turned, first, second)
    return [
        f"{names[a]} {axis.terms.above} than {names[b]}"
        for a, b in zip(above[contrary], below[contrary], strict=True)
    ]


def only_pairs_differ(noun: str = "object") -> str:
    return (
        f"Some pairs differ although the overall test does not show that the {noun}s do. They are "
        "separate tests: go by the one that was planned."
    )


def compare(
    ranking: Table,
    axis: Axis,
    verdicts_of: Callable[[int | None, str], Verdicts],
    asked: Posthoc,
    overall: PValue,
    alpha: Fraction,
) -> Compared:
    """Compare all pairs, and each with the control if there is one.

    `ranking` has a row for each position on the axis, named in the column `axis.terms.noun`.
    `verdicts_of` takes the control's row, or None for all pairs, and the alternative.
    """
    terms = axis.terms
    names, pairs = ranking.column(terms.noun), verdicts_of(None, "two-sided")
    ranking, groups = with_letters(ranking, pairs.columns["significant"], terms.noun)
    tables = {
        "pairs": _pairs_table(names, pairs, terms, groups is not None),
        "matrix": _matrix_table(names, pairs, terms),
    }
    level = f"alpha = {float(alpha):g}"
    picture: DifferenceDiagram | ControlDiagram = DifferenceDiagram(
        names, axis, groups, pairs.critical, f"{pairs.procedure}; {level}"
    )
    contrary, differ = _against_ranking(names, axis, pairs, None), any(pairs.columns["significant"])
    if asked.control is not None:
        control = index_of(asked.control, names, terms.noun)
        against = verdicts_of(control, asked.alternative)
        tables["control"] = _control_table(names, control, asked.alternative, against, terms)
        figures = against.columns["pvalue_adjusted"], against.columns["significant"]
        caption = f"{against.procedure}; {level}"
        picture = ControlDiagram(
            names, axis, control, asked.alternative, *figures, against.critical, caption
        )
        contrary += _against_ranking(names, axis, against, control)
        differ = differ or any(against.columns["significant"])
    notes = []
    if contrary:
        notes.append(
            "The test of pairs and the ranking point different ways: the test finds "
            f"{some_of(list(dict.fromkeys(contrary)), 3)}, against their {axis.name}s. The two "
            "weigh the data differently, and a letter tells only who differs, not who leads."
        )
    if differ and not significant(overall, alpha):
        notes.append(only_pairs_differ(terms.noun))
    return Compared(ranking, tables, notes, picture)


def compare_groups(
    table: Table,
    column: str,
    picture: GroupsPicture,
    verdicts_of: Callable[[list[int], int | None, str], Verdicts],
    asked: Posthoc,
    overall: PValue,
    alpha: Fraction,
) -> tuple[dict[str, Table], list[str], Picture]:
    """The tables, notes and picture of groups, listed from the highest in `column` down.

    `verdicts_of` takes that order of the table's rows first.
    """
    order = np.argsort(np.negative(table.column(column)), kind="stable").tolist()
    rows = (table[g].values() for g in order)
    table = Table("Groups, highest first", table.columns, rows, table.note)
    terms = UNDIRECTED._replace(noun="group")
    axis = Axis(column.replace("_", " "), table.column(column), False, None, terms)
    compared = compare(table, axis, partial(verdicts_of, order), asked, overall, alpha)
    shown: Picture = compared.picture
    if asked.control is None:
        marks = [compared.ranking[row]["letters"] for row in np.argsort(order)]
        caption = compared.picture.caption
        shown = picture._replace(letters=marks if all(marks) else None, caption=caption)
    return {"groups": compared.ranking, **compared.tables}, compared.notes, shown
