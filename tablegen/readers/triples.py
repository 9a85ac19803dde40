"""Read triple comparisons: their counts and their panels of judges."""

from collections.abc import Mapping
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from tablegen_kernels.arrays import Ints

from ..analysis.data import OrderedTriples, check_size
from ..core.errors import InputError
from ..core.names import index_of, plural, some_of
from .files.grid import Preview
from .layouts.preflib import Election
from .layouts.triples import (
    TripleBlocks,
    TripleColumns,
    TripleRequest,
    check_distinct,
    read_ballots,
    read_blocks,
    traits_in,
)
from .loading import FileOptions, load
from .table import words
from .table.profile import Profile
from .table.table import Column, DataTable


class CountedBlocks(NamedTuple):
    blocks: TripleBlocks
    times: Ints
    panels: list[str]
    panel: Ints


def _rows_of_trait(table: DataTable, column: Profile | None, trait: str | None) -> DataTable:
    if column is None:
        if trait and not traits_in(table):
            raise InputError(
                "--trait needs a column named trait, or columns such as yield_best and yield_worst"
            )
        return table
    traits, codes = column.labels
    if trait is not None:
        return table.keeping(np.flatnonzero(codes == index_of(trait, traits, "trait")).tolist())
    if len(traits) > 1:
        raise InputError(f"there are several traits ({some_of(traits)}); give --trait")
    return table


def _count_column(table: DataTable, given: Column | None, panel: Profile | None) -> Profile | None:
    """Without a header, counts follow an order or its three items."""
    if given is not None or table.named:
        return table.role(given, words.COUNT)
    last = table.columns[-1]
    counts = panel is None and last.position in (1, 3) and len(last.present) == len(table.rows)
    return last if counts else None


def _from_table(table: DataTable, layout: TripleColumns, options: FileOptions) -> CountedBlocks:
    trait = table.role(None, words.TRAIT)
    table = _rows_of_trait(table, trait, layout.trait)
    trait = trait and table.at(trait.position)
    panel = table.role(layout.panel, words.PANEL)
    count = _count_column(table, layout.times, panel)
    request = TripleRequest(
        layout, [count, panel, trait], options.get("question"), options.get("footer") is None
    )
    blocks = read_blocks(table, request)
    check_distinct([table.rows[row] for row in blocks.row], blocks.names, blocks.order)
    counted = _once_each(blocks)
    if count is not None:
        counted = counted._replace(times=count.counts()[blocks.row])
        table.notes.append(f"Column {count.title} holds the counts.")
    if panel is not None:
        panels, codes = panel.required_labels()
        counted = counted._replace(panels=panels, panel=codes[blocks.row])
        table.notes.append(f"Column {panel.title} holds the panels.")
    return counted


def _once_each(blocks: TripleBlocks) -> CountedBlocks:
    return CountedBlocks(blocks, np.ones_like(blocks.row), [], np.zeros_like(blocks.row))


def _as_rows(data: Any) -> Any:
    """A dict of counts by triple becomes a row for each."""
    if not (isinstance(data, Mapping) and data and all(isinstance(n, int) for n in data.values())):
        return data
    return [
        [*key, count] if isinstance(key, tuple) else [key, count] for key, count in data.items()
    ]


def _check_triples(
    layout: TripleColumns, options: FileOptions, start: DataTable, large: Preview
) -> None:
    if len(_from_table(start, layout, options).blocks.row) == len(start.rows):
        check_size(large.rows, 0, 0)


def read_triples(
    data: Any, layout: TripleColumns, options: FileOptions
) -> tuple[OrderedTriples, list[str]]:
    if options.get("average"):
        raise InputError("--average does not apply to triples")
    loaded = load(_as_rows(data), options, partial(_check_triples, layout, options))
    if isinstance(loaded, Election):
        blocks, times, panels, panel = _once_each(read_ballots(loaded.ratings, layout.best))
    else:
        blocks, times, panels, panel = _from_table(loaded, layout, options)
    whole = (blocks.order >= 0).all(axis=1)
    kept, incomplete = whole & (times > 0), int(times[~whole].sum())
    if not kept.any():
        raise InputError("no block ranks three items without ties")
    used, order = np.unique(blocks.order[kept], return_inverse=True)
    in_use, panel = np.unique(panel[kept], return_inverse=True)
    names, total = [blocks.names[i] for i in used], int(times[kept].sum())
    check_size(total, len(names), 0)
    reading = [
        f"{plural(total, 'triple')} of {len(names)} treatments ({some_of(names)}).",
        f"Layout: {blocks.layout}.",
    ]
    if blocks.tied or incomplete:
        reading.append(
            f"Blocks left out: {blocks.tied:,} with ties, and {incomplete:,} with missing ranks."
        )
    panels = [panels[i] for i in in_use] if panels else []
    triples = OrderedTriples(names, order.reshape(-1, 3), times[kept], panels, panel)
    return triples, [*reading, *loaded.notes, *blocks.warnings]
