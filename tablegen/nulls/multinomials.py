"""The ways to deal distinct things into groups of given sizes."""

import math
from collections.abc import Collection
from itertools import accumulate


def multinomial(sizes: Collection[int]) -> int:
    return math.prod(map(math.comb, accumulate(sizes), sizes))


def multinomial_bits(sizes: Collection[int]) -> float:
    """Its logarithm to base 2, quickly at any size."""
    return (math.lgamma(sum(sizes) + 1) - sum(math.lgamma(s + 1) for s in sizes)) / math.log(2)
