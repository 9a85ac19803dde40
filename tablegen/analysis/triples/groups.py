"""Pendergrass' tests for groups of equal treatments."""

from collections.abc import Sequence

import numpy as np

from ...core.errors import InputError
from ...core.names import partition
from ...core.table import Table
from ..options import Options
from ..permutation import permutation_test
from .goodness import rough_note, rows_of, table_of_tests
from .model import Fit, Frequencies, Refit, as_permutation_test, fit
from .reordering import GivenTotals, is_sparse, reordered
from .tables import or_none, standard_errors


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
    T, found = permutation_test(*as_permutation_test(pooled, model, symmetric=False), options)
    # Ratings sum to 1 over treatments, not over groups.
    sums = np.bincount(model.sets, model.ratings * sizes)[model.sets]
    ratings, covariance = model.ratings / sums, None
    if model.covariance is not None:  # For two groups this is (5.32).
        together = model.sets[:, None] == model.sets
        slope = (np.eye(len(sizes)) - np.outer(ratings, sizes) * together) / sums[:, None]
        covariance = slope @ model.covariance @ slope.T
    labels = [", ".join(names[j] for j in own) for own in members]
    sparse, within = is_sparse(model.expected), None
    if sparse or options.method == "monte-carlo":
        refit, null = Refit(data, full.T), GivenTotals(data, pooled.members)
        within = reordered(null, lambda f: [refit.of_frequencies(f)], refit.work, sparse, options)
    tests = rows_of([("between groups", T, model.df)], [found])
    tests += rows_of([("within groups", full.T - T, full.df - model.df)], within)
    return {
        "groups": Table(
            "Groups of equal treatments",
            ("group", "rating", "standard_error"),
            zip(labels, or_none(ratings), standard_errors(covariance, len(sizes)), strict=True),
        ),
        "group_tests": table_of_tests(
            "Tests of the groups of treatments", tests, rough_note(sparse)
        ),
    }
