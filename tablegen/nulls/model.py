"""A statistic under the null hypothesis, given the ties: every way to its distribution."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from copy import copy
from fractions import Fraction
from typing import TYPE_CHECKING, Any, NamedTuple, Self

from ..core.distribution import Distribution
from ..core.limits import Cost, Resources
from ..core.null import NullDistribution
from ..core.numbers import Exact, Number, simplest
from ..core.request import Request
from .passes import ModularCount

if TYPE_CHECKING:
    from ..core.approximate import Approximate, FarTail
    from .large_sample import Limit
    from .series.lattice import LatticeVariable

_CELLS_A_BATCH = 500_000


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

    def facing(self, lower_tail: bool) -> Self:
        """The same model, for that tail."""
        if lower_tail == self.lower_tail:
            return self
        turned = copy(self)
        turned.lower_tail = lower_tail
        return turned

    def entry(self) -> Equivalent | None:
        """The entry of a table that has the same counts, as there is without ties."""
        return None

    @abstractmethod
    def cost(self, threads: int) -> Cost:
        """Of `count`, predicted quickly even for an absurd size."""

    def count(self, resources: Resources) -> NullDistribution:
        """The whole distribution. A model that serves only one test may give `tail` instead."""
        raise NotImplementedError(f"{self.request.statistic} is counted one tail at a time")

    def modular_count(self) -> ModularCount | None:
        """The same count, if it can be made in passes."""
        return None

    def keep(self, counted: Iterable[tuple[Request, NullDistribution]]) -> NullDistribution:
        """Its own distribution, out of what `modular_count` gave."""
        [(_, own)] = counted
        return own

    def cost_of_tail(self, value: Number, threads: int) -> Cost:
        return self.cost(threads)

    def tail(self, value: Number, resources: Resources) -> Fraction | float:
        """The counted chance of `value` or a more extreme one; a float if carried in doubles.

        Override it, with its cost, where one p-value is cheaper than the whole distribution.
        """
        counted = self.count(resources)
        assert isinstance(counted, Distribution)
        return one_tail(counted, value, self.lower_tail)

    def moments(self) -> tuple[Exact, Exact] | None:
        """The mean and the variance."""
        return None

    def lattice(self) -> tuple[Exact, Exact, Exact] | None:
        """The least value, the greatest, and a step that divides the gaps between all values."""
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

    def bound(self, value: Number) -> float:
        """A proven upper limit on the chance of `value` or a more extreme one."""
        return 1.0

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


def one_tail(counted: Distribution, value: Number, lower_tail: bool) -> Fraction:
    at_most: Fraction = counted.cdf(value, exact=True)
    return at_most if lower_tail else 1 - at_most + counted.pmf(value, exact=True)
