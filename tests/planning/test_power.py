import math
from itertools import combinations

import numpy as np
import pytest
from scipy import stats

import naive
import tablegen as tg

DRAWS = 20_480
SHIFTS = [-0.5, 0.2, 0.0, 0.9]


def near(found, expected, draws=math.inf):
    """Within four standard errors, where `expected` may come from so many draws itself."""
    variance = expected * (1 - expected) * (1 / found.draws + 1 / draws)
    return abs(found.power - expected) <= 4 * math.sqrt(variance)


def sign_test_power(n, chance):
    """Two-sided at 5%, from the binomial distribution alone."""
    least = int(stats.binom.isf(0.025, n, 0.5)) + 1
    return stats.binom.sf(least - 1, n, chance) + stats.binom.cdf(n - least, n, chance)


@pytest.mark.parametrize(
    ("density", "chance"),
    [
        ("normal", stats.norm.cdf(0.7 / math.sqrt(2))),
        ("uniform", 1 - (1 - 0.7 / math.sqrt(12)) ** 2 / 2),
        ("exponential", stats.laplace.cdf(0.7)),
        (
            "logistic",
            stats.logistic.expect(lambda x: stats.logistic.cdf(x + 0.7 * math.pi / 3**0.5)),
        ),
        ("laplace", stats.laplace.expect(lambda x: stats.laplace.cdf(x + 0.7 * 2**0.5))),
    ],
)
def test_two_objects_follow_the_binomial(density, chance):
    found = tg.power("S", shifts=[0.7, 0], n=25, density=density)
    assert near(found, sign_test_power(25, chance))
    assert found.level == pytest.approx(sign_test_power(25, 0.5))
    assert max(abs(end - found.power) for end in found.interval) <= 0.005


@pytest.mark.parametrize(("shift", "wanted"), [(1, 0.8), (0.75, 0.7)])
def test_the_sample_size_of_the_sign_test(shift, wanted):
    chance = stats.norm.cdf(shift / math.sqrt(2))
    enough = {n: sign_test_power(n, chance) >= wanted for n in range(1, 200)}
    found = tg.power("S", shifts=[shift, 0], power=wanted)
    assert found.n == min(n for n in enough if enough[n])
    assert found.n < found.n_steady == 1 + max(n for n in enough if not enough[n])
    assert "falls back" in str(found)
    assert found.power == tg.power("S", shifts=[shift, 0], n=found.n, jobs=1).power


@pytest.mark.parametrize(
    ("statistic", "design"),
    [
        *((name, {"k": 2}) for name in ("S", "r_max", "range", "control", "control_two_sided")),
        ("r_min", {}),
        ("S", {"scores": ["2e-9", "1e-9"]}),
        ("r_max", {"scores": [10**12 + step for step in (2, 1, 0, 0)]}),
        ("page", {"scores": [9, 4, 4, -1]}),
        *((name, {}) for name in ("page", "T_k", "chi_bar", "H_bar", "jonckheere")),
    ],
)
def test_with_no_shift_the_power_is_the_attained_level(statistic, design):
    n = 3 if statistic == "H_bar" else 7
    found = tg.power(statistic, shifts=[1, 1, 1, 1], n=n, alpha=0.1, draws=DRAWS, **design)
    assert 0.02 < found.level <= 0.1
    assert near(found, found.level)


def test_the_level_of_normal_theory_is_simulated_for_other_noise():
    found = tg.power("chi_bar", shifts=[0, 0, 0], n=1, alpha=0.001, density="exponential")
    assert found.level_method == "monte-carlo"
    assert found.level == found.power > 0.003


@pytest.mark.parametrize("statistic", ["S", "r_max", "range", "control", "page"])
def test_judges_equal_a_naive_simulation(statistic):
    found = tg.power(statistic, shifts=SHIFTS, k=2, n=8, draws=DRAWS)
    values = np.random.default_rng(1).normal(size=(4000, 8, 4)) + SHIFTS
    totals = np.maximum(stats.rankdata(values, axis=2) - 2, 0).sum(axis=1).astype(int).tolist()
    of_totals = naive.STATISTICS.get(statistic, lambda r: np.dot(r, [1, 2, 3, 4]))
    assert near(found, np.mean([of_totals(r) >= found.critical_value for r in totals]), 4000)


