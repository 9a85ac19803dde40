"""Kruskal and Wallis' test of three or more groups, and which of them differ."""

from functools import partial

import numpy as np

from ...core.table import Table
from ...nulls.groups.kruskal import KruskalModel
from ...store.methods import pvalue
from ..inference import concluded
from ..options import Options
from ..outcome import UNDIRECTED, Axis, ControlDiagram, Outcome
from ..posthoc.comparison import compare
from ..posthoc.verdicts import PosthocOptions
from ..ranked_groups import ASSUMPTION, RankedGroups
from .pair_tests import by_dunn, by_mann_whitney

_TERMS = UNDIRECTED._replace(noun="group")


def analyse_groups(ranked: RankedGroups, asked: PosthocOptions, options: Options) -> Outcome:
    sizes, rank_sums = ranked.groups.sizes.tolist(), [int(each.sum()) for each in ranked.doubled]
    model = KruskalModel(sizes, ranked.ties)
    value = model.statistic(sizes, rank_sums)
    found = pvalue(model, value, options.effort)

    table = ranked.table()
    order = np.argsort(np.negative(table.column("mean_rank")), kind="stable").tolist()
    table = Table("Groups, highest first", table.columns, (table[g].values() for g in order))
    test = by_dunn if asked.test == "dunn" else by_mann_whitney
    verdicts_of = partial(test, [ranked.doubled[g] for g in order], asked.adjust, options)
    axis = Axis("mean rank", table.column("mean_rank"), False, None, _TERMS)
    compared = compare(table, axis, verdicts_of, asked, found, options.alpha)
    letters = [compared.ranking[row]["letters"] for row in np.argsort(order)]
    of_groups = ranked.picture(letters if all(letters) else None, compared.picture.caption)

    share = float(value) / (sum(sizes) - 1)
    effect = f"Epsilon-squared = {share:.3g}, the share of the ranks' variance between the groups."
    return Outcome(
        test="Kruskal-Wallis test",
        symbol="H",
        statistic=float(value),
        **concluded(found, options.alpha, "the groups differ"),
        reading=ranked.reading_with_ties(),
        notes=[effect, ASSUMPTION, *compared.notes],
        details={
            "groups": len(sizes),
            "observations": sum(sizes),
            "df": len(sizes) - 1,
            "pvalue_chi_square": model.limit().test(value).pvalue,
            "epsilon_squared": share,
        },
        tables={"groups": compared.ranking, **compared.tables},
        _picture=compared.picture if isinstance(compared.picture, ControlDiagram) else of_groups,
    )
