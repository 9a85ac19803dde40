"""Pendergrass' analysis of triple comparisons."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy import special

from ..core.errors import InputError, TooLargeError
from ..core.names import partition, plural
from ..core.table import Table
from ..nulls.registry import make_request
from .data import OrderedTriples
from .inference import Options, chi_square_tail, conclusion
from .outcome import Outcome
from .permutation import chi_square_details, permutation_test
from .triple_model import ORDERS, Fit, Frequencies, as_permutation_test, fit, tabulate

_MAX_TREATMENTS = 300
_MAX_PANELS = 1000
_TEST_COLUMNS = ("test", "statistic", "df", "pvalue", "method")


def _chi_square_row(name: str, statistic: float, df: int) -> tuple[Any, ...]:
    return name, max(statistic, 0.0), df, chi_square_tail(statistic, df), "chi-square"


def _lack_of_fit(data: Frequencies, model: Fit) -> tuple[float, float, int]:
    """Chapter IV: the likelihood-ratio form, Pearson's form, and their degrees of freedom."""
    observed, expected = data.observed, np.maximum(model.expected, 1e-300)
    ratio = 2 * float(special.xlogy(observed, observed / expected).sum())
    return ratio, float(((observed - expected) ** 2 / expected).sum()), 5 * len(observed) - model.df


def _model_tests(data: Frequencies, model: Fit) -> Table:
    ratio, pearson, df = _lack_of_fit(data, model)
    even = data.times[:, None] / 6
    multinomial = float(((data.observed - even) ** 2 / even).sum())
    sparse = (model.expected < 5).mean() > 0.2
    return Table(
        "Fit of the model (chapter IV), and the multinomial test (6.3)",
        _TEST_COLUMNS,
        [
            _chi_square_row("fit, likelihood ratio", ratio, df),
            _chi_square_row("fit, Pearson", pearson, df),
            _chi_square_row("multinomial", multinomial, 5 * len(even)),
        ],
        "Over a fifth of the expected frequencies are below 5, so these are rough." * bool(sparse),
    )


def _ratings(names: Sequence[str], data: Frequencies, model: Fit) -> Table:
    errors = [None] * len(names)
    if model.covariance is not None:
        errors = np.sqrt(np.maximum(model.covariance.diagonal(), 0)).tolist()
    ratings = [None if math.isnan(rating) else rating for rating in model.ratings.tolist()]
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
            for j in np.lexsort((-model.ratings.round(12), model.tiers, model.sets))
        ],
    )


def _long_tables(names: Sequence[str], data: Frequencies, model: Fit) -> dict[str, Table]:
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


def _equal_groups(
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
    ratings = [None if math.isnan(r) else r for r in (model.ratings / sums).tolist()]
    labels = [", ".join(names[j] for j in own) for own in members]
    tests = [
        ("between groups", T, model.df, found.pvalue, found.method),
        _chi_square_row("within groups", full.T - T, full.df - model.df),
    ]
    return {
        "groups": Table(
            "Groups of equal treatments (3.10)",
            ("group", "rating"),
            zip(labels, ratings, strict=True),
        ),
        "group_tests": Table("Tests of the groups of treatments", _TEST_COLUMNS, tests),
    }


def _panels(triples: OrderedTriples, pooled: Fit) -> dict[str, Table]:
    names, tests, ratings = triples.treatments, [], []
    total, df, lack_of_fit = 0.0, 0, np.zeros(3)
    for number, label in enumerate(triples.panels):
        own = triples.panel == number
        data = tabulate(triples.order[own], triples.times[own], len(names))
        model = fit(data)
        tests.append(_chi_square_row(f"panel {label}", model.T, model.df))
        ratings += [
            (label, *list(row.values())[:3])
            for row in _ratings(names, data, model)
            if row["triples"]
        ]
        total, df, lack_of_fit = (
            total + model.T,
            df + model.df,
            lack_of_fit + _lack_of_fit(data, model),
        )
    ratio, pearson, fit_df = lack_of_fit.tolist()
    tests += [
        _chi_square_row("combined", total, df),
        _chi_square_row("agreement", total - pooled.T, df - pooled.df),
        _chi_square_row("fit, likelihood ratio", ratio, int(fit_df)),
        _chi_square_row("fit, Pearson", pearson, int(fit_df)),
    ]
    note = (
        "'combined' lets each panel have its own ratings; a small p for 'agreement' says they do."
    )
    columns = ("panel", "treatment", "rating", "standard_error")
    return {
        "panels": Table("Panels of judges (sections 3.5 and 3.6)", _TEST_COLUMNS, tests, note),
        "panel_ratings": Table("Ratings by panel", columns, ratings),
    }


def analyse_triples(
    triples: OrderedTriples, groups: Sequence[Sequence[object]] | None, options: Options
) -> Outcome:
    names = triples.treatments
    if len(names) > _MAX_TREATMENTS or len(triples.panels) > _MAX_PANELS:
        raise TooLargeError(f"the limits are {_MAX_TREATMENTS} treatments and {_MAX_PANELS} panels")
    data = tabulate(triples.order, triples.times, len(names))
    model, tabled = fit(data), None
    reading = (
        f"They cover {len(data.members):,} of the {math.comb(len(names), 3):,} possible triples."
    )
    if len(data.members) == math.comb(len(names), 3) and np.ptp(data.times) == 0:
        tabled = make_request("triples", {"p": len(names), "n": int(data.times[0])}), None
        reading = f"They form {plural(int(data.times[0]), 'complete repetition')}."
    T, found = permutation_test(
        *as_permutation_test(data, model.df, symmetric=True), options, tabled
    )
    details, approximation = chi_square_details(T, model.df)
    notes, dominance = [approximation], bool(model.tiers.max() > 1)
    if dominance:
        notes.append(
            "Some treatments dominate: those of a lower tier never beat them (section 3.3.2). "
            "T and the ratings are limiting values, and there are no standard errors."
        )
    if model.sets.max():
        notes.append("The treatments form sets that never meet; ratings sum to 1 within each.")
    tables = {"ratings": _ratings(names, data, model), "fit": _model_tests(data, model)}
    if groups is not None:
        tables |= _equal_groups(names, data, model, groups, options)
    if len(triples.panels) > 1:
        tables |= _panels(triples, model)
    sizes = {"treatments": len(names), "triples": int(data.times.sum())}
    return Outcome(
        test="Pendergrass' likelihood-ratio test",
        symbol="T",
        statistic=T,
        **found._asdict(),
        alpha=float(options.alpha),
        conclusion=conclusion(found, options.alpha, "the treatments differ"),
        reading=[reading],
        notes=notes,
        details={**sizes, **details, "dominance": dominance},
        tables=tables | _long_tables(names, data, model),
    )