@pytest.mark.parametrize("statistic", ["T_k", "chi_bar", "H_bar", "jonckheere"])
def test_groups_equal_a_naive_simulation(statistic):
    def value(groups):
        if statistic == "jonckheere":
            return sum(x < y for a, b in combinations(groups, 2) for x in a for y in b)
        if statistic == "H_bar":
            groups = stats.rankdata(groups).reshape(groups.shape)
        fit = np.array(naive.isotonic(groups.sum(axis=1).tolist(), [3] * 4), float)
        divisor = {"T_k": 12 * groups.var(), "chi_bar": 1, "H_bar": 12 * 13 / 12}[statistic]
        return 3 * ((fit - groups.mean()) ** 2).sum() / divisor + 1e-9

    found = tg.power(statistic, shifts=SHIFTS[::-1], decreasing=True, n=[2, 3], draws=DRAWS)
    studies = np.random.default_rng(2).normal(size=(1500, 4, 3)) + np.c_[SHIFTS]
    assert near(found, np.mean([value(groups) >= found.critical_value for groups in studies]), 1500)


def test_a_pilots_judges_are_resampled():
    """Eight prefer A and two B, so the tests are sign tests with a chance of 0.8."""
    pilot = {"A": [5] * 8 + [1, 1], "B": [2] * 10}
    assert near(tg.power("S", pilot=pilot, n=15), sign_test_power(15, 0.8))
    one_sided = stats.binom.sf(11, 15, 0.8)
    assert near(tg.power("control", pilot=pilot, control="B", n=15), one_sided)
    assert near(tg.power("control", pilot=pilot, control="A", best="low", n=15), one_sided)
    for best in ("low", "high"):
        assert near(tg.power("page", pilot=pilot, order=["B", "A"], best=best, n=15), one_sided)
        assert near(tg.power("page", pilot=pilot, decreasing=True, best=best, n=15), one_sided)


def test_a_pilots_ties_are_kept():
    """Closed form: m ~ Binomial(n, 1/2) judges name one object, the first with a chance of 0.8."""

    def power(n):
        return sum(
            stats.binom.pmf(m, n, 0.5) * stats.binom.pmf(a, m, 0.8)
            for m in range(1, n + 1)
            for a in range(m + 1)
            if tg.distribution("S", p=3, k=1, n=m).pvalue(a**2 + (m - a) ** 2 - m**2 / 3) <= 0.05
        )

    pilot = [[1, 0, 0]] * 4 + [[1, 1, 1]] * 5 + [[0, 1, 0]]
    found = tg.power("S", pilot=pilot, best="high", power=0.8)
    assert power(19) < 0.8 < power(20)
    assert found.n == 20
    assert near(found, power(20))
    assert found.critical_value is None
    assert 0.02 < found.level < 0.05


@pytest.mark.parametrize(("statistic", "test"), [("S", tg.rankings_test), ("page", tg.trend_test)])
def test_a_pilot_with_many_kinds_of_ties_equals_the_real_test(statistic, test):
    random = np.random.default_rng(0)
    pilot = 10 * random.integers(1, 4, (15, 4)) + [0, 0, 0, 10]
    found = tg.power(statistic, pilot=pilot, best="high", n=8, draws=DRAWS)
    studies = pilot[random.integers(15, size=(150, 8))]
    assert near(found, np.mean([test(s, best="high").pvalue <= 0.05 for s in studies]), 150)


def test_a_pilot_of_first_choices_is_simulated_as_one():
    pilot = [[1, None, None]] * 3 + [[None, 1, None], [None, None, 1]]
    found = tg.power("S", pilot=pilot, missing="last", n=12, draws=DRAWS)
    assert found.design == "k=1"
    assert found.critical_value == tg.critical_value("S", p=3, k=1, n=12).value


def test_a_pilots_groups_give_shifts():
    """The pooled sd is 2, and for two groups chi_bar is the one-sided z test."""
    found = tg.power("chi_bar", pilot=[[0, 2, 4], [1, 3, 5]], n=20, draws=DRAWS)
    assert near(found, stats.norm.sf(stats.norm.isf(0.05) - 0.5 * math.sqrt(10)))


