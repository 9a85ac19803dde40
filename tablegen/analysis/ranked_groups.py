"""Independent groups with their values ranked together, as every rank test of groups needs them."""

from typing import NamedTuple

import numpy as np

from tablegen_kernels.arrays import Floats, Ints

from ..core.errors import InputError
from ..core.table import Table
from .data import Groups, groups_of
from .outcome import GroupsPicture
from .ranks import pooled_ranks

ASSUMPTION = (
    "The test is of equal distributions, not of medians alone: unequal spreads or shapes can also "
    "make p small. It takes the values to be independent."
)


class RankedGroups(NamedTuple):
    groups: Groups
    values: list[Floats]
    doubled: list[Ints]  # twice the midranks, which are whole numbers
    ties: list[int]  # the numbers of equal values, from the lowest up
    reading: list[str]

    @property
    def ranks(self) -> Groups:
        """The groups with midranks in place of their values."""
        return groups_of(self.groups.names, [each / 2 for each in self.doubled])

    def table(self) -> Table:
        rows = (
            (name, len(values), float(np.median(values)), float(doubled.mean() / 2))
            for name, values, doubled in zip(
                self.groups.names, self.values, self.doubled, strict=True
            )
        )
        return Table("Groups", ("group", "n", "median", "mean_rank"), rows)

    def reading_with_ties(self) -> list[str]:
        tied = sum(count for count in self.ties if count > 1)
        told = [f"{tied:,} values are tied, and get midranks."] if tied else []
        return self.reading + told

    def picture(self, letters: list[str] | None = None, caption: str = "") -> GroupsPicture:
        names, (group_column, value_column) = self.groups.names, self.groups.columns
        return GroupsPicture(names, self.values, letters, value_column, group_column, caption)


def check_two_or_more(groups: Groups) -> None:
    if len(groups.names) < 2:
        raise InputError(f"at least 2 groups are needed; the data has {len(groups.names)}")


def rank_groups(groups: Groups) -> RankedGroups:
    check_two_or_more(groups)
    if groups.values is None:
        raise InputError("a rank test needs the observations, not summary figures")
    doubled, reading = pooled_ranks(groups.values)
    ties = np.unique(doubled, return_counts=True)[1]
    if len(ties) == 1:
        raise InputError("the values have no spread at all, so there is nothing to test")
    by_group = np.split(doubled, groups.sizes.cumsum()[:-1])
    return RankedGroups(groups, groups.values, by_group, ties.tolist(), reading)
