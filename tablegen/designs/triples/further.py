"""The tests beside T: of the model's fit (chapter IV), of groups (3.10) and of panels (3.5)."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy import special

from tablegen_kernels.arrays import Floats

from ...analysis.block_ratings import Fit, or_none, standard_errors
from ...analysis.data import OrderedTriples
from ...analysis.inference import permutation_test
from ...analysis.options import Options
from ...core.errors import InputError
from ...core.names import partition
from ...core.reference import PValue
from ...core.table import Table
from ...nulls.large_sample import chi_square_tail
from ...report.sentences import triples as words
from ...store.methods import simulates
from .model import Frequencies, Refit, as_permutation_test, fit, tabulate
from .reordering import AtRandom, GivenTotals, is_sparse, reordered

_COLUMNS = ("test", "statistic", "df", "pvalue", "method", "pvalue_chi_square", "error")
_MISFIT_WORK = 150  # nanoseconds a triple

Test = tuple[str, float, int]  # its name, statistic and degrees of freedom


def _rows(tests: Sequence[Test], found: Sequence[PValue] | None) -> list[tuple[Any, ...]]:
    """With chi-square's p-values if no others were found."""
    limits = [PValue(chi_square_tail(statistic, df), "chi-square") for _, statistic, df in tests]
    return [
        (name, max(statistic, 0.0), df, own.pvalue, own.method, limit.pvalue, own.error)
        for (name, statistic, df), own, limit in zip(tests, found or limits, limits, strict=True)
    ]


def _table(title: str, rows: list[tuple[Any, ...]], note: str = "") -> Table:
    table = Table(title, _COLUMNS, rows, note)
    if set(table.column("method")) == {"chi-square"}:
        table.hide("pvalue_chi_square")
    return table


def _misfits(observed: Floats, expected: Floats) -> list[Floats]:
    """The likelihood-ratio form and Pearson's, for frequencies [outcome, triple, order]."""
    expected = np.maximum(expected, 1e-300)
    ratio = 2 * special.xlogy(observed, observed / expected).sum(axis=(1, 2))
    return [ratio, ((observed - expected) ** 2 / expected).sum(axis=(1, 2))]


def _fit_tests(name: str, data: Frequencies, model: Fit) -> list[Test]:
    [ratio], [pearson] = _misfits(data.observed[None], data.expected(model))
    df = 5 * len(data.members) - model.df
    return [
        (f"{name}, likelihood ratio", float(ratio), df),
        (f"{name}, Pearson", float(pearson), df),
    ]


