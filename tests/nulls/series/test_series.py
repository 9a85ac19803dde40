"""The series against counts, which share no code with it. scripts/check_series.py does more."""

import pickle
import re
from fractions import Fraction
from itertools import accumulate

import pytest
from scipy import stats

import tablegen as tg
from helpers import RESOURCES
from series_checks import panels
from series_checks.measuring import misses
from series_checks.truths import (
    counted,
    first_choices,
    shipped,
    simulated,
    three_choices,
    two_judges,
)
from tablegen.core.uncertain import UpperBound
from tablegen.nulls.registry import make_request
from tablegen.nulls.series import bounds
from tablegen.nulls.series.moments import Moments
from tablegen.nulls.series.score_sets import ScoreSets
from tablegen.nulls.series.shells import is_occupied
from tablegen.nulls.totals.marginals import mixed_counting
from tablegen.report.answers import critical_value_answer
from tablegen.report.scales import Scale


def assert_within(found, for_s, for_others):
    assert len(found) == 6
    for miss in found:
        assert miss.largest < (for_s if miss.statistic == "S" else for_others), miss
        assert miss.share <= 1, miss


@pytest.mark.parametrize(
    ("sizes", "for_s", "for_others"),
    [
        ((4, 3, 50), 2e-7, 1e-6),
        ((8, 7, 10), 2e-7, 1e-6),
        ((10, 9, 4), 5e-6, 2e-3),
        ((10, 3, 20), 5e-5, 5e-5),
        ((2, 1, 100), 1e-6, 1e-6),
    ],
)
def test_against_the_shipped_counts(sizes, for_s, for_others):
    assert_within(list(misses(*shipped(*sizes))), for_s, for_others)


@pytest.mark.parametrize(
    ("panel", "for_s", "for_others"),
    [
        (panels.tied(5, 12, 1), 5e-4, 2e-3),
        (panels.tied(5, 10, 10), 2e-4, 5e-4),
        (panels.tied(4, 30, 1), 5e-4, 1e-3),
        (panels.uneven(5, 12), 5e-3, 5e-3),
        ({(7, 2, 1, 0): 12}, 5e-2, 5e-2),
    ],
)
def test_judges_who_differ_against_counts(panel, for_s, for_others):
    assert_within(list(misses(*counted(panel))), for_s, for_others)


def test_many_objects_against_a_simulation():
    panel = panels.top(30, 29, 25)
    assert_within(list(misses(*simulated(panel, 200_000))), 5e-3, 5e-3)


def test_the_check_finds_a_wrong_distribution():
    _, truths = shipped(5, 4, 30)
    assert all(miss.share > 1 for miss in misses(panels.top(5, 4, 29), truths[:1]))


@pytest.mark.parametrize(("p", "k", "n"), [(4, 2, 8), (8, 7, 10), (15, 3, 12), (2, 1, 7)])
def test_twelve_moments_equal_those_of_the_counts(p, k, n):
    null = tg.distribution("S", p=p, k=k, n=n, compute=False)
    pairs = list(zip(null.support, null.counts, strict=True))
    expected = [Fraction(sum(c * x**j for x, c in pairs), null.total) for j in range(13)]
    assert Moments(ScoreSets.of(panels.top(p, k, n)), 12).of() == expected


@pytest.mark.parametrize(
    ("statistic", "p", "n", "value", "level"),
    [
        ("S", 12, 30, 7608, 0.0499925),
        ("S", 6, 60, 2316, 0.0498451),
        ("range", 12, 30, 92, 0.0452297),
        ("range", 6, 60, 59, 0.0481357),
    ],
)
def test_five_percent_points_of_an_independent_program(statistic, p, n, value, level):
    """Expected: the same series in big rationals, written apart from this code."""
    computed = tg.distribution(statistic, p=p, n=n, method="series").critical_value(0.05)
    stored = tg.critical_value(statistic, p=p, n=n, compute=False)
    for found in (computed, stored):
        assert (found.value, found.method, found.neighbour) == (value, "series", None)
        assert found.level == pytest.approx(level, abs=1e-7)
        assert 0 < found.error < 1e-6


