"""The rank statistics of independent groups, as tables hold them: by their sizes, with no ties.

The models need NumPy and FLINT, which a stored lookup does without, so they are imported late.
"""

from collections.abc import Hashable, Iterator, Mapping
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from ...core.distribution import Distribution
from ...core.errors import InputError
from ...core.limits import BEYOND_REACH, Cost, Resources
from ...core.numbers import Exact
from ...core.request import Request
from ..family import A_TEST_ON_DATA, Computed, Job, ModelFamily, SymmetricFamily, differs, required
from ..model import Equivalent, NullModel
from ..multinomials import multinomial
from .sizes import check_groups, group_sizes, pairs_across, request_of, sizes_of

if TYPE_CHECKING:
    from .kruskal import KruskalSweep

_MOMENTS_OF_H = 3  # that `verify` checks
_LONGEST_DEFAULT_COUNT = 6e10  # nanoseconds


class _OfGroups(ModelFamily):
    parameters: tuple[str, ...] = ("k", "sizes", "n")

    def request(self, statistic: str, given: Mapping[str, Any]) -> Request:
        """Without ties, the order of the sizes makes no difference."""
        return request_of(statistic, sorted(group_sizes(statistic, given)))

    def outcomes(self, request: Request) -> int:
        return multinomial(sizes_of(request))


class _WithSeries(_OfGroups):
    instead = "the method auto, which falls back on a series"

    def counts_by_default(self, request: Request, threads: int, memory: float) -> bool:
        return self.cost([request], threads).fits(memory, _LONGEST_DEFAULT_COUNT)


class Kruskal(_WithSeries):
    uses_threads = True

    def model(self, request: Request) -> NullModel:
        from .kruskal import KruskalModel

        return KruskalModel(sizes_of(request), (), request)

    def job_key(self, request: Request) -> Hashable:
        return len(sizes_of(request))

    def _sweep(self, job: Job) -> "KruskalSweep":
        from .kruskal import KruskalSweep

        return KruskalSweep(job)

    def modular_count(self, job: Job) -> "KruskalSweep | None":
        sweep = self._sweep(job)
        return None if sweep.cost_of_one_pass() == BEYOND_REACH else sweep

    def cost(self, job: Job, threads: int) -> Cost:
        return self._sweep(job).cost_of_one_pass()

    def compute(self, job: Job, resources: Resources) -> Computed:
        return self._sweep(job).in_one_pass(resources)

    def faults(self, request: Request, distribution: Distribution) -> Iterator[str]:
        from .kruskal_moments import moments_of_h
        from .pooled_ranks import PooledRanks

        sizes = sizes_of(request)
        exact = moments_of_h(PooledRanks(sum(sizes)), sizes, _MOMENTS_OF_H)
        for order in range(1, len(exact)):
            yield from differs(f"moment {order}", distribution.moment(order), exact[order])


class MannWhitney(_WithSeries, SymmetricFamily):
    """The sizes keep their order, since the rank sum is the first group's."""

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

    def faults(self, request: Request, distribution: Distribution) -> Iterator[str]:
        sizes = sizes_of(request)
        total = sum(sizes)
        # From the one deal in perfect order.
        largest = Fraction(total**3 - sum(n**3 for n in sizes), total * (total + 1))
        yield from differs("the largest value", distribution.support[-1], largest)
        yield from differs("the largest value's count", distribution.counts[-1], 1)


class Jonckheere(_OfGroups, SymmetricFamily):
    instead = A_TEST_ON_DATA

    def model(self, request: Request) -> NullModel:
        from .jonckheere import JonckheereModel

        return JonckheereModel(sizes_of(request), (), request)
