"""The least significant difference, Dunn's test, and the warnings on tests of pairs."""

import math
import warnings
from itertools import combinations, permutations, product
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

import tablegen as tg
from tablegen.designs.rankings.pooled import rank_sum_deviation

CASES = Path(__file__).with_name("cases")
BLOCKS = CASES / "agreeing_blocks.csv"  # Every 3 of 5 objects, twice, all in one order.
SPLIT = [[1, 6, 2, 3, 4, 5]] * 14 + [[6, 1, 2, 3, 4, 5]] * 6


def text(result):
    return " ".join(str(result).split())


def pvalues(result):
    return {(row["better"], row["worse"]): row["pvalue_adjusted"] for row in result.tables["pairs"]}


def test_dunn_agrees_with_scikit_posthocs():
    found = pvalues(
        tg.rankings_test(CASES / "dunn.csv", best="high", posthoc="dunn", adjust="bonferroni")
    )
    assert found["Delta", "Alder"] == pytest.approx(1.751e-5, rel=3e-4)
    assert found["Delta", "Brook"] == pytest.approx(0.05625, rel=1e-4)


def test_ties_leave_the_variance_of_the_labs_formula():
    rows = [[1, 1, 2, 3], [1, 2, 3, 4], [2, 1, 3, 4], [1, 2, 4, 3], [1, 2, 3, 4]]
    result = tg.rankings_test(rows, posthoc="lsd")
    least = stats.norm.isf(0.025) * math.sqrt(5 * 4 * 5 / 6)
    assert result.details["least_significant_difference"] == pytest.approx(least)
    pairs = result.tables["pairs"]
    assert pairs.column("significant") == [d > least for d in pairs.column("difference")]
    # The studentized range of four normal totals.
    assert f"about {stats.studentized_range.sf(1.96 * 2**0.5, 4, np.inf):.0%} of" in text(result)


@pytest.mark.parametrize(("objects", "size"), [(4, 2), (4, 3), (3, 3)])
def test_the_variance_in_balanced_blocks_by_listing_every_ranking(objects, size):
    blocks = list(combinations(range(objects), size))
    leads = [
        sum(rank * ((j == 0) - (j == 1)) for order in orders for rank, j in enumerate(order))
        for orders in product(*map(permutations, blocks))
    ]
    times, meetings = math.comb(objects - 1, size - 1), math.comb(objects - 2, size - 2)
    assert rank_sum_deviation(size, times, meetings) == pytest.approx(np.std(leads))


@pytest.mark.parametrize(("alternative", "sign"), [("greater", 1), ("less", -1)])
def test_one_sided_against_a_control(alternative, sign):
    asked = {"posthoc": "lsd", "control": "Brook", "alternative": alternative}
    for row in tg.rankings_test(CASES / "dunn.csv", **asked).tables["control"]:
        z = row["difference"] / math.sqrt(10 * 4 * 5 / 6)
        assert row["pvalue"] == pytest.approx(stats.norm.sf(sign * z))


def test_six_meetings_cannot_tell_a_pair_apart_but_the_lsd_can():
    report = text(tg.rankings_test(BLOCKS, missing="absent"))
    assert "No pair could have differed: no two objects are told apart by more than 6" in report
    assert "--posthoc lsd" in report
    result = tg.rankings_test(BLOCKS, missing="absent", posthoc="lsd")
    assert result.tables["objects"].column("rank_sum") == [12, 18, 24, 30, 36]
    assert result.tables["objects"].column("letters") == ["a", "ab", "bc", "cd", "d"]
    assert result._picture.critical_difference == pytest.approx(1.96 * 20**0.5 / 10, rel=1e-4)


@pytest.mark.parametrize(
    ("asked", "needed"),
    [
        ({}, 9),  # 10 pairs: 2^-8 < 0.005 < 2^-7
        ({"adjust": "none"}, 6),
        ({"alpha": 0.01, "adjust": "bonferroni"}, 11),
    ],
)
def test_the_judges_said_to_be_needed_are_just_enough(asked, needed):
    def agreeing(judges):
        return tg.rankings_test([[1, 2, 3, 4, 5]] * judges, posthoc="sign", **asked)

    assert f"this test needs {needed} even" in text(agreeing(needed - 1))
    assert not any(agreeing(needed - 1).tables["pairs"].column("significant"))
    assert all(agreeing(needed).tables["pairs"].column("significant"))


