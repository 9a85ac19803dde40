"""Signs, signed ranks, rho and tau: as table entries, and given ties."""

import csv
import math
from collections import Counter
from fractions import Fraction
from itertools import combinations, permutations, product

import numpy as np
import pytest

import naive
import tablegen as tg
from helpers import RESOURCES
from tablegen.core.limits import no_progress
from tablegen.core.request import Request
from tablegen.nulls.correlation import permanents
from tablegen.nulls.correlation.kendall import KendallModel
from tablegen.nulls.correlation.spearman import SpearmanModel
from tablegen.nulls.model import one_tail
from tablegen.nulls.passes import count_in_passes
from tablegen.nulls.registry import make_request, model_of
from tablegen.nulls.signs.flips import Flips
from tablegen.nulls.signs.models import SignedRankModel, SignModel
from tablegen.store.methods import Effort, pvalue

NAMES = ("signed_rank", "sign", "spearman", "kendall")


def positive_sums(ranks):
    return Counter(map(sum, product(*((0, rank) for rank in ranks))))


def covariances(x_ties, y_ties):
    x, n = naive.ranks_of_runs(x_ties), sum(x_ties)
    sums = (np.dot(x, y) for y in set(permutations(naive.ranks_of_runs(y_ties))))
    return Counter((12 * total - 3 * n * (n + 1) ** 2) / (n**3 - n) for total in sums)


def concordances(x_ties, y_ties):
    x, pairs = np.repeat(range(len(x_ties)), x_ties), list(combinations(range(sum(x_ties)), 2))
    return Counter(
        Fraction(sum(int(np.sign((x[i] - x[j]) * (y[i] - y[j]))) for i, j in pairs), len(pairs))
        for y in set(permutations(np.repeat(range(len(y_ties)), y_ties).tolist()))
    )


def small_models():
    yield SignModel(7), positive_sums([1] * 7)
    for ties, zeros in [([1] * 8, 0), ([1] * 5, 3), ([2, 1, 3, 1], 0), ([3, 3], 2), ([1], 0)]:
        yield SignedRankModel(ties, zeros), positive_sums(naive.ranks_of_runs(ties, zeros))
    for ties in [
        ([1] * 2,) * 2,
        ([1] * 3,) * 2,
        ([1] * 6,) * 2,
        ([1] * 6, [2, 1, 3]),
        ([4, 1, 2], [1, 2, 1, 3]),
    ]:
        for each in (ties, ties[::-1]):
            yield SpearmanModel(*each), covariances(*each)
            yield KendallModel(*each), concordances(*each)


@pytest.mark.parametrize(("model", "counts"), list(small_models()))
def test_models_match_an_enumeration(model, counts):
    counted, chances = model.count(RESOURCES), naive.probabilities(counts)
    assert dict(zip(counted.support, counted.masses(), strict=True)) == chances
    assert model.moments() == (counted.mean(), counted.var())
    for lower in (False, True):
        facing = model.facing(lower)
        for value in counted.support:
            tail = one_tail(counted, value, lower)
            assert facing.tail(value, RESOURCES) == tail <= facing.bound(value)
    sampler = model.sampler()
    drawn = Counter(sampler.keys(20_000, 1, RESOURCES).tolist())
    for key, hits in drawn.items():
        assert abs(hits / 20_000 - chances[sampler.scale * key + sampler.shift]) < 0.015


@pytest.mark.parametrize("n", range(2, 9))
def test_permanents_match_an_enumeration(n):
    count = permanents.PermanentCount(Request("spearman", n=n))
    count.blocks = 3
    [(_, counted)] = count_in_passes(count, RESOURCES)
    squares = (sum((i - j) ** 2 for i, j in enumerate(order)) for order in permutations(range(n)))
    expected = Counter(1 - Fraction(6 * d, n**3 - n) for d in squares)
    assert dict(zip(counted.support, counted.counts, strict=True)) == expected


def test_two_primes_join_to_the_shipped_counts():
    request = make_request("spearman", {"n": 18})
    assert model_of(request).count(RESOURCES).counts == tg.distribution("spearman", n=18).counts


def test_the_spare_prime_finds_what_no_moment_can():
    """A 13th difference of the counts, with its mirror image, changes none of twelve moments."""
    request, right = make_request("spearman", {"n": 20}), tg.distribution("spearman", n=20)
    counts = list(right.counts)
    for k in range(14):
        for place in (300 + k, -301 - k):
            counts[place] += (-1) ** k * math.comb(13, k)
    wrong = tg.Distribution(request, right.support, counts)
    assert not list(model_of(request).faults(right))
    [fault] = model_of(request).faults(wrong)
    assert "spare prime" in fault


@pytest.mark.parametrize("n", [27, 28])
def test_the_largest_shipped_counts_pass_every_check(n):
    request, counted = (
        make_request("spearman", {"n": n}),
        tg.distribution("spearman", n=n, compute=False),
    )
    assert counted.total == math.factorial(n)
    assert not list(model_of(request).faults(counted))


def rows_of(path):
    with open(path) as file:
        return list(csv.DictReader(file))


