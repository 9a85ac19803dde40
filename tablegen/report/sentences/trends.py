"""The words of the tests of an order."""

from ...analysis.data import Groups
from ...analysis.direction import isotonic, runs_backwards, steepest_reversal
from ...analysis.ranks import RankedGroups
from ...core.names import warning
from ..findings import Outcome, TestResult
from ..pictures import IsotonicPicture
from . import sidedness

POOLS = "Neighbours that break the order are pooled, and share an estimate."
FROM_THE_LOWEST = "Values are ranked within each judge, from the lowest up."
PLACES = "Low is best, so the values rise along an order that has the best first."


def _order_warnings(groups: Groups, decreasing: bool, sigma: float | None = None) -> list[str]:
    """A sentence for a test's reading, if the means contradict the order or run against it.

    For a rank test, give the groups of ranks.
    """
    expected, seen = ("fall", "rise") if decreasing else ("rise", "fall")
    reversal = steepest_reversal(groups, decreasing, sigma)
    if runs_backwards(groups, decreasing):
        hint = (
            f"values {seen} along this order, but the test looks for a {expected}. If you expected "
            f"a {seen} before seeing the data, {'leave out' if decreasing else 'give'} "
            "--decreasing."
        )
        return [warning(f"the {hint}") if reversal else f"The {hint}"]
    if reversal is None:
        return []
    first, second = (groups.names[i][:60] for i in reversal)
    return [
        warning(
            f"the data contradicts the order that the test assumes: the values {seen} from "
            f"{first} to {second} by more than chance explains. A small p then does not show a "
            f"steady {expected}."
        )
    ]


def _claim(decreasing: bool) -> str:
    return f"the values tend to {'fall' if decreasing else 'rise'} along this order"


def _caution(decreasing: bool) -> str:
    return (
        "The test is one-sided, for an order chosen before seeing the data. It does not show "
        f"that the values {'fall' if decreasing else 'rise'} at every step."
    )


def _picture(ranks: Groups, decreasing: bool, kind: str) -> IsotonicPicture:
    fit = isotonic(ranks.means, ranks.sizes, decreasing)
    values = [group.tolist() for group in ranks.values or ()]
    return IsotonicPicture(ranks.names, values, ranks.means.tolist(), fit.tolist(), "rank", kind)


def _chacko(
    outcome: Outcome, test: str, symbol: str, decreasing: bool, note: str, reading: list[str]
) -> TestResult:
    direction, opposite = ("fall", "rise") if decreasing else ("rise", "fall")
    assumed = (
        f"The test assumes that the true values never {opposite} along the order, and does not "
        f"show that they {direction} at every step."
    )
    claim = f"the values {direction} somewhere along this order"
    return outcome.worded(f"Chacko's {test}", symbol, claim, [assumed, note], reading)


def h_bar(outcome: Outcome, ranked: RankedGroups, decreasing: bool) -> TestResult:
    note = "Ties get midranks, and H_bar is corrected for them." if ranked.pooled.tied else ""
    reading = ranked.rounding + _order_warnings(ranked.ranks, decreasing)
    return _chacko(outcome, "rank test for ordered groups", "H_bar", decreasing, note, reading)


def normal_means(
    outcome: Outcome, symbol: str, groups: Groups, decreasing: bool, sigma: float | None
) -> TestResult:
    reading = _order_warnings(groups, decreasing, sigma)
    if sigma is None and groups.within == 0 and groups.sizes.max() > 1:
        reading.insert(
            0, warning("no group's values vary, as normal data would, so p is too small.")
        )
    note = "The p-value assumes normal data with one variance."
    return _chacko(outcome, "test for ordered means", symbol, decreasing, note, reading)


def jonckheere(outcome: Outcome, ranked: RankedGroups, decreasing: bool) -> TestResult:
    alternative, pairs = outcome.details["alternative"], outcome.details["pairs"]
    halves = ", counting a tie as half" if ranked.pooled.tied else ""
    told = (
        f"Of the {pairs:,} pairs of values from two groups, {outcome.statistic / pairs:.1%} "
        f"{'fall' if decreasing else 'rise'}{halves}; chance gives 50%."
    )
    if alternative == "two-sided":
        falls, reading = decreasing != (outcome.details["z"] < 0), ranked.rounding
        caution = f"{sidedness(alternative)} It does not show a change at every step."
    else:
        falls = decreasing != (alternative == "less")
        caution, reading = _caution(falls), ranked.rounding + _order_warnings(ranked.ranks, falls)
    claim = _claim(falls)
    if outcome.side == "two-sided":
        claim = "the values tend to rise or to fall along this order"
    outcome = outcome._replace(picture=_picture(ranked.ranks, falls, "group"))
    return outcome.worded("Jonckheere-Terpstra test", "jonckheere", claim, [told, caution], reading)


def how_page_sums(all_shown: bool, conditions: int) -> str:
    if all_shown:
        return "The statistic is the sum of weight times total."
    return (
        "The statistic sums each judge's own, over the conditions shown to that judge. For "
        f"the mean, each judge's ranks are stretched to a scale of {conditions}."
    )


def page(
    outcome: Outcome, ranks: Groups, decreasing: bool, sigma: float, reading: list[str]
) -> TestResult:
    outcome = outcome._replace(picture=_picture(ranks, decreasing, "condition"))
    notes, reading = [_caution(decreasing)], reading + _order_warnings(ranks, decreasing, sigma)
    return outcome.worded("Page's trend test", "page", _claim(decreasing), notes, reading)
