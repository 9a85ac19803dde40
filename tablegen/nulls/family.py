"""What a family of statistics provides, so that the store can serve it with no case of its own."""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from ..core.distribution import Distribution
from ..core.errors import InputError
from ..core.limits import Cost, Resources
from ..core.null import NullDistribution
from ..core.numbers import Exact, whole
from ..core.request import Request
from .model import Equivalent, NullModel
from .passes import ModularCount

if TYPE_CHECKING:
    from .large_sample import Limit

# Requests that one computation serves, by ascending n.
Job = Sequence[Request]
Computed = Iterator[tuple[Request, NullDistribution]]
A_TEST_ON_DATA = "a test on data, which falls back on Monte Carlo"
_LARGEST_N = 10**6


class Family(ABC):
    parameters: tuple[str, ...]
    stores_counts = True  # Otherwise tables hold its critical values alone.
    uses_threads = False
    estimates = False  # whether its models have a series or a sampler
    instead = "a smaller design"  # what to use when a request is too large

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

    def modular_count(self, job: Job) -> ModularCount | None:
        """The same count, if it can be made in passes."""
        return None

    def model(self, request: Request) -> NullModel:
        """A family that can also estimate gives a model of its own."""
        return _CountedOnly(self, request)

    def chi_square(self, request: Request) -> tuple[int, float] | None:
        """For a family with no model of its own: the df and the scale of its large-sample limit."""
        return None

    def counts_by_default(self, request: Request, threads: int, memory: float) -> bool:
        """Whether a lookup that names no method waits for the count."""
        return self.cost([request], threads).fits(memory)

    def equivalents(self, request: Request) -> list[Equivalent]:
        return []

    def centre(self, request: Request) -> Exact:
        """The point about which a two-sided statistic is symmetric."""
        raise NotImplementedError(f"{request.statistic} is one-sided")

    def outcomes(self, request: Request) -> int:
        """The closed form that the counts must sum to."""
        raise NotImplementedError(f"{request.statistic} has no counts")

    def faults(self, request: Request, distribution: Distribution) -> Iterator[str]:
        """Where the distribution contradicts theory that its counting does not use."""
        return iter(())


class ModelFamily(Family):
    """A family whose requests are counted one at a time, each by its model."""

    estimates = True

    @abstractmethod
    def model(self, request: Request) -> NullModel: ...

    @abstractmethod
    def outcomes(self, request: Request) -> int: ...

    def job_key(self, request: Request) -> Hashable:
        return request

    def cost(self, job: Job, threads: int) -> Cost:
        return self.model(job[0]).cost(threads)

    def compute(self, job: Job, resources: Resources) -> Computed:
        return ((request, self.model(request).count(resources)) for request in job)

    def modular_count(self, job: Job) -> ModularCount | None:
        return self.model(job[0]).modular_count()


class SymmetricFamily(ModelFamily):
    """Its counts are checked against their mirror image, and its model's cumulants or moments."""

    def faults(self, request: Request, distribution: Distribution) -> Iterator[str]:
        from .series.rank_lattices import cumulants_of_counts

        model = self.model(request)
        if variable := model.cumulants():
            pairs = zip(cumulants_of_counts(distribution), variable.cumulants, strict=True)
            for order, pair in enumerate(pairs, 1):
                yield from differs(f"cumulant {order}", *pair)
        elif moments := model.moments():
            yield from differs("the mean", distribution.mean(), moments[0])
            yield from differs("the variance", distribution.var(), moments[1])
        yield from differs("the mirror image", distribution.counts[::-1], distribution.counts)


class OneSampleFamily(SymmetricFamily):
    """A symmetric statistic whose one parameter is n, as of signs or of correlations."""

    parameters = ("n",)
    instead = "the method auto"
    least_n = 1

    def request(self, statistic: str, given: Mapping[str, Any]) -> Request:
        if (n := required(statistic, given, "n", self.least_n)) > _LARGEST_N:
            raise InputError(f"n must be at most {_LARGEST_N:,}; got {n}")
        return Request(statistic, n=n)

    def counts_by_default(self, request: Request, threads: int, memory: float) -> bool:
        """Only where that is quick: the series is very close long before memory runs out."""
        return False


class _CountedOnly(NullModel):
    def __init__(self, family: Family, request: Request) -> None:
        self._family, self.request = family, request

    def cost(self, threads: int) -> Cost:
        return self._family.cost([self.request], threads)

    def count(self, resources: Resources) -> NullDistribution:
        [(_, found)] = self._family.compute([self.request], resources)
        return found

    def modular_count(self) -> ModularCount | None:
        return self._family.modular_count([self.request])

    def limit(self) -> "Limit | None":
        from .large_sample import chi_square_limit

        shape = self._family.chi_square(self.request)
        return shape and chi_square_limit(*shape)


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
