"""The series as null distributions, for one set of judges."""

import math
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import partial
from typing import Any

from boltons.cacheutils import cachedproperty

from ...core.approximate import Approximate, FarTail
from ...core.discrete import Scaled
from ...core.numbers import Exact
from ...core.request import Request
from .bounds import Bracket, ExtremeBound, chernoff_of_s
from .constants import LARGEST_USEFUL_ERROR, MOST_JUDGES, MOST_OBJECTS
from .extremes import Expansion, Extremes
from .independent import ManyTotals, NearlyIndependent
from .marginals import MOST_TRANSFORMED, affordable, transform_length
from .moments import Moments
from .score_sets import ScoreSets
from .squares import Squares

_FEW_KINDS = 3
_MOMENTS = ((_FEW_KINDS, 14), (500, 8), (5000, 6), (math.inf, 4))  # by the kinds of judge
_CLOSE = 0.01  # over p: an error that the series in 1 / p cannot better


def _bound_on_squares(judges: ScoreSets, squares: Squares | None, s: Fraction) -> float:
    return min(chernoff_of_s(judges, float(s)), squares.bound(s) if squares else 1)


def _bound_for_two(difference: ExtremeBound, s: Fraction) -> float:
    """For two objects, S is half the square of the range."""
    return difference.upper(math.isqrt(math.ceil(2 * s) - 1) + 1) if s > 0 else 1.0


def _rescaled(
    in_steps: Callable[[Fraction], float], last: Fraction, scale: Exact, shift: Exact, value: Exact
) -> float:
    steps = (Fraction(value) - shift) / scale
    return 0.0 if steps > last else in_steps(max(steps, -last))


class _Squared(Sequence[int]):
    def __init__(self, roots: range) -> None:
        self._roots = roots

    def __len__(self) -> int:
        return len(self._roots)

    def __getitem__(self, index: Any) -> Any:
        root = self._roots[index]
        return _Squared(root) if isinstance(root, range) else root**2


class Series:
    """A judge's score is `unit` times the step, and `origin` is the sum of the lowest scores."""

    def __init__(self, judges: ScoreSets, unit: Exact = 1, origin: Exact = 0) -> None:
        self._judges, self._unit, self._origin = judges, unit, origin
        # Each kind of judge costs its own cumulants, and ties limit the accuracy anyway.
        self._thorough = judges.kinds <= _FEW_KINDS
        self._bounds: dict[str, ExtremeBound] = {}

    def of(self, request: Request) -> Approximate | None:
        """The form with the least stated error; None if the panel or that error is too large.

        Where the error is too large, r_max and r_min get the midpoint of their bounds instead.
        """
        judges, found = self._judges, []
        if not (2 <= judges.n <= MOST_JUDGES and judges.p <= MOST_OBJECTS):
            return None
        for form in self.forms(request):
            if form.error <= LARGEST_USEFUL_ERROR:
                found.append(form)
            if form.error < _CLOSE / judges.p:
                break
        if not found and request.statistic in ("r_max", "r_min"):
            return self._extreme(request, Bracket(self._bound(request.statistic)))
        return min(found, key=lambda form: form.error, default=None)

    def forms(self, request: Request) -> Iterator[Approximate]:
        """Each form that can be computed, whatever its error."""
        statistic = request.statistic
        if statistic == "S" and self._judges.p > 2:
            if squares := self._squares(request):
                yield squares
            return
        facing = self._reflected if statistic == "r_min" else self
        statistic = {"r_min": "r_max", "S": "range"}.get(statistic, statistic)
        if facing._expansion:
            yield self._extreme(request, Extremes(facing._expansion, statistic))
        if facing._many_totals:
            yield self._extreme(request, NearlyIndependent(facing._many_totals, statistic))

    @cachedproperty
    def _reflected(self) -> "Series":
        """The series for the reflected scores, whose r_max gives r_min."""
        return self if self._judges.symmetric else Series(self._judges.reflected())

    @cachedproperty
    def _marginals_fit(self) -> bool:
        """Whether one total and one difference, on which errors are measured, can be convolved."""
        judges = self._judges
        length = transform_length(affordable(judges))
        return judges.variance * judges.p < 2**58 and length <= MOST_TRANSFORMED

    @cachedproperty
    def _expansion(self) -> Expansion | None:
        judges = self._judges
        if not (self._marginals_fit and Expansion.serves(affordable(judges))):
            return None
        if self._thorough:
            return Expansion(judges, 12 if judges.symmetric else 8, 1e-9)
        return Expansion(judges, 6, 1e-6)

    @cachedproperty
    def _many_totals(self) -> ManyTotals | None:
        return ManyTotals(self._judges) if ManyTotals.serves(self._judges) else None

    def _bound(self, statistic: str) -> ExtremeBound:
        if statistic == "r_min":
            return self._reflected._bound("r_max")
        if statistic not in self._bounds:
            self._bounds[statistic] = ExtremeBound(self._judges, statistic)
        return self._bounds[statistic]

    def _scale_and_shift(self, statistic: str) -> tuple[Exact, Exact]:
        """value = shift + scale * steps. For r_min, steps are the reflected judges' r_max."""
        if statistic == "r_min":
            return -self._unit, self._origin + self._unit * self._judges.largest_total
        if statistic == "S":
            return self._unit**2, 0
        return self._unit, self._origin if statistic == "r_max" else 0

    def far_tail(self, statistic: str, squares: Squares | None = None) -> FarTail:
        """Proven bounds on the tail. Monte Carlo estimates use them too."""
        judges, (scale, shift) = self._judges, self._scale_and_shift(statistic)
        last = judges.largest_s if statistic == "S" else Fraction(judges.largest_total)

        def rescaled(in_steps: Callable[[Fraction], float]) -> Callable[[Exact], float]:
            return partial(_rescaled, in_steps, last, scale, shift)

        if statistic == "S":
            bound = partial(_bound_on_squares, judges, squares)
            if judges.p == 2:
                bound = partial(_bound_for_two, self._bound("range"))
            return FarTail(rescaled(bound), scale * last, 2 * scale)
        one = self._bound(statistic)
        lower = rescaled(one.lower) if statistic in ("r_max", "r_min") else None
        return FarTail(rescaled(one.upper), shift + scale * last, scale, one.chance_of_last, lower)

    def _squares(self, request: Request) -> Approximate | None:
        if not self._marginals_fit:
            return None
        count = next(count for kinds, count in _MOMENTS if self._judges.kinds <= kinds)
        moments = Moments(self._judges, count).of()
        if moments[2] == moments[1] ** 2:
            return None
        tails = Squares(self._judges, moments, 1e-8 if self._thorough else 1e-6)
        if len(tails.fits) < 2:
            return None
        scale, far = self._unit**2, self.far_tail("S", tails)
        support = Scaled(tails.occupied, 2 * scale, tails.lowest * scale)
        spread = moments[1] * scale, (moments[2] - moments[1] ** 2) * scale**2
        return Approximate(
            request, "series", support, tails, False, far, spread, tails.is_attainable
        )

    def _extreme(
        self, request: Request, tails: Extremes | NearlyIndependent | Bracket
    ) -> Approximate:
        statistic, turned = request.statistic, request.statistic == "r_min"
        if statistic == "S":
            support = Scaled(_Squared(tails.values), Fraction(self._unit**2, 2), 0)
        else:
            keys = tails.values[::-1] if turned else tails.values
            support = Scaled(keys, *self._scale_and_shift(statistic))
        return Approximate(request, "series", support, tails, turned, self.far_tail(statistic))
