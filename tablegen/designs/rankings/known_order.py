"""Each judge's agreement with a known order, by which sensory panels check their assessors."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np

from ...analysis.data import Ratings
from ...analysis.inference import significant
from ...analysis.options import USUAL_BUDGET, Options, planned_draws
from ...analysis.scoring import Scheme, orientation, score
from ...core.null import multiplied
from ...core.table import Table
from ...nulls.correlation.spearman import SpearmanModel
from ...report.sentences import rankings as words
from ...store.methods import AUTO_WORK, Effort, or_bound, reference

Ranking = tuple[int, ...]  # a judge's doubled midranks, for the objects in their known order

_COLUMNS = ("judge", "n", "rho", "pvalue", "pvalue_two_sided", "method", "error", "agrees")


def _rankings(ratings: Ratings, scheme: Scheme, absent: bool, order: list[int]) -> list[Ranking]:
    """Where objects were `absent`, a judge ranks only those that were shown."""
    if absent:
        doubled = np.zeros((ratings.judges, len(order)), np.int64)
        doubled[ratings.judge, ratings.item] = orientation(ratings, scheme.best).places.doubled
    else:
        doubled = np.rint(2 * score(ratings, scheme).ranks).astype(np.int64)
    return [tuple(filter(None, row)) for row in doubled[:, order].tolist()]


def _figures(
    ties: Sequence[int], rankings: list[Ranking], effort: Effort, options: Options
) -> Iterator[tuple[Any, ...]]:
    """For rankings with the same ties. The known order has none, so rho is symmetric about 0."""
    n = sum(ties)
    if len(ties) < 2:
        yield from [(n, None, None, None, None, None, None)] * len(rankings)
        return
    model, known = SpearmanModel([1] * n, ties), 2 * np.arange(1, n + 1)
    null = reference(model, effort)
    for ranking in rankings:
        value = model.value_of(known, np.array(ranking))
        found, smaller = (
            or_bound(null.test(each), partial(model.bound, each), effort.method)
            for each in (value, abs(value))
        )
        tails = (found.pvalue, multiplied(smaller.pvalue, 2), found.method, found.error)
        yield n, model.coefficient(value), *tails, significant(found, options.alpha)


def judges_table(
    ratings: Ratings, scheme: Scheme, absent: bool, order: list[int], options: Options
) -> Table:
    """`order` lists the objects from the best."""
    rankings, by_ties = _rankings(ratings, scheme, absent, order), defaultdict(list)
    for ranking in dict.fromkeys(rankings):
        by_ties[tuple(np.unique(ranking, return_counts=True)[1].tolist())].append(ranking)
    # The patterns of ties share the time that one test may take.
    budget = USUAL_BUDGET._replace(work=USUAL_BUDGET.work / len(by_ties))
    draws = partial(planned_draws, options=options, budget=budget)
    effort = options.side_effort(AUTO_WORK / len(by_ties))._replace(draws=draws)
    figures: dict[Ranking, tuple[Any, ...]] = {}
    for ties, alike in by_ties.items():
        figures |= zip(alike, _figures(ties, alike, effort, options), strict=True)
    given = [re.sub("^in row ", "row ", name) for name in ratings.judge_names]
    names = given or [str(judge + 1) for judge in range(ratings.judges)]
    rows = [(name, *figures[ranking]) for name, ranking in zip(names, rankings, strict=True)]
    table = Table("Judges against the known order", _COLUMNS, rows, words.JUDGES)
    table.hide("pvalue_two_sided").hide_uniform("n")
    if set(table.column("method")) <= {"exact", None}:
        table.hide("method").note = f"The exact {words.JUDGES}"
    return table
