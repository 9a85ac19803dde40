import math
from collections import Counter
from fractions import Fraction
from itertools import product

import pytest

import naive
import tablegen as tg
from tablegen.core.limits import Resources, no_progress
from tablegen.nulls.totals import first_choices, sorted_totals
from tablegen.nulls.totals.counted import STATISTICS
from tablegen_kernels.sorted_totals.sizing import Summary

RESOURCES = Resources(2, 1e9, no_progress)


def judges(p, n):
    return [(1,) + (0,) * (p - 1)] * n


@pytest.mark.parametrize(("p", "n"), [(2, 1), (2, 70), (3, 31), (4, 12), (6, 4)])
def test_it_equals_a_multinomial_sum(p, n):
    ways = {
        r: math.factorial(n) // math.prod(map(math.factorial, r))
        for r in product(range(n + 1), repeat=p)
        if sum(r) == n
    }
    [(_, found)] = first_choices.histograms(judges(p, n), {n: list(Summary)}, RESOURCES)
    statistics = naive.STATISTICS | {"S": lambda r: sum(x * x for x in r)}
    for summary, name in zip(Summary, STATISTICS, strict=True):
        assert list(found[summary].items()) == list(naive.histogram(ways, statistics[name]).items())


@pytest.mark.parametrize(("p", "n"), [(5, 40), (12, 15)])
@pytest.mark.parametrize("summaries", [list(Summary), *([each] for each in Summary)])
def test_a_sweep_equals_the_enumeration(p, n, summaries):
    wanted = dict.fromkeys(range(2, n + 1), summaries)
    ours = dict(first_choices.histograms(judges(p, n), wanted, RESOURCES))
    assert ours == dict(sorted_totals.histograms(judges(p, n), wanted, RESOURCES))


def test_birthdays():
    """The closed form for no shared day."""
    apart = Fraction(math.perm(365, 60), 365**60)
    assert tg.distribution("r_max", p=365, k=1, n=60).pvalue(2, exact=True) == 1 - apart
    squares = tg.distribution("S", p=365, k=1, n=60)
    assert Fraction(squares.counts[0], squares.total) == apart


def test_everyone_is_chosen():
    """The surjections, by inclusion and exclusion."""
    onto = sum((-1) ** j * math.comb(40, j) * (40 - j) ** 200 for j in range(41))
    found = tg.distribution("r_min", p=40, k=1, n=200)
    assert found.cdf(0, exact=True) == 1 - Fraction(onto, 40**200)


def test_a_sweep_beyond_the_enumeration_passes_verification(tmp_path):
    assert tg.generate(STATISTICS, p=30, scores=[2.5], n=[89, 90], out=tmp_path).computed == 12
    assert tg.verify(tmp_path).ok


def test_first_choices_in_data_are_counted():
    chosen = [j * j % 31 for j in range(90)]
    rows = [[1 if j == choice else None for j in range(31)] for choice in chosen]
    result = tg.rankings_test(rows, missing="last")
    squares = sum(count**2 for count in Counter(chosen).values()) - Fraction(90**2, 31)
    assert result.method == "exact"
    assert result.pvalue_exact == tg.distribution("S", p=31, k=1, n=90).pvalue(squares, exact=True)


def test_other_scores_are_left_to_the_enumeration():
    for others in ([(1, 1, 0)] * 2, [(2, 0, 0)] * 2, [(1, 0, 0), (1, 1, 0)]):
        assert first_choices.cost(others, list(Summary), 1).work == math.inf
