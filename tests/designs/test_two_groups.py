"""The superiority's interval, p by distance, and Benjamini and Hochberg's adjustment."""

import json
from decimal import Decimal
from fractions import Fraction
from itertools import combinations

import numpy as np
import pytest
from scipy import stats

import tablegen as tg
from tablegen.analysis import superiority

WIDE = [-30, -22, 14, 19, 25, 31, 40]
NARROW = list(np.linspace(0, 5, 30))


def deals(x, y):
    values = np.array([*x, *y], float)
    for chosen in combinations(range(len(values)), len(x)):
        yield np.take(values, chosen), np.delete(values, chosen)


def studentised(x, y):
    """With its standard error, from the pairs themselves."""
    wins = (np.sign(np.subtract.outer(x, y)) + 1) / 2
    variance = wins.mean(axis=1).var(ddof=1) / len(x) + wins.mean(axis=0).var(ddof=1) / len(y)
    error = max(variance, 0.5 / wins.size**2) ** 0.5
    return (wins.mean() - 0.5) / error, error


def interval(*groups, **options):
    details = tg.groups_test(groups, **options).details
    return details["superiority_low"], details["superiority_high"]


@pytest.mark.parametrize(
    ("x", "y"),
    [([1, 4, 6, 9, 12], [2, 3, 5, 7, 8, 10, 11]), ([0, 1, 1, 2, 2], [0, 0, 0, 1, 1, 2, 2])],
)
def test_the_interval_rests_on_every_permutation(x, y):
    details, (statistic, error) = tg.groups_test([x, y], alpha=0.3).details, studentised(x, y)
    assert details["brunner_munzel"] == pytest.approx(-stats.brunnermunzel(x, y).statistic)
    assert details["rank_biserial"] == pytest.approx(np.sign(np.subtract.outer(x, y)).mean())
    every, p = np.sort([studentised(*deal)[0] for deal in deals(x, y)]), 0.5 + statistic * error
    critical = every[[-1 - int(0.15 * len(every)), int(0.15 * len(every))]]
    plain, logit = (
        p - critical * error,
        1 / (1 + (1 - p) / p * np.exp(critical * error / p / (1 - p))),
    )
    expected = min(plain[0], logit[0]), max(plain[1], logit[1])
    assert (details["superiority_low"], details["superiority_high"]) == pytest.approx(expected)
    assert details["superiority_method"] == "permutation"


@pytest.mark.parametrize("values", [[1, 2, 3, 4, 5, 6, 7, 8], [0, 0, 0, 1, 1, 1, 2, 2]])
def test_a_side_is_shown_just_where_the_permutation_test_rejects(values):
    every = list(deals(values[:3], values[3:]))
    statistics = np.array([studentised(*deal)[0] for deal in every])
    for deal, own in zip(every, statistics, strict=True):
        doubled = np.split((2 * stats.rankdata(np.concatenate(deal))).astype(int), [3])
        found = superiority.superiority_interval(*doubled, "greater", Fraction(1, 8), 0)
        assert (found.side == "greater") == ((statistics >= own - 1e-9).mean() <= 1 / 8)
        assert found.low >= 0.5 if found.side else found.low <= 0.5


def test_draws_and_student_agree_with_the_permutations(monkeypatch):
    x, y = np.random.default_rng(2).integers(4, size=(2, 30))
    every = interval(x, y[:25])
    monkeypatch.setattr(superiority, "_MOST_TABLES", 1)
    drawn = interval(x, y[:25])
    assert drawn == interval(x, y[:25]) != every
    assert 1 - np.array(interval(y[:25], x))[::-1] == pytest.approx(drawn)
    assert drawn == pytest.approx(every, abs=0.01)
    monkeypatch.setattr(superiority, "_MOST_CELLS", 1)
    assert interval(x, y[:25]) == pytest.approx(every, abs=0.01)
    for factor in (0.9999, 1.0001):
        low, high = interval(x, y[:25], alpha=factor * stats.brunnermunzel(x, y[:25]).pvalue)
        assert (low < 0.5 < high) == (factor < 1)


