import json
from fractions import Fraction

import numpy as np
import pytest

import tablegen as tg
from check_tilting import DESIGNS, trials
from tablegen import stats
from tablegen.nulls import tilted
from tablegen.nulls.correlation.kendall import KendallModel
from tablegen.nulls.groups.kruskal import KruskalModel
from tablegen.store.methods import Effort, by_tilting, pvalue

NO_COUNTS = Effort(progress=False, counting_work=0, draws=lambda work: 999, series_error=2e-3)


@pytest.mark.parametrize("statistic", DESIGNS)
def test_the_stated_error_covers_the_counted_tail(statistic):
    found = [t for t in trials(statistic, designs=3, seed=0, most_work=1e7, deepest=10) if t.found]
    assert len(found) >= 4
    for truth, estimate, _ in found:
        assert abs(estimate.pvalue - truth) <= estimate.error <= 0.1 * estimate.pvalue


def test_three_events_among_twelve_unequal_groups_lose_no_weight():
    model = KruskalModel((27, 13, 11, 9, 8, 6, 4, 3, 3, 3, 2, 1), (1, 2, 87))
    found = by_tilting(model.tilted(27), NO_COUNTS)
    assert abs(found.pvalue - pvalue(model, 27, Effort()).pvalue) <= found.error


def test_auto_tilts_where_no_plain_draw_goes():
    table = np.array([[100, 0, 0], [99, 1, 0], [80, 15, 5]])
    model = KruskalModel([100] * 3, ties := table.sum(axis=0).tolist())
    h = model.statistic([100] * 3, (table @ (2 * np.cumsum(ties) - ties + 1)).tolist())
    counted = pvalue(model, h, Effort())
    found = pvalue(model, h, NO_COUNTS._replace(draws=lambda work: 99))
    assert (counted.method, found.method) == ("exact", "monte-carlo")
    assert abs(found.pvalue - counted.pvalue) <= found.error <= 0.1 * found.pvalue
    plain = pvalue(model, h, NO_COUNTS._replace(draws=lambda work: 99, tilts=False))
    assert plain.method == "bound"
    assert plain.pvalue > counted.pvalue


@pytest.mark.parametrize(
    ("model", "value"),
    [(KruskalModel([5, 9, 30], [20, *[1] * 24]), 20), (KendallModel([9] * 4, [2] * 18), 0.4)],
)
def test_the_seed_fixes_the_result_whatever_the_threads(model, value, monkeypatch):
    monkeypatch.setattr(tilted, "_A_TASK", 3e5)
    one, three, other = (
        by_tilting(model.tilted(value), Effort(progress=False, threads=threads, seed=seed))
        for threads, seed in ((1, 5), (3, 5), (1, 6))
    )
    assert one == three
    assert one.pvalue != other.pvalue


def test_where_few_draws_carry_the_weight_the_bound_is_given():
    """Twelve judges agree on 20 objects, but for one tie: a chance of about 20!^-11."""
    ranks = np.tile(np.arange(20), (12, 1))
    ranks[0, 0] = 1
    result = stats.friedmanchisquare(*ranks.T, quick=True)
    assert result.method == "bound"
    assert 1e-203 < result.pvalue < 1e-5


def test_a_lookup_tilts_past_the_series(cli, monkeypatch):
    """The shipped count of 26 ranks is the truth, once the lookup is kept from it."""
    truth = tg.distribution("spearman", n=26, compute=False).pvalue(Fraction(12, 13))
    monkeypatch.setattr("tablegen.store.lookup.stored_distribution", lambda *_: None)
    found = json.loads(cli("lookup spearman --n 26 --value 12/13 --format json").out)
    assert found["method"] == "monte-carlo"
    assert abs(found["pvalue"] - truth) <= found["error"] <= 0.1 * found["pvalue"] < 1e-10


def test_a_report_of_rankings_tilts():
    data = np.random.default_rng(0).normal(size=(25, 9)) + np.linspace(0, 2.5, 9)
    result, quick = (
        tg.rankings_test(data, progress=False),
        stats.friedmanchisquare(*data.T, quick=True),
    )
    assert result.method == quick.method == "monte-carlo"
    assert result.pvalue == pytest.approx(quick.pvalue, rel=0.2, abs=0)
    assert result.error <= 0.1 * result.pvalue < 1e-11
