"""Each of the other kernels against its naive twin, on seeded random input."""

import math
import random
from collections import Counter
from itertools import combinations

import numpy as np
import pytest
from scipy import stats

import naive
from helpers import from_integers
from tablegen_kernels import labelled
from tablegen_kernels.block_fit import blocks_of, fit_blocks
from tablegen_kernels.isotonic import pooled_squares
from tablegen_kernels.labelled import Stage, count_states, sort_columns
from tablegen_kernels.limbs import Histogram, to_integers, total_of
from tablegen_kernels.shuffling import Design, simulate


@pytest.mark.parametrize("spread", [1, 10**9])
def test_histogram_against_a_counter(spread):
    rng, expected, histogram = random.Random(0), Counter(), Histogram()
    for _ in range(3):
        keys = [spread * rng.randrange(20) for _ in range(50)]
        counts = [rng.getrandbits(96) for _ in keys]
        histogram.add(np.array(keys), from_integers(counts, 3))
        assert total_of(from_integers(counts, 3)) == sum(counts)
        for key, count in zip(keys, counts, strict=True):
            expected[key] += count
    assert histogram.counts() == expected


def last_states(start, stages, objects, threads=1):
    *_, (rows, counts) = count_states(start, stages, sort_columns(objects), 1e9, threads=threads)
    assert len(np.unique(rows, axis=0)) == len(rows)
    return dict(zip(map(tuple, rows.tolist()), to_integers(counts), strict=True))


@pytest.mark.parametrize("seed", range(6))
def test_labelled_totals_against_a_naive_count(seed):
    rng = random.Random(seed)
    blocks = [(rng.sample(range(5), m), rng.sample(range(6), m)) for m in (2, 3, 3, 4, 2)]
    places = np.eye(5, dtype=np.int32)
    stages = [Stage(np.array(naive.arrangements(s), np.int32) @ places[t]) for t, s in blocks]
    assert last_states([0] * 5, stages, 5) == naive.block_totals(blocks, 5)


def test_sorted_states_hold_their_orbits_counts_beyond_64_bits():
    stages = [Stage(np.array(naive.arrangements((2, 1, 0)), np.int32), sort=True)] * 30
    expected = naive.histogram(naive.totals([(2, 1, 0)] * 30), lambda r: tuple(sorted(r)))
    assert last_states([0] * 3, stages, 3) == expected


@pytest.mark.parametrize("threads", [1, 2, 5])
def test_threads_and_small_batches_against_a_naive_count(monkeypatch, threads):
    monkeypatch.setattr(labelled, "_MOVES_PER_THREAD", 10)
    monkeypatch.setattr(labelled, "_ENTRIES_PER_CALL", 4 * 101)
    judges = [(50, 7, 1, 0)] * 4
    stages = [Stage(np.array(naive.arrangements(judge), np.int32), sort=True) for judge in judges]
    expected = naive.histogram(naive.totals(judges), lambda r: tuple(sorted(r)))
    assert last_states([0] * 4, stages, 4, threads) == expected


def test_states_that_outgrow_their_memory_stop_the_count():
    stages = [Stage(np.array(naive.arrangements((50, 7, 1, 0)), np.int32))] * 6
    with pytest.raises(MemoryError):
        list(count_states([0] * 4, stages, sort_columns(4), 1e5))


def test_pooling_against_the_max_min_formula():
    rng = np.random.default_rng(0)
    sums, sizes, order = rng.integers(-9, 9, (200, 5)), [1, 4, 2, 2, 7], np.array([3, 0, 4, 1, 2])
    fits = [naive.isotonic(row, sizes) for row in sums[:, order].tolist()]
    expected = [float(sum(n * m**2 for n, m in zip(sizes, fit, strict=True))) for fit in fits]
    assert pooled_squares(sums * 1.0, order, np.array(sizes, float)) == pytest.approx(expected)


@pytest.mark.parametrize("seed", range(8))
def test_the_triple_fit_against_a_general_optimiser(seed):
    rng = np.random.default_rng(seed)
    triples = [rng.permutation(5)[:3] for _ in range(3 + 4 * seed)]
    totals = sum(np.bincount(triple, [2, 1, 0], 5) for triple in triples)
    [T], _, _ = fit_blocks(blocks_of(np.array(triples), np.ones(len(triples))), totals[None, :])
    assert pytest.approx(naive.triple_ratio(triples, totals), abs=1e-4) == T


@pytest.mark.parametrize(("p", "n"), [(3, 1), (3, 10**5), (25, 3)])
def test_unanimous_triples_reach_the_limit_where_the_likelihood_is_one(p, n):
    triples = np.array(list(combinations(range(p), 3)))
    totals = n * np.bincount(triples.ravel(), np.tile([2.0, 1, 0], len(triples)))
    [T], _, _ = fit_blocks(blocks_of(triples, np.full(len(triples), float(n))), totals[None, :])
    assert pytest.approx(2 * n * len(triples) * math.log(6), rel=1e-11) == T


DESIGN = Design(
    np.array([0, 4, 6]), np.array([0.0, 1, 2, 9, 0, 20]), np.array([0, 1, 2, 2, 0, 1], np.int32), 3
)


def test_shuffles_follow_the_naive_distribution():
    expected = naive.probabilities(
        naive.block_totals([((0, 1, 2, 2), (0, 1, 2, 9)), ((0, 1), (0, 20))], 3)
    )
    seen = Counter(map(tuple, simulate(DESIGN, np.transpose, 60_000, 5).T.tolist()))
    assert set(seen) == set(expected)
    frequencies = [float(60_000 * p) for p in expected.values()]
    assert stats.chisquare([seen[r] for r in expected], frequencies).pvalue > 0.001


@pytest.mark.parametrize("size", [100, 101])  # The two ways to shuffle meet here.
def test_any_two_places_of_a_long_block_get_any_two_scores_equally_often(size):
    places = np.arange(size)
    design = Design(np.array([0, size]), places.astype(float), places.astype(np.int32), size)
    dealt = simulate(design, np.transpose, 100_000, 3).astype(int)
    assert (np.sort(dealt, axis=0) == places[:, None]).all()
    for i, j in [(0, 1), (0, size - 1), (size - 2, size - 1)]:
        seen = np.bincount(dealt[i] * size + dealt[j], minlength=size**2).reshape(size, size)
        assert stats.chisquare(seen[~np.eye(size, dtype=bool)]).pvalue > 0.001


def test_a_seed_fixes_the_draws_whatever_the_threads():
    one, many, other = (
        simulate(DESIGN, np.transpose, 9000, seed, threads)
        for seed, threads in [(1, 1), (1, 3), (2, 1)]
    )
    assert (one == many).all()
    assert (one != other).any()
