"""The designs that a published table's layout is filled with: the paper's, or the user's."""

from collections.abc import Mapping, Sequence
from typing import Any

from ..core.errors import InputError, TooLargeError
from ..store.grid import MAX_ENTRIES, whole_numbers
from .cells import printed_rows

Design = tuple[int, ...]


def printed_sizes(table: str, names: Sequence[str]) -> list[Design]:
    """The values of these parameters that a printed table covers, in its order."""
    return list(dict.fromkeys(tuple(int(row[n]) for n in names) for row in printed_rows(table)))


def designs(table: str, names: Sequence[str], given: Mapping[str, Any]) -> list[Design]:
    """A parameter that is not given goes as in the paper, and beyond it as the paper would."""
    printed = printed_sizes(table, names)

    def usual(start: Design) -> Sequence[int]:
        axis = len(start)
        if own := {design[axis] for design in printed if design[:axis] == start}:
            return sorted(own)
        every = sorted({design[axis] for design in printed})
        if start and names[axis] == "k" and every[-1] == printed[-1][0] - 1:
            return range(every[0], max(start[0], every[0] + 1))  # The paper goes up to p - 1.
        return every

    found: list[Design] = [()]
    for name in names:
        asked = whole_numbers(name, given[name]) if name in given else None
        starts, found = found, []
        for start in starts:
            values = asked or usual(start)
            if len(found) + len(values) > MAX_ENTRIES:
                raise TooLargeError(f"the grid has over {MAX_ENTRIES:,} entries; show it in parts")
            found += [(*start, x) for x in values if name != "k" or not start or x <= start[0]]
    if not found:
        raise InputError("k must be at most p")
    return found
