import csv
from fractions import Fraction
from itertools import combinations_with_replacement, pairwise, product

import numpy as np
import pytest
from scipy import stats

import tablegen as tg

ALTERNATIVES = ("two-sided", "less", "greater")
DARWIN = [6, 8, 14, 16, 23, 24, 28, 29, 41, -48, 49, 56, 60, -67, 75]


def naive_pvalue(differences, alternative, zeros="pratt", sign=False):
    d = np.array([each for each in differences if each or zeros == "pratt"])
    ranks = (np.ones(len(d)) if sign else stats.rankdata(abs(d)))[d != 0]
    sums = np.array(list(product((0, 1), repeat=len(ranks)))) @ ranks
    value = ranks[d[d != 0] > 0].sum()
    less, greater = (
        Fraction(int(hits.sum()), len(sums)) for hits in (sums <= value, sums >= value)
    )
    return {"less": less, "greater": greater}.get(alternative, min(2 * less, 2 * greater, 1))


def naive_interval(differences, alternative, alpha, sign):
    """Try a centre between every two of Walsh's averages, and one beyond each end."""
    walsh = sorted({(a + b) / 2 for a, b in combinations_with_replacement(differences, 2)})
    kept = [
        gap
        for gap in pairwise([-np.inf, *walsh, np.inf])
        if naive_pvalue(differences - np.clip(np.mean(gap), -99, 99), alternative, sign=sign)
        > alpha
    ]
    return (kept[0][0], kept[-1][1]) if kept else (walsh[0], walsh[0])


@pytest.mark.parametrize("sign", [False, True])
@pytest.mark.parametrize("alternative", ALTERNATIVES)
@pytest.mark.parametrize("seed", range(6))
def test_against_an_enumeration(seed, alternative, sign):
    d = np.random.default_rng(seed).integers(-2 - seed, 5 + seed**2, 4 + seed)
    for zeros in ("pratt", "drop"):
        found = tg.signed_rank_test(d, zeros=zeros, alternative=alternative, sign=sign, alpha=0.1)
        assert found.pvalue_exact == naive_pvalue(d, alternative, zeros, sign)
    interval = found.details["low"], found.details["high"]
    assert interval == naive_interval(d, alternative, Fraction(1, 10), sign)
    assert found.details["interval_method"] == "exact"


def test_darwins_plants_as_in_r():
    """wilcox.test(d, conf.int = TRUE) gives V = 96, p = 0.04126, 25 and 4 to 41.5."""
    found = tg.signed_rank_test(DARWIN)
    assert (found.statistic, round(found.pvalue, 5)) == (96, 0.04126)
    assert [found.details[key] for key in ("pseudo_median", "low", "high")] == [25, 4, 41.5]


def test_before_and_after_as_in_coin():
    data = {"before": [7, 8, 6, 9, 5, 7, 8, 6, 7, 9], "after": [3, 4, 7, 4, 5, 2, 3, 7, 3, 4]}
    found = tg.signed_rank_test(data)
    assert found.pvalue == 0.02734375
    assert "before tends to lie above after" in found.conclusion
    assert tg.signed_rank_test(data, zeros="drop").pvalue == 0.015625
    assert "after tends to lie below" in tg.signed_rank_test(data, x="after", y="before").conclusion


def test_published_cases_with_ties(shared_data):
    with open(shared_data / "signed_rank_ties.csv") as file:
        for row in csv.DictReader(file):
            zeros = "pratt" if row["zeros"] == "pratt" else "drop"
            found = tg.signed_rank_test(list(map(int, row["differences"].split())), zeros=zeros)
            assert found.pvalue == pytest.approx(float(row["p"]), rel=5e-4)


def test_differences_that_rounding_would_part_are_tied():
    before, after = [100.3, 2.3, 0.3, 7.1, 5.5, 9.4], [100.1, 2.5, 0.1, 6.8, 5.2, 8.9]
    found, whole = tg.signed_rank_test((before, after)), tg.signed_rank_test([2, -2, 2, 3, 3, 5])
    assert (found.statistic, found.pvalue) == (whole.statistic, whole.pvalue)
    assert found.details["high"] == pytest.approx(whole.details["high"] / 10)


def test_a_large_sample_is_exact_and_every_method_agrees():
    d = np.random.default_rng(1).normal(0.1, 1, 400).round(1)
    exact = tg.signed_rank_test(d)
    assert (exact.method, exact.pvalue_exact, exact.details["interval_method"]) == (
        "exact",
        None,
        "exact",
    )
    for method, used in (("series", "inversion"), ("monte-carlo", "monte-carlo")):
        found = tg.signed_rank_test(d, method=method)
        assert found.method == used
        assert abs(found.pvalue - exact.pvalue) <= found.error
    normal = stats.wilcoxon(d, zero_method="pratt", method="asymptotic").pvalue
    assert tg.signed_rank_test(d, method="asymptotic").pvalue == pytest.approx(normal)
    assert exact.details["pvalue_normal"] == pytest.approx(normal)


def test_an_untied_interval_is_the_textbooks():
    d = np.random.default_rng(2).normal(size=90)
    walsh = sorted((a + b) / 2 for a, b in combinations_with_replacement(d, 2))
    cut, found = (
        tg.critical_value("signed_rank", n=90, alpha=0.01).value,
        tg.signed_rank_test(d, alpha=0.01),
    )
    assert (found.details["low"], found.details["high"]) == (walsh[cut], walsh[-1 - cut])


def test_too_few_for_an_interval():
    found = tg.signed_rank_test([1, 2, 3])
    assert "too few differences" in str(found)
    assert found.to_dict()["details"]["low"] is None


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        ({"a": [1, 2, 3], "b": [1, 2, 3]}, {}, "every difference is zero"),
        ([0.0, 0.0], {"sign": True}, "every difference is zero"),
        (DARWIN, {"zeros": "split"}, "zeros"),
        (DARWIN, {"alternative": "up"}, "alternative"),
    ],
)
def test_bad_input(data, options, message):
    with pytest.raises(tg.InputError, match=message):
        tg.signed_rank_test(data, **options)


def test_other_tests_point_here():
    data = {"before": [7, 8, 6, 9.5], "after": [3, 4, 7, 4]}
    with pytest.raises(tg.InputError, match="signed_rank_test"):
        tg.pairs_test(data)
    assert "test signed-rank" in " ".join(tg.rankings_test(data).notes)
    assert "test signed-rank" in " ".join(tg.pairs_test([("a", "b", d) for d in DARWIN]).notes)
    assert "signed-rank" not in str(tg.rankings_test([[1, 2], [2, 1], [1, 2]]))
