"""Signed ranks given the ties and zeros, and signs."""

from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import accumulate, islice
from math import floor

import numpy as np
from boltons.cacheutils import cachedproperty

from tablegen_kernels.arrays import Ints
from tablegen_kernels.rows import ANY

from ...core.distribution import Distribution, from_histogram
from ...core.limits import Cost, Resources
from ...core.numbers import Exact, Number
from ...core.request import Request
from ..counting import Counting
from ..model import Equivalent, Lattice, NullModel, Sampler, batched_sampler, inverting
from ..series import rank_lattices
from ..series.lattice import LatticeVariable
from ..sums import product_cost, subset_sums
from .flips import Flips

_NANOSECONDS_A_BINOMIAL = 25
_WORK_FOR_A_FRACTION = 3e7  # A longer count of one tail is carried in doubles.


class SignedRankModel(NullModel):
    """The sum of the positive ranks.

    `ties` are the numbers of equal sizes among the differences other than 0, from the smallest up.
    By Pratt's rule, `zeros` differences of 0 take the lowest ranks, and no sign.
    """

    symmetric = True

    def __init__(self, ties: Sequence[int], zeros: int = 0, request: Request | None = None) -> None:
        self.request, self._ties, self._zeros = request or Request("signed_rank"), ties, zeros
        self._n = n = sum(ties)
        self._untied = len(ties) == n and not zeros
        self._total: Exact = n * (n + 1) // 2 + n * zeros

    @cachedproperty
    def _steps(self) -> tuple[Ints, Fraction]:
        """The distinct ranks in whole steps, and the size of a step."""
        doubled = 2 * (self._zeros + np.cumsum(self._ties)) - self._ties + 1
        common = int(np.gcd.reduce(doubled))
        return doubled // common, Fraction(common, 2)

    def _flips(self, value: Number) -> Flips:
        """Of the sums up to this value."""
        steps, unit = self._steps
        return Flips(tuple(np.repeat(steps, self._ties).tolist()), floor(value / unit))

    def entry(self) -> Equivalent | None:
        request = Request("signed_rank", n=self._n, alternative="two-sided")
        return Equivalent(request) if self._untied else None

    def counting(self, threads: int) -> Counting[Distribution]:
        half, unit = self._flips(Fraction(self._total, 2)), self._steps[1]

        def run(resources: Resources) -> Distribution:
            lower, top = subset_sums(Counter(half.sizes), half.lesser), int(self._total / unit)
            counts = {key: int(n) for key in range(top + 1) if (n := lower[min(key, top - key)])}
            return from_histogram(self.request, counts, unit)

        multiplying = half.dense_cost()
        sums, memory, work = product_cost(2 * half.lesser + 1, self._n, 0)
        return Counting(Cost(sums, memory, work + multiplying.work), run)

    def outcomes(self) -> int:
        return 1 << self._n

    def _lesser(self, value: Number) -> tuple[Flips, bool]:
        """The tail, or else what lies outside it, as the sums up to a value below the mean."""
        limit = Fraction(value) if self.lower_tail else self._total - Fraction(value)
        if 2 * limit < self._total:
            return self._flips(limit), False
        unit = self._steps[1]
        return self._flips(self._total - unit * (limit // unit + 1)), True

    def tail_counting(self, value: Number, threads: int) -> Counting[Fraction | float]:
        flips, outside = self._lesser(value)
        counting: Counting[Fraction | float]
        if flips.lesser < 0:
            counting = Counting(Cost(0, 0, 0), lambda _: Fraction(0))
        elif (cost := flips.cost()).work <= _WORK_FOR_A_FRACTION:
            counting = Counting(cost, lambda _: Fraction(flips.at_most_and_equal()[0], 2**self._n))
        else:
            counting = Counting(
                flips.cost_in_doubles(), lambda given: flips.chance_in_doubles(given.progress)
            )
        return counting.then(lambda chance: 1 - chance if outside else chance)

    def moments(self) -> tuple[Exact, Exact]:
        squares = [m * (m + 1) * (2 * m + 1) for m in (self._zeros + self._n, self._zeros)]
        tied = sum(tie**3 for tie in self._ties) - self._n
        return Fraction(self._total, 2), Fraction(2 * (squares[0] - squares[1]) - tied, 48)

    def lattice(self) -> tuple[Exact, Exact, Exact]:
        return 0, self._total, self._steps[1]

    def inversion(self) -> Counting[Lattice] | None:
        return inverting(self._n, self._inverted)

    def _inverted(self) -> Lattice:
        from ..inversion import Parts, SignedRanks, TiedSum, remembered

        steps, unit = self._steps
        if len(steps) == 1:
            return Lattice(Parts([(np.full(2, 0.5), self._n)]), 0, unit)
        if self._untied:
            return Lattice(remembered(SignedRanks, self._n))
        ties, span = np.array(self._ties), int(self._total / unit)
        return Lattice(TiedSum(steps, ties, ANY, 0, span, self.lower_tail), 0, unit)

    def cumulants(self) -> LatticeVariable | None:
        return rank_lattices.untied_signed_ranks(self._n) if self._untied else None

    def sampler(self) -> Sampler:
        ties, (steps, unit) = np.array(self._ties), self._steps

        def draw(random: np.random.Generator, count: int) -> Ints:
            return np.asarray(random.binomial(ties, 0.5, (count, len(ties))) @ steps)

        return batched_sampler(draw, len(ties), _NANOSECONDS_A_BINOMIAL * len(ties), unit)


class SignModel(SignedRankModel):
    """The number of positive signs among n: every rank is 1, and the counts are binomial."""

    def __init__(self, n: int, request: Request | None = None) -> None:
        super().__init__([n], 0, request or Request("sign"))
        self._total, self._steps = n, (np.ones(1, np.int64), Fraction(1))

    def entry(self) -> Equivalent:
        return Equivalent(Request("sign", n=self._n, alternative="two-sided"))

    def _binomials(self) -> Iterator[int]:
        n = self._n
        return accumulate(range(n), lambda ways, k: ways * (n - k) // (k + 1), initial=1)

    def counting(self, threads: int) -> Counting[Distribution]:
        n = self._n
        cost = Cost(n, n * (300 + n / 2), n * (3000 + n / 2))
        return Counting(cost, lambda _: Distribution(self.request, range(n + 1), self._binomials()))

    def tail_counting(self, value: Number, threads: int) -> Counting[Fraction]:
        n = self._n
        terms = max(floor(value if self.lower_tail else n - value) + 1, 0)
        cost = Cost(1, n, n * (200 + n / 2))
        return Counting(cost, lambda _: Fraction(sum(islice(self._binomials(), terms)), 2**n))

    def moments(self) -> tuple[Exact, Exact]:
        return Fraction(self._n, 2), Fraction(self._n, 4)

    def cumulants(self) -> LatticeVariable:
        return rank_lattices.positive_signs(self._n)
