"""A way to count, with its predicted cost. Of several ways to one answer the cheapest is taken."""

from collections.abc import Callable
from typing import Any, Generic, NamedTuple, NoReturn, TypeVar

from ..core.errors import TooLargeError
from ..core.limits import BEYOND_REACH, Cost, Resources
from ..core.null import NullDistribution
from .passes import Computed, ModularCount

T = TypeVar("T", covariant=True)
U = TypeVar("U")


class Counting(NamedTuple, Generic[T]):
    """Making one counts nothing, and is quick even for an absurd size."""

    cost: Cost
    run: Callable[[Resources], T]
    modular: Callable[[], ModularCount | None] = lambda: None  # the same count, in passes
    joined: Callable[[Computed], Any] = lambda computed: computed  # from those to `run`'s answer

    def then(self, convert: Callable[[T], U]) -> "Counting[U]":
        return Counting(
            self.cost,
            lambda resources: convert(self.run(resources)),
            self.modular,
            lambda computed: convert(self.joined(computed)),
        )


def cheapest(*countings: Counting[U]) -> Counting[U]:
    return min(countings, key=lambda counting: counting.cost.work)


def only(computed: Computed) -> NullDistribution:
    [(_, null)] = computed
    return null


def _refuse(resources: Resources) -> NoReturn:
    raise TooLargeError("this is beyond exact counting")


UNCOUNTABLE: Counting[Any] = Counting(BEYOND_REACH, _refuse)
