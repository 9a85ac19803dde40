"""Groups of objects that were not shown to differ, and their letters."""

from collections.abc import Sequence
from string import ascii_letters

import numpy as np
from numpy.typing import NDArray

_MOST_GROUPS = 1000


def _lowest(members: int) -> int:
    return (members & -members).bit_length() - 1


def alike_groups(differs: NDArray[np.bool_]) -> list[list[int]] | None:
    """Two objects share a group if and only if they do not differ, and no group can grow.

    Groups need not be runs of neighbours. None if there are too many to be of use.
    """
    rows = np.packbits(~differs & ~np.eye(len(differs), dtype=bool), axis=1, bitorder="little")
    alike = [int.from_bytes(row.tobytes(), "little") for row in rows]  # sets, as bits
    unjoined, groups = list(alike), list[list[int]]()
    for first in range(len(alike)):
        if not alike[first]:
            groups.append([first])
        while unjoined[first]:
            group, candidates = [first], alike[first]
            while candidates:
                group.append(_lowest(candidates & unjoined[first] or candidates))
                candidates &= alike[group[-1]]
            members = sum(1 << j for j in group)
            for j in group:
                unjoined[j] &= ~members
            groups.append(sorted(group))
            if len(groups) > _MOST_GROUPS:
                return None
    return sorted(groups)


def letters(groups: Sequence[Sequence[int]], objects: int) -> list[str]:
    """Each object's letters: a to z and A to Z; then a2 and so on, with spaces between."""
    own: list[list[str]] = [[] for _ in range(objects)]
    for number, group in enumerate(groups):
        turn, letter = divmod(number, len(ascii_letters))
        for j in group:
            own[j].append(ascii_letters[letter] + (str(turn + 1) if turn else ""))
    between = " " if len(groups) > len(ascii_letters) else ""
    return [between.join(each) for each in own]
