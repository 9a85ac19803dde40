"""Choose from a statistic's stored critical values the tables that a textbook would print."""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import groupby

from ...core.null import CriticalValue
from ...core.request import Request
from ...core.sheet import Sheet
from ...nulls.groups.sizes import sizes_of
from ...store.search import ByAlpha
from ..books import last_row
from ..books.critical import ValueOrError, critical_value_sheets
from ..books.shared import Style, mostly_by_sizes
from ..scales import Scale, all_scales

Rows = Mapping[Request, ByAlpha]

_TWO_LEVELS = ("0.05", "0.01")
_LEVELS_OF_A_LIST = ("0.1", "0.05", "0.01")
_ONE_SIDED_LEVELS = ("0.1", "0.05", "0.025", "0.01", "0.005", "0.001")
_TWO_SIDED_LEVELS = ("0.2", "0.1", "0.05", "0.02", "0.01", "0.002")
_LEVELS_OF_SQUARES = ("0.1", "0.05", "0.02", "0.01")
_PRINTED_N = {*range(1, 41), 45, *range(50, 101, 10)}
_MOST_ACROSS = 20  # objects, groups, or values in the second of two groups
_MOST_SIZES = 360  # in the list of designs for one number of groups, which then fits a page
_PARTIAL = {"p": 10, "k": 3, "n": 20}  # the largest in the table of partial rankings
_DECIMALS = 3


def printed_scale(request: Request) -> Scale:
    """A scale on which the values tend to a limit, or else the statistic's own."""
    scales = all_scales(request.statistic)
    return next((scale for scale in scales if last_row.is_standard(request, scale)), scales[0])


def _sheets(
    rows: Rows, levels: Sequence[str], scale: Scale, across: str | None, limit: bool = False
) -> list[Sheet]:
    alphas = [alpha for alpha in map(Fraction, levels) if any(alpha in r for r in rows.values())]
    cells: dict[tuple[Request, Fraction], ValueOrError] = {
        (request, alpha): row[alpha]
        for request, row in rows.items()
        for alpha in alphas
        if alpha in row
    }
    if not cells:
        return []
    for request in dict.fromkeys(map(last_row.infinite, rows)) if limit else ():
        points = zip(alphas, last_row.limiting_points(request, alphas), strict=True)
        cells |= {(request, alpha): x for alpha, x in points if isinstance(x, CriticalValue)}
    style = Style(scale, _DECIMALS, across, levels=False, narrow=True, doubts=False)
    return critical_value_sheets(cells, style)


def _of_sizes(rows: Rows, scale: Scale) -> Iterator[Sheet]:
    sizes = {request: sizes_of(request) for request in rows}
    if all(len(each) == 2 for each in sizes.values()):
        square = {r: rows[r] for r in rows if 2 <= min(sizes[r]) <= max(sizes[r]) <= _MOST_ACROSS}
        yield from _sheets(square, _LEVELS_OF_SQUARES, scale, None)
        return
    equal = {r: rows[r] for r in rows if len(set(sizes[r])) == 1 and sizes[r][0] > 1}
    yield from _sheets(equal, _LEVELS_OF_A_LIST, scale, "k", limit=True)
    unequal = sorted(rows.keys() - equal.keys(), key=lambda r: len(sizes[r]))
    for count in dict.fromkeys(len(sizes[r]) for r in unequal if len(set(sizes[r])) > 1):
        designs = [r for r in rows if len(sizes[r]) == count and _can_reject(rows[r])]
        listed: list[Request] = []
        for _, batch in groupby(sorted(designs, key=_largest), _largest):
            if count * len(longer := [*listed, *batch]) > _MOST_SIZES:
                break
            listed = longer
        yield from _sheets({r: rows[r] for r in listed}, _LEVELS_OF_A_LIST, scale, None)


def _largest(request: Request) -> int:
    return max(sizes_of(request))


def _can_reject(row: ByAlpha) -> bool:
    return any(found.value is not None for alpha, found in row.items() if alpha <= 0.1)


def _is_partial(request: Request) -> bool:
    """Whether it is a small design with some objects unranked."""
    if not (request.p and request.k and request.n) or request.k == request.p or request.n < 3:
        return False
    return all(request.parameters[name] <= most for name, most in _PARTIAL.items())


def textbook_sheets(stored: Rows, scale: Scale) -> Iterator[Sheet]:
    rows = {
        request: row
        for request, row in stored.items()
        if request.alternative in (None, "two-sided") and not (request.scores or request.blocks)
    }
    if not rows:
        return
    if mostly_by_sizes(rows) or all(request.k == 2 and not request.p for request in rows):
        yield from _of_sizes(rows, scale)
        return
    rows = {request: row for request, row in rows.items() if not request.sizes}
    first = next(iter(rows))
    across = "p" if first.p else "k" if first.k else None
    if across is None:
        levels = _TWO_SIDED_LEVELS if first.tails == 2 else _ONE_SIDED_LEVELS
        useful = {request: row for request, row in rows.items() if _can_reject(row)}
        yield from _sheets(useful, levels, scale, None, limit=True)
        return
    sizes = {request.n for request, row in rows.items() if _can_reject(row)} & _PRINTED_N
    rows = {r: rows[r] for r in rows if r.n in sizes and 3 <= r.parameters[across] <= _MOST_ACROSS}
    full = {r: rows[r] for r in rows if not (r.p and r.k) or r.k == r.p}
    few = len({request.parameters[across] for request in full}) <= len(_ONE_SIDED_LEVELS)
    yield from _sheets(full, _LEVELS_OF_A_LIST if few else _TWO_LEVELS, scale, across, limit=True)
    partial = {r: rows[r] for r in rows if _is_partial(r)}
    if any(request.k == 1 for request in partial):  # Otherwise they are full rankings again.
        yield from _sheets(partial, _TWO_LEVELS, scale, across)
