"""Count the orders of n untied ranks by Spearman's rho.

With centred ranks, the permanent of the matrix q^(ij) is a polynomial in q whose coefficients are
those counts. It is evaluated at roots of unity modulo a few primes, and the transform is inverted.
The counts are symmetric, so half the roots suffice. Time grows like 2^n n^4 for each prime.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction

import numpy as np
from flint import fmpz, fmpz_mod_poly_ctx, fmpz_poly

from ...core.distribution import from_histogram
from ...core.errors import TablegenError
from ...core.limits import BEYOND_REACH, Cost, Resources
from ...core.request import Request, known
from ..passes import Computed, ModularCount, Tallies

_PRIMES_BELOW = 2**50  # as the kernel needs
IN_PASSES = range(20, 46)  # Fewer ranks take a second, and more are beyond reach.
_NANOSECONDS_A_FACTOR, _NANOSECONDS_A_SUM, _NANOSECONDS_A_POINT = 0.11, 0.7, 3e5
_NANOSECONDS_A_BLOCK = 6e10


def span(n: int) -> int:
    """The largest value of half the sum of squared differences."""
    return (n**3 - n) // 6


def _primes(order: int) -> Iterator[int]:
    """Those that have roots of unity of this order, from the largest down."""
    candidates = range((_PRIMES_BELOW - 2) // order * order + 1, 0, -order)
    return (each for each in candidates if fmpz(each).is_prime())


def _root_of_unity(order: int, prime: int) -> int:
    lower = [order // int(factor) for factor, _ in fmpz(order).factor()]
    roots = (pow(base, (prime - 1) // order, prime) for base in range(2, prime))
    return next(root for root in roots if all(pow(root, each, prime) != 1 for each in lower))


def permanents_cost(n: int) -> Cost:
    """Of the whole count, for all its primes."""
    if n >= IN_PASSES.stop:
        return BEYOND_REACH
    primes, half = math.lgamma(n + 1) // math.log(_PRIMES_BELOW) + 1, (n + 1) // 2
    steps = _NANOSECONDS_A_FACTOR * 2 ** (n - 2) + _NANOSECONDS_A_SUM * 3 ** (n / 2)
    work = primes * span(n) / 2 * (half * steps + _NANOSECONDS_A_POINT)
    return Cost(span(n), 2000 * span(n) + 64 * half * 2**half, work)


def passes_spare_prime(n: int, counts: Sequence[int]) -> bool:
    """Whether the counts' polynomial equals the permanent modulo a prime that did not find them.

    A wrong polynomial would agree at no more than 4 span(n) of the prime's 2^49 points.
    """
    from tablegen_kernels.permanent import permanent

    prime, point = 2**49 - 81, 271828182845904
    value = int(fmpz_mod_poly_ctx(prime)(fmpz_poly(list(counts)))(pow(point, 4, prime)))
    return value == permanent(n, point, prime) * pow(point, 2 * span(n), prime) % prime


class PermanentCount(ModularCount):
    """A block is a share of the roots of unity, and gives its share of the inverse transform."""

    def __init__(self, request: Request) -> None:
        self._request, self._n = request, known(request.n)
        self._order = span(self._n) + 1 | 1  # odd, so that every root has a fourth root
        self.key = f"permanent n={self._n}"
        self.totals = {"orders": math.factorial(self._n)}
        primes, self.moduli = _primes(self._order), []
        while math.prod(self.moduli) <= self.totals["orders"]:
            self.moduli.append(next(primes))
        self._whole = permanents_cost(self._n)
        self.blocks = math.ceil(self._whole.work / len(self.moduli) / _NANOSECONDS_A_BLOCK)
        self.blocks = min(self.blocks, self._order // 16 + 1)

    def cost(self, width: int, threads: int) -> Cost:
        states, memory, work = self._whole
        return Cost(states, memory * threads, work * width / len(self.moduli) / self.blocks)

    def _inverted(self, values: dict[int, int], root: int, prime: int) -> Tallies:
        """From the permanent at some powers of the root, and so at their inverses."""
        order, top = self._order, span(self._n)
        transform = [values.get(min(power, order - power), 0) for power in range(order)]
        points = [pow(root, 2 * top - 4 * k, prime) for k in range(top + 1)]
        polynomial = fmpz_mod_poly_ctx(prime)(fmpz_poly(transform)) * pow(order, -1, prime)
        counts = list(map(int, polynomial.multipoint_evaluate(points)))
        return {"orders": np.array(counts, np.uint64)}

    def count_modulo(self, prime: int, block: int, resources: Resources) -> Tallies:
        from tablegen_kernels.permanent import permanent

        root = _root_of_unity(self._order, prime)
        powers = range(block, self._order // 2 + 1, self.blocks)
        values = resources.in_threads(
            lambda t: permanent(self._n, pow(root, t, prime), prime), powers
        )
        return self._inverted(dict(zip(powers, values, strict=True)), root, prime)

    def distributions(self, counts: Iterable[tuple[str, list[int]]]) -> Computed:
        [(_, orders)] = counts
        if not passes_spare_prime(self._n, orders):
            raise TablegenError(f"the counts of {self._request} fail the check by a spare prime")
        histogram = {key: count for key, count in enumerate(orders) if count}
        step = Fraction(2, span(self._n))
        yield self._request, from_histogram(self._request, histogram, step, -1)
