"""The order of groups, occasions or answers, from their labels."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from ...core.errors import InputError
from ...core.names import index_of, some_of
from ...core.numbers import listed
from .cells import days_of, is_number, number_of, seconds_of

_AMOUNT = re.compile(r"(\D*?)((?:(?<!\w)-)?\d[\d.,]*(?<![.,]))(\D*)")

_BACKWARDS = re.compile(r"(?i)\d\W*(?:[a-z]+ )?(?:before|prior|ago|earlier|bce?|bp)\b")
_CYCLIC = re.compile(r"(?i)week|wk|month|hour|^\d\d?:\d\d")


class Order(NamedTuple):
    items: list[int]
    how: str


def given_order(names: Sequence[str], given: Sequence[object], what: str) -> Order:
    order = [index_of(name, names, what) for name in listed("order", given)]
    if sorted(order) != list(range(len(names))):
        raise InputError(f"the order must name each {what} once: {some_of(names)}")
    return Order(order, "as given")


def _by(keys: Sequence[float | None], how: str) -> Order | None:
    known = [key for key in keys if key is not None]
    if len(set(known)) < len(keys):
        return None
    return Order(sorted(range(len(known)), key=known.__getitem__), how)


def order_of_values(names: Sequence[str], mark: str) -> Order | None:
    """Of labels that are all numbers, ISO dates or durations."""
    numbers = [number_of(name, mark) if is_number(name) else seconds_of(name) for name in names]
    return _by(numbers, "by value") or _by(list(map(days_of, names)), "by date")


def order_of_amounts(names: Sequence[str], mark: str) -> Order | None:
    """Of labels that differ only in one number, such as 5 mg and 10 mg, or week2 and week10."""
    parts = [match for name in names if (match := _AMOUNT.fullmatch(name[:100].casefold()))]
    units = {(part[1].strip(), part[3].strip().removesuffix("s")) for part in parts}
    if len(parts) < len(names) or len(units) > 1:
        return None
    return _by([number_of(part[2], mark) for part in parts], "by value")


def has_rival(names: Sequence[str], order: Order) -> bool:
    """Whether the labels' numbers can be read in another way: D-7 as -7, 3.10 as a version,
    15.04 as a day, or week 2 as next year's. The order in which they stand is the evidence."""
    if all(map(_BACKWARDS.search, names)):
        return True
    start = order.items[0]
    is_rotated = start and order.items == [*range(start, len(names)), *range(start)]
    if is_rotated and all(map(_CYCLIC.search, names)) and list(names) != sorted(names):
        return True
    parts = [match for name in names if (match := _AMOUNT.fullmatch(name[:100]))]
    if len(parts) < len(names) or order.items == sorted(order.items):
        return False
    falls = order.items == sorted(order.items, reverse=True)
    if falls and all(part[1].endswith("-") for part in parts):
        return True
    halves = [part[2].split(".") for part in parts]
    if not all(len(own) == 2 and "".join(own).isdecimal() for own in halves):
        return False
    if falls:  # as doses may
        is_uneven = len({len(minor) for _, minor in halves}) > 1
        return is_uneven and any(minor[1:].endswith("0") for _, minor in halves)
    versions = [(int(major), int(minor)) for major, minor in halves]
    dates = [(b, a) for a, b in versions if 1 <= a <= 31 and (1 <= b <= 12 or 1900 <= b <= 2100)]
    return any(len(own) == len(names) and own == sorted(own) for own in (versions, dates))
