"""Spearman's and Kendall's tests of independence."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ..analysis.inference import Observed, shared_model
from ..analysis.options import take_options
from ..analysis.ranks import Pooled, ranked_as_meant
from ..core.errors import InputError
from ..core.options import switch
from ..core.table import Table
from ..nulls.correlation.kendall import KendallModel
from ..nulls.correlation.spearman import SpearmanModel
from ..readers import CORRELATION, read
from ..report.findings import Outcome, TestResult
from ..report.sentences import paired as words
from .declaring import after_reading, design, sides


def rank_correlation(x: Pooled, y: Pooled, kendall: bool) -> Observed | None:
    """Rho, or tau-b. None if a variable has one value throughout."""
    if min(len(x.ties), len(y.ties)) < 2:
        return None
    make: Callable[..., KendallModel | SpearmanModel] = KendallModel if kendall else SpearmanModel
    model = shared_model(len(x.doubled), make, x.ties, y.ties)
    value = model.value_of(x.doubled, y.doubled)
    return Observed(model.coefficient(value), value, model)


@design(CORRELATION, "examples/pain.csv --kendall", plot="a scatter plot")
def correlation_test(
    data: Any,
    *,
    kendall: bool = switch("Use Kendall's tau-b in place of Spearman's rho."),
    alternative: str = sides("they rise together"),
    **shared: Any,
) -> TestResult:
    """Spearman's or Kendall's test, given the ties: do two variables rise or fall together?

    Parameters
    ----------
    data : path, open file, frame, array, list or dict of columns
        Two columns, with a row for each subject.

    Returns
    -------
    TestResult
        `statistic` is rho or tau-b, and `plot()` draws the scatter plot.

    References
    ----------
    .. [1] Spearman, C. (1904). The proof and measurement of association between two things.
       American Journal of Psychology 15, 72-101.
    .. [2] Kendall, M. G. (1945). The treatment of ties in ranking problems. Biometrika 33, 239-251.

    Examples
    --------
    Five of the 120 orders of five are as close to the first order, and five to its reverse:

    >>> correlation_test({"x": [1, 2, 3, 4, 5], "y": [2, 1, 3, 4, 5]})
    <Spearman's rank correlation: rho = 0.9, p = 0.0833333 (exact)>
    """
    options = take_options(shared)
    paired, reading = read(CORRELATION, data, shared)
    if (n := paired.values.shape[1]) < 2:
        raise InputError("at least 2 pairs are needed; the data has 1")
    (x, x_told), (y, y_told) = map(ranked_as_meant, paired.values)
    if (seen := rank_correlation(x, y, kendall)) is None:
        name = paired.names[len(x.ties) > 1][:60]
        raise InputError(f"{name} has one value throughout, so it has no correlation")
    details: dict[str, Any] = {"alternative": alternative, "n": n}
    if kendall:
        details["S"] = int(seen.value * n * (n - 1) / 2)
    else:
        details["D"] = float(((x.doubled - y.doubled) ** 2.0).sum() / 4)
    details |= seen.normal_details(alternative)
    rows = [
        (name, float(np.median(values)), len(ranks.ties), ranks.tied)
        for name, values, ranks in zip(paired.names, paired.values, (x, y), strict=True)
    ]
    tables = {"variables": Table("Variables", ("variable", "median", "distinct", "tied"), rows)}
    outcome = Outcome(
        seen.statistic, seen.pvalue(options, alternative), options.alpha, details, tables
    )
    return after_reading(reading, words.correlation(outcome, paired, kendall, x_told + y_told))
