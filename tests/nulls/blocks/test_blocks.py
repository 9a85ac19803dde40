from fractions import Fraction
from itertools import combinations

import pytest
from scipy import stats

import naive
import tablegen as tg
from helpers import counts_of, fresh

FANO = [[1, 2, 4], [2, 3, 5], [3, 4, 6], [4, 5, 7], [5, 6, 1], [6, 7, 2], [7, 1, 3]]


@pytest.mark.parametrize(
    "blocks",
    [
        [[0, 1], [1, 2, 3], [0, 2, 3], [0, 1]],
        list(combinations(range(4), 3)) * 2,  # sorted between repetitions
        list(combinations(range(4), 2)) * 3,
        [[0, 1], [2, 3, 4]],
    ],
)
def test_durbin_against_a_naive_count(blocks):
    centred = [
        (block, [Fraction(2 * r - len(block) + 1, 2) for r in range(len(block))])
        for block in blocks
    ]
    expected = naive.histogram(naive.block_totals(centred, 5), lambda r: sum(x * x for x in r))
    assert counts_of(fresh("durbin", blocks=blocks)) == expected


def test_durbin_on_the_ice_cream_design_from_an_independent_count():
    assert tg.distribution("durbin", blocks=FANO).pvalue(28, exact=True) == Fraction(35, 1944)


def test_durbin_with_complete_blocks_is_friedman():
    assert counts_of(fresh("durbin", blocks=[list("abcd")], n=5)) == counts_of(
        tg.distribution("S", p=4, n=5)
    )


@pytest.mark.parametrize(("p", "n", "sets"), [(3, 3, 8), (4, 1, 16), (4, 2, 76)])
def test_triples_against_a_naive_count_and_fit(p, n, sets):
    triples = list(combinations(range(p), 3)) * n
    vectors = naive.block_totals([(triple, (0, 1, 2)) for triple in triples], p)
    rank_sums = naive.histogram(vectors, lambda r: tuple(sorted(r)))
    assert len(rank_sums) == sets
    found, merged = fresh("triples", p=p, n=n), {}
    for totals, count in rank_sums.items():
        T = naive.triple_ratio(triples, totals)
        [point] = [x for x in found.support if abs(x - T) < 1e-3]
        merged[point] = merged.get(point, 0) + count
    assert counts_of(found) == merged


def test_a_tail_of_triples_from_an_independent_count():
    assert tg.distribution("triples", p=4, n=1).pvalue(11.5615, exact=True) == Fraction(96, 1296)


@pytest.mark.parametrize(("p", "n"), [(2, 6), (3, 1), (3, 2), (4, 1)])
def test_l_against_a_naive_count(p, n):
    found = fresh("L", p=p, n=n)
    assert counts_of(found) == naive.mehra_counts(p, n)
    assert found.mean() == p - 1


def test_points_of_l_from_an_independent_count():
    assert tuple(tg.critical_value("L", p=3, n=2))[:2] == (Fraction(450, 91), Fraction(1, 20))
    found = tg.critical_value("L", p=3, n=3)
    assert (found.value, round(float(found.level), 7)) == (Fraction(1568, 285), 0.0491908)


def test_l_of_two_treatments_is_scipys_signed_rank_test():
    signed = [1, -2, 3, 4, -5, 6, 7, 8, 9]
    value = Fraction(sum(signed) ** 2, sum(r * r for r in signed))
    assert fresh("L", p=2, n=9).pvalue(value) == pytest.approx(stats.wilcoxon(signed).pvalue)
