import csv
import json
import math
from decimal import Decimal
from fractions import Fraction
from functools import partial
from itertools import combinations

import numpy as np
import pytest
from scipy import stats

import tablegen as tg
from tablegen.cli import main
from tablegen.designs import groups as design
from tablegen.store import rows

X = [1.83, 0.5, 1.62, 2.48, 1.68, 1.88, 1.55, 3.06, 1.3]
Y = [0.878, 0.647, 0.598, 2.05, 1.06, 1.29, 1.07, 3.14]
THREE = {"a": [1, 2, 4, 7, 11], "b": [3, 8, 12, 13, 15], "c": [9, 14, 16, 17, 18, 19]}


def by_pair(result, column="pvalue_adjusted"):
    return {frozenset((row["higher"], row["lower"])): row[column] for row in result.tables["pairs"]}


@pytest.mark.parametrize(
    ("groups", "h", "pvalue"),
    [  # R's kSamples, by enumeration
        ([[1, 2, 2, 5, 7], [2, 3, 5, 8], [5, 8, 9, 9, 11]], 6.97106742, 0.0186242329),
        ([[4, 5, 5, 6, 3], [9, 8, 8, 10, 7], [3, 4, 2, 5, 4]], 10.27855, 0.000539143),
    ],
)
def test_h_with_ties(groups, h, pvalue):
    result = tg.groups_test(groups)
    assert (result.statistic, result.pvalue) == pytest.approx((h, pvalue), rel=1e-6)
    assert (result.method, float(result.pvalue_exact)) == ("exact", result.pvalue)
    assert result.details["pvalue_chi_square"] == pytest.approx(stats.kruskal(*groups).pvalue)
    ranks = stats.rankdata(np.concatenate(groups))
    within = sum(len(r) * r.var() for r in np.split(ranks, np.cumsum([*map(len, groups)])[:-1]))
    assert result.details["epsilon_squared"] == pytest.approx(1 - within / len(ranks) / ranks.var())


def test_u_with_ties_equals_coin():
    x, y = [3, 1, 4, 1, 5, 9, 2, 6, 5, 3, 5, 8, 9, 7, 9], [2, 7, 1, 8, 2, 8, 1, 8, 2, 1, 0, 4]
    found = [tg.groups_test([x, y], alternative=a).pvalue for a in ("less", "greater", "two-sided")]
    assert found == pytest.approx([0.923815424192326, 0.0804798243888296, 0.160959648777659])
    places = np.arange(1, 201)
    large = tg.groups_test([places * 7 % 41 + 3, places * 11 % 43], alternative="greater")
    assert abs(large.pvalue - 0.0379294486951841) < large.error < 1e-9 * large.pvalue
    assert "p = 0.0379294 (inversion, good to 10 digits)" in str(large)


@pytest.mark.parametrize(
    ("alternative", "pvalue", "low", "high"),
    [  # R's wilcox.test
        ("two-sided", 0.19958864664747, -0.17, 1.022),
        ("less", 0.91641299876594, -math.inf, 0.952),
        ("greater", 0.0997943233237351, 0.01, math.inf),
    ],
)
def test_the_shift_and_its_interval(alternative, pvalue, low, high):
    result = tg.groups_test([X, Y], alternative=alternative, alpha=0.1)
    found = [result.details[key] for key in ("shift", "low", "high", "superiority")]
    assert [result.statistic, result.pvalue] == pytest.approx([50, pvalue])
    assert found == pytest.approx([0.6, low, high, 50 / 72])
    assert result.details["interval_method"] == "exact"
    json.loads(result.render("json"), parse_constant=pytest.fail)


def test_the_interval_covers_as_often_as_it_says():
    """Over all the deals of 8 values: exactly so without ties, and at least so with them."""
    for values in ([1, 2, 3, 5, 8, 13, 21, 34], [1, 1, 1, 2, 2, 3, 3, 3]):
        covered = []
        for chosen in combinations(range(8), 3):
            groups = [np.take(values, chosen), np.delete(values, chosen)]
            details = tg.groups_test(groups, alpha=0.15).details
            covered.append(details["low"] <= 0 <= details["high"])
        excess = np.mean(covered) - details["confidence"]
        assert details["confidence"] >= 0.85
        assert excess == pytest.approx(0) if len(set(values)) == 8 else excess >= 0


@pytest.mark.parametrize("alternative", ["two-sided", "greater"])
def test_the_interval_of_large_groups_is_that_of_the_whole_count(alternative, monkeypatch):
    groups = np.split(np.random.default_rng(0).normal(size=125), [70])
    whole = tg.groups_test(groups, alternative=alternative).details
    inverted = partial(design.find_critical_value, method="inversion")
    monkeypatch.setattr(design, "find_critical_value", inverted)
    assert tg.groups_test(groups, alternative=alternative).details == whole | {
        "confidence": pytest.approx(whole["confidence"], abs=1e-13),
        "interval_method": "inversion",
    }


def test_the_first_group_and_the_control():
    plain = tg.groups_test({"x": X, "y": Y}, alternative="less")
    for given in ({"order": ["y", "x"]}, {"control": "x"}):
        turned = tg.groups_test({"x": X, "y": Y}, alternative="greater", **given)
        assert (turned.statistic, turned.pvalue) == (72 - plain.statistic, plain.pvalue)
        assert "y tends to be higher than x" in turned.conclusion
    assert "too few values" in str(tg.groups_test([[1, 2], [3, 4]]))


