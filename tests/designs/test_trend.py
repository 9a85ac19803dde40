import warnings
from fractions import Fraction
from itertools import combinations, permutations, product

import numpy as np
import pytest
from scipy import stats

import naive
import tablegen as tg

pytestmark = pytest.mark.filterwarnings("ignore:Warning")

TIED = [[1, 1, 2, 5], [3, 1, 4, 4], [2, 2, 2, 2], [1, 3, 2, 6]]
REPEATED = "subject,week1,week2,week3\n" + "".join(
    f"s{i},{10 * i},{10 * i + 1},{10 * i + 3}\n" for i in range(1, 7)
)


def naive_page(rows):
    """The statistic and its tail over every order of every row of scores."""

    def statistic(rows):
        return sum(j * score for row in rows for j, score in enumerate(row, 1))

    every = [statistic(orders) for orders in product(*map(permutations, rows))]
    return statistic(rows), Fraction(sum(x >= statistic(rows) for x in every), len(every))


def found(result):
    return result.statistic, result.pvalue_exact


def test_six_subjects_who_all_rise(cli, saved):
    """Each gives 1 + 4 + 9, with a chance of 1/6."""
    result = cli("test trend --format json", saved(REPEATED)).json
    assert (result["statistic"], result["pvalue_exact"]) == (84, "1/46656")
    turned = cli("test trend --order week3,week2,week1 --decreasing --format json", saved(REPEATED))
    assert turned.json["pvalue_exact"] == "1/46656"
    assert "--decreasing" in cli("test trend --order week3,week2,week1", saved(REPEATED)).out


@pytest.mark.parametrize(("p", "n"), [(3, 7), (6, 9), (7, 3)])
@pytest.mark.parametrize("method", ["exact", "asymptotic"])
def test_without_ties_it_is_scipys_test(p, n, method):
    data = np.random.default_rng(p).normal(size=(n, p)) + np.arange(p) / 5
    theirs, ranks = stats.page_trend_test(data, method=method), stats.rankdata(data, axis=1)
    for given, best in ((data, None), (data, "low"), (ranks, None), (ranks - 1, None)):
        ours = tg.trend_test(given, method=method, best=best)
        assert ours.statistic == theirs.statistic
        assert ours.pvalue == pytest.approx(theirs.pvalue, rel=1e-10)


def test_ties_top_k_and_gaps_equal_a_naive_count():
    rows = [row for row in TIED if len(set(row)) > 1]
    assert found(tg.trend_test(rows)) == naive_page([naive.midranks(row) for row in rows])
    assert tg.trend_test(TIED).pvalue_exact == tg.trend_test(rows).pvalue_exact
    scores = [[0, 0, 1, 2], [0, 0, 1.5, 1.5], [0, 1, 0, 2]]
    assert found(tg.trend_test(rows, k=2, best="high")) == naive_page(scores)
    # Where 1 is best, places that rise along the order put the highest scores first.
    places = [[1, 2, None, None], [2, None, 1, None], [1, None, None, 2]]
    expected = naive_page([[0, 0, 1, 2], [0, 2, 0, 1], [1, 0, 0, 2]])
    assert found(tg.trend_test(places, missing="last")) == expected
    gaps = [[1, None, 5, 7], [None, 4, 2, None], [3, 3, 8, 9], [None, None, 1, None]]
    expected = naive_page([[1, 2, 3], [2, 1], [1.5, 1.5, 3, 4], [1]])
    assert found(tg.trend_test(gaps, missing="absent")) == expected


def test_jonckheere_equals_a_naive_count():
    groups = [[1, 3, 3], [2, 3], [3, 5, 2]]
    values = [value for group in groups for value in group]

    def statistic(labels):
        pairs = combinations(sorted(zip(labels, values, strict=True)), 2)
        return sum((x < y) + (x == y) / 2 for (g, x), (h, y) in pairs if g < h)

    labels = [0, 0, 0, 1, 1, 2, 2, 2]
    every = [statistic(order) for order in naive.arrangements(labels)]
    expected = statistic(labels), Fraction(sum(x >= statistic(labels) for x in every), len(every))
    assert found(tg.ordered_test(groups, jonckheere=True)) == expected
    assert found(tg.ordered_test(groups[::-1], jonckheere=True, decreasing=True)) == expected
    # SciPy's tau against the groups' numbers has the same normal limit.
    theirs = stats.kendalltau(labels, values, alternative="greater", method="asymptotic")
    ours = tg.ordered_test(groups, jonckheere=True, method="asymptotic")
    assert ours.pvalue == pytest.approx(theirs.pvalue, rel=1e-12)


@pytest.mark.parametrize("jonckheere", [False, True])
def test_monte_carlo_agrees_with_the_count(jonckheere):
    def run(method):
        if jonckheere:
            return tg.ordered_test(np.transpose(TIED), jonckheere=True, method=method)
        return tg.trend_test([*TIED, [4, 3, None, 1]], missing="absent", method=method)

    low, high = run("monte-carlo").interval
    assert low < run("exact").pvalue < high < low + 0.01


def test_fifteen_conditions_are_counted_and_forty_simulated():
    assert tg.trend_test([range(15)] * 2, best="high").pvalue_exact == Fraction(
        1,
        1307674368000**2,  # 15!
    )
    result = tg.trend_test(np.random.default_rng(0).normal(size=(5, 40)), draws=9999)
    assert result.method == "monte-carlo"
    assert result.pvalue == pytest.approx(stats.norm.sf(result.details["z"]), abs=0.02)


def test_the_order_is_seldom_doubted_by_chance():
    random = np.random.default_rng(0)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        for _ in range(200):
            tg.trend_test(random.normal(size=(12, 4)), method="asymptotic")
    assert len(caught) <= 16  # 5% of 200, and twice its standard error


@pytest.mark.parametrize(
    ("command", "told"),
    [
        ("trend --order week1,week2,week9", "there is no condition 'week9'"),
        ("trend --order week1,week2", "each condition once"),
        ("trend --k 4", "at most"),
        ("ordered --jonckheere --sigma 1", "only one of"),
    ],
)
def test_bad_input(cli, saved, command, told):
    status, _, err = cli("test", command, saved(REPEATED))
    assert status == 2
    assert told in err
    assert err.count("\n") == 1


def test_monte_carlo_keeps_every_digit_of_the_scores():
    """The smallest score settles near ties, so any scores this far apart give one p-value."""
    counted = tg.trend_test(TIED, scores=[10**4, 100, 1], best="high", method="exact")
    low, high = tg.trend_test(TIED, scores=[10**40, 10**20, 1], best="high").interval
    assert low < counted.pvalue < high
