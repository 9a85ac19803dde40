"""The figures that a reader can check against the data: rank sums and mean values."""

from collections.abc import Sequence

import numpy as np

from tablegen_kernels.arrays import Floats

from ...analysis.data import Ratings
from ...core.table import Table


def mean_values(ratings: Ratings) -> Floats:
    """Each object's mean over the values that it was given; NaN if there are none."""
    counts = np.bincount(ratings.item, minlength=len(ratings.objects))
    means = np.bincount(ratings.item, ratings.value / counts[ratings.item], len(counts))
    return np.where(counts > 0, means, np.nan)


def with_own_figures(
    ranking: Table, rank_sums: Floats, means: Floats | None, mean_ranks: Floats
) -> Table:
    """Add them to the ranking. Mean values are shown unless they are the mean ranks."""
    cells: Sequence[float | None] = [None] * len(ranking)
    if means is not None:
        cells = [mean if np.isfinite(mean) else None for mean in means.tolist()]
    informative = means is not None and not np.allclose(means, mean_ranks, equal_nan=True)
    ranking = ranking.with_column("rank_sum", rank_sums.tolist())
    ranking = ranking.with_column("mean_value", cells, shown=informative)
    ranking.shown = tuple(sorted(ranking.shown, key=lambda column: column == "letters"))
    return ranking


def shortened(ranking: Table, *columns: str) -> Table:
    """For the short report: those of these columns that the full one shows."""
    return ranking.showing(*(column for column in columns if column in ranking.shown))
