"""Tests of parts of the mean ranks: a subset, contrasts and groups (Kanno, sections 3 and 4)."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from scipy import special

from tablegen_kernels.arrays import Floats

from ...core.errors import InputError
from ...core.names import index_of, partition
from ...core.numbers import finite, listed
from ...core.reference import floored
from ...core.table import Table
from ...nulls.large_sample import chi_square_tail
from ..data import RankSummary

SUBSET_METHODS = ("linhart", "kanno", "equal-covariance")
NEGLIGIBLE = 1e-12
_TWO_PVALUES = (
    "Go by p robust, which uses each component's own variance. The plain p is Kanno's: it assumes "
    "equal variances and covariances, and that all other mean ranks are equal too."
)
_OVERLAP = "The contrasts are not orthogonal, so their chi-squares overlap."

Contrast = Sequence[float] | Mapping[str, float]


def sum_of_squares(means: Floats) -> float:
    return float(((means - means.mean()) ** 2).sum())


def least_squares_root(dispersion: Floats) -> float:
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
    if (trace := float(np.trace(dispersion))) < NEGLIGIBLE:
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


def subset_tests(data: RankSummary, members: list[int]) -> Table:
    """A row for each of the SUBSET_METHODS (section 3)."""
    block = data.dispersion[np.ix_(members, members)]
    centred = _centred(block)
    if (linhart := _linhart(centred)) is None:
        raise InputError("the subset's ranks never vary against each other, so it cannot be tested")
    kanno = least_squares_root(block)
    common = float(np.trace(data.dispersion)) / (len(data.means) - 1)
    versions = (linhart, (kanno, float(np.trace(centred)) / kanno), (common, len(members) - 1))
    squares, rows = sum_of_squares(data.means[members]), []
    for name, (scale, df) in zip(SUBSET_METHODS, versions, strict=True):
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
        "Linhart's version is referred to F, and stays near its level. Kanno's can be far too "
        "cautious; the last assumes equal variances and covariances.",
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


def contrast_tests(data: RankSummary, contrasts: Sequence[Contrast], radius: float) -> Table:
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
        _TWO_PVALUES if orthogonal else f"{_TWO_PVALUES} {_OVERLAP}",
    )


def group_tests(data: RankSummary, groups: Sequence[Sequence[object]]) -> Table:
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
            rows.append(row(name, sum_of_squares(data.means[group]), len(group) - 1, dispersion))
    if len(members) > 1:
        squares = sum_of_squares(between @ data.means)
        dispersion = between @ data.dispersion @ between
        rows.append(row("between groups", squares, len(members) - 1, dispersion))
    return Table(
        "Groups of objects",
        ("component", "chi_square", "df", "pvalue", "pvalue_robust"),
        rows,
        f"The components add up to Friedman's chi-square. {_TWO_PVALUES}",
    )
