"""Tables of one fit of the model for triples: ratings, goodness of fit and frequencies."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy import special

from tablegen_kernels.arrays import Floats, Ints

from ...core.table import Table
from ..inference import chi_square_tail
from .model import ORDERS, Fit, Frequencies

TEST_COLUMNS = ("test", "statistic", "df", "pvalue", "method")


def chi_square_row(name: str, statistic: float, df: int) -> tuple[Any, ...]:
    return name, max(statistic, 0.0), df, chi_square_tail(statistic, df), "chi-square"


def lack_of_fit(data: Frequencies, model: Fit) -> tuple[float, float, int]:
    """Chapter IV: the likelihood-ratio form, Pearson's form, and their degrees of freedom."""
    observed, expected = data.observed, np.maximum(model.expected, 1e-300)
    ratio = 2 * float(special.xlogy(observed, observed / expected).sum())
    return ratio, float(((observed - expected) ** 2 / expected).sum()), 5 * len(observed) - model.df


def model_tests(data: Frequencies, model: Fit) -> Table:
    ratio, pearson, df = lack_of_fit(data, model)
    even = data.times[:, None] / 6
    multinomial = float(((data.observed - even) ** 2 / even).sum())
    sparse = (model.expected < 5).mean() > 0.2
    return Table(
        "Fit of the model (chapter IV), and the multinomial test (6.3)",
        TEST_COLUMNS,
        [
            chi_square_row("fit, likelihood ratio", ratio, df),
            chi_square_row("fit, Pearson", pearson, df),
            chi_square_row("multinomial", multinomial, 5 * len(even)),
        ],
        "Over a fifth of the expected frequencies are below 5, so these are rough." * bool(sparse),
    )


def or_none(figures: Floats) -> list[float | None]:
    return [None if math.isnan(figure) else figure for figure in figures.tolist()]


def standard_errors(covariance: Floats | None, size: int) -> list[float | None]:
    variances = np.full(size, np.nan) if covariance is None else covariance.diagonal()
    return or_none(np.sqrt(np.maximum(variances, 0)))


def ratings_table(names: Sequence[str], data: Frequencies, model: Fit) -> Table:
    errors, ratings = standard_errors(model.covariance, len(names)), or_none(model.ratings)
    appearances = np.bincount(data.members.ravel(), np.repeat(data.times, 3), data.objects)
    rank_sums = (3 * appearances - data.totals()).astype(np.int64).tolist()
    return Table(
        "Ratings, best first",
        ("treatment", "rating", "standard_error", "rank_sum", "triples", "set", "tier"),
        [
            (
                *(names[j], ratings[j], errors[j], rank_sums[j], int(appearances[j])),
                *(int(model.sets[j]) + 1, int(model.tiers[j])),
            )
            for j in _best_first(model)
        ],
    )


def tiers_table(names: Sequence[str], model: Fit) -> Table:
    ratings = or_none(model.secondary)
    return Table(
        "Ratings within each tier (the secondary estimates of section 3.3.2)",
        ("treatment", "set", "tier", "rating"),
        [
            (names[j], int(model.sets[j]) + 1, int(model.tiers[j]), ratings[j])
            for j in _best_first(model)
        ],
    )


def _best_first(model: Fit) -> Ints:
    return np.asarray(np.lexsort((-model.secondary.round(9), model.tiers, model.sets)))


def long_tables(names: Sequence[str], data: Frequencies, model: Fit) -> dict[str, Table]:
    rankings = data.members[:, ORDERS].reshape(-1, 3).tolist()
    cells = zip(
        rankings, data.observed.ravel().tolist(), model.expected.ravel().tolist(), strict=True
    )
    rows = [
        (*(names[j] for j in ranking), int(seen), expected) for ranking, seen, expected in cells
    ]
    columns = ("first", "second", "third", "observed", "expected")
    tables = {"frequencies": Table("Observed and expected frequencies", columns, rows)}
    if model.covariance is not None:
        entries = [(names[i], names[j], float(c)) for (i, j), c in np.ndenumerate(model.covariance)]
        tables["covariances"] = Table(
            "Covariances (5.21)", ("first", "second", "covariance"), entries
        )
    return tables
