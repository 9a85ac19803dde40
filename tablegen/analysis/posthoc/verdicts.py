"""From each pair's own test, by an adjustment for their number, to the verdicts on all."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from tablegen_kernels.arrays import Floats, Ints

from ...core.errors import InputError, check_choice
from ...core.null import UNCOUNTED
from ...core.reference import SMALLEST, floored
from ...core.request import ALTERNATIVES
from ...core.uncertain import Estimate, UpperBound
from ..inference import percent

ADJUSTMENTS = {
    "holm": "with Holm's adjustment",
    "bonferroni": "with Bonferroni's adjustment",
    "none": "without adjustment",
}
NEAR_LEVEL = "Some p lies within its error of the level, so its verdict is in doubt."

Columns = dict[str, list[Any]]


def holm(pvalues: ArrayLike) -> Floats:
    order = np.argsort(pvalues, kind="stable")
    stepped = np.empty(len(order))
    scaled = np.asarray(pvalues)[order] * np.arange(len(order), 0, -1)
    stepped[order] = np.minimum(np.maximum.accumulate(scaled), 1)
    return stepped


def adjusted(pvalues: Floats, adjust: str) -> Floats:
    if adjust == "holm":
        return holm(pvalues)
    if adjust == "bonferroni":
        return np.asarray(np.minimum(len(pvalues) * pvalues, 1))
    return pvalues


def adjusted_errors(pvalues: Floats, errors: Floats, adjust: str) -> Floats:
    """How far the adjusted p-values may be off. No adjusted p falls when any own p rises."""
    low, middle, high = (
        adjusted(np.clip(pvalues + sign * errors, 0, 1), adjust) for sign in (-1, 0, 1)
    )
    return np.asarray(np.maximum(high - middle, middle - low))


class PosthocOptions(NamedTuple):
    control: object
    alternative: str  # 'greater' asks which are above the control
    test: str | None
    adjust: str | None  # None leaves it to the test


def checked_posthoc(
    control: object, alternative: str, test: str | None, tests: tuple[str, ...], adjust: str | None
) -> PosthocOptions:
    """`tests` are those that the design offers."""
    check_choice("alternative", alternative, ALTERNATIVES)
    if control is None and alternative != "two-sided":
        raise InputError("a one-sided alternative needs a control (--control)")
    if test is not None:
        check_choice("posthoc", test, tests)
    if adjust is not None:
        check_choice("adjust", adjust, tuple(ADJUSTMENTS))
    return PosthocOptions(control, alternative, test, adjust)


def pairs_of(objects: int, control: int | None = None) -> tuple[Ints, Ints]:
    """The first and the second of all pairs; or the control and each of the others."""
    if control is None:
        first, second = np.triu_indices(objects, 1)
        return first, second
    return np.full(objects - 1, control), np.delete(np.arange(objects), control)


def level_for_each(alpha: Fraction, comparisons: int, adjust: str | None) -> float:
    """No pair is significant unless the smallest of their own p-values is at most this."""
    return float(alpha if adjust == "none" else alpha / comparisons)


class PairPValues(NamedTuple):
    """Each pair's own test, in the order of `pairs_of`."""

    pvalues: Floats
    methods: list[str]
    lead: Ints  # 1 if the test puts the first above the second, -1 if below, 0 if neither
    errors: Sequence[float | None] | None = None  # of those that were estimated


def pooled_pvalues(scores: Floats, alternative: str, df: int | None = None) -> PairPValues:
    """From the standardized differences: normal, or Student's t with `df`."""
    toward = {"two-sided": np.abs(scores), "greater": -scores, "less": scores}[alternative]
    tails = special.ndtr(-toward) if df is None else special.stdtr(df, -toward)
    pvalues = np.minimum(2 * tails, 1) if alternative == "two-sided" else tails
    methods = ["normal" if df is None else "t"] * len(scores)
    return PairPValues(pvalues, methods, np.sign(scores).astype(np.int64))


class Verdicts(NamedTuple):
    """The verdict on each pair, in the order of `pairs_of`."""

    columns: Columns  # 'pvalue', 'significant', 'pvalue_adjusted', 'method' and 'error'
    shown: list[str]  # the columns of the full report
    procedure: str
    note: str  # for the full report
    summary: str  # for the short one: what level the verdicts hold
    differences: Floats  # the first less the second
    lead: Ints  # as in PairPValues
    critical: float | None = None  # the distance on the diagram's axis that decides, if one does


def family_wise_level(alpha: Fraction, p: str = "p") -> str:
    return (
        f"The {percent(alpha)} level and {p} are for all these comparisons together (family-wise)."
    )


def _as_found(pvalue: float, method: str, error: float | None) -> float:
    """An adjusted p remains a bound or an estimate, so that it prints as one."""
    if method == "bound":
        return UpperBound(pvalue)
    stated = method in ("inversion", "series")
    return Estimate(pvalue, error) if error and stated else floored(pvalue)


def adjusted_verdicts(
    name: str, own: PairPValues, differences: Floats, adjust: str | None, alpha: Fraction
) -> Verdicts:
    """`name` is the test's, as in 'the sign test'. The adjustment is Holm's by default."""
    adjust, pvalues = adjust or "holm", np.maximum(own.pvalues, SMALLEST)
    methods = list(own.methods)
    errors = list(own.errors or (0.0 if method == "exact" else None for method in methods))
    for i in np.flatnonzero(pvalues == SMALLEST):
        if methods[i] in ("exact", "inversion"):
            methods[i], errors[i] = "bound", SMALLEST.error
    family_wise = adjusted(pvalues, adjust)
    spread = adjusted_errors(pvalues, np.array([error or 0 for error in errors]), adjust)
    estimated = np.isin(methods, UNCOUNTED)
    in_doubt = bool((estimated & (np.abs(family_wise - float(alpha)) <= spread)).any())
    as_adjusted = np.where(pvalues == SMALLEST, "bound", methods).tolist()
    columns: Columns = {
        "pvalue": list(map(_as_found, pvalues.tolist(), methods, errors)),
        "significant": (family_wise <= float(alpha)).tolist(),
        "pvalue_adjusted": list(map(_as_found, family_wise.tolist(), as_adjusted, spread.tolist())),
        "method": methods,
        "error": errors,
    }
    shown, used = ["pvalue", "significant"], sorted(set(methods))
    if len(methods) == 1:
        summary = ""
    elif adjust == "none":
        summary = f"The {percent(alpha)} level and p are for each pair alone, not for all."
    else:
        summary = family_wise_level(alpha, "p adjusted")
        shown.insert(1, "pvalue_adjusted")
    if len(used) > 1:
        shown.append("method")
    if any(errors) and set(used) - {"exact", "inversion"}:
        shown.append("error")
    procedure = f"{name} ({', '.join(used)}), {ADJUSTMENTS[adjust]}"
    verdicts = Verdicts(columns, shown, procedure, summary, summary, differences, own.lead)
    return with_remark(verdicts, NEAR_LEVEL) if in_doubt else verdicts


def out_of_reach(verdicts: Verdicts, reason: str) -> Verdicts:
    """Say, before all else, that no pair could have differed. `reason` says what would help."""
    sentence = f"No pair could have differed: {reason}"
    return verdicts._replace(note=f"{sentence} {verdicts.note}".strip(), summary=sentence)


def with_remark(verdicts: Verdicts, remark: str) -> Verdicts:
    """Add a sentence to both the short and the full report."""
    return verdicts._replace(
        note=f"{verdicts.note} {remark}".strip(), summary=f"{verdicts.summary} {remark}".strip()
    )
