"""Read Kanno's summary figures: mean ranks, their dispersion matrix and the number of judges."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from tablegen_kernels.arrays import Floats

from ...analysis.data import RankSummary, check_size
from ...core.errors import InputError
from ...core.names import index_of
from ...core.numbers import finite, whole
from ..files.memory import as_list
from ..reading import Reading
from ..table import words
from ..table.column import titles
from ..values import values_of

_ROUNDING = 0.051  # Printed figures may have one decimal.


def _checked(objects: list[str], n: int, means: Floats, dispersion: Floats) -> RankSummary:
    m = len(means)
    check_size(0, m, 0)
    if m < 2 or dispersion.shape != (m, m):
        raise InputError(
            f"{m} mean ranks need a dispersion matrix of {m} by {m}, and m must be 2 or more"
        )
    if np.isnan(means).any() or np.isnan(dispersion).any():
        raise InputError("the means and the dispersion matrix may have no empty cells")
    if abs(means.sum() - m * (m + 1) / 2) > m * _ROUNDING:
        raise InputError(
            f"mean ranks of {m} objects sum to {m * (m + 1) // 2}; these to {means.sum():g}"
        )
    if not np.allclose(dispersion, dispersion.T):
        raise InputError("the dispersion matrix must be symmetric")
    if np.abs(dispersion.sum(axis=1)).max() > m * _ROUNDING:
        raise InputError("each row of a dispersion matrix of ranks sums to 0")
    if np.linalg.eigvalsh(dispersion)[0] < -m * _ROUNDING or dispersion.diagonal().min() < 0:
        raise InputError("the dispersion matrix gives a negative variance")
    return RankSummary(
        objects, min(whole("n", n, 2), 10**18), means, dispersion, m * (m**2 - 1) / 12
    )


def from_figures(means: Any, dispersion: Any, n: int) -> RankSummary:
    """`means` is a list, or a mapping or Series by object. A frame's labels are matched to it."""
    labelled = isinstance(means, Mapping) or hasattr(means, "iloc")
    named = dict(means.items() if labelled else enumerate(as_list(means, "set of means"), 1))
    vector = np.array([finite("a mean", mean) for mean in named.values()])
    try:
        matrix = np.array(dispersion, float)
    except (TypeError, ValueError) as error:
        raise InputError("the dispersion must be a square matrix of numbers") from error
    objects = [str(name) for name in named]
    if hasattr(dispersion, "columns") and matrix.shape == (len(objects),) * 2:
        columns = [str(name) for name in dispersion.columns]
        rows = [str(name) for name in getattr(dispersion, "index", columns)]
        if sorted(rows) == sorted(columns):
            matrix = matrix[[rows.index(name) for name in columns]]
        if not labelled:
            objects = columns
        elif columns != list(map(str, range(len(columns)))) or set(columns) == set(objects):
            order = [index_of(name, columns, "column of the dispersion") for name in objects]
            matrix = matrix[np.ix_(order, order)]
    return _checked(objects, n, vector, matrix)


def read_rank_summary(reading: Reading) -> RankSummary:
    """A row for each object: its name, its mean rank, and its row of the matrix."""
    table = reading.table
    mean, m = reading.marked(words.MEAN), len(table.rows)
    reading.used.update(table.columns)
    leading = table.columns[:-m]
    if mean is None or len(leading) > 2 or leading[-1:] != [mean]:
        raise InputError("with --n, the columns must be: object, mean, and one for each object")
    columns = table.columns[-m:]
    objects = titles(columns)
    matrix, means = values_of(reading, columns), values_of(reading, [mean])[:, 0]
    if len(leading) == 2:
        rows = [
            index_of(name, objects, "column for the object")
            for name in table.columns[0].required_labels().names
        ]
        if len(rows) < m:
            raise InputError("an object has two rows")
        matrix, means = matrix[np.argsort(rows)], means[np.argsort(rows)]
    return _checked(objects, reading.asked.n or 0, means, matrix)
