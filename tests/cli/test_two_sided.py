"""Two-sided answers and layouts. Expected values: the usual printed tables, and SciPy."""

import pytest
from scipy import stats


def test_a_critical_value_has_both_ends(cli):
    assert (
        "two-sided, reject when U <= 23 or U >= 77." in cli("lookup mann_whitney --sizes 10,10").out
    )
    found = cli("lookup mann_whitney --sizes 4,7 --scale rank-sum --format json").json
    assert (found["value"], found["other_end"]) == (13, 35)


def test_a_scale_may_turn_the_tail_over_or_shift_it(cli):
    assert "D <= 72." in cli("lookup spearman --n 10 --scale D --alternative greater").out
    peer = stats.mannwhitneyu([1, 2, 3, 7], [4, 5, 6, 8, 9, 10, 11], method="exact")
    found = cli("lookup mann_whitney --sizes 4,7 --scale rank-sum --value 13 --format json").json
    assert (found["unscaled"], found["pvalue"]) == pytest.approx(tuple(peer))


def test_a_rounded_correlation_of_either_sign_means_the_attainable_one(cli):
    for typed, meant in (("0.65", 58), ("-0.65", 272)):
        assert cli(f"lookup spearman --n 10 --format json --value {typed}").json["D"] == meant


def test_columns_have_both_levels(cli):
    lines = cli("show signed_rank --n 20,inf --alpha 0.05,0.01 --no-levels").out.splitlines()
    assert "two-sided / one-sided" in lines[1]
    assert [" ".join(line.split()) for line in lines[2:5]] == [
        "n 0.05 / 0.025 0.01 / 0.005",
        "20 52 37",
        "inf 1.960 2.576",
    ]


def test_two_sizes_make_a_square_and_more_a_list(cli):
    square = cli("show mann_whitney --sizes 4,5x4..6 --alpha 0.05 --no-levels").out.splitlines()
    assert [" ".join(line.split()) for line in square[2:5]] == ["n_1 4 5 6", "4 0 1 2", "5 1 2 3"]
    listed = cli("show kruskal --sizes 2x2x2..3 --alpha 0.05").out
    assert "2, 2, 3 4.714 (0.0476)" in " ".join(listed.split())


def test_a_chance_too_small_for_a_float_is_no_exact_zero(cli):
    """Of the 2^1199 patterns of signs, one lies at each end."""
    found = cli("lookup sign --n 1199 --value 0 --method exact --format json").json
    assert (found["pvalue"], found["method"]) == (1e-300, "bound")
    assert found["pvalue_exact"] == f"1/{2**1198}"
    rows = cli("show sign --n 1199 --tail --alternative less --method exact --format json").json
    assert (rows[0]["tail"], rows[0]["method"], rows[0]["count"]) == (1e-300, "bound", "1")
    assert (rows[599]["tail"], rows[599]["method"]) == (0.5, "exact")
