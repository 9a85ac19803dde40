"""Comparisons in incomplete blocks, each from the judges who saw both objects."""

from functools import cache

import numpy as np

from tablegen_kernels.arrays import Floats, Ints

from ....core.errors import InputError
from ...options import Options
from ...scoring import Oriented
from .comparison import SWAP_NOTE, Comparison
from .gaps import Judgements, SomeSeen
from .questions import Questions
from .tested import batches
from .verdicts import Verdicts


def check_posthoc(posthoc: str | None) -> None:
    if posthoc in ("range", "conover"):
        raise InputError(
            f"the posthoc test {posthoc} needs every judge to have seen every object; for "
            "incomplete blocks give sign or wilcoxon, or leave it out"
        )


class SomeSeenComparison(Comparison):
    def __init__(
        self, oriented: Oriented, order: Ints, questions: Questions, options: Options
    ) -> None:
        """`order` lists the objects best first."""
        ratings = oriented.ratings
        names = [ratings.objects[j] for j in order]
        super().__init__(names, questions.posthoc or "swap", questions, options)
        self._cells, self._merit = (ratings.judge, np.argsort(order)[ratings.item]), oriented.merit
        self._ranks = SomeSeen(*self._cells, -oriented.places.doubled, len(names))
        self._shared = cache(self._sum_shared)

    def judgements(self, test: str) -> Judgements:
        if test != "wilcoxon":
            return self._ranks
        return SomeSeen(*self._cells, self._merit, len(self.names))

    def _sum_shared(self, control: int | None) -> tuple[Floats, Ints]:
        """For each pair, the difference in ranks over the judges who saw both, and their number."""
        every = (self._ranks.against(*batch) for batch in batches(self._ranks, control))
        parts = [(gaps.values.sum(axis=1) / 2, gaps.judges) for gaps in every]
        differences, judges = map(np.concatenate, zip(*parts, strict=True))
        return differences, judges

    def differences(self, control: int | None) -> Floats:
        return self._shared(control)[0]

    def verdicts(self, control: int | None, alternative: str) -> Verdicts:
        found = self.flip_verdicts(self.posthoc, control, alternative)
        judges = self._shared(control)[1]
        note = (
            f"{found.note} Each pair is tested on the judges who saw both, equally often; the "
            "difference sums their ranks."
        )
        note += f" The test {SWAP_NOTE}" * (self.posthoc == "swap")
        if not judges.all():
            note += " A pair with no such judges is not tested, and has p = 1."
        return found._replace(columns=found.columns | {"judges": judges.tolist()}, note=note)
