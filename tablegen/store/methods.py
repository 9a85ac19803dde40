"""The one place that chooses how an answer is had, for lookups, books and tests on data alike."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from fractions import Fraction
from functools import lru_cache, partial
from typing import TYPE_CHECKING, NamedTuple

from ..core.distribution import Distribution
from ..core.errors import InputError, TooLargeError, check_choice
from ..core.limits import Cost, Resources, memory_budget, no_progress, thread_count
from ..core.null import NullDistribution, multiplied
from ..core.numbers import Number
from ..core.progress import progress_bar
from ..core.reference import (
    BySeries,
    Counted,
    PValue,
    Reference,
    exact_pvalue,
    floored,
    upper_limit,
)
from ..core.uncertain import UpperBound
from ..nulls.feasibility import refusal, why_too_large
from ..nulls.model import Equivalent, NullModel, Sampler, one_tail
from ..nulls.passes import Split, split_count
from .search import converted_distribution, stored_distribution

if TYPE_CHECKING:
    from ..core.approximate import Approximate

METHODS = ("auto", "exact", "series", "monte-carlo")
# "auto" counts within these limits. They are constants, so that the question alone decides.
AUTO_WORK, AUTO_MEMORY, AUTO_THREADS = 8e9, 1.5e9, 2
# A lookup's simulation: its most draws, its most nanoseconds, and the error that it then states.
USUAL_DRAWS, USUAL_SIMULATION_WORK, USUAL_SIMULATION_ERROR = 2 * 10**6, 1e10, 2e-3
FEWEST_DRAWS = 2000
_TRIFLE = 1e8, 1e8  # bytes and nanoseconds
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
    may_split: bool = True  # whether "exact" may count in passes

    @contextmanager
    def resources(self, label: str) -> Iterator[Resources]:
        with progress_bar(label, self.progress) as advance:
            try:
                yield Resources(thread_count(self.threads), memory_budget(), advance)
            except MemoryError as error:
                raise TooLargeError("counting ran out of memory; use monte-carlo") from error


def check_method(method: str | None) -> None:
    if method is not None:
        check_choice("method", method, METHODS)


def is_quick(cost: Cost, work: float = AUTO_WORK) -> bool:
    return cost.fits(AUTO_MEMORY, work) and cost.fits(memory_budget())


@lru_cache(maxsize=2)
def _series_of(model: NullModel) -> "Approximate | None":
    """It is asked for once to learn its error, and again to serve."""
    return model.series()


def _series_will_do(model: NullModel, sampler: Sampler | None, effort: Effort) -> bool:
    """Unless Monte Carlo would be closer."""
    allowed = effort.series_error if sampler else math.inf
    if sampler and allowed is None:
        draws = effort.draws(sampler.work)
        allowed = USUAL_SIMULATION_ERROR * math.sqrt(USUAL_DRAWS / draws) if draws else math.inf
    return bool(allowed and (series := _series_of(model)) and series.error <= allowed)


def estimating_method(model: NullModel, effort: Effort) -> str | None:
    """The one that was asked for, or the better of the series and Monte Carlo, if it serves."""
    sampler = None if effort.method == "series" else model.sampler()
    if effort.method != "monte-carlo" and _series_will_do(model, sampler, effort):
        return "series"
    return "monte-carlo" if sampler and effort.draws(sampler.work) else None


def _chosen(model: NullModel, effort: Effort, cost: Callable[[int], Cost]) -> str:
    """'auto' counts if that is quick, or quicker than simulating, or if nothing else serves."""
    if effort.method not in ("auto", "exact"):
        return effort.method
    if effort.method == "auto" and not is_quick(needed := cost(AUTO_THREADS), effort.counting_work):
        method, sampler = estimating_method(model, effort), model.sampler()
        if method == "monte-carlo" and sampler and is_quick(needed):
            quicker = needed.work <= effort.draws(sampler.work) * sampler.work
            return "exact" if quicker else method
        if method:
            return method
    return "exact"


def _stored(model: NullModel, effort: Effort) -> tuple[Equivalent, Distribution] | None:
    """The model's entry in the tables, with its counts in that entry's units."""
    entry = model.entry() if effort.method in ("auto", "exact") else None
    found = entry and stored_distribution(entry.request, effort.folders)
    return (entry, found) if entry and found else None


def _planned_count(model: NullModel, effort: Effort) -> tuple[Cost, Split | None]:
    """Its cost; and its passes, if the method exact was asked for and gains by them."""
    threads, split = thread_count(effort.threads), None
    whole = model.cost(threads)
    if effort.method == "exact" and effort.may_split:
        split = split_count(whole, model.modular_count, threads, memory_budget())
    return split.cost if split else whole, split


def _check_countable(cost: Cost, effort: Effort) -> None:
    if not cost.fits(memory := memory_budget()):
        advice = "" if effort.method == "auto" else "; use the method auto"
        raise TooLargeError(f"an exact p-value for this data {why_too_large(cost, memory)}{advice}")


def _count(model: NullModel, effort: Effort, split: Split | None) -> NullDistribution:
    with effort.resources(f"Counting {model.request.statistic}") as resources:
        if split:
            from .parts import count_resumably

            counted = model.keep(count_resumably(split.count, resources))
        else:
            counted = model.count(resources)
    counted.lower_tail = model.lower_tail
    return counted


def _counted_for_data(
    model: NullModel, effort: Effort, cost: Cost, split: Split | None
) -> Distribution:
    _check_countable(cost, effort)
    counted = _count(model, effort, split)
    assert isinstance(counted, Distribution)
    return counted


def _uncounted(model: NullModel, method: str, effort: Effort) -> Reference:
    found: Reference | None = None
    if method == "asymptotic":
        found = model.limit()
    elif method == "series":
        found = BySeries(series) if (series := _series_of(model)) else None
    elif (sampler := model.sampler()) and (draws := effort.draws(sampler.work)):
        from ..core.draws import Draws

        with effort.resources(f"Simulating {model.request.statistic}") as resources:
            keys = sampler.keys(draws, effort.seed, resources)
        # Whoever asks for draws gets the plain Monte Carlo test.
        far = model.far_tail() if effort.method == "auto" and effort.series_error else None
        found = Draws(keys, model.lower_tail, effort.seed, sampler.scale, sampler.shift, far)
    if found is None:
        raise InputError(
            f"the method {method} does not serve this statistic, these data or this size; use auto"
        )
    return found


def _check_some_method_serves(model: NullModel, effort: Effort, cost: Cost) -> None:
    if cost.fits(memory := memory_budget()):
        return
    refused = partial(refusal, model.request, cost, thread_count(effort.threads), memory)
    if effort.method == "exact":
        raise refused(in_passes=effort.may_split)
    # No refusal may advise a method that would refuse in its turn.
    if not estimating_method(model, effort._replace(method="auto")):
        raise refused(model.last_resort())


def null_distribution(model: NullModel, effort: Effort) -> NullDistribution:
    """For a lookup that no table holds."""
    method = _chosen(model, effort, model.cost)
    if method == "exact" or not estimating_method(model, effort):
        cost, split = _planned_count(model, effort)
        _check_some_method_serves(model, effort, cost)
        if method == "exact":
            return _count(model, effort, split)
    from ..core.approximate import Approximate
    from ..core.draws import Draws

    found = _uncounted(model, method, effort)
    if isinstance(found, BySeries):
        return found.distribution
    assert isinstance(found, Draws)
    far, moments = model.far_tail(), model.moments() if model.request.alternative else None
    return Approximate(model.request, method, found.support, found, model.lower_tail, far, moments)


def reference(model: NullModel, effort: Effort) -> Reference:
    """For a test that needs many p-values, or a critical value."""
    if stored := _stored(model, effort):
        return Counted(converted_distribution(*stored, model.request, model.lower_tail))
    if (method := _chosen(model, effort, model.cost)) != "exact":
        return _uncounted(model, method, effort)
    return Counted(_counted_for_data(model, effort, *_planned_count(model, effort)))


def quick_distribution(model: NullModel) -> Distribution | None:
    """The stored or counted distribution, if it is so cheap that it is worth keeping for reuse."""
    if stored := _stored(model, Effort()):
        return converted_distribution(*stored, model.request, model.lower_tail)
    if not model.cost(1).fits(*_TRIFLE):
        return None
    counted = model.count(Resources(1, AUTO_MEMORY, no_progress))
    assert isinstance(counted, Distribution)
    return counted


def _one_sided(model: NullModel, value: Number, effort: Effort) -> PValue:
    if stored := _stored(model, effort):
        entry, counted = stored
        return exact_pvalue(one_tail(counted, entry.of(value), model.lower_tail))
    cost = partial(model.cost_of_tail, value)
    if (method := _chosen(model, effort, cost)) != "exact":
        found = _uncounted(model, method, effort).test(value)
        return or_bound(found, partial(model.bound, value), effort.method)
    needed = cost(thread_count(effort.threads))
    if not needed.fits(memory_budget()):
        in_passes, split = _planned_count(model, effort)
        if split:
            counted = _counted_for_data(model, effort, in_passes, split)
            return exact_pvalue(one_tail(counted, value, model.lower_tail))
    _check_countable(needed, effort)
    with effort.resources("Counting") as resources:
        return exact_pvalue(model.tail(value, resources))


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


def or_bound(found: PValue, bound: Callable[[], float], method: str) -> PValue:
    """A proven upper bound, if it is smaller, where the series or `auto`'s draws give no value."""
    no_hits = method == "auto" and found.interval and found.interval[0] == 0
    known = found.pvalue if no_hits else upper_limit(found)
    if known is None or (limit := UpperBound(floored(bound()))) >= known:
        return found
    interval = (0.0, limit) if no_hits else None
    return found._replace(pvalue=limit, method="bound", interval=interval, error=limit.error)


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
