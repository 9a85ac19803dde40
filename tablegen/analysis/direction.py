"""The order that a test assumes: what to say of it, and whether the data runs against it."""

import numpy as np
from scipy import optimize, special

from ..core.names import warning
from .data import Groups
from .outcome import IsotonicPicture

_LEVEL = 0.05
_MOST_OF_IT = 0.9  # of the variation between the means


def _steepest_reversal(groups: Groups, sign: int, sigma: float | None) -> tuple[int, int] | None:
    """The two groups that most clearly break the order, by t tests with Bonferroni's bound."""
    k, df = len(groups.names), int(groups.sizes.sum()) - len(groups.names)
    if sigma is None and df == 0:
        return None
    steepest, pair = 0.0, None
    for first in range(k - 1):
        drops = sign * (groups.means[first] - groups.means[first + 1 :])
        scaled = drops / np.sqrt(1 / groups.sizes[first] + 1 / groups.sizes[first + 1 :])
        if scaled.max() > steepest:
            steepest, pair = scaled.max(), (first, first + 1 + int(scaled.argmax()))
    level = _LEVEL / (k * (k - 1) / 2)
    if sigma is not None:
        return pair if steepest > -sigma * special.ndtri(level) else None
    return pair if steepest > -np.sqrt(groups.within / df) * special.stdtrit(df, level) else None


def _runs_backwards(groups: Groups, decreasing: bool) -> bool:
    weights = groups.sizes.astype(float)
    centred = groups.means - np.average(groups.means, weights=weights)
    fitted = optimize.isotonic_regression(centred, weights=weights, increasing=decreasing).x
    noise = 1e-12 * np.abs(groups.means).max()
    return bool(np.ptp(fitted) > noise and weights @ fitted**2 > _MOST_OF_IT * weights @ centred**2)


def order_warnings(groups: Groups, decreasing: bool, sigma: float | None = None) -> list[str]:
    """A sentence for a test's reading, if the means contradict the order or run against it.

    For a rank test, give the groups of ranks.
    """
    expected, seen = ("fall", "rise") if decreasing else ("rise", "fall")
    reversal = _steepest_reversal(groups, -1 if decreasing else 1, sigma)
    if _runs_backwards(groups, decreasing):
        hint = (
            f"values {seen} along this order, but the test looks for a {expected}. If you expected "
            f"a {seen} before seeing the data, {'leave out' if decreasing else 'give'} "
            "--decreasing."
        )
        return [warning(f"the {hint}") if reversal else f"The {hint}"]
    if reversal is None:
        return []
    first, second = (groups.names[i][:60] for i in reversal)
    return [
        warning(
            f"the data contradicts the order that the test assumes: the values {seen} from "
            f"{first} to {second} by more than chance explains. A small p then does not show a "
            f"steady {expected}."
        )
    ]


def trend_claim(decreasing: bool) -> str:
    return f"the values tend to {'fall' if decreasing else 'rise'} along this order"


def trend_caution(decreasing: bool) -> str:
    return (
        "The test is one-sided, for an order chosen before seeing the data. It does not show "
        f"that the values {'fall' if decreasing else 'rise'} at every step."
    )


def trend_picture(ranks: Groups, decreasing: bool, kind: str) -> IsotonicPicture:
    weights = ranks.sizes.astype(float)
    fit = optimize.isotonic_regression(ranks.means, weights=weights, increasing=not decreasing).x
    values = [group.tolist() for group in ranks.values or ()]
    return IsotonicPicture(ranks.names, values, ranks.means.tolist(), fit.tolist(), "rank", kind)
