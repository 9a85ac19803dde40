"""The tables of Stephens (1972) and Chacko (1963) in their own layouts, on any grid."""

import math
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import groupby
from typing import Any, NamedTuple, TypeVar

from ..analysis.theory.approximations import approximations
from ..analysis.theory.efficiency import score_efficiency
from ..core.distribution import Distribution
from ..core.errors import InputError, TablegenError, TooLargeError, check_choice
from ..core.null import CriticalValue
from ..core.numbers import Number, checked_alphas
from ..core.request import Request
from ..core.sheet import BLANK, Block, Column, Entry, Row, Sheet
from ..core.table import Document
from ..nulls.groups.normal_theory import level_probabilities
from ..nulls.registry import make_request
from ..report.books.decimals import fixed
from ..report.books.flow import Section, flowed
from ..report.books.shared import document
from ..report.figures import probability_text
from ..report.symbols import Formula
from ..store.batches import find_critical_values, find_distributions
from .cells import AGREES, PrintedCell, printed_rows
from .comparison import TABLES
from .grids import Design, designs

_DIFFERS = "*"
_DESIGN = "Each of $n$ judges ranks the best $k$ of $p$ objects."
_TAIL = [Column(Formula("$x$"), Formula("")), Column(Formula("$P$"), kind="probability")]
_PARENTS = ("uniform", "exponential", "logistic")
_TAIL_AREA = Fraction(1, 10)  # Table II begins at the last value with a larger tail.
_T = TypeVar("_T")


class Grid(NamedTuple):
    names: str  # of the parameters, a letter each
    designs: list[Design]
    alphas: list[Fraction]
    compute: bool
    progress: bool | None

    def requests(self, statistic: str) -> list[Request]:
        named = (dict(zip(self.names, design, strict=True)) for design in self.designs)
        return [make_request(statistic, parameters) for parameters in named]

    def counts_of_s(self) -> Iterator[tuple[Design, Distribution]]:
        found = find_distributions(self.requests("S"), [], self.compute, self.progress, "exact")
        for design, null in zip(self.designs, map(_available, found.values()), strict=True):
            assert isinstance(null, Distribution)
            yield design, null

    def critical_values(self, statistic: str) -> Iterator[tuple[Design, list[CriticalValue]]]:
        requests = self.requests(statistic)
        found = find_critical_values(
            requests, self.alphas, [], self.compute, self.progress, "exact"
        )
        for design, request in zip(self.designs, requests, strict=True):
            yield design, [_available(cell) for cell in found[request]]


def _available(found: _T | TablegenError) -> _T:
    if isinstance(found, TooLargeError):
        raise TooLargeError(f"this layout takes no estimate, but show STATISTIC does. {found}")
    if isinstance(found, TablegenError):
        raise found
    return found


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
        self._were_printed: set[bool] = set()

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
            self._were_printed.add(any(cells))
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
        elif True in self._were_printed:
            notes.append("The paper agrees in every cell that it prints.")
        elif self._were_printed:
            notes.append("The paper prints none of these cells.")
        sheet = Sheet(Formula(title), columns, blocks, [*map(Formula, notes)], self._name, stubs)
        return document([sheet._replace(block_stubs=max(stubs - 1, 0))], self._records)


def _decimals_for(smallest: Number, usual: int, significant: int) -> int:
    """The paper's decimals, or more where a small figure would be left with too few digits."""
    return max(usual, significant - 1 - math.floor(math.log10(smallest or 1)))


def _tail(null: Distribution, x: Number, digits: int | None) -> tuple[Fraction, str]:
    """The tail and its text. Stephens prints three decimals, or two significant digits if more."""
    tail = Fraction(null.pvalue(x, exact=True))
    if digits:
        return tail, probability_text(tail, digits)
    if tail < Fraction(1, 10**4):
        return tail, probability_text(tail, 2)
    return tail, fixed(tail, _decimals_for(tail, 3, 2))


def _section(p: int, k: int, n: int, rows: Iterable[Row]) -> Section:
    return Section([Formula(f"$p = {p}$, $k = {k}$"), Formula(f"$n = {n}$")], list(rows))


def _stephens_1(edition: Edition, grid: Grid) -> Document:
    sections = []
    for (p, k, n), null in grid.counts_of_s():
        rows = []
        for x in null.support:
            where = {"p": p, "k": k, "n": n, "x": (x, fixed(x, 3))}
            cells = edition.entries(where, null.method, P=_tail(null, x, edition.digits))
            rows.append([Entry(fixed(x, 3)), *cells])
        sections.append(_section(p, k, n, rows))
    title = "Distribution of $S$: $P = P(S >= x)$"
    return edition.document(title, _TAIL * 3, flowed(sections, 3), _DESIGN)


def _tail_area(null: Distribution) -> list[tuple[Number, str]]:
    """The values of Table II, each with its text: the paper's own, where it has the design."""
    if float(null.pvalue(null.support[-1])) < sys.float_info.min:
        raise TooLargeError(f"the last tails of {null.request} are too small for a percent error")
    printed = [
        (null.meant(row["x"]), row["x"])
        for row in printed_rows("stephens_1972_table_2")
        if null.request.parameter_texts == {name: row[name] for name in "pkn"}
    ]
    first = sum(tail > _TAIL_AREA for tail in null.tails()) - 1
    return printed or [(x, fixed(x, 3)) for x in null.support[first:]]