def test_designs_side_by_side(cli, tmp_path):
    command = "power S --shifts -0.9,0,0,0 --k 1,4 --scores 2,1 --draws 5000 --format json"
    at_n, sized = cli(command, "--n 12").json, cli(command, "--power 0.4 --plot power.svg").json
    powers = {row["design"]: row["power"] for row in at_n["tables"]["designs"]}
    # Asking for the best alone says least about an object that is worse than the rest.
    assert powers["k=1"] < powers["k=2"] < powers["k=4"] == at_n["power"]
    assert sized["n"] == min(row["n"] for row in sized["tables"]["designs"])
    assert {"n", "power", "interval", "level"} <= set(sized)
    assert (tmp_path / "power.svg").stat().st_size > 1000
    lines = (
        tg.power("page", shifts=[0, 1, 2], k=[1, 3], n=[2, 4, 6], draws=999).plot().axes[0].lines
    )
    assert [list(line.get_xdata()) for line in lines[:2]] == [[2, 4, 6]] * 2


def test_a_study_too_small_to_reject():
    found = tg.power("S", shifts=[5, 0], n=3)
    assert (found.power, found.interval, found.level) == (0, (0, 0), 0)


def test_triples_and_pairs(cli):
    ratings = [0.3, 0.3, 0.2, 0.2]
    found = cli("power triples --ratings .3,.3,.2,.2 --power 0.8 --format json").json
    assert found["n"] == tg.triples_repetitions(ratings, 0.8)
    assert found["power"] == tg.triples_power(ratings, found["n"])
    found = tg.power("pairs", shifts=[0, 0, 0.5], block_size=7, power=0.9)
    below, at = (tg.pairs_power([0, 0, 0.5], found.n - less, block_size=7) for less in (1, 0))
    assert below < 0.9 <= at == found.power


def test_the_efficiency_of_any_scores_is_their_squared_correlation_with_the_best():
    found = tg.score_efficiency(6, scores=[10, 6, 3], distribution="logistic", unranked=1)
    expected = np.corrcoef([10, 6, 3, 1, 1, 1], range(6))[0, 1] ** 2
    assert float(found.efficiency) == pytest.approx(expected)
    assert tg.score_efficiency(6, None, "uniform", scores=[2, 1]) == tg.score_efficiency(
        6, 2, "uniform"
    )


@pytest.mark.parametrize(
    ("flags", "told"),
    [
        ("S --p 5 --shifts 1,0,0 --n 5", "a shift for each of the 5; got 3"),
        ("T_k --k 4 --shifts 1,0,0 --n 5", "a shift for each of the 4"),
        ("S --shifts 1,1 --power 0.8", "nothing differs"),
        ("T_k --shifts 1,0 --power 0.8 --draws 200", "cannot be reached"),
        ("triples --ratings 1,1,1 --power 0.8", "nothing differs"),
        ("S --shifts 1,0 --power 1", "between 0 and 1"),
        ("S --shifts 1,0 --power 0.01", "above alpha"),
        ("S --shifts 1,0", "give n"),
        ("S --n 5", "shifts or a pilot"),
        ("S --shifts 1,x --n 5", "finite"),
        ("S --shifts 1,0 --n 5 --k 3", "at most p"),
        ("S --shifts 1,0 --n 5 --density cauchy", "--density: invalid choice"),
        ("S --shifts 1,0 --n 5 --best low", "without a pilot"),
        ("T_k --shifts 0,1 --n 1", "n must be from 2"),
        ("T_k --shifts 0,1 --n 5 --scores 2,1", "does not take scores"),
        ("durbin --shifts 0,1 --n 5", "power serves"),
        ("page --pilot data.csv --order a,z --n 5", "there is no condition 'z'"),
        ("control --pilot data.csv --n 5", "--control"),
        ("S --pilot data.csv --group a --n 5", "group does not apply"),
    ],
)
def test_bad_input(cli, saved, flags, told):
    saved("a,b\n1.5,2\n4,3\n2,7\n")
    status, _, err = cli("power", flags)
    assert status == 2
    assert told in err
    assert err.count("\n") == 1


@pytest.mark.parametrize(("statistic", "p", "n"), [("S", 10, 50), ("H_bar", 3, 40)])
def test_beyond_counting_the_power_at_no_shift_is_the_level(statistic, p, n):
    found = tg.power(statistic, shifts=[0] * p, n=n, draws=10_000)
    assert found.level_method != "exact"
    low, high = found.interval
    assert low - found.level_error < found.level < high + found.level_error


def test_a_counted_level_beside_an_estimated_one_has_no_error(cli):
    out = cli("power S --shifts 1,0,0,0,0,0,0,0,0,0 --n 30 --k 1,3 --draws 1000").out
    [row] = [line for line in out.splitlines() if line.startswith("  k=1")]
    assert row.split()[-2:] == ["exact", "0"]
