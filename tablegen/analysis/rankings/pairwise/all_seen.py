"""Comparisons where every judge scored every object."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from tablegen_kernels.arrays import Floats

from ....core.names import warning
from ...inference import Counted, Reference
from ...options import Options
from ...scoring import Scored
from ..panel import Panel
from .by_range import Nulls, control_verdicts, critical_difference, range_verdicts
from .comparison import OWN_NOTE, SWAP_NOTE, Comparison
from .gaps import AllSeen, Judgements
from .questions import Questions, range_is_safe
from .tested import conover_tests, pairs_of
from .verdicts import Verdicts, holm_verdicts

_CONOVER_NOTE = (
    " Conover's test is an approximation, and pools one variance over all objects: it finds too "
    "many differences where some objects' ranks hardly vary."
)
_POOLING = {"range": "the range", "conover": "Conover's test"}


def chosen_posthoc(asked: str | None, scored: Scored, panel: Panel) -> tuple[str, list[str]]:
    """The test of pairs, and what the reading should say of that."""
    safe = range_is_safe(panel.steps)
    if asked is None:
        if scored.plain and not safe:
            return "swap", ["The ties are too heavy for the range, so pairs get the swap test."]
        return ("range" if scored.plain else "swap"), []
    if asked in _POOLING and not safe:
        doubt = (
            f"with these scores {_POOLING[asked]} holds its level only if all objects are equal, "
            "and may call equal favourites different. Leave out --posthoc for a test that does not."
        )
        return asked, [warning(doubt)]
    return asked, []


class AllSeenComparison(Comparison):
    def __init__(
        self,
        names: Sequence[str],
        posthoc: str,
        questions: Questions,
        options: Options,
        scored: Scored,
        panel: Panel,
        order: list[int],
        references: dict[str, Reference],
    ) -> None:
        """`order` lists the panel's objects best first. `references` has 'range' and 'control'."""
        super().__init__([names[j] for j in order], posthoc, questions, options)
        self._scored, self._panel, self._order, self._references = scored, panel, order, references
        self._totals = np.array([panel.totals[j] for j in order], object)

    def judgements(self, test: str) -> Judgements:
        if test != "wilcoxon":
            return AllSeen(self._panel.steps[:, self._order])
        merit = self._scored.merit
        return AllSeen((self._scored.whole if merit is None else merit)[:, self._order])

    def _gaps(self, control: int | None) -> list[int]:
        first, second = pairs_of(len(self._totals), control)
        return list(self._totals[first] - self._totals[second])

    def differences(self, control: int | None) -> Floats:
        top, bottom = self._panel.unit.as_integer_ratio()
        return np.array([gap * top / bottom for gap in self._gaps(control)])

    def critical(self, control: int | None) -> float | None:
        if self.posthoc != "range":
            return None
        reference = self._references["range" if control is None else "control"]
        critical = critical_difference(self._panel, reference, self.options.alpha)
        return None if critical is None else critical / len(self._scored.whole)

    @cached_property
    def _pair(self) -> Reference | None:
        if self.options.method == "asymptotic":
            return None
        counted = self._panel.marginal("difference")
        return None if counted is None else Counted(counted)

    def _by_totals(self, control: int | None, alternative: str) -> Verdicts:
        family = self._references["range" if control is None else "control"]
        nulls, gaps = Nulls(self._panel, family, self._pair), self._gaps(control)
        if control is None:
            return range_verdicts(nulls, gaps, self.options)
        return control_verdicts(nulls, gaps, alternative, self.options)

    def _by_swaps(self, control: int | None, alternative: str) -> Verdicts:
        """With the figures from the totals left in their columns."""
        swaps = self.flip_verdicts("swap", control, alternative)
        totals = self._by_totals(control, alternative)
        columns = totals.columns | {
            "significant": swaps.columns["significant"],
            "pvalue_adjusted": swaps.columns["pvalue"],
            "pvalue_swap": swaps.columns["pvalue_pair"],
            "method_swap": swaps.columns["method"],
        }
        note = (
            f"Go by p adjusted, which is family-wise. It adjusts p swap, which {SWAP_NOTE} The "
            "other figures are Stephens', and they and the rest of this note hold only if all "
            f"objects are equal. {totals.note} Any error shown is that of p."
        )
        return swaps._replace(columns=columns, note=note)

    def _by_conover(self, control: int | None, alternative: str) -> Verdicts:
        judges = len(self._scored.whole)
        if (residual := self._panel.squares - self._panel.S / judges) == 0:
            signs = self.flip_verdicts("sign", control, alternative)
            why = "All judges agree, which leaves Conover's test no variance."
            return signs._replace(note=f"{why} {signs.note}")
        tested = conover_tests(self._totals.astype(float), float(residual), judges, control)
        note = OWN_NOTE + _CONOVER_NOTE
        return holm_verdicts(tested, "Conover's test", note, alternative, self.options)

    def verdicts(self, control: int | None, alternative: str) -> Verdicts:
        ways = {"range": self._by_totals, "swap": self._by_swaps, "conover": self._by_conover}
        if self.posthoc in ways:
            return ways[self.posthoc](control, alternative)
        return self.flip_verdicts(self.posthoc, control, alternative)
