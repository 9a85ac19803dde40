from collections import Counter
from fractions import Fraction

import numpy as np
import pytest

import naive
import tablegen as tg
from helpers import RESOURCES, counts_of, fresh
from tablegen.nulls.registry import make_request, model_of
from tablegen.nulls.totals import weighted_sums


def page(totals):
    return sum(j * total for j, total in enumerate(totals, 1))


@pytest.mark.parametrize(
    ("given", "scores"),
    [
        ({"p": 4, "n": 3}, (4, 3, 2, 1)),
        ({"p": 7, "n": 1}, (7, 6, 5, 4, 3, 2, 1)),
        ({"p": 5, "k": 2, "n": 3}, (2, 1, 0, 0, 0)),
        ({"p": 4, "scores": ["2.5", 1, 1, -3], "n": 2}, (Fraction(5, 2), 1, 1, -3)),
    ],
)
def test_counts_equal_a_naive_count(given, scores):
    expected = naive.histogram(naive.totals([scores] * given["n"]), page)
    assert counts_of(fresh("page", **given)) == expected


def test_judges_with_different_ties():
    judges = [(3, 2, 1, 0), (3, 3, 0, 0), (3, 3, 0, 0), (5, 1, 1, 0)]
    assert weighted_sums.count_sums(Counter(judges)) == naive.histogram(naive.totals(judges), page)


@pytest.mark.parametrize("given", [{"p": 15, "n": 3}, {"p": 200, "k": 9, "n": 1}])
def test_large_counts_have_the_closed_forms(given):
    """The second has counts beyond 64 bits."""
    request, found = make_request("page", given), fresh("page", **given)
    assert found.total == model_of(request).outcomes()
    assert list(model_of(request).faults(found)) == []
    assert len(list(model_of(request._replace(n=2)).faults(found))) == 2


def test_a_table_serves_shifted_and_scaled_scores(cli):
    assert cli("generate page --p 4 --n 2..4 --out own").status == 0
    assert tg.verify("own").ok
    for given in ({"k": 3}, {"scores": [11, 9, 7, 5]}):
        stored = tg.distribution("page", p=4, n=3, tables="own", compute=False, **given)
        assert counts_of(stored) == counts_of(fresh("page", p=4, n=3, **given))


@pytest.mark.parametrize(
    ("statistic", "given"),
    [
        ("page", {"p": 5, "scores": [7, 3, 1, 1, 1], "n": 3}),
        ("jonckheere", {"sizes": [2, 5, 3, 4, 2]}),
        ("H_bar", {"k": 3, "n": 3}),
    ],
)
def test_draws_follow_the_counts(statistic, given):
    sampler = model_of(make_request(statistic, given)).sampler()
    keys, times = np.unique(sampler.keys(40_000, 1, RESOURCES), return_counts=True)
    values = [sampler.scale * key + sampler.shift for key in keys.tolist()]
    exact = fresh(statistic, **given)
    assert set(values) <= set(exact.support)
    # Kolmogorov's distance passes 0.01 with a chance below 0.001.
    assert np.abs(times.cumsum() / 40_000 - [exact.cdf(value) for value in values]).max() < 0.01