def model_tests(data: Frequencies, model: Fit, options: Options) -> Table:
    expected = data.expected(model)
    even, sparse = np.repeat(data.times[:, None] / 6, 6, axis=1), is_sparse(expected)
    fits = unequal = None
    if simulates(options.method, sparse, draws_are_quick=False):
        rest = _MISFIT_WORK * len(even), sparse, options
        fits = reordered(GivenTotals(data, data.members), lambda f: _misfits(f, expected), *rest)
        unequal = reordered(AtRandom(data), lambda f: _misfits(f, even)[1:], *rest)
    multinomial = "multinomial", float(_misfits(data.observed[None], even)[1][0]), 5 * len(even)
    return _table(
        "Does the model fit? And the multinomial test: are all orders equally likely?",
        _rows(_fit_tests("fit", data, model), fits) + _rows([multinomial], unequal),
        words.rough(sparse),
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
    T, found = permutation_test(*as_permutation_test(pooled, model, symmetric=False), options)
    # Ratings sum to 1 over treatments, not over groups.
    sums = np.bincount(model.sets, model.ratings * sizes)[model.sets]
    ratings, covariance = model.ratings / sums, None
    if model.covariance is not None:  # For two groups this is (5.32).
        together = model.sets[:, None] == model.sets
        slope = (np.eye(len(sizes)) - np.outer(ratings, sizes) * together) / sums[:, None]
        covariance = slope @ model.covariance @ slope.T
    labels = [", ".join(names[j] for j in own) for own in members]
    sparse, within = is_sparse(pooled.expected(model)), None
    if sparse or options.method == "monte-carlo":
        refit, null = Refit(data, full.T), GivenTotals(data, pooled.members)
        within = reordered(null, lambda f: [refit.of_frequencies(f)], refit.work, sparse, options)
    tests = _rows([("between groups", T, model.df)], [found])
    tests += _rows([("within groups", full.T - T, full.df - model.df)], within)
    return {
        "groups": Table(
            "Groups of equal treatments",
            ("group", "rating", "standard_error"),
            zip(labels, or_none(ratings), standard_errors(covariance, len(sizes)), strict=True),
        ),
        "group_tests": _table("Tests of the groups of treatments", tests, words.rough(sparse)),
    }


class _PanelFit:
    """Its treatments are numbered among themselves."""

    def __init__(self, triples: OrderedTriples, number: int) -> None:
        own = triples.panel == number
        self.treatments, order = np.unique(triples.order[own], return_inverse=True)
        self.label = triples.panels[number]
        self.data = tabulate(order.reshape(-1, 3), triples.times[own], len(self.treatments))
        self.model, self.refit = fit(self.data), Refit(self.data)
        self.expected = self.data.expected(self.model)

    def ratings(self, names: list[str]) -> list[tuple[Any, ...]]:
        errors = standard_errors(self.model.covariance, len(self.treatments))
        ratings, own = or_none(self.model.ratings), self.treatments
        return [(self.label, names[own[j]], ratings[j], errors[j]) for j in self.model.best_first]


def _summed(name: str, tests: list[Test]) -> Test:
    return name, sum(test[1] for test in tests), sum(test[2] for test in tests)


def panel_tests(triples: OrderedTriples, pooled: Fit, options: Options) -> dict[str, Table]:
    panels = [_PanelFit(triples, number) for number in range(len(triples.panels))]
    sizes, objects = [len(panel.data.members) for panel in panels], len(triples.treatments)
    members = np.vstack([panel.treatments[panel.data.members] for panel in panels])
    stacked = Frequencies(members, np.vstack([panel.data.observed for panel in panels]), objects)
    by_panel = members + objects * np.repeat(np.arange(len(panels)), sizes)[:, None]

    def parts(frequencies: Floats) -> Any:
        return zip(panels, np.split(frequencies, np.cumsum(sizes)[:-1], axis=1), strict=True)

    def ratios(frequencies: Floats) -> list[Floats]:
        each = [panel.refit.of_frequencies(own) for panel, own in parts(frequencies)]
        return [*each, np.sum(each, axis=0)]

    def lacks(frequencies: Floats) -> list[Floats]:
        each = [x for panel, own in parts(frequencies) for x in _misfits(own, panel.expected)]
        return [*each, np.sum(each[::2], axis=0), np.sum(each[1::2], axis=0)]

    sparse = is_sparse(np.vstack([panel.expected for panel in panels]))
    work = sum(panel.refit.work for panel in panels)
    tests: list[Test] = [(f"panel {each.label}", each.model.T, each.model.df) for each in panels]
    _, total, df = combined = _summed("combined", tests)
    rows = _rows([*tests, combined], reordered(AtRandom(stacked), ratios, work, sparse, options))
    # The pooled T depends on the pooled totals alone, so given those the sum decides.
    agreeing = reordered(
        GivenTotals(stacked, members), lambda f: ratios(f)[-1:], work, sparse, options
    )
    rows += _rows([("agreement", total - pooled.T, df - pooled.df)], agreeing)
    fits = [test for p in panels for test in _fit_tests(f"panel {p.label}", p.data, p.model)]
    fits += [_summed("fit, likelihood ratio", fits[::2]), _summed("fit, Pearson", fits[1::2])]
    null = GivenTotals(stacked, by_panel, len(panels))
    fit_rows = _rows(fits, reordered(null, lacks, _MISFIT_WORK * len(members), sparse, options))
    note = f"{words.PANELS} {words.rough(sparse)}".strip()
    ratings = [row for panel in panels for row in panel.ratings(triples.treatments)]
    columns = ("panel", "treatment", "rating", "standard_error")
    return {
        "panels": _table("Panels of judges", rows + fit_rows[-2:], note),
        "panel_ratings": Table("Ratings by panel", columns, ratings, shown=()),
        "panel_fit": _table("Fit of the model in each panel", fit_rows[:-2]),
    }
