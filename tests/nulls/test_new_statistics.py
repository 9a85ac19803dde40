"""The steps of "Adding a statistic" in docs/method.md, and the rules that it sets.

Expected values come from listing every order, or from each statistic's own count.
"""

from collections import Counter
from contextlib import suppress
from fractions import Fraction
from itertools import permutations
from math import factorial

import numpy as np
import pytest

import tablegen as tg
from tablegen.core.distribution import from_histogram
from tablegen.core.limits import BEYOND_REACH, Cost
from tablegen.core.request import Request
from tablegen.nulls import registry
from tablegen.nulls.counting import Counting
from tablegen.nulls.family import Family, required
from tablegen.nulls.model import NullModel
from tablegen.nulls.statistic import Statistic
from tablegen.report.appendix.grids import textbook_sheets
from tablegen.report.scales import Scale
from tablegen.store.methods import Effort, pvalue
from tablegen.store.search import stored_rows


class FootruleModel(NullModel):
    def __init__(self, request):
        self.request = request

    def counting(self, threads):
        return Counting(Cost(1, 1e6, 1e6) if self.request.n <= 8 else BEYOND_REACH, self._count)

    def outcomes(self):
        return factorial(self.request.n)

    def _count(self, resources):
        n = self.request.n
        sums = abs(np.array([*permutations(range(n))]) - np.arange(n)).sum(axis=1)
        return from_histogram(self.request, Counter(sorted(sums.tolist())))


class Footrule(Family):
    parameters = ("n",)

    def request(self, statistic, given):
        return Request(statistic, n=required(statistic, given, "n", 2))

    def model(self, request):
        return FootruleModel(request)


def footrules(values, sizes):
    for n in sizes:
        x, y = values[:, :, :n].argsort(axis=2).argsort(axis=2)
        yield abs(x - y).sum(axis=1)


@pytest.fixture
def footrule(monkeypatch):
    texts = ("Footrule test", "$F$", "the summed gaps of ranks", "Do they agree?", "Rank both.")
    fields = {"design": "correlation", "symbol": "F", "tail": "lower", "evaluate": footrules}
    record = Statistic("footrule", Footrule(), *texts, {"n": "pairs"}, **fields)
    monkeypatch.setitem(registry.STATISTICS, "footrule", record)
    monkeypatch.setitem(registry.FAMILIES, "footrule", record.family)
    registry.WITH_POWER.append("footrule")
    yield record
    registry.WITH_POWER.remove("footrule")


def test_a_model_a_family_and_a_record_serve_every_command(cli, footrule):
    # Of the 120 orders of five, one has F = 0, and four swap two neighbours.
    found = cli("lookup footrule --n 5 --format json").json
    assert (found["value"], found["level_exact"]) == (2, "1/24")
    assert footrule.definition in cli("lookup --help").out
    assert cli("generate footrule --n 4..8 --out made").status == cli("verify made").status == 0
    shown = cli("show footrule --tables made --alpha 0.05 --format json").json
    assert [row["n"] for row in shown] == [4, 5, 6, 7, 8]
    assert list(textbook_sheets(stored_rows("footrule", ["made"]), Scale("footrule")))
    assert tg.power("footrule", correlation=1, n=5, draws=128).power == 1
    model = registry.model_of(Request("footrule", n=5))
    assert pvalue(model, 2, Effort()).pvalue_exact == Fraction(1, 24)


def test_a_refusal_advises_nothing_that_the_statistic_lacks(footrule):
    with pytest.raises(
        tg.TooLargeError, match=r"use n up to 8 with the method exact, or a smaller design$"
    ):
        tg.distribution("footrule", n=50)
    with pytest.raises(tg.TooLargeError, match=r"on any machine$"):
        pvalue(registry.model_of(Request("footrule", n=50)), 2, Effort())


def test_every_two_sided_statistic_is_checked_for_symmetry():
    two_sided = [name for name, record in registry.STATISTICS.items() if record.two_sided]
    models = [registry.model_of(registry.make_request(name, {"n": 5})) for name in two_sided]
    assert {model.symmetric for model in models} == {True}


def with_cumulants():
    for name in registry.STATISTICS:
        for design in ({"n": 25}, {"sizes": [30, 31]}, {"p": 4, "n": 30}, {"k": 3, "n": 12}):
            with suppress(tg.InputError):
                if registry.model_of(registry.make_request(name, design)).cumulants():
                    yield name, design


@pytest.mark.parametrize(("statistic", "design"), list(with_cumulants()), ids=str)
def test_a_series_from_cumulants_keeps_its_stated_error(statistic, design):
    counted, series = (tg.distribution(statistic, method=m, **design) for m in ("exact", "series"))
    for value in counted.support[:: len(counted.support) // 200 + 1]:
        estimate = series.pvalue(value)
        assert abs(estimate - counted.pvalue(value)) <= estimate.error, value
