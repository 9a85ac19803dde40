"""Wilcoxon's signed-rank test and the sign test, with an interval for the differences' centre."""

import math
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from tablegen_kernels.arrays import Floats

from ...core.errors import InputError
from ...core.names import plural
from ...core.table import Table
from ...nulls.signs.models import SignedRankModel, SignModel
from ...store.methods import Effort, pvalue
from ..data import Paired
from ..inference import (
    concluded,
    interval_clause,
    normal_details,
    shown_side,
    sidedness,
    significant,
)
from ..options import Options
from ..outcome import Outcome
from ..pair_sums import PairSums
from ..rounding import tied_differences

_WORK_FOR_A_LIMIT = 4e8  # nanoseconds of counting, for each p-value that the interval needs


class SignedRanks(NamedTuple):
    model: SignedRankModel
    positive: Fraction  # the sum of the positive ranks
    negative: Fraction


def signed_ranks(differences: Floats, rank_zeros: bool) -> SignedRanks:
    """With `rank_zeros`, Pratt's rule. Some difference must not be 0."""
    signed = differences[differences != 0]
    zeros = len(differences) - len(signed) if rank_zeros else 0
    _, which, ties = np.unique(np.abs(signed), return_inverse=True, return_counts=True)
    doubled = (2 * (zeros + ties.cumsum()) - ties + 1)[which]
    sums = (Fraction(int(doubled[side].sum()), 2) for side in (signed > 0, signed < 0))
    return SignedRanks(SignedRankModel(ties.tolist(), zeros), *sums)