def test_pairs_equal_r_and_get_letters():
    result = tg.groups_test(THREE)
    # R's pairwise.wilcox.test
    expected = {"ab": 0.103896103896104, "ac": 0.025974025974026, "bc": 0.103896103896104}
    assert by_pair(result) == pytest.approx({frozenset(k): p for k, p in expected.items()})
    rows = [tuple(row.values()) for row in result.tables["groups"]]
    assert [(row[:3], row[4]) for row in rows] == [
        (("c", 6, 16.5), "a"),
        (("b", 5, 12), "ab"),
        (("a", 5, 4), "b"),
    ]
    assert "equal distributions" in str(result)


def test_each_group_against_a_control():
    result = tg.groups_test(THREE, control="b", alternative="greater", adjust="none")
    for row in result.tables["control"]:
        expected = stats.mannwhitneyu(THREE[row["group"]], THREE["b"], alternative="greater")
        assert row["pvalue"] == pytest.approx(expected.pvalue)
    dunn = tg.groups_test(THREE, control="b", alternative="greater", posthoc="dunn")
    assert [(row["z"] > 0, row["pvalue"] < 0.5) for row in dunn.tables["control"]] == [
        (True, True),
        (False, False),
    ]


def test_dunn_equals_scikit_posthocs():
    groups = {"a": [4, 5, 5, 6, 3], "b": [9, 8, 8, 10, 7, 5], "c": [3, 4, 2, 5]}
    expected = {"ab": 0.06742354123395823, "ac": 0.39443088625468303, "bc": 0.012042726591423596}
    found = by_pair(tg.groups_test(groups, posthoc="dunn"))
    assert found == pytest.approx({frozenset(pair): p for pair, p in expected.items()})


def test_many_pairs_get_the_same_pvalues_by_a_quicker_way(monkeypatch):
    groups = {"a": [1, 1, 2, 4], "b": [2, 3, 3, 4, 5, 5], "c": [7, 7, 7], "d": [7, 7]}
    few = tg.groups_test(groups), tg.groups_test(groups, method="asymptotic")
    monkeypatch.setattr(rows, "_MOST_ALONE", 1)
    many = tg.groups_test(groups), tg.groups_test(groups, method="asymptotic")
    for first, second in zip(few, many, strict=True):
        assert by_pair(first, "pvalue") == pytest.approx(by_pair(second, "pvalue"))
    assert by_pair(few[0], "pvalue")[frozenset("cd")] == 1


def test_groups_too_small_for_any_pair_to_differ_are_told_so():
    result = tg.groups_test([[1, 2, 3], [4, 5, 6], [7, 8, 9]])
    assert result.pvalue_exact == Fraction(6, 1680)
    assert "No pair could have differed" in str(result)


def test_simulation_agrees_with_the_count():
    for groups in (THREE, [X, Y]):
        low, high = tg.groups_test(groups, method="monte-carlo").interval
        assert low < tg.groups_test(groups).pvalue < high


def test_the_figure_has_the_letters_in_the_groups_order():
    axes = tg.groups_test(THREE).plot().axes[0]
    assert [text.get_text() for text in axes.get_xticklabels()] == ["a", "b", "c"]
    assert [text.get_text() for text in axes.texts] == ["b", "ab", "a"]


@pytest.mark.parametrize(
    ("text", "flags", "told"),
    [
        ("a,b\n1,\n2,\n3,\n", ["--layout", "wide"], "no values"),
        ("group,value\na,1\na,2\na,3\n", [], "at least 2 groups"),
        ("a,b,c\n4,4,4\n4,4,4\n", [], "no spread"),
        ("group,n,mean,sd\na,4,1,1\nb,4,2,1\n", [], "needs the observations"),
        ("a,b,c\n1,2,3\n5,4,6\n", ["--alternative", "less"], "needs a control"),
        ("a,b\n1,2\n5,4\n", ["--control", "z"], "no group 'z'"),
    ],
)
def test_bad_input_gets_one_line(text, flags, told, tmp_path, capsys):
    (tmp_path / "data.csv").write_text(text)
    assert main(["test", "groups", str(tmp_path / "data.csv"), *flags]) == 2
    [line] = capsys.readouterr().err.splitlines()
    assert told in line


@pytest.mark.parametrize("name", ["kruskal_wallis_cases.csv", "mann_whitney_ties.csv"])
def test_published_results(shared_data, name):
    for case in csv.DictReader((shared_data / name).read_text().splitlines()):
        groups = [list(map(float, group.split())) for group in case["groups"].split("|")]
        side = case.get("alternative", "two_sided").replace("_", "-")
        last_digit = 10.0 ** Decimal(case["p"]).as_tuple().exponent
        found = tg.groups_test(groups, alternative=side, two_sided="distance").pvalue
        assert found == pytest.approx(float(case["p"]), abs=last_digit / 2), case["case"]


def test_jonckheere_two_sided():
    falling = [[9, 7, 8, 5], [6, 5, 7], [1, 5, 2, 3]]
    one_sided = tg.ordered_test(falling, jonckheere=True, decreasing=True)
    result = tg.ordered_test(falling, jonckheere=True, alternative="two-sided")
    assert result.pvalue_exact == 2 * one_sided.pvalue_exact
    assert "evidence that the values tend to fall" in result.conclusion
    with pytest.raises(tg.InputError, match="one-sided"):
        tg.ordered_test(falling, ranks=True, alternative="two-sided")
