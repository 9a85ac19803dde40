"""A value whose scale is in doubt, or that cannot occur. Expected: counts, and closed forms."""

from itertools import pairwise

import pytest

import tablegen as tg
from tablegen.nulls.registry import STATISTICS

FANO = "durbin --blocks 1,2,4;2,3,5;3,4,6;4,5,7;5,6,1;6,7,2;7,1,3"


@pytest.mark.parametrize(
    ("asked", "scales"),
    [
        ("friedman --p 5 --n 8 --value 9.2", "S or chi-square"),
        ("Friedman --p 5 --n 8 --value 0.3", "S or chi-square or W"),
        ("mann_whitney --sizes 10,10 --value 77", "U or rank-sum"),
        ("spearman --n 10 --value 0", "rho or D"),
        ("kendall --n 10 --value 1", "tau or S"),
        (f"{FANO} --value 12", "S or chi-square"),
    ],
)
def test_under_a_tests_name_a_value_on_several_scales_asks_for_one(cli, asked, scales):
    ran = cli("lookup", asked)
    assert (ran.status, ran.out) == (2, "")
    assert ran.err.endswith(f"give --scale {scales}\n")


@pytest.mark.parametrize(
    ("asked", "scale"),
    [
        ("friedman --p 5 --n 8 --value 184", "S"),
        ("S --p 5 --n 8 --value 10", "S"),
        ("r_max_bound --p 5 --n 1 --value 5", "total"),
        ("range --p 5 --n 8 --value 3", "total"),
        ("mann_whitney --sizes 10,10 --value 23", "U"),
        ("spearman --n 10 --value 0.6", "rho"),
        ("kendall --n 10 --value -0.6", "tau"),
        ("kendall --n 9 --value 0", "tau"),
    ],
)
def test_a_value_with_one_meaning_needs_no_scale(cli, asked, scale):
    assert cli("lookup", asked).out == cli("lookup", asked, "--scale", scale).out != ""


def test_the_chi_squares_are_those_of_the_books(cli):
    found = cli("lookup friedman --p 5 --n 8 --value 9.2 --scale chi-square --format json").json
    assert found["pvalue"] == tg.distribution("S", p=5, n=8).pvalue(184)
    # Durbin's 12 (p - 1) S / (r p (k - 1) (k + 1)) is 3 S / 7 here.
    assert cli("lookup", FANO, "--value 12 --scale chi-square --format json").json["unscaled"] == 28


@pytest.mark.parametrize(
    ("asked", "told"),
    [
        ("mann_whitney --sizes 12,15 --value 190", "U lies between 0 and 180"),
        ("mann_whitney --sizes 12,15 --value 190", "give --scale rank-sum"),
        ("mann_whitney --sizes 12,15 --value 77 --scale rank-sum", "between 78 and 258"),
        ("spearman --n 10 --value 1.5", "rho lies between -1 and 1"),
        ("spearman --n 10 --value -2 --scale D", "D lies between 0 and 330"),
        ("signed_rank --n 20 --value -10", "between 0 and 210"),
        ("S --p 15 --n 50 --value 1.5 --scale W", "W lies between 0 and 1 "),
        ("range --p 12 --n 30 --value 9999", "between 0 and 330"),
        ("page --p 4 --n 5 --value 2.1", "between 100 and 150"),
        ("T_k --k 3 --n 5 --value 1.2", "between 0 and 1 "),
        ("chi_bar --k 3 --value -1", "is at least 0"),
        ("kruskal --sizes 2,2,2 --value 5", "between 0 and 4.5714"),
        ("pairs --p 2 --n 3 --value 3", "and 2.5714"),  # 6^2 / (1 + 4 + 9)
    ],
)
def test_a_value_outside_the_range_is_refused(cli, asked, told):
    ran = cli("lookup", asked)
    assert (ran.status, ran.out) == (2, "")
    assert told in ran.err


@pytest.mark.parametrize("typed", ["4.6", "4.571428571428572", "32/7"])
def test_the_end_of_the_range_may_be_rounded_up(cli, typed):
    found = cli("lookup kruskal --sizes 2,2,2 --format json --value", typed).json
    assert found["pvalue_exact"] == "1/15"  # 3! orders of the groups, of 90 deals


@pytest.mark.parametrize("name", [name for name, each in STATISTICS.items() if each.span])
def test_the_range_holds_every_counted_value_and_ends_at_the_most_extreme(name):
    record = STATISTICS[name]
    if "scores" in record.family.parameters:
        designs = [{"p": 4, "n": 3}, {"p": 4, "k": 2, "n": 2}, {"p": 3, "scores": [5, -2], "n": 3}]
    elif "sizes" in record.family.parameters:
        designs = [
            {"sizes": sizes[: 2 if name == "mann_whitney" else 3]}
            for sizes in ([2, 4, 3], [3, 3, 3])
        ]
    else:
        designs = [{"n": 6}]
    for design in designs:
        null = tg.distribution(name, **design)
        least, greatest, gap = record.span(null.request)
        if record.assumes_normal_data:
            assert (null.pvalue(least), null.pvalue(greatest)) == (1, 0)
            continue
        first, *_, last = support = getattr(null, "one_total", null).support
        assert all(b - a >= gap for a, b in pairwise(support))
        if name == "r_max_bound":
            first = tg.distribution("r_max", **design).support[0]
        assert least <= first < last <= greatest
        assert (first == least) if null.lower_tail else (last == greatest)


def test_in_python_a_distribution_is_of_one_statistic_and_takes_any_number():
    with pytest.raises(tg.InputError, match="ask for 'S'"):
        tg.distribution("friedman", p=5, n=8)
    assert tg.distribution("S", p=5, n=8).pvalue([-1, 641]).tolist() == [1, 0]
