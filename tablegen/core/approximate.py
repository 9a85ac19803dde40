"""Discrete null distributions that were not counted. Every probability carries its error."""

import math
import warnings
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any, NamedTuple, Protocol

import numpy as np
from boltons.cacheutils import cachedproperty

from tablegen_kernels.arrays import Floats, Ints

from .discrete import Discrete
from .elementwise import Values, elementwise
from .errors import InputError, TooLargeError
from .null import CriticalValue, multiplied
from .numbers import Exact, Number, simplest
from .request import Request
from .uncertain import Estimate, UpperBound

_MOST_LISTED = 5 * 10**6
_SMALLEST_BOUND = 1e-300
# The series gives way to a bound this small even where its own error would be less.
_TELLING_BOUND = 1e-3
_LEAST_ERROR = 1e-10  # of an estimate between two bounds; a smaller tail is given as its bound


class TailSource(Protocol):
    """Places count the values from the least extreme."""

    def tails(self, places: Ints) -> Floats: ...

    def error_at(self, place: int, tail: float) -> float: ...

    @property
    def error(self) -> float: ...


class FarTail(NamedTuple):
    bound: Callable[[Exact], float]  # proven, on the tail at a value
    last: Exact  # no value is more extreme
    step: Exact  # to the next more extreme value that may be attainable
    chance_of_last: Callable[[], Fraction | None] | None = None  # if it has a closed form
    lower_bound: Callable[[Exact], float] | None = None  # proven too, and close to `bound`

    def held(self, tail: Estimate, value: Exact) -> Estimate:
        """The estimate moved between the two bounds, with no more error than they leave."""
        if self.lower_bound is None:
            return tail
        low, high = self.lower_bound(value), self.bound(value)
        moved = min(max(float(tail), low), high)
        error = max(moved - low, high - moved)
        if abs(moved - tail) <= tail.error:  # Otherwise its own error has proved untrue.
            error = min(error, tail.error)
        return Estimate(moved, max(error, _LEAST_ERROR))


def _first(holds: Callable[[int], bool], low: int, high: int) -> int:
    """Bisection, for numbers of any size; `high` if it holds for none below."""
    while low < high:
        middle = (low + high) // 2
        low, high = (low, middle) if holds(middle) else (middle + 1, high)
    return low


def _decides(tail: Estimate, alpha: float) -> bool:
    """Whether a test calls it significant. A tail that is lost in its error is only a limit."""
    return (tail if tail > tail.error else tail + tail.error) <= alpha


