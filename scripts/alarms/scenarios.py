"""The cases that are measured, by the words that describe them."""

from functools import partial

from .designs import groups, ordered, pairs, skewed, triples
from .judges import mean_ranks, rank_sums, rankings, split_judges
from .rates import Scenario

_OTHERS = ("range", "sign", "wilcoxon", "conover")
_FAVOURITES = [3.0] * 3 + [0.0] * 7
_SIMULATED = partial(rankings, method="monte-carlo", draws=999, jobs=1)

SCENARIOS: dict[str, Scenario] = {
    "Full ranks, 5 equal objects, 12 judges": partial(
        rankings, shifts=[0] * 5, n=12, posthocs=_OTHERS
    ),
    "Full ranks, 4 equal objects and 4 far apart, 12 judges": partial(
        _SIMULATED, shifts=[0, 0, 0, 0, -5, -10, -15, -20], n=12, posthocs=_OTHERS
    ),
    "Split judges, who put 2 equal objects of 6 first and last, 20 judges": partial(
        split_judges, n=20
    ),
    "Rank sums, 5 equal objects, 12 judges": partial(rank_sums, shifts=[0] * 5, n=12),
    "Rank sums, 7 equal objects and 1 far apart, 30 judges": partial(
        rank_sums, shifts=[0] * 7 + [-5], n=30
    ),
    "Rank sums, balanced blocks of 3, 5 equal objects, 20 judges": partial(
        rank_sums, shifts=[0] * 5, n=2, shown=3
    ),
    "First choices, 10 equal objects, 20 judges": partial(rankings, shifts=[0] * 10, n=20, k=1),
    "First choices, 3 equal favourites of 10, 20 judges": partial(
        rankings, shifts=_FAVOURITES, n=20, k=1, posthocs=["range"]
    ),
    "Best 3, 4 equal favourites of 10, 20 judges": partial(
        _SIMULATED, shifts=[3] * 4 + [0] * 6, n=20, k=3, posthocs=["range"]
    ),
    "Yes or no, 3 equal favourites of 10, 30 judges": partial(
        _SIMULATED, shifts=_FAVOURITES, n=30, cut=3, posthocs=["range"]
    ),
    "Blocks of 3, 5 equal objects, 40 judges": partial(_SIMULATED, shifts=[0] * 5, n=40, shown=3),
    "Blocks of 3, 3 equal favourites of 5, 40 judges": partial(
        _SIMULATED, shifts=[2, 2, 2, 0, -2], n=40, shown=3
    ),
    **{
        f"Mean ranks, 4 equal objects, {n} judges": partial(mean_ranks, shifts=[0] * 4, n=n)
        for n in (3, 5, 8, 10, 30)
    },
    "Mean ranks, 3 equal favourites of 6, 10 judges": partial(
        mean_ranks, shifts=[3, 3, 3, 0, 0, 0], n=10
    ),
    "Groups of 6, 7 and 8, equal, with ties": partial(
        groups, sizes=[6, 7, 8], means=[0] * 3, spreads=[1] * 3, step=0.7
    ),
    "Groups, 2 equal and wide of 10, and 1 narrow of 40": partial(
        groups, sizes=[10, 10, 40], means=[0, 0, 0.1], spreads=[1, 1, 0.01]
    ),
    "Groups of 8 and 12, equal, with ties": partial(
        groups, sizes=[8, 12], means=[0, 0], spreads=[1, 1], step=0.7
    ),
    "Groups of 6 and 24, equal medians, the first 4 times as wide": partial(
        groups, sizes=[6, 24], means=[0, 0], spreads=[4, 1]
    ),
    "Groups of 4 and 24, equal medians, the first 4 times as wide": partial(
        groups, sizes=[4, 24], means=[0, 0], spreads=[4, 1]
    ),
    "Ordered, 3 equal groups of 4": partial(ordered, means=[0] * 3, n=4),
    "Ordered, equal lognormal groups of 12, 8 and 4": partial(skewed, sizes=[12, 8, 4]),
    "Ordered, means 0, 0, 0, 2 in groups of 4": partial(ordered, means=[0, 0, 0, 2], n=4),
    "Triples, 10 equal treatments, 5 panels of 12": partial(
        triples, logs=[0] * 10, panels=5, each=12
    ),
    "Triples, 5 of 10 treatments rated 3 times the rest, 5 panels of 12": partial(
        triples, logs=[1.1] * 5 + [0] * 5, panels=5, each=12
    ),
    "Pairs, 3 equal treatments, each pair 4 times": partial(pairs, treatments=3, each=4),
}
