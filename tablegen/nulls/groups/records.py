"""The statistics of independent groups."""

import math
from fractions import Fraction
from functools import partial

from ...core.request import Request
from ..statistic import Span, Statistic, Unit, deferred
from .families import HBar, Jonckheere, Kruskal, MannWhitney
from .normal_theory import NormalTheory
from .sizes import pairs_across, sizes_of

_in_order = partial(
    Statistic, parameters={"k": "groups", "n": "per group"}, design="groups", ordered=True
)
_POOLED = "Neighbouring groups whose means break the expected order are pooled."
_BETWEEN = "$B$ is the sum of squares between the groups after pooling."
_RISE = "the values tend to rise along the order"
_RANKED = "All the values are ranked together, from 1 for the lowest, with no ties."


def _least_rank_sum(request: Request) -> int:
    first = sizes_of(request)[0]
    return first * (first + 1) // 2


def _span_of_h(request: Request) -> Span:
    """It is greatest when the groups do not overlap."""
    sizes = sizes_of(request)
    total = sum(sizes)
    unit = Fraction(1, total * (total + 1))
    # The squared rank sums add up to a number that is always odd, or always even.
    gap = 24 * unit / sizes[0] if request.n else 12 * unit / math.lcm(*sizes)
    return Span(0, unit * (total**3 - sum(n**3 for n in sizes)), gap)


def _span_of_pairs(request: Request) -> Span:
    return Span(0, pairs_across(sizes_of(request)), 1)


STATISTICS = (
    Statistic(
        "kruskal",
        Kruskal(),
        "Kruskal-Wallis test",
        "Kruskal and Wallis' $H$",
        "Kruskal and Wallis' H for independent groups",
        "Do several independent groups differ?",
        _RANKED,
        {"k": "groups", "n": "per group"},
        design="groups",
        symbol="H",
        span=_span_of_h,
        evaluate=deferred("groups.samples", "kruskal"),
        formula="With $N$ values in all, $H = 12 sum (R^2 / n) / (N (N + 1)) - 3 (N + 1)$, where "
        "the sum is over the groups, each of size $n$ and rank sum $R$.",
        conclusion="some groups tend to have higher values than others",
    ),
    Statistic(
        "mann_whitney",
        MannWhitney(),
        "Mann-Whitney test",
        "Mann and Whitney's $U$",
        "the pairs of values from two groups in which the first group's is the higher",
        "Do two independent groups differ?",
        _RANKED,
        {"k": "groups", "n": "per group"},
        design="groups",
        symbol="U",
        span=_span_of_pairs,
        tail="lower",
        two_sided=True,
        scales=(Unit("U"), Unit("rank-sum", "R", "Wilcoxon's rank sum $R$", None, _least_rank_sum)),
        evaluate=deferred("groups.samples", "mann_whitney"),
        formula="If the first group has $n_1$ values with the rank sum $R$, and the second has "
        "$n_2$, then $U = R - n_1 (n_1 + 1) / 2$. Its mean is $n_1 n_2 / 2$.",
        conclusion="one group tends to have higher values than the other",
        directions=(
            "the first group tends to have lower values than the second",
            "the first group tends to have higher values than the second",
        ),
        from_limit="$n_1 n_2 / 2 +- c sqrt{n_1 n_2 (N + 1) / 12}$, where $N = n_1 + n_2$",
    ),
    _in_order(
        "T_k",
        NormalTheory(known_variance=False),
        "Chacko's test for ordered means",
        "Chacko's $T_k$",
        "Chacko's statistic for k ordered normal groups, variance unknown",
        "Do normal means rise from group to group?",
        f"The measurements themselves are used, not ranks. {_POOLED}",
        symbol="T_k",
        span=lambda request: Span(0, 1),
        evaluate=deferred("groups.samples", "t_k"),
        formula=f"{_BETWEEN} $T_k$ is $B$ over the total sum of squares.",
        conclusion=_RISE,
        assumes_normal_data=True,
    ),
    _in_order(
        "chi_bar",
        NormalTheory(known_variance=True),
        "Chi-bar-square test for ordered means",
        "$chi_bar$",
        "Chacko's statistic for k ordered normal groups, variance known",
        "Do normal means rise, if the variance is known?",
        f"The measurements are divided by their known standard deviation. {_POOLED}",
        symbol="chi_bar",
        span=lambda request: Span(0, math.inf),
        typeset=(r"\bar{\chi}^2", "&chi;&#772;<sup>2</sup>"),
        evaluate=deferred("groups.samples", "chi_bar"),
        formula=f"{_BETWEEN} Then $chi_bar = B$.",
        conclusion=_RISE,
        assumes_normal_data=True,
    ),
    _in_order(
        "H_bar",
        HBar(),
        "Chacko's rank test for ordered groups",
        "Chacko's $H_bar$",
        "Chacko's rank statistic for k groups in an expected order",
        "Do ranks rise from group to group?",
        f"{_RANKED} {_POOLED}",
        symbol="H_bar",
        span=lambda request: _span_of_h(request)._replace(gap=0),
        typeset=(r"\bar{H}", "<i>H&#772;</i>"),
        evaluate=deferred("groups.samples", "h_bar"),
        formula="With $N$ values in all, $H_bar = 12 sum t (m - (N + 1) / 2)^2 / (N (N + 1))$, "
        "where the sum is over the groups after pooling, each of size $t$ and mean rank $m$.",
        conclusion=_RISE,
    ),
    _in_order(
        "jonckheere",
        Jonckheere(),
        "Jonckheere-Terpstra test",
        "Jonckheere's $J$",
        "the pairs of values that rise from an earlier of k groups to a later one",
        "Do values rise steadily from group to group?",
        "A pair of values from two groups scores 1 if the later group's is the higher; none tie.",
        symbol="J",
        span=_span_of_pairs,
        formula="Put the groups in their expected order before seeing the data. $J$ is the sum of "
        "the scores of all such pairs.",
        conclusion=_RISE,
        from_limit="$N (N - n) / 4 + c sqrt{N (N (2 N + 3) - n (2 n + 3)) / 72}$, where $N = k n$",
        evaluate=deferred("groups.samples", "jonckheere"),
    ),
)
