"""The two shared counters, against listing every subset and every deal."""

import random
from collections import Counter
from itertools import permutations, product
from operator import mul

import pytest
from flint import fmpz_poly

from tablegen.core.limits import no_progress
from tablegen.nulls import sums
from tablegen.nulls.dealing import deal


@pytest.mark.parametrize(("largest", "few"), [(9, 0), (9, 200), (10**6, 200), (10**20, 200)])
def test_subsets_in_each_form(monkeypatch, largest, few):
    monkeypatch.setattr(sums, "FEW_NUMBERS", few)
    rng = random.Random(0)
    for _ in range(20):
        numbers = rng.choices([rng.randint(1, largest) for _ in range(6)], k=8)
        totals = [sum(map(mul, numbers, taken)) for taken in product((0, 1), repeat=8)]
        for most in (0, rng.choice(totals), rng.choice(totals) + 1):
            expected = sum(total <= most for total in totals), totals.count(most)
            assert sums.subsets_through(numbers, most) == expected


@pytest.mark.parametrize("scores", [(0, 1, 1, 3), (0, 1, 1, 500)])
def test_a_power_of_close_and_of_wide_scores(scores):
    part = sum(map(sums.monomial, scores), fmpz_poly())
    assert sums.histogram_of(sums.power(part, 5)) == Counter(map(sum, product(scores, repeat=5)))


def test_dealing_runs_with_a_gain_of_their_own():
    """A value of the run i adds i times its group's number, and what that group already holds."""
    sizes, runs, run_of = [1, 4, 2], [2, 1, 3, 1], [0, 0, 1, 2, 2, 2, 3]

    def gain(done, held):
        return lambda share: sum(n * (done * g + held[g]) for g, n in enumerate(share))

    def statistic(groups):
        values = list(zip(run_of, groups, strict=True))
        return sum(i * g + sum(j < i and h == g for j, h in values) for i, g in values)

    expected = Counter(map(statistic, set(permutations([0, 1, 1, 1, 1, 2, 2]))))
    assert sums.histogram_of(deal(sizes, runs, gain, no_progress)) == expected
