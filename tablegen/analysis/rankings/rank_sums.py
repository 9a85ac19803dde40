"""Friedman's test from the rank sums alone, which is all that many reports give."""

from fractions import Fraction

import numpy as np

from ...core.errors import InputError, check_choice
from ..data import RankSums
from ..options import Options
from ..outcome import Outcome
from ..posthoc.verdicts import PosthocOptions
from ..scoring import Scored
from .complete import analyse_panel
from .panel import Panel

_POSTHOCS = (None, "range", "lsd", "dunn", "conover")  # These need only the totals.


def analyse_rank_sums(
    given: RankSums, best: str | None, asked: PosthocOptions, options: Options
) -> Outcome:
    """Without ties, every null distribution is that of any n full rankings."""
    if best is not None:
        check_choice("best", best, ("high", "low"))
    if asked.test not in _POSTHOCS:
        raise InputError(
            f"the posthoc test {asked.test} needs each judge's ranks; for rank sums give range, "
            "lsd, dunn or conover"
        )
    (names, sums, n), p = given, len(given.objects)
    sums = n * (p + 1) - sums if best == "high" else sums
    reading = [
        f"Each judge is assumed to have ranked all {p} objects without ties, with "
        f"{p if best == 'high' else 1} the best (see --best)."
    ]
    if (sums % 1).any():
        sign = "sums with halves come from ties"
        if options.method not in ("auto", "asymptotic"):
            raise InputError(f"{sign}, so the method {options.method} needs each judge's ranks")
        options = options._replace(method="asymptotic")
        reading.append(
            "Sums with halves come from ties, so the p-values are large-sample ones, with no "
            "correction for ties. Each judge's ranks would give exact ones."
        )
    alike, ranks = np.tile(np.arange(p, 0, -1), (n, 1)), np.tile(sums / n, (n, 1))
    scored = Scored(alike, Fraction(1), ranks, True, reading, "", "low", None, by_judge=False)
    panel = Panel(alike, scored.unit)
    steps = [n * p - Fraction(each) for each in sums.tolist()]
    panel.totals = [each if each.denominator > 1 else int(each) for each in steps]  # type: ignore[misc]
    panel.S = sum(each**2 for each in steps) - Fraction(sum(steps) ** 2, p)
    asked = asked._replace(test=asked.test or "range")
    return analyse_panel(names, scored, panel, None, asked, None, options)
