"""Groups within strata. Expected values: every deal within the strata, with SciPy's ranks."""

import math
from collections import Counter
from fractions import Fraction
from itertools import permutations, product

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import tablegen as tg

ROLES = {"group": "arm", "value": "score", "strata": "site"}
TWO = {
    "north": {"a": [1, 2, 2], "b": [2, 5]},
    "south": {"a": [7, 9], "b": [8, 9, 12, 13]},
    "east": {"a": [3], "b": [1, 4, 4]},
}
THREE = {
    "north": {"a": [1, 2], "b": [2], "c": [5, 6]},
    "south": {"a": [7], "b": [8, 9], "c": [9]},
    "east": {"b": [1], "c": [3, 4]},
}
# Within each sex the drug scores lower. But men score higher, and most of them had the drug.
SIMPSON = {
    "women": {"drug": [1, 2], "placebo": [3, 4, 5, 6, 7, 8]},
    "men": {"drug": [11, 12, 13, 14, 15, 16], "placebo": [17, 18]},
}


def columns(strata):
    rows = [(s, g, x) for s, own in strata.items() for g, values in own.items() for x in values]
    return dict(zip(("site", "arm", "score"), map(list, zip(*rows, strict=True)), strict=True))


def run(strata, **options):
    return tg.groups_test(columns(strata), **ROLES, **options)


def every_deal(strata, names):
    """The groups' sums of centred ranks over N + 1, in each deal. The first deal is the data."""
    parts = []
    for own in strata.values():
        labels = [g for g in names for _ in own.get(g, ())]
        doubled = 2 * stats.rankdata([x for g in names for x in own.get(g, ())])
        scores = np.array([Fraction(int(x), 2 * len(labels) + 2) - Fraction(1, 2) for x in doubled])
        deals = dict.fromkeys(permutations(labels))
        parts.append([[scores[np.array(deal) == g].sum() for g in names] for deal in deals])
    return np.array([np.sum(deal, axis=0) for deal in product(*parts)])


def naive_pvalues(strata, names):
    sums = every_deal(strata, names)[:, 0]
    less, greater, distance = (
        Fraction(int(holds.sum()), len(sums))
        for holds in (sums <= sums[0], sums >= sums[0], abs(sums) >= abs(sums[0]))
    )
    return {
        "less": less,
        "greater": greater,
        "distance": distance,
        "doubled": min(2 * less, 2 * greater, 1),
    }


def asking(rule):
    return {"alternative" if rule in ("less", "greater") else "two_sided": rule}


@pytest.mark.parametrize("rule", ["less", "greater", "doubled", "distance"])
def test_two_groups_by_every_method(rule):
    expected = naive_pvalues(TWO, "ab")[rule]
    assert run(TWO, **asking(rule)).pvalue_exact == expected
    inverted = run(TWO, method="inversion", **asking(rule))
    assert abs(inverted.pvalue - expected) <= inverted.error < 1e-7
    low, high = run(TWO, method="monte-carlo", **asking(rule)).interval
    assert low < expected < high


def test_the_figures_of_two_groups():
    result, sums = run(TWO), every_deal(TWO, "ab")[:, 0].astype(float)
    assert result.statistic == pytest.approx(sums[0] + 6 / 2)
    assert result.details["z"] == pytest.approx(sums[0] / sums.std())
    sizes = np.array([list(map(len, own.values())) for own in TWO.values()])
    u = np.array([stats.mannwhitneyu(*own.values()).statistic for own in TWO.values()])
    shares, weights = u / sizes.prod(axis=1), sizes.prod(axis=1) / (sizes.sum(axis=1) + 1)
    assert result.details["superiority"] == pytest.approx(np.average(shares, weights=weights))
    table = result.tables["strata"]
    assert table.column("superiority") == pytest.approx(shares)
    assert [[row["n"], row["others"]] for row in table] == sizes.tolist()
    turned = run(TWO, control="a", alternative="greater")
    assert turned.pvalue_exact == naive_pvalues(TWO, "ab")["less"]
    assert turned.tables["strata"].column("superiority") == pytest.approx(1 - shares)


def test_simpsons_paradox():
    pooled = tg.groups_test(columns(SIMPSON), group="arm", value="score")
    result = run(SIMPSON)
    assert pooled.details["superiority"] > 0.5 > result.details["superiority"] == 0
    assert pooled.pvalue > 0.5
    assert result.pvalue_exact == Fraction(2, 28 * 28)
    [drug, placebo] = result._picture.values
    assert drug.mean() < placebo.mean()
    assert "shift" not in result.details


@pytest.mark.parametrize(("shift", "grades"), [(0.3, 0), (3, 0), (0.5, 1), (-0.3, 2), (2, 2)])
def test_inversion_on_a_lattice_too_fine_for_it_holds_the_count(shift, grades):
    random, strata = np.random.default_rng(4), {}
    for site, (m, n) in enumerate([(12, 16), (17, 13), (9, 13), (7, 9), (25, 15)][: 4 + grades]):
        a, b = random.normal(shift, size=m), random.normal(size=n)
        cut = np.linspace(0, 1, grades)
        strata[site] = (
            {"a": np.digitize(a, cut), "b": np.digitize(b, cut)} if grades else {"a": a, "b": b}
        )
    counted, inverted = (
        run(strata, method=way, alternative="greater") for way in ("exact", "inversion")
    )
    assert abs(inverted.pvalue - counted.pvalue) <= inverted.error < 0.05 * counted.pvalue


def test_a_tail_that_inversion_cannot_resolve_gets_a_proven_bound():
    sizes = range(10, 18)
    result = run({n: {"a": range(n), "b": range(n, 2 * n)} for n in sizes})
    truth = 2 / math.prod(math.comb(2 * n, n) for n in sizes)
    assert result.method == "bound"
    assert truth <= result.pvalue < 1e6 * truth