@pytest.mark.parametrize("statistic", ["S", "r_max", "r_min", "range", "control_two_sided"])
def test_a_tail_beyond_the_series_gets_a_bound_that_holds(statistic):
    sizes = {"p": 5, "scores": [2, 1.5, 1, 0.5], "n": 30}
    counts = tg.distribution(statistic, **sizes)
    value = counts.support[3 if statistic == "r_min" else -4]
    found = tg.distribution(statistic, method="series", **sizes).pvalue(value)
    assert isinstance(found, UpperBound)
    assert counts.pvalue(value) <= found < 1e-8


def test_a_tiny_alpha_is_answered_from_the_bound():
    found = tg.critical_value("range", p=5, n=30, alpha=1e-14, method="series")
    assert found.method == "bound"
    assert tg.distribution("range", p=5, n=30).pvalue(found.value) <= found.level <= 1e-14


def test_a_level_within_the_error_of_alpha_names_the_neighbour():
    counts = tg.distribution("S", p=6, n=20)
    point = counts.critical_value(0.05)
    found = tg.critical_value("S", p=6, n=20, alpha=point.level, method="series")
    assert found.neighbour is not None
    assert point.value in (found.value, found.neighbour)


@pytest.mark.parametrize("sizes", [{"p": 25, "n": 3}, {"p": 60, "k": 2, "n": 25}])
def test_auto_simulates_where_the_series_is_worse(sizes):
    found = tg.critical_value("range", method="auto", **sizes)
    assert (found.method, 0 < found.error < 1e-3) == ("monte-carlo", True)


@pytest.mark.parametrize(
    ("statistic", "ways"),
    [("r_max", 25), ("r_min", 25), ("range", 400), ("control", 2000), ("control_two_sided", 1000)],
)
def test_the_most_extreme_value_is_decided_where_its_chance_is_alpha(statistic, ways):
    """Three judges of five objects all agree once in so many ways; the counts confirm it."""
    counts = tg.distribution(statistic, p=5, n=3)
    drawn = tg.distribution(statistic, p=5, n=3, method="monte-carlo")
    for alpha in (Fraction(1, ways), Fraction(999, 1000 * ways)):
        expected = counts.critical_value(alpha).value
        assert (expected is None) == (alpha < Fraction(1, ways))
        assert drawn.critical_value(alpha).value == expected


def test_the_most_extreme_value_is_named_where_it_is_in_doubt(cli):
    """S is largest when two judges of three objects agree: once in 6."""
    found = tg.critical_value("S", p=3, n=2, alpha=Fraction(1, 6), method="monte-carlo")
    assert (found.value, found.neighbour) == (None, 8)
    printed = cli("lookup S --p 3 --n 2 --alpha 1/6 --method monte-carlo").out
    assert "extreme one, 8, may" in " ".join(printed.split())


def test_one_tied_judge_in_a_large_panel_keeps_the_series():
    rows = [[1.5, 1.5, 3, 4, 5, 6], *([(i + j) % 6 + 1 for j in range(6)] for i in range(58))]
    found = tg.rankings_test([*rows, [1, 2, 3, 4, 5, 6]])
    assert (found.method, found.error < 1e-4) == ("series", True)


def test_monte_carlo_covers_the_counts():
    counts = tg.distribution("r_min", p=5, scores=[2.5, 1], n=9)
    drawn = tg.distribution("r_min", p=5, scores=[2.5, 1], n=9, method="monte-carlo")
    assert set(drawn.support) <= set(counts.support)
    for value in drawn.support:
        found = drawn.pvalue(value)
        assert abs(found - counts.pvalue(value)) <= found.error


def test_what_was_not_counted_is_never_exact():
    null = tg.distribution("S", p=12, n=30)
    assert (type(null), null.method) == (tg.Approximate, "series")
    with pytest.raises(tg.InputError, match="no exact fractions"):
        null.pvalue(7608, exact=True)
    with pytest.raises(tg.TooLargeError, match="the method auto"):
        tg.critical_value("S", p=12, n=30, method="exact")


