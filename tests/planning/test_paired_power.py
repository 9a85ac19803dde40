import numpy as np
import pytest
from scipy import stats

import tablegen as tg
from tablegen.nulls.registry import STATISTICS


@pytest.mark.parametrize(
    ("name", "peer"),
    [
        ("signed_rank", lambda d: stats.wilcoxon(d, alternative="greater").statistic),
        ("sign", lambda d: (d > 0).sum()),
        ("spearman", lambda xy: stats.spearmanr(*xy).statistic),
        ("kendall", lambda xy: stats.kendalltau(*xy).statistic),
    ],
)
def test_samples_are_scored_as_by_scipy(name, peer):
    values = np.random.default_rng(0).normal(size=(3, 12) if "sign" in name else (2, 3, 12))
    for n, found in zip((5, 12), STATISTICS[name].evaluate(values, (5, 12)), strict=True):
        assert found == pytest.approx([peer(values[..., draw, :n]) for draw in range(3)])


@pytest.mark.parametrize(
    ("density", "positive"),
    [
        ("normal", stats.norm.cdf(0.5)),
        ("uniform", 0.5 + 0.5 / 12**0.5),
        ("exponential", np.exp(0.5) / 2),
    ],
)
def test_the_sign_tests_power_is_binomial(density, positive):
    found = tg.power("sign", shifts=[0.5], density=density, n=20, draws=20_000)
    truth = stats.binom.cdf(5, 20, positive) + stats.binom.sf(14, 20, positive)
    assert found.interval[0] < truth < found.interval[1]


@pytest.mark.parametrize("alternative", ["two-sided", "less"])
@pytest.mark.parametrize("name", ["signed_rank", "spearman", "kendall"])
def test_with_no_effect_power_is_the_level(name, alternative):
    effect = {"shifts": [0]} if name == "signed_rank" else {"correlation": 0}
    found = tg.power(name, n=10, alternative=alternative, draws=20_000, **effect)
    assert abs(found.power - found.level) < 0.006


def test_a_pilot_gives_the_effect():
    pilot = {"a": [4, 7, 5, 9, 8], "b": [3, 4, 5, 6, 10]}
    shift, rho = 1 / np.std([1, 3, 0, 3, -2], ddof=1), stats.spearmanr(*pilot.values()).statistic
    for name, effect in [
        ("signed_rank", {"shifts": [shift]}),
        ("kendall", {"correlation": 2 * np.sin(np.pi * rho / 6)}),
    ]:
        given, taken = (
            tg.power(name, n=12, draws=2000, **each) for each in (effect, {"pilot": pilot})
        )
        assert given.power == taken.power > 0.2


@pytest.mark.parametrize(
    ("name", "given", "message"),
    [
        ("spearman", {"shifts": [1, 0]}, "--correlation"),
        ("kendall", {"correlation": 1.5}, "between -1 and 1"),
        ("signed_rank", {"shifts": [1, 2, 3]}, "one shift"),
        ("signed_rank", {"shifts": [1], "density": "exponential"}, "symmetric"),
        ("S", {"shifts": [1, 0], "correlation": 0.5}, "does not take correlation"),
    ],
)
def test_refusals(name, given, message):
    with pytest.raises(tg.InputError, match=message):
        tg.power(name, n=10, **given)
