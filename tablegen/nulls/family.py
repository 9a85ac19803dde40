"""What a family of statistics provides, so that the store can serve it with no case of its own."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from ..core.distribution import Distribution
from ..core.errors import InputError
from ..core.limits import Cost, Resources
from ..core.null import NullDistribution
from ..core.numbers import Exact, whole
from ..core.request import Request

if TYPE_CHECKING:
    from ..core.approximate import FarTail

# Requests that one computation serves, by ascending n.
Job = Sequence[Request]
Computed = Iterator[tuple[Request, NullDistribution]]


class Equivalent(NamedTuple):
    """Another request with the same counts: this one's value = scale * its value + shift."""

    request: Request
    scale: Exact = 1
    shift: Exact = 0


class Sampler(NamedTuple):
    """Monte Carlo for one request. A value is scale * key + shift, exact if keys are integers."""

    keys: Callable[[int, int, Resources], Any]  # an array, from the number of draws and a seed
    work: float  # nanoseconds a draw
    scale: Exact = 1
    shift: Exact = 0


class Family(ABC):
    parameters: tuple[str, ...]
    stores_counts = True  # Otherwise tables hold its critical values alone.
    uses_threads = False
    instead = "a test on data, which falls back on Monte Carlo"  # when a request is too large

    def definition(self, statistic: str) -> str:
        """One line, for `lookup --help`."""
        return ""

    @abstractmethod
    def request(self, statistic: str, given: Mapping[str, Any]) -> Request:
        """Check the parameters, and put them in their one standard form."""

    def passes_over(self, given: Mapping[str, Any]) -> bool:
        """Whether a grid silently leaves this combination out."""
        return False

    def job_key(self, request: Request) -> Hashable:
        """Requests with equal keys are computed together."""
        return request.series

    @abstractmethod
    def cost(self, job: Job, threads: int) -> Cost:
        """Predict the cost, quickly even for an absurd job."""

    @abstractmethod
    def compute(self, job: Job, resources: Resources) -> Computed: ...

    def series(self, request: Request) -> NullDistribution | None:
        """An approximation with a stated error, if the family has one for this size."""
        return None

    def sampler(self, request: Request) -> Sampler | None:
        return None

    @property
    def estimates(self) -> bool:
        """Whether it has either."""
        return (type(self).series, type(self).sampler) != (Family.series, Family.sampler)

    def far_tail(self, request: Request) -> "FarTail | None":
        """Proven bounds, for where a simulation has no hits."""
        return None

    def counts_by_default(self, request: Request, threads: int, memory: float) -> bool:
        """Whether a lookup that names no method waits for the count."""
        return self.cost([request], threads).fits(memory)

    def equivalents(self, request: Request) -> list[Equivalent]:
        return []

    def lower_tail(self, statistic: str) -> bool:
        return False

    def chi_square(self, request: Request) -> tuple[float, int] | None:
        """(c, df) if c times the statistic tends to chi-square with df degrees of freedom."""
        return None

    def outcomes(self, request: Request) -> int:
        """The closed form that the counts must sum to."""
        raise NotImplementedError(f"{request.statistic} has no counts")

    def faults(self, request: Request, distribution: Distribution) -> Iterator[str]:
        """Where the distribution contradicts theory that its counting does not use."""
        return iter(())


def required(statistic: str, given: Mapping[str, Any], name: str, least: int) -> int:
    if name not in given:
        raise InputError(f"{statistic} needs the parameter {name}")
    return whole(name, given[name], least)


def known(value: int | None) -> int:
    """A parameter that the family's `request` always sets."""
    assert value is not None
    return value


def differs(what: str, found: object, expected: object) -> Iterator[str]:
    if found != expected:
        yield f"{what} differs from its closed form"
