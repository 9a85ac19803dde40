"""Choose how a p-value is found, and find it. Every test on data goes through here."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from fractions import Fraction
from typing import NamedTuple, Protocol

import numpy as np
from scipy import special

from tablegen_kernels.arrays import Floats, Ints

from ..core.distribution import TIE_TOLERANCE, Distribution
from ..core.errors import InputError, TooLargeError, check_choice
from ..core.limits import Cost, Resources, memory_budget, thread_count
from ..core.numbers import Number, Typed, probability, whole
from ..core.progress import progress_bar
from ..nulls.feasibility import why_too_large
from ..store.layout import Folders, checked_folders
from .outcome import PValue

METHODS = ("auto", "exact", "monte-carlo", "asymptotic")
CONFIDENCE = 0.99

# "auto" counts within these limits. They are constants, so that the data alone decides.
AUTO_WORK, AUTO_MEMORY, AUTO_THREADS = 8e9, 1.5e9, 2
_SIMULATION_WORK = 4e9
_FEWEST_DRAWS, _USUAL_DRAWS, _MOST_DRAWS = 999, 99_999, 10**8


class Options(NamedTuple):
    method: str
    alpha: Fraction
    draws: int | None
    seed: int
    threads: int
    folders: list[str]
    progress: bool | None

    @contextmanager
    def resources(self, label: str) -> Iterator[Resources]:
        with progress_bar(label, self.progress) as advance:
            try:
                yield Resources(self.threads, memory_budget(), advance)
            except MemoryError as error:
                raise TooLargeError("counting ran out of memory; use Monte Carlo") from error


def checked_options(
    method: str = "auto",
    alpha: Typed = 0.05,
    draws: int | None = None,
    seed: int = 0,
    jobs: int | None = None,
    tables: Folders = None,
    progress: bool | None = None,
) -> Options:
    check_choice("method", method, METHODS)
    if draws is not None and (draws := whole("draws", draws, 1)) > _MOST_DRAWS:
        raise InputError(f"draws must be at most {_MOST_DRAWS:,}")
    if (seed := whole("seed", seed, 0)) >= 2**64:
        raise InputError("seed must be below 2^64")
    level, threads = probability("alpha", alpha), thread_count(jobs)
    return Options(method, level, draws, seed, threads, checked_folders(tables), progress)


def choose_method(options: Options, cost: Callable[[], Cost]) -> str:
    """For what no table holds: 'exact', 'monte-carlo' or 'asymptotic'."""
    if options.method == "auto":
        return "exact" if cost().fits(AUTO_MEMORY, AUTO_WORK) else "monte-carlo"
    if options.method == "exact" and not (predicted := cost()).fits(memory_budget()):
        reason = why_too_large(predicted, memory_budget())
        raise TooLargeError(f"an exact p-value for this data {reason}; use the method monte-carlo")
    return options.method


def may_use_tables(options: Options) -> bool:
    return options.method in ("auto", "exact")


def tie_floor(value: float) -> float:
    """The least float that counts as equal to `value`."""
    return value - TIE_TOLERANCE * max(1.0, abs(value))


def exact_pvalue(fraction: Fraction) -> PValue:
    return PValue(float(fraction), "exact", fraction)


def chi_square_tail(statistic: float, df: float) -> float:
    return float(special.chdtrc(df, max(statistic, 0.0))) if df > 0 else 1.0


class Reference(Protocol):
    """A null distribution of whole-number values, however it was had."""

    def test(self, value: Number) -> PValue: ...

    def critical(self, alpha: Fraction) -> Number | None: ...


class Counted(NamedTuple):
    distribution: Distribution

    def test(self, value: Number) -> PValue:
        return exact_pvalue(Fraction(self.distribution.pvalue(value, exact=True)))

    def critical(self, alpha: Fraction) -> Number | None:
        return self.distribution.critical_value(alpha).value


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
        return PValue(estimate, "monte-carlo", None, (low, high), draws, self._seed)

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


def conclusion(found: PValue, alpha: Fraction, claim: str) -> str:
    level = f"{float(100 * alpha):g}%"
    if significant(found, alpha):
        text = f"At the {level} level there is evidence that {claim}."
    else:
        text = f"At the {level} level the data does not show that {claim}."
    if found.interval and found.interval[0] <= alpha <= found.interval[1]:
        text += " The simulation's interval includes that level: more draws may settle it."
    return text


def significant(found: PValue, alpha: Fraction) -> bool:
    exact = found.pvalue_exact
    return found.pvalue <= float(alpha) if exact is None else exact <= alpha
