"""The words of the tests of rankings, and of their tests of pairs."""

from fractions import Fraction

import numpy as np

from tablegen_kernels.arrays import Ints

from ...analysis.posthoc import Columns
from ...analysis.scoring import Oriented, Scored, tie_sentence
from ...core.names import plural, some_of, warning
from ...core.reference import Reference
from ...core.table import Table
from ...nulls.large_sample import Limit
from ..comparisons import NEAR_LEVEL, Verdicts, family_wise_level
from ..findings import Outcome, TestResult
from ..shown import ShownTable
from . import percent, stated, too_few_draws

PLACES_FOLLOW_TOTALS = "The places follow the totals; mean ranks weigh the answers otherwise."
ALL_AGREE = "Beta and F give no p-value where all judges agree."
EFFECT = "The effect comes from the total of centred ranks, and allows for the objects met."
JUDGES = "p is one-sided, for agreement, and is not adjusted for the number of judges."
NO_VARIANCE = "All judges agree, which leaves Conover's test no variance."
NEVER_MET = "A pair that no judge saw is not tested, and has p = 1."
SHARED_JUDGES = (
    "Each pair is tested on the judges who saw both, equally often; the difference sums their "
    "ranks."
)
HALVES = (
    "Sums with halves come from ties, so the p-values are large-sample ones, with no correction "
    "for ties. Each judge's ranks would give exact ones."
)
RATINGS = (
    "A ranking's chance is taken to be in proportion to the product of each rating raised to the "
    "number of objects below it. The ratings sum to 1; their standard errors are large-sample ones."
)
RATINGS_AT_A_LIMIT = (
    "Some objects always beat the others that they meet, so the ratings are those of a limit, in "
    "which the beaten have 0. There are no standard errors, and an empty rating is left open."
)
NOT_ADJUSTED = warning(
    "the range test is family-wise as it stands, so no adjustment was made. --adjust is for the "
    "other tests of --posthoc."
)
CONOVER = (
    "Conover's test is an approximation, and pools one variance over all objects: it finds too "
    "many differences where some objects' ranks hardly vary."
)
_SWAP_NOTE = "The test swaps two objects' scores within judges, and holds whatever the others do."
_PRATT_NOTE = "Zero differences are ranked, and then count for nothing (Pratt's rule)."
SIGNED_RANK_HINT = (
    "With two objects this is the sign test; `tablegen test signed-rank` also uses the sizes of "
    "the differences."
)


def complete(
    outcome: Outcome, scored: Scored, of_pairs: list[str], warnings: list[str]
) -> TestResult:
    W = outcome.details["W"]
    agreement = f"The judges' agreement is W = {W:{'.2g' if 0 < W < 0.001 else '.3f'}}"
    notes = [f"{agreement}, on a scale from 0 to 1.", *of_pairs]
    reading = [*scored.reading, "" if scored.plain else scored.weighting, *warnings]
    test = "Friedman's test" if scored.plain else "Stephens' rank sum test"
    return outcome.worded(test, "S", "the objects differ", notes, reading)


def sums_assumed(objects: int, high_is_best: bool) -> str:
    return (
        f"Each judge is assumed to have ranked all {objects} objects without ties, with "
        f"{objects if high_is_best else 1} the best (see --best)."
    )


def extremes(has_bound: bool, undecided: str) -> str:
    told = (
        "A significant total shows that the objects are not all equal; it does not show that this "
        "object differs from the next. Each direction is a test of its own."
    )
    if has_bound:
        told += " The bound is a proven upper limit on p: "
        told += "one total's tail, times the number of objects."
    return f"{told} {undecided}".strip()


def blocks(
    sizes: Ints, meetings: int | None, replicated: bool, judges: int, sets: int
) -> list[str]:
    span = f"{sizes.min()}" if np.ptp(sizes) == 0 else f"{sizes.min()} to {sizes.max()}"
    shape = f"{plural(len(sizes), 'block')} of {span}"
    told = [f"The design is unbalanced: {shape}{', with replicated cells' if replicated else ''}."]
    if meetings:
        meets = "once" if meetings == 1 else f"{meetings:,} times"
        told = [f"The design is balanced: {shape}, and each pair meets {meets}."]
    if alone := judges - len(sizes):
        told.append(f"{plural(alone, 'judge')} rated one object only, which tells nothing.")
    if sets > 1:
        told.append(f"The objects form {sets} sets that cannot be compared with each other.")
    return told


def incomplete(
    outcome: Outcome, test: str, oriented: Oriented, design: list[str], of_pairs: list[str]
) -> TestResult:
    details, agreement = outcome.details, ""
    if "W" in details:
        agreement = f"The judges' agreement is W = {details['W']:.3f}, from 0 to 1."
    if "pvalue_beta" in details:
        agreement += f" Its beta approximation gives {stated(details['pvalue_beta'])}."
    reading = [*oriented.reading, tie_sentence(oriented.ratings, oriented.places), *design]
    return outcome.worded(test, "chi-square", "the objects differ", [agreement, *of_pairs], reading)


