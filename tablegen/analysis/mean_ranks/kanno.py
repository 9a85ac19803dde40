"""Kanno's tests of mean ranks, which do not assume that judges rank at random."""

import math
from collections.abc import Mapping, Sequence
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from tablegen_kernels.arrays import Floats

from ...core.errors import InputError, check_choice
from ...core.names import index_of, partition
from ...core.numbers import finite, listed
from ...core.table import Table
from ..data import RankSummary
from ..inference import chi_square_tail, conclusion
from ..options import Options
from ..outcome import Outcome, PValue

SUBSET_METHODS = ("linhart", "kanno", "equal-covariance")
_SUBSET_NAMES = ("Linhart's test", "Kanno's test (3.2)", "Kanno's test (3.10)")
_NEGLIGIBLE = 1e-12
_TWO_PVALUES = (
    "Go by p robust, which uses each component's own variance. The plain p is Kanno's: it assumes "
    "equal variances and covariances, and that all other mean ranks are equal too."
)

Contrast = Sequence[float] | Mapping[str, float]


class Questions(NamedTuple):
    subset: Sequence[object] | None = None
    subset_method: str = "linhart"
    contrasts: Sequence[Contrast] | None = None
    groups: Sequence[Sequence[object]] | None = None


def summarise(objects: list[str], ranks: Floats) -> RankSummary:
    if len(ranks) < 2:
        raise InputError("at least 2 judges are needed to estimate the dispersion of ranks")
    null_trace = float(((ranks - (len(objects) + 1) / 2) ** 2).sum(axis=1).mean())
    return RankSummary(objects, len(ranks), ranks.mean(axis=0), np.cov(ranks.T), null_trace)


def _squares(means: Floats) -> float:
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
    """The scale and df of the chi-square with a sum of squares' two moments, if that varies."""
    if (trace := float(np.trace(dispersion))) < _NEGLIGIBLE:
        return None
    scale = float((dispersion**2).sum()) / trace
    return scale, trace / scale


def _robust_pvalue(squares: float, dispersion: Floats) -> float | None:
    if (fitted := _linhart(dispersion)) is None:
        return None
    scale, df = fitted
    return chi_square_tail(squares / scale, df)


def _subset_tests(data: RankSummary, members: list[int]) -> list[tuple[str, float, float, float]]:
    block = data.dispersion[np.ix_(members, members)]
    centred = _centred(block)
    if (linhart := _linhart(centred)) is None:
        raise InputError("the subset's ranks never vary against each other, so it cannot be tested")
    kanno = _least_squares_root(block)
    common = float(np.trace(data.dispersion)) / (len(data.means) - 1)
    versions = (linhart, (kanno, float(np.trace(centred)) / kanno), (common, len(members) - 1))
    squares = data.judges * _squares(data.means[members])
    return [
        (name, squares / scale, df, chi_square_tail(squares / scale, df))
        for name, (scale, df) in zip(SUBSET_METHODS, versions, strict=True)
    ]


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


def _contrasts(data: RankSummary, contrasts: Sequence[Contrast], radius: float) -> Table:
    matrix = np.array([_coefficients(contrast, data.objects) for contrast in contrasts])
    lengths = np.linalg.norm(matrix, axis=1)
    unit = data.null_trace / (data.judges * (len(data.objects) - 1))
    rows = []
    for vector, length in zip(matrix, lengths.tolist(), strict=True):
        z, variance = float(vector @ data.means), float(vector @ data.dispersion @ vector)
        component = z**2 / (unit * length**2)
        robust = _robust_pvalue(data.judges * (z / length) ** 2, np.array([[variance / length**2]]))
        label = " ".join(
            f"{c:+g} {name}" for c, name in zip(vector, data.objects, strict=True) if c
        )
        tests = (component, chi_square_tail(component, 1), robust)
        rows.append((label, z, *tests, z - radius * length, z + radius * length))
    cosines = matrix @ matrix.T / np.outer(lengths, lengths) - np.eye(len(matrix))
    orthogonal = np.abs(cosines).max() < 1e-9
    return Table(
        "Contrasts (Kanno, section 4.1)",
        ("contrast", "estimate", "chi_square", "pvalue", "pvalue_robust", "lower", "upper"),
        rows,
        _TWO_PVALUES
        + (
            "" if orthogonal else " The contrasts are not orthogonal, so their chi-squares overlap."
        ),
    )


