"""The one place that chooses how an answer is had, for lookups, books and tests on data alike."""

from collections.abc import Callable
from typing import Generic, NamedTuple, TypeVar

from ..core.errors import InputError, TooLargeError
from ..core.limits import Cost, memory_budget
from ..nulls.feasibility import why_too_large

T = TypeVar("T")

# "auto" counts within these limits. They are constants, so that the question alone decides.
AUTO_WORK, AUTO_MEMORY, AUTO_THREADS = 8e9, 1.5e9, 2


def _nothing() -> None:
    return None


def _data_refusal(cost: Cost) -> TooLargeError:
    reason = why_too_large(cost, memory_budget())
    return TooLargeError(f"an exact p-value for this data {reason}; use the method monte-carlo")


class Ways(NamedTuple, Generic[T]):
    """The ways in which one question can be answered. Only the chosen one is called."""

    cost: Callable[[], Cost]  # of counting
    counted: Callable[[], T]
    stored: Callable[[], T | None] = _nothing  # counts from a table
    simulated: Callable[[], T] | None = None
    asymptotic: Callable[[], T] | None = None
    refusal: Callable[[Cost], TooLargeError] = _data_refusal


def answer(method: str, ways: Ways[T], work: float = AUTO_WORK) -> T:
    """'exact' counts or refuses; 'auto' counts if that is quick."""
    if method in ("auto", "exact"):
        if (stored := ways.stored()) is not None:
            return stored
        cost = ways.cost()
        if method == "auto" and ways.simulated is not None:
            return ways.counted() if cost.fits(AUTO_MEMORY, work) else ways.simulated()
        if not cost.fits(memory_budget()):
            raise ways.refusal(cost)
        return ways.counted()
    way = {"monte-carlo": ways.simulated, "asymptotic": ways.asymptotic}.get(method)
    if way is None:
        raise InputError(f"the method {method} does not serve this statistic")
    return way()
