"""Wilcoxon's signed-rank test and the sign test, with an interval for the differences' centre."""

import math
from fractions import Fraction
from typing import Any

import numpy as np
from scipy import special

from tablegen_kernels.arrays import Floats, Ints
from tablegen_kernels.rows import Rows, by_row, of_signs

from ..analysis.inference import Observed, significant
from ..analysis.options import Options, take_options
from ..analysis.pair_sums import PairSums
from ..analysis.ranks import pooled_ranks
from ..analysis.rounding import tied_differences
from ..core.errors import InputError
from ..core.options import option, switch
from ..core.table import Table
from ..nulls.signs.models import SignedRankModel, SignModel
from ..readers import SIGNED_RANK, read
from ..report.findings import Outcome, TestResult
from ..report.sentences import paired as words
from ..store.methods import Effort, pvalue
from ..store.rows import model_of_row
from .declaring import after_reading, design, sides

_WORK_FOR_A_LIMIT = 4e8  # nanoseconds of counting, for each p-value that the interval needs


def wilcoxon(differences: Floats, zeros: Ints) -> tuple[Floats, Floats, Rows]:
    """Of many tests, one to a row: the sums of the positive and the negative ranks, and the ranks.

    In each row so many `zeros` take the lowest ranks, by Pratt's rule. Other zeros are dropped.
    """
    rows = of_signs(differences, zeros)
    return rows.totals / 2, (by_row(rows.scores * rows.ties, rows.starts) - rows.totals) / 2, rows


def _of_one_sample(differences: Floats, zeros: int = 0) -> tuple[Observed, float]:
    """With the sum of the negative ranks."""
    [positive], [negative], rows = wilcoxon(differences[None], np.array([zeros]))
    return Observed(float(positive), *model_of_row(rows, 0)), float(negative)


def _sign_test(differences: Floats) -> Observed:
    """The number of positive signs."""
    positive = int((differences > 0).sum())
    return Observed(
        float(positive), Fraction(positive), SignModel(int(np.count_nonzero(differences)))
    )


class _Centres:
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
        above = 2 * ascending > candidate
        signs = np.where(above, 1.0, -1.0)
        if self._by_signs:
            seen = _sign_test(signs)
        else:
            # Nearer to the centre than a value are those between it and its mirror image.
            own = np.where(
                above, ascending.searchsorted(ascending), ascending.searchsorted(ascending, "right")
            )
            seen, _ = _of_one_sample(signs * (np.abs(own - candidates.ends(candidate)) + 1))
        found = pvalue(seen.model, seen.value, self._effort)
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


def _centre(
    differences: Floats, origin: float, by_signs: bool, alternative: str, options: Options
) -> dict[str, Any]:
    """The estimate, with its interval."""
    tails = 2 if alternative == "two-sided" else 1
    centres = _Centres(by_signs, options.alpha / tails, options.side_effort(_WORK_FOR_A_LIMIT))
    low = -math.inf if alternative == "less" else centres.lower_limit(differences)
    high = math.inf if alternative == "greater" else 0 - centres.lower_limit(-differences)
    return {
        "median" if by_signs else "pseudo_median": centres.estimate(differences) + origin,
        "low": low + origin,
        "high": high + origin,
        "interval_method": max(
            centres.methods, key=lambda x: (x != "exact", x == "monte-carlo", x)
        ),
    }


@design(SIGNED_RANK, "examples/pain.csv")
def signed_rank_test(
    data: Any,
    *,
    sign: bool = switch("Use the sign test, which does not assume symmetric differences."),
    zeros: str = option(
        ("pratt", "drop"),
        "Rank differences of 0 and then ignore them, or drop them first.",
        "pratt",
    ),
    alternative: str = sides("the differences tend to be positive"),
    **shared: Any,
) -> TestResult:
    """Wilcoxon's signed-rank test, exact given the ties and zeros: do paired values differ?

    Parameters
    ----------
    data : path, open file, frame, array, list or dict of columns
        Two columns, where a difference is the first less the second; one column of differences;
        or a row for each subject on each of two occasions.

    Returns
    -------
    TestResult
        `statistic` is the sum of the positive ranks, or the number of positive signs. `details`
        has the `pseudo_median`, or the `median`, with the ends `low` and `high` of its interval.

    References
    ----------
    .. [1] Wilcoxon, F. (1945). Individual comparisons by ranking methods. Biometrics Bulletin 1,
       80-83.
    .. [2] Pratt, J. W. (1959). Remarks on zeros and ties in the Wilcoxon signed rank procedures.
       Journal of the American Statistical Association 54, 655-667.

    Examples
    --------
    Darwin's differences in height between crossed and self-fertilised plants:

    >>> found = signed_rank_test([6, 8, 14, 16, 23, 24, 28, 29, 41, -48, 49, 56, 60, -67, 75])
    >>> found.statistic, round(found.pvalue, 5), found.details["pseudo_median"]
    (96.0, 0.04126, 25.0)
    """
    options = take_options(shared)
    paired, reading = read(SIGNED_RANK, data, shared, sign=sign)
    first, *second = paired.values
    if paired.centre:
        second = [paired.centre + (second[0] if second else np.zeros_like(first))]
    differences, rounding = tied_differences(first, *second[:1])
    if not differences.any():
        raise InputError("every difference is zero, so there is nothing to test")
    counts = [int(side.sum()) for side in (differences > 0, differences < 0, differences == 0)]
    columns: dict[str, list[Any]] = {"sign": ["positive", "negative", "zero"], "n": counts}
    if sign:
        seen, effect = _sign_test(differences), {"share_positive": counts[0] / sum(counts[:2])}
    else:
        seen, negative = _of_one_sample(differences, counts[2] if zeros == "pratt" else 0)
        columns["rank_sum"] = [seen.statistic, negative, None]
        effect = {"rank_biserial": (seen.statistic - negative) / (seen.statistic + negative)}
    found = seen.pvalue(options, alternative)
    details = {
        "alternative": alternative,
        "n": len(differences),
        **_centre(differences, paired.centre, sign, alternative, options),
        **effect,
        **seen.normal_details(alternative),
    }
    tables = {"signs": Table("Differences", list(columns), zip(*columns.values(), strict=True))}
    outcome = Outcome(seen.statistic, found, options.alpha, details, tables)
    tied = pooled_ranks(np.abs(differences[differences != 0])).tied
    result = words.signed_rank(outcome, paired, sign, zeros == "pratt", tied, rounding)
    return after_reading(reading, result)