@pytest.mark.parametrize("name", ["spearman_counts_n3_22.csv", "spearman_counts_n23_26.csv"])
def test_spearman_equals_the_published_counts(shared_data, name):
    for row in rows_of(shared_data / name):
        n = int(row["n"])
        counted, rho = tg.distribution("spearman", n=n), 1 - Fraction(6 * int(row["D"]), n**3 - n)
        assert counted.pmf(rho, exact=True) * counted.total == int(row["count"])


def test_kendall_agrees_with_the_values_in_scipys_tests(shared_data):
    for row in rows_of(shared_data / "kendall_exact_scipy.csv"):
        n = int(row["n"])
        tau = Fraction(2 * int(row["concordant"]), math.comb(n, 2)) - 1
        found = tg.distribution("kendall", n=n, method="series").pvalue(tau)
        assert abs(found - float(row["p_two_sided"])) < found.error < 1e-8


@pytest.mark.parametrize(
    ("name", "n", "two_sided", "greater"),
    [  # as the textbooks' tables have them
        ("signed_rank", 20, 52, 210 - 60),
        ("sign", 20, 5, 15),
        ("spearman", 10, 0.648, 0.564),
        ("kendall", 10, 0.511, 0.467),
    ],
)
def test_critical_values(name, n, two_sided, greater):
    for alternative, expected in (("two-sided", two_sided), ("greater", greater)):
        found = tg.critical_value(name, n=n, alternative=alternative, compute=False)
        assert round(float(found.value), 3) == expected
        assert found.level == tg.distribution(name, n=n, alternative=alternative).pvalue(
            found.value, exact=True
        )


@pytest.mark.parametrize("name", NAMES)
def test_critical_values_are_shipped_to_100(name):
    for alternative in ("two-sided", "less", "greater"):
        found = tg.critical_value(name, n=100, alternative=alternative, compute=False)
        assert found.method == ("series" if name == "spearman" else "exact")


@pytest.mark.parametrize("alternative", ["two-sided", "less", "greater"])
@pytest.mark.parametrize(("name", "n"), list(zip(NAMES, (60, 300, 28, 40), strict=True)))
def test_the_series_and_its_bound_cover_the_counts(name, n, alternative):
    counted, series = (
        tg.distribution(name, n=n, alternative=alternative, method=each)
        for each in ("exact", "series")
    )
    assert series.error < 1e-5
    for value in counted.support[:: len(counted.support) // 25]:
        found = series.pvalue(value)
        assert abs(found - counted.pvalue(value)) <= found.error + 1e-15


@pytest.mark.parametrize("name", NAMES)
def test_a_million_values_are_served(name):
    found = tg.critical_value(name, n=10**6 if "sign" in name else 10**5)
    assert found.method == ("series" if name == "spearman" else "inversion")
    assert 0.0497 < found.level <= 0.05
    with pytest.raises(tg.InputError, match="at most"):
        tg.critical_value(name, n=10**6 + 1)


@pytest.mark.parametrize("far_apart", [(), (3000, 3001, 20_000)])
def test_doubles_agree_with_integers(far_apart):
    sizes = (*sorted(np.random.default_rng(0).integers(7, 60, 300).tolist()), *far_apart)
    for lesser in (0, 30, 2000, sum(sizes) // 2):
        flips = Flips(sizes, lesser)
        exact = flips.at_most_and_equal()[0] / 2 ** len(sizes)
        assert flips.chance_in_doubles(no_progress) == pytest.approx(exact, rel=1e-13, abs=0)


def test_a_tail_in_doubles_is_never_zero():
    found = pvalue(SignedRankModel([2] * 600), 2000, Effort("exact"), "less")
    assert 0 < found.pvalue <= 1e-300


@pytest.mark.parametrize(("name", "n"), list(zip(NAMES, (50, 50, 28, 50), strict=True)))
def test_bounds_come_within_three_powers_of_ten(name, n):
    counted = tg.distribution(name, n=n, alternative="less")
    model = model_of(counted.request)
    for value in counted.support[:: len(counted.support) // 20]:
        assert 1 <= model.bound(value) / counted.pvalue(value) < 1000


def test_spearmans_bound_holds_on_nodes():
    """With many distinct ranks it interpolates, and must stay above the series."""
    model = model_of(make_request("spearman", {"n": 1000, "alternative": "greater"}))
    tail = model.series().pvalue(Fraction(1, 5))
    assert tail + tail.error < model.bound(Fraction(1, 5)) < 1000 * tail


@pytest.mark.parametrize(("name", "n"), [("S", 2), ("page", 1)])
def test_two_judges_and_one_trend_use_spearmans_counts(name, n):
    counted = tg.distribution(name, p=28, n=n, compute=False)
    assert counted.counts == tg.distribution("spearman", n=28).counts
    agreeing = sum((2 * j - 29) ** 2 if name == "S" else j * j for j in range(1, 29))
    assert counted.pvalue(agreeing, exact=True) == Fraction(1, math.factorial(28))
    assert tg.critical_value(name, p=28, n=n, compute=False) == counted.critical_value(0.05)
