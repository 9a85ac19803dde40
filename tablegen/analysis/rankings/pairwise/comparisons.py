"""The post-hoc tests for rankings, in complete and in incomplete blocks."""

import math
from abc import ABC, abstractmethod
from fractions import Fraction
from functools import cache
from typing import Any

import numpy as np

from tablegen_kernels.arrays import Floats, Ints

from ....core.errors import InputError
from ....core.names import plural, some_of, warning
from ....core.reference import Counted, PValue, Reference
from ....core.table import Table
from ...inference import percent
from ...options import Options
from ...outcome import Axis
from ...posthoc.comparison import Compared, compare
from ...posthoc.verdicts import (
    PairPValues,
    PosthocOptions,
    Verdicts,
    adjusted_verdicts,
    level_for_each,
    out_of_reach,
    pairs_of,
    pooled_pvalues,
    with_remark,
)
from ...scoring import Oriented, Scored
from ..panel import Panel
from .judge_differences import FLIP_TESTS, BlockValues, CompleteBlocks, IncompleteBlocks
from .pooled_tests import (
    PooledTotals,
    least_significant,
    normal_verdicts,
    pooling_is_safe,
    rank_sum_deviation,
    split_pairs,
)
from .range_test import RangeNulls, critical_difference, in_totals, range_verdicts
from .selection import select_best
from .sign_flips import PairTails, batches, flip_tests

POSTHOCS = ("swap", "range", "sign", "wilcoxon", "conover", "lsd", "dunn")
_POOLED = {
    "range": "the range",
    "conover": "Conover's test",
    "lsd": "the least significant difference",
    "dunn": "Dunn's test",
}
_SWAP_NOTE = "The test swaps two objects' scores within judges, and holds whatever the others do."
_PRATT_NOTE = "Zero differences are ranked, and then count for nothing (Pratt's rule)."
_CONOVER_NOTE = (
    "Conover's test is an approximation, and pools one variance over all objects: it finds too "
    "many differences where some objects' ranks hardly vary."
)


