import math
from itertools import product

import numpy as np
import pytest
from scipy import special, stats

import tablegen as tg
from tablegen.core.limits import Resources, no_progress
from tablegen.nulls.groups import kruskal_series
from tablegen.nulls.groups.kruskal import KruskalModel
from tablegen.store.methods import Effort, pvalue

RESOURCES = Resources(2, 1e9, no_progress)


def misses(model):
    """Against the count, at values that are dense where H is small."""
    counted, series = model.count(RESOURCES), model.series()
    places = np.unique(np.geomspace(1, len(counted.support) / 2, 150).astype(int))
    values = [counted.support[place] for place in places.tolist()]
    found = series.pvalues(values)
    return abs(np.array(found) - counted.pvalue(values)), np.array([p.error for p in found])


@pytest.mark.parametrize("sizes", [(13, 13, 13), (13, 15, 18), (13, 13, 30)])
def test_three_groups_of_13_or_more_are_within_1e_5(sizes):
    missed, stated = misses(KruskalModel(sizes))
    assert missed.max() < 1e-5
    assert (missed <= stated).all()


@pytest.mark.parametrize(
    ("sizes", "ties"),
    [
        ((5, 5, 5, 5), ()),
        ((20, 25), ()),
        ((9, 11, 12), (1, 2, 1, 3, 1) * 4),
        ((12, 12, 12), (4,) * 9),
    ],
)
def test_the_stated_error_covers_other_designs(sizes, ties):
    missed, stated = misses(KruskalModel(sizes, ties))
    assert (missed <= stated).all()


@pytest.mark.parametrize(
    ("sizes", "yes"),
    [
        ((104, 106, 106), (52, 47, 59)),
        ((60, 62, 64), (30, 27, 36)),
        ((150, 150, 152), (75, 68, 83)),
    ],
)
def test_yes_or_no_split_in_half_against_every_table(sizes, yes):
    """With two values, H is a multiple of Pearson's chi-square, which orders the tables alike."""
    total, half = sum(sizes), sum(yes)
    a, b = np.indices((sizes[0] + 1, sizes[1] + 1)).reshape(2, -1)
    tables = np.column_stack([a, b, half - a - b])
    chances = special.comb(sizes, tables).prod(axis=1) / special.comb(total, half)
    h, seen = (((2 * np.array(x) - sizes) ** 2 / sizes).sum(axis=-1) for x in (tables, yes))
    model = KruskalModel(sizes, (half, half))
    series, values = model.series(), [seen, *np.unique(h[h < 6].round(11))[::5]]
    for value in values:
        found = series.pvalue(float(value * (total - 1) / total) - 1e-9)
        assert abs(found - chances[h >= value - 1e-10].sum()) <= found.error < 2e-3


def test_a_value_between_the_places_of_a_rounded_grid_keeps_its_own_chance():
    """The outcomes near the centre are listed, and hold all the chance below these values."""
    sizes, ties = np.array([359, 326, 314, 313]), (653, 659)
    near = sizes[:3] // 2 + np.array(list(product(range(-9, 10), repeat=3)))
    tables = np.column_stack([near, ties[1] - near.sum(axis=1)])
    chances = stats.multivariate_hypergeom.pmf(tables, sizes, ties[1])
    model = KruskalModel(sizes.tolist(), ties)
    keys, series = model.keys_of_steps(tables), model.series()
    assert series.source.rounded
    for key in np.unique(keys)[1:40].tolist():
        found = series.pvalue(model.scale * key)
        assert abs(found - (1 - chances[keys < key].sum())) <= found.error < 1e-4


def test_vectors_in_an_ellipsoid_against_a_list():
    sizes, total, reach = (5, 4, 3, 2), 31, 9.1
    lines = kruskal_series._Lines(sizes, total, reach)
    sums = np.array([(*some, total - sum(some)) for some in product(range(-2, 22), repeat=3)])
    every = ((sums - np.multiply(sizes, total / 14)) ** 2 / sizes).sum(axis=1)
    for q in (0.01, 0.83, 7.77):
        below = every[every < q]
        volume = 4 / 3 * math.pi * q**1.5 * math.sqrt(5 * 4 * 3 * 2 / 14)
        expected = len(below) - volume, (q - below).sum() - 0.4 * q * volume
        assert lines.excess(q) == pytest.approx(expected)
        above = every[every >= q].min()
        assert lines.neighbours(q) == pytest.approx((max(below, default=above), above))


def test_typed_and_critical_values_are_attainable_ones():
    counted, series = (
        tg.distribution("kruskal", sizes=[13, 15, 18], method=m) for m in ("exact", "series")
    )
    assert series.critical_value(0.05).value == counted.critical_value(0.05).value
    for typed in (0.105, 1.003, 5.991):
        assert series.meant(typed) == counted.meant(typed)


@pytest.mark.parametrize("sizes", [[333_333] * 3, [100_000, 400_000, 499_999, 1000]])
def test_a_million_values_come_close_to_chi_square(sizes):
    found = tg.critical_value("kruskal", sizes=sizes)
    assert (found.method, found.error < 1e-5) == ("series", True)
    assert float(found.value) == pytest.approx(stats.chi2.isf(0.05, len(sizes) - 1), rel=1e-3)


def test_auto_counts_where_few_values_crowd_the_sums():
    found = pvalue(
        KruskalModel((60, 60, 61), (60, 60, 61)),
        6,
        Effort(draws=lambda work: 999, series_error=2e-3),
    )
    assert found.method == "exact"


def test_a_constant_has_no_series():
    assert KruskalModel((30, 30, 30), (89, 1)).series() is None