def add_known_order(result: TestResult, order: list[str], judges: Table, alpha: Fraction) -> None:
    agreeing = f"{judges.column('agrees').count(True):,} of {plural(len(judges), 'judge')}"
    result.reading.append(f"The known order, best first: {some_of(order, 30)}.")
    result.notes.append(
        f"Agreement with the known order shows in {agreeing}, at the {percent(alpha)} level."
    )
    result.details["order"], result.tables["judges"] = order, ShownTable(judges)


def selection(top: int, methods: list[str]) -> tuple[str, str]:
    """The title of the table, and its assumption."""
    best, which = "the best", "a best object: of two rankings that differ only by swapping it"
    if top > 1:
        best = f"among the best {top}"
        which = f"{top} best objects: of two rankings that differ only by swapping one of them"
    tests = f"One-sided swap tests ({', '.join(methods)}), with Bonferroni's bound"
    return f"Which objects may be {best}? {tests}", (
        f"This assumes independent judges, and {which} with one of the rest, the one that has it "
        "higher is at least as likely."
    )


def selected(subset: list[str], chance: Fraction, top: int) -> str:
    best = "the best is" if top == 1 else f"the best {top} are"
    if len(subset) < top:
        there = "a best" if top == 1 else f"{top} best"
        return f"Too many objects are beaten, so the data speaks against there being {there}."
    return f"With at least {percent(chance)} confidence, {best} among: {some_of(subset, 30)}."


def of_flips(verdicts: Verdicts, test: str) -> Verdicts:
    if test == "wilcoxon":
        return verdicts._replace(note=f"{verdicts.note} {_PRATT_NOTE}")
    return verdicts.with_remark(_SWAP_NOTE) if test == "swap" else verdicts


def too_few_judges(
    verdicts: Verdicts, most: int, needed: int, pooled: str | None, alpha: Fraction
) -> Verdicts:
    reason = (
        f"no two objects are told apart by more than {plural(most, 'judge')}, and at the "
        f"{percent(alpha)} level this test needs {needed} even if they all agree. "
        "More judges would help"
    )
    if pooled is not None:
        reason += (
            f"; so may --posthoc {pooled}, which assumes that no two equal objects split the judges"
        )
    return verdicts.out_of_reach(f"{reason}.")


def too_narrow(verdicts: Verdicts, least: float, widest: float, alpha: Fraction) -> Verdicts:
    return verdicts.out_of_reach(
        f"at the {percent(alpha)} level that takes a difference of {least:.4g}, and "
        f"{widest:.10g} is the most possible. More judges would help."
    )


def unadjusted(chance: float) -> str:
    share = f"{chance:.0%}" if chance > 0.1 else f"{100 * chance:.2g}%"
    return (
        f"If all objects are equal, some pair is called different about {share} of the time, "
        "so keep this for few objects and a significant overall test."
    )


def least_difference(totals: str, least: float) -> str:
    return f"The least significant difference in {totals} is {least:.5g}."


def unsafe_pooling(test: str) -> str:
    return warning(
        f"with these scores {test} holds its level only if all objects are equal, and may call "
        "equal favourites different. Leave out --posthoc for a test that does not."
    )


def splits(test: str, names: list[str], found: list[tuple[int, int, float]]) -> str:
    pairs = [f"{names[a]} and {names[b]} (p = {p:.3g})" for a, b, p in found]
    return warning(
        f"the judges are split on some pairs, which vary more than {test} assumes. It calls them "
        f"different, but their own test does not: {some_of(pairs, 3)}. Leave out --posthoc to "
        "allow for that."
    )


def threshold(
    reference: Reference,
    critical: float | None,
    widest: float,
    totals: str,
    judges: int,
    alpha: Fraction,
) -> str:
    """Of the range test. `critical` and `widest`, the most possible, are differences of totals."""
    steps, found = reference.critical(alpha), reference.test(0)
    unreachable = (
        f"No difference can reach the {percent(alpha)} level here ({found.method}), so no pair "
        "could have differed. More judges would help."
    )
    if steps is not None and critical is not None:
        method = reference.test(steps).method
        if critical > widest and isinstance(reference, Limit):
            return unreachable
        figure = f"{critical:.5g}" if isinstance(reference, Limit) else f"{critical:.10g}"
        if method == "bound":
            figure = f"at most {figure}"
        mean = "mean ranks" if totals == "rank sums" else "mean scores"
        return (
            f"The critical difference in {totals} is {figure} ({method}), or "
            f"{critical * (1 / judges):.4g} in {mean}."
        )
    if found.method == "series":
        return f"The series finds no critical difference at the {percent(alpha)} level."
    if found.draws is None:
        return unreachable
    return too_few_draws(found, alpha) or (
        f"No difference that was drawn reaches the {percent(alpha)} level; more --draws may find "
        "the critical difference."
    )


def of_range(
    columns: Columns, critical: str, in_doubt: bool, alpha: Fraction
) -> tuple[list[str], str]:
    """The columns to show, and the note."""
    shown = ["pvalue", "significant"]
    if len(set(columns["method"])) > 1:
        shown.append("method")
    if any(columns["error"]):
        shown.append("error")
    assumed = "The test assumes that no two equal objects split the judges."
    told = [critical, family_wise_level(alpha), assumed, NEAR_LEVEL if in_doubt else ""]
    return shown, " ".join(told).strip()
