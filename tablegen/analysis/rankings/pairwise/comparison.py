"""All that follows the overall test, for complete and incomplete designs alike."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from tablegen_kernels.arrays import Floats

from ....core.names import index_of
from ....core.table import Table
from ...options import Options
from ...outcome import Axis, ControlDiagram, DifferenceDiagram
from .gaps import PAIR_TESTS, Judgements
from .letters import letters
from .questions import Questions
from .selection import select_best
from .tested import Tested, flip_tests
from .verdicts import Verdicts, control_table, groups_of, holm_verdicts, matrix_table, pairs_table

OWN_NOTE = "p is family-wise, and p pair is before the adjustment."
SWAP_NOTE = "swaps the two objects' scores within judges, and holds whatever the others do."
_PRATT_NOTE = " Zero differences are ranked, and then count for nothing (Pratt's rule)."
_LETTERS_NOTE = "Objects that share a letter were not shown to differ."


class Compared(NamedTuple):
    tables: dict[str, Table]
    notes: list[str]
    details: dict[str, Any]
    picture: DifferenceDiagram | ControlDiagram


class Comparison(ABC):
    """Objects are numbered best first. A `control` of None stands for all pairs."""

    def __init__(
        self, names: Sequence[str], posthoc: str, questions: Questions, options: Options
    ) -> None:
        self.names, self.posthoc = list(names), posthoc
        self.questions, self.options = questions, options

    @abstractmethod
    def judgements(self, test: str) -> Judgements: ...

    @abstractmethod
    def differences(self, control: int | None) -> Floats:
        """The first of each pair less the second."""

    @abstractmethod
    def verdicts(self, control: int | None, alternative: str) -> Verdicts: ...

    def critical(self, control: int | None) -> float | None:
        """The difference on the diagram's axis that decides, if one does."""
        return None

    @cached_property
    def _all_swaps(self) -> Tested:
        return flip_tests(self.judgements("swap"), PAIR_TESTS["swap"], self.options)

    def flip_verdicts(self, test: str, control: int | None, alternative: str) -> Verdicts:
        if test == "swap" and control is None:
            tested = self._all_swaps
        else:
            tested = flip_tests(self.judgements(test), PAIR_TESTS[test], self.options, control)
        note = OWN_NOTE + _PRATT_NOTE * (test == "wilcoxon")
        return holm_verdicts(tested, PAIR_TESTS[test].name, note, alternative, self.options)

    def _caption(self, verdicts: Verdicts) -> str:
        return f"{verdicts.procedure}; alpha = {float(self.options.alpha):g}"

    def _against(self, control: int, axis: Axis) -> tuple[Table, ControlDiagram]:
        alternative = self.questions.alternative
        verdicts = self.verdicts(control, alternative)
        table = control_table(self.names, control, alternative, self.differences(control), verdicts)
        figures = verdicts.columns["pvalue_adjusted"], verdicts.columns["significant"]
        critical, caption = self.critical(control), self._caption(verdicts)
        return table, ControlDiagram(
            self.names, axis, control, alternative, *figures, critical, caption
        )

    def compare(self, objects: Table, axis: Axis) -> Compared:
        """`objects` is the table of the ranking, which gains the letters."""
        names, questions, notes = self.names, self.questions, list[str]()
        verdicts = self.verdicts(None, "two-sided")
        groups = groups_of(len(names), verdicts)
        lettered = zip(objects, letters(groups, len(names)), strict=True)
        told = _LETTERS_NOTE if groups else "The groups of like objects are too many for letters."
        tables = {
            "objects": Table(
                objects.title,
                (*objects.columns, "letters"),
                ((*row.values(), own) for row, own in lettered),
                f"{objects.note} {told}".strip(),
            ),
            "pairs": pairs_table(names, np.asarray(self.differences(None)), verdicts),
            "matrix": matrix_table(names, verdicts),
        }
        details: dict[str, Any] = {"posthoc": self.posthoc}
        picture: DifferenceDiagram | ControlDiagram = DifferenceDiagram(
            names, axis, groups, self.critical(None), self._caption(verdicts)
        )
        if questions.control is not None:
            control = index_of(questions.control, names, "object")
            tables["control"], picture = self._against(control, axis)
        if questions.select is not None:
            details["selected"], tables["selection"], sentence = select_best(
                names, self._all_swaps, questions.select
            )
            notes.append(sentence)
        return Compared(tables, notes, details, picture)
