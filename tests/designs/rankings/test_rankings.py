import math
from fractions import Fraction

import numpy as np
import pytest
from scipy import stats

import naive
import tablegen as tg
from helpers import by
from tablegen.nulls.totals.normal_limits import control_tail, range_tail

EXAMPLE_4_1 = [[0, 1, 0, 2]] * 4 + [[1, 0, 0, 2]] * 2 + [[1, 0, 2, 0]] * 2
TIED = [[23, 58, 11, 24, 34], [23, 53, 10, 20, 40], [23, 54, 22, 21, 22]]


def ratings(seed, n=5, p=4):
    return np.random.default_rng(seed).integers(10, 14, (n, p))


def totals_of(result):
    return [row["total"] for row in sorted(result.tables["objects"], key=lambda row: row["object"])]


def test_stephens_example_4_1():
    result = tg.rankings_test(EXAMPLE_4_1, best="high", missing="last")
    assert (result.statistic, result.tables["extremes"][0]["total"]) == (48, 12)
    assert (result.pvalue_exact, result.method) == (Fraction(86273, 995328), "exact")
    largest = result.tables["extremes"][0]
    assert (largest["object"], largest["significant"], round(largest["pvalue"], 6)) == (
        "4",
        True,
        0.045104,
    )


def test_the_chi_square_is_scipys_and_the_exact_p_is_not():
    result = tg.rankings_test(TIED)
    expected = stats.friedmanchisquare(*np.transpose(TIED))
    assert round(result.pvalue, 7) == 0.0268056
    assert (result.details["chi_square"], result.details["pvalue_chi_square"]) == pytest.approx(
        tuple(expected)
    )
    asymptotic = tg.rankings_test(TIED, method="asymptotic")
    assert (asymptotic.pvalue, asymptotic.method) == (pytest.approx(expected.pvalue), "chi-square")


@pytest.mark.parametrize("alternative", ["two-sided", "greater", "less"])
@pytest.mark.parametrize("seed", range(4))
def test_every_p_value_given_ties_against_a_naive_count(seed, alternative):
    data = ratings(seed, n=4)
    scores = [naive.midranks(row) for row in data]
    r, vectors = np.sum(scores, axis=0).tolist(), naive.totals(scores)

    def tail(name, value, sign=1):
        turned = naive.histogram(vectors, lambda v: naive.STATISTICS[name]([sign * x for x in v]))
        return pytest.approx(float(naive.tail(turned, value)))

    result = tg.rankings_test(data, control=2, alternative=alternative, posthoc="range")
    assert result.pvalue == tail("S", naive.STATISTICS["S"](r))
    assert [row["pvalue"] for row in result.tables["extremes"]] == [
        tail("r_max", max(r)),
        tail("r_max", -min(r), -1),
    ]
    for row in result.tables["pairs"]:
        gap = r[int(row["higher"]) - 1] - r[int(row["lower"]) - 1]
        assert (row["difference"], row["pvalue"]) == (gap, tail("range", gap))
    for row in result.tables["control"]:
        gap, sign = r[int(row["object"]) - 1] - r[1], -1 if alternative == "less" else 1
        one_sided = tail("control", sign * gap, sign)
        assert row["pvalue"] == (
            tail("control_two_sided", abs(gap)) if alternative == "two-sided" else one_sided
        )


@pytest.mark.parametrize(
    ("options", "scores"),
    [
        ({}, [[4, 3, 2, 1], [0, 2, 1, 0], [1.5, 0, 1.5, 0]]),
        ({"k": 1}, [[1, 0, 0, 0], [0, 1, 0, 0], [0.5, 0, 0.5, 0]]),
        ({"scores": [10, 4, 1]}, [[10, 4, 1, 0], [0, 10, 4, 0], [7, 0, 7, 0]]),
        (
            {"k": 2, "unranked": -1.5},
            [[2, 1, -1.5, -1.5], [-1.5, 2, 1, -1.5], [1.5, -1.5, 1.5, -1.5]],
        ),
    ],
)
def test_scoring_schemes_against_scores_worked_by_hand(options, scores):
    result = tg.rankings_test(
        [[1, 2, 3, 4], [None, 1, 2, None], [1, None, 1, None]], missing="last", **options
    )
    exact = [list(map(Fraction, row)) for row in scores]
    counts = naive.histogram(naive.totals(exact), naive.STATISTICS["S"])
    assert totals_of(result) == np.sum(scores, axis=0).tolist()
    assert result.pvalue_exact == naive.tail(counts, naive.STATISTICS["S"](np.sum(exact, axis=0)))


