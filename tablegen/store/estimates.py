"""Check critical values that have no stored distribution. A seeded sample is estimated afresh."""

import random
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import partial

from ..core.errors import TooLargeError
from ..core.null import UNCOUNTED, CriticalValue, is_counted
from ..core.request import Request
from ..nulls.registry import lower_tail, model_of
from .methods import Effort, draws_within, estimate
from .reading import TableFile

_SAMPLE = {"inversion": 12, "series": 12, "monte-carlo": 2, "exact": 200}  # entries of a file
_SIMULATION, _BRIEF_SIMULATION = (10**6, 5e9), (10**5, 2e8)  # the most draws, and nanoseconds


def seeded_sample(file: TableFile, requests: Sequence[Request]) -> set[Request]:
    """Of the entries that state an error, which is 0 for a count whose distribution was dropped."""
    methods = {}
    for request in requests:
        rows = file.rows(request) or {"method": [], "error": []}
        pairs = zip(rows["method"], rows["error"], strict=True)
        methods[request] = {method for method, error in pairs if error is not None}
    chosen = set()
    for method, size in _SAMPLE.items():
        having = [request for request in requests if method in methods[request]]
        chosen.update(random.Random(0).sample(having, min(size, len(having))))
    return chosen


def _is_ordered(request: Request, rows: Iterable[CriticalValue]) -> bool:
    values = [row.value for row in sorted(rows, key=lambda row: row.alpha) if row.value is not None]
    return values == sorted(values, reverse=not lower_tail(request))


def dropped_count_faults(
    request: Request, rows: Sequence[CriticalValue], recompute: bool
) -> Iterator[str]:
    outcomes = model_of(request).outcomes()
    levels = [(Fraction(row.level or 0), row.alpha) for row in rows if row.value is not None]
    if not all(0 < level <= alpha and outcomes % level.denominator == 0 for level, alpha in levels):
        yield "a level exceeds its alpha, or is no share of the outcomes"
    elif not _is_ordered(request, rows):
        yield "a smaller alpha has a less extreme value"
    elif recompute:
        yield from _unlike_an_estimate(request, rows)


def _unlike_an_estimate(request: Request, rows: Sequence[CriticalValue]) -> Iterator[str]:
    """By inversion or the series, or by Monte Carlo where there is neither."""
    effort = Effort(progress=False, draws=partial(draws_within, *_BRIEF_SIMULATION), series_error=1)
    if (offer := estimate(model_of(request), effort)) is None:
        return
    fresh = offer.distribution()
    for row in rows:
        level, wrong = float(row.level or 0), False
        with suppress(TooLargeError):  # Alpha is lost in the estimate's error.
            rival = fresh.critical_value(row.alpha)
            # A value that is surely within alpha, with a higher level, would be the critical one.
            wrong = level + rival.error < (rival.level or 0) <= row.alpha - rival.error
        if row.value is not None:
            tail = fresh.pvalue(row.value)
            wrong = wrong or abs(tail - level) > tail.error
        if wrong:
            yield f"at alpha = {float(row.alpha):g} it is outside the error of {offer.method}"


def estimate_faults(
    request: Request, rows: Sequence[CriticalValue], recompute: bool
) -> Iterator[str]:
    estimates = [row for row in rows if not is_counted(row) and row.value is not None]
    if not all(
        row.error > 0 and row.level is not None and 0 <= row.level <= float(row.alpha)
        for row in estimates
    ):
        yield "a level exceeds its alpha, or lacks its error"
        return
    for method in UNCOUNTED:
        same = [row for row in estimates if row.method == method]
        if not _is_ordered(request, same):
            yield "a smaller alpha has a less extreme value"
        if same and recompute:
            yield from _unlike_fresh(request, method, same)


def _unlike_fresh(request: Request, method: str, rows: Sequence[CriticalValue]) -> Iterator[str]:
    effort = Effort(method, progress=False, draws=partial(draws_within, *_SIMULATION))
    if (offer := estimate(model_of(request), effort)) is None:
        return
    fresh = offer.distribution()
    for row in rows:
        level = fresh.pvalue(row.value)
        moved = method != "monte-carlo" and fresh.critical_value(row.alpha).value not in (
            row.value,
            row.neighbour,
        )
        if abs(level - row.level) > row.error + level.error or (moved and row.neighbour is None):
            yield f"at alpha = {float(row.alpha):g} it differs from a fresh computation"
