"""Which objects differ, in complete and in incomplete blocks; and which may be the best."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from fractions import Fraction
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from tablegen_kernels.arrays import Floats, Ints

from ...analysis.options import Options
from ...analysis.posthoc import (
    STEPWISE,
    PairPValues,
    Posthoc,
    level_for_each,
    pairs_of,
    pooled_pvalues,
)
from ...analysis.scoring import Oriented, Scored
from ...core.errors import InputError
from ...core.reference import Counted, PValue, Reference, floored
from ...core.table import Table
from ...report.comparisons import Compared, Verdicts, adjusted_verdicts, compare
from ...report.pictures import Axis
from ...report.sentences import rankings as words
from .flips import (
    FLIP_TESTS,
    BlockValues,
    CompleteBlocks,
    IncompleteBlocks,
    PairTails,
    batches,
    flip_tests,
)
from .panel import Panel
from .pooled import (
    PooledTotals,
    least_significant,
    normal_verdicts,
    pooling_is_safe,
    range_columns,
    rank_sum_deviation,
    split_pairs,
)

POSTHOCS = ("swap", "range", "sign", "wilcoxon", "conover", "lsd", "dunn")
_POOLED = {
    "range": "the range",
    "conover": "Conover's test",
    "lsd": "the least significant difference",
    "dunn": "Dunn's test",
}


class Selection(NamedTuple):
    """A subset is to hold the best `top` objects with this chance (Stephens, chapter VII)."""

    chance: Fraction
    top: int


def _selection(names: Sequence[str], swaps: PairTails, asked: Selection) -> Table:
    """An object is left out if `top` others each beat it in a one-sided swap test.

    One of the best can be lost only if one of the rest beats it, so the risk is divided among those
    pairs, and each test holds its level whatever the other objects do. Gupta's rule, calibrated
    where all are equal, fails for first choices.
    """
    p, top = len(names), asked.top
    beaten = np.ones((p, p))  # [loser, winner]
    beaten[swaps.second, swaps.first] = np.where(swaps.lead > 0, swaps.toward, 1)
    beaten[swaps.first, swaps.second] = np.where(swaps.lead < 0, swaps.toward, 1)
    rivals = beaten.argsort(axis=1, kind="stable")[:, :top]
    pvalues = np.minimum(top * (p - top) * beaten[np.arange(p), rivals[:, -1]], 1).tolist()
    rows = []
    for name, own, pvalue in zip(names, rivals, pvalues, strict=True):
        stays = pvalue > float(1 - asked.chance)
        by = None if stays else ", ".join(names[rival] for rival in own)
        rows.append((name, stays, by, floored(pvalue)))
    title, note = words.selection(top, sorted(set(swaps.method.tolist())))
    return Table(title, ("object", "selected", "beaten_by", "pvalue"), rows, note)


class Comparison(ABC):
    """Objects are numbered best first. A `control` of None stands for all pairs."""

    def __init__(
        self, names: list[str], totals: PooledTotals | None, asked: Posthoc, options: Options
    ) -> None:
        """`totals` is None if the design is unbalanced, so that they cannot be compared."""
        self.names, self.totals, self.asked, self.options = names, totals, asked, options
        self.test = asked.test or "swap"
        self.adjust = asked.adjust or ("none" if self.test == "lsd" else "holm")
        self.warnings: list[str] = []  # `compare` adds to them.
        self.pooled_alternative = "lsd" if totals else None  # for when a pair's own test cannot do
        self._flips = cache(self._flip_tests)

    @abstractmethod
    def values(self, test: str) -> BlockValues: ...

    @abstractmethod
    def differences(self, control: int | None) -> Floats:
        """The first of each pair less the second."""

    @abstractmethod
    def verdicts(self, control: int | None, alternative: str) -> Verdicts: ...

    def _flip_tests(self, test: str, control: int | None) -> PairTails:
        return flip_tests(self.values(test), FLIP_TESTS[test], self.options, control)

    def flip_verdicts(self, test: str, control: int | None, alternative: str) -> Verdicts:
        tails = self._flips(test, control)
        own = PairPValues(
            tails.pvalues(alternative), tails.method.tolist(), tails.lead, tails.errors(alternative)
        )
        name, differences = FLIP_TESTS[test].name, self.differences(control)
        verdicts = adjusted_verdicts(name, own, differences, self.adjust, self.options.alpha)
        verdicts = words.of_flips(verdicts, test)
        level = level_for_each(self.options.alpha, len(tails.judges), self.adjust)
        sides = 2 if alternative == "two-sided" else 1
        most, needed = int(tails.judges.max()), math.ceil(math.log2(sides / level))
        if most >= needed or any(verdicts.columns["significant"]):
            return verdicts
        return words.too_few_judges(
            verdicts, most, needed, self.pooled_alternative, self.options.alpha
        )

    def normal_verdicts(self, control: int | None, alternative: str) -> Verdicts:
        assert self.totals is not None
        name, alpha = _POOLED[self.test], self.options.alpha
        return normal_verdicts(name, self.totals, control, alternative, self.adjust, alpha)

    def compare(
        self, objects: Table, axis: Axis, overall: PValue, select: Selection | None
    ) -> tuple[Compared, dict[str, Any]]:
        """With the details for the outcome."""
        compared = compare(objects, axis, self.verdicts, self.asked, overall, self.options.alpha)
        details: dict[str, Any] = {"posthoc": self.test}
        if self.totals is not None and self.test in ("lsd", "dunn") and self.adjust not in STEPWISE:
            pairs, alpha = len(compared.tables["pairs"]), self.options.alpha
            least = least_significant(self.totals, pairs, "two-sided", self.adjust, alpha)
            details["least_significant_difference"] = least
        if select is not None:
            table = compared.tables["selection"] = _selection(
                self.names, self._flips("swap", None), select
            )
            details["selected"] = [row["object"] for row in table if row["selected"]]
            compared.notes.append(words.selected(details["selected"], *select))
        return compared, details


def _complete_totals(scored: Scored, panel: Panel, order: list[int]) -> PooledTotals:
    """Ranks get the variance that they have without ties, as in SPSS and in sensory labs."""
    judges, lowest = len(scored.whole), min(panel.totals)
    deviation = float(panel.unit) * math.sqrt(2 * panel.squares / (panel.p - 1))
    return PooledTotals(
        panel.in_totals([panel.totals[j] - lowest for j in order]),
        rank_sum_deviation(panel.p, judges, judges) if scored.plain else deviation,
        float(panel.unit * int(panel.steps.max(axis=1).sum())),
        "rank sums" if scored.plain else "totals",
        1 / judges,
    )


class CompleteComparison(Comparison):
    def __init__(
        self,
        names: list[str],
        asked: Posthoc,
        options: Options,
        scored: Scored,
        panel: Panel,
        order: list[int],
        references: dict[str, Reference],
    ) -> None:
        """`order` lists the panel's objects best first. `references` has 'range' and 'control'."""
        totals = _complete_totals(scored, panel, order)
        super().__init__([names[j] for j in order], totals, asked, options)
        is_safe = pooling_is_safe(panel.steps)
        self.pooled_alternative = "range" if is_safe else None
        if self.test in _POOLED and not is_safe:
            self.warnings.append(words.unsafe_pooling(_POOLED[self.test]))
        if self.test == "range" and asked.adjust is not None:
            self.warnings.append(words.NOT_ADJUSTED)
        self._splits_are_told, self._marginal = False, cache(panel.marginal)
        self._scored, self._panel, self._order, self._references = scored, panel, order, references
        self._in_steps = np.array([panel.totals[j] for j in order], object)

    def values(self, test: str) -> BlockValues:
        if test != "wilcoxon":
            return CompleteBlocks(self._panel.steps[:, self._order])
        merit = self._scored.merit
        return CompleteBlocks((self._scored.whole if merit is None else merit)[:, self._order])

    def _step_differences(self, control: int | None) -> list[int]:
        first, second = pairs_of(len(self.names), control)
        return list(self._in_steps[first] - self._in_steps[second])

    def differences(self, control: int | None) -> Floats:
        return self._panel.in_totals(self._step_differences(control))

    def _by_totals(self, control: int | None, alternative: str) -> Verdicts:
        family = self._references["range" if control is None else "control"]
        pair = None if self.options.method == "asymptotic" else self._marginal("difference")
        assert self.totals is not None
        steps, alpha = self._step_differences(control), self.options.alpha
        toward = [{"two-sided": abs(d), "greater": -d, "less": d}[alternative] for d in steps]
        columns, in_doubt = range_columns(
            toward, family, None if pair is None else Counted(pair), self.options
        )
        critical, judges = self._panel.critical_difference(family, alpha), len(self._scored.whole)
        _, _, widest, totals, _ = self.totals
        threshold = words.threshold(family, critical, widest, totals, judges, alpha)
        name = f"range of the {totals}" if control is None else f"{totals} against the control's"
        procedure, lead = f"{name} ({family.test(0).method})", np.sign(steps).astype(np.int64)
        shown, summary = words.of_range(columns, threshold, in_doubt, alpha)
        on_axis = None if critical is None else critical / judges
        differences = self.differences(control)
        return Verdicts(columns, shown, procedure, summary, summary, differences, lead, on_axis)

    def _by_conover(self, control: int | None, alternative: str) -> Verdicts:
        judges = len(self._scored.whole)
        if (residual := self._panel.squares - self._panel.S / judges) == 0:
            signs = self.flip_verdicts("sign", control, alternative)
            return signs.with_remark(words.NO_VARIANCE)
        # Fisher's least significant difference on the ranks, after judges and objects.
        df = (judges - 1) * (len(self.names) - 1)
        t = np.array(self._step_differences(control), float) / math.sqrt(2 * judges * residual / df)
        own, differences = pooled_pvalues(t, alternative, df), self.differences(control)
        name, alpha = _POOLED["conover"], self.options.alpha
        verdicts = adjusted_verdicts(name, own, differences, self.adjust, alpha)
        return verdicts.with_remark(words.CONOVER)

    def _warn_of_splits(self, verdicts: Verdicts, control: int | None, alternative: str) -> None:
        if self._splits_are_told or not (differ := np.array(verdicts.columns["significant"])).any():
            return
        first, second = (each[differ] for each in pairs_of(len(self.names), control))
        steps = self._panel.steps[:, self._order]
        if found := split_pairs(steps, first, second, alternative, self.options):
            self._splits_are_told = True
            self.warnings.append(words.splits(_POOLED[self.test], self.names, found))

    def verdicts(self, control: int | None, alternative: str) -> Verdicts:
        if self.test not in _POOLED:
            return self.flip_verdicts(self.test, control, alternative)
        tests = {"range": self._by_totals, "conover": self._by_conover}
        verdicts = tests.get(self.test, self.normal_verdicts)(control, alternative)
        if self._scored.by_judge:
            self._warn_of_splits(verdicts, control, alternative)
        return verdicts


