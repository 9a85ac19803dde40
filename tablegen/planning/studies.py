"""How a study of each design is simulated, and how often it reaches its real critical value."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from tablegen_kernels.arrays import Floats

from ..analysis.options import Options
from ..analysis.ranks import in_steps
from ..core.draws import from_hits
from ..core.errors import InputError
from ..core.null import CriticalValue
from ..core.numbers import Number, Typed
from ..core.reference import tie_floor
from ..core.request import Request
from ..core.uncertain import Estimate
from ..nulls.registry import lower_tail, make_request, model_of
from ..nulls.statistic import Statistic
from ..nulls.totals.score_family import ScoreFamily, scores_of
from ..store.methods import FEWEST_DRAWS, Effort, null_distribution, reference
from ..store.search import stored_critical_value
from .alternatives import Correlated, Population, Resampled, ShiftedDifferences

_COUNTING_WORK = 2e8
_FEWEST_HITS = 100
_CELLS_AT_ONCE = 50_000  # so that they stay in the cache
_MOST_RANKED_CELLS = 10**6
_MOST_GROUP_CELLS = 10**5
_FREQUENT = 1 / 200  # of the simulated studies
_EFFORT = Effort(progress=False, threads=1, counting_work=5e7, draws=lambda work: 19_999)


def _critical_value(request: Request, share: float, draws: int, options: Options) -> CriticalValue:
    """A plan may need dozens, so each gets this share of a lookup's draws, but at least `draws`."""
    if stored := stored_critical_value(request, options.alpha, options.tables):
        return stored
    least = max(draws, FEWEST_DRAWS, int(_FEWEST_HITS / options.alpha))
    usual = Effort(progress=options.progress, counting_work=_COUNTING_WORK)

    def shared_draws(each: float) -> int:
        return int(min(usual.draws(each), max(share * usual.draws(each), least)))

    null = null_distribution(model_of(request), usual._replace(draws=shared_draws))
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


