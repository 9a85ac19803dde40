"""Matching the names that users give, and listing names in messages."""

from collections.abc import Sequence

from .errors import InputError
from .numbers import listed

WARNING = "Warning: "


def fold(name: object) -> str:
    """A name as it is matched: without regard to letter case or stray spaces."""
    return " ".join(str(name).split()).casefold()


def index_of(name: object, names: Sequence[str], what: str) -> int:
    if str(name) in names:
        return names.index(str(name))
    matches = [i for i, known in enumerate(names) if fold(known) == fold(name)]
    # A survey's object may be given by its whole heading, such as 'Order these [Plum]'.
    matches = matches or [i for i, known in enumerate(names) if str(name).endswith(f"[{known}]")]
    if len(matches) != 1:
        raise InputError(f"there is no {what} {str(name)!r}; there are {some_of(names)}")
    return matches[0]


def some_of(names: Sequence[str], most: int = 12) -> str:
    shown = ", ".join(name[:60] for name in names[:most])
    return shown if len(names) <= most else f"{shown} and {len(names) - most:,} more"


def warning(text: str) -> str:
    """A sentence of a report's reading that is also raised as a warning."""
    return WARNING + text


def plural(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def partition(
    groups: Sequence[Sequence[object]], names: Sequence[str], what: str
) -> list[list[int]]:
    """The groups' members by number. Names in no group form one more group."""
    groups = listed("groups", groups)
    if any(isinstance(group, str) or not group for group in groups):
        raise InputError(f"groups must be lists of one or more {what}s")
    members = [[index_of(name, names, what) for name in group] for group in groups]
    used = [i for group in members for i in group]
    if len(set(used)) < len(used):
        raise InputError(f"each {what} can be named only once")
    rest = sorted(set(range(len(names))) - set(used))
    return [*members, rest] if rest else members
