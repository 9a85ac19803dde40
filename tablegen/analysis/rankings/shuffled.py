"""Simulated null distributions of the statistics of a panel's totals."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...nulls.totals.summaries import OF_TOTALS
from ..inference import Reference
from ..options import Options
from ..simulation import Shuffles, Simulated, simulate, whole_totals

# Up to this mean of S, floats tell its neighbouring values apart in any tail that draws can reach.
_MOST_SQUARES_IN_FLOATS = 1e12


def simulated_references(
    steps: NDArray[Any], statistics: Sequence[str], options: Options
) -> dict[str, Reference]:
    """`steps` [judge, object] are whole numbers, none negative."""
    n, p = steps.shape
    # Sorted, so that the draws do not depend on the order of judges or objects.
    rows = np.sort(steps, axis=1)
    rows = rows[np.lexsort(rows.T.astype(float))]
    shuffles = Shuffles(np.arange(n + 1) * p, rows.ravel(), np.tile(np.arange(p), n), p)
    origins: dict[str, Fraction] = {}
    if p * rows.astype(float).var(axis=1).sum() <= _MOST_SQUARES_IN_FLOATS:
        draws = simulate(shuffles, [OF_TOTALS[name] for name in statistics], options)
    else:
        whole: dict[str, Callable[[Any], Any]] = OF_TOTALS | {"S": lambda r: (r * r).sum(axis=1)}
        origins["S"] = -Fraction(int(rows.sum(dtype=object)) ** 2, p)
        batches = whole_totals(shuffles, options)
        draws = np.hstack([np.stack([whole[name](r) for name in statistics]) for r in batches])
    return {
        name: Simulated(values, options.seed, name == "r_min", origins.get(name, 0))
        for name, values in zip(statistics, draws, strict=True)
    }
