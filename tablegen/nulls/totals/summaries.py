"""Statistics of a vector of totals, computed directly. The last axis runs over the objects."""

from collections.abc import Callable

import numpy as np

from tablegen_kernels.arrays import Floats


def _squares(totals: Floats) -> Floats:
    centred = totals - totals.mean(axis=-1, keepdims=True)
    return np.asarray((centred**2).sum(axis=-1))


# The control is object 0, and the chosen pair is objects 0 and 1.
OF_TOTALS: dict[str, Callable[[Floats], Floats]] = {
    "S": _squares,
    "r_max": lambda r: r.max(axis=-1),
    "r_min": lambda r: r.min(axis=-1),
    "range": lambda r: r.max(axis=-1) - r.min(axis=-1),
    "control": lambda r: r[..., 1:].max(axis=-1) - r[..., 0],
    "control_two_sided": lambda r: np.abs(r - r[..., :1]).max(axis=-1),
}