@pytest.mark.parametrize(
    "asked",
    [{"posthoc": "range"}, {"posthoc": "range", "method": "asymptotic"}, {"posthoc": "dunn"}],
)
def test_two_judges_of_three_objects_cannot_tell_a_pair_apart(asked):
    assert "could have differed" in text(tg.rankings_test([[1, 2, 3]] * 2, **asked))
    assert "could have differed" not in text(tg.rankings_test([[1, 2, 3], [3, 2, 1]] * 2, **asked))


def test_too_few_judges_are_offered_the_range_where_it_can_hold():
    offer = "--posthoc range, which assumes that no two equal objects split the judges"
    assert offer in text(tg.rankings_test([[1, 2, 3, 4, 5]] * 6))
    choices = text(tg.rankings_test([[1, 2, 3, 4, 5]] * 6, k=1))
    assert "No pair could have differed" in choices
    assert "--posthoc" not in choices


def test_unbalanced_blocks_get_no_lsd():
    with pytest.raises(tg.InputError, match="needs a balanced design"):
        tg.rankings_test([[1, 2, None], [1, 2, 3]], missing="absent", posthoc="lsd")


@pytest.mark.parametrize("posthoc", ["range", "dunn", "lsd", "conover"])
def test_split_judges_get_a_warning_with_the_pairs_own_p(posthoc):
    own = stats.binomtest(14, 20).pvalue
    with pytest.warns(
        UserWarning, match=rf"split.* 1 and 2 \(p = {own:.3f}\).*Leave out --posthoc"
    ):
        tg.rankings_test(SPLIT, posthoc=posthoc)


def test_the_default_clears_a_split_pair_and_the_warning_spares_agreeing_judges():
    with warnings.catch_warnings(action="error"):
        rows = tg.rankings_test(SPLIT).tables["pairs"]
        assert tg.rankings_test([[1, 2, 3, 4]] * 5, posthoc="range").tables["pairs"][2][
            "significant"
        ]
    assert not any(r["significant"] for r in rows if {r["better"], r["worse"]} == {"1", "2"})


def test_a_test_of_pairs_that_contradicts_the_ranking_and_the_overall_test():
    values = {"A": [10] * 22 + [100] * 18, "B": [11] * 22 + [10] * 18}
    report = text(tg.rankings_test(values, posthoc="wilcoxon"))
    assert "point different ways: the test finds A higher than B" in report
    assert "Some pairs differ although the overall test does not" in report
    assert "different ways" not in text(tg.rankings_test(values, posthoc="sign"))


@pytest.mark.parametrize("posthoc", ["range", "swap", "sign", "wilcoxon", "conover", "lsd", "dunn"])
def test_every_test_says_when_only_pairs_differ(posthoc):
    if posthoc in ("swap", "sign", "wilcoxon"):  # Object 0 is always just ahead of object 1.
        units = [[0, 1], *([j] for j in range(2, 8))]
        orders = [[j for unit in units[i:] + units[:i] for j in unit] for i in range(7)] * 2
    else:  # Objects 0 and 7 stand out, and the six between them are level.
        orders = [list(range(8)), [0, 6, 5, 4, 3, 2, 1, 7]] * 3
        orders += [np.roll(range(8), i) for i in range(8)]
    ranks, asked = np.argsort(orders) + 1, {"posthoc": posthoc, "method": "asymptotic"}
    with warnings.catch_warnings(action="ignore"):
        result, clear = (tg.rankings_test(rows, **asked) for rows in (ranks, [*ranks] * 30))
    assert result.pvalue > 0.05 > clear.pvalue
    assert "Some pairs differ although the overall test does not" in text(result)
    assert "although" not in text(clear)
