import math
from fractions import Fraction

import numpy as np
import pytest
from scipy import stats

import naive
import tablegen as tg
from tablegen.core.limits import Resources, no_progress
from tablegen.nulls.groups import deals
from tablegen.nulls.groups.kruskal import KruskalModel, KruskalSweep
from tablegen.nulls.groups.kruskal_moments import moments_of_h
from tablegen.nulls.groups.pooled_ranks import PooledRanks
from tablegen.nulls.passes import count_in_passes
from tablegen.nulls.registry import model_of
from tablegen.store.grid import expand

RESOURCES = Resources(2, 1e9, no_progress)
DESIGNS = [
    ((4, 7), ()),
    ((3, 3, 3), ()),
    ((2, 5, 3), ()),
    ((2, 3, 2, 1), ()),
    ((2, 1, 2, 1, 2), ()),
    ((4, 3, 4), (2, 1, 1, 4, 1, 2)),
    ((3, 3, 3), (3, 3, 3)),
    ((2, 2, 3, 2), (8, 1)),
]


def as_dict(distribution):
    return dict(zip(distribution.support, distribution.counts, strict=True))


@pytest.mark.parametrize(("sizes", "ties"), DESIGNS)
def test_counts_tails_moments_and_bounds_against_a_naive_count(sizes, ties):
    model = KruskalModel(sizes, ties)
    expected = naive.kruskal_counts(naive.ranks_of_runs(ties or [1] * sum(sizes)), sizes)
    assert as_dict(model.count(RESOURCES)) == expected
    total = sum(expected.values())
    for value in sorted(expected)[:: max(1, len(expected) // 4)]:
        tail = Fraction(sum(n for h, n in expected.items() if h >= value), total)
        assert model.tail(value, RESOURCES) == model.tail(float(value), RESOURCES) == tail
        assert model.bound(value) >= tail
    moments = [Fraction(sum(n * h**j for h, n in expected.items()), total) for j in range(9)]
    assert moments_of_h(model.ranks, sizes, 8) == moments


def test_the_statistic_is_scipys():
    groups = [[1, 2, 2, 7], [2, 5, 5], [0, 5, 9, 9, 11]]
    ranks = np.split(2 * stats.rankdata(np.concatenate(groups)).astype(float), [4, 7])
    ties = np.unique(np.concatenate(groups), return_counts=True)[1].tolist()
    found = KruskalModel([4, 3, 5], ties).statistic([4, 3, 5], [int(r.sum()) for r in ranks])
    assert float(found) == pytest.approx(stats.kruskal(*groups).statistic, rel=1e-13)


@pytest.mark.parametrize(
    ("sizes", "value", "level"),
    # Kruskal and Wallis (1952), Table 6.1
    [((5, 5, 5), 5.78, 0.049), ((4, 4, 4), 5.6923, 0.049), ((3, 2, 2), 4.7143, 0.048)],
)
def test_published_critical_values(sizes, value, level):
    found = tg.critical_value("kruskal", sizes=sizes, alpha=0.05)
    assert (round(float(found.value), 4), round(float(found.level), 3)) == (value, level)


def test_a_long_distribution_stays_packed_and_acts_as_any_other(monkeypatch):
    model = KruskalModel((9, 10, 11))
    packed = model.count(RESOURCES)
    monkeypatch.setattr(deals, "_MOST_UNPACKED", 10**9)
    plain = model.count(RESOURCES)
    assert (type(packed), type(plain)) == (deals.PackedDistribution, tg.Distribution)
    assert (tuple(packed.support), packed.counts) == (plain.support, plain.counts)
    assert packed.critical_value(0.01) == plain.critical_value(0.01)
    assert packed.pvalue(5.991, exact=True) == plain.pvalue(5.991, exact=True)
    assert (packed.ppf(0.3), packed.var(), packed.tails()) == (
        plain.ppf(0.3),
        plain.var(),
        plain.tails(),
    )
    assert [packed.moment(j) for j in range(13)] == moments_of_h(model.ranks, model.sizes, 12)


def test_one_run_and_passes_serve_a_grid():
    job = expand(["kruskal"], {"sizes": [range(1, 4), [2, 15], [3, 14]]})
    job += expand(["kruskal"], {"k": 3, "n": 15})
    sweep = KruskalSweep(job)
    assert len(sweep.moduli) == 2
    together, joined = dict(sweep.in_one_pass(RESOURCES)), dict(count_in_passes(sweep, RESOURCES))
    assert together.keys() == joined.keys() == set(job)
    for request in job:
        assert as_dict(together[request]) == as_dict(joined[request])
        assert not list(model_of(request).faults(together[request]))


def test_moments_expose_counts_that_keep_their_total_and_mean():
    true = tg.distribution("kruskal", sizes=[2, 3, 4])
    (a, b, c), counts = true.support[5:8], list(true.counts)
    scale = math.lcm(*(Fraction(x).denominator for x in (a, b, c)))
    for place, change in ((5, b - c), (6, c - a), (7, a - b)):
        counts[place] += int(change * scale)
    wrong = tg.Distribution(true.request, true.support, counts)
    faults = list(model_of(true.request).faults(wrong))
    assert faults == [f"moment {j} differs from its closed form" for j in (2, 3)]


@pytest.mark.parametrize("sizes", [(7, 2000, 30), (3_000_000, 2_500_000, 2_900_000, 5)])
def test_the_variance_is_kruskals(sizes):
    """Kruskal (1952). The larger total has some of the primes as factors."""
    k, total = len(sizes), sum(sizes)
    spread = Fraction(2 * (3 * k * k - 6 * k + total * (2 * k * k - 6 * k + 1)), 5 * total)
    variance = (
        2 * (k - 1) - spread / (total + 1) - Fraction(6, 5) * sum(Fraction(1, n) for n in sizes)
    )
    _, mean, square, *_ = moments_of_h(PooledRanks(total), sizes, 6)
    assert (mean, square - mean**2) == (k - 1, variance)
