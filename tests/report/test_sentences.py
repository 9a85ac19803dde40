"""What reports say of simulations, rounding, direction and very small p-values."""

import json
import re
import warnings
from fractions import Fraction

import numpy as np
import pytest

import naive
import tablegen as tg
from tablegen.designs.rankings.panel import Panel

AGREED = [list(range(1, 13))] * 25


def text(result):
    return " ".join(result.render(full=True).split())


def test_no_hits_print_as_a_limit():
    result = tg.rankings_test(AGREED, posthoc="range", method="monte-carlo", draws=999)
    # 1 - 0.000005^(1/999) = 0.01214.
    assert "p < 0.013 (bound: none of 999 draws went so far" in text(result)
    assert "<0.013" in result.render(table="pairs")
    assert "<0.013" in result.render(table="matrix")


def test_a_proven_bound_replaces_a_simulation_without_hits():
    result = tg.rankings_test(AGREED, draws=999)
    assert (result.method, result.draws) == ("bound", 999)
    assert result.pvalue < 1e-3
    top = result.tables["extremes"][0]
    assert (top["pvalue"], top["method"]) == (pytest.approx(12.0**-24, abs=0), "bound")
    assert re.search(r"p < \S+ \(bound\)", text(result))


@pytest.mark.parametrize(("p", "n"), [(2, 60), (3, 40), (4, 30)])
def test_the_bound_on_S_lies_above_the_counted_tail(p, n):
    for agreeing in range(n // 2, n + 1, 5):
        rows = [np.roll(np.arange(p), i * (i >= agreeing)) + 1 for i in range(n)]
        panel = Panel(np.array(rows), Fraction(1))
        assert panel.models(["S"])["S"].bound(panel.S) >= tg.rankings_test(rows).pvalue


def test_too_few_draws_are_named():
    report = text(tg.rankings_test(AGREED, posthoc="range", method="monte-carlo", draws=9))
    assert "Too few draws (9) to decide at the 5% level: that needs at least 19" in report
    assert "No difference can reach" not in report
    assert "No difference can reach" in text(tg.rankings_test([[1, 2, 3]] * 2, posthoc="range"))


def test_a_simulated_critical_difference_is_attainable():
    # With two objects and 11 judges, the totals differ by an odd number.
    for seed in range(5):
        result = tg.rankings_test([[1, 2]] * 11, method="monte-carlo", draws=499, seed=seed)
        assert result.details["critical_difference"] in (7, 9)


@pytest.mark.parametrize("top", [10**6, 10**12, 10**30])
def test_whole_numbers_stay_apart_at_any_size(top):
    ranks = [[1, 2, 3, 4], [1, 3, 2, 4], [2, 1, 3, 4], [1, 2, 4, 3]]
    scores = [[Fraction([top, 2, 1, 0][rank - 1]) for rank in row] for row in ranks]
    S = naive.STATISTICS["S"]
    exact = naive.tail(naive.histogram(naive.totals(scores), S), S(np.sum(scores, axis=0)))
    low, high = tg.rankings_test(
        ranks, scores=[top, 2, 1], method="monte-carlo", draws=9999
    ).interval
    assert round(float(exact), 4) == 0.0214
    assert low <= exact <= high


def test_rounding_twins_are_tied_and_reported():
    noisy = tg.rankings_test([[0.1 + 0.2, 0.3, 0.5], [0.1, 0.2, 0.4]])
    assert noisy.statistic == tg.rankings_test([[3, 3, 5], [11, 12, 14]]).statistic
    assert "differ only by rounding" in text(noisy)
    assert "There are no ties" in text(tg.rankings_test([[0.3, 0.3000000000001], [0.1, 0.2]]))


def test_differences_of_one_decimal_data_give_the_p_of_whole_numbers():
    for seed in range(40):
        first, second = np.random.default_rng(seed).integers(995, 1005, (2, 10))
        whole, tenths = (
            tg.pairs_test([("a", "b", d) for d in differences]).pvalue_exact
            for differences in (first - second, first / 10 - second / 10)
        )
        assert whole == tenths


def test_tied_leaders_are_not_said_to_stand_out():
    table = tg.rankings_test(np.tile(np.eye(3, 10), (7, 1))).tables["extremes"]
    assert (table[0]["object"], table[0]["significant"]) == ("1, 2, 3", True)
    assert "stand out" not in table.title
    assert "does not show that this object differs from the next" in table.note


def test_a_contradicted_order_gets_a_warning():
    with pytest.warns(UserWarning, match="contradicts the order.* fall from b to c"):
        result = tg.ordered_test({"a": [4, 5, 6], "b": [9, 10, 11], "c": [3, 4, 5]})
    assert "assumes that the true values never fall" in text(result)


@pytest.mark.parametrize("test", [{}, {"normal": True}, {"jonckheere": True}, {"sigma": 1}])
@pytest.mark.parametrize(("sign", "hint"), [(1, "give"), (-1, "leave out")])
def test_following_the_hint_of_decreasing_finds_the_trend(test, sign, hint):
    groups = sign * np.array([[9, 10, 11, 12], [5, 6, 7, 8], [1, 2, 3, 4]])
    with pytest.warns(UserWarning, match=f"{hint} --decreasing"):
        assert tg.ordered_test(groups, decreasing=sign < 0, **test).pvalue > 0.5
    with warnings.catch_warnings(action="error"):
        followed = tg.ordered_test(groups, decreasing=sign > 0, **test)
    assert followed.pvalue < 0.001
    assert "--decreasing" not in text(followed)


def test_two_agreeing_judges_get_no_absurd_approximation():
    result = tg.rankings_test([[1, 2, 3]] * 2)
    assert result.tables["approximations"].column("approximation") == ["chi-square (Friedman)"]
    assert "1e-300" not in text(result)


def pvalues_in(data, key=""):
    if isinstance(data, dict):
        return [p for name, value in data.items() for p in pvalues_in(value, name)]
    if isinstance(data, list):
        return [p for value in data for p in pvalues_in(value, key)]
    return [data] * (key.startswith(("pvalue", "bound")) and isinstance(data, float))


@pytest.mark.parametrize(
    "run",
    [
        lambda: tg.rankings_test([[1, 2, 3]] * 3000 + [[2, 1, 3]], control=1, method="asymptotic"),
        lambda: tg.rankings_test([[1, 2]] * 1200, posthoc="sign", select=0.9),
        lambda: tg.mean_ranks_test([[1, 2, 3]] * 3000 + [[2, 1, 3]], subset=[1, 2], groups=[[1]]),
        lambda: tg.triples_test({"abc": 3000, "cba": 1}, method="asymptotic"),
        lambda: tg.ordered_test([[0, 1], [1e4, 1e4 + 1]], sigma=1),
    ],
)
def test_no_p_value_is_zero(run):
    assert min(pvalues_in(json.loads(run().render("json")))) == 1e-300


def test_ratings_of_0_1_and_2_are_ratings_with_best_high():
    rows = [[2, 1, 0, 0], [0, 2, 1, 0], [2, 0, 0, 1]]
    assert tg.rankings_test(rows, best="high", missing="last").test == "Stephens' rank sum test"
    rated = tg.rankings_test(rows, best="high")
    assert (rated.test, rated.statistic) == ("Friedman's test", 9.5)  # totals 9.5, 8.5, 6, 6


def test_longer_ballots_are_mentioned():
    report = text(tg.rankings_test([[1, 2, 3, None], [None, 1, None, None]], missing="last"))
    assert "longer ballots weigh more" in report


@pytest.mark.parametrize(
    "command",
    [
        "rankings tasting.csv --control Amber",
        "mean-ranks tasting.csv --subset Amber,Birch --contrast Amber=1,Birch=-1 --groups Dune",
        "ordered doses.csv",
        "triples triples.csv --groups 1,2 --method asymptotic",
        "pairs pairs.csv",
    ],
)
def test_reports_point_to_no_part_of_a_paper(cli, root, command):
    kind, file, *flags = command.split()
    report = cli("test", kind, root / "examples" / file, *flags, "--format json").json
    printed = cli("test", kind, root / "examples" / file, *flags).out + report["test"]
    assert not re.search(r"Theorem|[Cc]hapter|section \d|\(\d\.\d+\)", printed)
