import numpy as np
import pandas as pd
import pytest
from scipy import stats

import tablegen as tg
from helpers import by


def ranks_from(rng, n, loadings, shifts=0):
    """Objects with a loading move together. By symmetry, equal shifts give equal mean ranks."""
    merit = shifts + rng.normal(size=(n, len(loadings))) + rng.normal(size=(n, 1)) * loadings
    return merit.argsort(axis=1).argsort(axis=1) + 1


def test_equal_covariances_give_friedmans_chi_square():
    means, m, n = np.array([1.9, 2.4, 2.6, 3.1]), 4, 30
    result = tg.mean_ranks_test(means=means, dispersion=1.4 * (np.eye(m) - 1 / m), n=n)
    assert (result.details["rho"], result.details["df"]) == pytest.approx((1, 3))
    assert result.statistic == pytest.approx(
        12 * n / (m * (m + 1)) * ((means - 2.5) ** 2).sum()
    )  # (2.4)
    assert result.details["delta"] ** 2 == pytest.approx(1.4 / n * stats.chi2.isf(0.05, 3))  # (5.2)


def test_summary_figures_give_what_the_rankings_give(saved):
    ranks = ranks_from(np.random.default_rng(0), 40, [2, 2, 0, 0])
    means, dispersion = ranks.mean(axis=0), np.cov(ranks.T)
    lines = [
        ",".join(map(str, [name, mean, *row]))
        for name, mean, row in zip("abcd", means, dispersion, strict=True)
    ]
    file = saved("\n".join(["object,mean,a,b,c,d", *lines[::-1]]))
    expected = tg.mean_ranks_test(ranks).pvalue
    assert tg.mean_ranks_test(means=means, dispersion=dispersion, n=40).pvalue == pytest.approx(
        expected
    )
    assert tg.mean_ranks_test(file, n=40).pvalue == pytest.approx(expected)


def test_labelled_summary_figures_are_matched_by_name():
    frame = pd.DataFrame(ranks_from(np.random.default_rng(0), 40, [2, 2, 0, 0]), columns=[*"abcd"])
    expected = pytest.approx(tg.mean_ranks_test(frame, subset=["a", "b"]).pvalue)
    asked = {"dispersion": frame.cov().iloc[::-1], "n": 40, "subset": ["a", "b"]}
    assert tg.mean_ranks_test(means=frame.mean()[[*"cadb"]], **asked).pvalue == expected
    assert tg.mean_ranks_test(means=frame.mean().tolist(), **asked).pvalue == expected
    with pytest.raises(tg.InputError, match="column of the dispersion"):
        tg.mean_ranks_test(means=frame.mean().rename({"d": "e"}), **asked)


def test_orthogonal_contrasts_and_groups_add_up_to_scipys_friedman_statistic():
    ranks = ranks_from(np.random.default_rng(1), 25, [0] * 4)
    contrasts = [[1, -1, 0, 0], {"3": 1, "4": -1}, [1, 1, -1, -1]]
    tables = tg.mean_ranks_test(ranks, contrasts=contrasts, groups=[[1, 2]]).tables
    parts = [[row["chi_square"] for row in tables[name]] for name in ("contrasts", "groups")]
    assert parts[0] == pytest.approx(parts[1])
    assert sum(parts[0]) == pytest.approx(stats.friedmanchisquare(*ranks.T).statistic)


def test_one_contrast_is_scipys_paired_t_test():
    ranks = ranks_from(np.random.default_rng(2), 12, [0] * 4, [0, 0.7, 0, 0])
    result = tg.mean_ranks_test(ranks, subset=[1, 2], contrasts=[{1: 1, 2: -1}])
    expected = pytest.approx(stats.ttest_rel(ranks[:, 0], ranks[:, 1]).pvalue)
    assert result.pvalue == expected
    assert result.tables["contrasts"][0]["pvalue_robust"] == expected
    df, ratio = result.tables["subset"][0]["df"], result.details["radius"] / result.details["delta"]
    assert (df, result.method) == (pytest.approx(1), "F")
    df = tg.mean_ranks_test(ranks).details["df"]
    assert ratio**2 == pytest.approx(df * stats.f.isf(0.05, df, 11 * df) / stats.chi2.isf(0.05, df))


