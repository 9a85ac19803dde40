"""Tables laid out as a book would."""

import math
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import islice
from typing import Any

from ..core.discrete import Discrete
from ..core.elementwise import is_array
from ..core.errors import InputError, TablegenError, TooLargeError
from ..core.numbers import Typed, checked_alphas
from ..core.options import ALPHAS, PROGRESS, TABLES, option, switch, with_options
from ..core.request import Request
from ..core.table import Table
from ..nulls.registry import canonical, family_of
from ..report.books import last_row
from ..report.books.critical import critical_value_book
from ..report.books.shared import Style, coordinates
from ..report.books.tails import tail_book
from ..report.figures import PRINTED_DIGITS, checked_digits
from ..report.scales import SCALE, checked_scale
from ..report.shown import ShownTable, shown
from ..store.batches import Found, find_critical_values, find_distributions
from ..store.grid import MAX_ENTRIES, PUBLISHED_GRIDS, expand
from ..store.layout import Folders, checked_folders
from ..store.search import stored_sizes
from .lookups import COMPUTE, METHOD

_USUAL_SIZES = range(3, 11)
_MOST_ESTIMATES = 10**5  # in one list of tails
_AUTHORS = ("stephens", "chacko", "pendergrass")


def _requests(
    statistic: str, parameters: Mapping[str, Any], folders: Sequence[str]
) -> list[Request]:
    """Without n, every n that is stored."""
    given = {name for name, value in parameters.items() if value is not None}
    takes_n, as_published = "n" in family_of(statistic).parameters, statistic in PUBLISHED_GRIDS
    if given & {"n", "sizes", "blocks"} or not takes_n or (as_published and not given):
        return expand([statistic], parameters)
    return [
        request._replace(n=n)
        for request in expand([statistic], {**parameters, "n": 2})
        for n in stored_sizes(request.series, folders) or _USUAL_SIZES
    ]


def _limit_rows(statistic: str, parameters: Mapping[str, Any]) -> tuple[Any, list[Request]]:
    """The finite values of n, and the requests for an infinite one."""
    n: Any = parameters.get("n")
    given = list(islice(n, MAX_ENTRIES + 1)) if is_array(n) else [n]
    finite = [each for each in given if each not in (math.inf, "inf")]
    if len(finite) == len(given):
        return given if is_array(n) else n, []
    requests = expand([statistic], {**parameters, "n": last_row.SOME_N})
    return finite, list(map(last_row.infinite, requests))


def _check_across(across: str | None, requests: Sequence[Request], tail: bool) -> None:
    axes = coordinates(requests)[requests[0]]
    offered: list[str] = [name for name in ("p", "k", "n") if name in axes]
    if not tail:
        offered.append("alpha")
    if across is not None and across not in offered:
        choice = f"choose from {', '.join(offered)}" if offered else "leave across out"
        raise InputError(
            f"this table of {requests[0].statistic} has no {across} to go across; {choice}"
        )


def _listable(null: Found) -> Found:
    if isinstance(null, Discrete) and null.error and len(null.support) > _MOST_ESTIMATES:
        return TooLargeError(f"{null.request} has too many values to list; look one up")
    return null


def _check_available(cells: Iterable[object]) -> None:
    """Warn of unavailable cells, since CSV and JSON have no footnotes. Raise if all are."""
    every = list(cells)
    errors = [cell for cell in every if isinstance(cell, TablegenError)]
    if len(errors) == len(every):
        raise errors[0]
    if errors:
        told = f"{len(errors):,} of {len(every):,} entries are unavailable: {errors[0]}"
        warnings.warn(told, stacklevel=3)


