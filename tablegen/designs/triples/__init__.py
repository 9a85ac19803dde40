"""Pendergrass' analysis of treatments ranked three at a time."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from ...analysis.block_ratings import Fit, or_none, standard_errors
from ...analysis.inference import chi_square_details, permutation_test
from ...analysis.options import take_options
from ...core.errors import TooLargeError
from ...core.options import option
from ...core.table import Table
from ...nulls.registry import make_request
from ...readers import TRIPLES, read
from ...report.findings import Outcome, TestResult
from ...report.sentences import triples as words
from ..declaring import after_reading, design
from .further import equal_groups, model_tests, panel_tests
from .model import ORDERS, Frequencies, as_permutation_test, fit, tabulate

_MAX_TREATMENTS = 300
_MAX_PANELS = 1000


def _ratings_table(names: Sequence[str], data: Frequencies, model: Fit) -> Table:
    errors, ratings = standard_errors(model.covariance, len(names)), or_none(model.ratings)
    appearances = np.bincount(data.members.ravel(), np.repeat(data.times, 3), data.objects)
    rank_sums = (3 * appearances - data.totals()).astype(np.int64).tolist()
    return Table(
        "Ratings, highest first",
        ("treatment", "rating", "standard_error", "rank_sum", "triples", "set", "tier"),
        [
            (
                *(names[j], ratings[j], errors[j], rank_sums[j], int(appearances[j])),
                *(int(model.sets[j]) + 1, int(model.tiers[j])),
            )
            for j in model.best_first
        ],
    ).hide_uniform("set", "tier")


def _tiers_table(names: Sequence[str], model: Fit) -> Table:
    ratings = or_none(model.secondary)
    return Table(
        "Ratings within each tier",
        ("treatment", "set", "tier", "rating"),
        [
            (names[j], int(model.sets[j]) + 1, int(model.tiers[j]), ratings[j])
            for j in model.best_first
        ],
    ).hide_uniform("set", "tier")


def _long_tables(names: Sequence[str], data: Frequencies, model: Fit) -> dict[str, Table]:
    rankings = data.members[:, ORDERS].reshape(-1, 3).tolist()
    cells = zip(
        rankings, data.observed.ravel().tolist(), data.expected(model).ravel().tolist(), strict=True
    )
    rows = [
        (*(names[j] for j in ranking), int(seen), expected) for ranking, seen, expected in cells
    ]
    columns = ("first", "second", "third", "observed", "expected")
    tables = {"frequencies": Table("Observed and expected frequencies", columns, rows, shown=())}
    if model.covariance is not None:
        entries = [(names[i], names[j], float(c)) for (i, j), c in np.ndenumerate(model.covariance)]
        tables["covariances"] = Table(
            "Covariances of the ratings", ("first", "second", "covariance"), entries, shown=()
        )
    return tables


@design(TRIPLES, "examples/triples.csv --groups 1,2")
def triples_test(
    data: Any,
    *,
    groups: Sequence[Sequence[str | int]] | None = option(
        "list of lists", "Also test with equal ratings in each group. The rest form one more."
    ),
    **shared: Any,
) -> TestResult:
    """Pendergrass' analysis of treatments ranked three at a time.

    Parameters
    ----------
    data : path, frame, list of (first, second, third[, count]), or dict of counts by triple
        A table holds ordered triples, rankings as for `rankings_test`, or three items with the
        best and the worst.

    Returns
    -------
    TestResult
        `statistic` is the likelihood-ratio statistic T. `tables` has the ratings, the tests of fit,
        and those of any groups and panels.

    References
    ----------
    .. [1] Pendergrass, R. N. (1957). The Rank Analysis of Triple Comparisons. PhD thesis, Virginia
       Polytechnic Institute.

    Examples
    --------
    Pendergrass' Table 8, group one:

    >>> counts = {"123": 62, "132": 17, "213": 29, "312": 6, "231": 15, "321": 8}
    >>> round(triples_test(counts).statistic, 3)
    74.539
    """
    options = take_options(shared)
    triples, reading = read(TRIPLES, data, shared)
    names = triples.treatments
    if len(names) > _MAX_TREATMENTS or len(triples.panels) > _MAX_PANELS:
        raise TooLargeError(f"the limits are {_MAX_TREATMENTS} treatments and {_MAX_PANELS} panels")
    seen = tabulate(triples.order, triples.times, len(names))
    model, repetitions, tabled = fit(seen), 0, None
    if len(seen.members) == math.comb(len(names), 3) and np.ptp(seen.times) == 0:
        repetitions = int(seen.times[0])
        tabled = make_request("triples", {"p": len(names), "n": repetitions}), None
    T, found = permutation_test(*as_permutation_test(seen, model, symmetric=True), options, tabled)
    tables = {"ratings": _ratings_table(names, seen, model)}
    if model.tiers.max() > 1:
        tables["tiers"] = _tiers_table(names, model)
    tables["fit"] = model_tests(seen, model, options)
    if groups is not None:
        tables |= equal_groups(names, seen, model, groups, options)
    if len(triples.panels) > 1:
        tables |= panel_tests(triples, model, options)
    details = {
        "treatments": len(names),
        "triples": int(seen.times.sum()),
        **chi_square_details(T, model.df),
    }
    outcome = Outcome(T, found, options.alpha, details, tables | _long_tables(names, seen, model))
    return after_reading(reading, words.pendergrass(outcome, len(seen.members), repetitions))
