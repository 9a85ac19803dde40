"""Orthonormal polynomials, given by their three-term recurrence."""

from .arrays import Floats
from .jit import lean_kernel


@lean_kernel
def add_series(out: Floats, x: Floats, centres: Floats, norms: Floats, factors: Floats) -> None:
    """Add the sum of factors[k] q_(k+1)(x), where q_0 = 1.

    norms[k] q_(k+1) = (x - centres[k]) q_k - norms[k - 1] q_(k-1).
    """
    for i in range(len(x)):
        before, value, total = 0.0, 1.0, 0.0
        for k in range(len(factors)):
            following = ((x[i] - centres[k]) * value - before) * (1 / norms[k])
            before, value = norms[k] * value, following
            total += factors[k] * value
        out[i] += total
