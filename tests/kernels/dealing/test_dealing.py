import math
import random
from collections import Counter
from fractions import Fraction
from itertools import product

import numpy as np
import pytest
from scipy import stats

import naive
from helpers import from_integers
from tablegen_kernels.arrays import no_progress
from tablegen_kernels.dealing import enumeration, two_groups
from tablegen_kernels.dealing.draws import draw_deals
from tablegen_kernels.dealing.enumeration import deal_scores, listed_sums
from tablegen_kernels.dealing.states import plan_states, size_of
from tablegen_kernels.dealing.work import draw_work
from tablegen_kernels.limbs import power_sums, to_integers, total_of


def merged(counts, sizes, mirrored):
    """Counts by vector, where vectors that the kernel may list as one are one."""
    found = Counter()
    for sums, count in counts:
        forms = [sums]
        if mirrored:
            forms.append([n * (sum(sizes) - 1) - r for n, r in zip(sizes, sums, strict=True)])
        found[min(tuple(sorted(zip(sizes, form, strict=True))) for form in forms)] += count
    return +found


def listed(deals):
    counts = zip(deals.sums.tolist(), to_integers(deals.counts), strict=True)
    return merged(counts, deals.sizes, deals.mirrored)


SIZES = [(1, 1), (7, 4), (5, 5), (4, 4, 4), (5, 3, 3), (4, 4, 1), (3, 2, 2, 2), (2,) * 5, (1,) * 7]


@pytest.mark.parametrize("tied", [False, True])
@pytest.mark.parametrize("sizes", SIZES)
def test_counts_equal_a_naive_count(sizes, tied):
    scores = list(range(sum(sizes)))
    if tied:
        scores = [0, *sorted(random.Random(len(sizes)).choices(range(7), k=sum(sizes) - 1))]
    [deals] = deal_scores(scores, [sizes])
    assert listed(deals) == merged(naive.deals(scores, sizes).items(), sizes, deals.mirrored)
    assert len(deals.sums) <= size_of(plan_states(scores, sizes)).cells[-1]


def test_one_run_serves_smaller_designs_on_any_threads(monkeypatch):
    monkeypatch.setattr(enumeration, "_NANOSECONDS_A_TASK", 1)
    designs = [(4, 3, 3), (2, 2, 1), (5, 1, 1), (3, 3, 1)]
    found = list(deal_scores(range(11), designs, threads=3))
    assert {deals.sizes for deals in found} == set(designs)
    for deals in found:
        expected = naive.deals(range(sum(deals.sizes)), deals.sizes)
        assert listed(deals) == merged(expected.items(), deals.sizes, True)


def test_counts_of_several_limbs_equal_those_made_modulo_a_number():
    sizes, modulus = (16, 15, 15), 2**59 - 55
    [whole], [part] = (deal_scores(range(46), [sizes], modulus=m) for m in (0, modulus))
    assert total_of(whole.counts) == math.comb(46, 16) * math.comb(30, 15) > 2**64
    assert np.array_equal(whole.sums, listed_sums(range(46), sizes))
    residues = [[n % modulus for n in to_integers(each.counts)] for each in (whole, part)]
    assert residues[0] == residues[1]


def test_long_counts_carry():
    """With two distinct scores the counts are products of binomial coefficients."""
    [deals] = deal_scores([0] * 150 + [1] * 130, [(160, 120)])
    expected = [math.comb(130, j) * math.comb(150, 120 - j) for j in deals.sums[:, 1].tolist()]
    assert to_integers(deals.counts) == expected


@pytest.mark.parametrize("at_once", [True, False])
@pytest.mark.parametrize("seed", range(8))
def test_two_tails_equal_a_naive_count(seed, at_once, monkeypatch):
    monkeypatch.setattr(two_groups, "_FEW_SCORES", 1000 * at_once)
    rng = random.Random(seed)
    scores = np.array(sorted(rng.sample(range(-9, 20, 1 + seed % 2), rng.randint(2, 7))))
    ties = np.array([rng.randint(1, 4) for _ in scores])
    size = rng.randint(1, ties.sum() - 1)
    counts = naive.deals(np.repeat(scores, ties).tolist(), (size, ties.sum() - size))
    for total in (min(counts)[0] - 1, rng.choice(list(counts))[0], max(counts)[0]):
        at_most = sum(n for (r, _), n in counts.items() if r <= total)
        at_least = sum(n for (r, _), n in counts.items() if r >= total)
        expected = np.array([at_most, at_least]) / counts.total()
        assert two_groups.sum_tails(scores, ties, size, total) == pytest.approx(expected, rel=1e-13)


def test_a_far_tail_keeps_its_digits():
    """Two distinct scores: the hypergeometric distribution, past the range of its counts."""
    found = two_groups.sum_tails(np.array([0, 1]), np.array([1500, 1400]), 1300, 1050)[1]
    ways = sum(math.comb(1400, j) * math.comb(1500, 1300 - j) for j in range(1050, 1301))
    assert 0 < found < 1e-200
    assert found == pytest.approx(float(Fraction(ways, math.comb(2900, 1300))), rel=1e-12, abs=0)


@pytest.mark.parametrize(
    ("ties", "sizes", "by_runs"),
    [([2, 1, 3], (1, 3, 2), False), ([600, 2, 1], (198, 205, 200), True)],
)
def test_draws_follow_the_counts(ties, sizes, by_runs):
    scores, ties, draws = np.array([0, 1, 3]), np.array(ties), 20_000
    work = draw_work(3, sizes)
    assert (work[1] < work[0]) == by_runs
    code = lambda sums: sums @ [10**4, 100, 1]  # noqa: E731
    drawn = [draw_deals(scores, ties, sizes, code, draws, 1, n, no_progress) for n in (1, 2)]
    assert np.array_equal(*drawn)
    counts, seen = Counter(), Counter(drawn[0])
    above_zero = np.repeat(scores[1:], ties[1:])
    for groups in product(range(3), repeat=len(above_zero)):
        ways = math.prod(math.perm(size, groups.count(g)) for g, size in enumerate(sizes))
        counts += {tuple(np.bincount(groups, above_zero, 3)): ways}
    observed = [seen[code(np.array(sums))] for sums in counts]
    expected = [draws * count / counts.total() for count in counts.values()]
    assert stats.chisquare(observed, expected).pvalue > 1e-3


def test_power_sums():
    keys, counts = [0, 5, 2**62 + 3, 2**32 - 1], [7, 2**96 - 1, 2**95 + 1, 3**50]
    expected = [sum(n * key**j for key, n in zip(keys, counts, strict=True)) for j in (1, 2, 3)]
    assert power_sums(np.array(keys), from_integers(counts, 3), 3) == expected
