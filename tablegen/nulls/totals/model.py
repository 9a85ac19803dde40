"""The statistics of totals, for judges who each shuffle their own scores."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
from boltons.cacheutils import cachedproperty
from numpy.typing import NDArray

from tablegen_kernels.arrays import Ints

from ...core.approximate import Approximate, FarTail
from ...core.distribution import Distribution
from ...core.limits import Cost, Resources
from ...core.numbers import Exact, Number
from ...core.request import Request
from ...core.scores import Lattice, Scores
from ..counting import UNCOUNTABLE, Counting
from ..large_sample import Limit
from ..model import Equivalent, NullModel, Sampler
from ..series.constants import LONGEST_STEP, MOST_JUDGES, MOST_OBJECTS
from ..series.score_sets import ScoreSets
from .counted import lattice_counting
from .formulas import OF_TOTALS
from .score_family import LOCATED, entry_for

if TYPE_CHECKING:
    from tablegen_kernels.panel_draws import Hands

    from ..series.distributions import Series
    from ..tilted import Tail

_FEW_OBJECTS = 20  # Up to here, shuffling every score is quick.
_MOST_CELLS_COUNTED, _MOST_CELLS_TIED = 10**6, 200_000
_LIMB_BITS = 30  # A million such numbers sum exactly in a float.
_WHOLE_TOTALS_AT_ONCE = 200_000
_WHOLE_TOTAL_WORK = 600  # nanoseconds


class ShuffledScores:
    """copies[kind] judges each shuffle steps[kind]: whole numbers, the lowest of them 0.

    A total is origin + unit * its steps. One count, and one simulation, serve all the `statistics`.
    """

    def __init__(
        self,
        steps: NDArray[Any],
        copies: Ints,
        statistics: Sequence[str],
        unit: Fraction = Fraction(1),
        origin: Exact = 0,
    ) -> None:
        self.steps, self.copies, self.statistics = steps, copies, statistics
        self.unit, self.origin = unit, origin
        self.n, self.p = int(copies.sum()), int(steps.shape[1])
        self.counted: dict[str, Distribution] = {}
        self._drawn: dict[tuple[int, int], dict[str, Any]] = {}

    @cachedproperty
    def total(self) -> int:
        return int(self.copies.astype(object) @ self.steps.sum(axis=1, dtype=object))

    @cachedproperty
    def squares(self) -> float:
        """Of the steps about each judge's mean."""
        return float(self.copies @ self.steps.astype(float).var(axis=1)) * self.p

    @cachedproperty
    def kinds(self) -> dict[Scores, int]:
        """How many judges gave each set of steps; empty if they are too many to count with."""
        if self.n * self.p > (_MOST_CELLS_TIED if len(self.steps) > 1 else _MOST_CELLS_COUNTED):
            return {}
        kinds: Counter[Scores] = Counter()
        for steps, copies in zip(self.steps.tolist(), self.copies.tolist(), strict=True):
            kinds[tuple(sorted(steps, reverse=True))] += copies
        return kinds

    def lattice(self) -> Lattice:
        # Whole ranks first, while the lattice is coarse; symmetric ones first, to halve the work.
        def order(judge: Any) -> tuple[Any, ...]:
            lopsided = judge != tuple(judge[0] - step for step in reversed(judge))
            return math.gcd(*judge) % 2, lopsided, judge

        ordered = {judge: self.kinds[judge] for judge in sorted(self.kinds, key=order)}
        judges: Any = list(Counter(ordered).elements())
        return Lattice(judges, [self.origin] + [0] * (self.n - 1), self.unit)

    @cachedproperty
    def series(self) -> "Series | None":
        from ..series.distributions import Series

        if int(self.steps.max()) > LONGEST_STEP or self.n > MOST_JUDGES:
            return None
        descending = -np.sort(-self.steps.astype(np.int64), axis=1)
        order = np.lexsort(descending.T[::-1])
        return Series(ScoreSets(descending[order], self.copies[order]), self.unit, self.origin)

    @cachedproperty
    def _limbs(self) -> range:
        """The bits at which steps are cut; none if floats hold keys a hundred times the usual."""
        top = int(self.steps.max())
        usual = self.squares if "S" in self.statistics else self.n * top
        return range(0, 0 if 100 * (usual + self.p) <= 2**53 else top.bit_length(), _LIMB_BITS)

    @cachedproperty
    def _shuffling_work(self) -> float:
        from tablegen_kernels.shuffling import work_of_draw

        work = self.n * work_of_draw(np.array([0, self.p]))
        return (work + _WHOLE_TOTAL_WORK * self.p) * len(self._limbs) if self._limbs else work

    @cachedproperty
    def _hands(self) -> "Hands | None":
        """Where it is much quicker to deal only the scores that differ from the commonest."""
        from tablegen_kernels.panel_draws import hands_of

        if self._limbs or self.p <= _FEW_OBJECTS:
            return None
        hands = hands_of(self.steps.astype(np.int64), self.copies)
        return hands if 2 * hands.work <= self._shuffling_work else None

    def work_of_a_draw(self) -> float:
        return self._hands.work if self._hands else self._shuffling_work

    def _keys(self, totals: NDArray[Any]) -> NDArray[Any]:
        """[statistic, draw]. For S, the squares about a whole number near the mean."""
        centre = self.total // self.p
        summaries = OF_TOTALS | {"S": lambda r: ((r - centre) ** 2).sum(axis=-1)}
        return np.stack([summaries[name](totals) for name in self.statistics])

    def _draw(self, draws: int, seed: int, resources: Resources) -> NDArray[Any]:
        from tablegen_kernels import panel_draws, shuffling

        (threads, _, progress), p = resources[:3], self.p
        if self._hands:
            drawn = panel_draws.simulate(
                self._hands, self.total // p, draws, seed, threads, progress
            )
            # These three totals have the same extremes as all of them.
            few = np.column_stack([drawn.first, drawn.highest, drawn.lowest])
            keys = [drawn.squares if s == "S" else OF_TOTALS[s](few) for s in self.statistics]
            return np.array(keys, np.int64)
        scores = np.repeat(self.steps, self.copies, axis=0).ravel()
        starts, targets = p * np.arange(self.n + 1), np.tile(np.arange(p, dtype=np.int32), self.n)

        def simulate(steps: NDArray[Any], *arguments: Any) -> NDArray[Any]:
            design = shuffling.Design(starts, steps.astype(float), targets, p)
            return shuffling.simulate(design, *arguments).astype(np.int64)

        if not self._limbs:
            return simulate(scores, self._keys, draws, seed, threads, progress)
        limbs = {shift: (scores.astype(object) >> shift) % 2**_LIMB_BITS for shift in self._limbs}
        batch, parts = max(1, _WHOLE_TOTALS_AT_ONCE // p), []
        for first in range(0, draws, batch):
            count = min(batch, draws - first)
            # One seed shuffles every limb alike.
            [own] = np.random.SeedSequence([seed, first]).generate_state(1, np.uint64).tolist()
            totals: Any = sum(
                simulate(limb, np.transpose, count, own, threads).astype(object) << shift
                for shift, limb in limbs.items()
            )
            parts.append(self._keys(totals.T))
            progress((first + count) / draws)
        return np.hstack(parts)

    def keys(self, statistic: str, draws: int, seed: int, resources: Resources) -> Any:
        if (draws, seed) not in self._drawn:
            drawn = self._draw(draws, seed, resources)
            self._drawn[draws, seed] = dict(zip(self.statistics, drawn, strict=True))
        return self._drawn[draws, seed][statistic]


class TotalsModel(NullModel):
    def __init__(self, request: Request, scores: ShuffledScores) -> None:
        self.request, self._scores = request, scores
        self._statistic = request.statistic
        self.lower_tail = self._statistic == "r_min"
        self._scale = scores.unit**2 if self._statistic == "S" else scores.unit
        self._shift = scores.origin if self._statistic in LOCATED else 0

    def entry(self) -> Equivalent | None:
        return entry_for(self._statistic, self._scores.kinds, self._scale, self._shift)

    def counting(self, threads: int) -> Counting[Distribution]:
        if (scores := self._scores).counted:
            return Counting(Cost(0, 0, 0), lambda _: scores.counted[self._statistic])
        if not scores.kinds:
            return UNCOUNTABLE
        job = [self.request._replace(statistic=name, n=scores.n) for name in scores.statistics]
        return lattice_counting(scores.lattice(), job, threads).then(self._keep)

    def _keep(self, counted: Iterable[tuple[Request, Any]]) -> Distribution:
        self._scores.counted = {request.statistic: found for request, found in counted}
        return self._scores.counted[self._statistic]

    @property
    def _series(self) -> "Series | None":
        return self._scores.series

    def series(self) -> Approximate | None:
        return self._series.of(self.request) if self._series else None

    def sampler(self) -> Sampler:
        scores, shift = self._scores, self._shift
        if self._statistic == "S":
            shift = -self._scale * (scores.total % scores.p) ** 2 / scores.p
        keys = partial(scores.keys, self._statistic)
        return Sampler(keys, scores.work_of_a_draw(), self._scale, shift)

    def tilted(self, value: Number) -> "Tail | None":
        from ..tilted import tail_of_squares

        if self._statistic != "S":
            return None
        kinds = [
            (np.array(list(copies), float), np.array(list(copies.values())), judges)
            for steps, judges in self._scores.kinds.items()
            if len(copies := Counter(steps)) > 1
        ]
        least = float(value / self._scale)
        return tail_of_squares([1] * self._scores.p, kinds, least) if kinds else None

    def far_tail(self) -> FarTail | None:
        return self._series.far_tail(self._statistic) if self._series else None

    def bound(self, value: Number) -> float:
        far = self.far_tail()
        bound = far.bound(Fraction(value)) if far else 1.0
        if self._statistic != "S":
            return bound
        # S is the squared length of a sum of independent centred vectors of known lengths, which
        # Pinelis' form of Hoeffding's inequality limits.
        return min(bound, 2 * math.exp(-float(value / self._scale) / self._scores.squares / 2))

    def last_resort(self) -> str:
        if self._scores.p > MOST_OBJECTS or self._scores.n > MOST_JUDGES:
            return f"p up to {MOST_OBJECTS:,} and n up to {MOST_JUDGES:,}"
        return "scores with fewer digits"

    def limit(self) -> Limit:
        from .normal_limits import normal_limits

        scores = self._scores
        squares = scores.squares * float(scores.unit) ** 2
        mean = float(scores.origin + scores.unit * scores.total / scores.p)
        return normal_limits(scores.p, squares, mean)[self._statistic]
