"""What a test on data finds, and its report."""

import os
import re
import warnings
from collections.abc import Iterable
from dataclasses import dataclass, fields
from fractions import Fraction
from typing import TYPE_CHECKING, Any, NamedTuple

from ..analysis.inference import significant
from ..core.errors import InputError, TablegenError
from ..core.names import WARNING, index_of, plural, warning
from ..core.numbers import exact_text, jsonable
from ..core.options import option, switch, with_options
from ..core.reference import CONFIDENCE, PValue, upper_limit
from ..core.table import Document, Table
from .figures import (
    PRINTED_DIGITS,
    checked_digits,
    inversion_text,
    lower_text,
    printed_error,
    probability_text,
    upper_text,
    value_text,
    with_relation,
)
from .formats.html import whole_page
from .pictures import Picture
from .plots import draw
from .render import render
from .sentences import conclusion
from .shown import frame_of, shown
from .tabulation import DIGITS, number_texts

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from pandas import DataFrame
_MOST_ROWS, _MOST_ROWS_IN_FULL = 45, 1000
_SUMMARY = ("test", "symbol", "statistic", "pvalue", "method", "draws", "seed", "error")
_FLAG = r"(?<![\w-])--[a-z]"


class ReportStyle(NamedTuple):
    full: bool = False
    digits: int | None = None
    for_print: bool = False  # without hints about flags, or columns that repeat others
    conclusion_first: bool = False  # and the reading last


def check_standalone(format: str, standalone: bool) -> None:
    if standalone and format != "html":
        raise InputError("a standalone page is HTML; give --format html")


@dataclass(frozen=True, kw_only=True, repr=False)
class TestResult:
    """What a test found. Printing it gives the report.

    Attributes
    ----------
    test, symbol : str
        The names of the test and of its statistic.
    statistic, pvalue : float
    method : str
        'exact', 'inversion', 'series', 'monte-carlo', 'numerical-integration' or an approximation's
        name; or 'bound', where `pvalue` is a proven upper limit.
    error : float or None
        How far `pvalue` may be off: 0 if counted, and None for a large-sample approximation.
    pvalue_exact : Fraction or None
        Where the p-value was counted.
    interval, draws, seed
        For Monte Carlo: a 99% interval for the p-value, and how to repeat the run.
    alpha : float
    reading, notes : list of str
        How the data was read, and what else to know.
    conclusion : str
    details : dict
        Further figures by name.
    tables : dict
        Tidy tables by name, each a list of dicts with `render(format)` and `to_frame()`.
    """

    test: str
    symbol: str
    statistic: float
    pvalue: float
    method: str
    pvalue_exact: Fraction | None
    interval: tuple[float, float] | None
    draws: int | None
    seed: int | None
    alpha: float
    conclusion: str
    reading: list[str]
    notes: list[str]
    details: dict[str, Any]
    tables: dict[str, Table]
    error: float | None
    _picture: Picture | None

    __test__ = False  # Its name would make pytest collect it from users' tests.

    def to_dict(self) -> dict[str, Any]:
        """Everything, in JSON's types."""
        return dict(jsonable(_public(self)))

    @with_options()
    def render(
        self,
        format: str = "text",
        table: str | None = None,
        *,
        full: bool = switch("Give the tables and columns that the short report leaves out."),
        digits: int | None = PRINTED_DIGITS,
        standalone: bool = switch("For HTML: a whole page, with its title and the figure."),
        title: str | None = option("str", "That page's title, and the start of LaTeX's labels."),
    ) -> str:
        """The report, or one of its tables.

        Parameters
        ----------
        format : {'text', 'markdown', 'latex', 'html', 'csv', 'json'}
            CSV and JSON are never shortened or rounded.
        table : str, optional
            Give this table alone, with all its rows and columns.

        Returns
        -------
        str
        """
        check_standalone(format, standalone)
        digits, title = checked_digits(digits), title or self.test
        style = ReportStyle(
            full, digits, format == "latex" or standalone, conclusion_first=standalone
        )
        report = render(_document(self, table, style), format, digits, title)
        if not standalone:
            return report
        return whole_page(title, report, self._svg() if table is None else None)

    def _svg(self) -> bytes | None:
        if self._picture is None:
            return None
        try:
            figure = self.plot()  # first, since it names the extra that is missing
            from .plots.canvas import image_of

            return image_of(figure, "svg")
        except (TablegenError, ImportError) as error:
            warnings.warn(warning(f"the page has no figure: {error}"), stacklevel=3)
            return None

    def to_frame(self, table: str | None = None) -> "DataFrame":
        """The summary in one row, or the named table, as a pandas DataFrame."""
        return frame_of(_document(self, table, ReportStyle()).tidy)

    def plot(
        self, path: str | os.PathLike[str] | None = None, ax: "Axes | None" = None
    ) -> "Figure":
        """The test's figure, on `ax` if given; saved to `path`."""
        if self._picture is None:
            raise InputError(f"{self.test} has no plot; rankings, groups and correlations do")
        return draw(self._picture, path, ax)

    def __str__(self) -> str:
        return self.render().rstrip("\n")

    def __repr__(self) -> str:
        return f"<{headline(self)}>"

    def _repr_html_(self) -> str:
        return self.render("html")


