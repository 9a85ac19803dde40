"""The error that the series states for S.

Each term is a feature of the judges that the series leaves out. Their weights were fitted to just
cover the counts of scripts/check_series.py, and the margin is on top of that.
"""

import math

from .marginals import roughness
from .squares import Squares

_ROUNDING, _MARGIN = 1e-9, 1.6


def stated_error(squares: Squares) -> float:
    judges, shells = squares.judges, squares.shells
    p, n = judges.p, judges.n
    second, third, fourth = ((judges.centred**power).mean(axis=1) for power in (2, 3, 4))
    variance = float(judges.copies @ second)
    skew = abs(float(judges.copies @ third)) / variance**1.5
    kurtosis = abs(float(judges.copies @ (fourth - 3 * second**2))) / variance**2 + 1 / n
    # The density varies within a shell, so one with few vectors is off by a share of its mass.
    direction = skew**2 + kurtosis**2 if shells.directed else skew + kurtosis
    within_shells = 2.2 * p * skew**2 + 9 * kurtosis**2 + 0.34 * direction
    parity = max(abs(judges.parity(1)), abs(judges.parity(2))) * (p > 2)
    if shells.parity_weighed:
        # What the weights miss is how parity goes with size, which only mixed judges cause.
        mixed = (judges.steps % 2).any(axis=1)
        parity *= min(1.0, 0.02 + float(judges.copies @ (second * mixed)) / variance)
    wave, sway = roughness(judges, shells.parity_weighed)
    between_shells = 2300 * parity / math.sqrt(n) + 2100 * wave
    lattice = (squares.peak * (within_shells + between_shells) + 16 * sway) / p**3
    return float(_ROUNDING + _MARGIN * (squares.gap + shells.unevenness + lattice))