class Approximate(Discrete):
    """A distribution from inversion, the series or Monte Carlo.

    Attributes
    ----------
    support : sequence
        The values that were drawn, or the lattice as far as the series gives it any weight.
    method : str
        'inversion', 'series' or 'monte-carlo'.
    error : float
        The largest error of any tail. A p-value has its own `error`, smaller in the tail.
    """

    def __init__(
        self,
        request: Request,
        method: str,
        support: Sequence[Number],
        source: TailSource,
        lower_tail: bool = False,
        far: FarTail | None = None,
        moments: tuple[Number, Number] | None = None,
        attainable: Callable[[int], bool] | None = None,
    ) -> None:
        super().__init__(request)
        self.method, self.support, self.lower_tail = method, support, lower_tail
        self.error, self.far = source.error * request.tails, far
        self.source, self._known_moments, self._attainable = source, moments, attainable

    def _tails(self, places: Ints) -> Floats:
        found = (places <= 0).astype(float)
        inside = (places > 0) & (places < len(self.support))
        if inside.any():
            found[inside] = np.clip(self.source.tails(places[inside]), 0, 1)
        return found

    def _estimates(self, places: Sequence[int], values: Sequence[Any] = ()) -> list[Estimate]:
        """With their errors. `values` are those asked for, which the support need not hold."""
        tails = self._tails(np.array(places)).tolist()
        found = list(map(Estimate, tails, map(self.source.error_at, places, tails)))
        if self.far is None or self.far.lower_bound is None:
            return found
        last, step = len(self.support) - 1, self.far.step
        values = values or [
            self._value(max(i, 0)) if i <= last else Fraction(self._value(last)) + step
            for i in places
        ]
        return list(map(self.far.held, found, values))

    def _tail(self, place: int) -> Estimate:
        return self._estimates([place])[0]

    def _value(self, place: int) -> Number:
        return self.support[-1 - place if self.lower_tail else place]

    def _places(self, value: Values, exact: bool) -> tuple[int, int]:
        """The first place as extreme as the value, and the first more extreme."""
        if exact:
            raise InputError(
                f"{self._request} comes from {self.method}, so it has no exact fractions; "
                "ask for method='exact'"
            )
        below, through = self._span(value)
        size = len(self.support)
        return (size - through, size - below) if self.lower_tail else (below, through)

    def _or_bound(self, tail: Estimate, value: Any) -> Estimate | UpperBound:
        if tail > tail.error:
            return tail
        bound = UpperBound(max(self.far.bound(value), _SMALLEST_BOUND) if self.far else math.inf)
        useful = max(tail + tail.error, _TELLING_BOUND * (self.method == "series"))
        if bound < useful:
            return bound
        return tail or UpperBound(tail.error)  # No draw went so far.

    @elementwise(None, None)
    def pvalue(self, value: Values, exact: bool = False) -> Any:
        """The chance of `value` or a more extreme one; where too small to estimate, a bound."""
        if self._request.tails == 2:  # It is symmetric, and its bound is of one tail.
            value = (min if self.lower_tail else max)(
                self.meant(value), 2 * self.mean() - self.meant(value)
            )
        [tail] = self._pvalues([value], exact)
        return multiplied(tail, self._request.tails)

    def pvalues(self, values: Sequence[Exact]) -> list[Estimate | UpperBound]:
        """As `pvalue` for each, but quicker for many."""
        if self._request.tails == 2:
            return list(map(self.pvalue, values))
        return self._pvalues(values, False)

    def _pvalues(self, values: Sequence[Values], exact: bool) -> list[Estimate | UpperBound]:
        places = [self._places(value, exact)[0] for value in values]
        meant = list(map(self.meant, values))
        return list(map(self._or_bound, self._estimates(places, meant), meant))

    @elementwise(0, 0)
    def pmf(self, value: Values, exact: bool = False) -> Any:
        first, beyond = map(self._tail, self._places(value, exact))
        return Estimate(max(first - beyond, 0.0), first.error + beyond.error)

    def _side(self, value: Values, exact: bool, above: bool) -> Estimate:
        tail = self._tail(self._places(value, exact)[not self.lower_tail])
        return Estimate(1 - tail, tail.error) if above == self.lower_tail else tail

    @elementwise(0, 1)
    def cdf(self, value: Values, exact: bool = False) -> Any:
        return self._side(value, exact, above=False)

    @elementwise(1, 0)
    def sf(self, value: Values, exact: bool = False) -> Any:
        return self._side(value, exact, above=True)

    def _check_listable(self) -> None:
        if len(self.support) > _MOST_LISTED:
            raise TooLargeError(f"{self._request} has too many values to list; ask for some")

    def tails(self) -> list[float]:
        self._check_listable()
        if self._request.tails == 2:
            return list(map(self.pvalue, self.support))
        each = self._estimates(range(len(self.support)))
        return list(reversed(each) if self.lower_tail else each)

    def masses(self) -> list[float]:
        self._check_listable()
        tails = np.minimum.accumulate(self._tails(np.arange(len(self.support) + 1)))
        masses: list[float] = abs(np.diff(tails)).tolist()
        return masses[::-1] if self.lower_tail else masses

    @cachedproperty
    def _moments(self) -> tuple[Number, Number]:
        if self._known_moments:
            return self._known_moments
        masses, values = np.array(self.masses()), np.array(list(self.support), float)
        mean = float(masses @ values)
        return mean, float(masses @ (values - mean) ** 2)

    def mean(self) -> Number:
        return self._moments[0]

    def var(self) -> Number:
        return self._moments[1]

    def _quantiles(self, chances: Floats, tails: Callable[[Any], Any]) -> Ints:
        """For each chance, the index of the least value that is exceeded no more often."""
        size = len(self.support)
        low, high = np.zeros(len(chances), np.int64), np.full(len(chances), size - 1)
        while (low < high).any():
            middle = (low + high) // 2
            if self.lower_tail:
                holds = 1 - np.array(tails(size - 1 - middle)) <= chances
            else:
                holds = np.array(tails(middle + 1)) <= chances
            low, high = np.where(holds, low, middle + 1), np.where(holds, middle, high)
        return high

    def _exceeded(self, chance: Fraction) -> Number:
        if self.far and chance == (1 if self.lower_tail else 0):
            return simplest(self.far.last)
        index = int(self._quantiles(np.array([float(chance)]), self._estimates)[0])
        place = len(self.support) - 1 - index if self.lower_tail else index
        rarer = float(min(chance, 1 - chance))
        if rarer <= self._tail(place).error:
            warnings.warn(
                f"a chance of {rarer:g} is lost in the error of {self.method} for {self._request}, "
                "so this quantile may be far off",
                stacklevel=3,
            )
        return self.support[index]

    def _draws(self, generator: Any, count: int) -> Any:
        drawn = self._quantiles(generator.random(count), self._tails)
        indices, which = np.unique(drawn, return_inverse=True)
        return np.array([self.support[index] for index in indices.tolist()], float)[which]

    def _critical_value(self, alpha: Fraction) -> CriticalValue:
        size, limit = len(self.support), float(alpha)
        place = _first(lambda i: self._tail(i) <= limit, 0, size)
        if place >= size - 1 and (self.far is None or self.far.last == self._value(size - 1)):
            final = self._tail(size - 1)
            if abs(final - limit) <= final.error < limit:
                return self._at_the_end(alpha, final)
        before = self._tail(place - 1)
        if place == size or not _decides(self._tail(place), limit):
            proven = self._from_bound(alpha, place)
            place = _first(lambda i: _decides(self._tail(i), limit), place, size)
            if proven and (
                place == size
                or proven.value is None
                or self._places(proven.value, False)[0] <= place
            ):
                return proven
            if place == size:
                raise TooLargeError(
                    f"alpha = {limit:g} is below the error of {self.method} for {self._request}, "
                    "and no proven bound reaches it; use a larger alpha"
                )
        place = other = self._attained(place)
        level = self._tail(place)
        # The farthest value that the error allows, on the safe side if both are in doubt.
        if level + level.error > limit:
            other = _first(lambda i: (t := self._tail(i)) + t.error <= limit, place, size - 1)
        elif before - before.error <= limit:
            other = _first(lambda i: (t := self._tail(i)) - t.error <= limit, 0, place - 1)
        other = self._attained(other)
        neighbour = None if other == place else self._value(other)
        value = self._value(place)
        return CriticalValue(
            value, level, self.method, alpha, error=level.error, neighbour=neighbour
        )

    def _attained(self, place: int) -> int:
        """The first place from this one on whose value is not known to be unattainable."""
        while self._attainable and place < len(self.support) - 1 and not self._attainable(place):
            place += 1
        return place

    def _at_the_end(self, alpha: Fraction, tail: Estimate) -> CriticalValue:
        """Where the error leaves in doubt whether even the most extreme value reaches alpha."""
        value, far = self._value(len(self.support) - 1), self.far
        chance = far.chance_of_last() if far and far.chance_of_last else None
        if chance is None:
            return CriticalValue(None, None, self.method, alpha, error=tail.error, neighbour=value)
        if chance > alpha:
            return CriticalValue(None, None, self.method, alpha)
        level = Estimate(float(chance), tail.error)
        return CriticalValue(value, level, self.method, alpha, error=tail.error)

    def _from_bound(self, alpha: Fraction, place: int) -> CriticalValue | None:
        """Where alpha is lost in the error: the first value that a bound proves significant."""
        before = self._tail(place - 1)
        certain = before - before.error > alpha
        if self.far is not None:
            bound, last, step = self.far[:3]
            start = Fraction(self._value(max(place - 1, 0)))
            steps = int((last - start) / step)
            first = _first(lambda i: bound(start + i * step) <= alpha, 0, steps + 1)
            if first <= steps:
                value = simplest(start + first * step)
                level = UpperBound(max(bound(value), _SMALLEST_BOUND))
                return CriticalValue(value, level, "bound", alpha, error=level.error)
            chance = self.far.chance_of_last() if self.far.chance_of_last else None
            if chance is not None and chance > alpha:
                return CriticalValue(None, None, self.method, alpha)
            certain &= not steps
        if certain and place == len(self.support):
            return CriticalValue(None, None, self.method, alpha)
        return None
