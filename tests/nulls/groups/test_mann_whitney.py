import math
from fractions import Fraction

import numpy as np
import pytest
from scipy import stats

import naive
import tablegen as tg
from tablegen.core.limits import Resources, no_progress
from tablegen.nulls import inversion
from tablegen.nulls.groups.mann_whitney import MannWhitneyModel
from tablegen.store.methods import Effort, pvalue

RESOURCES = Resources(2, 1e9, no_progress)


@pytest.mark.parametrize(
    ("m", "n", "ties"),
    [(5, 7, ()), (4, 9, (3, 1, 1, 5, 1, 2)), (9, 4, (1, 7, 2, 3)), (6, 6, (9, 3))],
)
def test_tails_against_a_naive_count(m, n, ties):
    deals = naive.deals(naive.ranks_of_runs(ties or [1] * (m + n)), (m, n))
    counts = {total - m * (m + 1) // 2: count for (total, _), count in deals.items()}
    model = MannWhitneyModel(m, n, ties)
    for u in [*counts, Fraction(m * n, 2) + Fraction(1, 4)]:
        for lower in (True, False):
            extreme = sum(count for v, count in counts.items() if (v <= u if lower else v >= u))
            tail = Fraction(extreme, deals.total())
            assert model.facing(lower).tail(u, RESOURCES) == tail
            rounded = model.facing(lower)._in_doubles(u, RESOURCES)
            assert rounded == pytest.approx(float(tail), rel=1e-13)
            inverted = pvalue(model.facing(lower), u, Effort("inversion"))
            assert abs(Fraction(inverted.pvalue) - tail) <= inverted.error <= 1e-9 * tail


@pytest.mark.parametrize("alternative", ["two-sided", "less", "greater"])
def test_lookups_equal_scipys_exact_test(alternative):
    x, y = np.random.default_rng(1).normal(size=(2, 14))
    expected = stats.mannwhitneyu(x[:9], y, alternative=alternative, method="exact")
    found = tg.distribution("mann_whitney", sizes=[9, 14], alternative=alternative)
    assert found.pvalue(expected.statistic) == pytest.approx(expected.pvalue, rel=1e-12)


def test_critical_values_are_those_that_books_print():
    def critical(**given):
        return tg.critical_value("mann_whitney", alpha=0.05, **given).value

    assert critical(sizes=[10, 10]) == critical(n=10) == 23
    assert critical(sizes=[20, 5]) == critical(sizes=[5, 20]) == 20
    assert critical(n=10, alternative="less") == 27
    assert critical(n=10, alternative="greater") == 73
    assert critical(n=3) is None


def test_auto_draws_where_inversion_would_take_too_long(monkeypatch):
    model, hasty = MannWhitneyModel(150, 120, (220, 30, 12, 8)), Effort(counting_work=0)
    counted = pvalue(model, 9500, Effort("exact")).pvalue
    monkeypatch.setattr(inversion, "tail", lambda *asked: (math.nan, math.inf))
    drawn = pvalue(model, 9500, hasty._replace(draws=lambda work: 20_000))
    assert drawn.method == "monte-carlo"
    assert drawn.interval[0] < counted < drawn.interval[1]
    with pytest.raises(tg.TooLargeError, match="use monte-carlo"):
        pvalue(model, 9500, Effort("inversion"))


def test_large_tied_data_is_counted_in_doubles_and_never_gives_zero():
    """With two distinct values, U is a hypergeometric count."""
    model = MannWhitneyModel(1500, 1400, (1600, 1300))

    def test(ones):
        u = Fraction(1500 * 1400 + ones * 1400 - (1300 - ones) * 1500, 2)
        return pvalue(model, u, Effort(), "greater")

    found = test(1000)
    assert (found.method, found.pvalue_exact) == ("exact", None)
    assert found.pvalue == pytest.approx(stats.hypergeom.sf(999, 2900, 1300, 1500), 1e-10, abs=0)
    assert 0 < test(1300).pvalue <= 1e-300


@pytest.mark.parametrize("ties", [(220, 30, 12, 8), (1,) * 270])
def test_auto_inverts_what_it_does_not_count_at_once(ties):
    model, hasty = MannWhitneyModel(150, 120, ties), Effort(counting_work=0, series_error=0)
    for u in (6500, 8990, 11_600):
        found = pvalue(model, u, hasty, "two-sided")
        counted = pvalue(model, u, Effort("exact"), "two-sided")
        assert found.method == "inversion"
        assert found.pvalue == pytest.approx(counted.pvalue, rel=1e-9, abs=0)


@pytest.mark.parametrize(
    "given",
    [{}, {"sizes": [3]}, {"sizes": [3, 4, 5]}, {"sizes": [0, 4]}, {"n": 2.5}, {"k": 3, "n": 4}],
)
def test_bad_sizes(given):
    with pytest.raises(tg.InputError):
        tg.distribution("mann_whitney", **given)
