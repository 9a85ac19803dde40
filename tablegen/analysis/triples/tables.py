"""Tables of one fit of the model for triples: ratings and frequencies."""

import math
from collections.abc import Sequence

import numpy as np

from tablegen_kernels.arrays import Floats, Ints

from ...core.table import Table
from .model import ORDERS, Fit, Frequencies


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
        "Ratings, highest first",
        ("treatment", "rating", "standard_error", "rank_sum", "triples", "set", "tier"),
        [
            (
                *(names[j], ratings[j], errors[j], rank_sums[j], int(appearances[j])),
                *(int(model.sets[j]) + 1, int(model.tiers[j])),
            )
            for j in _best_first(model)
        ],
    ).hide_uniform("set", "tier")


def tiers_table(names: Sequence[str], model: Fit) -> Table:
    ratings = or_none(model.secondary)
    return Table(
        "Ratings within each tier",
        ("treatment", "set", "tier", "rating"),
        [
            (names[j], int(model.sets[j]) + 1, int(model.tiers[j]), ratings[j])
            for j in _best_first(model)
        ],
    ).hide_uniform("set", "tier")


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
    tables = {"frequencies": Table("Observed and expected frequencies", columns, rows, shown=())}
    if model.covariance is not None:
        entries = [(names[i], names[j], float(c)) for (i, j), c in np.ndenumerate(model.covariance)]
        tables["covariances"] = Table(
            "Covariances of the ratings", ("first", "second", "covariance"), entries, shown=()
        )
    return tables