class RankingStudy(Study):
    """n judges each score every object. The record's `evaluate` takes totals[..., object]."""

    unit, fewest = "judges", 1

    def __init__(
        self,
        statistic: Statistic,
        population: Population,
        k: int | None = None,
        scores: Sequence[Typed] | None = None,
    ) -> None:
        super().__init__(statistic, population)
        p = population.objects
        self._design = make_request(
            statistic.name, {"p": p, "k": k, "scores": scores, "n": 1}
        ).series
        self.label = self._design._replace(p=None).label
        self.most = _MOST_RANKED_CELLS // p
        scores = scores_of(self._design)
        self._lowest, self._spread = scores[-1], scores[0] - scores[-1]
        self._scores = np.array([Fraction(s - self._lowest, self._spread) for s in scores], float)

    def request(self, n: int) -> Request:
        return self._design._replace(n=n)

    def work(self, sizes: Sequence[int]) -> float:
        p = self.population.objects
        return p * (max(sizes) * (12 + p / 4) + 10 * len(sizes))

    def as_drawn(self, value: Number, n: int) -> float:
        """Draws use scores from 0 to 1, so that the real unit and origin cost no digits."""
        p = self.population.objects
        # The statistic moves in step with all the totals, and grows as a power of their unit.
        moved, rising = round(self.evaluate(np.ones(p))), np.arange(1.0, p + 1)
        degree = round(math.log2(self.evaluate(2 * rising) / self.evaluate(rising)))
        return float((Fraction(value) - moved * n * self._lowest) / self._spread**degree)

    def draw(self, sizes: Sequence[int], random: Generator, draws: int) -> Floats:
        from tablegen_kernels.rank_draws import add_judges

        p, done = self.population.objects, 0
        totals, kept = np.zeros((p, draws)), np.empty((len(sizes), p, draws))
        for i, n in enumerate(sizes):
            while done < n:
                judges = min(n - done, max(1, _CELLS_AT_ONCE // totals.size))
                add_judges(self.population.values(random, judges, draws), self._scores, totals)
                done += judges
            kept[i] = totals
        return np.asarray(self.evaluate(kept.transpose(0, 2, 1)))


class GroupStudy(Study):
    """The smallest group has n observations. The sizes keep these `proportions`, rounded up.

    The record's `evaluate` takes values[observation, group, draw] and designs[design, group].
    """

    def __init__(
        self,
        statistic: Statistic,
        population: Population,
        proportions: Sequence[int],
        alternative: str | None = None,
    ) -> None:
        super().__init__(statistic, population)
        self._proportions, self._alternative = proportions, alternative
        self.label, self.unit = f"k={population.objects}", "observations in each group"
        if len(set(proportions)) > 1:
            self.label = f"sizes as {':'.join(map(str, proportions))}"
            self.unit = "observations in the smallest group"
        self.fewest = 2
        self.most = _MOST_GROUP_CELLS * min(proportions) // max(proportions) // population.objects
        if self.most < self.fewest:
            raise InputError("the sizes are too unequal to simulate")
        with suppress(InputError):  # A variance cannot be estimated from one observation.
            self.request(1)
            self.fewest = 1

    def _design(self, n: int) -> list[int]:
        least = min(self._proportions)
        return [-(-n * share // least) for share in self._proportions]

    def request(self, n: int) -> Request:
        given = {"sizes": self._design(n), "alternative": self._alternative}
        return make_request(self.statistic.name, given)

    def work(self, sizes: Sequence[int]) -> float:
        ranking = 0 if self.statistic.assumes_normal_data else 20 * max(sizes) + 8 * sum(sizes)
        unevenness = max(self._proportions) / min(self._proportions)
        return self.population.objects * unevenness * (20 * max(sizes) + ranking)

    def draw(self, sizes: Sequence[int], random: Generator, draws: int) -> Floats:
        designs = np.array([self._design(n) for n in sizes])
        values = self.population.values(random, int(designs.max()), draws)
        return np.stack(list(self.evaluate(values, designs)))


class PairedStudy(Study):
    """n subjects give two values each. `evaluate` takes values[..., draw, subject] and sizes."""

    unit, fewest, most = "pairs of values", 2, 10**5

    def __init__(
        self,
        statistic: Statistic,
        population: ShiftedDifferences | Correlated,
        alternative: str | None,
    ) -> None:
        super().__init__(statistic, population)
        self._alternative = alternative
        self.label = alternative or ("two-sided" if statistic.two_sided else "one-sided")

    def request(self, n: int) -> Request:
        return make_request(self.statistic.name, {"n": n, "alternative": self._alternative})

    def work(self, sizes: Sequence[int]) -> float:
        return self.population.objects * (40 * max(sizes) + 2 * math.log2(max(sizes)) * sum(sizes))

    def draw(self, sizes: Sequence[int], random: Generator, draws: int) -> Floats:
        values = self.population.values(random, max(sizes), draws).transpose(1, 2, 0).copy()
        samples = values[0] if len(values) == 1 else values
        return np.array(list(self.evaluate(samples, sizes)), float)


class TiedStudy(Study):
    """A study whose judges are drawn from a pilot with ties.

    The real test is conditional on the ties, so its critical value depends on how many judges give
    each set of scores. Every frequent mix of those sets gets its own. The rare mixes, of which
    there may be thousands, share one for the statistic of the standardised totals.
    """

    unit, fewest = "judges", 1

    def __init__(
        self, statistic: Statistic, pilot: Resampled, scores: NDArray[Any], label: str
    ) -> None:
        """`scores` is [judge, object], in whole numbers."""
        super().__init__(statistic, pilot)
        self.label, self.most = label, _MOST_RANKED_CELLS // pilot.objects
        steps, _ = in_steps(scores)
        self._steps = steps.astype(float)
        self._sign = -1 if lower_tail(self.request(1)) else 1
        descending = [tuple(sorted(row, reverse=True)) for row in steps.tolist()]
        # A judge who ties everything moves nothing, and is of no kind.
        self._kinds = sorted({row for row in descending if row[0]})
        self._kind = np.array([self._kinds.index(row) if row[0] else -1 for row in descending])
        self._least_significant = cache(self._critical)

    def request(self, n: int) -> Request:
        return Request(self.statistic.name, self.population.objects, n=n)

    def work(self, sizes: Sequence[int]) -> float:
        return self.population.objects * (50 * max(sizes) + 60 * len(sizes))

    def _mixes(self, judges: NDArray[Any]) -> Floats:
        """The judges of each kind as the digits of one number; -1 if floats cannot hold that."""
        base, kind = len(judges) + 1, self._kind[judges]
        if base ** len(self._kinds) > 2**53:
            return np.full(judges.shape[1], -1.0)
        return np.asarray(np.where(kind < 0, 0, base ** np.maximum(kind, 0)).sum(axis=0), float)

    def draw(self, sizes: Sequence[int], random: Generator, draws: int) -> Floats:
        """[size, figure, draw]: the mix, then the statistic and its standardised form, first as
        the judges gave their scores, and then with those shuffled."""
        judges = (random.random((max(sizes), draws)) * len(self._steps)).astype(np.int64)
        given = self._steps[judges]
        totals = given.cumsum(axis=0), random.permuted(given, axis=2).cumsum(axis=0)
        spreads = np.sqrt(self._steps.var(axis=1)[judges].cumsum(axis=0))
        found = []
        for n in sizes:
            figures = [self._mixes(judges[:n])]
            for r in (each[n - 1] for each in totals):
                z = (r - r.mean(axis=1, keepdims=True)) / np.maximum(spreads[n - 1], 1e-9)[:, None]
                figures += [self._sign * self.evaluate(r), self._sign * self.evaluate(z)]
            found.append(figures)
        return np.array(found)

    def _critical(self, mix: int, base: int, alpha: Fraction) -> float:
        copies = {kind: mix // base**i % base for i, kind in enumerate(self._kinds)}
        judges, family = {kind: n for kind, n in copies.items() if n}, self.statistic.family
        assert isinstance(family, ScoreFamily)
        if not judges:
            return np.inf
        model = family.tied_model(self.statistic.name, judges)
        critical = reference(model, _EFFORT).critical(alpha)
        return np.inf if critical is None else tie_floor(self._sign * float(critical))

    def point(self, n: int, drawn: Floats, share: float, options: Options) -> Point:
        mix, value, standard, null_value, null_standard = drawn
        mixes, which, times = np.unique(mix, return_inverse=True, return_counts=True)
        frequent = (mixes >= 0) & (times >= _FREQUENT * len(mix))
        own = np.full(len(mixes), np.nan)
        own[frequent] = [
            self._least_significant(int(each), n + 1, options.alpha) for each in mixes[frequent]
        ]
        too_common = np.sort(null_standard)[-1 - int(options.alpha * len(mix))]
        shared, has_own = -tie_floor(-too_common), frequent[which]
        hits = int(np.where(has_own, value >= own[which], standard > shared).sum())
        false_alarms = int(
            np.where(has_own, null_value >= own[which], null_standard > shared).sum()
        )
        varying = CriticalValue(None, None, "monte-carlo", options.alpha)
        critical = with_simulated_level(varying, *share_of(false_alarms, len(mix), options))
        return Point(n, *share_of(hits, len(mix), options), critical, step=0)
