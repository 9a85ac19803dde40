"""The layouts of triples: rankings of three objects, farm trials, and ordered triples."""

import re
from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from tablegen_kernels.arrays import Ints

from ...analysis.data import Ratings
from ...analysis.scoring import orientation
from ...core.errors import InputError
from ...core.names import fold, index_of, some_of
from ...core.numbers import listed
from ..table import words
from ..table.cells import NO_NUMBER, text_of
from ..table.profile import Profile
from ..table.table import Column, DataTable, Taken
from .choice import IF_COUNTS, Candidate, Strength, choose
from .rankings import read_cells
from .rankings.request import RankingColumns, RankingRequest

Traits = dict[str, tuple[Profile, Profile]]  # the columns of the best and the worst

_NO_ANSWER = NO_NUMBER | {"not observed", "tie", "tied"}
_UNANSWERED, _UNKNOWN = -1, -2
_ORDERED = "ordered triples, best first"


class TripleColumns(NamedTuple):
    judge: Column | None = None
    object: Column | None = None
    value: Column | None = None
    best: str | None = None
    items: Sequence[Column] | None = None
    times: Column | None = None
    trait: str | None = None
    panel: Column | None = None


class TripleRequest(NamedTuple):
    columns: TripleColumns
    taken: Sequence[Profile | None]  # the counts, panels and traits
    question: str | int | None
    find_footer: bool


class TripleBlocks(NamedTuple):
    names: list[str]
    order: Ints  # [block, 3], best first; -1 where it is unknown
    row: Ints  # each block's first row
    layout: str
    tied: int = 0  # blocks left out for their ties
    warnings: Sequence[str] = ()


def _repeated_item(row: int, name: str) -> InputError:
    return InputError(f"row {row}: {name[:60]} is twice in one triple")


def check_distinct(rows: Sequence[int], names: list[str], codes: Ints) -> None:
    ascending = np.sort(codes, axis=1)
    middle = ascending[:, 1]
    for block in np.flatnonzero((np.diff(ascending) == 0).any(axis=1) & (middle >= 0))[:1]:
        raise _repeated_item(rows[block], names[middle[block]])


def _item_columns(table: DataTable, given: Sequence[Column]) -> list[Profile]:
    columns = [table.find(column) for column in listed("items", given)]
    if len(set(columns)) != 3 or len(columns) != 3:
        raise InputError("--items must name three different columns")
    return columns


def _from_ratings(ratings: Ratings, best: str | None, rows: Ints, layout: str) -> TripleBlocks:
    _, places, _, [sentence, *warnings] = orientation(ratings, best)
    order, whole = np.full((ratings.judges, 3), -1), places.size == 3
    order[ratings.judge[whole], places.first[whole] - 1] = ratings.item[whole]
    tied = np.unique(ratings.judge[whole & (places.first != places.last)])
    kept = np.setdiff1d(np.arange(ratings.judges), tied)
    return TripleBlocks(
        ratings.objects, order[kept], rows[kept], f"{layout}. {sentence[:-1]}", len(tied), warnings
    )


def read_ballots(ratings: Ratings, best: str | None) -> TripleBlocks:
    if np.bincount(ratings.judge).max() > 3:
        raise InputError("a ballot ranks more than 3 items; use the rankings test")
    return _from_ratings(ratings, best, np.arange(ratings.judges), "PrefLib")


def _read_ranked(request: TripleRequest, table: DataTable) -> TripleBlocks:
    """Any layout of rankings, with three objects to a judge."""
    asked, taken, question, find_footer = request
    if not table.rest(taken):
        raise table.undecided("which hold the triples", "--items A,B,C")
    columns = RankingColumns(None, asked.judge, asked.object, asked.value, best=asked.best)
    cells = read_cells(
        table, RankingRequest(columns, taken, "absent", question, False, find_footer)
    )
    if repeat := cells.first_repeat():
        raise _repeated_item(table.rows[cells.row[repeat[1]]], cells.objects[cells.item[repeat[1]]])
    _, first_cell, judge = np.unique(cells.judge, return_index=True, return_inverse=True)
    rows, sizes = cells.row[first_cell], np.bincount(judge, ~np.isnan(cells.value))
    for row in rows[sizes > 3][:1]:
        raise InputError(
            f"the block at row {table.rows[row]} ranks more than 3 items; use the rankings test"
        )
    blocks = _from_ratings(cells.ratings(table.rows), asked.best, rows[sizes > 0], cells.layout)
    empty = rows[sizes == 0]
    order = np.vstack([blocks.order, np.full((len(empty), 3), -1)])
    return blocks._replace(order=order, row=np.append(blocks.row, empty))


def traits_in(table: DataTable) -> Traits:
    best, worst = dict[str, Profile](), dict[str, Profile]()
    for column in table.columns:
        if match := re.fullmatch(r"(.*)(best|worst)|(best|worst)(.*)", column.word):
            end, trait = match[2] or match[3], match[1] or match[4] or ""
            (best if end == "best" else worst)[trait] = column
    return {trait: (best[trait], worst[trait]) for trait in best if trait in worst}


def _trait(traits: Traits, given: str | None) -> str:
    names = list(traits)
    if given is not None:
        return names[index_of(words.role_word(given), names, "trait")]
    if len(names) > 1 and "overall" not in names:
        raise InputError(f"there are several traits ({some_of(names)}); give --trait")
    return "overall" if "overall" in names else names[0]


