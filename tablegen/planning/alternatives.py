"""How the objects really differ: sources of the values that judges or groups would give.

Values are [observation, object, draw]. A generator yields the same observations however many are
asked for at a time, so a larger study extends a smaller one and their powers compare closely.
"""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from tablegen_kernels.arrays import Floats

from ..analysis.data import MAX_OBJECTS, Groups
from ..core.errors import InputError, check_choice
from ..core.numbers import Typed, finite, listed

_LARGEST_SHIFT = 1e6  # Far beyond it, the noise would be rounded away.
# Each has variance 1.
NOISES: dict[str, Callable[[Generator, tuple[int, ...]], Floats]] = {
    "normal": lambda random, shape: random.standard_normal(shape),
    "logistic": lambda random, shape: random.logistic(0, math.sqrt(3) / math.pi, shape),
    "uniform": lambda random, shape: random.uniform(0, math.sqrt(12), shape),
    "laplace": lambda random, shape: random.laplace(0, math.sqrt(0.5), shape),
    "exponential": lambda random, shape: random.standard_exponential(shape),
}
_MEDIANS = {"uniform": math.sqrt(3), "exponential": math.log(2)}  # The others have 0.


class Shifted(NamedTuple):
    shifts: Floats
    density: str

    @property
    def objects(self) -> int:
        return len(self.shifts)

    @property
    def differs(self) -> bool:
        return bool(np.ptp(self.shifts))

    def values(self, random: Generator, observations: int, draws: int) -> Floats:
        values = NOISES[self.density](random, (observations, self.objects, draws))
        values += self.shifts[:, None]
        return values

    def reversed(self) -> "Shifted":
        return self._replace(shifts=self.shifts[::-1])

    def __str__(self) -> str:
        shown = ", ".join(f"{shift + 0:.3g}" for shift in self.shifts[:30])
        more = ", ..." if self.objects > 30 else ""
        return f"The shifts are {shown}{more} standard deviations of {self.density} noise."


class Resampled(NamedTuple):
    merit: Floats  # [judge, object]: midranks, with the highest best

    @property
    def objects(self) -> int:
        return len(self.merit[0])

    @property
    def differs(self) -> bool:
        return bool(np.ptp(self.merit))

    def values(self, random: Generator, observations: int, draws: int) -> Floats:
        uniform = random.random((observations, 1 + self.objects, draws))
        judges = (uniform[:, 0] * len(self.merit)).astype(np.int64)
        # Unequal midranks are at least 1 apart, so this noise orders only equal scores.
        return np.add(uniform[:, 1:], self.merit[judges].transpose(0, 2, 1), order="C")

    def __str__(self) -> str:
        return f"Judges are drawn from the pilot's {len(self.merit):,}, with replacement."


class ShiftedDifferences(NamedTuple):
    """One value for each subject, whose median is the shift."""

    shift: float
    density: str
    objects: int = 1

    @property
    def differs(self) -> bool:
        return self.shift != 0

    def values(self, random: Generator, observations: int, draws: int) -> Floats:
        noise = NOISES[self.density](random, (observations, 1, draws))
        return noise + (self.shift - _MEDIANS.get(self.density, 0))

    def __str__(self) -> str:
        return (
            f"The differences are {self.density}, with no ties and no zeros. Their median is "
            f"{self.shift:.3g} of their standard deviation."
        )


class Correlated(NamedTuple):
    """Two normal variables."""

    correlation: float
    objects: int = 2

    @property
    def differs(self) -> bool:
        return self.correlation != 0

    def values(self, random: Generator, observations: int, draws: int) -> Floats:
        values, r = random.standard_normal((observations, 2, draws)), self.correlation
        values[:, 1] = r * values[:, 0] + math.sqrt(1 - r**2) * values[:, 1]
        return values

    def __str__(self) -> str:
        rho, tau = 6 * math.asin(self.correlation / 2), 2 * math.asin(self.correlation)
        return (
            f"The variables are normal, with no ties and a correlation of {self.correlation:.3g}: "
            f"that is a rho of {rho / math.pi:.3g} and a tau of {tau / math.pi:.3g}."
        )


Population = Shifted | Resampled | ShiftedDifferences | Correlated


def checked_shifts(shifts: Sequence[Typed]) -> Floats:
    vector = np.array([finite("a shift", shift) for shift in listed("shifts", shifts)])
    if not 2 <= len(vector) <= MAX_OBJECTS:
        raise InputError(f"from 2 to {MAX_OBJECTS:,} shifts are needed; got {len(vector):,}")
    if np.abs(vector).max() > _LARGEST_SHIFT:
        raise InputError("a shift is in standard deviations, and must lie between -1e6 and 1e6")
    return vector


def shifted(shifts: Floats, density: str) -> Shifted:
    check_choice("density", density, tuple(NOISES))
    return Shifted(shifts, density)


def pilot_shifts(groups: Groups) -> Floats:
    """The means, from the first group's, in pooled standard deviations."""
    df = int(groups.sizes.sum()) - len(groups.names)
    if df == 0 or not groups.within > 0:
        raise InputError("the pilot shows no spread within its groups, so it gives no shifts")
    shifts = (groups.means - groups.means[0]) / math.sqrt(groups.within / df)
    return checked_shifts(shifts.tolist())
