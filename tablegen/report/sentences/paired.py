"""The words of the tests of differences and of correlation."""

from ...analysis.data import Paired
from ...core.names import plural
from ..findings import Outcome, TestResult
from ..pictures import ScatterPicture
from . import interval_clause, sidedness

SCALED = "Each pair's sum is divided by the root of its number of comparisons."
_POINTER = (
    "For two treatments, `tablegen test signed-rank` also gives an interval and one-sided tests."
)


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


def _zeros_and_ties(zeros: int, are_ranked: bool, tied: int | None) -> str:
    rule = "ranked, then ignored" if are_ranked else "dropped"
    told = f"{plural(zeros, 'zero difference')} ({rule})"
    return f"{told}." if tied is None else f"{told} and {tied:,} tied (midranks)."


def signed_rank(
    outcome: Outcome, data: Paired, by_signs: bool, pratt: bool, tied: int, rounding: list[str]
) -> TestResult:
    details, null, zeros = outcome.details, f"{data.centre:.15g}", outcome.tables["signs"][-1]["n"]
    low, high, ranks_zeros = details["low"], details["high"], pratt and not by_signs
    what = "values" if data.centre and len(data.names) == 1 else "differences"
    interval = interval_clause(low, high, details["interval_method"], outcome.alpha, what)
    centre = "median" if by_signs else "pseudo_median"
    notes = [
        sidedness(details["alternative"]),
        f"The {centre.replace('_', '-')} of the {what} is {details[centre]:.6g}; {interval}.",
    ]
    if outcome.rejects and zeros and not ranks_zeros and low <= data.centre <= high:
        notes.append(
            f"The interval holds {null} because it uses the zeros, which this test dropped."
        )
    elif outcome.rejects and data.centre in (low, high):
        notes.append(f"The interval includes its ends, though the test rejects {null} itself.")
    if not by_signs:
        notes.append(f"The test is of symmetry about {null}; for the median alone, give --sign.")
    terms = [*data.names, null] if data.centre else data.names
    order = f"A difference is {' less '.join(terms)}." if len(terms) > 1 else ""
    reading = [order, _zeros_and_ties(zeros, ranks_zeros, None if by_signs else tied), *rounding]
    test, symbol = ("Sign test", "B") if by_signs else ("Wilcoxon's signed-rank test", "T")
    return outcome.worded(test, symbol, _claim(data, outcome.side), notes, reading)


def correlation(outcome: Outcome, data: Paired, kendall: bool, rounding: list[str]) -> TestResult:
    (x, y), details = (name[:60] for name in data.names), outcome.details
    name, symbol = "Spearman's", "rho"
    if kendall:
        name, symbol = (
            "Kendall's",
            "tau_b" if any(outcome.tables["variables"].column("tied")) else "tau",
        )
    claim = {
        "two-sided": f"{x} and {y} are associated",
        "greater": f"{y} tends to rise as {x} rises",
        "less": f"{y} tends to fall as {x} rises",
    }[outcome.side]
    notes = [sidedness(details["alternative"]), "The test is of independence, given any ties."]
    caption = f"{name} {symbol.replace('_', '-')} = {outcome.statistic:.3f}, n = {details['n']:,}"
    outcome = outcome._replace(picture=ScatterPicture(data.names, data.values, caption))
    return outcome.worded(f"{name} rank correlation", symbol, claim, notes, dict.fromkeys(rounding))


def mehra(
    outcome: Outcome, symbol: str, tied: int, in_blocks: bool, rounding: list[str]
) -> TestResult:
    p = outcome.details["treatments"]
    reading = [_zeros_and_ties(outcome.details["zeros"], True, tied), *rounding]
    if symbol == "L*":
        why = "differences are ranked within blocks" if in_blocks else "some pairs never meet"
        sets = plural(p - outcome.details["df"], "connected set")
        reading.append(f"L* is used, as {why}; the treatments form {sets}.")
    notes = [_POINTER] if p == 2 else []
    return outcome.worded(
        "Mehra's signed-rank test", symbol, "the treatments differ", notes, reading
    )
