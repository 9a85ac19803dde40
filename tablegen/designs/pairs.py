"""Mehra's signed-rank tests for paired comparisons of several treatments."""

from typing import Any

import numpy as np

from tablegen_kernels.arrays import Floats

from ..analysis.data import Comparisons
from ..analysis.inference import chi_square_details, permutation_test
from ..analysis.options import Options, take_options
from ..analysis.ranks import connected_sets, invert_covariance, places_within
from ..analysis.rounding import tied_differences
from ..core.errors import InputError
from ..core.table import Table
from ..nulls.blocks.permutation import BlockDesign, quadratic_form
from ..readers import PAIRS, read
from ..report.findings import Outcome, TestResult
from ..report.sentences import paired as words
from .declaring import after_reading, design


def _by_pair(data: Comparisons, amounts: Floats) -> Floats:
    sums = np.zeros((len(data.treatments),) * 2)
    np.add.at(sums, (data.first, data.second), amounts)
    return sums + sums.T


def _mehra(data: Comparisons, options: Options) -> TestResult:
    p, size = len(data.treatments), len(data.difference)
    compared = _by_pair(data, np.ones(size))
    given = np.zeros(size, np.int64) if data.block is None else data.block
    # Sets that never meet are ranked apart, so that their statistics add (end of his section 4).
    block = np.unique(given * p + connected_sets(compared)[data.first], return_inverse=True)[1]
    # Pratt's rule: zero differences take the lowest ranks, and then count for nothing.
    differences, rounding = tied_differences(data.difference, block=block)
    places = places_within(block, np.abs(differences))
    doubled = places.doubled * np.sign(differences).astype(np.int64)
    if not doubled.any():
        raise InputError("every difference is zero, so there is nothing to test")
    mean_square = (np.bincount(block, (doubled / 2) ** 2) / np.bincount(block))[block]
    links = _by_pair(data, mean_square)
    precision, sets = invert_covariance(np.diag(links.sum(axis=1)) - links)
    df = p - int(sets.max()) - 1
    if np.ptp(block) == 0 and np.count_nonzero(compared) == p * (p - 1):  # (2.2)
        symbol, weights = "L", 1 / np.sqrt(compared[data.first, data.second])
        inverse = np.eye(p) / (p * mean_square[0])
    else:  # (4.1) and (4.2)
        symbol, weights, inverse = "L*", np.ones(size), precision
    # A sign change is a shuffle of (rank, -rank) between the two treatments. The rows are put
    # in one order and orientation, so that a seed's draws depend on neither.
    low, high = np.minimum(data.first, data.second), np.maximum(data.first, data.second)
    kept = np.flatnonzero(doubled)
    kept = kept[np.lexsort((low[kept], high[kept], np.abs(doubled[kept])))]
    scores = np.outer((doubled * np.where(data.first == low, 1, -1))[kept], [1, -1]).ravel()
    targets = np.column_stack([low[kept], high[kept]]).ravel()
    design = BlockDesign(2 * np.arange(len(kept) + 1), scores, targets, p, weights[kept] / 2)
    statistic, found = permutation_test(design, quadratic_form(inverse, df), options)
    # Least squares: a total alone would favour the treatments that were compared most often.
    effects = precision @ np.bincount(targets, scores, p)
    totals = design.totals()
    wins, losses = (np.bincount(targets[side], minlength=p) for side in (scores > 0, scores < 0))
    rows = [
        (
            *(data.treatments[j], int(sets[j]) + 1, int(compared[j].sum())),
            *(int(wins[j]), int(losses[j]), float(totals[j])),
        )
        for j in np.lexsort((-effects.round(12), sets))
    ]
    columns = ("treatment", "set", "comparisons", "greater", "smaller", "signed_rank_sum")
    table = Table(
        "Treatments, greatest first", columns, rows, words.SCALED if symbol == "L" else ""
    )
    details = {"treatments": p, "comparisons": size, "zeros": size - len(kept)}
    figures, tables = (
        details | chi_square_details(statistic, df),
        {"treatments": table.hide_uniform("set")},
    )
    outcome = Outcome(statistic, found, options.alpha, figures, tables)
    tied = int((places.first != places.last)[kept].sum())
    return words.mehra(outcome, symbol, tied, bool(np.ptp(given)), rounding)


@design(PAIRS, "examples/pairs.csv", omit=["tables"])
def pairs_test(data: Any, **shared: Any) -> TestResult:
    """Mehra's signed-rank test for paired comparisons with measured differences.

    Parameters
    ----------
    data : path, frame or list of (first, second, difference)
        A positive difference favours the first.

    Returns
    -------
    TestResult
        `statistic` is L, or L* with blocks or if some pair never meets. `tables['treatments']` has
        a row for each treatment.

    References
    ----------
    .. [1] Mehra, K. L. (1964). Rank tests for paired-comparison experiments involving several
       treatments. Annals of Mathematical Statistics 35, 122-137.

    Examples
    --------
    Two treatments give the two-sided signed-rank test:

    >>> pairs_test([("a", "b", d) for d in (1, 2, 3, 4, 5)]).pvalue_exact
    Fraction(1, 16)
    """
    options = take_options(shared)
    comparisons, reading = read(PAIRS, data, shared)
    return after_reading(reading, _mehra(comparisons, options))
