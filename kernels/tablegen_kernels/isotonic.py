"""Pool adjacent violators, for many vectors of group sums at once."""

import numpy as np

from .arrays import Floats, Ints
from .jit import kernel


@kernel
def pooled_squares(sums: Floats, order: Ints, sizes: Floats) -> Floats:
    """For each row of sums[:, order], the sum of (pool's sum)^2 / (pool's size) over its pools.

    The pools are those of the least-squares fit whose means do not decrease.
    """
    squares = np.zeros(len(sums))
    pool_sum, pool_size = np.empty(len(sizes)), np.empty(len(sizes))
    for row in range(len(sums)):
        pools = 0
        for group in range(len(sizes)):
            total, size = sums[row, order[group]], sizes[group]
            while pools and pool_sum[pools - 1] * size >= total * pool_size[pools - 1]:
                pools -= 1
                total += pool_sum[pools]
                size += pool_size[pools]
            pool_sum[pools], pool_size[pools] = total, size
            pools += 1
        for pool in range(pools):
            squares[row] += pool_sum[pool] ** 2 / pool_size[pool]
    return squares
