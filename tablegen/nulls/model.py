"""A statistic under the null hypothesis, given the ties: every way to its distribution."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from copy import copy
from fractions import Fraction
from typing import TYPE_CHECKING, Any, NamedTuple, Self, cast

from ..core.distribution import Distribution, both_tails
from ..core.errors import TooLargeError
from ..core.limits import QUIETLY, Cost, Resources
from ..core.null import NullDistribution
from ..core.numbers import Exact, Number, simplest
from ..core.request import Job, Request
from .counting import UNCOUNTABLE, Counting, cheapest, only
from .passes import Computed

if TYPE_CHECKING:
    from ..core.approximate import Approximate, FarTail
    from .inversion import Invertible
    from .large_sample import Limit
    from .series.lattice import LatticeVariable
    from .tilted import Tail

_CELLS_A_BATCH = 500_000
_MOST_INVERTED = 10**7  # values
_WORK_FOR_A_FRACTION = 1e8  # nanoseconds


class Equivalent(NamedTuple):
    """A request with the same counts: the value at hand = scale * its value + shift."""

    request: Request
    scale: Exact = 1
    shift: Exact = 0

    def of(self, value: Number) -> Number:
        """The value at hand, in that request's units."""
        return value if self[1:] == (1, 0) else (Fraction(value) - self.shift) / self.scale

    def at_hand(self, value: Number) -> Number:
        """That request's value, in the units at hand."""
        return value if isinstance(value, float) else simplest(self.scale * value + self.shift)

    def converted(self, counted: Distribution, request: Request, lower_tail: bool) -> Distribution:
        return Distribution(request, map(self.at_hand, counted.support), counted.counts, lower_tail)


class Lattice(NamedTuple):
    """For inversion: the statistic is lowest + step * this sum."""

    sum: "Invertible"
    lowest: Exact = 0
    step: Exact = 1


def inverting(values: int, make: Callable[[], Lattice]) -> Counting[Lattice] | None:
    """Where nothing has to be counted first."""
    return Counting(Cost(0, 0, 0), lambda _: make()) if values <= _MOST_INVERTED else None


class Sampler(NamedTuple):
    """Monte Carlo. A value is scale * key + shift, which is exact if the keys are integers."""

    keys: Callable[[int, int, Resources], Any]  # an array, from the number of draws and a seed
    work: float  # nanoseconds a draw
    scale: Exact = 1
    shift: Exact = 0


