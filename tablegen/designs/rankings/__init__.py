"""Friedman's, Stephens' and Durbin's tests, and which objects differ."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ...analysis.options import take_options
from ...analysis.posthoc import Posthoc
from ...analysis.scoring import SCORES, UNRANKED, K, Scheme, score
from ...core.errors import InputError
from ...core.numbers import Typed, listed, probability
from ...core.options import option
from ...readers import RANK_SUMS, RANKINGS, given_order, is_complete, read
from ...report.findings import TestResult
from ...report.sentences import rankings as words
from ..declaring import ADJUST, after_reading, design, sides
from .comparisons import POSTHOCS
from .complete import analyse_panel, analyse_rank_sums
from .incomplete import analyse_incomplete
from .known_order import judges_table
from .own_figures import mean_values
from .panel import Panel


@design(RANKINGS, "examples/tasting.csv --control Amber", plot="which objects differ")
def rankings_test(
    data: Any,
    *,
    k: int | None = K,
    scores: Sequence[Typed] | None = SCORES,
    unranked: Typed = UNRANKED,
    control: str | int | None = option("str", "Compare each other object with this one."),
    alternative: str = sides("which objects are better, or higher, than the `control`"),
    posthoc: str | None = option(
        POSTHOCS,
        "For pairs; by default swap, or range for bare sums. lsd is not adjusted by default.",
    ),
    adjust: str | None = ADJUST,
    select: Typed | None = option("number", "Name a subset that holds the best with this chance."),
    order: Sequence[str | float] | None = option(
        "list", "A known order, best first: give each judge's rho against it."
    ),
    weighting: str = option(("none", "skillings-mack"), "For incomplete blocks.", "none"),
    **shared: Any,
) -> TestResult:
    """Friedman's, Stephens' and Durbin's tests of judges' rankings: which objects differ?

    Parameters
    ----------
    data : path, open file, frame, array, list of rows or dict of columns
        Wide (a row a judge) or long (judge, object, value). With the layout 'sums', one row or
        column of rank sums, or a list or dict of them.

    Returns
    -------
    TestResult
        `statistic` is S, or chi-square for incomplete blocks. `tables` has 'objects', 'pairs' and
        'matrix'; for complete blocks 'approximations' and 'extremes'; and 'control' and
        'selection' if they were asked for.

    References
    ----------
    .. [1] Friedman, M. (1937). The use of ranks to avoid the assumption of normality implicit in
       the analysis of variance. Journal of the American Statistical Association 32, 675-701.
    .. [2] Durbin, J. (1951). Incomplete blocks in ranking experiments. British Journal of
       Psychology, Statistical Section 4, 85-90.
    .. [3] Stephens, L. J. (1972). A Partial Ordering of p Populations. PhD thesis, Oklahoma State
       University.

    Examples
    --------
    >>> rankings_test([[23, 58, 11, 24, 34], [23, 53, 10, 20, 40], [23, 54, 22, 21, 22]])
    <Friedman's test: S = 67.5, p = 0.0268056 (exact)>
    """
    options, best, missing = take_options(shared), shared.get("best"), shared.get("missing")
    asked = Posthoc(control, alternative, posthoc, adjust).checked()
    confidence = None if select is None else probability("select", select)
    if shared.get("layout") == "sums":
        by_judge = (missing, k, scores, select, order, shared.get("count"))
        if any(each is not None for each in by_judge) or unranked or weighting != "none":
            raise InputError(
                "missing, k, scores, unranked, select, order, count and weighting need each "
                "judge's ranks, and not their sums"
            )
        sums, reading = read(RANK_SUMS, data, shared)
        return after_reading(reading, analyse_rank_sums(sums, best, asked, options))
    directed = {"--k": k, "--scores": scores, "--select": select, "--order": order}
    needs_best = next((flag for flag, given in directed.items() if given is not None), "")
    ratings, reading = read(RANKINGS, data, shared, needs_best=needs_best)
    known = None if order is None else given_order(ratings.objects, order, "object").items
    incomplete = not is_complete(ratings)
    scores = None if scores is None else listed("scores", scores)
    scheme = Scheme(best, k, scores, unranked, missing == "last", needs_best)
    absent = incomplete and missing == "absent"
    if weighting == "none" and not absent:
        scored = score(ratings, scheme)
        means = mean_values(ratings) if len(ratings.value) == scored.ranks.size else None
        panel = Panel(scored.whole, scored.unit)
        result = analyse_panel(ratings.objects, scored, panel, means, asked, confidence, options)
    elif incomplete and not absent:
        raise InputError("a weighting is for objects that were never shown (--missing absent)")
    else:
        scheme.check_incomplete()
        result = analyse_incomplete(ratings, scheme, weighting, asked, confidence, options)
    if known is not None:
        judges = judges_table(ratings, scheme, absent, known, options)
        words.add_known_order(result, [ratings.objects[j] for j in known], judges, options.alpha)
    if len(ratings.objects) == 2 and not np.isin(ratings.value, (0, 1, 1.5, 2)).all():
        result.notes.append(words.SIGNED_RANK_HINT)  # The values say more than which is better.
    return after_reading(reading, result)
