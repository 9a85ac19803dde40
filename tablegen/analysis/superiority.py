"""An interval for the probability of superiority, by Brunner and Munzel's studentised test.

A table says how many of each distinct value the first group holds, from the lowest value up.
"""

import math
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from tablegen_kernels.arrays import Floats, Ints

_MOST_TABLES, _MOST_CELLS = 50_000, 3 * 10**6
_FEWEST_DRAWS, _DRAWS_IN_A_TAIL = 9999, 50
_TIE = 1e-9


class Superiority(NamedTuple):
    low: float
    high: float
    side: str  # 'greater' or 'less' where the test rejects a half, and otherwise empty
    statistic: float | None
    method: str  # of the critical values: 'permutation', 'monte-carlo' or 't'; or 'none'


def _studentised(tables: Ints, ties: Ints) -> tuple[Floats, Floats, list[Floats]]:
    """For each table: the estimate, its standard error, and each group's part of the variance."""
    parts = []
    for own, other in ((ties - tables, tables), (tables, ties - tables)):
        size, others = int(own[0].sum()), int(other[0].sum())
        beaten = (other.cumsum(axis=1) - other / 2) / others
        mean = np.einsum("ij,ij->i", own, beaten) / size
        parts.append(np.einsum("ij,ij->i", own, (beaten - mean[:, None]) ** 2) / size / (size - 1))
    # Groups that lie wholly apart get the variance that one tie between them would give.
    return mean, np.sqrt(np.maximum(sum(parts), 0.5 / (size * others) ** 2)), parts[::-1]


def _every_table(ties: Ints, size: int) -> tuple[Ints, Floats] | None:
    """With their chances; None if they are too many."""
    tables, held, left = np.zeros((1, 0), np.int64), np.zeros(1, np.int64), int(ties.sum())
    for copies in ties.tolist():
        left -= copies
        fewest = np.maximum(size - held - left, 0)
        choices = np.minimum(size - held, copies) - fewest + 1
        if choices.sum() > min(_MOST_TABLES, _MOST_CELLS / len(ties)):
            return None
        parent = np.repeat(np.arange(len(held)), choices)
        taken = np.arange(len(parent)) - (choices.cumsum() - choices - fewest)[parent]
        tables, held = np.column_stack([tables[parent], taken]), held[parent] + taken
    log_ways = -(special.gammaln(tables + 1) + special.gammaln(ties - tables + 1)).sum(axis=1)
    return tables, special.softmax(log_ways)


def _drawn_tables(seen: Ints, ties: Ints, draws: int, seed: int) -> tuple[Ints, Floats]:
    """The data counts as one more draw. Which group is the first changes nothing."""
    size, values = int(seen.sum()), int(ties.sum())
    way: Any = "count" if values < 10 * len(ties) else "marginals"
    random = np.random.default_rng(seed)
    drawn = random.multivariate_hypergeometric(ties, min(size, values - size), draws, method=way)
    tables = np.vstack([seen, drawn if 2 * size <= values else ties - drawn])
    tables = np.vstack([tables, ties - tables]) if 2 * size == values else tables
    return tables, np.full(len(tables), 1 / len(tables))


def _critical_values(seen: Ints, ties: Ints, level: float, seed: int) -> tuple[list[float], str]:
    """What the statistic, and its negative, must exceed."""
    sizes = int(seen.sum()), int((ties - seen).sum())
    draws = max(_FEWEST_DRAWS, math.ceil(_DRAWS_IN_A_TAIL / level))
    listed = _every_table(ties, sizes[0])
    if listed is None and draws * len(ties) > _MOST_CELLS:
        parts = np.maximum(np.ravel(_studentised(seen[None], ties)[2]), 1e-100)
        df = parts.sum() ** 2 / (parts**2 / np.subtract(sizes, 1)).sum()  # Satterthwaite's
        return [-float(special.stdtrit(df, level))] * 2, "t"
    tables, chances = listed or _drawn_tables(seen, ties, draws, seed)
    estimates, errors, _ = _studentised(tables, ties)
    statistics, found = (estimates - 0.5) / errors, []
    for signed in (statistics, -statistics):
        order = np.argsort(-signed)
        first = chances[order].cumsum()[:-1].searchsorted(level * (1 + _TIE), "right")
        found.append(float(signed[order[first]]))
    return found, "permutation" if listed else "monte-carlo"


def _lower_limit(estimate: float, error: float, critical: float, most: float) -> tuple[float, bool]:
    """With whether the test rejects a half. The limit is on the side of a half that agrees.

    The estimate less so many errors is too high near 1, where the error vanishes. So the limit is
    no higher than that on the logit scale, nor than `most`.
    """
    rejects = (estimate - 0.5) / error > critical + _TIE * max(abs(critical), 1)
    limit = min(estimate - critical * error, most, estimate)
    if 0 < estimate < 1:
        reach = critical * error / (estimate * (1 - estimate))
        limit = min(limit, float(special.expit(special.logit(estimate) - reach)))
    return max(limit, 0.5 if rejects else 0.0), rejects


def superiority_interval(
    first: Ints, second: Ints, alternative: str, alpha: Fraction, seed: int
) -> Superiority:
    """The groups come as twice their pooled midranks."""
    fewest = min(len(first), len(second))
    if fewest < 2:
        return Superiority(0.0, 1.0, "", None, "none")
    both = np.bincount(np.concatenate([first, second]))
    seen, ties = np.bincount(first, minlength=len(both))[both > 0], both[both > 0]
    estimate, error = (float(each[0]) for each in _studentised(seen[None], ties)[:2])
    level = float(alpha) / (2 if alternative == "two-sided" else 1)
    (upper, lower), method = _critical_values(seen, ties, level, seed)
    # With a superiority of x, the groups lie wholly apart with a chance of at most x^fewest.
    most = level ** (1 / fewest)
    low, above = short, below = 0.0, False
    if alternative != "less":
        low, above = _lower_limit(estimate, error, upper, most)
    if alternative != "greater":
        short, below = _lower_limit(1 - estimate, error, lower, most)
    side = "greater" if above else "less" if below else ""
    return Superiority(low, 1 - short, side, (estimate - 0.5) / error, method)
