"""Read triple comparisons: ordered triples with counts, farm trials, or rankings of three."""

import re
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from tablegen_kernels.arrays import Ints

from ..analysis.data import OrderedTriples, Ratings, check_size
from ..analysis.scoring import orient
from ..core.errors import InputError
from ..core.names import fold, index_of, plural, some_of
from ..core.numbers import listed
from . import rankings, roles
from .cells import NO_NUMBER, text_of
from .preflib import Election
from .sheet import Column, Sheet, labels_of, role_word
from .source import FileOptions, load

_POSITIONS = {"a": 0, "b": 1, "c": 2}


class Layout(NamedTuple):
    judge: Column | None = None
    object: Column | None = None
    value: Column | None = None
    best: str | None = None
    items: Sequence[Column] | None = None
    times: Column | None = None
    trait: str | None = None
    panel: Column | None = None


class Blocks(NamedTuple):
    names: list[str]
    order: Ints  # [block, 3]; -1 where it is unknown
    row: Ints  # each block's first row
    told: str
    tied: int = 0


def _check_distinct(sheet: Sheet, names: list[str], codes: Ints) -> None:
    ascending = np.sort(codes, axis=1)
    for row in np.flatnonzero((np.diff(ascending) == 0).any(axis=1) & (ascending[:, 1] >= 0))[:1]:
        raise InputError(
            f"row {sheet.rows[row]}: {names[ascending[row, 1]][:60]} is twice in one triple"
        )


def _item_columns(sheet: Sheet, given: Sequence[Column]) -> list[int]:
    columns = [sheet.find(column) for column in listed("items", given)]
    if len(set(columns)) != 3 or len(columns) != 3:
        raise InputError("--items must name three different columns")
    return columns


def _traits(sheet: Sheet) -> dict[str, tuple[int, int]]:
    """The columns of best and worst for each trait."""
    ends: dict[str, dict[str, int]] = {"best": {}, "worst": {}}
    for column, word in enumerate(map(role_word, sheet.names)):
        if match := re.fullmatch(r"(.*)(best|worst)|(best|worst)(.*)", word):
            ends[match[2] or match[3]][match[1] or match[4] or ""] = column
    return {
        trait: (c, ends["worst"][trait])
        for trait, c in ends["best"].items()
        if trait in ends["worst"]
    }


def _farm_items(sheet: Sheet, layout: Layout, taken: set[int | None]) -> list[int]:
    if layout.items is not None:
        return _item_columns(sheet, layout.items)
    rest = [c for c in sheet.all if c not in taken and role_word(sheet.names[c]) not in roles.JUDGE]
    by_word = {role_word(sheet.names[c]): c for c in rest}
    for word in by_word:
        for endings in ("abc", "123"):
            if all(word[:-1] + ending in by_word for ending in endings):
                return [by_word[word[:-1] + ending] for ending in endings]
    if len(rest) != 3:
        raise sheet.undecided("which hold the three items", "--items A,B,C")
    return rest


def _chosen(sheet: Sheet, column: int, names: list[str], codes: Ints) -> Ints:
    """Which of each row's three items the column names: by letter, name or number. -1 for none."""
    texts = [fold(text_of(cell)) for cell in sheet.columns[column]]
    by_letter = all(text in _POSITIONS or text in NO_NUMBER for text in texts)
    keys, chosen = [fold(name) for name in names], np.full(len(texts), -1)
    owns = [[keys[code] if code >= 0 else None for code in own] for own in codes.tolist()]
    by_name = all(text in own or text in NO_NUMBER for text, own in zip(texts, owns, strict=True))
    for row, (text, own) in enumerate(zip(texts, owns, strict=True)):
        if text in own and (by_name or not (by_letter or text in "123")):
            chosen[row] = own.index(text)
        elif text in (*_POSITIONS, "1", "2", "3"):
            chosen[row] = _POSITIONS[text] if text in _POSITIONS else int(text) - 1
        elif text not in NO_NUMBER | {"not observed", "tie", "tied"}:
            raise InputError(
                f"{sheet.place(row, column)}: {text[:60]!r} is not A, B, C or an item of the row"
            )
    return chosen


