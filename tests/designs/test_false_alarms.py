"""A quick part of scripts/false_alarms.py."""

from functools import partial

import pytest
from scipy import stats

from alarms.designs import triples
from alarms.judges import rankings
from alarms.rates import ALPHA, rates
from alarms.scenarios import SCENARIOS

TRIALS = 400
MOST = stats.binom.isf(0.005, TRIALS, ALPHA) / TRIALS  # 8%, which 1 valid test in 200 exceeds


@pytest.mark.parametrize(
    ("name", "invalid"),
    [
        ("First choices, 3 equal favourites of 10, 20 judges", ["`range`"]),
        ("Rank sums, balanced blocks of 3, 5 equal objects, 20 judges", ["`lsd`"]),
        ("Blocks of 3, 3 equal favourites of 5, 40 judges", []),
        ("Mean ranks, 4 equal objects, 3 judges", []),
        ("Mean ranks, 4 equal objects, 10 judges", []),
        ("Groups of 8 and 12, equal, with ties", []),
    ],
)
def test_only_the_procedures_known_to_fail_exceed_the_level(name, invalid):
    found = rates(SCENARIOS[name], TRIALS)
    assert [procedure for procedure, rate in found.items() if rate > MOST] == invalid


def test_sparse_triples_hold_the_level_where_chi_square_does_not():
    found = rates(partial(triples, logs=[0] * 5, panels=2, each=6), TRIALS)
    assert [test for test, rate in found.items() if rate > MOST] == ["agreement by chi-square"]


def test_the_subset_keeps_the_best_among_close_favourites():
    """The adverse case: the best leads by a hair, and the others are never chosen."""
    shifts = [6.01, 6, 0, 0, 0]
    scenario = partial(rankings, shifts=shifts, n=30, k=1, method="monte-carlo", draws=19)
    assert rates(scenario, TRIALS)["best lost"] <= MOST
