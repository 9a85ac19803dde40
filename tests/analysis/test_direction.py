"""Which end is best is known or asked for, and never guessed."""

import re

import numpy as np
import pytest

import tablegen as tg

RANKS = [[1, 2, 3, 4], [1, 3, 2, 4], [2, 1, 3, 4], [1, 2, 4, 3]] * 3
TIMES = (np.array(RANKS) * 1.5 + 10).tolist()
GAPS = [[*row[:3], None] for row in TIMES[:3]] + TIMES[3:]
BALLOTS = [[1, 2, 0, 0], [2, 1, 0, 0], [1, 0, 2, 0]] * 3
STARS = [[1, 1, 1, 2], [1, 1, 2, 2], [1, 2, 2, 3], [2, 1, 2, 3]] * 3

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def first(result):
    return result.tables["objects"][0]["object"]


@pytest.mark.parametrize(
    "rows", [RANKS, [[1, 2.5, 2.5, 4], *RANKS], [[1, 1, 3, 4], [1, 1, 2, 3], *RANKS], [[1, 2, 3]]]
)
def test_rankings_have_one_first(rows):
    result = tg.rankings_test(rows, k=2, select=0.9)
    assert (first(result), result.tables["pairs"].columns[:2]) == ("1", ("better", "worse"))
    assert first(tg.rankings_test(rows, best="high")) == str(len(rows[0]))


@pytest.mark.parametrize(
    ("test", "rows", "options"),
    [
        (tg.rankings_test, TIMES, {}),
        (tg.rankings_test, STARS, {}),
        (tg.rankings_test, TIMES[:2], {"posthoc": "range"}),
        (tg.rankings_test, TIMES, {"control": 2, "alternative": "greater", "posthoc": "wilcoxon"}),
        (tg.rankings_test, GAPS, {"missing": "absent", "control": 2, "method": "asymptotic"}),
        (tg.rankings_test, [[0, 0, 0, 1]] * 9 + [[0, 1, 0, 0]], {}),
        (tg.mean_ranks_test, TIMES, {}),
        (tg.trend_test, TIMES, {}),
        (tg.trend_test, GAPS, {"missing": "absent"}),
    ],
)
def test_other_values_go_highest_first_and_nothing_is_best(test, rows, options):
    result = test(rows, **options)
    said = [str(result), result.render(full=True), result.render("json")]
    if test is not tg.mean_ranks_test:
        [axes] = result.plot().axes
        said += [axes.get_xlabel(), *(text.get_text() for text in axes.texts)]
    assert re.findall(r"(?<!-)\b(?:best|better|worse)\b", " ".join(said)) == []
    assert test is tg.trend_test or first(result) == "4"


@pytest.mark.parametrize(
    ("test", "rows", "options"),
    [
        (tg.rankings_test, TIMES, {"k": 2}),
        (tg.rankings_test, TIMES, {"scores": [5, 1]}),
        (tg.rankings_test, TIMES, {"select": 0.9}),
        (tg.rankings_test, TIMES, {"order": [1, 2, 3, 4]}),
        (tg.rankings_test, GAPS, {"missing": "last"}),
        (tg.rankings_test, GAPS, {"missing": "absent", "select": 0.9, "draws": 99}),
        (tg.mean_ranks_test, GAPS, {"missing": "last"}),
        (tg.trend_test, TIMES, {"k": 2}),
    ],
)
def test_what_depends_on_the_direction_asks_for_it(test, rows, options):
    with pytest.raises(tg.InputError, match=r"(?s)depends on which end.*best='high'.*best='low'"):
        test(rows, **options)
    result = test(rows, best="low", **options)
    assert test is tg.trend_test or first(result) == "1"


@pytest.mark.parametrize("judges", [1, 3, 12])
@pytest.mark.parametrize("slip", [0, 2.2, 5, 33])
def test_one_slip_among_rankings_is_a_question(slip, judges):
    rows = [*RANKS[:judges], [1, 2, slip, 4]]
    with pytest.raises(tg.InputError, match="best='low'"):
        tg.rankings_test(rows)
    assert tg.trend_test(rows, best="low").pvalue < 0.5


@pytest.mark.parametrize(("best", "leader"), [("high", "2"), ("low", "1")])
def test_one_odd_ballot_leaves_the_zeros_unranked(best, leader):
    result = tg.rankings_test([[1, 2, 0, 0]] * 4 + [[1, 1, 0, 0]], best=best, missing="last")
    totals = result.tables["objects"].column("total")
    assert (first(result), totals[0], totals[-1]) == (leader, 9.5, 0)  # 4 times 2, and a tie


def test_a_trend_needs_no_direction():
    rows = [*RANKS, [1, 2, 33, 4]]
    assert tg.trend_test(rows).pvalue == tg.trend_test(np.add(rows, 100)).pvalue


@pytest.mark.parametrize(
    ("options", "totals"),
    [
        ({"best": "low", "missing": "last"}, [15, 9, 3, 0]),
        ({"best": "low"}, [15, 9, 3, 0]),
        ({"best": "high", "missing": "last"}, [12, 9, 6, 0]),
        ({"best": "high"}, [30, 25.5, 21, 13.5]),
    ],
)
def test_ballots_with_zeros_are_a_question(options, totals):
    """The totals were worked by hand."""
    with pytest.raises(tg.InputError, match="best='low', missing='last'"):
        tg.rankings_test(BALLOTS)
    assert tg.rankings_test(BALLOTS, **options).tables["objects"].column("total") == totals
