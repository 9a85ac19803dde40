"""A whole ranking in one cell: Plum;Fig;Lime; as Microsoft Forms has it, A B C, or A > B = C."""

from collections.abc import Iterator
from functools import partial
from itertools import pairwise

import numpy as np

from ....analysis.data import check_size
from ....core.names import fold
from ...table import words
from ...table.cells import text_of
from ...table.profile import Profile, titles
from ...table.table import DataTable
from ..choice import Candidate, Strength
from .cells import Cells
from .ranks import NEARLY_ALL
from .request import RankingRequest
from .rows import ballots, question_name

_SEPARATORS = ";>|, "


def _entries(text: str, separator: str) -> list[tuple[str, int]]:
    """Each name with its place."""
    if separator == ",":
        text = text.strip("[]")
    parts = [part for part in text.split(separator) if part.strip()]
    tied = (part.split("=") if separator == ">" else [part] for part in parts)
    return [(name.strip(" '\""), place) for place, names in enumerate(tied, 1) for name in names]


def _read(
    column: Profile, separator: str, sure: bool, request: RankingRequest, table: DataTable
) -> Cells:
    texts = list(map(text_of, column.cells))
    check_size(len(texts), 0, sum(text.count(separator) for text in texts))
    split = {text: _entries(text, separator) for text in set(texts)}
    entries = [entry for text in texts for entry in split[text]]
    names, item = table.names_in([name for name, _ in entries])
    row = np.repeat(np.arange(len(texts)), [len(split[text]) for text in texts])
    place, named = np.array([place for _, place in entries]), item >= 0
    if not sure:
        table.warn(
            f"the lists in column {column.title[:60]} differ in length; they are read as rankings, "
            "which is wrong if they are boxes that were ticked."
        )
    ids = None if (given := request.columns.judge) is None or given is False else table.find(given)
    layout = f"a ranking in each cell, best first ({column.title[:60]})"
    return ballots(table, request, ids, names, (row[named], item[named], place[named]), layout)


def _candidate(
    table: DataTable, request: RankingRequest, column: Profile, numeric: int
) -> Candidate[Cells] | None:
    for separator in _SEPARATORS:
        if 2 * sum(separator in text for text in column.sample) <= len(column.sample):
            continue
        lists = [[name for name, _ in _entries(text, separator)] for text in column.sample]
        names = list(dict.fromkeys(name for own in lists for name in own))
        # Lists of the columns' own names give the order of serving.
        are_columns = set(map(fold, names)) <= set(map(fold, titles(table.columns)))
        if len(names) < 2 or are_columns or 2 * len(names) > sum(map(len, lists)):
            return None
        complete = sum(len(set(own)) == len(names) for own in lists) >= NEARLY_ALL * len(lists)
        # Ticked boxes are often listed in the form's order, so no two lists disagree.
        pairs = {pair for own in lists for pair in pairwise(own)}
        varied = any((b, a) in pairs for a, b in pairs) or (complete and len(pairs) >= len(names))
        if separator in ", " and not varied:
            return None
        if separator == " " and np.mean([len(set(own)) == len(own) for own in lists]) < NEARLY_ALL:
            return None
        sure = complete or separator == ">"
        strength = Strength.CONTENT if sure else Strength.SHAPE
        if numeric > 1 and not (sure and (table.is_export or column.word == "ranking")):
            strength = Strength.POSSIBLE
        reason = f"column {column.title[:60]} holds lists; if they are the rankings"
        return Candidate(
            strength,
            partial(_read, column, separator, sure, request),
            reason=reason if sure and numeric > 1 else "",
            question=question_name(column.title, names),
            position=column.position,
        )
    return None


def candidates(table: DataTable, request: RankingRequest) -> Iterator[Candidate[Cells]]:
    if request.allows(None):
        columns = [c for c in table.rest(request.taken) if not table.is_recorded(c)]
        numeric = sum(len(c.present) > 0 and c.word not in words.JUDGE for c in columns)
        for column in columns:
            if not column.is_numeric and (fit := _candidate(table, request, column, numeric)):
                yield fit
