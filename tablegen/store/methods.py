"""The one place that chooses how an answer is had, for lookups, books and tests on data alike."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from fractions import Fraction
from functools import cache, lru_cache, partial
from typing import TYPE_CHECKING, NamedTuple, TypeVar, cast

from ..core.discrete import Scaled
from ..core.distribution import Distribution
from ..core.errors import InputError, TooLargeError, check_choice
from ..core.limits import MAX_WORK, Cost, Resources, memory_budget, no_progress, thread_count
from ..core.null import NullDistribution, multiplied
from ..core.numbers import Number
from ..core.progress import progress_bar
from ..core.reference import (
    SMALLEST,
    Counted,
    Estimated,
    PValue,
    Reference,
    exact_pvalue,
    floored,
    upper_limit,
)
from ..core.uncertain import Estimate, Simulated, UpperBound
from ..nulls.counting import Counting
from ..nulls.feasibility import refusal, why_too_large
from ..nulls.model import Equivalent, NullModel, one_tail
from ..nulls.passes import split_count
from .search import answers, converted_distribution, stored_distribution

if TYPE_CHECKING:
    from ..core.approximate import Approximate
    from ..nulls.tilted import Tail

T = TypeVar("T")

METHODS = ("auto", "exact", "inversion", "series", "monte-carlo")
# "auto" counts within these limits. They are constants, so that the question alone decides.
AUTO_WORK, AUTO_MEMORY, AUTO_THREADS = 8e9, 1.5e9, 2
LONGEST_UNASKED = 2e10  # nanoseconds that it counts for a lookup where there is no estimate
# A lookup's simulation: its most draws, its most nanoseconds, and the error that it then states.
USUAL_DRAWS, USUAL_SIMULATION_WORK, USUAL_SIMULATION_ERROR = 2 * 10**6, 1e10, 2e-3
FEWEST_DRAWS = 2000
PRECISION = 0.1  # Where an estimate's error is a larger share of p, "auto" draws with a tilt.
_TRIFLE, _TILTING_WORK = 1e8, 3e9  # nanoseconds
# For one of many rows: a count, a batch of draws that is cheaper than a series, and all the draws.
_QUICK_COUNT, _QUICK_BATCH, _QUICK_TILTING = 4e6, 2e5, 3e8
_FOR_A_LOOKUP = 10  # times as much, since it may want every tail
_OVERRUN = 4  # times the work allowed, for the fewest draws


def draws_within(most: int, work: float, each: float) -> int:
    """How many draws to make at `each` nanoseconds; 0 if even the fewest would take too long."""
    if FEWEST_DRAWS * each > _OVERRUN * work:
        return 0
    return min(most, max(int(work / each), FEWEST_DRAWS))


class Effort(NamedTuple):
    """The method that was asked for, and what may be spent."""

    method: str = "auto"
    folders: Sequence[str] = ()
    progress: bool | None = None
    threads: int | None = None
    counting_work: float = AUTO_WORK  # that "auto" spends rather than use the series
    draws: Callable[[float], int] = partial(draws_within, USUAL_DRAWS, USUAL_SIMULATION_WORK)
    seed: int = 0
    series_error: float | None = None  # that "auto" accepts; by default, that of the draws
    estimates_first: bool = False  # and only where that does not serve, goes on as "auto"
    tilts: bool = True  # False for the plain Monte Carlo test of a given number of draws
    quick: bool = False  # "auto" then takes the quickest way to p within `PRECISION`

    @contextmanager
    def resources(self, label: str) -> Iterator[Resources]:
        with progress_bar(label, self.progress) as advance:
            try:
                yield Resources(thread_count(self.threads), memory_budget(), advance)
            except MemoryError as error:
                raise TooLargeError("counting ran out of memory; use monte-carlo") from error


class Offer(NamedTuple):
    """What a method other than counting would give. The work waits for one of these calls."""

    method: str
    reference: Callable[[], Reference]  # for a test on data
    distribution: Callable[[], NullDistribution]  # for a lookup
    work: float = 0  # "auto" counts instead, if that takes no longer


def check_method(method: str) -> None:
    check_choice("method", method, METHODS)


def quick_limits(memory: float, work: float = AUTO_WORK) -> tuple[float, float]:
    """The bytes and the nanoseconds within which "auto" counts."""
    return min(memory, AUTO_MEMORY), work


def is_quick(cost: Cost, work: float = AUTO_WORK) -> bool:
    return cost.fits(*quick_limits(memory_budget(), work))


@lru_cache(maxsize=2)
def _series_of(model: NullModel) -> "Approximate | None":
    return model.series()


def _by_inversion(model: NullModel, effort: Effort) -> Offer | None:
    if not ((inversion := model.inversion()) and is_quick(inversion.cost)):
        return None

    def distribution() -> "Approximate":
        from ..nulls.inversion import Inverted

        with effort.resources(f"Counting {model.request.statistic}") as resources:
            source, lowest, step = inversion.run(resources)
        tails = Scaled(range(source.span + 1), step, lowest), source, model.lower_tail
        return Inverted(model.request, "inversion", *tails, moments=model.moments())

    return Offer("inversion", lambda: Estimated(distribution()), distribution, inversion.cost.work)


def _by_series(model: NullModel, effort: Effort) -> Offer | None:
    """Under "auto", unless Monte Carlo would be closer."""
    sampler = model.sampler() if effort.method == "auto" else None
    allowed = effort.series_error if sampler else math.inf
    if sampler and allowed is None:
        draws = effort.draws(sampler.work)
        allowed = USUAL_SIMULATION_ERROR * math.sqrt(USUAL_DRAWS / draws) if draws else math.inf
    if allowed and (series := _series_of(model)) and series.error <= allowed:
        return Offer("series", lambda: Estimated(series), lambda: series)
    return None


def _by_draws(model: NullModel, effort: Effort) -> Offer | None:
    if not ((sampler := model.sampler()) and (draws := effort.draws(sampler.work))):
        return None
    from ..core.approximate import Approximate
    from ..core.draws import Draws

    def drawn() -> Draws:
        with effort.resources(f"Simulating {model.request.statistic}") as resources:
            keys = sampler.keys(draws, effort.seed, resources)
        # Whoever asks for draws gets the plain Monte Carlo test.
        far = model.far_tail() if effort.method == "auto" and effort.series_error else None
        return Draws(keys, model.lower_tail, effort.seed, sampler.scale, sampler.shift, far)

    def distribution() -> Approximate:
        found, moments = drawn(), model.moments() if model.request.alternative else None
        tails = found.support, found, model.lower_tail, model.far_tail()
        return Approximate(model.request, "monte-carlo", *tails, moments)

    return Offer("monte-carlo", drawn, distribution, draws * sampler.work)


# In the order in which "auto" tries them.
_ESTIMATES = {"inversion": _by_inversion, "series": _by_series, "monte-carlo": _by_draws}


def estimate(model: NullModel, effort: Effort) -> Offer | None:
    """By the method that was asked for, or under "auto" by the first that serves."""
    tried = (way for name, way in _ESTIMATES.items() if answers(name, effort.method))
    return next(filter(None, (way(model, effort) for way in tried)), None)


def _not_served(method: str) -> InputError:
    return InputError(
        f"the method {method} does not serve this statistic, these data or this size; use auto"
    )


def _may_count(effort: Effort) -> bool:
    return effort.method in ("auto", "exact") or effort.estimates_first


def _chosen(
    model: NullModel,
    effort: Effort,
    counting: Callable[[int], Counting[object]],
    trifle: float = _TRIFLE,
) -> Offer | None:
    """The estimate to use, if any. "auto" counts what is quick, or quicker than the estimate.

    Inversion is as good as a count, so where it serves only a `trifle` is quick.
    """
    if effort.method != "auto" or effort.estimates_first:
        offer = estimate(model, effort)
        if offer or not effort.estimates_first:
            return offer
    if is_quick(cost := counting(AUTO_THREADS).cost, min(effort.counting_work, trifle)):
        return None
    if offer := _by_inversion(model, effort):
        return None if is_quick(cost, 2 * offer.work) else offer
    if is_quick(cost, effort.counting_work):
        return None
    offer = estimate(model, effort._replace(method="auto"))
    return None if offer and is_quick(cost, min(offer.work, AUTO_WORK)) else offer


def _planned(counting: Counting[T], effort: Effort) -> Counting[T]:
    """In passes, if the method exact was asked for and gains by them."""
    threads, memory = thread_count(effort.threads), memory_budget()
    if effort.method != "exact" or not (
        split := split_count(counting.cost, counting.modular, threads, memory)
    ):
        return counting
    from .parts import count_resumably

    return Counting(split.cost, lambda given: counting.joined(count_resumably(split.count, given)))


def _counted_for_data(
    model: NullModel, counting: Callable[[int], Counting[T]], effort: Effort
) -> T:
    cost, run, *_ = _planned(counting(thread_count(effort.threads)), effort)
    if not cost.fits(memory := memory_budget()):
        advice = "" if effort.method == "auto" else "; use the method auto"
        raise TooLargeError(f"an exact p-value for this data {why_too_large(cost, memory)}{advice}")
    with effort.resources(f"Counting {model.request.statistic}") as resources:
        return run(resources)


def _facing(model: NullModel, counted: NullDistribution) -> NullDistribution:
    counted.lower_tail = model.lower_tail
    return counted


def null_distribution(model: NullModel, effort: Effort) -> NullDistribution:
    """For a lookup that no table holds. No refusal advises a method that would refuse in turn."""
    counting = cache(model.counting)
    if offer := _chosen(model, effort, counting, _FOR_A_LOOKUP * _TRIFLE):
        return offer.distribution()
    threads, memory = thread_count(effort.threads), memory_budget()
    cost, run, *_ = _planned(counting(threads), effort)
    if not cost.fits(memory, MAX_WORK if effort.method == "exact" else LONGEST_UNASKED):
        if effort.method == "exact":
            raise refusal(model.request, cost, threads, memory, in_passes=True)
        if not estimate(model, effort._replace(method="auto")):
            raise refusal(model.request, cost, threads, memory, model.last_resort())
    if not _may_count(effort):
        raise _not_served(effort.method)
    with effort.resources(f"Counting {model.request.statistic}") as resources:
        return _facing(model, run(resources))


def _stored(model: NullModel, effort: Effort) -> tuple[Equivalent, Distribution] | None:
    """The model's entry in the tables, with its counts in that entry's units."""
    entry = model.entry() if effort.method in ("auto", "exact") else None
    found = entry and stored_distribution(entry.request, effort.folders)
    return (entry, found) if entry and found else None


def _uncounted(
    model: NullModel, effort: Effort, counting: Callable[[int], Counting[object]]
) -> Reference | None:
    if effort.method == "asymptotic" and (limit := model.limit()):
        return limit
    if offer := _chosen(model, effort, counting):
        return offer.reference()
    if not _may_count(effort):
        raise _not_served(effort.method)
    return None


def reference(model: NullModel, effort: Effort) -> Reference:
    """For a test that needs many p-values, or a critical value."""
    if stored := _stored(model, effort):
        return Counted(converted_distribution(*stored, model.request, model.lower_tail))
    if found := _uncounted(model, effort, counting := cache(model.counting)):
        return found
    counted = _facing(model, _counted_for_data(model, counting, effort))
    assert isinstance(counted, Distribution)
    return Counted(counted)


def quick_distribution(model: NullModel) -> Distribution | None:
    """The stored or counted distribution, if it is so cheap that it is worth keeping for reuse."""
    if stored := _stored(model, Effort()):
        return converted_distribution(*stored, model.request, model.lower_tail)
    if model.is_slow_to_plan():
        return None
    return cast("Distribution | None", if_quick(model.counting(1), _TRIFLE))


def if_quick(counting: Counting[T], work: float) -> T | None:
    """For a figure that a report can do without."""
    quietly = Resources(1, AUTO_MEMORY, no_progress)
    return counting.run(quietly) if is_quick(counting.cost, work) else None


def _tested(found: Reference, model: NullModel, value: Number, effort: Effort) -> PValue:
    """Only an attempt shows that inverting some ties would take many minutes."""
    try:
        return found.test(value)
    except TooLargeError:
        if effort.method != "auto" or not (offer := _by_draws(model, effort)):
            raise
        return offer.reference().test(value)


def _one_sided(model: NullModel, value: Number, effort: Effort) -> PValue:
    if stored := _stored(model, effort):
        entry, counted = stored
        return exact_pvalue(one_tail(counted, entry.of(value), model.lower_tail))
    if effort.quick and effort.method == "auto":
        if quickly := _quickly(model, value, effort):
            return quickly
        effort = effort._replace(counting_work=_QUICK_COUNT)
    counting = cache(partial(model.tail_counting, value))
    if found := _uncounted(model, effort, counting):
        return sharpened(_tested(found, model, value, effort), model, value, effort)
    return exact_pvalue(_counted_for_data(model, counting, effort))


def pvalue(
    model: NullModel, value: Number, effort: Effort, alternative: str | None = None
) -> PValue:
    """By default, in the model's own tail. A two-sided p is twice the smaller tail, at most 1."""
    if alternative is None:
        return _one_sided(model, value, effort)
    if alternative != "two-sided":
        return _one_sided(model.facing(alternative == "less"), value, effort)
    moments = model.moments()
    below = moments is not None and value < moments[0]
    found = _one_sided(model.facing(below), value, effort)
    if found.pvalue > 0.5:  # Only then can the other tail be the smaller.
        other = _one_sided(model.facing(not below), value, effort)
        found = min(found, other, key=lambda each: each.pvalue)
    low, high = found.interval or (0, 0)
    return found._replace(
        pvalue=multiplied(found.pvalue, 2),
        pvalue_exact=found.pvalue_exact and min(2 * found.pvalue_exact, Fraction(1)),
        interval=found.interval and (min(2 * low, 1.0), min(2 * high, 1.0)),
        error=found.error and 2 * found.error,
    )


