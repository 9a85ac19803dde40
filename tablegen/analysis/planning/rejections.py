"""How often a simulated study reaches its real critical value."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator

from tablegen_kernels.arrays import Floats
from tablegen_kernels.batches import in_batches

from ...core.draws import from_hits
from ...core.errors import InputError
from ...core.null import CriticalValue
from ...core.numbers import Number
from ...core.reference import tie_floor
from ...core.request import Request
from ...core.uncertain import Estimate
from ...nulls.registry import lower_tail, model_of
from ...nulls.statistic import Statistic
from ...store import methods
from ...store.search import stored_critical_value
from ..options import Options, announce
from .alternatives import Population

_COUNTING_WORK = 2e8
_FEWEST_HITS = 100
_BATCH = 128
USUAL_DRAWS = 520 * _BATCH  # A 99% interval then reaches at most 0.005 to each side.
FEWEST_DRAWS = 16 * _BATCH
_SIMULATION_WORK = 10e9
_MOST_VALUES_KEPT = 10**8


def _critical_value(request: Request, share: float, draws: int, options: Options) -> CriticalValue:
    """A plan may need dozens, so each gets this share of a lookup's draws, but at least `draws`."""
    if stored := stored_critical_value(request, options.alpha, options.folders):
        return stored
    least = max(draws, methods.FEWEST_DRAWS, int(_FEWEST_HITS / options.alpha))
    usual = methods.Effort(progress=options.progress, counting_work=_COUNTING_WORK)

    def shared_draws(each: float) -> int:
        return int(min(usual.draws(each), max(share * usual.draws(each), least)))

    null = methods.null_distribution(model_of(request), usual._replace(draws=shared_draws))
    return null.critical_value(options.alpha)


class Point(NamedTuple):
    n: int
    power: float
    interval: tuple[float, float]
    critical: CriticalValue
    step: float  # what the next value below the critical one would add to the power


def share_of(hits: int, draws: int, options: Options) -> tuple[float, tuple[float, float]]:
    """With its interval."""
    return hits / draws, from_hits(hits, draws, options.seed).interval or (0.0, 1.0)


def with_simulated_level(
    critical: CriticalValue, level: float, interval: tuple[float, float]
) -> CriticalValue:
    error = max(interval[1] - level, level - interval[0])
    return replace(critical, level=Estimate(level, error), method="monte-carlo", error=error)


class Study(ABC):
    unit: str  # what n counts
    label: str
    fewest: int
    most: int

    def __init__(self, statistic: Statistic, population: Population) -> None:
        assert statistic.evaluate is not None
        self.statistic, self.population, self.evaluate = statistic, population, statistic.evaluate

    @abstractmethod
    def request(self, n: int) -> Request: ...

    @abstractmethod
    def work(self, sizes: Sequence[int]) -> float:
        """The nanoseconds of one draw."""

    @abstractmethod
    def draw(self, sizes: Sequence[int], random: Generator, draws: int) -> Floats:
        """The statistic [size, draw], for ascending sizes."""

    def as_drawn(self, value: Number, n: int) -> float:
        """A value of the statistic, on the scale of `draw`."""
        return float(value)

    def point(self, n: int, drawn: Floats, share: float, options: Options) -> Point:
        request = self.request(n)
        critical = _critical_value(request, share, len(drawn), options)

        def extremeness(values: Any) -> Any:
            if request.tails == 2:
                return abs(values - self.as_drawn(self.statistic.family.centre(request), n))
            return -values if lower_tail(request) else values

        drawn, least = extremeness(drawn), np.inf
        if critical.value is not None:
            least = tie_floor(extremeness(self.as_drawn(critical.value, n)))
        short = drawn[drawn < least]
        step = int((short >= tie_floor(short.max())).sum()) if len(short) else 0
        power, interval = share_of(len(drawn) - len(short), len(drawn), options)
        return Point(n, power, interval if least < np.inf else (0, 0), critical, step / len(drawn))


def affordable_draws(study: Study, sizes: Sequence[int], options: Options) -> int:
    affordable = int(_SIMULATION_WORK / study.work(sizes)) // _BATCH * _BATCH
    return options.draws or min(max(affordable, FEWEST_DRAWS), USUAL_DRAWS)


def powers(study: Study, sizes: Sequence[int], draws: int, options: Options) -> list[Point]:
    """For ascending sizes, from one simulation of the largest."""
    if draws * len(sizes) > _MOST_VALUES_KEPT:
        raise InputError(f"{draws:,} draws are too many for {len(sizes)} values of n; give fewer")
    work = draws * study.work(sizes)
    announce(f"simulating {draws:,} studies", work, "fewer --draws is quicker", options)
    run = partial(study.draw, sizes)
    with options.effort.resources("Simulating") as (threads, _, progress):
        drawn = np.concatenate(
            list(in_batches(run, draws, _BATCH, options.seed, threads, progress)), axis=-1
        )
    share = min(draws / USUAL_DRAWS, 1) / len(sizes)
    return [study.point(n, row, share, options) for n, row in zip(sizes, drawn, strict=True)]
