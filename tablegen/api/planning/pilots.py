"""Take the differences between objects from a pilot study's data."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from ...analysis.data import Ratings
from ...analysis.planning.alternatives import Resampled, pilot_shifts
from ...analysis.ranks import pooled_ranks
from ...analysis.scoring import Scheme, Scored, score
from ...core.errors import InputError
from ...core.names import index_of, some_of
from ...core.numbers import Typed
from ...nulls.statistic import Statistic
from ...readers import (
    FileOptions,
    GroupColumns,
    PairedColumns,
    RankingColumns,
    is_complete,
    read_groups,
    read_paired,
    read_rankings,
)
from ..conditions import in_expected_order


def _split(given: Mapping[str, Any], own: Sequence[str]) -> tuple[dict[str, Any], Any]:
    """The options that this design takes, and those for the file."""
    for name in given:
        if name not in (*own, *FileOptions.__annotations__):
            raise InputError(f"{name} has no use in reading a pilot for this statistic")
    rest = {name: value for name, value in given.items() if name not in own}
    return {name: given.get(name) for name in own}, rest


def group_shifts(data: Any, given: Mapping[str, Any]) -> tuple[list[float], list[str]]:
    columns, file_options = _split(given, ("layout", "group", "value", "order"))
    groups, reading = read_groups(data, GroupColumns(**columns), file_options)
    return pilot_shifts(groups).tolist(), reading


def _paired(data: Any, given: Mapping[str, Any], differences: bool) -> tuple[Any, list[str]]:
    columns, file_options = _split(given, ("x", "y"))
    asked = PairedColumns(**columns, differences=differences)
    paired, reading = read_paired(data, asked, file_options)
    return paired.values, reading


def difference_shift(data: Any, given: Mapping[str, Any]) -> tuple[float, list[str]]:
    """The mean difference, in standard deviations of the differences."""
    values, reading = _paired(data, given, differences=True)
    differences = np.subtract.reduce(values)
    if np.ptp(differences) <= 1e-12 * np.abs(values).max():
        raise InputError("the pilot's differences show no spread, so they give no shift")
    return float(differences.mean() / differences.std(ddof=1)), reading


def normal_correlation(data: Any, given: Mapping[str, Any]) -> tuple[float, list[str]]:
    """That of two normal variables with the pilot's rho."""
    values, reading = _paired(data, given, differences=False)
    ranks = np.array([pooled_ranks([column])[0] for column in values])
    if not np.ptp(ranks, axis=1).all():
        raise InputError("a variable of the pilot has one value throughout")
    return 2 * math.sin(math.pi * np.corrcoef(ranks)[0, 1] / 6), reading


class Pilot(NamedTuple):
    """A pilot's judges, with the objects in the order that the statistic takes them in."""

    ratings: Ratings
    scheme: Scheme
    order: list[int]

    def scored(self, k: int | None, scores: Sequence[Typed] | None) -> tuple[Resampled, Scored]:
        """As the test would score them with these arguments."""
        scored = score(self.ratings, self.scheme._replace(k=k, scores=scores))
        population = Resampled(-scored.ranks[:, self.order])
        return population, scored._replace(whole=scored.whole[:, self.order])


def pilot_judges(
    statistic: Statistic, data: Any, given: Mapping[str, Any]
) -> tuple[Pilot, list[str]]:
    """A control comes first. For a test of an order the values should rise, as in `trend_test`."""
    arranging = ["order"] if statistic.ordered else ["control"] if statistic.has_control else []
    names = ("layout", "judge", "object", "value", "objects", "best")
    own = (*names, "missing", "count", *arranging)
    chosen, file_options = _split(given, own)
    columns, missing = RankingColumns(**{name: chosen[name] for name in names}), chosen["missing"]
    ratings, reading = read_rankings(data, columns, chosen["count"], missing, file_options)
    if missing == "absent" and not is_complete(ratings):
        raise InputError("a pilot's judges must each have seen every object once")
    if "order" in chosen:
        ratings, told = in_expected_order(ratings, chosen["order"])
        reading += told
    scheme = Scheme(chosen["best"], missing_last=missing == "last")
    scored = score(ratings, scheme)
    objects, order = ratings.objects, list(range(len(ratings.objects)))
    if "order" in chosen and scored.best == "low":
        order.reverse()
    elif "control" in chosen:
        if chosen["control"] is None:
            raise InputError(f"name the pilot's control (--control): {some_of(objects)}")
        order.insert(0, order.pop(index_of(chosen["control"], objects, "object")))
    return Pilot(ratings, scheme, order), [*reading, *scored.reading]
