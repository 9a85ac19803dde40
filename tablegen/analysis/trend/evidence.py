"""What the two tests of a trend share: the p-value of a whole-number sum, and the report."""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any, NamedTuple

from numpy.typing import NDArray
from scipy import optimize, special

from ...core.distribution import Distribution
from ...core.limits import Cost, Progress, Resources
from ...store.methods import Ways, answer
from ..data import Groups
from ..inference import exact_pvalue
from ..options import Options
from ..outcome import IsotonicPicture, PValue
from ..simulation import Simulated, or_bound, planned_draws


class Null(NamedTuple):
    """A sum under the null hypothesis, given the ties."""

    mean: Fraction
    variance: Fraction
    squared_spans: int  # of the steps of a martingale that ends at the sum
    cost: Callable[[], Cost]
    histogram: Callable[[Progress], dict[int, int]]
    draw: Callable[[int, int, Resources], NDArray[Any]]
    work_of_a_draw: float

    def z(self, value: int) -> float:
        return math.copysign(math.sqrt((value - self.mean) ** 2 / self.variance), value - self.mean)


def upper_tail(
    null: Null, value: int, stored: Callable[[], tuple[Distribution, int] | None], options: Options
) -> PValue:
    """`stored` gives a table's distribution, and the value in the table's units."""

    def from_table() -> PValue | None:
        found = stored()
        return found and exact_pvalue(Fraction(found[0].pvalue(found[1], exact=True)))

    def counted() -> PValue:
        with options.resources("Counting") as resources:
            counts = null.histogram(resources.progress)
        extreme = sum(count for key, count in counts.items() if key >= value)
        return exact_pvalue(Fraction(extreme, sum(counts.values())))

    def simulated() -> PValue:
        draws = planned_draws(null.work_of_a_draw, options)
        with options.resources("Simulating") as resources:
            return Simulated(null.draw(draws, options.seed, resources), options.seed).test(value)

    def bound() -> float:  # Azuma and Hoeffding's
        return math.exp(-2 * max(float(value - null.mean), 0) ** 2 / null.squared_spans)

    ways = Ways(
        stored=from_table,
        cost=null.cost,
        counted=counted,
        simulated=simulated,
        asymptotic=lambda: PValue(float(special.ndtr(-null.z(value))), "normal"),
    )
    return or_bound(answer(options.method, ways), bound, options)


def claim(decreasing: bool) -> str:
    return f"the values tend to {'fall' if decreasing else 'rise'} along this order"


def caution(decreasing: bool) -> str:
    return (
        "The test is one-sided, for an order chosen before seeing the data. It does not show "
        f"that the values {'fall' if decreasing else 'rise'} at every step."
    )


def picture(ranks: Groups, decreasing: bool, kind: str) -> IsotonicPicture:
    weights = ranks.sizes.astype(float)
    fit = optimize.isotonic_regression(ranks.means, weights=weights, increasing=not decreasing).x
    values = [group.tolist() for group in ranks.values or ()]
    return IsotonicPicture(ranks.names, values, ranks.means.tolist(), fit.tolist(), "rank", kind)
