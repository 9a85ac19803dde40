"""Kanno's tests of mean ranks, which do not assume that judges rank at random."""

import math
from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import combinations
from typing import Any

import numpy as np
from scipy import special

from tablegen_kernels.arrays import Floats

from ..analysis.data import RankSummary
from ..analysis.options import take_options
from ..analysis.scoring import Scheme, score
from ..core.errors import InputError
from ..core.names import index_of, partition
from ..core.numbers import finite, listed
from ..core.options import option
from ..core.reference import PValue, floored
from ..core.table import Table
from ..nulls.large_sample import chi_square_tail
from ..readers import EACH_JUDGE, RANK_SUMMARY, from_figures, is_complete, read
from ..report.comparisons import differing_pairs, with_letters
from ..report.findings import Outcome, TestResult
from ..report.pictures import Vocabulary, vocabulary
from ..report.sentences import mean_ranks as words
from ..report.sentences import percent
from .declaring import after_reading, design

_SUBSET_METHODS = ("linhart", "kanno", "equal-covariance")
_NEGLIGIBLE = 1e-12

Contrast = Sequence[float] | Mapping[str, float]


def _sum_of_squares(means: Floats) -> float:
    return float(((means - means.mean()) ** 2).sum())


def _least_squares_root(dispersion: Floats) -> float:
    """The c for which dispersion^2 is nearest c * dispersion: (2.8) and (3.5)."""
    squared = dispersion @ dispersion
    return float((squared * dispersion).sum() / np.trace(squared))


def _centred(block: Floats) -> Floats:
    """The dispersion of some objects' ranks about their own mean."""
    centring = np.eye(len(block)) - 1 / len(block)
    return np.asarray(centring @ block @ centring)


def _linhart(dispersion: Floats) -> tuple[float, float] | None:
    """The scale and df of the chi-square that has a sum of squares' mean and variance.

    None if the sum of squares is constant.
    """
    if (trace := float(np.trace(dispersion))) < _NEGLIGIBLE:
        return None
    scale = float((dispersion**2).sum()) / trace
    return scale, trace / scale


def _robust_pvalue(mean_squares: float, dispersion: Floats, judges: int) -> float | None:
    """Linhart's chi-square in Box's F form, which allows for the dispersion being estimated.

    For one contrast that is the paired t test. It is held to the chance that all judges lean
    one way, since a few ranks often vary far less than normal values would.
    """
    if (fitted := _linhart(dispersion)) is None:
        return None
    scale, df = fitted
    tail = float(special.fdtrc(df, (judges - 1) * df, judges * mean_squares / (scale * df)))
    return floored(max(tail, 0.5 ** (judges - 1)))


def _subset_tests(data: RankSummary, members: list[int]) -> Table:
    """A row for each of the _SUBSET_METHODS (section 3)."""
    block = data.dispersion[np.ix_(members, members)]
    centred = _centred(block)
    if (linhart := _linhart(centred)) is None:
        raise InputError("the subset's ranks never vary against each other, so it cannot be tested")
    kanno = _least_squares_root(block)
    common = float(np.trace(data.dispersion)) / (len(data.means) - 1)
    versions = (linhart, (kanno, float(np.trace(centred)) / kanno), (common, len(members) - 1))
    squares, rows = _sum_of_squares(data.means[members]), []
    for name, (scale, df) in zip(_SUBSET_METHODS, versions, strict=True):
        statistic = data.judges * squares / scale
        limit = chi_square_tail(statistic, df)
        own = (limit, "chi-square")
        if name == "linhart":
            own = (_robust_pvalue(squares, centred, data.judges) or 1.0, "F")
        rows.append((name, statistic, df, *own, limit))
    return Table(
        "Are the subset's mean ranks equal?",
        ("version", "chi_square", "df", "pvalue", "method", "pvalue_chi_square"),
        rows,
        words.SUBSET,
    )


def _coefficients(contrast: Contrast, names: list[str]) -> Floats:
    if isinstance(contrast, Mapping):
        vector = np.zeros(len(names))
        for name, weight in contrast.items():
            vector[index_of(name, names, "object")] = finite("a coefficient", weight)
    else:
        vector = np.array([finite("a coefficient", c) for c in listed("a contrast", contrast)])
    if len(vector) != len(names):
        raise InputError(f"a contrast needs {len(names)} coefficients; got {len(vector)}")
    if not 1e-100 < np.abs(vector).max() < 1e100 or abs(vector.sum()) > 1e-9 * np.abs(vector).sum():
        raise InputError("a contrast's coefficients must sum to 0, and not all be 0")
    return vector


