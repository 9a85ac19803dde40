"""The layouts of triples: ordered triples, farm trials, and rankings of three objects."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from tablegen_kernels.arrays import Ints

from ...analysis.data import OrderedTriples, Ratings, check_size
from ...analysis.scoring import orientation
from ...core.errors import InputError, Offer, Question
from ...core.names import fold, index_of, plural, some_of
from ..checks import check_labels
from ..reading import Reading
from ..table import words
from ..table.cells import NO_NUMBER, text_of
from ..table.column import Column, titles
from ..table.labels import labels_of
from ..table.table import Table, Taken
from .rankings import read_cells
from .rankings.ballots import names_in

Traits = dict[str, tuple[Column, Column]]  # the columns of the best and the worst

_PLACES = ({"first", "1st", "best"}, {"second", "2nd", "middle"}, {"third", "3rd", "last", "worst"})
_NO_ANSWER = NO_NUMBER | {"not observed", "tie", "tied"}
_UNANSWERED, _UNKNOWN = -1, -2
_ORDERED = "ordered triples, best first"
_NOUNS = "triples", "treatments"


class Blocks(NamedTuple):
    names: list[str]
    order: Ints  # [block, 3], best first; -1 where it is unknown
    row: Ints  # each block's first row
    layout: str
    tied: int = 0  # blocks left out for their ties


def _check_distinct(rows: Sequence[int], names: list[str], codes: Ints) -> None:
    ascending = np.sort(codes, axis=1)
    middle = ascending[:, 1]
    for block in np.flatnonzero((np.diff(ascending) == 0).any(axis=1) & (middle >= 0))[:1]:
        raise InputError(f"row {rows[block]}: {names[middle[block]][:60]} is twice in one triple")


def _from_ratings(ratings: Ratings, best: str | None, rows: Ints, layout: str) -> Blocks:
    if np.bincount(ratings.judge).max() > 3:
        raise Question("a judge ranks more than 3 items", [Offer({}, "rankings")])
    _, places, _, [sentence, *_] = orientation(ratings, best, "the order within a triple")
    order, whole = np.full((ratings.judges, 3), -1), places.size == 3
    order[ratings.judge[whole], places.first[whole] - 1] = ratings.item[whole]
    tied = np.unique(ratings.judge[whole & (places.first != places.last)])
    kept = np.setdiff1d(np.arange(ratings.judges), tied)
    return Blocks(ratings.objects, order[kept], rows[kept], f"{layout}. {sentence[:-1]}", len(tied))


def _read_ranked(reading: Reading, taken: Taken) -> Blocks:
    """Any layout of rankings, with three objects to a judge."""
    cells = read_cells(reading, taken)
    if repeat := cells.first_repeat():
        row, name = reading.table.rows[cells.row[repeat[1]]], cells.objects[cells.item[repeat[1]]]
        raise InputError(f"row {row}: {name[:60]} is twice in one triple")
    _, first_cell, judge = np.unique(cells.judge, return_index=True, return_inverse=True)
    rows, sizes = cells.row[first_cell], np.bincount(judge, ~np.isnan(cells.value))
    blocks = _from_ratings(
        cells.ratings(reading), reading.asked.best, rows[sizes > 0], cells.layout
    )
    empty = rows[sizes == 0]
    order = np.vstack([blocks.order, np.full((len(empty), 3), -1)])
    return blocks._replace(order=order, row=np.append(blocks.row, empty))


def _traits_in(table: Table) -> Traits:
    best, worst = dict[str, Column](), dict[str, Column]()
    for column in table.columns:
        if match := re.fullmatch(r"(.*)(best|worst)|(best|worst)(.*)", column.word):
            end, trait = match[2] or match[3], match[1] or match[4] or ""
            (best if end == "best" else worst)[trait] = column
    return {trait: (best[trait], worst[trait]) for trait in best if trait in worst}


def _one_trait(names: list[str], given: str | None) -> int:
    if given is not None:
        return index_of(given, names, "trait")
    if len(names) > 1 and "overall" not in names:
        raise Question("there are several traits", [Offer({"trait": name}) for name in names])
    return names.index("overall") if "overall" in names else 0


def _given_items(reading: Reading) -> list[Column]:
    items = [] if reading.asked.items is None else reading.given_list(reading.asked.items)
    if len(items) != 3 and reading.asked.items is not None:
        raise InputError("--items must name three different columns")
    return items


def _items(table: Table, taken: Taken) -> list[Column]:
    """Columns named like item_a, item_b and item_c, or else the only three left."""
    rest = [c for c in table.rest(taken) if c.word not in words.ID]
    by_word = {c.word: c for c in rest}
    for word in by_word:
        for endings in ("abc", "123"):
            if all(word[:-1] + ending in by_word for ending in endings):
                return [by_word[word[:-1] + ending] for ending in endings]
    if len(rest) != 3:
        raise InputError(f"give --items, three of the columns {some_of(titles(rest))}")
    return rest


def _position(answer: str, choices: Sequence[str | None]) -> int:
    if answer in choices:
        return choices.index(answer)
    return _UNANSWERED if answer in _NO_ANSWER else _UNKNOWN


def _positions(reading: Reading, ends: Sequence[Column], names: list[str], codes: Ints) -> Ints:
    """[best or worst, row]. All the answers are names, or letters, or numbers: never a mixture."""
    absent = set(map(fold, reading.asked.na))
    texts = ([fold(text_of(cell)) for cell in column.cells] for column in ends)
    answers = [["" if text in absent else text for text in own] for own in texts]
    keys = [*map(fold, names), None]  # A missing item has the code -1.
    by_name = [[keys[code] for code in own] for own in codes.tolist()]
    readings = [
        np.array([list(map(_position, column, choices)) for column in answers])
        for choices in (by_name, [("a", "b", "c")] * len(codes), [("1", "2", "3")] * len(codes))
    ]
    chosen, runner_up, _ = sorted(readings, key=lambda own: (own == _UNKNOWN).sum())
    for row, end in np.argwhere(chosen.T == _UNKNOWN)[:1]:
        raise InputError(
            f"{ends[end].place(row)}: {answers[end][row][:60]!r} does not pick an item of "
            "the row; write A, B or C throughout, or the items' names throughout"
        )
    if (runner_up != _UNKNOWN).all() and (runner_up != chosen).any():
        reading.doubt("best and worst may be positions, and would be taken as the items' names")
    return chosen


def _read_farm_trial(reading: Reading, taken: Taken, traits: Traits) -> Blocks:
    """Three items, and the best and the worst of them for each trait."""
    table, given = reading.table, reading.asked.trait
    trait = list(traits)[_one_trait(list(traits), given and words.role_word(given))]
    answers = [column for ends in traits.values() for column in ends]
    names, codes = names_in(reading, _given_items(reading) or _items(table, [*taken, *answers]))
    reading.used.update(table.columns)  # A trial records much else of each farm.
    _check_distinct(table.rows, names, codes)
    best, worst = _positions(reading, traits[trait], names, codes)
    for row in np.flatnonzero((best == worst) & (best >= 0))[:1]:
        raise InputError(f"row {table.rows[row]}: the best item is also the worst")
    order = np.take_along_axis(codes, np.column_stack([best, 3 - best - worst, worst]) % 3, axis=1)
    order[(best < 0) | (worst < 0)] = -1
    layout = "three items with the best and the worst"
    if len(traits) > 1:
        layout += f" for the trait {trait}, of {some_of(list(traits))} (see --trait)"
    return Blocks(names, order, np.arange(len(order)), layout)


def _read_orders(reading: Reading, column: Column) -> Blocks:
    """A whole triple in each cell, such as 132 or A > C > B."""
    cells = []
    for row, text in enumerate(map(text_of, column.cells)):
        items = re.split(r" ?[>,;] ?" if re.search("[>,;]", text) else " ?[- ] ?", text.rstrip(";"))
        items = list(text) if len(items) == 1 else items
        if text.casefold() in NO_NUMBER or text in reading.asked.na:
            items = [""] * 3
        if len(items) != 3:
            raise InputError(f"{column.place(row)}: expected an order such as 132 or A>C>B")
        cells += items
    reading.used.add(column)
    names, codes = labels = labels_of(cells, reading.asked.na)
    check_labels(reading, labels)
    return Blocks(names, codes.reshape(-1, 3), np.arange(len(column.cells)), _ORDERED)


def _read_blocks(reading: Reading, taken: Taken) -> Blocks:
    table, asked, rest = reading.table, reading.asked, reading.table.rest(taken)
    if any(each is not None for each in (asked.judge, asked.object, asked.value, asked.question)):
        return _read_ranked(reading, taken)
    places = [column for names in _PLACES if (column := reading.marked(names))]
    if len(places) < 3 and (traits := _traits_in(table)):
        return _read_farm_trial(reading, taken, traits)
    order = reading.marked({"order", "ranking", "ordering", "triple"})
    order = rest[0] if len(rest) == 1 else order
    items = _given_items(reading) or (places if len(places) == 3 else [])
    if not items and order and not reading.marked(words.OBJECT):
        return _read_orders(reading, order)
    has_values = table.named and any(c.is_numeric or c.holds_places for c in rest)
    if not items and (len(rest) != 3 or has_values):
        return _read_ranked(reading, taken)
    check_size(table.length, 0, 0, _NOUNS)
    reading.take(items=items or rest)
    return Blocks(*names_in(reading, items or rest), np.arange(len(table.rows)), _ORDERED)


def _keep_one_trait(reading: Reading) -> Column | None:
    """The column of traits, once the table is cut to the rows of one."""
    column, given = reading.marked({"trait"}), reading.asked.trait
    if column is None and given and not _traits_in(reading.table):
        raise InputError(
            "--trait needs a column named trait, or columns such as yield_best and yield_worst"
        )
    if column is not None:
        traits, codes = column.labels
        rows = np.flatnonzero(codes == _one_trait(traits, given))
        reading.table = reading.table.keeping(rows.tolist())
    return reading.marked({"trait"})


def _counted_blocks(reading: Reading) -> tuple[Blocks, Ints, list[str], Ints]:
    """With how often each block was seen, the panels, and each block's panel."""
    count = panel = None
    if reading.election:
        ratings = reading.election.ratings
        blocks = _from_ratings(ratings, reading.asked.best, np.arange(ratings.judges), "PrefLib")
    else:
        trait = _keep_one_trait(reading)
        table, (count, panel) = reading.table, reading.given("count", "panel")
        count, panel = (
            count or reading.marked(words.COUNT),
            panel or reading.marked({"panel", "group"}),
        )
        last = table.columns[-1]  # Without a header, counts follow an order or its three items.
        if not (table.named or count or panel) and last.position in (1, 3) and last.is_numeric:
            count = last
        reading.take(count=count, panel=panel)
        reading.used.update([trait] if trait else [])
        blocks = _read_blocks(reading, [count, panel, trait])
        _check_distinct([table.rows[row] for row in blocks.row], blocks.names, blocks.order)
    for column, what in ((count, "counts"), (panel, "panels")):
        reading.notes += [f"Column {column.title} has the {what}."] if column else []
    times = count.counts()[blocks.row] if count else np.ones_like(blocks.row)
    if panel is None:
        return blocks, times, [], np.zeros_like(blocks.row)
    return blocks, times, panel.required_labels().names, panel.labels.codes[blocks.row]


def read_triples(reading: Reading) -> OrderedTriples:
    blocks, times, panels, panel = _counted_blocks(reading)
    whole = (blocks.order >= 0).all(axis=1)
    kept, incomplete = whole & (times > 0), int(times[~whole].sum())
    if not kept.any():
        raise InputError("no block ranks three items without ties")
    used, order = np.unique(blocks.order[kept], return_inverse=True)
    in_use, panel = np.unique(panel[kept], return_inverse=True)
    names, total = [blocks.names[i] for i in used], int(times[kept].sum())
    check_size(total, len(names), 0, _NOUNS)
    reading.notes[:0] = [
        f"{plural(total, 'triple')} of {len(names)} treatments ({some_of(names)}).",
        f"Layout: {blocks.layout}.",
    ]
    if blocks.tied or incomplete:
        reading.notes.append(
            f"Blocks left out: {blocks.tied:,} with ties, and {incomplete:,} with missing ranks."
        )
    panels = [panels[i] for i in in_use] if panels else []
    return OrderedTriples(names, order.reshape(-1, 3), times[kept], panels, panel)
