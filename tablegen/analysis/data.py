"""The data that the tests take, as the readers deliver it."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from tablegen_kernels.arrays import Floats, Ints

from ..core.errors import TooLargeError

MAX_JUDGES = 10**6
MAX_OBJECTS = 1000
MAX_CELLS = 2 * 10**7


class Ratings(NamedTuple):
    """One value for each (judge, object) that was rated."""

    objects: list[str]
    judges: int
    judge: Ints
    item: Ints
    value: Floats
    ranked: bool = False  # the values are known to be ranks, with 1 the best
    judge_names: Sequence[str] = ()
    judge_rows: Sequence[int] = ()  # in the source, where each judge has one
    best: str | None = None  # 'low' or 'high', where the source marks it


class RankSums(NamedTuple):
    objects: list[str]
    sums: Floats
    judges: int


class Strata(NamedTuple):
    names: list[str]
    codes: list[Ints]  # for each group, the strata of its values


class Groups(NamedTuple):
    """Groups in their expected order. `values` is None where only summary figures are known."""

    names: list[str]
    sizes: Ints
    means: Floats
    within: float  # the sum of squares about the groups' means; NaN if unknown
    values: list[Floats] | None
    columns: tuple[str, str] = ("group", "value")  # what the file calls them
    strata: Strata | None = None


class OrderedTriples(NamedTuple):
    treatments: list[str]
    order: Ints  # [row, 3]: first, second and last
    times: Ints
    panels: list[str]  # groups of judges; empty if there are none
    panel: Ints


class Comparisons(NamedTuple):
    treatments: list[str]
    first: Ints
    second: Ints
    difference: Floats  # first less second
    block: Ints | None


class Paired(NamedTuple):
    """Two values for each subject, or their difference alone."""

    names: list[str]
    values: Floats  # [column, subject]
    centre: float = 0.0  # of the differences, under the null hypothesis


class RankSummary(NamedTuple):
    objects: list[str]
    judges: int
    means: Floats
    dispersion: Floats
    null_trace: float  # the dispersion's trace if the mean ranks are equal


def check_size(
    judges: int, objects: int, cells: int, nouns: tuple[str, str] = ("judges", "objects")
) -> None:
    limits = MAX_JUDGES, MAX_OBJECTS, MAX_CELLS
    for size, limit, what in zip((judges, objects, cells), limits, (*nouns, "cells"), strict=True):
        if size > limit:
            raise TooLargeError(f"the data has {size:,} {what}; the limit is {limit:,}")


def groups_of(names: list[str], values: list[Floats]) -> Groups:
    means = np.array([math.fsum(v) / len(v) if np.ptp(v) else v[0] for v in values])
    within = sum(float(((v - mean) ** 2).sum()) for v, mean in zip(values, means, strict=True))
    return Groups(names, np.array([len(v) for v in values]), means, within, values)