def batched_sampler(
    draw: Callable[[Any, int], Any], cells: int, work: float, scale: Exact
) -> Sampler:
    """From `draw(generator, count)`, which gives so many keys and fills `cells` for each."""

    def keys(draws: int, seed: int, resources: Resources) -> Any:
        import numpy as np

        from tablegen_kernels.batches import in_batches

        batch, (threads, _, progress) = max(1, _CELLS_A_BATCH // cells), resources
        return np.concatenate(list(in_batches(draw, draws, batch, seed, threads, progress)))

    return Sampler(keys, work, scale)


class NullModel(ABC):
    """It offers its methods, and `store/methods.py` chooses among them."""

    request: Request  # names its distributions
    lower_tail = False  # which tail is the extreme one
    symmetric = False  # without ties
    _turned: Self | None = None

    def facing(self, lower_tail: bool) -> Self:
        """The same model, for that tail. It is made once, so that what it works out is kept."""
        if lower_tail == self.lower_tail:
            return self
        if self._turned is None:
            turned = copy(self)
            turned.lower_tail, self._turned = lower_tail, turned
        return self._turned

    def entry(self) -> Equivalent | None:
        """The entry of a table that has the same counts, as there is without ties."""
        return None

    @abstractmethod
    def counting(self, threads: int) -> Counting[NullDistribution]:
        """Of the whole distribution."""

    def tail_counting(self, value: Number, threads: int) -> Counting[Fraction | float]:
        """Of the chance of `value` or a more extreme one: a fraction, if that is quick."""
        if (
            self.is_slow_to_plan()
            and (quick := self.tail_in_doubles(value)).cost.work <= _WORK_FOR_A_FRACTION
        ):
            return quick
        whole = self.tail_in_integers(value, threads)
        if whole.cost.work <= _WORK_FOR_A_FRACTION:
            return whole
        return cheapest(whole, self.tail_in_doubles(value))

    def is_slow_to_plan(self) -> bool:
        """Whether even predicting the cost of `counting` takes longer than a small count."""
        return False

    def tail_in_integers(self, value: Number, threads: int) -> Counting[Fraction]:
        """Override it where one p-value is cheaper than the whole distribution."""
        return self.counting(threads).then(lambda null: one_tail(null, value, self.lower_tail))

    def tail_in_doubles(self, value: Number) -> Counting[float]:
        return UNCOUNTABLE

    def sweep(self, job: Job, threads: int) -> Counting[Computed]:
        """Of requests that share a `job_key`. This is the model of the last."""
        return self.counting(threads).then(lambda null: iter([(self.request, null)]))

    def count(self, resources: Resources) -> Distribution:
        return cast(Distribution, self.counting(resources.threads).run(resources))

    def tail(self, value: Number, resources: Resources) -> Fraction | float:
        return self.tail_counting(value, resources.threads).run(resources)

    def outcomes(self) -> int:
        """The closed form that the counts of a table's entry must sum to."""
        raise NotImplementedError(f"{self.request.statistic} has no counts")

    def faults(self, counted: Distribution) -> Iterator[str]:
        """Where the counts of a table's entry contradict theory that the counting does not use."""
        from .series.rank_lattices import cumulants_of_counts

        if variable := self.cumulants():
            pairs = zip(cumulants_of_counts(counted), variable.cumulants, strict=True)
            for order, pair in enumerate(pairs, 1):
                yield from differs(f"cumulant {order}", *pair)
        elif moments := self.moments():
            yield from differs("the mean", counted.mean(), moments[0])
            yield from differs("the variance", counted.var(), moments[1])
        if self.symmetric:
            yield from differs("the mirror image", counted.counts[::-1], counted.counts)

    def moments(self) -> tuple[Exact, Exact] | None:
        """The mean and the variance."""
        return None

    def lattice(self) -> tuple[Exact, Exact, Exact] | None:
        """The least value, the greatest, and a step that divides the gaps between all values."""
        return None

    def inversion(self) -> Counting[Lattice] | None:
        """The way to its tails by inversion, with the cost of what must be counted for that."""
        return None

    def cumulants(self) -> "LatticeVariable | None":
        """Its lattice of values with the first twelve cumulants, by formulas that do not count."""
        return None

    def series(self) -> "Approximate | None":
        """An approximation with a validated error; by default, Edgeworth's from the cumulants."""
        if (variable := self.cumulants()) is None:
            return None
        from .series.lattice import lattice_series

        return lattice_series(self.request, variable, self.lower_tail, self.far_tail())

    def sampler(self) -> Sampler | None:
        return None

    def tilted(self, value: Number) -> "Tail | None":
        """Draws that lean towards this value."""
        return None

    def bound(self, value: Number) -> float:
        """A proven upper limit on the chance of `value` or a more extreme one."""
        if (inversion := self.inversion()) is None:
            return 1.0
        import numpy as np

        source, lowest, step = inversion.run(QUIETLY)
        steps = (Fraction(value) - lowest) / step
        place = math.ceil(source.span - steps if self.lower_tail else steps)
        try:
            [tail] = source.tails(np.array([place]))
        except TooLargeError:
            return 1.0
        return min(float(tail) + source.error_at(place, tail), 1.0)

    def far_tail(self) -> "FarTail | None":
        """The bound with the lattice of values, for critical values that no estimate reaches."""
        from ..core.approximate import FarTail

        if (values := self.lattice()) is None:
            return None
        least, greatest, step = values
        return FarTail(self.bound, *((least, -step) if self.lower_tail else (greatest, step)))

    def last_resort(self) -> str:
        """What to use where no method serves, if the family's `instead` would not do."""
        return ""

    def limit(self) -> "Limit | None":
        """The large-sample distribution; by default the normal one with these moments."""
        from .large_sample import normal_limit

        moments = self.moments()
        return normal_limit(*moments, self.lower_tail) if moments else None


class SweptModel(NullModel):
    """The model of a table's entry, where one run counts many entries."""

    def __init__(self, request: Request) -> None:
        self.request = request

    @abstractmethod
    def sweep(self, job: Job, threads: int) -> Counting[Computed]: ...

    def counting(self, threads: int) -> Counting[NullDistribution]:
        return self.sweep([self.request], threads).then(only)


def differs(what: str, found: object, expected: object) -> Iterator[str]:
    if found != expected:
        yield f"{what} differs from its closed form"


def one_tail(counted: NullDistribution, value: Number, lower_tail: bool) -> Fraction:
    assert isinstance(counted, Distribution)
    return Fraction(both_tails(counted, value)[not lower_tail], counted.total)
