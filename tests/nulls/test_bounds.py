"""Every proven bound is held against the count of its own null model, at every value."""

from contextlib import suppress
from fractions import Fraction

import numpy as np
import pytest

import tablegen as tg
from helpers import RESOURCES
from tablegen.core.distribution import Distribution
from tablegen.nulls.blocks.permutation import BlockDesign, PermutationModel, quadratic_form
from tablegen.nulls.groups.h_bar import HBarModel
from tablegen.nulls.groups.jonckheere import JonckheereModel
from tablegen.nulls.groups.kruskal import KruskalModel
from tablegen.nulls.groups.mann_whitney import MannWhitneyModel
from tablegen.nulls.model import NullModel, one_tail
from tablegen.nulls.registry import FAMILIES, STATISTICS, make_request, model_of
from tablegen.nulls.totals import weighted_sums
from tablegen.nulls.totals.counted import STATISTICS as OF_TOTALS

DESIGNS = [
    {"p": 2, "n": 40},
    {"p": 4, "n": 7},
    {"p": 5, "k": 1, "n": 12},
    {"p": 4, "scores": [7, 1, 1], "n": 6},
    {"k": 3, "n": 4},
    {"sizes": [3, 25]},
    {"sizes": [1, 3, 7]},
    {"n": 9},
]
TIED_JUDGES = [{(2, 1, 1, 0): 5, (1, 0, 0, 0): 4}, {(4, 2, 0): 9, (3, 3, 0): 1}]


def models():
    for name, record in STATISTICS.items():
        for design in DESIGNS:
            for alternative in ("less", "greater") if record.two_sided else (None,):
                with suppress(tg.InputError):
                    yield model_of(make_request(name, design | {"alternative": alternative}))


def gives(model, *methods):
    return any(getattr(type(model), name) is not getattr(NullModel, name) for name in methods)


def entries():
    return (model for model in models() if gives(model, "bound", "inversion"))


def tied():
    for judges in TIED_JUDGES:
        yield from (FAMILIES[name].tied_model(name, judges) for name in (*OF_TOTALS, "page"))
    for sizes, ties in (([6, 7, 5], [1, 4, 1, 1, 9, 2]), ([20, 25], [40, 5])):
        yield KruskalModel(sizes, ties)
        for model in (JonckheereModel(sizes, ties), MannWhitneyModel(5, sum(sizes) - 5, ties)):
            yield from (model.facing(lower) for lower in (False, True))


def spread_out(values):
    return [*values[:: len(values) // 20 + 1], *values[:2], *values[-2:]]


@pytest.mark.parametrize("model", [*entries(), *tied()], ids=lambda model: str(model.request))
def test_no_tail_exceeds_its_bound(model):
    counted = model.count(RESOURCES)
    assert isinstance(counted, Distribution)
    for value in spread_out(counted.support):
        assert one_tail(counted, value, model.lower_tail) <= model.bound(value), value


def test_every_statistic_that_can_be_estimated_has_a_bound():
    assert {model.request.statistic for model in models()} == set(STATISTICS) - {"durbin"}
    estimated = [model for model in models() if gives(model, "sampler", "cumulants", "series")]
    assert [
        str(model.request) for model in estimated if not gives(model, "bound", "inversion")
    ] == []


def incomplete_blocks(blocks, matrix):
    sizes = [len(block) for block in blocks]
    scores = np.concatenate([np.arange(1 - size, size, 2) for size in sizes])
    starts, weights = np.cumsum([0, *sizes]), np.ones(len(blocks))
    design = BlockDesign(starts, scores, np.concatenate(blocks), 3, weights)
    return PermutationModel(design, quadratic_form(matrix, 2), None)


@pytest.mark.parametrize(
    ("model", "largest"),
    [
        (HBarModel([9, 14], [12, 1, 10]), 22),
        (incomplete_blocks([[0, 1], [1, 2], [0, 2]] * 12, np.eye(3)), 1152),
        (incomplete_blocks([[0, 1, 2], [1, 2]] * 8, np.diag([1.0, 2, 0.5])), 1100),
    ],
)
def test_models_that_count_one_tail_at_a_time(model, largest):
    values = [largest * Fraction(i, 8) for i in range(9)]
    bounds = [model.bound(value) for value in values]
    assert all(model.tail(v, RESOURCES) <= bound for v, bound in zip(values, bounds, strict=True))
    assert bounds[-1] < 0.1  # so that a bound of 1 cannot pass


def test_pages_bound_for_judges_who_are_not_counted(monkeypatch):
    monkeypatch.setattr(weighted_sums, "_WORK_FOR_A_BOUND", 0)
    for judges in ({tuple(range(11, -1, -1)): 2}, {(5, 1, 1, 1, 0, 0, 0, 0, 0): 3}, {(1, 0): 30}):
        test_no_tail_exceeds_its_bound(weighted_sums.PageModel(judges))


def test_chernoffs_bound_serves_jonckheeres_statistic_with_ties():
    model = JonckheereModel([10, 12, 14], [2] * 18)
    counted = model.count(RESOURCES)
    for value in counted.support[: -len(counted.support) // 10 : 20]:
        assert model.bound(value) <= 1000 * counted.pvalue(value)
