"""The sizes of independent groups, given as k and n or one by one."""

from collections.abc import Mapping, Sequence
from typing import Any

from ...core.errors import InputError, TooLargeError
from ...core.numbers import listed, whole
from ...core.request import Request, known
from ..family import required

MAX_GROUPS = 1000
_MAX_SIZE = 10**12


def check_groups(k: int, most: int = MAX_GROUPS) -> int:
    if k < 2:
        raise InputError(f"at least 2 groups are needed; got {k}")
    if k > most:
        raise TooLargeError(f"{k:,} such groups are too many: at most {most:,} can be had")
    return k


def checked_sizes(given: Any, most_unequal: int = MAX_GROUPS) -> tuple[int, ...]:
    sizes = tuple(whole("a group's size", size, 1) for size in listed("sizes", given))
    check_groups(len(sizes), MAX_GROUPS if len(set(sizes)) == 1 else most_unequal)
    if max(sizes) > _MAX_SIZE:
        raise InputError(f"a group's size must be at most {_MAX_SIZE:.0e}")
    return sizes


def group_sizes(
    statistic: str, given: Mapping[str, Any], takes_n: bool = True, most_unequal: int = MAX_GROUPS
) -> tuple[int, ...]:
    if "sizes" not in given:
        k = check_groups(required(statistic, given, "k", 2))
        return checked_sizes([required(statistic, given, "n", 1) if takes_n else 1] * k)
    if len(given) > 1:
        raise InputError("give sizes alone, without k or n")
    return checked_sizes(given["sizes"], most_unequal)


def request_of(statistic: str, sizes: Sequence[int]) -> Request:
    """Equal sizes are known by k and n."""
    if len(set(sizes)) > 1:
        return Request(statistic, sizes=tuple(sizes))
    return Request(statistic, k=len(sizes), n=sizes[0])


def sizes_of(request: Request) -> tuple[int, ...]:
    return request.sizes or (known(request.n),) * known(request.k)


def pairs_across(sizes: Sequence[int]) -> int:
    """The pairs whose members are in different groups."""
    return (sum(sizes) ** 2 - sum(size**2 for size in sizes)) // 2
