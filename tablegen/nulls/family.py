"""A family checks a statistic's parameters, and knows which requests are alike.

That is all that a stored lookup needs, so a family imports its model only when asked for one.
"""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Mapping
from typing import Any

from ..core.errors import InputError
from ..core.numbers import Exact, whole
from ..core.request import Request
from .model import Equivalent, NullModel

A_TEST_ON_DATA = "a test on data, which falls back on Monte Carlo"
_LARGEST_N = 10**6


class Family(ABC):
    parameters: tuple[str, ...]
    stores_counts = True  # Otherwise tables hold its critical values alone.
    uses_threads = False
    estimates = True  # whether its models offer any method but counting
    instead = "a smaller design"  # what to use when a request is too large

    @abstractmethod
    def request(self, statistic: str, given: Mapping[str, Any]) -> Request:
        """Check the parameters, and put them in their one standard form."""

    @abstractmethod
    def model(self, request: Request) -> NullModel:
        """The model without ties."""

    def passes_over(self, given: Mapping[str, Any]) -> bool:
        """Whether a grid silently leaves this combination out."""
        return False

    def job_key(self, request: Request) -> Hashable:
        """Requests with equal keys are counted together, by the `sweep` of the last one's model."""
        return request

    def equivalents(self, request: Request) -> list[Equivalent]:
        return []

    def centre(self, request: Request) -> Exact:
        """The point about which a two-sided statistic is symmetric."""
        raise NotImplementedError(f"{request.statistic} is one-sided")


class OneSampleFamily(Family):
    """Its one parameter is n, as for signs and correlations."""

    parameters = ("n",)
    instead = "the method auto"
    least_n = 1

    def request(self, statistic: str, given: Mapping[str, Any]) -> Request:
        if (n := required(statistic, given, "n", self.least_n)) > _LARGEST_N:
            raise InputError(f"n must be at most {_LARGEST_N:,}; got {n}")
        return Request(statistic, n=n)


def required(statistic: str, given: Mapping[str, Any], name: str, least: int) -> int:
    if name not in given:
        raise InputError(f"{statistic} needs the parameter {name}")
    return whole(name, given[name], least)
