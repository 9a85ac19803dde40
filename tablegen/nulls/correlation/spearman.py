"""Spearman's statistic given the ties in both variables."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING

import numpy as np
from boltons.cacheutils import cachedproperty

from tablegen_kernels.arrays import Ints

from ...core.distribution import Distribution, from_histogram
from ...core.limits import Cost, Resources
from ...core.numbers import Exact, Number
from ...core.request import Request
from ..chernoff import chernoff_bound
from ..contingency import centred_ranks, tail_of_products
from ..counting import Counting, cheapest, only
from ..model import Equivalent, NullModel, Sampler, batched_sampler
from ..multinomials import multinomial
from ..series.lattice import LatticeVariable
from ..series.rank_lattices import rank_products
from ..sums import histogram_of, product_cost
from .bregman import log_mgf_limit
from .permanents import IN_PASSES, PermanentCount, passes_spare_prime, span
from .products import largest, shortfalls

if TYPE_CHECKING:
    from ..tilted import Tail

_NANOSECONDS_A_CELL = 12
_MOST_IN_CLOSED_FORM = 1000


def untied_share(ties: Sequence[int]) -> Fraction:
    """The midranks' variance over that of untied ranks."""
    n = sum(ties)
    return Fraction(n**3 - sum(tie**3 for tie in ties), n**3 - n)


def _chance_of_one_order(x_ties: Sequence[int], y_ties: Sequence[int]) -> Fraction:
    """That no pair is discordant, which fixes the table of counts."""
    cells = np.diff(np.union1d(np.cumsum(x_ties), np.cumsum(y_ties)), prepend=0).tolist()
    return Fraction(multinomial(cells), multinomial(x_ties) * multinomial(y_ties))


class SpearmanModel(NullModel):
    """The midranks' covariance over the variance of untied ranks, which is rho without ties.

    The ties are the numbers of equal values, from the lowest value up. No variable is constant.
    """

    symmetric = True

    def __init__(
        self, x_ties: Sequence[int], y_ties: Sequence[int], request: Request | None = None
    ) -> None:
        self.request, self._ties = request or Request("spearman"), (x_ties, y_ties)
        self._n = sum(x_ties)
        self._untied = len(x_ties) == len(y_ties) == self._n
        self._unit = Fraction(1, 2 * span(self._n))  # of a product of centred ranks

    def value_of(self, x_ranks: Ints, y_ranks: Ints) -> Fraction:
        """From each subject's doubled midranks."""
        x, y = x_ranks - (self._n + 1), y_ranks - (self._n + 1)
        return self._unit * int(x @ (y if self._n <= 10**6 else y.astype(object)))

    def coefficient(self, value: Number) -> float:
        """Rho, the correlation of the midranks."""
        squared = Fraction(value) ** 2 / math.prod(map(untied_share, self._ties))
        return float(value) if self._untied else math.copysign(math.sqrt(squared), value)

    def entry(self) -> Equivalent | None:
        request = Request("spearman", n=self._n, alternative="two-sided")
        return Equivalent(request) if self._untied else None

    @cachedproperty
    def _ranks(self) -> list[Ints]:
        return [np.repeat(centred_ranks(ties), ties) for ties in self._ties]

    def counting(self, threads: int) -> Counting[Distribution]:
        """Either variable, in whole steps, may be the scores, and the other the weights."""
        above = [ranks - ranks[0] for ranks in self._ranks]
        x, y = ((each[::-1] // np.gcd.reduce(each)).tolist() for each in above)
        (sums, memory, work), count, *_ = cheapest(shortfalls(x, y), shortfalls(y, x))

        def run(resources: Resources) -> Distribution:
            counts = histogram_of(count(resources))
            highest = self._unit * largest(*(ranks.tolist() for ranks in self._ranks))
            step = highest / (largest(x, y) - Fraction(sum(x) * sum(y), self._n))
            histogram = {-shortfall: counts[shortfall] for shortfall in reversed(counts)}
            return from_histogram(self.request, histogram, step, highest)

        listing = product_cost(sums, math.lgamma(self._n + 1) / math.log(2), 0)
        cost = Cost(sums, max(memory, listing.memory), work + listing.work)
        return Counting(cost, run, self._in_passes, only)

    def _upward(self, value: Number) -> tuple[Sequence[int], Sequence[int], Fraction]:
        """The ties, the fewer first, and the sum of products, that make this tail an upper one."""
        (few, many), sign = sorted(self._ties, key=len), -1 if self.lower_tail else 1
        return few[::sign], many, sign * Fraction(value) / self._unit

    def tail_in_integers(self, value: Number, threads: int) -> Counting[Fraction]:
        """The extreme has a closed form, and is the diagonal of every matrix of correlations."""
        if self._n <= _MOST_IN_CLOSED_FORM:
            few, many, least = self._upward(value)
            x, y = self._ranks
            if least == int(-x @ y[::-1] if self.lower_tail else x @ y):
                return Counting(Cost(0, 0, 0), lambda _: _chance_of_one_order(few, many))
        return super().tail_in_integers(value, threads)

    def tail_in_doubles(self, value: Number) -> Counting[float]:
        few, many, least = self._upward(value)
        return cheapest(tail_of_products(few, many, least), tail_of_products(many, few, least))

    def tilted(self, value: Number) -> "Tail":
        from .. import tilted

        few, many, least = self._upward(value)
        return tilted.tail_of_products(few, many, float(least))

    def _in_passes(self) -> PermanentCount | None:
        in_passes = self._untied and self._n in IN_PASSES
        return PermanentCount(self.request._replace(n=self._n)) if in_passes else None

    def outcomes(self) -> int:
        return math.factorial(self._n)

    def faults(self, counted: Distribution) -> Iterator[str]:
        yield from super().faults(counted)
        if self._n in IN_PASSES and not passes_spare_prime(self._n, counted.counts):
            yield "the counts differ from the permanent, modulo a spare prime"

    def moments(self) -> tuple[Exact, Exact]:
        shares = 1 if self._untied else math.prod(map(untied_share, self._ties))
        return 0, Fraction(shares, self._n - 1)

    def lattice(self) -> tuple[Exact, Exact, Exact] | None:
        return (-1, 1, 4 * self._unit) if self._untied else None

    def cumulants(self) -> LatticeVariable:
        products = rank_products(*self._ties)
        return products.scaled(4 * self._unit, -4 * self._unit * products.cumulants[0])

    def _draw(self, random: np.random.Generator, count: int) -> Ints:
        x, y = self._ranks
        orders = np.tile(y, (count, 1))
        return np.asarray(random.permuted(orders, axis=1, out=orders) @ x)

    def sampler(self) -> Sampler | None:
        if 2 * span(self._n) >= 2**63:
            return None
        return batched_sampler(self._draw, self._n, _NANOSECONDS_A_CELL * self._n, self._unit)

    def bound(self, value: Number) -> float:
        """Reversing one variable turns the lower tail into the upper."""
        (x, y), sign = self._ranks, -1 if self.lower_tail else 1
        variance = float(self.moments()[1] / self._unit**2)
        return chernoff_bound(
            log_mgf_limit(sign * x, y), float(sign * value / self._unit), variance
        )
