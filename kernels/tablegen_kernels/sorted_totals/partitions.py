"""Sorted vectors of totals as partitions, numbered without a hash table.

`fewer[d, s, m]` counts the descending vectors of d non-negative entries with sum s whose
largest entry is below m. In lexicographic order a vector r of p entries has the number

    sum over j of fewer[p - j, r[j] + ... + r[p - 1], r[j]],

and the vectors with no entry above m are the first fewer[p, s, m + 1].
"""

import numpy as np

from ..arrays import Ints

# Counts are cut off here: no such array fits in memory, and sums of them stay within int64.
TOO_MANY = 2**44


def count_partitions(parts: int, total: int, largest: int) -> int:
    """fewer[parts, total, largest + 1] without the table, as a Gaussian binomial coefficient."""
    total = min(total, parts * largest - total)
    series = np.zeros(total + 1, np.int64)
    series[0] = 1
    for part in range(1, min(parts, total) + 1):
        if largest + part <= total:
            series[largest + part :] -= series[: total + 1 - largest - part].copy()
        padded = np.append(series, np.zeros(-len(series) % part, np.int64))
        series = padded.reshape(-1, part).cumsum(axis=0).ravel()[: total + 1]
        if series.max() >= TOO_MANY:
            return TOO_MANY
    return int(series[total])


def partition_table(parts: int, total: int, largest: int) -> Ints:
    """`fewer` for up to `parts` entries, sums up to `total` and entries up to `largest`."""
    fewer = np.zeros((parts + 1, total + 1, largest + 2), np.int64)
    fewer[0, 0, 1:] = 1
    for d in range(1, parts + 1):
        for lead in range(min(largest, total) + 1):
            fewer[d, lead:, lead + 1] = fewer[d - 1, : total + 1 - lead, lead + 1]
        np.cumsum(fewer[d], axis=1, out=fewer[d])
        np.minimum(fewer[d], TOO_MANY, out=fewer[d])
    return fewer


def largest_entry(fewer: Ints, d: int) -> Ints:
    """For each sum of the last d entries, the most that the entry before them can be."""
    parts, total, largest = fewer.shape[0] - 1, fewer.shape[1] - 1, fewer.shape[2] - 2
    return np.asarray(np.minimum((total - np.arange(total + 1)) // (parts - d), largest))


def longest_remainder_array(fewer: Ints, d: int) -> int:
    """The most remainders of d entries that can follow one prefix."""
    return int(fewer[d, np.arange(fewer.shape[1]), largest_entry(fewer, d) + 1].max())


def insertion_map_lengths(fewer: Ints, d: int, top_score: int) -> Ints:
    """[s, v]: how many remainders of d entries and sum s can have v inserted into them.

    v is a total less a score, so the remainder has no entry above v + top_score.
    """
    entry = largest_entry(fewer, d)[:, None]
    inserted = np.arange(fewer.shape[2])[None, :]
    lengths = np.take_along_axis(fewer[d], np.minimum(inserted + top_score, entry) + 1, axis=1)
    return np.where(inserted <= entry, lengths, 0)
