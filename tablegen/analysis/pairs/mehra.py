"""Mehra's signed-rank tests for paired comparisons of several treatments."""

import numpy as np

from tablegen_kernels.arrays import Floats

from ...core.errors import InputError
from ...core.names import plural
from ...core.table import Table
from ...nulls.blocks.permutation import BlockDesign, quadratic_form
from ..data import Comparisons
from ..inference import concluded
from ..options import Options
from ..outcome import Outcome
from ..permutation import chi_square_details, permutation_test
from ..ranks import connected_sets, invert_covariance, places_within
from ..rounding import tied_differences

_POINTER = (
    "For two treatments, `tablegen test signed-rank` also gives an interval and one-sided tests."
)


def _by_pair(data: Comparisons, amounts: Floats) -> Floats:
    sums = np.zeros((len(data.treatments),) * 2)
    np.add.at(sums, (data.first, data.second), amounts)
    return sums + sums.T


def analyse_pairs(data: Comparisons, options: Options) -> Outcome:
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
    details = chi_square_details(statistic, df)
    zeros, tied = size - len(kept), int((places.first != places.last)[kept].sum())
    reading = [
        f"{plural(zeros, 'zero difference')} (ranked, then ignored) and {tied:,} tied (midranks).",
        *rounding,
    ]
    if symbol == "L*":
        why = "differences are ranked within blocks" if np.ptp(given) else "some pairs never meet"
        reading.append(
            f"L* is used, as {why}; the treatments form {plural(p - df, 'connected set')}."
        )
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
    note = (
        "Each pair's sum is divided by the root of its number of comparisons."
        if symbol == "L"
        else ""
    )
    return Outcome(
        test="Mehra's signed-rank test",
        symbol=symbol,
        statistic=statistic,
        **concluded(found, options.alpha, "the treatments differ"),
        reading=reading,
        notes=[_POINTER] if p == 2 else [],
        details={"treatments": p, "comparisons": size, "zeros": zeros, **details},
        tables={
            "treatments": Table("Treatments, greatest first", columns, rows, note).hide_uniform(
                "set"
            )
        },
    )
