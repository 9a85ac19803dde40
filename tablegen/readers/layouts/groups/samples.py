"""What every layout of groups is asked, and is read into."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from tablegen_kernels.arrays import Floats

from ....analysis.data import Groups, groups_of
from ....core.errors import InputError
from ....core.names import plural
from ...table.codes import code_warning, outlying_codes
from ...table.table import Column, Table


class GroupColumns(NamedTuple):
    layout: str | None = None
    group: Column | None = None
    value: Column | None = None
    order: Sequence[object] | None = None


class Read(NamedTuple):
    groups: Groups  # as they first appear
    layout: str


def samples(table: Table, names: list[str], values: list[Floats], dropped: int, told: str) -> Read:
    for name, own in zip(names, values, strict=True):
        if not len(own):
            raise InputError(f"group {name[:60]} has no values")
    table.notes += [f"{plural(dropped, 'missing value')} dropped."] * (dropped > 0)
    table.notes += code_warning(outlying_codes(np.concatenate(values))) if values else []
    return Read(groups_of(names, values), told)


def warn_of_pairing(table: Table, sign: str, flags: str = "") -> None:
    table.warn(
        f"{sign}, but this test takes the groups to be independent; for repeated measures, use "
        f"`tablegen test trend`{flags and ' with '}{flags}."
    )