def _farm(
    sheet: Sheet, layout: Layout, traits: dict[str, tuple[int, int]], taken: set[int | None]
) -> Blocks:
    trait = layout.trait or ("overall" if "overall" in traits else None)
    if trait is None and len(traits) > 1:
        raise InputError(f"there are several traits ({some_of(list(traits))}); give --trait")
    name = list(traits)[0 if trait is None else index_of(role_word(trait), list(traits), "trait")]
    columns = _farm_items(sheet, layout, taken | {c for pair in traits.values() for c in pair})
    names, codes = sheet.shared_labels(columns)
    _check_distinct(sheet, names, codes)
    best, worst = (_chosen(sheet, column, names, codes) for column in traits[name])
    for row in np.flatnonzero((best == worst) & (best >= 0))[:1]:
        raise InputError(f"row {sheet.rows[row]}: the best item is also the worst")
    known = (best >= 0) & (worst >= 0)
    order = np.take_along_axis(codes, np.column_stack([best, 3 - best - worst, worst]) % 3, axis=1)
    told = "three items with the best and the worst"
    told += f" for the trait {name}, of {some_of(list(traits))} (see --trait)" * (len(traits) > 1)
    return Blocks(names, np.where(known[:, None], order, -1), np.arange(len(order)), told)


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
    return Blocks(
        names, codes.reshape(-1, 3), np.arange(len(sheet.rows)), "ordered triples, best first"
    )


def _from_ratings(ratings: Ratings, best: str | None, rows: Ints, told: str) -> Blocks:
    places, sentence = orient(ratings, best)
    order, whole = np.full((ratings.judges, 3), -1), places.size == 3
    order[ratings.judge[whole], places.first[whole] - 1] = ratings.item[whole]
    tied = np.unique(ratings.judge[whole & (places.first != places.last)])
    kept = np.setdiff1d(np.arange(ratings.judges), tied)
    return Blocks(ratings.objects, order[kept], rows[kept], f"{told}. {sentence[:-1]}", len(tied))


def _ranked(sheet: Sheet, layout: Layout, taken: set[int | None], options: FileOptions) -> Blocks:
    columns = [c for c in sheet.all if c not in taken]
    names = [sheet.names[c] for c in columns]
    view = Sheet(
        names,
        [sheet.columns[c] for c in columns],
        sheet.rows,
        sheet.named,
        sheet.from_file,
        sheet.mark,
        notes=sheet.notes,
    )
    given = (None if c is None else sheet.title(sheet.find(c)) for c in layout[:3])
    cells = rankings.read_cells(view, rankings.Layout(None, *given), options)
    if repeat := cells.first_repeat():
        name = cells.objects[cells.item[repeat[1]]]
        raise InputError(
            f"row {sheet.rows[cells.row[repeat[1]]]}: {name[:60]} is twice in one triple"
        )
    present = ~np.isnan(cells.value)
    _, first, sizes = np.unique(cells.judge[present], return_index=True, return_counts=True)
    rows = cells.row[present][first]
    for row in rows[sizes > 3][:1]:
        raise InputError(
            f"the block at row {sheet.rows[row]} ranks more than 3 items; use the rankings test"
        )
    blocks = _from_ratings(cells.ratings(), layout.best, rows, cells.layout)
    empty = np.setdiff1d(cells.judge, cells.judge[present])
    empty_rows = cells.row[np.unique(cells.judge, return_index=True)[1]][
        np.isin(np.unique(cells.judge), empty)
    ]
    order = np.vstack([blocks.order, np.full((len(empty), 3), -1)])
    return blocks._replace(order=order, row=np.append(blocks.row, empty_rows))