def test_three_judges_prove_no_more_than_their_signs():
    with pytest.warns(UserWarning, match="fewer than 10 judges"):
        result = tg.mean_ranks_test([[1, 3, 2, 4], [1, 4, 2, 3], [1, 3, 4, 2]], subset=[1, 2])
    assert result.pvalue == stats.binomtest(3, 3).pvalue


def rates(trials, draw, pvalues):
    rng = np.random.default_rng(7)
    return (np.array([pvalues(draw(rng)) for _ in range(trials)]) <= 0.05).mean(axis=0)


NOMINAL = pytest.approx(0.05, abs=0.021)  # three standard errors of 1,000 trials


def test_sizes_where_judges_move_a_subset_together():
    def pvalues(ranks):
        result = tg.mean_ranks_test(ranks, subset=[1, 2, 3], contrasts=[{1: 1, 4: -1}])
        versions = by(result.tables["subset"], "version")
        assert result.pvalue == versions["linhart"]["pvalue"]
        robust = result.tables["contrasts"][0]["pvalue_robust"]
        return result.details["pvalue_all"], result.pvalue, robust, versions["kanno"]["pvalue"]

    *held, published = rates(
        1000, lambda rng: ranks_from(rng, 50, [2, 2, 2, 0, 0, 0, 0, 0]), pvalues
    )
    assert held == [NOMINAL] * 3
    assert published < 0.025


def test_sizes_under_equal_covariances():
    def pvalues(ranks):
        tables = tg.mean_ranks_test(
            ranks, subset=[1, 2, 3], contrasts=[[2, -1, -1, 0, 0]], groups=[[1, 2]]
        ).tables
        return [
            row["pvalue"] for row in (tables["subset"][2], *tables["contrasts"], *tables["groups"])
        ]

    assert list(rates(1000, lambda rng: ranks_from(rng, 60, [0] * 5), pvalues)) == [NOMINAL] * 5


def test_robust_sizes_where_the_other_objects_differ():
    def pvalues(ranks):
        tables = tg.mean_ranks_test(ranks, contrasts=[{1: 1, 2: -1}], groups=[[1, 2, 3]]).tables
        return [row["pvalue_robust"] for row in (*tables["contrasts"], *tables["groups"][:2])]

    found = rates(1000, lambda rng: ranks_from(rng, 50, [0] * 6, [0, 0, 0, 3, 3, 3]), pvalues)
    assert list(found) == [NOMINAL] * 3


def test_simultaneous_intervals_cover_true_mean_ranks():
    shifts, loadings = np.array([0, 0.5, 1, 1]), [1, 1, 0, 0]
    truth = ranks_from(np.random.default_rng(0), 400_000, loadings, shifts).mean(axis=0)

    def outside_the_sphere(ranks):
        radius = tg.mean_ranks_test(ranks).details["radius"]
        return [float(np.linalg.norm(ranks.mean(axis=0) - truth) <= radius)]

    assert list(
        rates(1000, lambda rng: ranks_from(rng, 80, loadings, shifts), outside_the_sphere)
    ) == [NOMINAL]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"data": [[1, 2, 3]] * 4}, "rank alike"),
        ({"data": [[1, 2, 3], [3, 1, 2]], "contrasts": [[1, 1, 0]]}, "sum to 0"),
        ({"data": [[1, 2, 3], [3, 1, 2]], "subset": [1]}, "at least 2"),
        ({"data": [[1, 2, 3], [3, 1, 2]], "groups": [[1, 2], [2]]}, "only once"),
        ({"means": [1, 1], "dispersion": [[1, -1], [-1, 1]], "n": 5}, "sum to 3"),
        ({"means": [1, 2], "dispersion": [[1, 0], [0, 1]], "n": 5}, "sums to 0"),
        ({"means": [1, 2]}, "all of means"),
    ],
)
def test_bad_input_names_its_cause(arguments, cause):
    with pytest.raises(tg.InputError, match=cause):
        tg.mean_ranks_test(**arguments)
