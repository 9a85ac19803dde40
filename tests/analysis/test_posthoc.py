"""Expected values: the adjustments' definitions, worked by hand."""

from fractions import Fraction
from functools import partial

import numpy as np
import pytest

import tablegen as tg
from tablegen.analysis.posthoc import PairPValues
from tablegen.designs.rankings.comparisons import POSTHOCS
from tablegen.report.comparisons import adjusted_verdicts

ROWS = [[1, 2, 3, 4]] * 7 + [[2, 1, 4, 3]] * 2


@pytest.mark.parametrize(
    ("adjust", "expected"),
    [("holm", [0.04, 0.03, 0.3]), ("bonferroni", [0.06, 0.03, 0.9]), ("none", [0.02, 0.01, 0.3])],
)
def test_each_adjustment(adjust, expected):
    own = PairPValues(np.array([0.02, 0.01, 0.3]), ["exact"] * 3, np.ones(3, int))
    found = adjusted_verdicts("a test", own, np.ones(3), adjust, Fraction(1, 20))
    assert found.columns["pvalue_adjusted"] == pytest.approx(expected)
    assert found.columns["significant"] == [p <= 0.05 for p in expected]
    assert found.columns["pvalue"] == [0.02, 0.01, 0.3]
    assert ("family-wise" in found.summary) == (adjust != "none")


def test_an_error_grows_with_its_p_and_can_leave_the_verdict_in_doubt():
    own = PairPValues(np.array([0.024, 0.3]), ["series"] * 2, np.ones(2, int), [0.002, 0.002])
    found = adjusted_verdicts("a test", own, np.ones(2), None, Fraction(1, 20))
    assert [p.error for p in found.columns["pvalue_adjusted"]] == pytest.approx([0.004, 0.002])
    assert "in doubt" in found.summary


@pytest.mark.parametrize("posthoc", ["sign", "wilcoxon", "conover"])
@pytest.mark.parametrize(("table", "comparisons"), [("pairs", 6), ("control", 3)])
def test_rankings_take_the_adjustment(posthoc, table, comparisons):
    asked = {"posthoc": posthoc, "control": "1"}
    own = tg.rankings_test(ROWS, adjust="none", **asked).tables[table]
    adjusted = tg.rankings_test(ROWS, adjust="bonferroni", **asked).tables[table]
    assert own.column("pvalue") == own.column("pvalue_adjusted") == adjusted.column("pvalue")
    assert adjusted.column("pvalue_adjusted") == [
        min(1, comparisons * p) for p in own.column("pvalue")
    ]


def test_the_range_says_that_it_takes_no_adjustment():
    with pytest.warns(UserWarning, match="no adjustment was made"):
        tg.rankings_test(ROWS, posthoc="range", adjust="none")


@pytest.mark.filterwarnings("ignore:Warning")
@pytest.mark.parametrize(
    "run",
    [
        *(partial(tg.rankings_test, posthoc=each, control=1) for each in POSTHOCS),
        partial(tg.rankings_test, k=1, control=1),
        partial(tg.rankings_test, weighting="skillings-mack"),
        tg.mean_ranks_test,
        lambda rows: tg.groups_test(np.transpose(rows), control=1),
        lambda rows: tg.groups_test(np.transpose(rows), posthoc="dunn"),
    ],
)
def test_a_pair_has_one_test(run):
    tables = run(ROWS).tables
    for row in (*tables["pairs"], *tables.get("control", ())):
        figures = {key for key in row if key.startswith(("pvalue", "method"))}
        assert figures == {"pvalue", "pvalue_adjusted", "method"}
        assert row["pvalue"] <= row["pvalue_adjusted"]
        assert row["significant"] == (row["pvalue_adjusted"] <= 0.05)


def test_a_pair_of_mean_ranks_has_the_level_at_which_its_interval_reaches_zero():
    pvalue = tg.mean_ranks_test(ROWS * 2).tables["pairs"][0]["pvalue"]
    row = tg.mean_ranks_test(ROWS * 2, alpha=pvalue).tables["pairs"][0]
    assert row["lower"] == pytest.approx(0, abs=1e-9)


def test_a_pairs_floor_is_a_bound():
    [row] = tg.rankings_test([[1, 2]] * 1200).tables["pairs"]
    assert (row["pvalue"], row["method"]) == (1e-300, "bound")
