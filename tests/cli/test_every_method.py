"""Every statistic in the registry goes through the commands with every method.

The expected values are those of the method exact.
"""

import pytest

from tablegen.nulls.registry import STATISTICS
from tablegen.store import lookup, methods

pytestmark = pytest.mark.filterwarnings("error")

SMALL = [
    ({"blocks"}, "--blocks 1,2;1,3;2,3 --n 6"),
    ({"p", "k"}, "--p 4 --n 12"),
    ({"p"}, "--p 3 --n 5"),
    ({"k", "n"}, "--k 2 --n 12"),
    ({"k"}, "--k 3"),
    ({"n"}, "--n 16"),
]
ONLY_COUNTED = {"r_j", "difference", "r_max_bound", "T_k", "chi_bar", "triples", "L", "durbin"}
INVERTED = {"mann_whitney", "signed_rank", "sign", "kendall", "jonckheere", "page"}
REFUSED = {
    "monte-carlo": ONLY_COUNTED,
    "series": ONLY_COUNTED | {"H_bar"},
    "inversion": set(STATISTICS) - INVERTED,
}


@pytest.fixture(autouse=True)
def few_draws(monkeypatch):
    def briefly(model, effort):
        return methods._by_draws(model, effort._replace(draws=lambda work: 20_000))

    monkeypatch.setitem(methods._ESTIMATES, "monte-carlo", briefly)
    yield
    lookup._computed.cache_clear()


@pytest.mark.parametrize("method", methods.METHODS)
@pytest.mark.parametrize("statistic", STATISTICS)
def test_an_answer_within_its_error_or_one_line(cli, statistic, method):
    family = STATISTICS[statistic].family
    sizes = next(flags for names, flags in SMALL if names <= set(family.parameters))
    asked = f"{statistic} {sizes} --method"
    counted = cli("lookup", asked, "exact --format json").json
    value = f"--value {counted['value_exact'] or counted['value']}"
    ran = [
        cli("lookup", asked, method, value, "--format json"),
        cli("lookup", asked, method),
        cli("show", asked, method),
        cli("generate", asked, method, "--out tables"),
    ]
    if statistic in REFUSED.get(method, ()):
        # A sweep counts a small entry of a statistic that has some estimate.
        for each in ran if statistic in ONLY_COUNTED else ran[:-1]:
            assert (each.status, each.err.count("\n")) == (2, 1)
            assert f"the method {method} does not serve" in each.err
        return
    assert [each.status for each in ran] == [0] * 4
    found = ran[0].json
    used = "inversion" if method == "series" and statistic in INVERTED else method
    assert found["method"] == (counted["method"] if method in ("auto", "exact") else used)
    assert abs(found["pvalue"] - counted["level"]) <= found["error"] + 1e-9
    assert found["error"] < 0.03
    assert cli("verify tables").status == 0