def _is_precise(found: PValue) -> bool:
    return (found.error or 0) <= PRECISION * found.pvalue


def by_tilting(tail: "Tail", effort: Effort, work: float = _TILTING_WORK) -> PValue | None:
    from ..nulls.tilted import tilted_pvalue

    with effort.resources("Simulating the tail") as resources:
        return tilted_pvalue(tail, PRECISION, work, effort.seed, resources)


def _quickly(model: NullModel, value: Number, effort: Effort) -> PValue | None:
    """None where the usual way is as quick. Untied samples share one series."""
    if (counted := if_quick(model.tail_in_doubles(value), _QUICK_COUNT)) is not None:
        return exact_pvalue(counted)
    if model.inversion() or not (tail := model.tilted(value)):
        return None
    series = _series_of(model) if model.entry() or tail.work > _QUICK_BATCH else None
    if series and _is_precise(found := Estimated(series).test(value)):
        return found
    if (work := max(_QUICK_TILTING, 1000 * tail.work)) > _TILTING_WORK:
        return None
    if tilted := by_tilting(tail, effort, work):
        return tilted
    bound = UpperBound(floored(model.bound(value)))
    return PValue(bound, "bound", error=bound.error)


def _tilted(found: PValue, model: NullModel, value: Number, effort: Effort) -> PValue | None:
    """Where the estimate says too little, and tilted draws say more."""
    wanted = effort.method == "auto" and effort.tilts and found.pvalue > SMALLEST
    if not wanted or _is_precise(found) or not (tail := model.tilted(value)):
        return None
    tilted = by_tilting(tail, effort, _QUICK_TILTING if effort.quick else _TILTING_WORK)
    return tilted if tilted and (tilted.error or 0) < (found.error or 0) else None


