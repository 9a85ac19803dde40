import math
from collections import Counter
from fractions import Fraction
from itertools import combinations, permutations, product

import numpy as np
import pytest
from scipy import stats

import check_lattice
from helpers import RESOURCES
from naive import ranks_of_runs
from tablegen.core.request import Request
from tablegen.nulls.correlation.kendall import KendallModel
from tablegen.nulls.series import rank_lattices
from tablegen.nulls.series.lattice import lattice_series


def naive_cumulants(values):
    """The coefficients of log(1 + u), where 1 + u is the moment generating function."""
    u = [Fraction(sum(v**r for v in values), len(values) * math.factorial(r)) for r in range(13)]
    u[0], power, log = 0, [1] + [0] * 12, [0] * 13
    for k in range(1, 13):
        power = [sum(power[i] * u[r - i] for i in range(r + 1)) for r in range(13)]
        log = [old - Fraction((-1) ** k, k) * term for old, term in zip(log, power, strict=True)]
    return tuple(log[r] * math.factorial(r) for r in range(1, 13))


def subset_sums(sizes):
    return [sum(chosen) for chosen in product(*((0, size) for size in sizes))]


def rising(labels):
    return [sum(a < b for a, b in combinations(order, 2)) for order in set(permutations(labels))]


def products(x, y):
    return [np.dot(ranks_of_runs(x), order) for order in set(permutations(ranks_of_runs(y)))]


@pytest.mark.parametrize(
    ("lattice", "values"),
    [
        (rank_lattices.positive_signs(5), subset_sums([1] * 5)),
        (rank_lattices.untied_signed_ranks(6), subset_sums(range(1, 7))),
        (rank_lattices.rising_pairs(Counter([1, 1, 3])), rising("abccc")),
        (rank_lattices.rank_products([1, 2, 1, 2], [3, 1, 2]), products([1, 2, 1, 2], [3, 1, 2])),
    ],
)
def test_lattices_match_an_enumeration(lattice, values):
    assert lattice.cumulants == naive_cumulants(values)
    assert (lattice.lowest, lattice.highest) == (min(values), max(values))
    assert all((value - lattice.lowest) % lattice.step == 0 for value in values)


@pytest.mark.parametrize("kind", ["untied_spearman", "correlations"])
def test_stated_errors_cover_the_counts(kind, monkeypatch):
    monkeypatch.setattr(check_lattice, "_MOST_ADDITIONS", 2e7)
    random = np.random.default_rng(7)
    cases = (getattr(check_lattice, kind)(random) for _ in range(200))
    answered = filter(None, (check_lattice.largest_miss(*case[1:]) for case in cases))
    assert all(next(answered)[0] <= 1 for _ in range(3))


def test_far_tails_keep_their_digits():
    series = lattice_series(Request("sign"), rank_lattices.positive_signs(10**5), lower_tail=True)
    found = series.pvalue(48_000)
    assert abs(found - stats.binom.cdf(48_000, 10**5, 0.5)) < found.error < 1e-6 * found


@pytest.mark.parametrize(
    "ties", [([2, 1000], [1] * 1002), ([30, 30], [30, 1, 29]), ([500, 500], [996, 4])]
)
def test_it_declines_where_there_are_few_values(ties):
    assert lattice_series(Request("spearman"), rank_lattices.rank_products(*ties)) is None


@pytest.mark.parametrize(
    "ties",
    [
        ([1] * 10 + [2], [2] + [1] * 10),
        ([8, 8, 8], [8, 8, 8]),
        ([20, 3, 2], [2, 3, 20]),
        ([3, 18, 3], [1, 2, 1] * 6),
    ],
)
def test_kendalls_borrowed_cumulants_are_within_their_slack(ties):
    model, pairs = KendallModel(*ties), math.comb(sum(ties[0]), 2)
    true = rank_lattices.cumulants_of_counts(model.count(RESOURCES))
    lattice = rank_lattices.concordance(*ties, true[1] * pairs**2).scaled(Fraction(1, pairs))
    for r in (3, 4):
        miss = abs(lattice.cumulants[r - 1] - true[r - 1]) / true[1] ** (r / 2)
        assert miss < lattice.slack / (5 if r == 3 else 1)
