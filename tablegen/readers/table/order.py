"""The order of groups or occasions, from their labels."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import datetime
from itertools import pairwise

from ...core.errors import InputError
from ...core.names import index_of, some_of, warning
from ...core.numbers import listed
from .cells import is_number, number_of

_LEVELS = {"none": 0, "control": 0, "placebo": 0, "low": 1, "mid": 2, "medium": 2, "high": 3}
_DAYS = ("%Y %m %d", "%d %m %Y", "%m %d %Y", "%d %m %y", "%m %d %y", "%d %b %Y", "%b %d %Y")
_COARSER = ("%d %b %y", "%Y %m", "%m %Y", "%b %Y", "%Y %b")
_CLOCKS = ("", " %H %M", " %H %M %S", " %I %M %p", " %I %M %S %p")
_FORMATS = [day + clock for day in _DAYS for clock in _CLOCKS] + list(_COARSER)
_MONTH = (
    r"(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)"
    r"(?:uary|ruary|ch|il|e|y|ust|t|tember|ober|ember)?(?![a-z])"
)
_QUARTERS = ("jan", "apr", "jul", "oct")


def _date_fields(label: str) -> str:
    bare = re.sub(r"(?<=\d)(st|nd|rd|th|t)(?![a-z])", " ", label.casefold())
    bare = re.sub(r"(?<![a-z])q([1-4])\b", lambda q: f" {_QUARTERS[int(q[1]) - 1]} ", bare)
    return " ".join(re.split(r"[-/.,: ]+", re.sub(_MONTH, r"\1", bare))).strip()


def _date_orders(labels: Sequence[str]) -> list[list[int]]:
    """The labels' order by date, for each way to read them all that gives another order."""
    fields, orders = [_date_fields(label) for label in labels], []
    for pattern in _FORMATS:
        try:
            dates = [datetime.strptime(each, pattern) for each in fields]
        except ValueError:
            continue
        order = sorted(range(len(dates)), key=dates.__getitem__)
        if order not in orders:
            orders.append(order)
    return orders


def _days_of_year(labels: Sequence[str]) -> list[int] | None:
    """The day of the year of labels without a year, such as 'March' or '5 Mar'."""
    if all(re.search(_MONTH, label.casefold()) for label in labels):
        for pattern in ("%b", "%d %b", "%b %d"):
            with suppress(ValueError):
                dates = [
                    datetime.strptime(f"{_date_fields(x)} 2000", f"{pattern} %Y") for x in labels
                ]
                return [date.timetuple().tm_yday for date in dates]
    return None


def _within_a_year(days: list[int], what: str) -> tuple[list[int], str, list[str]]:
    """Order from January on, unless the dates as given run through New Year in no more time."""
    unchanged = list(range(len(days)))
    order = sorted(unchanged, key=days.__getitem__)
    if order == unchanged:
        return order, "by date", []
    if sum((b - a) % 366 for a, b in pairwise(days)) <= max(days) - min(days) + 3:
        order = unchanged
    text = f"the dates have no year, so check which {what} is first; see --order."
    return order, "by date", [warning(text)]


def natural_order(
    names: Sequence[str],
    given: Sequence[object] | None = None,
    mark: str = ".",
    what: str = "group",
) -> tuple[list[int], str, list[str]]:
    """The order, how it was found, and any warning. `mark` is the decimal mark."""
    unchanged = list(range(len(names)))
    if given is not None:
        order = [index_of(name, names, what) for name in listed("order", given)]
        if sorted(order) != unchanged:
            raise InputError(f"the order must name each {what} once: {some_of(names)}")
        return order, "as given", []
    if all(map(is_number, names)):
        values = [number_of(name, mark) or 0.0 for name in names]
        return sorted(unchanged, key=values.__getitem__), "by value", []
    if days := _days_of_year(names):
        return _within_a_year(days, what)
    by_date, warnings = _date_orders(names), []
    if len(by_date) == 1:
        return by_date[0], "by date", []
    if by_date:
        warnings.append("the dates may have the day or the month first; see --order.")
    figures = [re.findall(r"\d+(?:\.\d+)?", name) for name in names]
    if all(len(own) == 1 for own in figures):
        amounts = [float(own[0]) for own in figures]
        if sorted(amounts) not in (amounts, amounts[::-1]):
            warnings.append(
                f"the {what}s are not in the order of the numbers in their names; see --order."
            )
    levels = [_LEVELS[name.casefold()] for name in names if name.casefold() in _LEVELS]
    if sorted(levels) not in (levels, levels[::-1]):
        warnings.append(f"the {what}s are not in the order from low to high; see --order.")
    return unchanged, "as they first appear (see --order)", list(map(warning, warnings))
