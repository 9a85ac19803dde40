"""How a study of each design is simulated: rankings, independent groups, and pairs of values."""

import math
from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction

import numpy as np
from numpy.random import Generator

from tablegen_kernels.arrays import Floats

from ...core.errors import InputError
from ...core.numbers import Number, Typed
from ...core.request import Request
from ...nulls.registry import make_request
from ...nulls.statistic import Statistic
from ...nulls.totals.score_family import scores_of
from .alternatives import Correlated, Population, ShiftedDifferences
from .rejections import Study

_CELLS_AT_ONCE = 50_000  # so that they stay in the cache
_MOST_RANKED_CELLS = 10**6
_MOST_GROUP_CELLS = 10**5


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