def _blocks(sheet: Sheet, layout: Layout, taken: set[int | None], options: FileOptions) -> Blocks:
    if layout[:3] != (None,) * 3:
        return _ranked(sheet, layout, taken, options)
    places = [sheet.role(None, words) for words in roles.PLACES]
    rest = [c for c in sheet.all if c not in taken]
    if (traits := _traits(sheet)) and None in places:
        return _farm(sheet, layout, traits, taken)
    order = sheet.role(None, roles.ORDER) if len(rest) > 1 else rest[0] if rest else None
    if layout.items is not None:
        columns = _item_columns(sheet, layout.items)
    elif None not in places:
        columns = [column for column in places if column is not None]
    elif order is not None and sheet.role(None, roles.OBJECT) is None:
        return _written_orders(sheet, order)
    elif len(rest) == 3 and not (sheet.named and any(map(sheet.is_numeric, rest))):
        columns = rest
    else:
        return _ranked(sheet, layout, taken, options)
    names, codes = sheet.shared_labels(columns)
    return Blocks(names, codes, np.arange(len(codes)), "ordered triples, best first")


def _from_sheet(
    sheet: Sheet, layout: Layout, options: FileOptions
) -> tuple[Blocks, Ints, list[str], Ints]:
    trait = sheet.role(None, roles.TRAIT)
    if trait is not None and (layout.trait or sheet.distinct(trait) > 1):
        traits, codes = sheet.labels(trait)
        if layout.trait is None:
            raise InputError(f"there are several traits ({some_of(traits)}); give --trait")
        sheet = sheet.keeping(
            np.flatnonzero(codes == index_of(layout.trait, traits, "trait")).tolist()
        )
    elif layout.trait and not _traits(sheet):
        raise InputError(
            "--trait needs a column named trait, or columns such as yield_best and yield_worst"
        )
    count, panel = sheet.role(layout.times, roles.COUNT), sheet.role(layout.panel, roles.PANEL)
    if count is None and not sheet.named and len(sheet.names) in (2, 4) and panel is None:
        last = len(sheet.names) - 1
        count = (
            last
            if sheet.is_numeric(last) and not np.isnan(sheet.parsed(last).numbers).any()
            else None
        )
    blocks = _blocks(sheet, layout, {count, panel, trait}, options)
    _check_distinct(sheet.keeping(blocks.row.tolist()), blocks.names, blocks.order)
    counts = np.ones(len(sheet.rows), np.int64) if count is None else sheet.counts(count)
    panels, codes = ([], 0 * counts) if panel is None else sheet.required_labels(panel)
    sheet.notes += [
        f"Column {sheet.title(c)} holds the {what}."
        for c, what in ((count, "counts"), (panel, "panels"))
        if c is not None
    ]
    return blocks, counts[blocks.row], panels, codes[blocks.row]


def read_triples(
    data: Any, layout: Layout, options: FileOptions
) -> tuple[OrderedTriples, list[str]]:
    if (
        isinstance(data, Mapping)
        and data
        and all(isinstance(count, int) for count in data.values())
    ):
        data = [
            [*key, count] if isinstance(key, tuple) else [key, count] for key, count in data.items()
        ]
    loaded = load(data, options)
    if isinstance(loaded, Election):
        if np.bincount(loaded.ratings.judge).max() > 3:
            raise InputError("a ballot ranks more than 3 items; use the rankings test")
        blocks = _from_ratings(
            loaded.ratings, layout.best, np.arange(loaded.ratings.judges), "PrefLib"
        )
        counts, panels, panel = np.ones(len(blocks.row), np.int64), list[str](), 0 * blocks.row
    else:
        blocks, counts, panels, panel = _from_sheet(loaded, layout, options)
    whole = (blocks.order >= 0).all(axis=1)
    kept, incomplete = whole & (counts > 0), int(counts[~whole].sum())
    if not kept.any():
        raise InputError("no block ranks three items without ties")
    used, order = np.unique(blocks.order[kept], return_inverse=True)
    in_use, panel = np.unique(panel[kept], return_inverse=True)
    names, total = [blocks.names[i] for i in used], int(counts[kept].sum())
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
    return OrderedTriples(
        names, order.reshape(-1, 3), counts[kept], panels, panel
    ), reading + loaded.notes
