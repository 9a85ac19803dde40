import math
from fractions import Fraction
from itertools import permutations

import numpy as np
import pytest
from scipy import stats

import tablegen as tg

PEERS = {False: stats.spearmanr, True: stats.kendalltau}


def coefficients(x, orders, kendall):
    """Up to a factor, for each row of `orders`."""
    if not kendall:
        return (stats.rankdata(orders, axis=-1) - (len(x) + 1) / 2) @ stats.rankdata(x)
    return (np.sign(orders[..., None] - orders[..., None, :]) * np.sign(x[:, None] - x)).sum(
        (-1, -2)
    )


@pytest.mark.parametrize("kendall", [False, True])
@pytest.mark.parametrize("alternative", ["two-sided", "less", "greater"])
@pytest.mark.parametrize("seed", range(4))
def test_against_scipys_enumeration(seed, alternative, kendall):
    x, y = np.random.default_rng(seed).integers(0, [[3 + seed**4], [4 + seed**3]], (2, 6))
    enumerated = stats.permutation_test(
        (y,),
        lambda orders, axis: coefficients(x, orders, kendall),
        permutation_type="pairings",
        alternative=alternative,
    )
    found = tg.correlation_test({"x": x, "y": y}, kendall=kendall, alternative=alternative)
    assert found.method == "exact"
    assert found.pvalue == pytest.approx(enumerated.pvalue)
    assert found.statistic == pytest.approx(PEERS[kendall](x, y).statistic)


@pytest.mark.parametrize("kendall", [False, True])
def test_estimates_agree_on_many_tied_pairs(kendall):
    x, y = np.random.default_rng(3).multivariate_normal([0, 0], [[9, 1], [1, 9]], 300).round().T
    series = tg.correlation_test((x, y), kendall=kendall, method="series")
    drawn = tg.correlation_test((x, y), kendall=kendall, draws=20_000)
    assert drawn.method == "monte-carlo"
    assert abs(series.pvalue - drawn.pvalue) < series.error + drawn.error
    assert series.statistic == pytest.approx(PEERS[kendall](x, y).statistic)
    if kendall:
        assert series.details["pvalue_normal"] == pytest.approx(stats.kendalltau(x, y).pvalue)


@pytest.mark.parametrize("kendall", [False, True])
def test_a_far_tail_gets_a_bound(kendall):
    x = np.random.default_rng(4).normal(size=700)
    found = tg.correlation_test((x, np.round(-x, 1)), kendall=kendall, progress=False)
    assert found.method == "bound"
    assert 0 < found.pvalue < 1e-100
    assert "tends to fall" in found.conclusion


def test_the_scatter_plot_shows_coincident_points():
    pytest.importorskip("matplotlib")
    found = tg.correlation_test({"dose": [3, 1, 1, 2], "effect": [9, 5, 5, 7]})
    [axes] = found.plot().axes
    [points] = axes.collections
    assert (axes.get_xlabel(), axes.get_ylabel()) == ("dose", "effect")
    assert points.get_offsets().tolist() == [[1, 5], [2, 7], [3, 9]]
    assert points.get_sizes()[0] == 2 * points.get_sizes()[1]


@pytest.mark.parametrize(
    ("data", "message"),
    [({"a": [1, 3, 2], "b": [5, 5, 5]}, "b has one value"), ({"a": [1], "b": [2]}, "at least 2")],
)
def test_bad_input(data, message):
    with pytest.raises(tg.InputError, match=message):
        tg.correlation_test(data)


@pytest.mark.parametrize("alternative", ["greater", "less"])
def test_a_perfect_association_against_a_naive_count(alternative):
    x, y = [1, 1, 2, 3, 3, 3, 4], [5, 6, 6, 6, 7, 8, 8][:: 1 if alternative == "greater" else -1]
    products = [np.dot(x, order) for order in permutations(y)]
    found = tg.correlation_test(np.column_stack([x, y]), alternative=alternative)
    assert found.pvalue_exact == Fraction(products.count(np.dot(x, y)), len(products))


def test_a_variable_with_itself_is_exact_beyond_counting():
    x = [*range(42), 7, 7, 30]  # Only the tied values may change places.
    found = tg.correlation_test(np.column_stack([x, x]), alternative="greater")
    assert found.pvalue_exact == Fraction(6 * 2, math.factorial(45))
