"""Permutation p-values for triples. Expected values: every ordering listed."""

from collections import Counter
from itertools import permutations, product

import numpy as np
import pytest

import naive
import tablegen as tg
from helpers import by
from tablegen.designs.triples import reordering
from tablegen.designs.triples.model import Refit, fit, tabulate
from tablegen.designs.triples.reordering import AtRandom, GivenTotals

RANKINGS = [(0, 1, 2), (1, 0, 3), (3, 2, 0), (2, 1, 3), (1, 2, 0)]


def tabulated(rankings, objects=4):
    return tabulate(np.array(rankings), np.ones(len(rankings), int), objects)


def totals(rankings, owner=(0, 1, 2, 3)):
    return tuple(np.bincount(np.take(owner, rankings).ravel(), [2, 1, 0] * len(rankings)))


def orderings(rankings, owner=(0, 1, 2, 3)):
    """Those that keep each owner's total."""
    every = product(*map(permutations, rankings))
    return [other for other in every if totals(other, owner) == totals(rankings, owner)]


@pytest.mark.parametrize("owner", [(0, 1, 2, 3), (0, 0, 1, 2)])
def test_the_walk_is_uniform_over_the_orderings_with_the_same_totals(owner):
    rankings = RANKINGS[:4]
    data = tabulated(rankings)
    expected = {tabulated(other).observed.tobytes() for other in orderings(rankings, owner)}
    null, draws = GivenTotals(data, np.take(owner, data.members)), 1000 * len(expected)
    batches = null.batches(draws, np.random.default_rng(0))
    seen = Counter(counts.tobytes() for batch in batches for counts in batch)
    assert set(seen) == expected
    assert list(seen.values()) == pytest.approx([1000] * len(expected), rel=0.15)


def test_panels_against_a_naive_count():
    def ratio(rankings):
        return fit(tabulated(rankings)).T

    rows = [{"order": ">".join(map(str, r)), "panel": i // 3} for i, r in enumerate(RANKINGS)]
    tests = by(tg.triples_test(rows, panel="panel", draws=4999).tables["panels"], "test")
    sums = [ratio(other[:3]) + ratio(other[3:]) for other in orderings(RANKINGS)]
    observed = ratio(RANKINGS[:3]) + ratio(RANKINGS[3:])
    one, two = (
        np.array([ratio(other) for other in product(*map(permutations, own))])
        for own in (RANKINGS[:3], RANKINGS[3:])
    )
    assert ratio(RANKINGS) == pytest.approx(
        naive.triple_ratio(RANKINGS, totals(RANKINGS)), abs=1e-4
    )
    for name, values, value in (
        ("agreement", np.array(sums), observed),
        ("combined", one[:, None] + two, observed),
        ("panel 0", one, ratio(RANKINGS[:3])),
    ):
        row = tests[name]
        assert row["method"] == "monte-carlo"
        assert row["pvalue"] == pytest.approx((values >= value - 1e-8).mean(), abs=row["error"])


def test_panels_that_disagree_are_found():
    triples = np.sort(np.random.default_rng(0).random((24, 10)).argsort(axis=1)[:, :3]).tolist()
    rows = [
        {"order": ">".join(map(str, t[:: 1 if i % 2 else -1])), "panel": i % 2}
        for i, t in enumerate(triples)
    ]
    tests = by(tg.triples_test(rows, panel="panel", draws=199).tables["panels"], "test")
    assert tests["agreement"]["method"] == "bound"  # No draw went so far.


def test_the_short_walk_of_large_data_holds_the_level_and_finds_misfit(monkeypatch):
    monkeypatch.setattr(reordering, "_MOST_WALKING", 2000)  # a fifth of a step for each ranking
    orders = list(map("".join, permutations("abc")))

    def fit_pvalue(chances, seed):
        counts = np.random.default_rng(seed).multinomial(300, chances).tolist()
        data = dict(zip(orders, counts, strict=True))
        result = tg.triples_test(data, method="monte-carlo", draws=199, seed=seed, jobs=1)
        return result.tables["fit"][0]["pvalue"]

    # Of 100 true nulls, more than 12 are rejected at 5% with a binomial chance of 0.0015.
    assert sum(fit_pvalue([1 / 6] * 6, seed) <= 0.05 for seed in range(100)) <= 12
    cyclic = [0.3 if order in "abcab" else 0.1 / 3 for order in orders]
    assert fit_pvalue(cyclic, 0) == pytest.approx(1 - 5e-6 ** (1 / 199))  # the bound for no hits


def test_a_fit_that_stops_early_is_on_the_right_side_of_its_rival():
    rng = np.random.default_rng(0)
    data = tabulated(rng.random((30, 25)).argsort(axis=1)[:, :3], 25)
    [outcomes] = AtRandom(data).batches(500, rng)
    full = Refit(data).of_frequencies(outcomes)
    for rival in np.sort(full)[[25, 250, 475]]:
        quick = Refit(data, rival).of_frequencies(outcomes)
        assert (quick >= rival - 1e-9).tolist() == (full >= rival - 1e-9).tolist()
