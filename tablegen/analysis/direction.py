"""The order that a test assumes, and whether the data runs against it."""

import numpy as np
from scipy import special

from tablegen_kernels.arrays import Floats, Ints

from .data import Groups

_LEVEL = 0.05
_MOST_OF_IT = 0.9  # of the variation between the means


def isotonic(means: Floats, sizes: Ints, decreasing: bool) -> Floats:
    """The nearest means that follow the order."""
    from scipy.optimize import isotonic_regression  # slow to load, and `stats` has no use for it

    weights = sizes.astype(float)
    return isotonic_regression(means, weights=weights, increasing=not decreasing).x


def steepest_reversal(
    groups: Groups, decreasing: bool, sigma: float | None
) -> tuple[int, int] | None:
    """The two groups that most clearly break the order, by t tests with Bonferroni's bound."""
    k, df = len(groups.names), int(groups.sizes.sum()) - len(groups.names)
    if sigma is None and df == 0:
        return None
    steepest, pair, sign = 0.0, None, -1 if decreasing else 1
    for first in range(k - 1):
        drops = sign * (groups.means[first] - groups.means[first + 1 :])
        scaled = drops / np.sqrt(1 / groups.sizes[first] + 1 / groups.sizes[first + 1 :])
        if scaled.max() > steepest:
            steepest, pair = scaled.max(), (first, first + 1 + int(scaled.argmax()))
    level = _LEVEL / (k * (k - 1) / 2)
    if sigma is not None:
        return pair if steepest > -sigma * special.ndtri(level) else None
    return pair if steepest > -np.sqrt(groups.within / df) * special.stdtrit(df, level) else None


def runs_backwards(groups: Groups, decreasing: bool) -> bool:
    weights = groups.sizes.astype(float)
    centred = groups.means - np.average(groups.means, weights=weights)
    fitted = isotonic(centred, groups.sizes, not decreasing)
    noise = 1e-12 * np.abs(groups.means).max()
    return bool(np.ptp(fitted) > noise and weights @ fitted**2 > _MOST_OF_IT * weights @ centred**2)
