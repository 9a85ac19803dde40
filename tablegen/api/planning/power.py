"""How many judges does a study need?"""

import os
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

from ...analysis.options import checked_options
from ...analysis.planning.large_samples import plan_by_formula
from ...analysis.planning.plan import Plan
from ...analysis.planning.simulated import plan_by_simulation
from ...core.errors import InputError
from ...core.numbers import Typed, probability
from ...nulls.groups.sizes import checked_sizes
from ...report.plans import as_dict, headline, plan_document
from ...report.plots import draw
from ...report.render import render
from ...store.layout import Folders
from ..result import raise_warnings
from ..tables import shown
from .arguments import FORMULAS, STUDIES, checked_statistic, several

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_PILOT_CAUTION = (
    "The pilot's chance differences count as real ones here, so a small pilot can mislead."
)


class PowerResult(Plan):
    """What `power` found. Printing it gives the report.

    Of several designs the attributes describe the best, and of several n the largest.

    Attributes
    ----------
    statistic, design, unit : str
        `design` gives k or the scores, and `unit` says what n counts.
    n : int
        As given, or the smallest that reaches the `target` power.
    n_steady : int or None
        With a target, the n from which the power no longer falls back below it.
    power : float
    interval : (float, float) or None
        A 99% interval for a simulated power.
    critical_value, level, level_method, level_error
        The test that was simulated: its attained level, how that was had, and its error.
    method, draws, seed, alpha
        'monte-carlo' or 'asymptotic', and how to repeat the run.
    reading, notes : list of str
    tables : dict
        'designs' has a row for each design, and 'curve' one for each n that was tried.
    """

    def to_dict(self) -> dict[str, Any]:
        """Everything, in JSON's types."""
        return as_dict(self)

    def render(self, format: str = "text", table: str | None = None) -> str:
        """The report, or one table, as text, markdown, latex, html, csv or json."""
        return render(plan_document(self, table), format)

    def plot(self, path: str | os.PathLike[str] | None = None, *, ax: Any = None) -> "Figure":
        """Power against n, for each design; saved if a path is given."""
        return draw(self, path, ax)

    def __str__(self) -> str:
        return self.render().rstrip("\n")

    def __repr__(self) -> str:
        return f"<{headline(self)}>"

    def _repr_html_(self) -> str:
        return self.render("html")


def _result_of(plan: Plan) -> PowerResult:
    values: dict[str, Any] = vars(plan) | {"tables": shown(plan.tables)}
    return PowerResult(**values)


def power(
    statistic: str,
    *,
    n: int | Iterable[int] | None = None,
    power: Typed | None = None,
    shifts: Sequence[Typed] | None = None,
    density: str | None = None,
    pilot: Any = None,
    p: int | None = None,
    k: int | Iterable[int] | None = None,
    sizes: Sequence[int] | None = None,
    scores: Sequence[Typed] | Sequence[Sequence[Typed]] | None = None,
    decreasing: bool = False,
    alternative: str | None = None,
    correlation: Typed | None = None,
    ratings: Sequence[Typed] | None = None,
    block_size: int | None = None,
    alpha: Typed = 0.05,
    draws: int | None = None,
    seed: int = 0,
    jobs: int | None = None,
    tables: Folders = None,
    progress: bool | None = None,
    **reading: Any,
) -> PowerResult:
    """A test's power with n judges, or the fewest judges that give a power.

    Parameters
    ----------
    statistic : str
        A statistic's name; `tablegen power --help` lists those that are served.
    n : int or list of int, optional
        Judges, observations in each group, or repetitions.
    power : float, optional
        In place of n: the power to reach.
    shifts : list of float, optional
        Each object's or group's mean, in standard deviations of the noise. High is best. A
        control comes first, and ordered tests take the shifts in their expected order. For
        signed_rank and sign it is one number, in standard deviations of a difference.
    density : {'normal', 'logistic', 'uniform', 'laplace', 'exponential'}
        Of the noise; by default normal.
    pilot : path, frame or array, optional
        In place of shifts: data as the statistic's own test takes it.
    p : int, optional
        The objects, as a check on the shifts. For ordered groups k is that check.
    k, scores
        The places that a judge ranks, or their scores. Several of either are compared.
    sizes : list of int, optional
        Of unequal groups. With n or power they are proportions, and n is the smallest group's size.
    decreasing : bool
        An ordered test looks for a fall.
    alternative : {'two-sided', 'less', 'greater'}, optional
        For a two-sided statistic.
    correlation : float, optional
        For spearman and kendall, in place of shifts: that of two normal variables.
    ratings, block_size
        For triples, and for L: see `triples_power` and `pairs_power`.
    draws, seed, jobs, tables, progress
        The simulated studies and their seed, threads, folders of tables, and the progress bar.
    **reading
        How to read the pilot, as for its test; with `control` or `order` where they apply.

    Returns
    -------
    PowerResult

    References
    ----------
    .. [1] Pendergrass (1957) and Mehra (1964), for the large-sample power of triples and of pairs.

    Examples
    --------
    With two objects, S is the sign test:

    >>> found = power("S", shifts=[1, 0], n=20)
    >>> round(found.power, 1), round(found.level, 4)
    (0.7, 0.0414)
    """
    record = checked_statistic(statistic)
    options = checked_options("auto", alpha, draws, seed, jobs, tables, progress)
    if sizes is not None:
        sizes = checked_sizes(sizes)
        if n is None and power is None:
            n = min(sizes)
    if (n is None) == (power is None):
        raise InputError("give n to find the power, or power to find n, but not both")
    each_n = [] if n is None else several("n", n)
    wanted = None if power is None else float(probability("power", power))
    if wanted is not None and wanted <= float(options.alpha):
        raise InputError(f"the power to reach must be above alpha, {float(options.alpha):g}")
    named = {"shifts": shifts, "density": density, "pilot": pilot, "p": p, "k": k, "sizes": sizes}
    named |= {"scores": scores, "ratings": ratings, "block_size": block_size}
    named |= {
        "decreasing": decreasing or None,
        "alternative": alternative,
        "correlation": correlation,
    }
    given = {name: value for name, value in named.items() if value is not None}
    reading = {name: value for name, value in reading.items() if value is not None}
    if reading and pilot is None:
        raise InputError(f"{next(iter(reading))} is not an argument of power without a pilot")
    if record.design in FORMULAS:
        formula = FORMULAS[record.design](record, given, options.alpha)
        return _result_of(plan_by_formula(formula, each_n, wanted, options.alpha))
    studies, told = STUDIES[record.design](record, given, reading)
    raise_warnings(told, stacklevel=2)
    plan = plan_by_simulation(studies, each_n, wanted, options)
    plan.reading.extend(told)
    if pilot is not None:
        plan.notes.append(_PILOT_CAUTION)
    return _result_of(plan)