class Inversion:
    """A confidence interval holds every centre that the test would not reject.

    The p-value moves one way with the centre, and only at the candidates: Walsh's averages, or for
    the sign test the differences themselves. So the search is over their order statistics, from
    the large-sample limit outwards. Candidates are held doubled, since halving can round.
    """

    def __init__(self, by_signs: bool, alpha: Fraction, effort: Effort) -> None:
        self._by_signs, self._alpha, self._effort = by_signs, alpha, effort
        self.methods: set[str] = set()  # of the p-values that were needed

    def _candidates(self, differences: Floats) -> PairSums:
        return PairSums(2 * differences, np.zeros(1)) if self._by_signs else PairSums(differences)

    def estimate(self, differences: Floats) -> float:
        return self._candidates(differences).median() / 2

    def _rejects(self, ascending: Floats, candidates: PairSums, candidate: float) -> bool:
        """Whether the differences lie significantly above a centre just over this candidate."""
        model: SignedRankModel
        above = 2 * ascending > candidate
        if self._by_signs:
            model, value = SignModel(len(above)), Fraction(int(above.sum()))
        else:
            # Nearer to the centre than a value are those between it and its mirror image.
            own = np.where(
                above, ascending.searchsorted(ascending), ascending.searchsorted(ascending, "right")
            )
            nearer = np.abs(own - candidates.ends(candidate))
            model, value, _ = signed_ranks(np.where(above, 1.0, -1.0) * (nearer + 1), True)
        found = pvalue(model, value, self._effort)
        self.methods.add(found.method)
        return significant(found, self._alpha)

    def _first_guess(self, differences: Floats) -> int:
        """How many candidates lie below the limit, by Cornish and Fisher's expansion."""
        n, z = len(differences), float(special.ndtri(float(self._alpha)))
        ties = np.unique(differences, return_counts=True)[1].tolist()
        mean, variance = (SignModel(n) if self._by_signs else SignedRankModel(ties)).moments()
        kurtosis = (-2 if self._by_signs else -3.6) / n
        return round(mean + math.sqrt(variance) * (z + kurtosis * (z**3 - 3 * z) / 24))

    def lower_limit(self, differences: Floats) -> float:
        """Minus infinity if there are too few to reject any centre."""
        ascending, candidates = np.sort(differences), self._candidates(differences)
        low, high = -1, candidates.size - 1  # The limit's place; -1 stands for minus infinity.
        place, stride = self._first_guess(differences), 1
        while low < high:
            candidate = candidates.at(place if low <= place < high else (low + high) // 2)
            if self._rejects(ascending, candidates, candidate):
                low = candidates.count_through(candidate)
                place = low + stride - 1
            elif math.isinf(candidate):
                return candidate
            else:
                high = candidates.count_through(math.nextafter(candidate, -math.inf))
                place = high - stride
            stride *= 2
        return candidates.at(low) / 2


class SignedTest(NamedTuple):
    by_signs: bool
    rank_zeros: bool
    alternative: str


def _claim(data: Paired, side: str) -> str:
    first, *second = (name[:60] for name in data.names)
    if data.centre:
        first, second = " less ".join([first, *second]), []
    centre = f"{data.centre:.15g}"
    if side == "two-sided":
        return (
            f"{first} and {second[0]} differ" if second else f"{first} is not centred on {centre}"
        )
    direction = "above" if side == "greater" else "below"
    return f"{first} tends to lie {direction} {second[0] if second else centre}"


def _centre(
    differences: Floats, data: Paired, test: SignedTest, options: Options
) -> tuple[dict[str, Any], str]:
    """The estimate with its interval, as details and as a sentence."""
    tails = 2 if test.alternative == "two-sided" else 1
    inversion = Inversion(
        test.by_signs, options.alpha / tails, options.side_effort(_WORK_FOR_A_LIMIT)
    )
    low = -math.inf if test.alternative == "less" else inversion.lower_limit(differences)
    high = math.inf if test.alternative == "greater" else 0 - inversion.lower_limit(-differences)
    name, estimate = "median" if test.by_signs else "pseudo-median", inversion.estimate(differences)
    how = max(inversion.methods, key=lambda each: (each != "exact", each == "monte-carlo", each))
    low, high, estimate = (each + data.centre for each in (low, high, estimate))
    what = "values" if data.centre and len(data.names) == 1 else "differences"
    told = interval_clause(low, high, how, options.alpha, what)
    details = {name.replace("-", "_"): estimate, "low": low, "high": high, "interval_method": how}
    return details, f"The {name} of the {what} is {estimate:.6g}; {told}."


def _ties_and_zeros(differences: Floats, test: SignedTest) -> str:
    zeros = plural(int((differences == 0).sum()), "zero difference")
    if test.by_signs:
        return f"{zeros} (dropped)."
    ties = np.unique(np.abs(differences[differences != 0]), return_counts=True)[1]
    rule = "ranked, then ignored" if test.rank_zeros else "dropped"
    return f"{zeros} ({rule}) and {ties[ties > 1].sum():,} tied (midranks)."


def analyse_differences(data: Paired, test: SignedTest, options: Options) -> Outcome:
    first, *second = data.values
    if data.centre:
        second = [data.centre + (second[0] if second else np.zeros_like(first))]
    differences, rounding = tied_differences(first, *second[:1])
    null = f"{data.centre:.15g}"
    if not differences.any():
        raise InputError("every difference is zero, so there is nothing to test")
    counts = [int(side.sum()) for side in (differences > 0, differences < 0, differences == 0)]
    columns: dict[str, list[Any]] = {"sign": ["positive", "negative", "zero"], "n": counts}
    model: SignedRankModel
    if test.by_signs:
        model, value = SignModel(counts[0] + counts[1]), Fraction(counts[0])
        effect = {"share_positive": counts[0] / (counts[0] + counts[1])}
    else:
        model, value, negative = signed_ranks(differences, test.rank_zeros)
        columns["rank_sum"] = [float(value), float(negative), None]
        effect = {"rank_biserial": float((value - negative) / (value + negative))}
    found = pvalue(model, value, options.effort, test.alternative)
    centre, estimated = _centre(differences, data, test, options)
    side = shown_side(found, options.alpha, test.alternative, value > model.moments()[0])
    rejected = significant(found, options.alpha)
    notes = [sidedness(test.alternative), estimated]
    dropped_zeros = counts[2] and (test.by_signs or not test.rank_zeros)
    if dropped_zeros and rejected and centre["low"] <= data.centre <= centre["high"]:
        notes.append(
            f"The interval holds {null} because it uses the zeros, which this test dropped."
        )
    elif rejected and data.centre in (centre["low"], centre["high"]):
        notes.append(f"The interval includes its ends, though the test rejects {null} itself.")
    if not test.by_signs:
        notes.append(f"The test is of symmetry about {null}; for the median alone, give --sign.")
    terms = [*data.names, null] if data.centre else data.names
    order = [f"A difference is {' less '.join(terms)}."] if len(terms) > 1 else []
    return Outcome(
        test="Sign test" if test.by_signs else "Wilcoxon's signed-rank test",
        symbol="B" if test.by_signs else "T",
        statistic=float(value),
        **concluded(found, options.alpha, _claim(data, side)),
        reading=[*order, _ties_and_zeros(differences, test), *rounding],
        notes=notes,
        details={
            "alternative": test.alternative,
            "n": len(differences),
            "zeros": counts[2],
            **centre,
            **effect,
            **normal_details(model, value, test.alternative),
        },
        tables={"signs": Table("Differences", list(columns), zip(*columns.values(), strict=True))},
    )
