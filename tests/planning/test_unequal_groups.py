import numpy as np
import pytest
from scipy import stats

import tablegen as tg
from tablegen.nulls.registry import STATISTICS

ON_DATA = {
    "kruskal": lambda groups: stats.kruskal(*groups).statistic,
    "mann_whitney": lambda groups: stats.mannwhitneyu(*groups).statistic,
    "T_k": lambda groups: tg.ordered_test(groups, normal=True).statistic,
    "chi_bar": lambda groups: tg.ordered_test(groups, sigma=1).statistic,
    "H_bar": lambda groups: tg.ordered_test(groups).statistic,
    "jonckheere": lambda groups: tg.ordered_test(groups, jonckheere=True).statistic,
}


@pytest.mark.parametrize("name", ON_DATA)
def test_simulated_studies_have_the_statistic_of_the_test_on_data(name):
    k = 2 if name == "mann_whitney" else 3
    values = np.random.default_rng(0).normal(np.arange(k)[:, None], size=(6, k, 2))
    designs = np.array([[2, 3, 2], [4, 6, 3]])[:, :k]
    found = STATISTICS[name].evaluate(values.copy(), designs)
    for sizes, drawn in zip(designs, found, strict=True):
        studies = [[values[:n, g, draw] for g, n in enumerate(sizes)] for draw in range(2)]
        assert drawn == pytest.approx([ON_DATA[name](groups) for groups in studies])


def test_the_power_of_unequal_groups_against_scipys_test():
    found = tg.power("mann_whitney", sizes=[6, 15], shifts=[1, 0], alternative="greater")
    x, y = (np.random.default_rng(n).normal(size=(4000, n)) for n in (6, 15))
    pvalues = stats.mannwhitneyu(x + 1, y, axis=1, alternative="greater", method="exact").pvalue
    assert (found.n, found.power) == (6, pytest.approx((pvalues <= 0.05).mean(), abs=0.025))


def test_with_a_power_the_sizes_are_proportions():
    found = tg.power("kruskal", sizes=[2, 2, 3], shifts=[0, 0, 2], power=0.8, draws=2048)
    sizes = [found.n, found.n, -(-3 * found.n // 2)]
    assert found.critical_value == tg.critical_value("kruskal", sizes=sizes).value
    with pytest.raises(tg.InputError, match="a size for each"):
        tg.power("kruskal", sizes=[4, 5], shifts=[0, 0, 2])
