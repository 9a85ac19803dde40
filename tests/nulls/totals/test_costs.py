"""What is counted unasked. The expected choices are those of release 1.0.0 with 200 GB."""

import pytest

from tablegen.nulls.registry import FAMILIES, make_request
from tablegen.store.methods import AUTO_MEMORY, AUTO_WORK


def request(p, n, **others):
    return make_request("S", {"p": p, "n": n, **others})


@pytest.mark.parametrize(
    ("p", "n", "counted"),
    [
        (6, 40, True),
        (6, 60, False),
        (12, 3, True),
        (13, 3, False),
        (14, 2, True),
        (20, 2, False),
        (12, 30, False),
    ],
)
def test_a_lookup_with_no_method_counts_what_the_first_release_counted(p, n, counted):
    assert FAMILIES["S"].counts_by_default(request(p, n), 2, 2e11) == counted


def test_auto_counts_three_judges_of_ten_objects_but_not_of_eleven():
    quick = [FAMILIES["S"].cost([request(p, 3)], 2).fits(AUTO_MEMORY, AUTO_WORK) for p in (10, 11)]
    assert quick == [True, False]


def test_a_count_of_hours_can_be_asked_for_but_is_not_begun_unasked():
    assert FAMILIES["S"].cost([request(13, 3)], 2).fits(1e13)
    assert not FAMILIES["S"].counts_by_default(request(13, 3), 2, 1e13)
