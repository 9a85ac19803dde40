"""Move counts to a finer lattice, when a judge's scores need smaller units than those before."""

import numpy as np

from ..arrays import Ints, Words
from ..jit import lean_kernel


@lean_kernel
def refine(coarse: Words, fine: Words, limbs: int, fewer: Ints, total: int, factor: int) -> None:
    """fine(factor * r) = coarse(r), for the sorted vectors r that sum to `total`."""
    p = len(fewer) - 1
    for number in range(len(coarse) // limbs):
        rest, left, target = number, total, 0
        for d in range(p, 1, -1):
            entry = (left + d - 1) // d
            while fewer[d, left, entry + 1] <= rest:
                entry += 1
            rest -= fewer[d, left, entry]
            target += fewer[d, factor * left, factor * entry]
            left -= entry
        for limb in range(limbs):
            fine[np.uint64(target * limbs + limb)] = coarse[np.uint64(number * limbs + limb)]