def sharpened(found: PValue, model: NullModel, value: Number, effort: Effort) -> PValue:
    """In place of an estimate that says too little: tilted draws, or else a proven bound."""
    tilted = _tilted(found, model, value, effort)
    return tilted or or_bound(found, partial(model.bound, value), effort.method)


def looked_up(null: "Approximate", model: NullModel, value: Number, effort: Effort) -> float:
    """One p-value of a distribution that was not counted, by tilted draws if they say more."""
    found: Estimate | UpperBound = null.pvalue(value)
    tails = null.request.tails
    model = model.facing(value < null.mean() if tails == 2 else null.lower_tail)
    tilted = _tilted(PValue(found / tails, "", error=found.error / tails), model, value, effort)
    if tilted is None:
        return found
    return Simulated(min(tails * tilted.pvalue, 1), tails * (tilted.error or 0))


def or_bound(found: PValue, bound: Callable[[], float], method: str) -> PValue:
    """A proven upper bound, if it is smaller, where the series or `auto`'s draws give no value."""
    known = upper_limit(found) if method == "auto" or found.draws is None else None
    if known is None or (limit := UpperBound(floored(bound()))) >= known:
        return found
    return found._replace(pvalue=limit, method="bound", interval=None, error=limit.error)


def simulates(method: str, limit_is_poor: bool, draws_are_quick: bool) -> bool:
    """For a statistic that cannot be counted: Monte Carlo, or else its large-sample limit."""
    return method == "monte-carlo" or (
        method != "asymptotic" and (limit_is_poor or draws_are_quick)
    )


class SharedWork:
    """Many small counts, as of all pairs: 'exact' makes them all, and others while time lasts."""

    def __init__(self, method: str) -> None:
        self._exact = method == "exact"
        self._left = {"exact": math.inf, "asymptotic": -1}.get(method, AUTO_WORK / 3)
        self._memory = memory_budget() if self._exact else AUTO_MEMORY

    def spend(self, work: float) -> bool:
        """Whether there was that much left."""
        self._left -= work
        return self._left >= 0

    def counts(self, cost: Cost) -> bool:
        if self._exact and not cost.fits(self._memory):
            raise TooLargeError("an exact p-value for each pair is beyond reach; use auto")
        return cost.fits(self._memory, self._left) and self.spend(cost.work)
