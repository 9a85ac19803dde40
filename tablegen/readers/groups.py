"""Read groups, and put them in their order."""

from collections.abc import Iterable, Mapping
from functools import partial
from typing import Any

from ..analysis.data import Groups
from ..core.errors import check_choice
from ..core.names import plural, some_of
from .files.grid import Preview
from .files.opening import is_file
from .layouts.groups import GroupColumns, read_samples
from .loading import FileOptions, load_columns, load_table, refuse_ranking_options
from .table.order import natural_order
from .table.table import DataTable


def _check_groups(layout: GroupColumns, start: DataTable, _: Preview) -> None:
    """Refuse a large file whose first rows already have too many groups."""
    read_samples(start, layout)


def _load(data: Any, layout: GroupColumns, options: FileOptions) -> DataTable:
    """In a plain list or array, each item is a group."""
    is_table = is_file(data) or isinstance(data, Mapping) or hasattr(data, "columns")
    if is_table or not isinstance(data, Iterable):
        return load_table(data, options, partial(_check_groups, layout))
    items = list(data)
    if items and isinstance(items[0], Mapping):
        return load_table(items, options)
    return load_columns(items, options)


def read_groups(
    data: Any, layout: GroupColumns, options: FileOptions, ordered: bool = True
) -> tuple[Groups, list[str]]:
    """Unless the test is of `ordered` groups, the order only says which of two is the first."""
    if layout.layout is not None:
        check_choice("layout", layout.layout, ("wide", "long"))
    refuse_ranking_options(options)
    table = _load(data, layout, options)
    groups, told, by_code = read_samples(table, layout)
    order, how, warnings = natural_order(groups.names, layout.order, table.spelling.mark)
    if by_code and layout.order is None:
        order, how, warnings = list(range(len(order))), "by their codes (see --order)", []
    names = [groups.names[i] for i in order]
    values = groups.values and [groups.values[i] for i in order]
    groups = groups._replace(
        names=names, sizes=groups.sizes[order], means=groups.means[order], values=values
    )
    reading = [
        f"{plural(int(groups.sizes.sum()), 'observation')} in {plural(len(names), 'group')}.",
        f"Layout: {told}.",
        f"Order, {how}: {some_of(names, 30)}.",
    ]
    if ordered:
        return groups, reading + table.notes + warnings
    return groups, (reading if len(names) == 2 else reading[:-1]) + table.notes
