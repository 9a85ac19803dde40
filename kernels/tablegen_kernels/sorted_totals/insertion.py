"""Index maps for inserting one entry into a sorted remainder.

If B is remainder number i among those of d entries and sum s, then B with v inserted is number
`places[start[d, s, v] + i]` among those of d + 1 entries and sum s + v. A vector's number does
not depend on any cap on its entries, so one set of maps serves every judge.
"""

from typing import NamedTuple

import numpy as np

from ..arrays import Ints, Ints32
from ..intrinsics import at
from ..jit import helper, lean_kernel
from .partitions import insertion_map_lengths


class Numbering(NamedTuple):
    fewer: Ints
    start: Ints
    places: Ints32


@helper
def count_below(numbering: Numbering, d: int, s: int, m: int) -> int:
    """fewer[d, s, m]."""
    fewer = numbering.fewer
    return int(at(fewer, (d * fewer.shape[1] + s) * fewer.shape[2] + m))


@helper
def map_start(numbering: Numbering, d: int, s: int, v: int) -> int:
    """start[d, s, v]."""
    start = numbering.start
    return int(at(start, (d * start.shape[1] + s) * start.shape[2] + v))


def build_numbering(fewer: Ints, top_score: int) -> Numbering:
    """Maps for remainders of up to p - 3 entries; longer ones would outweigh the states."""
    depths = max(len(fewer) - 3, 1)
    lengths = np.stack([insertion_map_lengths(fewer, d, top_score) for d in range(depths)])
    ends = lengths.cumsum().reshape(lengths.shape)
    numbering = Numbering(fewer, ends - lengths, np.zeros(ends[-1, -1, -1], np.int32))
    _fill_maps(numbering, lengths)
    return numbering


@lean_kernel
def _fill_maps(numbering: Numbering, lengths: Ints) -> None:
    fewer, start, places = numbering
    for d in range(1, lengths.shape[0]):
        for s in range(lengths.shape[1]):
            for v in range(lengths.shape[2]):
                length, first = lengths[d, s, v], start[d, s, v]
                if length == 0:
                    continue
                # Where v leads, the order of the remainders is kept.
                done = fewer[d, s, v + 1]
                for i in range(done):
                    places[first + i] = fewer[d + 1, s + v, v] + i
                # Otherwise the remainder's own lead stays, and v goes into the rest.
                lead = v + 1
                while done < length:
                    run, rest = fewer[d - 1, s - lead, lead + 1], start[d - 1, s - lead, v]
                    offset = fewer[d + 1, s + v, lead]
                    for i in range(run):
                        places[first + done + i] = offset + places[rest + i]
                    done += run
                    lead += 1