class Comparison(ABC):
    """Objects are numbered best first. A `control` of None stands for all pairs."""

    def __init__(
        self, names: list[str], totals: PooledTotals | None, asked: PosthocOptions, options: Options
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
        if test == "wilcoxon":
            verdicts = verdicts._replace(note=f"{verdicts.note} {_PRATT_NOTE}")
        if test == "swap":
            verdicts = with_remark(verdicts, _SWAP_NOTE)
        level = level_for_each(self.options.alpha, len(tails.judges), self.adjust)
        sides = 2 if alternative == "two-sided" else 1
        most, needed = int(tails.judges.max()), math.ceil(math.log2(sides / level))
        if most >= needed or any(verdicts.columns["significant"]):
            return verdicts
        reason = (
            f"no two objects are told apart by more than {plural(most, 'judge')}, and at the "
            f"{percent(self.options.alpha)} level this test needs {needed} even if they all agree. "
            "More judges would help"
        )
        if self.pooled_alternative is not None:
            reason += (
                f"; so may --posthoc {self.pooled_alternative}, which assumes that no two equal "
                "objects split the judges"
            )
        return out_of_reach(verdicts, f"{reason}.")

    def normal_verdicts(self, control: int | None, alternative: str) -> Verdicts:
        assert self.totals is not None
        name, alpha = _POOLED[self.test], self.options.alpha
        return normal_verdicts(name, self.totals, control, alternative, self.adjust, alpha)

    def compare(
        self, objects: Table, axis: Axis, overall: PValue, select: Fraction | None
    ) -> tuple[Compared, dict[str, Any]]:
        """With the details for the outcome. `select` is the confidence of keeping the best."""
        compared = compare(objects, axis, self.verdicts, self.asked, overall, self.options.alpha)
        details: dict[str, Any] = {"posthoc": self.test}
        if self.totals is not None and self.test in ("lsd", "dunn") and self.adjust != "holm":
            details["least_significant_difference"] = least_significant(
                self.totals,
                len(compared.tables["pairs"]),
                "two-sided",
                self.adjust,
                self.options.alpha,
            )
        if select is not None:
            details["selected"], compared.tables["selection"], sentence = select_best(
                self.names, self._flips("swap", None), select
            )
            compared.notes.append(sentence)
        return compared, details


def _pooling_warnings(asked: PosthocOptions, is_safe: bool) -> list[str]:
    texts = []
    if asked.test in _POOLED and not is_safe:
        texts.append(
            f"with these scores {_POOLED[asked.test]} holds its level only if all objects are "
            "equal, and may call equal favourites different. Leave out --posthoc for a test that "
            "does not."
        )
    if asked.test == "range" and asked.adjust is not None:
        texts.append(
            "the range test is family-wise as it stands, so no adjustment was made. "
            "--adjust is for the other tests of --posthoc."
        )
    return list(map(warning, texts))


def _complete_totals(scored: Scored, panel: Panel, order: list[int]) -> PooledTotals:
    """Ranks get the variance that they have without ties, as in SPSS and in sensory labs."""
    judges, lowest = len(scored.whole), min(panel.totals)
    deviation = float(panel.unit) * math.sqrt(2 * panel.squares / (panel.p - 1))
    return PooledTotals(
        in_totals(panel, [panel.totals[j] - lowest for j in order]),
        rank_sum_deviation(panel.p, judges, judges) if scored.plain else deviation,
        float(panel.unit * int(panel.steps.max(axis=1).sum())),
        "rank sums" if scored.plain else "totals",
        1 / judges,
    )


class CompleteComparison(Comparison):
    def __init__(
        self,
        names: list[str],
        asked: PosthocOptions,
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
        self.warnings += _pooling_warnings(asked, is_safe)
        self._splits_are_told = False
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
        return in_totals(self._panel, self._step_differences(control))

    def _by_totals(self, control: int | None, alternative: str) -> Verdicts:
        family = self._references["range" if control is None else "control"]
        pair = None if self.options.method == "asymptotic" else self._panel.marginal("difference")
        assert self.totals is not None
        nulls = RangeNulls(
            self._panel, family, None if pair is None else Counted(pair), self.totals
        )
        differences, with_control = self._step_differences(control), control is not None
        verdicts = range_verdicts(nulls, differences, with_control, alternative, self.options)
        critical = critical_difference(self._panel, family, self.options.alpha)
        if critical is None:
            return verdicts
        return verdicts._replace(critical=critical / len(self._scored.whole))

    def _by_conover(self, control: int | None, alternative: str) -> Verdicts:
        judges = len(self._scored.whole)
        if (residual := self._panel.squares - self._panel.S / judges) == 0:
            signs = self.flip_verdicts("sign", control, alternative)
            return with_remark(signs, "All judges agree, which leaves Conover's test no variance.")
        # Fisher's least significant difference on the ranks, after judges and objects.
        df = (judges - 1) * (len(self.names) - 1)
        t = np.array(self._step_differences(control), float) / math.sqrt(2 * judges * residual / df)
        own, differences = pooled_pvalues(t, alternative, df), self.differences(control)
        name, alpha = _POOLED["conover"], self.options.alpha
        verdicts = adjusted_verdicts(name, own, differences, self.adjust, alpha)
        return with_remark(verdicts, _CONOVER_NOTE)

    def _warn_of_splits(self, verdicts: Verdicts, control: int | None, alternative: str) -> None:
        if self._splits_are_told or not (differ := np.array(verdicts.columns["significant"])).any():
            return
        first, second = (each[differ] for each in pairs_of(len(self.names), control))
        steps = self._panel.steps[:, self._order]
        if found := split_pairs(steps, first, second, alternative, self.options):
            pairs = [f"{self.names[a]} and {self.names[b]} (p = {p:.3g})" for a, b, p in found]
            self._splits_are_told = True
            self.warnings.append(
                warning(
                    "the judges are split on some pairs, which vary more than "
                    f"{_POOLED[self.test]} assumes. It calls them different, but their own test "
                    f"does not: {some_of(pairs, 3)}. Leave out --posthoc to allow for that."
                )
            )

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
        asked: PosthocOptions,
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
        note = (
            f"{found.note} Each pair is tested on the judges who saw both, equally often; the "
            "difference sums their ranks."
        )
        columns = found.columns | {"judges": judges.tolist()}
        found = found._replace(columns=columns, shown=[*found.shown, "judges"], note=note)
        if judges.all():
            return found
        return with_remark(found, "A pair that no judge saw is not tested, and has p = 1.")
