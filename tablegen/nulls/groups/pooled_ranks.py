"""The midranks of all the groups' values together, which the null hypothesis deals at random."""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction

import numpy as np
from boltons.cacheutils import cachedproperty
from flint import fmpq, fmpq_poly

from tablegen_kernels.arrays import Floats, Ints
from tablegen_kernels.dealing.work import draw_work

from ...core.limits import Resources
from ...core.numbers import Exact, power_sums
from ..model import Sampler

MOST_LISTED = 2 * 10**7


class PooledRanks:
    """`ties` are the numbers of equal values, from the lowest up; or nothing, if none are equal.

    Arrays have an entry for each distinct value. A score is twice a midrank's distance from the
    mean rank, and so is a whole number.
    """

    def __init__(self, size: int, ties: Sequence[int] = ()) -> None:
        self.size = size
        self.ties = ties if max(ties, default=1) > 1 else ()
        self.squares = (size**3 - size - sum(t**3 - t for t in self.ties)) // 3  # of the scores
        self.least = self.ties[0] - size if self.ties else 1 - size  # of the scores

    @cachedproperty
    def copies(self) -> Ints:
        return np.array(self.ties, np.int64) if self.ties else np.ones(self.size, np.int64)

    @cachedproperty
    def scores(self) -> Ints:
        return np.asarray(2 * self.copies.cumsum() - self.copies - self.size)

    @cachedproperty
    def unit(self) -> int:
        return int(np.gcd.reduce(np.diff(self.scores))) if self.ties else 2

    @cachedproperty
    def steps(self) -> Ints:
        """A score is least + unit * its step."""
        return (self.scores - self.least) // self.unit

    def every_step(self) -> Sequence[int]:
        return np.repeat(self.steps, self.copies).tolist() if self.ties else range(self.size)

    def score_sums(self, step_sums: Ints, sizes: Sequence[int]) -> Ints:
        return np.asarray(self.unit * step_sums + self.least * np.array(sizes))

    def power_sums(self, top: int) -> list[int]:
        """Of all the scores, for the powers 0 to `top`."""
        if not self.ties:  # Faulhaber's formula
            low, high = fmpq(1 - self.size, 2), fmpq(1 + self.size, 2)
            polynomials = enumerate(map(fmpq_poly.bernoulli_poly, range(1, top + 2)))
            return [int((B(high) - B(low)) * 2**r / (r + 1)) for r, B in polynomials]
        return power_sums(self.scores, self.copies, top)

    def sampler(
        self, sizes: Sequence[int], keys_of: Callable[[Ints], Ints | Floats], scale: Exact
    ) -> Sampler | None:
        """`keys_of` takes the groups' sums of scores, [draw, group]."""
        if self.size > MOST_LISTED:
            return None

        def keys(draws: int, seed: int, resources: Resources) -> Ints | Floats:
            from tablegen_kernels.dealing.draws import draw_deals

            threads, _, progress = resources
            return draw_deals(
                self.scores, self.copies, sizes, keys_of, draws, seed, threads, progress
            )

        return Sampler(keys, min(draw_work(len(self.ties) or self.size, sizes)), scale)

    def bound_on_h(self, sizes: Sequence[int], h: Fraction | float) -> float:
        """A proven upper limit on the chance that Kruskal and Wallis' H reaches h.

        The rank sum of any set of groups has a moment generating function below that of a normal
        variable with the variance that it would have without ties. Some one group's standardised
        sum z has z^2 >= H / (k - 1). Some set's, that of the groups with the highest means, has
        z^2 >= H / (1 + log(N / n - 1) / 2), where n is the smallest size: the cumulated deviations
        are concave, so their sum of squares is at most that of the curve that bounds them.
        """
        k, untied = len(sizes), (self.size**3 - self.size) // 3
        half = float(h) * (self.squares / untied) / 2
        one_group = math.log(2 * k) - half / (k - 1)
        any_set = k * math.log(2) - half / (1 + math.log(self.size / min(sizes) - 1) / 2)
        return math.exp(min(0, one_group, any_set))
