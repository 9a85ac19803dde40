"""Store and tally a vector whose count is known."""

import numpy as np

from ..arrays import Words
from ..intrinsics import at, put
from ..jit import helper
from .insertion import Numbering, count_below
from .tally import Tally, tally_order_summaries, tally_squares, wants_order_summaries
from .walk import Step, Walk


@helper
def _store(step: Step, count: Words, number: int) -> None:
    """Write a count to `new`, carrying between its limbs."""
    first, top = number * step.new_limbs, step.new_limbs - 1
    bits = np.uint64(step.limb_bits)
    carry = np.uint64(0)
    for limb in range(step.new_limbs):
        if limb < step.limbs:
            carry += count[np.uint64(limb)]
        kept = carry if limb == top else carry & ((np.uint64(1) << bits) - np.uint64(1))
        step.new[np.uint64(first + limb)] = kept
        carry >>= bits


@helper
def finish_state(step: Step, numbering: Numbering, walk: Walk, tally: Tally, number: int) -> None:
    """Finish the vector r, and its mirror image if that is not computed itself."""
    r, p, most = walk.r, len(walk.r), at(step.reach, 1)
    copies = 2 if step.mirrored and at(r, (p - 1) >> 1) + at(r, p >> 1) > most else 1
    tally_squares(tally, copies)
    for copy in range(copies if len(step.new) or wants_order_summaries(tally) else 0):
        if copy:
            r, number, left = walk.mirror_image, 0, at(step.reach, p)
            for j in range(p):
                total = most - at(walk.r, p - 1 - j)
                put(r, j, total)
                number += count_below(numbering, p - j, left, total)
                left -= total
        _store(step, tally.current, number)
        if wants_order_summaries(tally):
            tally_order_summaries(tally, r)
