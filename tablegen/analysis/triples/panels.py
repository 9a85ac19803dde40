"""Pendergrass' tests for panels of judges (sections 3.5 and 3.6)."""

from typing import Any

import numpy as np

from tablegen_kernels.arrays import Floats

from ...core.table import Table
from ..data import OrderedTriples
from ..options import Options
from .goodness import MISFIT_WORK, Test, fit_tests, misfits, rough_note, rows_of, table_of_tests
from .model import Fit, Frequencies, Refit, fit, tabulate
from .reordering import AtRandom, GivenTotals, is_sparse, reordered
from .tables import ratings_table

_NOTE = (
    "A panel's test asks whether the treatments differ for it, and 'combined' whether they do for "
    "any. A small p for 'agreement' says that the panels' ratings differ."
)


class _PanelFit:
    """Its treatments are numbered among themselves."""

    def __init__(self, triples: OrderedTriples, number: int) -> None:
        own = triples.panel == number
        self.treatments, order = np.unique(triples.order[own], return_inverse=True)
        self.label = triples.panels[number]
        self.data = tabulate(order.reshape(-1, 3), triples.times[own], len(self.treatments))
        self.model, self.refit = fit(self.data), Refit(self.data)

    def ratings(self, names: list[str]) -> list[tuple[Any, ...]]:
        table = ratings_table([names[j] for j in self.treatments], self.data, self.model)
        return [(self.label, *list(row.values())[:3]) for row in table]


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
        each = [x for panel, own in parts(frequencies) for x in misfits(own, panel.model.expected)]
        return [*each, np.sum(each[::2], axis=0), np.sum(each[1::2], axis=0)]

    sparse = is_sparse(np.vstack([panel.model.expected for panel in panels]))
    work = sum(panel.refit.work for panel in panels)
    tests: list[Test] = [(f"panel {each.label}", each.model.T, each.model.df) for each in panels]
    _, total, df = combined = _summed("combined", tests)
    rows = rows_of([*tests, combined], reordered(AtRandom(stacked), ratios, work, sparse, options))
    # The pooled T depends on the pooled totals alone, so given those the sum decides.
    agreeing = reordered(
        GivenTotals(stacked, members), lambda f: ratios(f)[-1:], work, sparse, options
    )
    rows += rows_of([("agreement", total - pooled.T, df - pooled.df)], agreeing)
    fits = [test for p in panels for test in fit_tests(f"panel {p.label}", p.data, p.model)]
    fits += [_summed("fit, likelihood ratio", fits[::2]), _summed("fit, Pearson", fits[1::2])]
    null = GivenTotals(stacked, by_panel, len(panels))
    fit_rows = rows_of(fits, reordered(null, lacks, MISFIT_WORK * len(members), sparse, options))
    note = f"{_NOTE} {rough_note(sparse)}".strip()
    ratings = [row for panel in panels for row in panel.ratings(triples.treatments)]
    columns = ("panel", "treatment", "rating", "standard_error")
    return {
        "panels": table_of_tests("Panels of judges", rows + fit_rows[-2:], note),
        "panel_ratings": Table("Ratings by panel", columns, ratings, shown=()),
        "panel_fit": table_of_tests("Fit of the model in each panel", fit_rows[:-2]),
    }