def test_scores_with_many_digits_are_simulated():
    result = tg.rankings_test(
        ratings(0, 30), scores=[math.pi, math.e, math.sqrt(2)], best="high", draws=999
    )
    assert result.method == "monte-carlo"
    assert result.pvalue == pytest.approx(result.details["pvalue_chi_square"], abs=0.08)


def test_two_objects_give_the_sign_test():
    result = tg.rankings_test([[1, 2]] * 9 + [[2, 1]] * 2 + [[1.5, 1.5]])
    assert result.pvalue == pytest.approx(stats.binomtest(9, 11).pvalue)


@pytest.mark.parametrize("method", ["exact", "monte-carlo"])
@pytest.mark.parametrize("seed", range(3))
def test_relabelling_objects_or_reordering_judges_changes_nothing(seed, method):
    data, rng = ratings(seed, 7), np.random.default_rng(seed)
    other = rng.permutation(rng.permutation(data), axis=1)
    first, second = (
        tg.rankings_test(x, method=method, draws=2000, jobs=j) for x, j in ((data, 1), (other, 3))
    )
    assert (first.statistic, first.pvalue, first.details) == (
        second.statistic,
        second.pvalue,
        second.details,
    )


def test_monte_carlo_intervals_cover_the_exact_values():
    covered = 0
    for seed in range(40):
        exact = tg.rankings_test(ratings(seed), method="exact")
        low, high = tg.rankings_test(
            ratings(seed), method="monte-carlo", draws=2000, seed=seed
        ).interval
        covered += low <= exact.pvalue <= high
    assert covered >= 38  # A 99% interval misses three times in 40 with a chance below 1%.


def test_simulated_follow_ups_agree_with_exact_ones():
    data = np.random.default_rng(3).normal(size=(9, 4)) + np.arange(4) / 2
    exact, simulated = (
        tg.rankings_test(data, control=1, posthoc="range", method=m)
        for m in ("exact", "monte-carlo")
    )
    assert simulated.details["critical_difference"] == exact.details["critical_difference"]
    for name in ("extremes", "pairs", "control"):
        for ours, theirs in zip(simulated.tables[name], exact.tables[name], strict=True):
            assert ours["pvalue"] == pytest.approx(theirs["pvalue"], abs=0.006)
            assert ours.get("critical") == theirs.get("critical")


def test_beyond_counting_a_simulation_without_hits_gives_a_bound():
    data = [list(range(1, 13))] * 25
    result = tg.rankings_test(data, draws=999, method="monte-carlo")
    assert (result.method, result.draws) == ("bound", 999)
    assert (1 - result.pvalue) ** 999 == pytest.approx(5e-6)  # the chance of no hit, were p that
    assert result.tables["extremes"][0]["bound"] == pytest.approx(12.0**-24, rel=1e-12, abs=0)
    with pytest.raises(tg.TooLargeError, match="use the method auto"):
        tg.rankings_test(data, method="exact")


def test_auto_takes_a_stored_table_that_it_could_not_count_quickly():
    assert tg.rankings_test([list(range(1, 9))] * 10).pvalue_exact == Fraction(
        1, math.factorial(8) ** 9
    )


def test_normal_limits_against_scipy():
    for p, q in [(2, 1.0), (5, 3.9), (30, 6.0)]:
        assert range_tail(p, q) == pytest.approx(stats.studentized_range.sf(q, p, np.inf), rel=1e-6)
    assert range_tail(2, 20) == pytest.approx(2 * stats.norm.sf(20 / math.sqrt(2)), rel=1e-9, abs=0)
    normal = stats.multivariate_normal(cov=np.eye(3) + 1, seed=0)
    assert control_tail(4, False, 2.5) == pytest.approx(1 - normal.cdf([2.5] * 3), abs=1e-4)
    assert control_tail(4, True, 2.5) == pytest.approx(
        1 - normal.cdf([2.5] * 3, lower_limit=[-2.5] * 3), abs=1e-4
    )