def test_large_sizes_approach_chi_square():
    found = tg.critical_value("S", p=200, n=20_000)
    assert float(found.value) * 12 / (20_000 * 200 * 201) == pytest.approx(
        stats.chi2.isf(0.05, 199), rel=2e-5
    )


def test_rounding_does_not_swell_the_error_of_a_range_among_many_objects():
    """At this size the normal range, from SciPy, is itself within 1e-3."""
    p, n = 1000, 1000
    found = tg.critical_value("range", p=p, n=n, method="series")
    z = (found.value - 0.5) / (n * p * (p + 1) / 12) ** 0.5
    assert found.level == pytest.approx(stats.studentized_range.sf(z, p, float("inf")), abs=1e-3)
    assert found.error < 2e-6


def test_a_quantile_lost_in_the_error_warns_and_the_end_is_the_true_one():
    """When all judges agree, S = n^2 p (p^2 - 1) / 12."""
    null = tg.distribution("S", p=12, n=30, method="series")
    assert null.ppf(1) == null.isf(0) == 30**2 * 12 * 143 // 12
    with pytest.warns(UserWarning, match="lost in the error"):
        null.isf(1e-20)


def test_monte_carlo_gives_no_pvalue_of_zero():
    """All 8 judges agree on 5 objects once in 120^7."""
    found = tg.distribution("S", p=5, n=8, method="monte-carlo").pvalue(640)
    assert found > 0
    assert abs(found - 120.0**-7) <= found.error


@pytest.mark.parametrize("statistic", ["S", "r_min", "range"])
def test_a_series_can_be_sent_to_another_process(statistic):
    null = tg.distribution(statistic, p=12, n=30, method="series")
    values = [null.critical_value(0.05).value, null.far.last]
    assert pickle.loads(pickle.dumps(null)).pvalues(values) == null.pvalues(values)


@pytest.mark.parametrize("scale", ["S", "W"])
def test_a_value_and_its_neighbour_print_differently_at_any_size(scale):
    request = make_request("S", {"p": 10**4, "n": 10**6})
    value, alpha = 85 * 10**15, Fraction(1, 20)
    found = tg.CriticalValue(value, 0.05, "series", alpha, error=1e-9, neighbour=value + 10**7)
    [text] = critical_value_answer(request, found, Scale("S", scale)).parts
    first, second = re.search(r">= (\S+?)\.? .* as large as (\S+)\.", text).groups()
    assert Fraction(first) < Fraction(second)


@pytest.mark.parametrize(
    "panel",
    [{(2, 1, 1, 0): 11}, {(2, 2, 1, 0, 0): 6}, {(5, 5, 3, 2, 0): 7}, {(7, 6, 0, 0, 0): 10}],
)
def test_scores_whose_lattice_the_marginals_hardly_show(panel):
    found = list(misses(*counted(panel)))
    assert len(found) > 1
    assert max(miss.share for miss in found) <= 1


@pytest.mark.parametrize(
    ("case", "closeness"),
    [
        (lambda: three_choices(700), 1e-4),
        (lambda: three_choices(30_000), 1e-5),
        (lambda: first_choices(5000, 60_000), 1e-5),
        (lambda: first_choices(289, 19_525), 1e-6),
        (lambda: two_judges(panels.top(2000, 1999, 2)), 1e-3),
        (lambda: two_judges({(205, *[204] * 222, *[0] * 1753): 2}), 2e-3),
        (lambda: simulated(panels.top(400, 6, 300), 30_000), 2e-2),
    ],
)
def test_large_sizes_against_closed_forms_and_draws(case, closeness):
    panel, truths = case()
    found = list(misses(panel, truths))
    assert len(found) == len(truths)
    assert all(miss.share <= 1 and miss.largest < closeness for miss in found), found