class Outcome(NamedTuple):
    """What a test finds, in numbers."""

    statistic: float
    found: PValue
    alpha: Fraction
    details: dict[str, Any]
    tables: dict[str, Table]
    picture: Picture | None = None

    @property
    def rejects(self) -> bool:
        return significant(self.found, self.alpha)

    @property
    def side(self) -> str:
        """The alternative; or, if a two-sided test rejects, the side that the statistic is on."""
        if self.details["alternative"] != "two-sided" or not self.rejects:
            return str(self.details["alternative"])
        return "greater" if self.details["z"] > 0 else "less"

    def worded(
        self, test: str, symbol: str, claim: str, notes: Iterable[str], reading: Iterable[str]
    ) -> TestResult:
        """`claim` is what a small p shows. Empty sentences are left out."""
        return TestResult(
            test=test,
            symbol=symbol,
            statistic=self.statistic,
            **self.found._asdict(),
            alpha=float(self.alpha),
            conclusion=conclusion(self.found, self.alpha, claim),
            reading=list(filter(None, reading)),
            notes=list(filter(None, notes)),
            details=self.details,
            tables=shown(self.tables),
            _picture=self.picture,
        )


def _public(result: TestResult) -> dict[str, Any]:
    public = {f.name: getattr(result, f.name) for f in fields(result) if f.name[0] != "_"}
    return public | {"pvalue_exact": exact_text(result.pvalue_exact)}


def headline(result: TestResult, digits: int | None = None) -> str:
    how = "exact" if result.pvalue_exact else result.method  # A fraction has no floor.
    default = 6 if how in ("exact", "inversion", "series") else DIGITS
    p = probability_text(result.pvalue_exact or result.pvalue, digits or default)
    if result.interval and how == "bound":
        how += f": none of {result.draws:,} draws went so far, seed {result.seed}"
    elif result.interval:
        low, high = lower_text(result.interval[0], 3), upper_text(result.interval[1], 3)
        how += f", {result.draws:,} draws, seed {result.seed}; "
        how += f"{CONFIDENCE:.0%} interval {low} to {high}"
    elif how == "inversion":
        how = inversion_text(result.pvalue, result.error or 0)
    elif how == "series":
        how += f", within {upper_text(printed_error(p, result.pvalue, result.error or 0))}"
    elif how not in ("exact", "bound", "numerical-integration"):
        how += " approximation"
    value = value_text(result.statistic)
    if digits is not None:
        [value] = number_texts([result.statistic], digits)
    return f"{result.test}: {result.symbol} = {value}, p {with_relation(p)} ({how})"


def _large_sample_sentence(result: TestResult, style: ReportStyle) -> str:
    """Chi-square, which people report; or the normal limit, where p itself is only a limit."""
    details = result.details

    def stated(key: str) -> str:
        return f"p {with_relation(probability_text(details[key], style.digits or DIGITS))}"

    if details.get("pvalue_chi_square") is not None and "df" in details:
        [value] = number_texts([details.get("chi_square", result.statistic)], style.digits)
        degrees = plural(details["df"], "degree")
        sentence = f"Chi-square = {value} with {degrees} of freedom"
        if result.method == "chi-square":
            return f"{sentence}."
        return f"{sentence}; its large-sample {stated('pvalue_chi_square')}."
    limited = upper_limit(PValue(result.pvalue, result.method, error=result.error)) is not None
    limited = limited and not result.pvalue_exact
    for key in ("pvalue_normal", "pvalue_asymptotic"):
        if details.get(key) is not None and (limited or style.full):
            return f"The large-sample approximation gives {stated(key)}."
    return ""


def reading_text(result: TestResult) -> str:
    """How the data was read, without the warnings."""
    return "Read: " + " ".join(s for s in result.reading if not s.startswith(WARNING))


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


def _tables(result: TestResult, full: bool) -> list[str | Table]:
    parts: list[str | Table] = []
    most_rows = _MOST_ROWS_IN_FULL if full else _MOST_ROWS
    for name, table in result.tables.items():
        if table.shown:
            for part in [table] if full or table.brief is None else table.brief:
                parts.append(part if isinstance(part, str) else _as_shown(name, part, most_rows))
    hints = []
    if not full and any(table.brief is not None for table in result.tables.values()):
        hints.append("--full gives the whole report.")
    if more := [name for name, table in result.tables.items() if not table.shown]:
        hints.append(f"More tables, with --table: {', '.join(more)}.")
    return [*parts, "\n".join(hints)]


def _in_style(part: str | Table, style: ReportStyle) -> str | Table:
    if isinstance(part, Table):
        part.note = without_hints(part.note) if style.for_print else part.note
        return part
    lines = part.split("\n")
    return "\n".join(filter(None, map(without_hints, lines) if style.for_print else lines))


def _document(result: TestResult, table: str | None, style: ReportStyle) -> Document:
    """The report, or one of its tables in full."""
    if table is not None:
        name = list(result.tables)[index_of(table, list(result.tables), "table")]
        chosen = result.tables[name]
        columns = chosen.shown if style.for_print and chosen.shown else chosen.columns
        whole = _as_shown(name, chosen.showing(*columns), len(chosen), style.for_print)
        return Document([_in_style(whole, style)], chosen, chosen)
    reading, tables = reading_text(result), _tables(result, style.full)
    warnings = [sentence for sentence in result.reading if sentence.startswith(WARNING)]
    figures = [headline(result, style.digits), _large_sample_sentence(result, style)]
    if style.conclusion_first:
        verdict = [result.conclusion, *warnings, *figures, *result.notes]
        parts = ["\n".join(verdict), *tables, reading]
    else:
        verdict = [*figures, result.conclusion, *result.notes]
        parts = ["\n".join([reading, *warnings]), "\n".join(verdict), *tables]
    styled = [_in_style(part, style) for part in parts]
    summary = Table("", _SUMMARY, [[getattr(result, name) for name in _SUMMARY]])
    return Document([part for part in styled if part != ""], summary, _public(result))