def check_posthoc(posthoc: str | None, balanced: bool) -> None:
    """Refuse a test that does not serve these incomplete blocks."""
    if posthoc in ("range", "conover"):
        needs = "every judge to have seen every object"
    elif posthoc in _POOLED and not balanced:
        needs = "a balanced design"
    else:
        return
    others = "sign, wilcoxon, lsd or dunn" if balanced else "sign or wilcoxon"
    raise InputError(
        f"the posthoc test {posthoc} needs {needs}; for these incomplete blocks give {others}, "
        "or leave it out"
    )


class IncompleteComparison(Comparison):
    def __init__(
        self,
        oriented: Oriented,
        order: Ints,
        totals: PooledTotals | None,
        asked: Posthoc,
        options: Options,
    ) -> None:
        """`order` lists the objects best first."""
        ratings = oriented.ratings
        super().__init__([ratings.objects[j] for j in order], totals, asked, options)
        self._cells, self._merit = (ratings.judge, np.argsort(order)[ratings.item]), oriented.merit
        self._ranks = IncompleteBlocks(*self._cells, -oriented.places.doubled, len(order))
        self._shared = cache(self._sum_shared)

    def values(self, test: str) -> BlockValues:
        if test != "wilcoxon":
            return self._ranks
        return IncompleteBlocks(*self._cells, self._merit, len(self.names))

    def _sum_shared(self, control: int | None) -> tuple[Floats, Ints]:
        """For each pair, the difference in ranks over the judges who saw both, and their number."""
        every = (self._ranks.against(*batch) for batch in batches(self._ranks, control))
        parts = [(each.values.sum(axis=1) / 2, each.judges) for each in every]
        differences, judges = map(np.concatenate, zip(*parts, strict=True))
        return differences, judges

    def differences(self, control: int | None) -> Floats:
        return self._shared(control)[0]

    def verdicts(self, control: int | None, alternative: str) -> Verdicts:
        if self.test in _POOLED:
            return self.normal_verdicts(control, alternative)
        found = self.flip_verdicts(self.test, control, alternative)
        judges = self._shared(control)[1]
        note = f"{found.note} {words.SHARED_JUDGES}"
        columns = found.columns | {"judges": judges.tolist()}
        found = found._replace(columns=columns, shown=[*found.shown, "judges"], note=note)
        return found if judges.all() else found.with_remark(words.NEVER_MET)