@with_options()
def show(
    statistic: str,
    *,
    alpha: Typed | Iterable[Typed] | None = ALPHAS,
    tail: bool = switch("Every attainable value with its tail, in place of critical values."),
    across: str | None = option(
        ("alpha", "p", "k", "n"), "What goes across the top; by default alpha, or n for `tail`."
    ),
    scale: str | None = SCALE,
    digits: int | None = PRINTED_DIGITS,
    levels: bool = option("bool", "Print the attained level beside each value.", True),
    errata: bool = switch("In a published table, mark the cells that it prints differently."),
    method: str = METHOD,
    tables: Folders = TABLES,
    compute: bool = COMPUTE,
    progress: bool | None = PROGRESS,
    **parameters: Any,
) -> ShownTable:
    """A table of critical values or of tails, or a published table with the right values.

    Parameters
    ----------
    statistic : str
        As for `distribution`; or 'stephens-1' to 'stephens-4', 'chacko-1' or 'chacko-2', for
        that layout. Where p, k, n or alpha is not given, it goes as in the paper.
    **parameters
        p, k and n, each a number or a list; scores, sizes, blocks or alternative. Without n,
        every stored n. `math.inf` among the n adds the large-sample row.

    Returns
    -------
    ShownTable
        A list of tidy rows, with `render(format)` and `to_frame()`. It prints as a book would.

    Raises
    ------
    InputError
        If an option does not suit the statistic.
    TooLargeError, NotStoredError
        If every cell is unavailable. If only some are, there is a warning.

    References
    ----------
    .. [1] Stephens, L. J. (1972). A Partial Ordering of p Populations. PhD thesis, Oklahoma
       State University. Tables I to IV.
    .. [2] Chacko, V. J. (1963). Testing homogeneity against ordered alternatives. Annals of
       Mathematical Statistics 34(3), 945-956. Tables I and II.

    Examples
    --------
    >>> table = show("S", p=4, k=2, n=[7, 8], alpha=0.05)
    >>> [row["value"] for row in table]
    [50.75, 56]
    """
    digits = checked_digits(digits)
    if str(statistic).lower().startswith(_AUTHORS):
        from ..published.editions import edition

        options: dict[str, Any] = {
            "alpha": alpha,
            "across": across,
            "scale": scale,
            "method": None if method == "auto" else method,
        }
        options |= {"tables": tables, "tail": tail or None, "levels": not levels or None}
        given = {name: x for name, x in (parameters | options).items() if x is not None}
        document = edition(statistic.lower(), given, errata, digits, compute, progress)
        return ShownTable(document.tidy, document)
    statistic, folders = canonical(statistic), checked_folders(tables)
    if errata:
        raise InputError("errata are marked only in a published table, such as stephens-1")
    style = Style(checked_scale(statistic, scale), digits, across, levels)
    for name, values in parameters.items():
        if isinstance(values, Iterator):  # The large-sample row reads them a second time.
            parameters[name] = list(islice(values, MAX_ENTRIES + 1))
    n, infinite = _limit_rows(statistic, parameters)
    requests = [] if infinite and not n else _requests(statistic, parameters | {"n": n}, folders)
    _check_across(across, requests + infinite, tail)
    if tail:
        if not family_of(statistic).stores_counts:
            raise InputError(f"{statistic} has no list of values; use lookup --value for its tail")
        if alpha is not None or not levels:
            raise InputError("a table of tails has no alpha and no levels")
        if infinite:
            raise InputError("a table of tails has no row for n = inf")
        nulls = find_distributions(requests, folders, compute, progress, method)
        nulls = {request: _listable(nulls[request]) for request in requests}
        _check_available(nulls.values())
        document = tail_book(nulls, style)
    else:
        alphas = checked_alphas(alpha)
        found = find_critical_values(requests, alphas, folders, compute, progress, method)
        found |= {request: last_row.limiting_points(request, alphas) for request in infinite}
        _check_available(cell for row in found.values() for cell in row)
        document = critical_value_book(found, alphas, style)
    return ShownTable(document.tidy, document)


def compare(*tables: str) -> dict[str, Table]:
    """Recompute published tables, and list the cells that they print differently.

    Parameters
    ----------
    *tables : str
        Any of 'stephens-1' to 'stephens-4', 'chacko-1', 'chacko-2', and 'pendergrass-2' to
        'pendergrass-4'; or an author's name for all of his. By default, all.

    Returns
    -------
    dict of tables
        'summary' and 'differences', and with Stephens' Table II 'approximations'.

    References
    ----------
    .. [1] Stephens, L. J. (1972). A Partial Ordering of p Populations. PhD thesis, Oklahoma State
       University.
    .. [2] Chacko, V. J. (1963). Testing homogeneity against ordered alternatives. Annals of
       Mathematical Statistics 34, 945-956.
    .. [3] Pendergrass, R. N. (1957). The Rank Analysis of Triple Comparisons. PhD thesis, Virginia
       Polytechnic Institute.

    Examples
    --------
    >>> [summary] = compare("stephens-1")["summary"]
    >>> summary["cells"], summary["agree"]
    (425, 410)
    """
    from ..published.comparison import compare_tables

    return shown(compare_tables(tables))
