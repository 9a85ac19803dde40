"""Find a request, or all of a statistic's, in the user's tables or else in the shipped ones."""

import re
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import lru_cache, partial

from ..core.distribution import Distribution
from ..core.null import CriticalValue, is_counted, mapped_values, times
from ..core.request import Request
from ..nulls.model import Equivalent
from ..nulls.registry import FAMILIES, lower_tail, mirror_image
from .layout import CRITICAL_VALUES, DISTRIBUTIONS, relative_path, shipped_folder
from .reading import TableFile, open_table

ByAlpha = dict[Fraction, CriticalValue]


def _candidates(
    kind: str, request: Request, folders: Sequence[str]
) -> Iterator[tuple[TableFile, Equivalent]]:
    forms = [Equivalent(request), *FAMILIES[request.statistic].equivalents(request)]
    if request.alternative in ("less", "greater"):
        forms += [f._replace(request=f.request._replace(alternative="two-sided")) for f in forms]
    for folder in folders:
        for form in forms:
            if file := open_table(f"{folder}/{relative_path(kind, form.request)}", kind):
                yield file, form


converted_distribution = lru_cache(maxsize=256)(Equivalent.converted)


def _distribution_in(request: Request, folders: Sequence[str]) -> Distribution | None:
    for file, form in _candidates(DISTRIBUTIONS, request, folders):
        if found := file.distribution(form.request):
            if form.request == request:
                return found
            return converted_distribution(form, found, request, lower_tail(request))
    return None


def _critical_value_in(
    request: Request, alpha: Fraction, folders: Sequence[str]
) -> CriticalValue | None:
    """The one with the least error, which is a count if there is one."""
    rows = [
        converted_row(request, row, form)
        for file, form in _candidates(CRITICAL_VALUES, request, folders)
        if (
            row := file.critical_values(form.request).get(
                alpha * form.request.tails / request.tails
            )
        )
    ]
    if not any(map(is_counted, rows)) and (found := _distribution_in(request, folders)):
        return found.critical_value(alpha)
    return min(rows, key=uncertainty, default=None)


def converted_row(request: Request, row: CriticalValue, form: Equivalent) -> CriticalValue:
    if lower_tail(request) != lower_tail(form.request):
        row = mapped_values(row, partial(mirror_image, form.request))
    return times(mapped_values(row, form.at_hand), Fraction(request.tails, form.request.tails))


def uncertainty(row: CriticalValue) -> tuple[bool, float]:
    """Sorts counts first, and then estimates by their error."""
    return not is_counted(row), row.error


# The shipped tables do not change while a program runs.
@lru_cache(maxsize=16384)
def _shipped_distribution(request: Request) -> Distribution | None:
    return _distribution_in(request, [shipped_folder()])


@lru_cache(maxsize=2**17)
def _shipped_critical_value(request: Request, alpha: Fraction) -> CriticalValue | None:
    return _critical_value_in(request, alpha, [shipped_folder()])


def stored_distribution(request: Request, folders: Sequence[str]) -> Distribution | None:
    return (folders and _distribution_in(request, folders)) or _shipped_distribution(request)


def stored_critical_value(
    request: Request, alpha: Fraction, folders: Sequence[str]
) -> CriticalValue | None:
    own = _critical_value_in(request, alpha, folders) if folders else None
    if own and is_counted(own):
        return own
    return min(
        filter(None, [own, _shipped_critical_value(request, alpha)]), key=uncertainty, default=None
    )


def answers(used: str, asked: str) -> bool:
    """Whether an estimate by one method will do for another. Inversion betters any series."""
    return asked in ("auto", used) or (asked, used) == ("series", "inversion")


def serves(row: CriticalValue, method: str) -> bool:
    """Whether a stored value answers a question that asks for this method."""
    return is_counted(row) if method == "exact" else answers(row.method, method)


def stored_sizes(series: Request, folders: Sequence[str]) -> list[int]:
    """Every n for which the series is stored."""
    kind = DISTRIBUTIONS if FAMILIES[series.statistic].stores_counts else CRITICAL_VALUES
    sizes = set()
    for file, form in _candidates(kind, series._replace(n=1), [*folders, shipped_folder()]):
        if form.request.statistic != series.statistic:  # It serves one n alone.
            continue
        before, after = form.request._replace(n=0).label.split("n=0")
        pattern = re.compile(rf"{re.escape(before)}n=(\d+){re.escape(after)}")
        sizes |= {int(found[1]) for found in map(pattern.fullmatch, file.labels) if found}
    return sorted(sizes)


def _in_files(statistic: str, folders: Sequence[str]) -> Iterator[tuple[Request, ByAlpha]]:
    path = relative_path(CRITICAL_VALUES, Request(statistic))
    for folder in (*folders, shipped_folder()):
        if file := open_table(f"{folder}/{path}", CRITICAL_VALUES):
            for request in file.requests(statistic):
                yield request, file.critical_values(request)


def _served(
    stored: Request, row: ByAlpha, folders: Sequence[str]
) -> Iterator[tuple[Request, ByAlpha]]:
    """The requests that a row serves, as k = p - 1 serves full rankings."""
    family = FAMILIES[stored.statistic]
    twins = [form.request for form in family.equivalents(stored)]
    own = [twin for twin in twins if twin.statistic == stored.statistic]
    if own != twins:  # Another statistic's table may have a count where this has an estimate.
        for request in (stored, *own):
            yield request, {a: x for a in row if (x := stored_critical_value(request, a, folders))}
        return
    yield stored, row
    for twin in own:
        for form in family.equivalents(twin):
            if form.request == stored:
                yield twin, {alpha: converted_row(twin, x, form) for alpha, x in row.items()}


def stored_rows(statistic: str, folders: Sequence[str]) -> dict[Request, ByAlpha]:
    """Every stored row. Of two values for one cell the one with less error wins, as in a lookup."""
    rows: dict[Request, ByAlpha] = {}
    for stored in _in_files(statistic, folders):
        for request, row in _served(*stored, folders):
            held = rows.setdefault(request, {})
            for alpha, found in row.items():
                if alpha not in held or uncertainty(found) < uncertainty(held[alpha]):
                    held[alpha] = found
    return rows