def test_one_large_stratum_is_mann_and_whitneys_test():
    a, b = np.random.default_rng(1).integers(5, size=(2, 600)) + np.array([[1], [0]])
    found, expected = run({"one": {"a": a, "b": b}}), tg.groups_test([a, b])
    assert found.method == "inversion"
    assert abs(found.pvalue - expected.pvalue) <= found.error < 1e-4 * expected.pvalue < 1e-20


@pytest.mark.parametrize("method", ["exact", "inversion"])
def test_matched_pairs_give_the_sign_test(method):
    strata = {i: {"a": [int(i < 800)], "b": [0.5]} for i in range(1000)}
    expected = stats.binomtest(800, 1000).pvalue
    assert run(strata, method=method).pvalue == pytest.approx(expected, rel=1e-4, abs=0)


def test_three_groups_and_their_pairs():
    sums = every_deal(THREE, "abc").astype(float)
    forms = np.einsum("ij,jk,ik->i", sums, np.linalg.pinv(np.cov(sums.T, ddof=0), 1e-10), sums)
    result = run(THREE, control="a", alternative="greater")
    assert result.statistic == pytest.approx(forms[0])
    assert result.pvalue_exact == Fraction(int((forms >= forms[0] - 1e-9).sum()), len(forms))
    for row in result.tables["pairs"]:
        expected = naive_pvalues(THREE, row["higher"] + row["lower"])
        assert row["pvalue"] == pytest.approx(expected["doubled"])
        assert expected["greater"] < expected["less"]
    for row in result.tables["control"]:
        assert row["pvalue"] == pytest.approx(naive_pvalues(THREE, row["group"] + "a")["greater"])


def test_one_stratum_gives_kruskal_and_wallis_h():
    groups = {"a": [1, 2, 4], "b": [4, 5, 7], "c": [3, 9]}
    found = run({"one": groups})
    assert found.statistic == pytest.approx(stats.kruskal(*groups.values()).statistic)
    assert found.pvalue_exact == tg.groups_test(groups).pvalue_exact


def test_idle_strata_add_nothing_and_are_counted():
    result = run(TWO | {"lone": {"b": [1, 5]}, "flat": {"a": [2], "b": [2, 2]}})
    assert (result.statistic, result.pvalue) == (run(TWO).statistic, run(TWO).pvalue)
    assert (
        "2 with one group or one distinct value add nothing (5 observations)" in result.reading[-1]
    )
    assert result.tables["strata"].column("superiority")[-2:] == [None, 0.5]
    apart = run(THREE | {"lone": {"d": [1, 2]}})
    assert (apart.pvalue, apart.details["df"]) == (run(THREE).pvalue, 2)
    assert "No stratum links d with" in str(apart)
    assert len(apart.plot().axes[0].get_xticklabels()) == 4


def test_the_pairs_of_many_groups_are_left_out():
    strata = {site: {f"g{g}": [g * site % 7] for g in range(13)} for site in (1, 2, 3)}
    result = run(strata, method="asymptotic")
    assert "Pairs are left out" in str(result)
    friedman = stats.friedmanchisquare(*([g * site % 7 for site in (1, 2, 3)] for g in range(13)))
    assert result.pvalue == pytest.approx(friedman.pvalue)


def test_frames_counts_and_levels():
    words, table = [f"grade {chr(122 - x)}" for x in range(14)], columns(TWO)
    tally = Counter(zip(table["site"], table["arm"], np.take(words, table["score"]), strict=True))
    frame = pd.DataFrame([(*key, n) for key, n in tally.items()], columns=[*table, "n"])
    found = tg.groups_test(frame, **ROLES, count="n", levels=words, order=["b", "a"])
    assert found.pvalue_exact == run(TWO).pvalue_exact
    assert found.details["z"] == -run(TWO).details["z"]


def test_a_question_offers_the_strata(cli, tmp_path):
    frame, file = pd.DataFrame(columns(SIMPSON)), tmp_path / "trial.csv"
    frame.to_csv(file, index=False)
    assert "--group arm --value score --strata site" in cli("test groups", file).err
    assert "--strata" not in cli("test ordered", file).err
    assert cli("test groups", file, "--strata site --format json").json["pvalue"] == 2 / 784
    frame.assign(count=[1, 2] * 8).to_csv(file, index=False)
    assert "--group arm --value score --count count --strata site" in cli("test groups", file).err
    frame.assign(site=[math.nan, *frame.site[1:]]).to_csv(file, index=False)
    assert "lack a stratum" in cli("test groups", file, "--strata site").err
    dropped = cli("test groups", file, "--strata site --as-is --format json").json
    assert dropped["pvalue"] == pytest.approx(2 / 7 / 28)


def test_what_would_pool_the_strata_refuses_them():
    with pytest.raises(tg.InputError, match="strata"):
        tg.ordered_test(columns(TWO), **ROLES)
    with pytest.raises(tg.InputError, match="strata"):
        tg.power("mann_whitney", n=10, pilot=columns(TWO), **ROLES)


@pytest.mark.parametrize(
    ("strata", "options", "told"),
    [
        ({"x": {"a": [1, 2]}, "y": {"b": [3, 4]}}, {}, "no stratum has two groups"),
        (THREE, {"posthoc": "dunn"}, "would pool the strata"),
        (THREE, {"alternative": "less"}, "needs a control"),
        (TWO, {"layout": "count-rows"}, "go with a long table"),
    ],
)
def test_bad_input(strata, options, told):
    with pytest.raises(tg.InputError, match=told):
        run(strata, **options)