def test_groups_wholly_apart_and_tiny_ones():
    assert interval(range(10, 20), range(10)) == pytest.approx((0.025**0.1, 1))
    assert interval([0] * 10, [1] * 10) == pytest.approx((0, 1 - 0.025**0.1))
    assert "1 tends to be lower than 2" in tg.groups_test([range(4), range(4, 8)]).conclusion
    assert interval([4, 5, 6], [1, 2, 3]) == pytest.approx((0.025 ** (1 / 3), 1))
    lone = tg.groups_test([[99], range(50)])
    assert "allows it no interval" in str(lone)
    assert "the distributions of 1 and 2 differ" in lone.conclusion


def test_unequal_spreads_alone_name_no_direction():
    result = tg.groups_test([[*WIDE, 45], NARROW])
    assert result.pvalue < 0.05 < stats.brunnermunzel([*WIDE, 45], NARROW).pvalue
    assert "the distributions of 1 and 2 differ" in result.conclusion
    assert result.details["superiority_low"] < 0.5


def by_distance(x, y):
    sums = [abs(np.sign(np.subtract.outer(*deal)).sum()) for deal in deals(x, y)]
    return Fraction(sum(int(each >= sums[0]) for each in sums), len(sums))


@pytest.mark.parametrize(
    ("x", "y"),
    [
        ([0, 1, 2], [0, 0, 0, 0, 0, 0, 1]),
        ([3, 4, 4], [1, 1, 1, 1, 2, 4]),
        ([1, 3], [2, 2]),
        ([5, 5], [1, 1, 1, 1, 5]),
    ],
)
def test_the_distance_from_the_mean(x, y):
    expected = by_distance(x, y)
    assert tg.groups_test([x, y], two_sided="distance").pvalue_exact == expected
    inverted = tg.groups_test([y, x], two_sided="distance", method="inversion")
    assert inverted.pvalue == pytest.approx(expected, rel=1e-9)
    drawn = tg.groups_test([x, y], two_sided="distance", method="monte-carlo")
    assert abs(drawn.pvalue - expected) <= drawn.error < 0.01
    pairs = tg.groups_test([x, y, [9, 9]], two_sided="distance").tables["pairs"]
    [own] = [row["pvalue"] for row in pairs if row["higher"] != "3"]
    assert own == pytest.approx(expected)


def test_one_event_in_20_against_three_in_7():
    groups = [[1] + [0] * 19, [1] * 3 + [0] * 4]
    found = [tg.groups_test(groups, two_sided=rule).pvalue for rule in ("distance", "doubled")]
    assert found == pytest.approx([0.042, 0.084], abs=5e-4)


def test_published_two_sided_pvalues(shared_data):
    checked = 0
    for case in json.loads((shared_data / "published_pvalues.json").read_text()):
        for key, printed in case["published"].items():
            if case["test"].startswith("mann_whitney") and key.startswith("two_sided"):
                counts = case["data"].get("table", ())
                groups = case["data"].get("groups") or [np.repeat(range(len(n)), n) for n in counts]
                found = tg.groups_test(groups, two_sided=key.split("_")[-1]).pvalue
                assert (
                    abs(found - float(printed)) <= 10.0 ** Decimal(printed).as_tuple().exponent / 2
                )
                checked += 1
    assert checked >= 4


@pytest.mark.parametrize("posthoc", [None, "dunn"])
def test_benjamini_and_hochberg_equal_scipy(posthoc):
    values = np.random.default_rng(3).normal(np.arange(5) / 2, size=(12, 5))
    shared = {"adjust": "bh", "posthoc": posthoc, "method": "asymptotic", "control": 1}
    for result in tg.groups_test(values.T, **shared), tg.rankings_test(values, **shared):
        for table in result.tables["pairs"], result.tables["control"]:
            expected = stats.false_discovery_control(table.column("pvalue"))
            assert table.column("pvalue_adjusted") == pytest.approx(expected)
        assert "false discovery rate" in str(result)
        assert "family-wise" not in str(result)
        assert "least significant difference" not in result.render(full=True)
