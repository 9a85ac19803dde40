"""The tables of Stephens (1972) and Chacko (1963) in their own layouts, with the right values."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from itertools import groupby
from typing import Any

from ..analysis.planning.efficiency import score_efficiency
from ..analysis.rankings.approximations import approximations
from ..core.distribution import Distribution
from ..core.numbers import Number
from ..core.sheet import BLANK, Block, Column, Entry, Row, Sheet
from ..core.table import Document
from ..nulls.groups.normal_theory import level_probabilities
from ..nulls.registry import make_request
from ..report.books.decimals import fixed
from ..report.books.flow import Section, flowed
from ..report.books.shared import document
from ..report.figures import probability_text
from ..report.symbols import Formula
from ..store.lookup import find_critical_value, find_distribution
from .cells import AGREES, PrintedCell, printed_rows
from .comparison import TABLES

_DIFFERS = "*"
_DESIGN = "Each of $n$ judges ranks the best $k$ of $p$ objects."
_TAIL = [Column(Formula("$x$"), Formula("")), Column(Formula("$P$"), kind="probability")]
_PARENTS = ("uniform", "exponential", "logistic")
_ALPHAS = (0.01, 0.025, 0.05)


def printed_sizes(table: str, names: Sequence[str]) -> list[tuple[int, ...]]:
    """The values of these parameters that a printed table covers, in its order."""
    return list(dict.fromkeys(tuple(int(row[n]) for n in names) for row in printed_rows(table)))


def headed(*headings: str, group: str = "") -> list[Column]:
    return [Column(Formula(heading), Formula(group)) for heading in headings]


class Edition:
    """Collects a table's cells, and marks those that the paper prints differently."""

    def __init__(
        self,
        name: str,
        source: str,
        printed: Mapping[tuple[str, str], PrintedCell] | None,
        digits: int | None,
    ) -> None:
        self._name, self._source, self._printed, self.digits = name, source, printed, digits
        self._records: list[dict[str, Any]] = []

    def entries(
        self, where: Mapping[str, Any], method: str, **quantities: tuple[Any, str]
    ) -> list[Entry]:
        """One record's cells, each given as its value and its text.

        A parameter in `where` may be such a pair too, if the paper rounds it.
        """
        pairs = {name: at if isinstance(at, tuple) else (at, at) for name, at in where.items()}
        place = " ".join(f"{name}={text}" for name, (_, text) in pairs.items())
        record = {name: value for name, (value, _) in (pairs | quantities).items()}
        record["method"] = method
        entries = [Entry(text) for _, text in quantities.values()]
        if self._printed is not None:
            cells = [self._printed.get((quantity, place)) for quantity in quantities]
            wrong = [cell is not None and cell.verdict != AGREES for cell in cells]
            for i, (quantity, cell) in enumerate(zip(quantities, cells, strict=True)):
                record[f"{quantity}_printed"] = cell.printed or None if cell else None
                if wrong[i]:
                    entries[i] = entries[i]._replace(marks=_DIFFERS)
            record["differs"] = any(wrong)
        self._records.append(record)
        return entries

    def document(
        self,
        title: str,
        columns: Sequence[Column],
        blocks: Sequence[Block],
        note: str,
        stubs: int = 0,
    ) -> Document:
        notes = [f"{note} The layout is that of {self._source}; the values are recomputed."]
        if any(record.get("differs") for record in self._records):
            notes.append(
                f"{_DIFFERS}: the paper differs by more than its rounding; "
                f"tablegen compare {self._name} lists what it prints."
            )
        elif self._printed is not None:
            notes.append("The paper agrees in every cell.")
        sheet = Sheet(Formula(title), columns, blocks, [*map(Formula, notes)], self._name, stubs)
        return document([sheet._replace(block_stubs=max(stubs - 1, 0))], self._records)


def _null(p: int, k: int, n: int) -> Distribution:
    null = find_distribution(make_request("S", {"p": p, "k": k, "n": n}), [])
    assert isinstance(null, Distribution)
    return null


def _tail(null: Distribution, x: Number, digits: int | None) -> tuple[Fraction, str]:
    """The tail and its text. Stephens prints three decimals, or two significant digits if more."""
    tail = Fraction(null.pvalue(x, exact=True))
    if digits:
        return tail, probability_text(tail, digits)
    if tail < Fraction(1, 10**4):
        return tail, probability_text(tail, 2)
    return tail, fixed(tail, max(3, 1 - math.floor(math.log10(tail))))


def _section(p: int, k: int, n: int, rows: Iterable[Row]) -> Section:
    return Section([Formula(f"$p = {p}$, $k = {k}$"), Formula(f"$n = {n}$")], list(rows))


def _stephens_1(edition: Edition) -> Document:
    sections = []
    for p, k, n in printed_sizes("stephens_1972_table_1", "pkn"):
        null, rows = _null(p, k, n), []
        for x in null.support:
            where = {"p": p, "k": k, "n": n, "x": (x, fixed(x, 3))}
            cells = edition.entries(where, null.method, P=_tail(null, x, edition.digits))
            rows.append([Entry(fixed(x, 3)), *cells])
        sections.append(_section(p, k, n, rows))
    title = "Distribution of $S$: $P = P(S >= x)$"
    return edition.document(title, _TAIL * 3, flowed(sections, 3), _DESIGN)


