"""Kendall's statistic given the ties. It is Jonckheere's, with one variable's ties as groups."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import TYPE_CHECKING

import numpy as np
from boltons.cacheutils import cachedproperty

from tablegen_kernels.arrays import Ints

from ...core.distribution import Distribution
from ...core.numbers import Exact, Number
from ...core.request import Request
from ..counting import Counting
from ..groups.jonckheere import JonckheereModel, moments
from ..groups.sizes import pairs_across
from ..model import Equivalent, Lattice, NullModel, Sampler
from ..series.lattice import LatticeVariable
from ..series.rank_lattices import concordance

if TYPE_CHECKING:
    from ..tilted import Tail

_MOST_COMPARED = 100  # subjects, for whom comparing all pairs is quicker than loading the kernel


class KendallModel(NullModel):
    """The concordant less the discordant pairs, over all pairs: tau without ties.

    The ties are the numbers of equal values, from the lowest value up. No variable is constant.
    """

    symmetric = True

    def __init__(
        self, x_ties: Sequence[int], y_ties: Sequence[int], request: Request | None = None
    ) -> None:
        self.request, self._n = request or Request("kendall"), sum(x_ties)
        self._ties = (x_ties, y_ties)
        self._untied = len(x_ties) == len(y_ties) == self._n
        self._unit = Fraction(1, math.comb(self._n, 2))
        self._groups, self._runs = sorted(self._ties, key=len)

    def value_of(self, x_ranks: Ints, y_ranks: Ints) -> Fraction:
        """From each subject's doubled midranks."""
        if self._n <= _MOST_COMPARED:
            x, y = (np.sign(ranks[:, None] - ranks).ravel() for ranks in (x_ranks, y_ranks))
            return self._unit * (int(x @ y) // 2)
        from tablegen_kernels.concordance import doubled_concordances

        x_ties, y_ties = self._ties
        groups = np.unique(x_ranks, return_inverse=True)[1][y_ranks.argsort()]
        [doubled] = doubled_concordances(groups[None], np.array(y_ties), len(x_ties))
        return self._unit * (int(doubled) - pairs_across(x_ties))

    def coefficient(self, value: Number) -> float:
        """Tau-b, which allows for the pairs that tie."""
        squared = (Fraction(value) / self._unit) ** 2 / math.prod(map(pairs_across, self._ties))
        return float(value) if self._untied else math.copysign(math.sqrt(squared), value)

    @cachedproperty
    def _rising(self) -> JonckheereModel:
        return JonckheereModel(self._groups, self._runs)

    @cachedproperty
    def _from_rising(self) -> Equivalent:
        return Equivalent(self.request, 2 * self._unit, -self._unit * pairs_across(self._groups))

    def entry(self) -> Equivalent | None:
        request = Request("kendall", n=self._n, alternative="two-sided")
        return Equivalent(request) if self._untied else None

    def counting(self, threads: int) -> Counting[Distribution]:
        converted = self._from_rising.converted
        return self._rising.counting(threads).then(lambda j: converted(j, self.request, False))

    def tail_in_integers(self, value: Number, threads: int) -> Counting[Fraction]:
        rising = self._rising.facing(self.lower_tail)
        return rising.tail_in_integers(self._from_rising.of(value), threads)

    def tail_in_doubles(self, value: Number) -> Counting[float]:
        return self._rising.facing(self.lower_tail).tail_in_doubles(self._from_rising.of(value))

    def tilted(self, value: Number) -> "Tail | None":
        return self._rising.facing(self.lower_tail).tilted(self._from_rising.of(value))

    def outcomes(self) -> int:
        return math.factorial(self._n)

    def moments(self) -> tuple[Exact, Exact]:
        n = self._n
        if self._untied:
            return 0, Fraction(2 * (2 * n + 5), 9 * n * (n - 1))
        return 0, 4 * self._unit**2 * moments(*self._ties)[1]

    def lattice(self) -> tuple[Exact, Exact, Exact] | None:
        return (-1, 1, 2 * self._unit) if self._untied else None

    def inversion(self) -> Counting[Lattice] | None:
        rising, (_, scale, shift) = (
            self._rising.facing(self.lower_tail).inversion(),
            self._from_rising,
        )
        return rising and rising.then(
            lambda j: Lattice(j.sum, scale * j.lowest + shift, scale * j.step)
        )

    def cumulants(self) -> LatticeVariable:
        return concordance(*self._ties, self.moments()[1] / self._unit**2).scaled(self._unit)

    def sampler(self) -> Sampler | None:
        drawn, (_, scale, shift) = self._rising.sampler(), self._from_rising
        return drawn and drawn._replace(
            scale=scale * drawn.scale, shift=scale * drawn.shift + shift
        )

    def bound(self, value: Number) -> float:
        return self._rising.facing(self.lower_tail).bound(self._from_rising.of(value))
