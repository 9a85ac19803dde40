"""From each pair's own test, by an adjustment for their number, to the verdicts on all."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from tablegen_kernels.arrays import Floats, Ints

from ..core.errors import InputError
from ..core.null import UNCOUNTED
from ..core.reference import SMALLEST, PValue, floored
from ..core.uncertain import Estimate, UpperBound
from ..store.methods import Effort
from .options import Options

Columns = dict[str, list[Any]]
STEPWISE = ("holm", "bh")  # Each step has a threshold of its own.
_WORK_FOR_ALL = 2e9  # nanoseconds of counting that the pairs of groups may take


def holm(pvalues: ArrayLike) -> Floats:
    order = np.argsort(pvalues, kind="stable")
    stepped = np.empty(len(order))
    scaled = np.asarray(pvalues)[order] * np.arange(len(order), 0, -1)
    stepped[order] = np.minimum(np.maximum.accumulate(scaled), 1)
    return stepped


def benjamini_hochberg(pvalues: Floats) -> Floats:
    order = np.argsort(pvalues, kind="stable")[::-1]
    stepped = np.empty(len(order))
    scaled = pvalues[order] * len(order) / np.arange(len(order), 0, -1)
    stepped[order] = np.minimum.accumulate(scaled)
    return stepped


ADJUSTMENTS: dict[str, Callable[[Floats], Floats]] = {
    "holm": holm,
    "bonferroni": lambda pvalues: np.minimum(len(pvalues) * pvalues, 1),
    "bh": benjamini_hochberg,
    "none": lambda pvalues: pvalues,
}


class Posthoc(NamedTuple):
    """Which pairs are compared, and how."""

    control: object
    alternative: str  # 'greater' asks which are above the control
    test: str | None
    adjust: str | None  # None leaves it to the test
    two_sided: str = "doubled"

    def checked(self) -> Self:
        if self.control is None and self.alternative != "two-sided":
            raise InputError("a one-sided alternative needs a control (--control)")
        return self


def pairs_of(objects: int, control: int | None = None) -> tuple[Ints, Ints]:
    """The first and the second of all pairs; or the control and each of the others."""
    if control is None:
        first, second = np.triu_indices(objects, 1)
        return first, second
    return np.full(objects - 1, control), np.delete(np.arange(objects), control)


def level_for_each(alpha: Fraction, comparisons: int, adjust: str | None) -> float:
    """No pair is significant unless the smallest of their own p-values is at most this."""
    return float(alpha if adjust in ("none", "bh") else alpha / comparisons)


class PairPValues(NamedTuple):
    """Each pair's own test, in the order of `pairs_of`."""

    pvalues: Floats
    methods: list[str]
    lead: Ints  # 1 if the test puts the first above the second, -1 if below, 0 if neither
    errors: Sequence[float | None] | None = None  # of those that were estimated


def pair_effort(options: Options, pairs: int) -> Effort:
    return options.side_effort(_WORK_FOR_ALL / pairs)._replace(progress=False)


def each_pair(found: Sequence[PValue], differences: ArrayLike) -> PairPValues:
    pvalues, methods, errors = zip(*((p.pvalue, p.method, p.error) for p in found), strict=True)
    return PairPValues(np.array(pvalues), list(methods), np.sign(differences).astype(int), errors)


def pooled_pvalues(scores: Floats, alternative: str, df: int | None = None) -> PairPValues:
    """From the standardized differences: normal, or Student's t with `df`."""
    toward = {"two-sided": np.abs(scores), "greater": -scores, "less": scores}[alternative]
    tails = special.ndtr(-toward) if df is None else special.stdtr(df, -toward)
    pvalues = np.minimum(2 * tails, 1) if alternative == "two-sided" else tails
    methods = ["normal" if df is None else "t"] * len(scores)
    return PairPValues(pvalues, methods, np.sign(scores).astype(np.int64))


def _as_found(pvalue: float, method: str, error: float | None) -> float:
    """An adjusted p remains a bound or an estimate, so that it prints as one."""
    if method == "bound":
        return UpperBound(pvalue)
    stated = method in ("inversion", "series")
    return Estimate(pvalue, error) if error and stated else floored(pvalue)


def adjusted_columns(own: PairPValues, adjust: str, alpha: Fraction) -> tuple[Columns, bool]:
    """The figures of each pair, and whether an error leaves some verdict in doubt."""
    pvalues, adjusted = np.maximum(own.pvalues, SMALLEST), ADJUSTMENTS[adjust]
    methods = list(own.methods)
    errors = list(own.errors or (0.0 if method == "exact" else None for method in methods))
    for i in np.flatnonzero(pvalues == SMALLEST):
        if methods[i] in ("exact", "inversion"):
            methods[i], errors[i] = "bound", SMALLEST.error
    # No adjusted p falls when any own p rises, so the ends of the errors bound them all.
    family_wise, reach = adjusted(pvalues), np.array([error or 0 for error in errors])
    low, high = (adjusted(np.clip(pvalues + sign * reach, 0, 1)) for sign in (-1, 1))
    spread = np.maximum(high - family_wise, family_wise - low)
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
    return columns, in_doubt
