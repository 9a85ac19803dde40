"""The sub-multisets U of one judge's scores, ordered by size, and the links between them."""

from collections import Counter
from functools import lru_cache
from itertools import product
from typing import NamedTuple

import numpy as np

from ..arrays import Ints


class ScoreSubsets(NamedTuple):
    first_of_size: Ints  # the sets of j scores are first_of_size[j] .. first_of_size[j + 1] - 1
    unused_sum: Ints  # of the scores outside U
    unused_min: Ints
    unused_max: Ints
    first_link: Ints  # U has a link for each distinct score s in it
    link_score: Ints  # s
    link_parent: Ints  # U - s
    endings: Ints  # rows (U, s, s - t), by rising t: all the scores are U, then s, then t
    endings_within: Ints  # [y]: how many have t <= y, up to the top score


@lru_cache(maxsize=64)
def subsets_of(scores: tuple[int, ...]) -> ScoreSubsets:
    values, copies = zip(*sorted(Counter(scores).items()), strict=True)
    sets = sorted(product(*(range(c + 1) for c in copies)), key=sum)
    number = {used: index for index, used in enumerate(sets)}
    links = [
        [
            (value, number[(*used[:i], used[i] - 1, *used[i + 1 :])])
            for i, value in enumerate(values)
            if used[i]
        ]
        for used in sets
    ]
    unused = np.array(copies) - np.array(sets)
    flat_links = np.array([link for own in links for link in own])
    endings = np.array([(u, s, s - t) for t, parent in links[-1] for s, u in links[parent]])
    arrays = (
        np.searchsorted([sum(used) for used in sets], np.arange(len(scores) + 2)),
        unused @ np.array(values),
        np.array(values)[(unused > 0).argmax(axis=1)],
        (np.array(values) * (unused > 0)).max(axis=1),
        np.cumsum([0, *map(len, links)]),
        flat_links[:, 0],
        flat_links[:, 1],
        endings,
        np.searchsorted(endings[:, 1] - endings[:, 2], np.arange(values[-1] + 1), side="right"),
    )
    return ScoreSubsets(*(np.ascontiguousarray(array, np.int64) for array in arrays))
