"""A statistic on the scale that was asked for."""

import math
from collections import defaultdict
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from itertools import pairwise
from typing import Any, NamedTuple

from ..core.distribution import Distribution
from ..core.errors import InputError
from ..core.null import CriticalValue, mapped_values
from ..core.numbers import Exact, Number, simplest
from ..core.options import option
from ..core.request import Request
from ..nulls.registry import STATISTICS, lower_tail, mirror_image
from ..nulls.statistic import Span, Unit


class Scale(NamedTuple):
    statistic: str
    name: str | None = None  # None if none was asked for

    @property
    def unit(self) -> Unit:
        units = STATISTICS[self.statistic].scales
        return next((unit for unit in units if unit.name == self.name), Unit(""))

    @property
    def derived(self) -> bool:
        """Whether its values differ from the statistic's own."""
        return bool(self.unit.factor or self.unit.offset)

    @property
    def symbol(self) -> str:
        """Its symbol, in the notation of a Formula."""
        return self.unit.symbol.format(STATISTICS[self.statistic].symbol)

    @property
    def title(self) -> str:
        return self.unit.title.format(STATISTICS[self.statistic].title)

    def factor(self, request: Request) -> Fraction:
        """What the statistic is multiplied by. If it is negative, the tails change places."""
        return Fraction(self.unit.factor(request) if self.unit.factor else 1)

    def offset(self, request: Request) -> Exact:
        return self.unit.offset(request) if self.unit.offset else 0

    def of(self, request: Request, value: Number) -> Number:
        if not self.derived:
            return value
        scaled = value * self.factor(request) + self.offset(request)
        return scaled if isinstance(scaled, float) else simplest(scaled)

    def unscaled(self, request: Request, value: Exact) -> Exact:
        return simplest((value - self.offset(request)) / self.factor(request))

    def lower_tail(self, request: Request) -> bool:
        """Whether a critical value lies in the lower tail of this scale."""
        return lower_tail(request) != (self.factor(request) < 0)

    def ends(self, request: Request, critical: Number) -> list[tuple[str, Number]]:
        """The relations and values that reject, lower first, from an unscaled critical value."""
        side, other = ("<=", ">=") if self.lower_tail(request) else (">=", "<=")
        ends = [(side, self.of(request, critical))]
        if request.tails == 2:
            ends.append((other, self.of(request, mirror_image(request, critical))))
        return sorted(ends)

    def limits(self, request: Request, span: Span) -> list[Number]:
        """The statistic's range on this scale, lower end first."""
        return sorted(self.of(request, end) for end in (span.least, span.greatest))

    def critical_value(self, request: Request, found: CriticalValue) -> CriticalValue:
        return mapped_values(found, partial(self.of, request))

    def keys(self, value: Number | None) -> dict[str, Any]:
        """What CSV and JSON add when a scale was asked for."""
        return {"scale": self.name, "unscaled": value} if self.name else {}


def _offered() -> str:
    by_scales = defaultdict(list)
    for name, record in STATISTICS.items():
        by_scales[" or ".join(unit.name for unit in record.scales)].append(name)
    return "; ".join(f"{units} for {', '.join(of)}" for units, of in by_scales.items() if units)


SCALE = option("str", f"{_offered()}.")


def all_scales(statistic: str) -> list[Scale]:
    """Its scales, beginning with its own."""
    units = STATISTICS[statistic].scales
    return [Scale(statistic, unit.name) for unit in units] or [Scale(statistic)]


def span_of(request: Request, counted: Callable[[], object]) -> Span:
    """`counted` gives the distribution, and is called only where no formula says."""
    if formula := STATISTICS[request.statistic].span:
        return formula(request)
    if not isinstance(null := counted(), Distribution):
        return Span(-math.inf, math.inf)
    gap = min((b - a for a, b in pairwise(null.support)), default=0)
    return Span(null.support[0], null.support[-1], gap)


def checked_scale(statistic: str, name: str | None) -> Scale:
    if name is None:
        return Scale(statistic)
    offered = [unit.name for unit in STATISTICS[statistic].scales]
    if not offered:
        raise InputError(f"{statistic} has only one scale; leave the scale out")
    for scale in offered:
        if str(name).lower() == scale.lower():
            return Scale(statistic, scale)
    raise InputError(f"the scale of {statistic} must be one of {', '.join(offered)}; got {name!r}")
