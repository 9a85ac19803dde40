from fractions import Fraction

import numpy as np
import pytest
from scipy import stats

import naive
import tablegen as tg

GROUPS = [[3.0, 5, 4], [8.0, 6], [5.0, 5, 7, 4], [9.0, 8]]


def test_two_groups_give_the_one_sided_t_and_z_tests():
    low, high = GROUPS[0], GROUPS[2]
    assert tg.ordered_test([low, high], normal=True).pvalue == pytest.approx(
        stats.ttest_ind(high, low, alternative="greater").pvalue
    )
    z = (np.mean(high) - np.mean(low)) / (2 * np.sqrt(1 / 3 + 1 / 4))
    assert tg.ordered_test([low, high], sigma=2).pvalue == pytest.approx(stats.norm.sf(z))


def test_an_outlier_hides_no_trend_by_default():
    """Of the 90 deals of six ranks to three pairs, one is in perfect order."""
    groups = [[1, 2], [3, 4], [5, 6000]]
    assert tg.ordered_test(groups).pvalue_exact == Fraction(1, 90)
    assert tg.ordered_test(groups, normal=True).pvalue > 0.05


@pytest.mark.parametrize(
    ("groups", "options", "symbol"),
    [
        (GROUPS, {"ranks": True}, "H_bar"),
        (GROUPS, {"ranks": False}, "T_k"),
        (GROUPS, {"normal": True, "sigma": 1}, "chi_bar"),
        ({"n": [3, 3], "mean": [1, 2], "sd": [1, 1]}, {}, "T_k"),
    ],
)
def test_which_statistic_is_taken(groups, options, symbol):
    assert tg.ordered_test(groups, **options).symbol == symbol


def test_estimates_against_the_max_min_formula():
    rows = tg.ordered_test(GROUPS, normal=True).tables["groups"]
    assert [row["estimate"] for row in rows] == pytest.approx(
        naive.isotonic([12, 14, 21, 17], [3, 2, 4, 2])
    )
    assert [row["pool"] for row in rows] == [1, 2, 2, 3]


@pytest.mark.parametrize(
    "groups",
    [[[1, 4, 4], [2, 6], [4, 7, 6]], [[1, 5], [2, 3, 9], [8], [7, 6]], [[1, 3], [2, 6], [4, 5]]],
)
def test_the_rank_test_against_a_naive_count(groups):
    ranks, sizes = naive.midranks(np.concatenate(groups)), [len(group) for group in groups]
    sums = [sum(part) for part in np.split(np.array(ranks), np.cumsum(sizes)[:-1])]
    value = naive.h_bar(sums, sizes, ranks)
    for result in (
        tg.ordered_test(groups),
        tg.ordered_test(groups[::-1], decreasing=True),
    ):
        assert result.statistic == pytest.approx(float(value))
        assert result.pvalue_exact == naive.tail(naive.h_bar_counts(ranks, sizes), value)
    runs = [tg.ordered_test(groups, method="monte-carlo", seed=s) for s in range(20)]
    # A 99% interval misses three times in 20 with a chance of 0.1%.
    assert sum(run.interval[0] <= result.pvalue <= run.interval[1] for run in runs) >= 18
    limit = tg.ordered_test(groups, method="asymptotic")
    assert (limit.method, limit.pvalue) == (
        "chi-bar-square",
        pytest.approx(tg.distribution("chi_bar", sizes=sizes).pvalue(value)),
    )


@pytest.mark.parametrize("options", [{}, {"sigma": 1}, {"normal": True}, {"method": "monte-carlo"}])
def test_when_all_groups_pool_p_is_one(options):
    with pytest.warns(UserWarning, match="give --decreasing"):
        result = tg.ordered_test([[5, 6], [3, 4, 2], [1, 2]], **options)
    assert (result.statistic, result.pvalue) == (0, 1)


def test_means_that_differ_by_rounding_alone_pool():
    assert tg.ordered_test([[0.3, 0.0], [0.1, 0.2]], normal=True).pvalue == 1


def test_every_layout_gives_one_result(saved):
    doses, expected = [0, 2, 10, 50], tg.ordered_test(GROUPS, normal=True).statistic
    named = dict(reversed(list(zip(doses, GROUPS, strict=True))))
    long = "".join(f"{d},{x}\n" for d, group in named.items() for x in group)
    summary = "".join(f"{d},{len(g)},{np.mean(g)},{np.std(g, ddof=1)}\n" for d, g in named.items())
    for data in (
        named,
        saved(f"dose,weight\n{long}2,NA\n", "long.csv"),
        saved("a,b,c,d\n3,8,5,9\n5,6,5,8\n4,,7,\n,,4,\n", "wide.csv"),
        saved(f"dose,n,mean,sd\n{summary}", "summary.csv"),
    ):
        result = tg.ordered_test(data, normal=True)
        assert result.statistic == pytest.approx(expected)
        assert ("1 missing value dropped." in result.reading) == str(data).endswith("long.csv")


def test_text_labels_go_as_they_appear_or_as_told():
    groups = {"none": [1, 2], "low": [3, 4], "high": [5, 6]}
    assert tg.ordered_test(groups).pvalue_exact == Fraction(1, 90)
    with pytest.warns(UserWarning, match="give --decreasing"):
        result = tg.ordered_test(groups, order=["HIGH", "low", "none"])
    assert (result.pvalue, "Order, as given: high, low, none." in result.reading) == (1, True)


@pytest.mark.parametrize(
    ("groups", "options", "cause"),
    [
        ([[0.1] * 3, [0.1] * 7], {"normal": True}, "no spread"),
        ([[2, 2], [2, 2]], {}, "no spread"),
        ([[1, 2, 3]], {}, "at least 2 groups"),
        ([[1, 2], []], {}, "has no values"),
        ([1, 2, 3], {}, "list of values"),
        (GROUPS, {"ranks": True, "normal": True}, "only one of"),
        (GROUPS, {"normal": True, "method": "exact"}, "only for the rank tests"),
        (GROUPS, {"sigma": 0}, "positive"),
        (GROUPS, {"order": [1, 2]}, "each group once"),
        ({"n": [3, 3], "mean": [1, 2]}, {}, "sd"),
        ({"n": [3, 3], "mean": [1, 2], "sd": [1, 1]}, {"ranks": True}, "needs the observations"),
    ],
)
def test_bad_input_names_its_cause(groups, options, cause):
    with pytest.raises(tg.InputError, match=cause):
        tg.ordered_test(groups, **options)
