"""The order statistics of all sums a + b, for Hodges and Lehmann's estimates, never listed."""

import math

import numpy as np

from tablegen_kernels.arrays import Floats, Ints

_MOST_LISTED = 2000


class PairSums:
    """Each of `first` plus each of `second`. With no `second`, each pair of `first` once, and each
    value with itself: twice Walsh's averages."""

    def __init__(self, first: Floats, second: Floats | None = None) -> None:
        self._rows = np.sort(first)
        self._columns = self._rows if second is None else np.sort(second)
        self._starts = np.arange(len(first)) if second is None else np.zeros(len(first), np.int64)
        self.size = int((len(self._columns) - self._starts).sum())

    def ends(self, limit: float) -> Ints:
        """For each of the sorted `first`, how many of the others give a sum of at most `limit`."""
        rows, columns = self._rows, np.concatenate([[-np.inf], self._columns, [np.inf]])
        ends = np.searchsorted(self._columns, (limit - rows)[::-1], "right")[::-1]
        # That subtraction rounds otherwise than the sums do. Where it misled, bisect on the sums.
        wrong = np.flatnonzero((rows + columns[ends] > limit) | (rows + columns[ends + 1] <= limit))
        low, high = np.zeros(len(wrong), np.int64), np.full(len(wrong), len(columns) - 1)
        while (high - low > 1).any():
            middle = (low + high) // 2
            within = rows[wrong] + columns[middle] <= limit
            low, high = np.where(within, middle, low), np.where(within, high, middle)
        ends[wrong] = low
        return ends

    def count_through(self, limit: float) -> int:
        """How many are at most the limit."""
        return int(np.maximum(self.ends(limit) - self._starts, 0).sum())

    def at(self, place: int) -> float:
        """The sum with `place` others before it; infinite beyond the ends."""
        if not 0 <= place < self.size:
            return math.copysign(math.inf, place)
        rows, columns = self._rows, self._columns
        # Bisect on the value. In each row, the columns from `low` up to `high` are still in doubt.
        low, high = self._starts, np.full(len(rows), len(columns))
        while (widths := high - low).sum() > _MOST_LISTED:
            left = widths > 0
            least = (rows[left] + columns[low[left]]).min()
            most = (rows[left] + columns[high[left] - 1]).max()
            if least == most:
                return float(least)
            limit = np.clip(least / 2 + most / 2, least, np.nextafter(most, least))
            middle = np.clip(self.ends(limit), low, high)
            before = (middle - self._starts).sum()
            low, high = (middle, high) if before <= place else (low, middle)
        row = np.repeat(np.arange(len(rows)), widths)
        column = np.arange(len(row)) - (widths.cumsum() - high)[row]
        return float(np.sort(rows[row] + columns[column])[place - (low - self._starts).sum()])

    def median(self) -> float:
        return (self.at((self.size - 1) // 2) + self.at(self.size // 2)) / 2
