"""A panel's sets of scores, in whole steps from 0, and the number of judges who use each."""

import math
from collections.abc import Mapping
from fractions import Fraction

import numpy as np
from boltons.cacheutils import cachedproperty

from tablegen_kernels.arrays import Floats, Ints


class ScoreSets:
    """steps[kind] are the scores, descending to 0, that copies[kind] judges hand out."""

    def __init__(self, steps: Ints, copies: Ints) -> None:
        self.steps, self.copies = steps, copies
        self.kinds, self.p = len(steps), int(steps.shape[1])
        self.n = int(copies.sum())

    @classmethod
    def of(cls, kinds: Mapping[tuple[int, ...], int]) -> "ScoreSets":
        return cls(np.array(list(kinds), np.int64), np.array(list(kinds.values()), np.int64))

    @cachedproperty
    def unanimous(self) -> list[int]:
        """The totals if all the judges agree."""
        return list((self.copies @ self.steps).tolist())

    @property
    def largest_total(self) -> int:
        return self.unanimous[0]

    @cachedproperty
    def largest_step(self) -> int:
        return int(self.steps.max())

    @cachedproperty
    def total(self) -> int:
        return sum(self.unanimous)

    @property
    def mean(self) -> float:
        return self.total / self.p

    @property
    def largest_s(self) -> Fraction:
        return sum(r * r for r in self.unanimous) - Fraction(self.total**2, self.p)

    @cachedproperty
    def centred(self) -> Floats:
        return np.asarray(self.steps - self.steps.mean(axis=1, keepdims=True))

    @cachedproperty
    def variance(self) -> float:
        """v: the totals are about independent normals of this variance, given their sum."""
        return float(self.copies @ (self.centred**2).sum(axis=1)) / (self.p - 1)

    def variance_factor(self, paired: bool) -> float:
        """The variance of one total, or if `paired` of the difference of two, over v."""
        return 2.0 if paired else 1 - 1 / self.p

    def deviation(self, paired: bool) -> float:
        return math.sqrt(self.variance_factor(paired) * self.variance)

    @cachedproperty
    def symmetric(self) -> bool:
        return bool((self.steps + self.steps[:, ::-1] == self.steps[:, :1]).all())

    def reflected(self) -> "ScoreSets":
        return ScoreSets(self.steps[:, :1] - self.steps[:, ::-1], self.copies)

    def thinned(self) -> "ScoreSets":
        """Half the panel: every second judge."""
        copies = np.diff((self.copies.cumsum() + 1) // 2, prepend=0)
        return ScoreSets(self.steps[copies > 0], copies[copies > 0])

    def parity(self, objects: int) -> float:
        """E (-1)^(the sum of so many totals). A few ties leave it far from 0."""
        odd, kind = np.unique((self.steps % 2).sum(axis=1), return_inverse=True)
        product = 1.0
        for count, copies in zip(odd.tolist(), np.bincount(kind, self.copies), strict=True):
            signed = sum(
                (-1) ** i * math.comb(count, i) * math.comb(self.p - count, objects - i)
                for i in range(objects + 1)
            )
            product *= (signed / math.comb(self.p, objects)) ** int(copies)
        return product
