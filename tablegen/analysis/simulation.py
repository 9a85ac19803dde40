"""Monte Carlo p-values and critical values."""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from scipy import special

from tablegen_kernels.arrays import Floats, Ints

from ..core.numbers import Number
from .inference import tie_floor
from .options import Options
from .outcome import PValue

CONFIDENCE = 0.99
_SIMULATION_WORK = 4e9
_FEWEST_DRAWS, _USUAL_DRAWS = 999, 99_999


class Simulated:
    def __init__(self, values: Floats, seed: int, lower_tail: bool = False) -> None:
        self._sign, self._seed = -1 if lower_tail else 1, seed
        self._values = self._sign * values

    def test(self, value: Number) -> PValue:
        """The data counts as one more draw, so p is never 0. The interval is Clopper-Pearson's."""
        draws, risk = len(self._values), (1 - CONFIDENCE) / 2
        hits = int(np.count_nonzero(self._values >= tie_floor(self._sign * float(value))))
        low = float(special.betaincinv(hits, draws - hits + 1, risk)) if hits else 0.0
        high = float(special.betaincinv(hits + 1, draws - hits, 1 - risk)) if hits < draws else 1.0
        estimate = (hits + 1) / (draws + 1)
        error = max(high - estimate, estimate - low)
        return PValue(estimate, "monte-carlo", None, (low, high), draws, self._seed, error)

    def critical(self, alpha: Fraction) -> Number | None:
        allowed = math.floor(alpha * (len(self._values) + 1)) - 1
        if allowed < 0:
            return None
        last_accepted = float(np.partition(self._values, -allowed - 1)[-allowed - 1])
        return self._sign * (round(last_accepted) + 1)


class Shuffles(NamedTuple):
    """Under the null hypothesis each block shuffles its scores among its targets."""

    starts: Ints  # block b is starts[b]:starts[b + 1]
    scores: Floats
    targets: Ints
    objects: int


def simulate(
    shuffles: Shuffles,
    summaries: Sequence[Callable[[Floats], Floats]],
    options: Options,
    extra_work: float = 0,
) -> Floats:
    """[summary, draw]. `extra_work` is what the summaries of one draw cost, in nanoseconds."""
    from tablegen_kernels import shuffling

    starts, scores, targets, objects = shuffles
    affordable = int(_SIMULATION_WORK / (2 * len(scores) + extra_work)) // 1000 * 1000 - 1
    draws = options.draws or min(max(affordable, _FEWEST_DRAWS), _USUAL_DRAWS)
    design = shuffling.Design(
        starts.astype(np.int64), scores.astype(float), targets.astype(np.int32), objects
    )

    def summarise(totals: Floats) -> Floats:
        return np.stack([summary(totals) for summary in summaries])

    with options.resources("Simulating") as (threads, _, progress):
        return shuffling.simulate(design, summarise, draws, options.seed, threads, progress)
