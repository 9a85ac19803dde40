"""Read triple comparisons: find their layout, their counts and their panels of judges."""

import re
from collections.abc import Collection, Mapping
from typing import Any, NamedTuple

import numpy as np

from tablegen_kernels.arrays import Ints

from ..analysis.data import OrderedTriples, check_size
from ..core.errors import InputError
from ..core.names import index_of, plural, some_of
from . import roles
from .farm_trials import read_farm_trial, traits_in
from .preflib import Election
from .ranked_triples import read_ballots, read_ranked
from .sheet import Column, Sheet, labels_of
from .source import FileOptions, load
from .table.cells import NO_NUMBER, text_of
from .triple_blocks import Blocks, Layout, check_distinct, item_columns

_ORDERED = "ordered triples, best first"


class Counted(NamedTuple):
    blocks: Blocks
    times: Ints
    panels: list[str]
    panel: Ints


def _written_orders(sheet: Sheet, column: int) -> Blocks:
    """Cells such as 132, or A > C > B."""
    cells = []
    for row, text in enumerate(map(text_of, sheet.columns[column])):
        items = re.split(r" ?[>,;] ?" if re.search("[>,;]", text) else " ?[- ] ?", text)
        items = list(text) if len(items) == 1 else items
        if text.casefold() in NO_NUMBER:
            items = [""] * 3
        if len(items) != 3:
            raise InputError(f"{sheet.place(row, column)}: expected an order such as 132 or A>C>B")
        cells += items
    names, codes = labels_of(cells)
    return Blocks(names, codes.reshape(-1, 3), np.arange(len(sheet.rows)), _ORDERED)


def _blocks(
    sheet: Sheet, layout: Layout, taken: Collection[int | None], options: FileOptions
) -> Blocks:
    if any(column is not None for column in layout.ranking_columns):
        return read_ranked(sheet, layout, taken, options)
    places = [c for words in roles.PLACES if (c := sheet.role(None, words)) is not None]
    if len(places) < 3 and traits_in(sheet):
        return read_farm_trial(sheet, layout, taken)
    rest = [c for c in sheet.all if c not in taken]
    order = rest[0] if len(rest) == 1 else sheet.role(None, roles.ORDER)
    if layout.items is not None:
        columns = item_columns(sheet, layout.items)
    elif len(places) == 3:
        columns = places
    elif order is not None and sheet.role(None, roles.OBJECT) is None:
        return _written_orders(sheet, order)
    elif len(rest) == 3 and not (sheet.named and any(map(sheet.is_numeric, rest))):
        columns = rest
    else:
        return read_ranked(sheet, layout, taken, options)
    if sheet.role(layout.times, roles.COUNT) is None:
        sheet.warn_of_counts([c for c in rest if c not in columns])
    names, codes = sheet.shared_labels(columns)
    return Blocks(names, codes, np.arange(len(codes)), _ORDERED)


def _rows_of_trait(sheet: Sheet, column: int | None, trait: str | None) -> Sheet:
    if column is None:
        if trait and not traits_in(sheet):
            raise InputError(
                "--trait needs a column named trait, or columns such as yield_best and yield_worst"
            )
        return sheet
    traits, codes = sheet.labels(column)
    if trait is not None:
        return sheet.keeping(np.flatnonzero(codes == index_of(trait, traits, "trait")).tolist())
    if len(traits) > 1:
        raise InputError(f"there are several traits ({some_of(traits)}); give --trait")
    return sheet


def _count_column(sheet: Sheet, given: Column | None, panel: int | None) -> int | None:
    """Without a header, counts follow an order or its three items."""
    if given is not None or sheet.named:
        return sheet.role(given, roles.COUNT)
    last = len(sheet.names) - 1
    counts = panel is None and last in (1, 3) and not np.isnan(sheet.parsed(last).numbers).any()
    return last if counts else None


def _from_sheet(sheet: Sheet, layout: Layout, options: FileOptions) -> Counted:
    trait = sheet.role(None, roles.TRAIT)
    sheet = _rows_of_trait(sheet, trait, layout.trait)
    panel = sheet.role(layout.panel, roles.PANEL)
    count = _count_column(sheet, layout.times, panel)
    blocks = _blocks(sheet, layout, {count, panel, trait}, options)
    check_distinct([sheet.rows[row] for row in blocks.row], blocks.names, blocks.order)
    counted = _once_each(blocks)
    if count is not None:
        counted = counted._replace(times=sheet.counts(count)[blocks.row])
        sheet.notes.append(f"Column {sheet.title(count)} holds the counts.")
    if panel is not None:
        panels, codes = sheet.required_labels(panel)
        counted = counted._replace(panels=panels, panel=codes[blocks.row])
        sheet.notes.append(f"Column {sheet.title(panel)} holds the panels.")
    return counted


def _once_each(blocks: Blocks) -> Counted:
    return Counted(blocks, np.ones_like(blocks.row), [], np.zeros_like(blocks.row))


def _as_rows(data: Any) -> Any:
    """A dict of counts by triple becomes a row for each."""
    if not (isinstance(data, Mapping) and data and all(isinstance(n, int) for n in data.values())):
        return data
    return [
        [*key, count] if isinstance(key, tuple) else [key, count] for key, count in data.items()
    ]


def read_triples(
    data: Any, layout: Layout, options: FileOptions
) -> tuple[OrderedTriples, list[str]]:
    loaded = load(_as_rows(data), options)
    if isinstance(loaded, Election):
        blocks, times, panels, panel = _once_each(read_ballots(loaded.ratings, layout.best))
    else:
        blocks, times, panels, panel = _from_sheet(loaded, layout, options)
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
        f"Layout: {blocks.told}.",
    ]
    if blocks.tied or incomplete:
        reading.append(
            f"Blocks left out: {blocks.tied:,} with ties, and {incomplete:,} with missing ranks."
        )
    panels = [panels[i] for i in in_use] if panels else []
    triples = OrderedTriples(names, order.reshape(-1, 3), times[kept], panels, panel)
    return triples, [*reading, *loaded.notes, *blocks.doubts]