@pytest.mark.parametrize(
    ("data", "options", "cause"),
    [
        ([[5, 5], [7, 7]], {}, "one score"),
        (TIED, {"control": "x"}, "no object 'x'"),
        (TIED, {"alternative": "less"}, "needs a control"),
        (TIED, {"k": 9}, "at most the number of objects"),
        (TIED, {"method": "fast"}, "method must be one of"),
        (TIED, {"colour": 1}, "unknown option colour"),
        ([[1], [2]], {}, "at least 2 columns"),
        ([], {}, "empty"),
        ([[1, 2], [1]], {}, "row 2 has 1 values"),
        (7, {}, "cannot read data"),
    ],
)
def test_bad_input_names_its_cause(data, options, cause):
    with pytest.raises(tg.InputError, match=cause):
        tg.rankings_test(data, **options)


def long_form(blocks):
    return [
        {"judge": b, "object": f"o{j}", "value": v}
        for b, block in enumerate(blocks)
        for j, v in block
    ]


UNEVEN = [
    [(0, 9), (1, 5), (1, 7), (2, 5)],
    [(0, 8), (2, 3)],
    [(1, 6), (2, 7), (0, 9)],
    [(3, 4), (4, 6)],
    [(4, 9), (3, 8)],
    [(2, 5)],
]


@pytest.mark.parametrize("weighting", ["none", "skillings-mack"])
def test_ties_replicates_and_unconnected_objects_against_a_naive_count(weighting):
    blocks, observed = [], np.zeros(5)
    for block in UNEVEN:
        targets, values = zip(*block, strict=True)
        weight = 1 if weighting == "none" else math.sqrt(12 / (len(block) + 1))
        scores = weight * (stats.rankdata(values) - (len(block) + 1) / 2)
        blocks.append((targets, scores.tolist()))
        np.add.at(observed, list(targets), scores)
    vectors = naive.block_totals(blocks, 5)
    inverse = np.linalg.pinv(
        np.cov(np.array(list(vectors)).T, fweights=list(vectors.values()), ddof=0), 1e-10
    )
    statistic = observed @ inverse @ observed
    result = tg.rankings_test(long_form(UNEVEN), missing="absent", weighting=weighting)
    assert (result.statistic, result.details["df"]) == (pytest.approx(statistic), 3)
    assert result.pvalue_exact == naive.tail(
        naive.histogram(vectors, lambda r: r @ inverse @ r), statistic, 1e-9
    )
    low, high = tg.rankings_test(
        long_form(UNEVEN), missing="absent", weighting=weighting, method="monte-carlo"
    ).interval
    assert low <= result.pvalue <= high
    assert "replicated cells" in str(result)


def test_durbins_beta_has_the_moments_of_a_naive_count():
    design = [[0, 1, 2], [0, 1, 3], [0, 2, 3], [1, 2, 3]]
    vectors = naive.block_totals([(block, (-1, 0, 1)) for block in design], 4)
    squares = np.repeat([sum(r * r for r in vector) for vector in vectors], list(vectors.values()))
    W = squares / squares.max()
    size = W.mean() * (1 - W.mean()) / W.var() - 1
    ranks = [(1, 2, 3), (1, 2, 3), (2, 1, 3), (1, 2, 3)]
    data = long_form([list(zip(*both, strict=True)) for both in zip(design, ranks, strict=True)])
    found = tg.rankings_test(data, missing="absent").details
    assert found["W"] == pytest.approx(found["S"] / squares.max())
    expected = stats.beta.sf(found["W"], W.mean() * size, (1 - W.mean()) * size)
    assert 0 < found["pvalue_beta"] == pytest.approx(expected)


def test_a_balanced_design_is_durbins_and_may_come_from_a_table(tmp_path):
    design = [[0, 1, 2], [0, 1, 3], [0, 2, 3], [1, 2, 3]]
    data = long_form([list(zip(block, (1, 2, 3), strict=True)) for block in design])
    tg.generate("durbin", blocks=design, out=tmp_path)
    for options in ({}, {"tables": tmp_path}):
        result = tg.rankings_test(data, missing="absent", **options)
        # Totals of +-3 and +-1 arise only from the 24 consistent orders.
        assert (result.test, result.statistic, result.pvalue_exact) == (
            "Durbin's test",
            pytest.approx(7.5),
            Fraction(24, 6**4),
        )
    assert by(result.tables["objects"], "object")["o0"]["total"] == 3
