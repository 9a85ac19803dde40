"""Take the differences between objects from a pilot study's data."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple, TypeVar

import numpy as np

from ..analysis.data import Ratings
from ..analysis.ranks import ranked_as_meant
from ..analysis.scoring import Scheme, Scored, score
from ..core.errors import InputError, Question
from ..core.names import index_of, some_of
from ..core.numbers import Typed
from ..nulls.statistic import Statistic
from ..readers import (
    CORRELATION,
    EACH_JUDGE,
    GROUPS,
    ORDERED,
    SIGNED_RANK,
    TREND,
    Reader,
    is_complete,
    read,
)
from .alternatives import Resampled, pilot_shifts

Data = TypeVar("Data")


def _read(reader: Reader[Data], data: Any, given: Mapping[str, Any]) -> tuple[Data, list[str]]:
    """A pilot serves one statistic, so no other test is offered."""
    try:
        return read(reader, data, given)
    except Question as question:
        raise Question(question.cause, (x for x in question.offers if not x.test)) from None


def group_shifts(
    statistic: Statistic, data: Any, given: Mapping[str, Any]
) -> tuple[list[float], list[str]]:
    groups, reading = _read(ORDERED if statistic.ordered else GROUPS, data, given)
    return pilot_shifts(groups).tolist(), reading


def difference_shift(data: Any, given: Mapping[str, Any]) -> tuple[float, list[str]]:
    """The mean difference, in standard deviations of the differences."""
    (_, values, centre), reading = _read(SIGNED_RANK, data, given)
    differences = np.subtract.reduce(values) - centre
    if np.ptp(differences) <= 1e-12 * np.abs(values).max():
        raise InputError("the pilot's differences show no spread, so they give no shift")
    return float(differences.mean() / differences.std(ddof=1)), reading


def normal_correlation(data: Any, given: Mapping[str, Any]) -> tuple[float, list[str]]:
    """That of two normal variables with the pilot's rho."""
    (_, values, _), reading = _read(CORRELATION, data, given)
    ranks = np.array([ranked_as_meant(column)[0].doubled for column in values])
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
    given, missing = dict(given), given.get("missing")
    control = given.pop("control", None) if statistic.has_control else None
    ratings, reading = _read(TREND if statistic.ordered else EACH_JUDGE, data, given)
    if missing == "absent" and not is_complete(ratings):
        raise InputError("a pilot's judges must each have seen every object once")
    scheme = Scheme(given.get("best"), missing_last=missing == "last")
    scored = score(ratings, scheme)
    objects, order = ratings.objects, list(range(len(ratings.objects)))
    if statistic.ordered and scored.best == "low":
        order.reverse()
    elif statistic.has_control:
        if control is None:
            raise InputError(f"name the pilot's control (--control): {some_of(objects)}")
        order.insert(0, order.pop(index_of(control, objects, "object")))
    return Pilot(ratings, scheme, order), [*reading, *scored.reading]
