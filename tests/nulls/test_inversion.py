import math
from itertools import accumulate

import numpy as np
import pytest
from flint import fmpz_poly

from tablegen.nulls.inversion import Inversions, Parts, SignedRanks


def q_multinomial(sizes):
    """MacMahon's count of the orders of a multiset by their inversions."""
    counts, n = fmpz_poly([1]), max(sizes)
    for size in sorted(sizes)[:-1]:
        for i in range(1, size + 1):
            counts = (counts - counts.left_shift(n := n + 1)) // (1 - fmpz_poly([0, 1]) ** i)
    return Inversions(sizes), counts


def subsets(n):
    return SignedRanks(n), math.prod(1 + fmpz_poly([0, 1]) ** j for j in range(1, n + 1))


def parts(kinds):
    null = Parts([(np.array(counts) / sum(counts), copies) for counts, copies in kinds])
    return null, math.prod(fmpz_poly(counts) ** copies for counts, copies in kinds)


@pytest.mark.parametrize(
    ("make", "design"),
    [
        *((q_multinomial, sizes) for sizes in ([1, 1], [2, 900], [20, 300], [3, 5, 200])),
        *((q_multinomial, sizes) for sizes in ([90, 100], [1] * 170, [20, 30, 40])),
        *((subsets, n) for n in (1, 10, 150)),
        (parts, [([1, 1], 2000)]),
        (
            parts,
            [([1, 3, 1, 4, 2, 2, 2, 4, 1, 3, 1], 30), ([1, 0, 0, 1], 2), ([1, 0, 1, 0, 1], 99)],
        ),
    ],
)
def test_every_tail_lies_within_its_error_of_the_count(make, design):
    null, counts = make(design)
    above = list(accumulate(map(int, counts.coeffs()[::-1])))[::-1]
    truths, places = np.array([ways / above[0] for ways in above]), np.arange(len(above))
    found = null.tails(places)
    for place in [*places[:: len(places) // 100 + 1], *places[-10:]]:
        error = null.error_at(place, found[place])
        assert abs(found[place] - truths[place]) <= error <= 1e-9 * max(truths[place], 1e-300)
        assert abs(null.tails(places[place, None])[0] - truths[place]) <= error <= null.error