def _contrast_tests(data: RankSummary, contrasts: Sequence[Contrast], radius: float) -> Table:
    matrix = np.array([_coefficients(contrast, data.objects) for contrast in contrasts])
    lengths = np.linalg.norm(matrix, axis=1)
    unit = data.null_trace / (data.judges * (len(data.objects) - 1))
    rows = []
    for vector, length in zip(matrix, lengths.tolist(), strict=True):
        z, variance = float(vector @ data.means), float(vector @ data.dispersion @ vector)
        component = z**2 / (unit * length**2)
        robust = _robust_pvalue((z / length) ** 2, np.array([[variance / length**2]]), data.judges)
        label = " ".join(
            f"{c:+g} {name}" for c, name in zip(vector, data.objects, strict=True) if c
        )
        tests = (component, chi_square_tail(component, 1), robust)
        rows.append((label, z, *tests, z - radius * length, z + radius * length))
    cosines = matrix @ matrix.T / np.outer(lengths, lengths) - np.eye(len(matrix))
    orthogonal = np.abs(cosines).max() < 1e-9
    return Table(
        "Contrasts",
        ("contrast", "estimate", "chi_square", "pvalue", "pvalue_robust", "lower", "upper"),
        rows,
        words.CONTRASTS if orthogonal else words.OVERLAPPING,
    )


def _group_tests(data: RankSummary, groups: Sequence[Sequence[object]]) -> Table:
    members, m = partition(groups, data.objects, "object"), len(data.objects)

    def row(name: str, squares: float, df: int, dispersion: Floats) -> tuple[Any, ...]:
        component = data.judges * (m - 1) / data.null_trace * squares
        robust = _robust_pvalue(squares, dispersion, data.judges)
        return name, component, df, chi_square_tail(component, df), robust

    rows, between = [], np.full((m, m), -1 / m)  # It projects onto the groups' centred means.
    for group in members:
        block = np.ix_(group, group)
        between[block] += 1 / len(group)
        if len(group) > 1:
            name = "within " + ", ".join(data.objects[j] for j in group)
            dispersion = _centred(data.dispersion[block])
            rows.append(row(name, _sum_of_squares(data.means[group]), len(group) - 1, dispersion))
    if len(members) > 1:
        squares = _sum_of_squares(between @ data.means)
        dispersion = between @ data.dispersion @ between
        rows.append(row("between groups", squares, len(members) - 1, dispersion))
    return Table(
        "Groups of objects",
        ("component", "chi_square", "df", "pvalue", "pvalue_robust"),
        rows,
        words.GROUPS,
    )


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
    objects, groups = with_letters(objects, pairs.column("significant"))
    pairs.brief = differing_pairs(pairs, len(names), shown, words.critical(critical), bool(groups))
    return {"objects": objects, "pairs": pairs}


def _kanno(data: RankSummary, terms: Vocabulary, alpha: Fraction) -> Outcome:
    m, n, trace = len(data.objects), data.judges, float(np.trace(data.dispersion))
    if trace < _NEGLIGIBLE:
        raise InputError("all judges rank alike, so the dispersion is 0; use the rankings test")
    root = _least_squares_root(data.dispersion)
    rho, df = (m - 1) * root / trace, trace / root
    statistic = n * df * _sum_of_squares(data.means) / data.null_trace  # (2.4)
    found = PValue(chi_square_tail(statistic, df), "chi-square")
    delta = math.sqrt(root / n * special.chdtri(df, float(alpha)))  # (5.2)
    # The intervals take its F form, which allows for the dispersion being estimated.
    beyond = special.betaincinv((n - 1) * df / 2, df / 2, float(alpha))
    radius = math.sqrt(root / n * df * (n - 1) * (1 - beyond) / max(beyond, 1e-300))
    details = {"judges": n, "objects": m, "rho": rho, "df": df, "delta": delta, "radius": radius}
    return Outcome(statistic, found, alpha, details, _intervals(data, df, radius, terms, alpha))