def _groups(data: RankSummary, groups: Sequence[Sequence[object]]) -> Table:
    members, m = partition(groups, data.objects, "object"), len(data.objects)

    def row(name: str, squares: float, df: int, dispersion: Floats) -> tuple[Any, ...]:
        component = data.judges * (m - 1) / data.null_trace * squares
        robust = _robust_pvalue(data.judges * squares, dispersion)
        return name, component, df, chi_square_tail(component, df), robust

    rows, between = [], np.full((m, m), -1 / m)  # It projects onto the groups' centred means.
    for group in members:
        block = np.ix_(group, group)
        between[block] += 1 / len(group)
        if len(group) > 1:
            name = "within " + ", ".join(data.objects[j] for j in group)
            dispersion = _centred(data.dispersion[block])
            rows.append(row(name, _squares(data.means[group]), len(group) - 1, dispersion))
    if len(members) > 1:
        squares, dispersion = _squares(between @ data.means), between @ data.dispersion @ between
        rows.append(row("between groups", squares, len(members) - 1, dispersion))
    return Table(
        "Groups of objects (Kanno, section 4.2)",
        ("component", "chi_square", "df", "pvalue", "pvalue_robust"),
        rows,
        f"The components add up to Friedman's chi-square. {_TWO_PVALUES}",
    )


def _intervals(data: RankSummary, radius: float, confidence: str) -> dict[str, Table]:
    names, means = data.objects, data.means.tolist()
    order, reach = sorted(range(len(names)), key=means.__getitem__), radius * math.sqrt(2)
    gaps = [(names[a], names[b], means[b] - means[a]) for a, b in combinations(order, 2)]
    return {
        "objects": Table(
            f"Mean ranks, best first, with simultaneous {confidence} intervals (Kanno, section 5)",
            ("object", "mean_rank", "lower", "upper"),
            [(names[j], means[j], means[j] - radius, means[j] + radius) for j in order],
        ),
        "pairs": Table(
            "Which pairs differ? Differences of mean ranks, with the same simultaneous intervals",
            ("better", "worse", "difference", "lower", "upper", "significant"),
            [(a, b, gap, gap - reach, gap + reach, gap > reach) for a, b, gap in gaps],
        ),
    }


def analyse_mean_ranks(data: RankSummary, questions: Questions, options: Options) -> Outcome:
    check_choice("subset_method", questions.subset_method, SUBSET_METHODS)
    m, n, trace = len(data.objects), data.judges, float(np.trace(data.dispersion))
    if trace < _NEGLIGIBLE:
        raise InputError("all judges rank alike, so the dispersion is 0; use the rankings test")
    root = _least_squares_root(data.dispersion)
    rho, df = (m - 1) * root / trace, trace / root
    statistic = n * df * _squares(data.means) / data.null_trace  # (2.4)
    pvalue = chi_square_tail(statistic, df)
    radius = math.sqrt(root / n * special.chdtri(df, float(options.alpha)))  # (5.2)
    details: dict[str, Any] = {"judges": n, "objects": m, "rho": rho, "df": df, "delta": radius}
    tables = _intervals(data, radius, f"{float(100 - 100 * options.alpha):g}%")
    name, claim = "Kanno's test of equal mean ranks", "the mean ranks differ"
    notes = [f"rho = {rho:.4f}, where 1 means equal variances and covariances; df = {df:.4f}."]
    if questions.subset is not None:
        members = partition([listed("subset", questions.subset)], data.objects, "object")[0]
        if len(members) < 2:
            raise InputError("a subset needs at least 2 objects")
        versions = _subset_tests(data, members)
        columns = ("version", "chi_square", "df", "pvalue")
        note = "Linhart's holds its level; the version as published can be far too cautious."
        tables["subset"] = Table("The subset (Kanno, section 3)", columns, versions, note)
        notes.append(f"Over all objects, chi-square = {statistic:.6g} and p = {pvalue:.4g}.")
        details |= {"chi_square_all": statistic, "df_all": df, "pvalue_all": pvalue}
        chosen = SUBSET_METHODS.index(questions.subset_method)
        _, statistic, details["df"], pvalue = versions[chosen]
        name = f"{_SUBSET_NAMES[chosen]} of equal mean ranks in a subset"
        claim = f"the mean ranks of {', '.join(data.objects[j] for j in members)} differ"
    if questions.contrasts is not None and len(
        contrasts := listed("contrasts", questions.contrasts)
    ):
        tables["contrasts"] = _contrasts(data, contrasts, radius)
    if questions.groups is not None:
        tables["groups"] = _groups(data, questions.groups)
    found = PValue(pvalue, "chi-square")
    return Outcome(
        test=name,
        symbol="chi-square",
        statistic=statistic,
        **found._asdict(),
        alpha=float(options.alpha),
        conclusion=conclusion(found, options.alpha, claim),
        notes=notes,
        details=details,
        tables=tables,
    )
