"""The result of a test on data."""

import os
import warnings
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from ..analysis.outcome import Outcome
from ..core.errors import InputError, TablegenError
from ..core.names import WARNING, warning
from ..report.figures import checked_digits
from ..report.findings import ReportStyle, as_dict, findings, headline
from ..report.formats.html import whole_page
from ..report.plots import draw
from ..report.render import render
from .tables import frame_of, shown

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from pandas import DataFrame


def check_standalone(format: str, standalone: bool) -> None:
    if standalone and format != "html":
        raise InputError("a standalone page is HTML; give --format html")


class TestResult(Outcome):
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

    __test__ = False  # Its name would make pytest collect it from users' tests.

    def to_dict(self) -> dict[str, Any]:
        """Everything, in JSON's types."""
        return as_dict(self)

    def render(
        self,
        format: str = "text",
        table: str | None = None,
        *,
        full: bool = False,
        digits: int | None = None,
        standalone: bool = False,
        title: str | None = None,
    ) -> str:
        """The report, or one of its tables.

        Parameters
        ----------
        format : {'text', 'markdown', 'latex', 'html', 'csv', 'json'}
            CSV and JSON are never shortened or rounded.
        table : str, optional
            Give this table alone, with all its rows and columns.
        full : bool
            Give the tables and columns that the short report leaves out.
        digits : int, optional
            The significant digits of a probability, and the most decimals of a value.
        standalone : bool
            For HTML: a whole page, with its title and the figure.
        title : str, optional
            That page's title, and the start of LaTeX's labels. By default, the test's name.

        Returns
        -------
        str
        """
        check_standalone(format, standalone)
        digits, title = checked_digits(digits), title or self.test
        style = ReportStyle(
            full, digits, format == "latex" or standalone, conclusion_first=standalone
        )
        report = render(findings(self, table, style), format, digits, title)
        if not standalone:
            return report
        return whole_page(title, report, self._svg() if table is None else None)

    def _svg(self) -> bytes | None:
        if self._picture is None:
            return None
        try:
            figure = self.plot()  # first, since it names the extra that is missing
            from ..report.plots.canvas import image_of

            return image_of(figure, "svg")
        except (TablegenError, ImportError) as error:
            warnings.warn(warning(f"the page has no figure: {error}"), stacklevel=3)
            return None

    def to_frame(self, table: str | None = None) -> "DataFrame":
        """The summary in one row, or the named table, as a pandas DataFrame."""
        return frame_of(findings(self, table, ReportStyle()).tidy)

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


def raise_warnings(reading: Sequence[str], stacklevel: int) -> None:
    for sentence in reading:
        if sentence.startswith(WARNING):
            warnings.warn(sentence, stacklevel=stacklevel + 1)


def result_of(outcome: Outcome, reading: Sequence[str]) -> TestResult:
    own: dict[str, Any] = {"reading": [*reading, *outcome.reading], "tables": shown(outcome.tables)}
    result = TestResult(**vars(outcome) | own)
    raise_warnings(result.reading, stacklevel=3)
    return result