def _stephens_2(edition: Edition, grid: Grid) -> Document:
    sections = []
    for (p, k, n), null in grid.counts_of_s():
        rows = []
        for x, text in _tail_area(null):
            tail = _tail(null, x, edition.digits)
            near = approximations(x, p=p, k=k, n=n).pvalue_chi_square
            error = 100 * (near - float(tail[0])) / float(tail[0])
            where = {"p": p, "k": k, "n": n, "x": (x, text)}
            shown = error, ">100" if error > 100 else fixed(error, 0)
            cells = edition.entries(where, null.method, P=tail, error=shown)
            rows.append([Entry(fixed(x, 3)), *cells])
        sections.append(_section(p, k, n, rows))
    title = "Percent errors of the chi-square approximation to $P = P(S >= x)$"
    return edition.document(title, [*_TAIL, *headed("Error")] * 2, flowed(sections, 2), _DESIGN)


def _blocks(rows: Sequence[Row], outer: int) -> list[Block]:
    return [list(block) for _, block in groupby(rows, lambda row: row[:outer])]


def _stephens_3(edition: Edition, grid: Grid) -> Document:
    rows = []
    for p, k in grid.designs:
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


def _stephens_4(edition: Edition, grid: Grid) -> Document:
    rows, digits = [], edition.digits or _decimals_for(min(grid.alphas), 4, 3)
    for (p, k, n), values in grid.critical_values("r_max_bound"):
        rows.append([Entry(str(size)) for size in (p, k, n)])
        for found in values:
            low, high = found.level_lower, found.level
            rows[-1] += edition.entries(
                {"p": p, "k": k, "n": n, "alpha": float(found.alpha)},
                found.method,
                R=(found.value, str(found.value or "")),
                alpha_L=(low, fixed(low, digits, math.floor) if low else ""),
                alpha_U=(high, fixed(high, digits, math.ceil) if high else ""),
            )
    columns = headed("$p$", "$k$", "$n$")
    for alpha in grid.alphas:
        columns += headed("$R$", "$alpha_L$", "$alpha_U$", group=f"$alpha = {float(alpha):g}$")
    note = (
        f"{_DESIGN} Reject when $r_max >= R$. The level lies between $alpha_L$ and $alpha_U$, "
        "which are rounded outward. A blank: no value reaches $alpha$."
    )
    return edition.document("Extreme rank sum test", columns, _blocks(rows, 2), note, 3)


def _chacko_1(edition: Edition, grid: Grid) -> Document:
    groups = [k for (k,) in grid.designs]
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


def _chacko_2(edition: Edition, grid: Grid) -> Document:
    values = dict(grid.critical_values("T_k"))
    points = [found.value or 0 for row in values.values() for found in row]
    # At a very large alpha any positive value rejects, and the point is the least float.
    smallest = min((point for point in points if point > sys.float_info.min), default=1)
    digits = edition.digits or _decimals_for(smallest, 3, 2)
    rows: dict[int, list[Entry]] = {}
    for (k, n), row in values.items():
        for found in row:
            where = {"k": k, "n": n, "alpha": float(found.alpha)}
            value = found.value, fixed(found.value or 0, digits)
            cells = edition.entries(where, found.method, T_k=value)
            rows.setdefault(n, [Entry(str(n))]).extend(cells)
    percents = [f"{float(100 * alpha):g}%" for alpha in grid.alphas]
    groups = dict.fromkeys(k for k, _ in values)
    columns = headed("$n$") + [c for k in groups for c in headed(*percents, group=f"$k = {k}$")]
    title = f"{'Five and one percent' if percents == ['5%', '1%'] else 'Percent'} points of $T_k$"
    note = "There are $k$ groups of $n$. Reject at this value or more."
    return edition.document(title, columns, [list(rows.values())], note, stubs=1)


class _Layout(NamedTuple):
    fill: Callable[[Edition, Grid], Document]
    printed: str
    names: str
    alphas: tuple[float, ...] = ()


_LAYOUTS = {
    "stephens-1": _Layout(_stephens_1, "stephens_1972_table_1", "pkn"),
    "stephens-2": _Layout(_stephens_2, "stephens_1972_table_2", "pkn"),
    "stephens-3": _Layout(_stephens_3, "stephens_1972_table_3", "pk"),
    "stephens-4": _Layout(_stephens_4, "stephens_1972_table_4", "pkn", (0.01, 0.025, 0.05)),
    "chacko-1": _Layout(_chacko_1, "chacko_1963_table_1", "k"),
    "chacko-2": _Layout(_chacko_2, "chacko_1963_table_2", "kn", (0.05, 0.01)),
}


def edition(
    name: str,
    given: Mapping[str, Any],
    errata: bool,
    digits: int | None,
    compute: bool,
    progress: bool | None,
) -> Document:
    """`given` has the options that the user set; the layout takes those of its grid."""
    check_choice("a published table", name, tuple(_LAYOUTS))
    fill, table, names, alphas = _LAYOUTS[name]
    taken = [*names, "alpha"] if alphas else list(names)
    for option in given:
        if option not in taken:
            raise InputError(f"{name} does not take {option}; its layout takes {', '.join(taken)}")
    levels = checked_alphas(given.get("alpha", alphas)) if alphas else []
    grid = Grid(names, designs(table, names, given), levels, compute, progress)
    source, recomputed = TABLES[name]
    printed = {(cell.quantity, cell.where): cell for cell in recomputed()} if errata else None
    return fill(Edition(name, source, printed, digits), grid)
