import math
from fractions import Fraction

import numpy as np
import pytest

from tablegen.core.limits import QUIETLY, Resources, no_progress
from tablegen.nulls import contingency
from tablegen.nulls.correlation.kendall import KendallModel
from tablegen.nulls.correlation.spearman import SpearmanModel
from tablegen.nulls.groups.jonckheere import JonckheereModel
from tablegen.nulls.groups.kruskal import KruskalModel


def tables(sizes, ties):
    """Every table with these margins, and the number of deals that give it."""
    if not sizes:
        yield [], 1
        return
    for row in np.ndindex(*(min(tied, sizes[0]) + 1 for tied in ties[1:])):
        if 0 <= (first := sizes[0] - sum(row)) <= ties[0]:
            ways = math.prod(map(math.comb, ties, (first, *row)))
            for rest, more in tables(sizes[1:], np.subtract(ties, (first, *row)).tolist()):
                yield [(first, *row), *rest], ways * more


def h_of(table):
    table = np.array(table)
    sizes, ties = table.sum(axis=1).tolist(), table.sum(axis=0).tolist()
    model = KruskalModel(sizes, ties)
    return model, model.statistic(sizes, (table @ (2 * np.cumsum(ties) - ties + 1)).tolist())


def margin(random, total, parts):
    return (1 + random.multinomial(total - parts, random.dirichlet([1] * parts))).tolist()


@pytest.mark.parametrize("seed", range(12))
def test_tails_agree_with_the_counts_in_integers(seed):
    random = np.random.default_rng(seed)
    groups = 2 + seed % 6
    sizes = [2] * groups if seed in (2, 4) else margin(random, 13, groups)
    ties = margin(random, sum(sizes), random.integers(2, 6))
    for kind in (KruskalModel, JonckheereModel, SpearmanModel, KendallModel):
        counted = (model := kind(sizes, ties)).count(QUIETLY)
        values = list(counted.support)
        for value in [values[0], values[-1], *random.choice(np.array(values, object), 3)]:
            upper = counted.sf(value, exact=True) + counted.pmf(value, exact=True)
            assert model.tail_in_doubles(value).run(QUIETLY) == pytest.approx(
                upper, rel=1e-12, abs=0
            )
            if kind is not KruskalModel:
                lower = model.facing(True).tail_in_doubles(value).run(QUIETLY)
                assert lower == pytest.approx(counted.cdf(value, exact=True), rel=1e-12, abs=0)


@pytest.mark.parametrize(
    "table",
    [
        [[49, 1], [49, 1], [47, 3], [44, 6]],
        [[100, 0, 0], [99, 1, 0], [80, 15, 5]],
        [[20000, 0], [30000, 1], [700, 30]],  # Its binomial coefficients overflow a float.
        [[n - 1, 1] for n in (101, 103, 107, 109, 113)] + [[127, 0], [131, 0], [137, 0], [139, 0]],
    ],
)
def test_h_agrees_with_a_list_of_all_tables(table):
    model, h = h_of(table)
    extreme = [(h_of(each)[1] >= h, ways) for each, ways in tables(model.sizes, model.ranks.ties)]
    expected = Fraction(sum(hit * ways for hit, ways in extreme), sum(w for _, w in extreme))
    assert model.tail_in_doubles(h).run(QUIETLY) == pytest.approx(expected, rel=1e-12, abs=0)


def test_long_lists_and_many_tasks_give_one_result_whatever_the_threads(monkeypatch):
    model = KruskalModel([5, 6, 7, 8, 9, 10, 11], [45, 7, 4])
    at_once = model.tail_in_doubles(12).run(QUIETLY)
    monkeypatch.setattr(contingency, "_A_TASK", 1e5)
    monkeypatch.setattr("tablegen_kernels.contingency._FIRST_ROOM", 2)
    one, three = (model.tail_in_doubles(12).run(Resources(t, 1e9, no_progress)) for t in (1, 3))
    assert one == three == pytest.approx(at_once, rel=1e-12)
    with pytest.raises(MemoryError):
        model.tail_in_doubles(12).run(Resources(1, 1e4, no_progress))