def _stephens_2(edition: Edition) -> Document:
    sections, printed = [], printed_rows("stephens_1972_table_2")
    for (p, k, n), lines in groupby(printed, lambda row: [int(row[name]) for name in "pkn"]):
        null, rows = _null(p, k, n), []
        for line in lines:
            x = null.meant(line["x"])
            tail = _tail(null, x, edition.digits)
            near = approximations(x, p=p, k=k, n=n).pvalue_chi_square
            error = 100 * (near - float(tail[0])) / float(tail[0])
            where = {"p": p, "k": k, "n": n, "x": (x, line["x"])}
            shown = error, ">100" if error > 100 else fixed(error, 0)
            cells = edition.entries(where, null.method, P=tail, error=shown)
            rows.append([Entry(fixed(x, 3)), *cells])
        sections.append(_section(p, k, n, rows))
    title = "Percent errors of the chi-square approximation to $P = P(S >= x)$"
    return edition.document(title, [*_TAIL, *headed("Error")] * 2, flowed(sections, 2), _DESIGN)


def _blocks(rows: Sequence[Row], outer: int) -> list[Block]:
    return [list(block) for _, block in groupby(rows, lambda row: row[:outer])]


def _stephens_3(edition: Edition) -> Document:
    rows = []
    for p, k in printed_sizes("stephens_1972_table_3", "pk"):
        rows.append([Entry(str(p)), Entry(str(k))])
        for parent in _PARENTS:
            at_zero, c, at_c = score_efficiency(p, k, parent)
            values = {"c": c or 0, "E_c": at_c, "E_0": at_zero}
            cells = {name: (x, fixed(x, edition.digits or 2)) for name, x in values.items()}
            rows[-1] += edition.entries({"p": p, "k": k, "distribution": parent}, "exact", **cells)
    columns = headed("$p$", "$k$")
    columns += [c for name in _PARENTS for c in headed("$c$", "$E_c$", "$E_0$", group=name.title())]
    note = (
        "Judges rank the best $k$ of $p$ objects. The efficiency is $E_0$ if the rest score 0, "
        "and $E_c$ if they get the best score, $c$."
    )
    return edition.document("Asymptotic relative efficiencies", columns, _blocks(rows, 1), note, 2)


def _stephens_4(edition: Edition) -> Document:
    rows, digits = [], edition.digits or 4
    for p, k, n in printed_sizes("stephens_1972_table_4", "pkn"):
        rows.append([Entry(str(size)) for size in (p, k, n)])
        where = {"p": p, "k": k, "n": n}
        for alpha in _ALPHAS:
            found = find_critical_value(
                make_request("r_max_bound", where), Fraction(str(alpha)), []
            )
            low, high = found.level_lower, found.level
            rows[-1] += edition.entries(
                where | {"alpha": alpha},
                found.method,
                R=(found.value, str(found.value or "")),
                alpha_L=(low, fixed(low, digits, math.floor) if low else ""),
                alpha_U=(high, fixed(high, digits, math.ceil) if high else ""),
            )
    columns = headed("$p$", "$k$", "$n$")
    for alpha in _ALPHAS:
        columns += headed("$R$", "$alpha_L$", "$alpha_U$", group=f"$alpha = {alpha}$")
    note = (
        f"{_DESIGN} Reject when $r_max >= R$. The level lies between $alpha_L$ and $alpha_U$, "
        "which are rounded outward. A blank: no value reaches $alpha$."
    )
    return edition.document("Extreme rank sum test", columns, _blocks(rows, 2), note, 3)


def _chacko_1(edition: Edition) -> Document:
    groups = [k for (k,) in printed_sizes("chacko_1963_table_1", "k")]
    cells = {
        (k, m): edition.entries({"k": k, "m": m}, "exact", p_mk=(p, fixed(p, edition.digits or 6)))
        for k in groups
        for m, p in enumerate(map(Fraction, level_probabilities(k)), 1)
    }
    rows = [
        [Entry(str(m)), *(entry for k in groups for entry in cells.get((k, m), [BLANK]))]
        for m in range(1, max(groups) + 1)
    ]
    columns = [*headed("$m$"), *headed(*map(str, groups), group="$k$")]
    note = "The chance that the isotonic fit to $k$ equal groups has $m$ distinct levels."
    return edition.document("Level probabilities $p_mk$", columns, [rows], note, stubs=1)


def _chacko_2(edition: Edition) -> Document:
    groups = [k for (k,) in printed_sizes("chacko_1963_table_2", "k")]
    rows = {n: [Entry(str(n))] for (n,) in printed_sizes("chacko_1963_table_2", "n")}
    for k in groups:
        for n, row in rows.items():
            for alpha in (0.05, 0.01):
                request = make_request("T_k", {"k": k, "n": n})
                found = find_critical_value(request, Fraction(str(alpha)), [])
                assert found.value is not None
                value = found.value, fixed(found.value, edition.digits or 3)
                row += edition.entries({"k": k, "n": n, "alpha": alpha}, found.method, T_k=value)
    columns = headed("$n$") + [c for k in groups for c in headed("5%", "1%", group=f"$k = {k}$")]
    title = "Five and one percent points of $T_k$"
    note = "There are $k$ groups of $n$. Reject at this value or more."
    return edition.document(title, columns, [list(rows.values())], note, stubs=1)


_LAYOUTS: dict[str, Callable[[Edition], Document]] = {
    "stephens-1": _stephens_1,
    "stephens-2": _stephens_2,
    "stephens-3": _stephens_3,
    "stephens-4": _stephens_4,
    "chacko-1": _chacko_1,
    "chacko-2": _chacko_2,
}
EDITIONS = tuple(_LAYOUTS)


def edition(name: str, errata: bool, digits: int | None) -> Document:
    source, recomputed = TABLES[name]
    printed = {(cell.quantity, cell.where): cell for cell in recomputed()} if errata else None
    return _LAYOUTS[name](Edition(name, source, printed, digits))
