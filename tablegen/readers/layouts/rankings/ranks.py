"""Whether rows of numbers are rankings, and which columns make them so."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import gammaln

from tablegen_kernels.arrays import Floats, Ints

from ....analysis.ranks import places_within
from ....analysis.scoring import ranking_styles
from ...table.codes import CODES
from ...table.profile import Profile
from ..wide_columns import sample_of

NEARLY_ALL = 0.8
SURE = float(np.log(1000))  # evidence at which chance is no explanation
_MOST_COLUMNS_SEARCHED, _MOST_COLUMNS_WITH_GAP, _MOST_ROWS_SEARCHED = 200, 30, 200
_ROUNDING = 1e-9


class RankingEvidence(NamedTuple):
    share: float  # of rankings, among the rows with two or more values
    evidence: float  # -log of the chance that so many rows of small numbers are rankings
    perfect: bool = False  # every row adds up as a ranking does


def are_rankings(judge: Ints, value: Floats, judges: int) -> NDArray[np.bool_]:
    """Whether each judge ranks. Ties may have midranks, or go 1, 1, 3 or 1, 1, 2."""
    judge, value = judge[~np.isnan(value)], value[~np.isnan(value)]
    if not len(value):
        return np.ones(judges, bool)
    return np.asarray(ranking_styles(judge, value, judges, places_within(judge, value)).any(axis=0))


def ranking_rows(rows: Floats) -> NDArray[np.bool_]:
    n, p = rows.shape
    return are_rankings(np.repeat(np.arange(n), p), rows.ravel(), n)


def _ranks_in(columns: Sequence[Profile]) -> Floats:
    """The first rows, with 0 for what is unranked: an empty cell, or a code for one."""
    rows = sample_of(columns)
    is_code = np.isin(rows, CODES) & ((rows < 0) | (rows > len(columns)))
    return np.where(is_code | np.isnan(rows), 0, rows)


def _evidence(ranked: Ints) -> Floats:
    """Of the k^k ways to fill k cells with 1..k, k! are rankings."""
    return np.asarray(ranked * np.log(np.maximum(ranked, 1)) - gammaln(ranked + 1))


def _add_up(rows: Floats) -> NDArray[np.bool_]:
    ranked = np.count_nonzero(rows, axis=-1)
    return np.asarray(rows.sum(axis=-1) == ranked * (ranked + 1) / 2)


def _have_no_ties(rows: Floats) -> NDArray[np.bool_]:
    """Whether each row's ranks all differ. Any number of objects may be unranked."""
    rising = np.sort(rows)
    return np.asarray(((np.diff(rising) > 0) | (rising[..., 1:] == 0)).all(axis=-1))


def _are_strict(rows: Floats) -> NDArray[np.bool_]:
    """Rankings without ties. Those with ties, such as 1, 3, 3, 3, are as common among ratings."""
    return _add_up(rows) & _have_no_ties(rows)


def are_rankings_in_full(rows: Floats) -> NDArray[np.bool_]:
    return np.asarray(ranking_rows(rows) & _add_up(rows))


def depend_as_ranks(columns: Sequence[Profile]) -> bool:
    """Whether the rows stop being rankings once each column is shuffled.

    Ratings that are nearly always 1, 2 and 3 form rankings too, but still do so then.
    """
    rows = _ranks_in(columns)[:_MOST_ROWS_SEARCHED]
    shuffled = np.random.default_rng(0).permuted(np.tile(rows, (50, 1, 1)), axis=1)
    chance = max(_are_strict(shuffled).mean(), 1e-3)
    return bool(-np.log(chance) * _are_strict(rows).sum() > SURE)


def ranking_evidence(columns: Sequence[Profile]) -> RankingEvidence:
    rows = _ranks_in(columns)
    ranked = np.count_nonzero(rows, axis=1)
    fitting = ranking_rows(np.where(rows == 0, np.nan, rows))
    share = (fitting & (ranked > 1)).sum() / max((ranked > 1).sum(), 1)
    evidence = _evidence(ranked[fitting & _are_strict(rows)]).sum()
    return RankingEvidence(float(share), float(evidence), bool((fitting & _add_up(rows)).all()))


