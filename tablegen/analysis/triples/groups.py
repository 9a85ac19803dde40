"""Pendergrass' tests for groups of equal treatments, and for panels of judges."""

from collections.abc import Sequence

import numpy as np

from ...core.errors import InputError
from ...core.names import partition
from ...core.table import Table
from ..data import OrderedTriples
from ..options import Options
from ..permutation import permutation_test
from .model import Fit, Frequencies, as_permutation_test, fit, tabulate
from .tables import (
    TEST_COLUMNS,
    chi_square_row,
    lack_of_fit,
    or_none,
    ratings_table,
    standard_errors,
)


def equal_groups(
    names: Sequence[str],
    data: Frequencies,
    full: Fit,
    groups: Sequence[Sequence[object]],
    options: Options,
) -> dict[str, Table]:
    """The alternative (3.10); with two groups, case (ii)."""
    members, group = partition(groups, names, "treatment"), np.empty(len(names), np.int64)
    if len(members) < 2:
        raise InputError("at least 2 groups of treatments are needed")
    for number, own in enumerate(members):
        group[own] = number
    pooled = data.pooled(group)
    model, sizes = fit(pooled), np.bincount(group)
    T, found = permutation_test(*as_permutation_test(pooled, model.df, symmetric=False), options)
    # Ratings sum to 1 over treatments, not over groups.
    sums = np.bincount(model.sets, model.ratings * sizes)[model.sets]
    ratings, covariance = model.ratings / sums, None
    if model.covariance is not None:  # For two groups this is (5.32).
        together = model.sets[:, None] == model.sets
        slope = (np.eye(len(sizes)) - np.outer(ratings, sizes) * together) / sums[:, None]
        covariance = slope @ model.covariance @ slope.T
    labels = [", ".join(names[j] for j in own) for own in members]
    tests = [
        ("between groups", T, model.df, found.pvalue, found.method),
        chi_square_row("within groups", full.T - T, full.df - model.df),
    ]
    return {
        "groups": Table(
            "Groups of equal treatments (3.10)",
            ("group", "rating", "standard_error"),
            zip(labels, or_none(ratings), standard_errors(covariance, len(sizes)), strict=True),
        ),
        "group_tests": Table("Tests of the groups of treatments", TEST_COLUMNS, tests),
    }


def panel_tests(triples: OrderedTriples, pooled: Fit) -> dict[str, Table]:
    names, tests, ratings, fits = triples.treatments, [], [], []
    total, df, misfit = 0.0, 0, np.zeros(3)
    for number, label in enumerate(triples.panels):
        own = triples.panel == number
        data = tabulate(triples.order[own], triples.times[own], len(names))
        model = fit(data)
        tests.append(chi_square_row(f"panel {label}", model.T, model.df))
        ratings += [
            (label, *list(row.values())[:3])
            for row in ratings_table(names, data, model)
            if row["triples"]
        ]
        total = total + model.T
        df = df + model.df
        ratio, pearson, own_df = lack_of_fit(data, model)
        fits += [
            chi_square_row(f"panel {label}, likelihood ratio", ratio, own_df),
            chi_square_row(f"panel {label}, Pearson", pearson, own_df),
        ]
        misfit = misfit + np.array([ratio, pearson, own_df])
    ratio, pearson, fit_df = misfit.tolist()
    tests += [
        chi_square_row("combined", total, df),
        chi_square_row("agreement", total - pooled.T, df - pooled.df),
        chi_square_row("fit, likelihood ratio", ratio, int(fit_df)),
        chi_square_row("fit, Pearson", pearson, int(fit_df)),
    ]
    note = (
        "'combined' lets each panel have its own ratings; a small p for 'agreement' says they do."
    )
    columns = ("panel", "treatment", "rating", "standard_error")
    return {
        "panels": Table("Panels of judges (sections 3.5 and 3.6)", TEST_COLUMNS, tests, note),
        "panel_ratings": Table("Ratings by panel", columns, ratings),
        "panel_fit": Table("Fit of the model in each panel (chapter IV)", TEST_COLUMNS, fits),
    }