@pytest.mark.parametrize(("p", "k", "n"), [(10_000, 20, 10_000), (3000, 20, 3000), (3000, 5, 6000)])
def test_the_smallest_of_many_totals_lies_in_its_bracket(p, k, n):
    """q is a total's lower tail, by Panjer's recursion for a compound binomial sum."""
    chances = [(1 - k / p) ** n]
    for x in range(1, 50):
        terms = (((n + 1) * j - x) * chances[x - j] for j in range(1, min(k, x) + 1))
        chances.append(sum(terms) / (x * (p - k)))
    null = tg.distribution("r_min", p=p, k=k, n=n, method="series")
    tails = list(accumulate(chances))
    for x, q in enumerate(tails):
        found = null.pvalue(x)
        assert (1 - (1 - q) ** p) * (1 - 1e-4) - 1e-10 <= found <= p * q * (1 + 1e-6)
        assert found.error < 1e-3
    expected = max((x for x, q in enumerate(tails) if 1 - (1 - q) ** p <= 0.05), default=None)
    assert null.critical_value(0.05).value == expected


def test_the_bracket_serves_where_the_series_is_of_no_use():
    sizes = {"p": 6, "scores": [40, 3, 1], "n": 5}
    counts, null = (tg.distribution("r_max", method=m, **sizes) for m in ("exact", "series"))
    for value in counts.support:
        found = null.pvalue(value)
        assert abs(found - counts.pvalue(value)) <= found.error
    assert null.critical_value(0.05).value <= counts.critical_value(0.05).value
    assert null.critical_value(0.05).error < 7e-4
    with pytest.raises(tg.InputError, match="series does not serve"):
        tg.distribution("range", method="series", **sizes)


def test_monte_carlo_is_held_to_the_bracket():
    found = tg.critical_value("r_max", p=9, n=5, alpha=0.001, method="monte-carlo")
    assert found.error < 0.001**2 / 2 * 1.1
    assert abs(found.level - tg.distribution("r_max", p=9, n=5).pvalue(found.value)) <= found.error


@pytest.mark.parametrize("cells", [2**18, 2**9])
@pytest.mark.parametrize("statistic", ["r_j", "difference"])
def test_one_tail_lies_within_its_limits(monkeypatch, statistic, cells):
    """With few cells the scores are rounded, and the limits widen."""
    monkeypatch.setattr(bounds, "_MOST_CELLS", cells)
    panel, paired = {(90, 41, 7, 0, 0): 25, (60, 60, 13, 2, 0): 4}, statistic == "difference"
    counts = mixed_counting(statistic, panel).run(RESOURCES)
    limits = bounds.OneTail(ScoreSets.of(panel), paired)
    for value in counts.support[len(counts.support) // 2 :: 37]:
        low, high = limits(value)
        assert low <= counts.pvalue(value) / (2 if paired else 1) <= high
        assert high < low * (1 + 1e-6) or cells < 1000


def test_two_objects_give_an_attainable_value_at_any_size():
    """S = (2 B - n)^2 / 2 for a binomial B; SciPy has its tail."""
    n = 10**6
    found = tg.critical_value("S", p=2, n=n)
    first = stats.binom.isf(0.025, n, 0.5) + 1
    assert found.value == (2 * first - n) ** 2 / 2
    assert abs(found.level - 2 * stats.binom.sf(first - 1, n, 0.5)) <= found.error < 1e-6


@pytest.mark.parametrize(("p", "n"), [(3, 60), (3, 61), (4, 30), (4, 31)])
def test_empty_shells_are_those_that_no_outcome_has(p, n):
    support = tg.distribution("S", p=p, k=2, n=n).support[:150]
    shells = [support[0] + 2 * i for i in range(int(support[-1] - support[0]) // 2 + 1)]
    assert [s for s in shells if is_occupied(p, s)] == list(support)


def test_a_critical_value_of_three_objects_is_attainable():
    for alpha in (0.1, 0.05, 0.01):
        assert is_occupied(3, tg.critical_value("S", p=3, n=10**6, alpha=alpha).value)
