"""The statistics of independent groups, as tables hold them: by their sizes, with no ties."""

from collections.abc import Hashable, Mapping
from fractions import Fraction
from typing import Any

from ...core.errors import InputError
from ...core.numbers import Exact
from ...core.request import Request
from ..family import A_TEST_ON_DATA, Family, required
from ..model import Equivalent, NullModel
from .sizes import check_groups, group_sizes, pairs_across, request_of, sizes_of

_BY_A_SERIES = "the method auto, which falls back on a series"


class _OfGroups(Family):
    parameters: tuple[str, ...] = ("k", "sizes", "n")

    def request(self, statistic: str, given: Mapping[str, Any]) -> Request:
        """Without ties, the order of the sizes makes no difference."""
        return request_of(statistic, sorted(group_sizes(statistic, given)))


class Kruskal(_OfGroups):
    uses_threads = True
    instead = _BY_A_SERIES

    def model(self, request: Request) -> NullModel:
        from .kruskal import KruskalModel

        return KruskalModel(sizes_of(request), (), request)

    def job_key(self, request: Request) -> Hashable:
        return len(sizes_of(request))


class MannWhitney(_OfGroups):
    """The sizes keep their order, since the rank sum is the first group's."""

    instead = _BY_A_SERIES

    def request(self, statistic: str, given: Mapping[str, Any]) -> Request:
        if not given.keys() & {"sizes", "n"}:
            raise InputError(f"{statistic} needs two sizes, or n for two equal groups")
        sizes = group_sizes(statistic, given if "sizes" in given else {"k": 2, **given})
        if len(sizes) != 2:
            raise InputError(f"{statistic} compares 2 groups, not {len(sizes)}; kruskal takes more")
        return request_of(statistic, sizes)

    def model(self, request: Request) -> NullModel:
        from .mann_whitney import MannWhitneyModel

        first, second = sizes_of(request)
        return MannWhitneyModel(first, second, (), request)

    def equivalents(self, request: Request) -> list[Equivalent]:
        first, second = sizes_of(request)
        return [] if first == second else [Equivalent(request._replace(sizes=(second, first)))]

    def centre(self, request: Request) -> Exact:
        return Fraction(pairs_across(sizes_of(request)), 2)


class HBar(_OfGroups):
    uses_threads = True
    instead = "chi_bar, its large-sample distribution, or a test on data by Monte Carlo"

    def request(self, statistic: str, given: Mapping[str, Any]) -> Request:
        if "sizes" in given:
            return request_of(statistic, group_sizes(statistic, given))
        k, n = required(statistic, given, "k", 2), required(statistic, given, "n", 1)
        return Request(statistic, k=check_groups(k, 10**7), n=n)

    def model(self, request: Request) -> NullModel:
        from .h_bar import HBarModel

        return HBarModel(sizes_of(request), (), request)


class Jonckheere(_OfGroups):
    instead = A_TEST_ON_DATA

    def model(self, request: Request) -> NullModel:
        from .jonckheere import JonckheereModel

        return JonckheereModel(sizes_of(request), (), request)