def _items(table: DataTable, taken: Taken) -> list[Profile]:
    """Columns named like item_a, item_b and item_c, or else the only three left."""
    rest = [c for c in table.rest(taken) if c.word not in words.JUDGE]
    by_word = {c.word: c for c in rest}
    for word in by_word:
        for endings in ("abc", "123"):
            if all(word[:-1] + ending in by_word for ending in endings):
                return [by_word[word[:-1] + ending] for ending in endings]
    if len(rest) != 3:
        raise table.undecided("which hold the three items", "--items A,B,C")
    return rest


def _position(answer: str, choices: Sequence[str | None]) -> int:
    if answer in choices:
        return choices.index(answer)
    return _UNANSWERED if answer in _NO_ANSWER else _UNKNOWN


def _positions(table: DataTable, ends: Sequence[Profile], names: list[str], codes: Ints) -> Ints:
    """[best or worst, row]. All the answers are names, or letters, or numbers: never a mixture."""
    absent = set(map(fold, table.spelling.na))
    texts = ([fold(text_of(cell)) for cell in column.cells] for column in ends)
    answers = [["" if text in absent else text for text in own] for own in texts]
    keys = [*map(fold, names), None]  # A missing item has the code -1.
    by_name = [[keys[code] for code in own] for own in codes.tolist()]
    readings = [
        np.array([list(map(_position, column, choices)) for column in answers])
        for choices in (by_name, [("a", "b", "c")] * len(codes), [("1", "2", "3")] * len(codes))
    ]
    chosen, runner_up, _ = sorted(readings, key=lambda reading: (reading == _UNKNOWN).sum())
    for row, end in np.argwhere(chosen.T == _UNKNOWN)[:1]:
        raise InputError(
            f"{ends[end].place(row)}: {answers[end][row][:60]!r} does not pick an item of "
            "the row; write A, B or C throughout, or the items' names throughout"
        )
    if (runner_up != _UNKNOWN).all() and (runner_up != chosen).any():
        table.notes.append("Best and worst are taken as the items' names, not their positions.")
    return chosen


def _read_farm_trial(request: TripleRequest, table: DataTable) -> TripleBlocks:
    """Three items, and the best and the worst of them for each trait."""
    asked, taken = request.columns, request.taken
    traits = traits_in(table)
    trait = _trait(traits, asked.trait)
    if asked.items is None:
        columns = _items(table, {*taken, *(c for ends in traits.values() for c in ends)})
    else:
        columns = _item_columns(table, asked.items)
    names, codes = table.shared_labels(columns)
    table.account_for(table.columns)  # A trial records much else of each farm.
    check_distinct(table.rows, names, codes)
    best, worst = _positions(table, traits[trait], names, codes)
    for row in np.flatnonzero((best == worst) & (best >= 0))[:1]:
        raise InputError(f"row {table.rows[row]}: the best item is also the worst")
    order = np.take_along_axis(codes, np.column_stack([best, 3 - best - worst, worst]) % 3, axis=1)
    order[(best < 0) | (worst < 0)] = -1
    layout = "three items with the best and the worst"
    if len(traits) > 1:
        layout += f" for the trait {trait}, of {some_of(list(traits))} (see --trait)"
    return TripleBlocks(names, order, np.arange(len(order)), layout)


def _read_orders(column: Profile, table: DataTable) -> TripleBlocks:
    """A whole triple in each cell, such as 132 or A > C > B."""
    cells = []
    for row, text in enumerate(map(text_of, column.cells)):
        items = re.split(r" ?[>,;] ?" if re.search("[>,;]", text) else " ?[- ] ?", text.rstrip(";"))
        items = list(text) if len(items) == 1 else items
        if text.casefold() in NO_NUMBER or text in table.spelling.na:
            items = [""] * 3
        if len(items) != 3:
            raise InputError(f"{column.place(row)}: expected an order such as 132 or A>C>B")
        cells += items
    table.account_for([column])
    names, codes = table.names_in(cells)
    return TripleBlocks(names, codes.reshape(-1, 3), np.arange(len(table.rows)), _ORDERED)


def _read_places(columns: list[Profile], table: DataTable) -> TripleBlocks:
    """A column for each of the three places."""
    names, codes = table.shared_labels(columns)
    return TripleBlocks(names, codes, np.arange(len(codes)), _ORDERED)


def _ordered_candidates(
    table: DataTable, request: TripleRequest
) -> Iterator[Candidate[TripleBlocks]]:
    places = [column for names in words.PLACES if (column := table.role(None, names))]
    rest = table.rest(request.taken)
    order = rest[0] if len(rest) == 1 else table.role(None, words.ORDER)
    if request.columns.items is not None:
        read = partial(_read_places, _item_columns(table, request.columns.items))
    elif len(places) == 3:
        read = partial(_read_places, places)
    elif order is not None and table.role(None, words.OBJECT) is None:
        read = partial(_read_orders, order)
    elif len(rest) == 3 and not (table.named and any(c.holds_values for c in rest)):
        read = partial(_read_places, rest)
    else:
        return
    strength = Strength.NAMED if len(places) == 3 else Strength.SHAPE
    yield Candidate(strength, read, if_unused=IF_COUNTS)


def _candidates(table: DataTable, request: TripleRequest) -> Iterator[Candidate[TripleBlocks]]:
    asked = request.columns
    given = any(x is not None for x in (asked.judge, asked.object, asked.value, request.question))
    yield Candidate(Strength.ASKED if given else Strength.PLAIN, partial(_read_ranked, request))
    if traits_in(table):
        yield Candidate(Strength.CONTENT, partial(_read_farm_trial, request))
    yield from _ordered_candidates(table, request)


def read_blocks(table: DataTable, request: TripleRequest) -> TripleBlocks:
    table.account_for(request.taken)
    return choose(table, _candidates(table, request))