def are_untied(columns: Sequence[Profile]) -> bool:
    """Whether nearly every row has its own place for each object that it ranks, gaps or none."""
    rows = _ranks_in(columns)
    untied = _have_no_ties(rows) & (rows.max(axis=1) <= len(columns))
    return bool(untied.mean() >= NEARLY_ALL)


def _best_run(rows: Floats, starts: int) -> tuple[float, slice]:
    """The adjacent columns that most surely add up as rankings do, and the evidence.

    The run begins in one of the first `starts` columns.
    """
    best, found, worth = 0.0, slice(0), _evidence(np.arange(rows.shape[1] + 1))
    for start in range(starts):
        sums, ranked = rows[:, start:].cumsum(axis=1), (rows[:, start:] != 0).cumsum(axis=1)
        fitting = (sums == ranked * (ranked + 1) / 2) & (ranked > 1)
        enough = fitting.sum(axis=0) >= NEARLY_ALL * (ranked > 1).sum(axis=0)
        evidence = (worth[ranked] * fitting).sum(axis=0) * enough
        last = len(evidence) - int(evidence[::-1].argmax())
        if evidence[last - 1] > best + _ROUNDING:
            best, found = evidence[last - 1], slice(start, start + last)
    return best, found


def _best_set(columns: list[Profile]) -> list[Profile]:
    """A run of columns, which may have one stranger within it."""
    rows = _ranks_in(columns)[:_MOST_ROWS_SEARCHED]
    best, run = _best_run(rows, len(columns) - 1)
    found = columns[run]
    for gap in range(1, len(columns) - 1) if len(columns) <= _MOST_COLUMNS_WITH_GAP else ():
        evidence, run = _best_run(np.delete(rows, gap, axis=1), gap)
        if evidence > best + _ROUNDING:
            best, found = evidence, (columns[:gap] + columns[gap + 1 :])[run]
    return found


def _without_idle(columns: list[Profile]) -> list[Profile]:
    """Where the others are ranked in full, a column with no ranks is no object."""
    ranked = _ranks_in(columns) != 0
    used = ranked.any(axis=0)
    full = ranked[:, used].all(axis=1).sum() >= NEARLY_ALL * ranked.any(axis=1).sum()
    return [c for c, own in zip(columns, used, strict=True) if own or not full]


def ranking_sets(columns: Sequence[Profile]) -> list[list[Profile]]:
    """Sets of columns that form a ranking in nearly every row."""
    if not 2 <= len(columns) <= _MOST_COLUMNS_SEARCHED:
        return []
    rows = _ranks_in(columns)
    odd = (rows < 0) | (rows > len(columns)) | (2 * rows % 1 > 0)
    rest = [
        c for c, share in zip(columns, odd.mean(axis=0), strict=True) if share <= 1 - NEARLY_ALL
    ]
    found = []
    while len(rest) > 1 and (best := _best_set(rest)):
        found.append(_without_idle(best))
        rest = [column for column in rest if column not in best]
    return [
        own for own in found if (v := ranking_evidence(own)).share >= NEARLY_ALL and v.evidence > 0
    ]


def codes_among_ranks(rows: Floats) -> list[float]:
    """The values, too large or small for a rank, without which the rows are rankings."""
    rows = rows[:1000]
    strange = (rows < 0) | (rows > rows.shape[1])
    codes = np.unique(rows[strange])
    if not 0 < len(codes) <= 2 or strange.all():
        return []
    rest = np.where(strange, np.nan, rows)
    if np.isin(codes, CODES).all():
        return list(map(float, codes)) if ranking_rows(rest).mean() >= NEARLY_ALL else []
    ranked = np.count_nonzero(rest > 0, axis=1)
    sure = _add_up(np.nan_to_num(rest)).all() and _evidence(ranked).sum() > SURE / 2
    return [float(codes[0])] if sure and len(codes) == 1 else []
