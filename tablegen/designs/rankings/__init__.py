"""Friedman's, Stephens' and Durbin's tests, and which objects differ."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ...analysis.options import take_options
from ...analysis.posthoc import Posthoc
from ...analysis.scoring import SCORES, UNRANKED, K, Scheme, score
from ...core.errors import InputError
from ...core.numbers import Typed, listed, probability, whole
from ...core.options import option, switch
from ...readers import RANK_SUMS, RANKINGS, given_order, is_complete, read
from ...report.findings import TestResult
from ...report.sentences import rankings as words
from ...report.shown import ShownTable
from ..declaring import ADJUST, after_reading, design, sides
from .comparisons import POSTHOCS, Selection
from .complete import analyse_panel, analyse_rank_sums
from .incomplete import analyse_incomplete
from .known_order import judges_table
from .own_figures import mean_values
from .panel import Panel
from .ratings import ratings_table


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
    top: int | None = option("int", "With `select`: the subset is to hold this many of the best."),
    ratings: bool = switch("Give Pendergrass' ratings, for blocks of 2 to 5 objects."),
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
        'matrix'; for complete blocks 'approximations' and 'extremes'; and 'control',
        'selection' and 'ratings' if they were asked for.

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
    if top is not None and select is None:
        raise InputError("top goes with select, which says with what chance the subset holds them")
    top = 1 if top is None else whole("top", top, 1)
    subset = None if select is None else Selection(probability("select", select), top)
    directed = {"--k": k, "--scores": scores, "--select": select, "--order": order}
    directed["--ratings"] = ratings or None
    needs_best = next((flag for flag, given in directed.items() if given is not None), "")
    if shared.get("layout") == "sums":
        if needs_best or missing or shared.get("count") or unranked or weighting != "none":
            raise InputError(
                "missing, k, scores, unranked, select, ratings, order, count and weighting need "
                "each judge's ranks, and not their sums"
            )
        sums, reading = read(RANK_SUMS, data, shared)
        return after_reading(reading, analyse_rank_sums(sums, best, asked, options))
    given, reading = read(RANKINGS, data, shared, needs_best=needs_best)
    if top >= len(given.objects):
        raise InputError(f"top must be less than the number of objects, {len(given.objects)}")
    known = None if order is None else given_order(given.objects, order, "object").items
    incomplete = not is_complete(given)
    scores = None if scores is None else listed("scores", scores)
    scheme = Scheme(best, k, scores, unranked, missing == "last", needs_best)
    absent = incomplete and missing == "absent"
    rated = ratings_table(given, scheme, absent) if ratings else None  # Refuse before any counting.
    if weighting == "none" and not absent:
        scored = score(given, scheme)
        means = mean_values(given) if len(given.value) == scored.ranks.size else None
        panel = Panel(scored.whole, scored.unit)
        result = analyse_panel(given.objects, scored, panel, means, asked, subset, options)
    elif incomplete and not absent:
        raise InputError("a weighting is for objects that were never shown (--missing absent)")
    else:
        scheme.check_incomplete()
        result = analyse_incomplete(given, scheme, weighting, asked, subset, options)
    if rated is not None:
        result.tables["ratings"] = ShownTable(rated)
    if known is not None:
        judges = judges_table(given, scheme, absent, known, options)
        words.add_known_order(result, [given.objects[j] for j in known], judges, options.alpha)
    if len(given.objects) == 2 and not np.isin(given.value, (0, 1, 1.5, 2)).all():
        result.notes.append(words.SIGNED_RANK_HINT)  # The values say more than which is better.
    return after_reading(reading, result)
