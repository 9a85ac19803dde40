"""Kanno's tests of mean ranks, which do not assume that judges rank at random."""

import math
from collections.abc import Sequence
from fractions import Fraction
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from tablegen_kernels.arrays import Floats

from ...core.errors import InputError, check_choice
from ...core.names import partition, warning
from ...core.numbers import listed
from ...core.reference import PValue, floored
from ...core.table import Table
from ...nulls.large_sample import chi_square_tail
from ..data import RankSummary
from ..inference import concluded, percent, stated
from ..options import Options
from ..outcome import Outcome, Vocabulary
from ..posthoc.comparison import differing_pairs, only_pairs_differ, with_letters
from .components import (
    NEGLIGIBLE,
    SUBSET_METHODS,
    Contrast,
    contrast_tests,
    group_tests,
    least_squares_root,
    subset_tests,
    sum_of_squares,
)

_SUBSET_NAMES = ("Linhart's test", "Kanno's test", "Kanno's equal-covariance test")
_FEW_JUDGES = 10  # Below this, scripts/false_alarms.py finds rates well off the level.


class Components(NamedTuple):
    subset: Sequence[object] | None = None
    subset_method: str = "linhart"
    contrasts: Sequence[Contrast] | None = None
    groups: Sequence[Sequence[object]] | None = None


def summarise(objects: list[str], ranks: Floats) -> RankSummary:
    if len(ranks) < 2:
        raise InputError("at least 2 judges are needed to estimate the dispersion of ranks")
    null_trace = float(((ranks - (len(objects) + 1) / 2) ** 2).sum(axis=1).mean())
    return RankSummary(objects, len(ranks), ranks.mean(axis=0), np.cov(ranks.T), null_trace)


def _intervals(
    data: RankSummary, df: float, radius: float, terms: Vocabulary, alpha: Fraction
) -> dict[str, Table]:
    names, means = data.objects, data.means.tolist()
    order, critical = sorted(range(len(names)), key=means.__getitem__), radius * math.sqrt(2)
    objects = Table(
        f"Mean ranks, {terms.top} first, with simultaneous {percent(1 - alpha)} intervals",
        ("object", "mean_rank", "lower", "upper"),
        [(names[j], means[j], means[j] - radius, means[j] + radius) for j in order],
    )
    rows, n = [], data.judges
    unit = 2 * float(np.trace(data.dispersion)) / n
    for a, b in combinations(order, 2):
        # The least level at which the interval would leave 0 out, so it needs no adjustment.
        d = means[b] - means[a]
        p = floored(float(special.fdtrc(df, (n - 1) * df, d**2 / unit)))
        rows.append((names[a], names[b], d, d - critical, d + critical, d > critical, p, p, "F"))
    # The intervals' ends already have the keys 'lower' and 'upper'.
    stubs = ("first", "second") if terms.below == "lower" else (terms.above, terms.below)
    shown = (*stubs, "difference", "lower", "upper")
    pairs = Table(
        "Which pairs differ? Differences of mean ranks, with the same simultaneous intervals",
        (*shown, "significant", "pvalue", "pvalue_adjusted", "method"),
        rows,
        shown=(*shown, "pvalue", "significant"),
    )
    summary = f"The critical difference in mean ranks is {critical:.4g}."
    objects, groups = with_letters(objects, pairs.column("significant"))
    pairs.brief = differing_pairs(pairs, len(names), shown, summary, bool(groups))
    return {"objects": objects, "pairs": pairs}


def analyse_mean_ranks(
    data: RankSummary, asked: Components, terms: Vocabulary, options: Options
) -> Outcome:
    check_choice("subset_method", asked.subset_method, SUBSET_METHODS)
    m, n, trace = len(data.objects), data.judges, float(np.trace(data.dispersion))
    if trace < NEGLIGIBLE:
        raise InputError("all judges rank alike, so the dispersion is 0; use the rankings test")
    root = least_squares_root(data.dispersion)
    rho, df = (m - 1) * root / trace, trace / root
    statistic = n * df * sum_of_squares(data.means) / data.null_trace  # (2.4)
    pvalue, method = chi_square_tail(statistic, df), "chi-square"
    delta = math.sqrt(root / n * special.chdtri(df, float(options.alpha)))  # (5.2)
    # The intervals take its F form, which allows for the dispersion being estimated.
    beyond = special.betaincinv((n - 1) * df / 2, df / 2, float(options.alpha))
    radius = math.sqrt(root / n * df * (n - 1) * (1 - beyond) / max(beyond, 1e-300))
    details: dict[str, Any] = {"judges": n, "objects": m, "rho": rho, "df": df}
    details |= {"delta": delta, "radius": radius}
    tables = _intervals(data, df, radius, terms, options.alpha)
    name, claim = "Kanno's test of equal mean ranks", "the mean ranks differ"
    notes = [f"rho = {rho:.4f}, where 1 means equal variances and covariances; df = {df:.4f}."]
    if pvalue > options.alpha and any(tables["pairs"].column("significant")):
        notes.append(only_pairs_differ())
    if asked.subset is not None:
        members = partition([listed("subset", asked.subset)], data.objects, "object")[0]
        if len(members) < 2:
            raise InputError("a subset needs at least 2 objects")
        tables["subset"] = subset_tests(data, members)
        notes.append(f"Over all objects, chi-square = {statistic:.6g} and {stated(pvalue)}.")
        details |= {"chi_square_all": statistic, "df_all": df, "pvalue_all": pvalue}
        chosen = SUBSET_METHODS.index(asked.subset_method)
        _, statistic, details["df"], pvalue, method, _ = tables["subset"][chosen].values()
        name = f"{_SUBSET_NAMES[chosen]} of equal mean ranks in a subset"
        claim = f"the mean ranks of {', '.join(data.objects[j] for j in members)} differ"
    if asked.contrasts is not None and len(contrasts := listed("contrasts", asked.contrasts)):
        tables["contrasts"] = contrast_tests(data, contrasts, radius)
    if asked.groups is not None:
        tables["groups"] = group_tests(data, asked.groups)
    found = PValue(pvalue, method)
    few = (
        f"these are large-sample tests, and with fewer than {_FEW_JUDGES} judges their p-values "
        "are rough. The rankings test is exact."
    )
    return Outcome(
        test=name,
        symbol="chi-square",
        statistic=statistic,
        **concluded(found, options.alpha, claim),
        reading=[warning(few)] if n < _FEW_JUDGES else [],
        notes=notes,
        details=details,
        tables=tables,
    )