def _summary(data: Any, shared: dict[str, Any]) -> tuple[RankSummary, list[str], str | None]:
    """Of rankings; with how they were read, and which end is best."""
    ratings, reading = read(EACH_JUDGE, data, shared)
    if (missing := shared.get("missing")) == "absent" and not is_complete(ratings):
        raise InputError("Kanno's tests need every judge to have seen every object once")
    scored = score(ratings, Scheme(shared.get("best"), missing_last=missing == "last"))
    if len(ranks := scored.ranks) < 2:
        raise InputError("at least 2 judges are needed to estimate the dispersion of ranks")
    null_trace = float(((ranks - (len(ratings.objects) + 1) / 2) ** 2).sum(axis=1).mean())
    summary = RankSummary(
        ratings.objects, len(ranks), ranks.mean(axis=0), np.cov(ranks.T), null_trace
    )
    return summary, reading + scored.reading, scored.best


@design(
    EACH_JUDGE,
    "examples/tasting.csv --subset Amber,Birch,Cedar",
    omit=["method", "draws", "seed", "jobs", "tables", "progress"],
)
def mean_ranks_test(
    data: Any = None,
    *,
    means: Any = option("array", "With `dispersion` and `n`: summary figures, in place of data."),
    dispersion: Any = option("array", "The covariances of the objects' ranks."),
    n: int | None = option("int", "The data is summary figures of so many judges."),
    subset: Sequence[str | int] | None = option("list", "Test these objects alone."),
    subset_method: str = option(_SUBSET_METHODS, "How the `subset` is tested.", "linhart"),
    contrasts: Sequence[Contrast] | None = option(
        "list of contrasts", "Each has a coefficient for every object, or for those that it names."
    ),
    groups: Sequence[Sequence[str | int]] | None = option(
        "list of lists", "Split the chi-square within and between them. The rest form one more."
    ),
    **shared: Any,
) -> TestResult:
    """Kanno's large-sample tests of equal mean ranks, for judges who need not rank at random.

    Parameters
    ----------
    data
        Rankings, as for `rankings_test`. With `n`, a table of summary figures instead: a row an
        object, with its name, its mean rank and its row of the dispersion matrix.

    Returns
    -------
    TestResult
        `statistic` is chi-square, for the subset if there is one. `tables` has 'objects' and
        'pairs', with simultaneous intervals, and any of 'subset', 'contrasts' and 'groups'.

    References
    ----------
    .. [1] Kanno, R. (1977). Tests for n rankings when the hypotheses not being limited to random
       ranking.

    Examples
    --------
    >>> result = mean_ranks_test([[1, 2, 3]] * 12 + [[2, 1, 3]] * 8 + [[3, 2, 1]] * 4)
    >>> result.method, round(result.details["rho"], 3)
    ('chi-square', 1.4)
    """
    alpha = take_options(shared).alpha
    if (data is None) == (means is None and dispersion is None):
        raise InputError("give data, or else means, dispersion and n")
    if data is None and (means is None or dispersion is None or n is None):
        raise InputError("summary figures need all of means, dispersion and n")
    if n is None:
        summary, reading, best = _summary(data, shared)
    else:
        if data is None:
            summary, reading = from_figures(means, dispersion, n), []
        else:
            summary, reading = read(RANK_SUMMARY, data, shared, n=n)
        reading, best = [words.figures(n, len(summary.objects)), *reading], "low"
    overall = outcome = _kanno(summary, vocabulary(best), alpha)
    tables, names = outcome.tables, []
    if subset is not None:
        members = partition([listed("subset", subset)], summary.objects, "object")[0]
        if len(names := [summary.objects[j] for j in members]) < 2:
            raise InputError("a subset needs at least 2 objects")
        tables["subset"] = _subset_tests(summary, members)
        _, statistic, df, p, method, _ = tables["subset"][
            _SUBSET_METHODS.index(subset_method)
        ].values()
        details = overall.details | {"df": df, "chi_square_all": overall.statistic}
        details |= {"df_all": overall.details["df"], "pvalue_all": overall.found.pvalue}
        outcome = Outcome(statistic, PValue(p, method), alpha, details, tables)
    if contrasts is not None and len(contrasts := listed("contrasts", contrasts)):
        tables["contrasts"] = _contrast_tests(summary, contrasts, outcome.details["radius"])
    if groups is not None:
        tables["groups"] = _group_tests(summary, groups)
    return after_reading(reading, words.kanno(outcome, overall, names, subset_method))
