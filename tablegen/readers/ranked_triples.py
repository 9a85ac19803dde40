"""Triples given as rankings, with three objects to a judge."""

from collections.abc import Collection

import numpy as np

from tablegen_kernels.arrays import Ints

from ..analysis.data import Ratings
from ..analysis.scoring import orient
from ..core.errors import InputError
from . import rating_table
from .rating_cells import read_cells_without
from .sheet import Sheet
from .source import FileOptions
from .triple_blocks import Blocks, Layout, repeated_item


def _from_ratings(ratings: Ratings, best: str | None, rows: Ints, told: str) -> Blocks:
    places, [sentence, *doubts] = orient(ratings, best)
    order, whole = np.full((ratings.judges, 3), -1), places.size == 3
    order[ratings.judge[whole], places.first[whole] - 1] = ratings.item[whole]
    tied = np.unique(ratings.judge[whole & (places.first != places.last)])
    kept = np.setdiff1d(np.arange(ratings.judges), tied)
    return Blocks(
        ratings.objects, order[kept], rows[kept], f"{told}. {sentence[:-1]}", len(tied), doubts
    )


def read_ballots(ratings: Ratings, best: str | None) -> Blocks:
    if np.bincount(ratings.judge).max() > 3:
        raise InputError("a ballot ranks more than 3 items; use the rankings test")
    return _from_ratings(ratings, best, np.arange(ratings.judges), "PrefLib")


def read_ranked(
    sheet: Sheet, layout: Layout, taken: Collection[int | None], options: FileOptions
) -> Blocks:
    if all(column in taken for column in sheet.all):
        raise sheet.undecided("which hold the triples", "--items A,B,C")
    columns = rating_table.Layout(None, *layout.ranking_columns)
    cells = read_cells_without(sheet, taken, columns, options)
    if repeat := cells.first_repeat():
        raise repeated_item(sheet.rows[cells.row[repeat[1]]], cells.objects[cells.item[repeat[1]]])
    _, first_cell, judge = np.unique(cells.judge, return_index=True, return_inverse=True)
    rows, sizes = cells.row[first_cell], np.bincount(judge, ~np.isnan(cells.value))
    for row in rows[sizes > 3][:1]:
        raise InputError(
            f"the block at row {sheet.rows[row]} ranks more than 3 items; use the rankings test"
        )
    blocks = _from_ratings(cells.ratings(), layout.best, rows[sizes > 0], cells.layout)
    empty = rows[sizes == 0]
    order = np.vstack([blocks.order, np.full((len(empty), 3), -1)])
    return blocks._replace(order=order, row=np.append(blocks.row, empty))
