"""The figures of a density on which efficiencies and power depend."""

import math
from collections.abc import Callable
from functools import partial
from itertools import pairwise
from typing import Any, NamedTuple

from scipy import integrate

from ...core.errors import InputError, check_choice

# A name, a frozen scipy.stats distribution, or a function that gives the density.
Density = str | Callable[[float], float] | Any


class Shape(NamedTuple):
    """Of the density scaled to variance 1."""

    squared: float  # the integral of its square
    at_centre: float
    symmetric: bool = True


_NAMED = {
    "normal": Shape(1 / (2 * math.sqrt(math.pi)), 1 / math.sqrt(2 * math.pi)),
    "uniform": Shape(1 / math.sqrt(12), 1 / math.sqrt(12)),
    "logistic": Shape(math.pi / (6 * math.sqrt(3)), math.pi / (4 * math.sqrt(3))),
    "laplace": Shape(math.sqrt(2) / 4, math.sqrt(2) / 2),
    "exponential": Shape(1 / 2, 1 / math.e, symmetric=False),
}
# Short pieces near 0 keep the integrator from stepping over a narrow density or its edges.
_POSITIVE = [2.0**power for power in range(-10, 11)]
_BREAKS = [-math.inf, *(-x for x in reversed(_POSITIVE)), 0.0, *_POSITIVE, math.inf]
_PROBES = (0.13, 0.41, 0.87, 1.49, 2.63)  # in standard deviations
_DIVERGES = "the integral of the squared density does not converge"


def shape_of(density: Any) -> Shape:
    if isinstance(density, str):
        check_choice("density", density, tuple(_NAMED))
        return _NAMED[density]
    if hasattr(density, "pdf"):
        return _of_distribution(density)
    if not callable(density):
        raise InputError("density must be a name, a scipy.stats distribution or a function")
    return _of_function(density)


def _is_symmetric(density: Callable[[float], float], mean: float, sd: float) -> bool:
    gaps = (abs(density(mean + sd * x) - density(mean - sd * x)) for x in _PROBES)
    return max(gaps) * sd < 1e-5


def _of_distribution(frozen: Any) -> Shape:
    mean, sd = float(frozen.mean()), float(frozen.std())
    if not math.isfinite(sd):
        raise InputError("the density must have a finite variance")
    # Over quantiles the range is finite however long the tails are.
    squared, error = integrate.quad(
        lambda u: sd * float(frozen.pdf(frozen.ppf(u))), 0, 1, limit=200, full_output=1
    )[:2]
    if not 0 <= error < 1e-6 * squared < math.inf:
        raise InputError(_DIVERGES)
    return Shape(squared, sd * float(frozen.pdf(mean)), _is_symmetric(frozen.pdf, mean, sd))


def _of_function(density: Callable[[float], float]) -> Shape:
    def safely(x: float) -> float:
        try:
            return density(x)
        except OverflowError:  # far out in a tail
            return 0.0

    def pieces(function: Callable[[float], float]) -> list[float]:
        quad = partial(integrate.quad, function, limit=200, full_output=1)
        return [float(quad(a, b)[0]) for a, b in pairwise(_BREAKS)]

    def integral(function: Callable[[float], float]) -> float:
        return sum(pieces(function))

    if not math.isclose(mass := integral(safely), 1, rel_tol=1e-5):
        raise InputError(f"the density integrates to {mass:.6g}, not to 1")
    mean = integral(lambda x: x * safely(x))
    variance = integral(lambda x: (x - mean) ** 2 * safely(x))
    far = integral(lambda x: (x - mean) ** 2 * safely(x) * (abs(x) > _POSITIVE[-1]))
    if not variance > 0 or abs(far) > 1e-3 * variance:
        raise InputError("the density must have a finite variance, and lie mostly within 1000 of 0")
    sd, squares = math.sqrt(variance), pieces(lambda x: safely(x) ** 2)
    if min(squares) < -1e-9:  # what extrapolating a divergent integral gives
        raise InputError(_DIVERGES)
    return Shape(sd * sum(squares), sd * density(mean), _is_symmetric(safely, mean, sd))
