"""The one place that chooses how an answer is had, for lookups, books and tests on data alike."""

from collections.abc import Callable
from typing import Generic, NamedTuple, TypeVar

from ..core.errors import InputError, TooLargeError, check_choice
from ..core.limits import Cost, memory_budget
from ..nulls.feasibility import why_too_large

T = TypeVar("T")

METHODS = ("auto", "exact", "series", "monte-carlo")
# "auto" counts within these limits. They are constants, so that the question alone decides.
AUTO_WORK, AUTO_MEMORY, AUTO_THREADS = 8e9, 1.5e9, 2
# The error that the usual simulation of a lookup states for its tails.
SIMULATION_ERROR = 2e-3


def _nothing() -> None:
    return None


def _data_refusal(cost: Cost) -> TooLargeError:
    reason = why_too_large(cost, memory_budget())
    return TooLargeError(f"an exact p-value for this data {reason}; use the method auto")


class Ways(NamedTuple, Generic[T]):
    """The ways in which one question can be answered. Only the chosen one is called."""

    cost: Callable[[], Cost]  # of counting
    counted: Callable[[], T]
    stored: Callable[[], T | None] = _nothing  # counts from a table
    series: Callable[[], T | None] = _nothing  # with an attribute `error`
    simulated: Callable[[], T] | None = None
    simulation_error: float = SIMULATION_ERROR
    asymptotic: Callable[[], T] | None = None
    refusal: Callable[[Cost], TooLargeError] = _data_refusal


def check_method(method: str | None) -> None:
    if method is not None:
        check_choice("method", method, METHODS)


def uncounted(ways: Ways[T]) -> T | None:
    """The series, unless Monte Carlo would be closer."""
    found = ways.series()
    if ways.simulated is None or (found and getattr(found, "error", 0) <= ways.simulation_error):
        return found
    return ways.simulated()


def answer(method: str, ways: Ways[T], work: float = AUTO_WORK) -> T:
    """'exact' counts or refuses; 'auto' counts if that is quick, or if nothing else serves."""
    if method in ("auto", "exact"):
        if (stored := ways.stored()) is not None:
            return stored
        cost = ways.cost()
        quick = cost.fits(AUTO_MEMORY, work) and cost.fits(memory_budget())
        if method == "auto" and not quick and (found := uncounted(ways)) is not None:
            return found
        if not cost.fits(memory_budget()):
            raise ways.refusal(cost)
        return ways.counted()
    way = {"series": ways.series, "monte-carlo": ways.simulated, "asymptotic": ways.asymptotic}
    if (found := (way[method] or _nothing)()) is None:
        raise InputError(
            f"the method {method} does not serve this statistic, these data or this size; use auto"
        )
    return found
