"""The figures of a density on which efficiencies and power depend."""

import math
from collections.abc import Callable
from itertools import pairwise
from typing import Any, NamedTuple

from scipy import integrate

from ..core.errors import InputError, check_choice

# A name, a frozen scipy.stats distribution, or a function that gives the density.
Density = str | Callable[[float], float] | Any


class Shape(NamedTuple):
    """Of the density scaled to variance 1."""

    squared: float  # the integral of its square
    at_centre: float


_NAMED = {
    "normal": Shape(1 / (2 * math.sqrt(math.pi)), 1 / math.sqrt(2 * math.pi)),
    "uniform": Shape(1 / math.sqrt(12), 1 / math.sqrt(12)),
    "logistic": Shape(math.pi / (6 * math.sqrt(3)), math.pi / (4 * math.sqrt(3))),
    "laplace": Shape(math.sqrt(2) / 4, math.sqrt(2) / 2),
    "exponential": Shape(1 / 2, 1 / math.e),
}
# Short pieces near 0 keep the integrator from stepping over a narrow density or its edges.
_POSITIVE = [2.0**power for power in range(-10, 11)]
_BREAKS = [-math.inf, *(-x for x in reversed(_POSITIVE)), 0.0, *_POSITIVE, math.inf]


def shape_of(density: Any) -> Shape:
    if isinstance(density, str):
        check_choice("density", density, tuple(_NAMED))
        return _NAMED[density]
    if hasattr(density, "pdf"):
        centre, sd = float(density.mean()), float(density.std())
        if not math.isfinite(sd):
            raise InputError("the density must have a finite variance")
        edges = [(float(edge) - centre) / sd for edge in density.support()]
        return _integrated(lambda x: sd * float(density.pdf(centre + sd * x)), edges)
    if not callable(density):
        raise InputError("density must be a name, a scipy.stats distribution or a function")
    return _integrated(density, [])


def _integrated(density: Callable[[float], float], edges: list[float]) -> Shape:
    def safely(x: float) -> float:
        try:
            return density(x)
        except OverflowError:  # far out in a tail
            return 0.0

    def integral(function: Callable[[float], float]) -> float:
        pieces = pairwise(sorted({*_BREAKS, *edges}))
        return sum(
            float(integrate.quad(function, a, b, limit=200, full_output=1)[0]) for a, b in pieces
        )

    if not math.isclose(mass := integral(safely), 1, rel_tol=1e-5):
        raise InputError(f"the density integrates to {mass:.6g}, not to 1")
    mean = integral(lambda x: x * safely(x))
    variance = integral(lambda x: (x - mean) ** 2 * safely(x))
    far = integral(lambda x: (x - mean) ** 2 * safely(x) * (abs(x) > _POSITIVE[-1]))
    if not variance > 0 or abs(far) > 1e-3 * variance:
        raise InputError("the density must have a finite variance, and lie mostly within 1000 of 0")
    sd = math.sqrt(variance)
    return Shape(sd * integral(lambda x: safely(x) ** 2), sd * density(mean))
