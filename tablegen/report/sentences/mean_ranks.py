"""The words of Kanno's tests."""

from ...core.names import warning
from ..comparisons import only_pairs_differ
from ..findings import Outcome, TestResult
from . import stated

CONTRASTS = (
    "Go by p robust, which uses each component's own variance. The plain p is Kanno's: it assumes "
    "equal variances and covariances, and that all other mean ranks are equal too."
)
OVERLAPPING = f"{CONTRASTS} The contrasts are not orthogonal, so their chi-squares overlap."
GROUPS = f"The components add up to Friedman's chi-square. {CONTRASTS}"
SUBSET = (
    "Linhart's version is referred to F, and stays near its level. Kanno's can be far too "
    "cautious; the last assumes equal variances and covariances."
)
_SUBSET_TESTS = {
    "linhart": "Linhart's",
    "kanno": "Kanno's",
    "equal-covariance": "Kanno's equal-covariance",
}
_FEW_JUDGES = 10  # Below this, scripts/false_alarms.py finds rates well off the level.


def figures(judges: int, objects: int) -> str:
    return f"Summary figures for {judges:,} judges and {objects} objects."


def critical(difference: float) -> str:
    return f"The critical difference in mean ranks is {difference:.4g}."


def kanno(outcome: Outcome, overall: Outcome, subset: list[str], subset_method: str) -> TestResult:
    """`outcome` is that of the subset, if there is one."""
    test, claim = "Kanno's test of equal mean ranks", "the mean ranks differ"
    rho, df = overall.details["rho"], overall.details["df"]
    notes = [f"rho = {rho:.4f}, where 1 means equal variances and covariances; df = {df:.4f}."]
    if not overall.rejects and any(overall.tables["pairs"].column("significant")):
        notes.append(only_pairs_differ())
    if subset:
        test = f"{_SUBSET_TESTS[subset_method]} test of equal mean ranks in a subset"
        claim, p = f"the mean ranks of {', '.join(subset)} differ", stated(overall.found.pvalue)
        notes.append(f"Over all objects, chi-square = {overall.statistic:.6g} and {p}.")
    few = (
        f"these are large-sample tests, and with fewer than {_FEW_JUDGES} judges their p-values "
        "are rough. The rankings test is exact."
    )
    reading = [warning(few)] if outcome.details["judges"] < _FEW_JUDGES else []
    return outcome.worded(test, "chi-square", claim, notes, reading)
