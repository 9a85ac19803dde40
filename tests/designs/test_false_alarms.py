"""A quick part of scripts/false_alarms.py. The limits are binomial quantiles at the 5% level."""

from functools import partial

import pytest
from scipy import stats

from alarms.judges import rankings
from alarms.rates import ALPHA, rates
from alarms.scenarios import SCENARIOS


def most(trials):
    return stats.binom.isf(0.002, trials, ALPHA) / trials


@pytest.mark.parametrize(
    ("name", "trials", "invalid"),
    [
        ("First choices, 3 equal favourites of 10, 20 judges", 200, ["`range`"]),
        ("Rank sums, balanced blocks of 3, 5 equal objects, 20 judges", 60, ["`lsd`"]),
        ("Blocks of 3, 3 equal favourites of 5, 40 judges", 100, []),
        ("Mean ranks, 4 equal objects, 3 judges", 200, []),
        ("Mean ranks, 4 equal objects, 5 judges", 200, []),
        ("Triples, 10 equal treatments, 5 panels of 12", 30, ["agreement by chi-square"]),
    ],
)
def test_only_the_procedures_known_to_fail_exceed_the_level(name, trials, invalid):
    found = rates(SCENARIOS[name], trials)
    assert [procedure for procedure, rate in found.items() if rate > most(trials)] == invalid


@pytest.mark.parametrize(("favourites", "k"), [(2, 1), (4, 2)])
def test_the_subset_keeps_the_best_among_close_favourites(favourites, k):
    """The adverse case: the best leads by a hair, and the many others are never chosen."""
    shifts = [6.01] + [6] * (favourites - 1) + [0] * (8 - favourites)
    scenario = partial(rankings, shifts=shifts, n=30, k=k, method="monte-carlo", draws=19)
    assert rates(scenario, 150)["best lost"] <= most(150)
