"""Ballots with a column for each place, whose cells name the objects."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import groupby

import numpy as np

from ....analysis.data import check_size
from ....core.errors import InputError
from ....core.names import some_of
from ...table import words
from ...table.labels import labels_of
from ...table.ordinals import ordinal_of, ordinal_within
from ...table.profile import Profile, titles
from ...table.table import DataTable
from ..choice import Candidate, Strength, flag
from .cells import Cells
from .ranks import NEARLY_ALL, ranking_evidence
from .request import RankingRequest
from .rows import ballots, question_name

_SAMPLE_ROWS = 200


def _ids(table: DataTable, request: RankingRequest) -> Profile | None:
    given = request.columns.judge
    if given is False or (given is None and table.is_export):
        return None
    return table.role(given, words.JUDGE)


def _read(columns: list[Profile], request: RankingRequest, table: DataTable) -> Cells:
    if not columns:
        raise InputError("there are no columns of choices")
    check_size(len(table.rows), len(columns), len(table.rows) * len(columns))
    names, codes = table.shared_labels(columns)
    row, place = np.nonzero(codes >= 0)
    layout = f"choices, best first ({some_of(titles(columns))})"
    entries = row, codes[row, place], place + 1
    return ballots(table, request, _ids(table, request), names, entries, layout)


def _in_turn(columns: Sequence[Profile], places: Sequence[int | None]) -> list[Profile]:
    """The columns that have the places 1, 2, and so on, in that order; or none."""
    found = sorted((place, i) for i, place in enumerate(places) if place is not None)
    in_turn = [place for place, _ in found] == list(range(1, max(len(found), 2) + 1))
    return [columns[i] for _, i in found] if in_turn else []


def _by_heading(table: DataTable) -> Iterator[list[Profile]]:
    """Columns named like 'First choice', '2nd' or 'Choice 3', or like Q1[1] and Q1 [Rank 2]."""
    plain = _in_turn(table.columns, [ordinal_of(column.word) for column in table.columns])
    if not plain and not table.questions:
        named = [c for c in table.columns if not c.is_numeric]
        plain = _in_turn(named, [ordinal_within(column.name) for column in named])
    if plain:
        yield plain
    for run in table.questions:
        items = [column.heading.item for column in run]
        numbers = [int(i) if i.isdecimal() and len(i) < 5 else ordinal_of(i) for i in items]
        if (columns := _in_turn(run, numbers)) and columns[0] not in plain:
            yield columns


def _are_ballots(columns: Sequence[Profile]) -> bool:
    """Whether the columns draw on the same names, and a row seldom has one twice."""
    cells = [cell for column in columns for cell in column.cells[:_SAMPLE_ROWS]]
    codes = labels_of(cells, columns[0].spelling.na).codes.reshape(len(columns), -1).T
    shared = sum(len(set(own) - {-1}) for own in codes.T.tolist()) > codes.max() + 1
    rows = np.sort(codes[(codes >= 0).any(axis=1)])
    twice = ((np.diff(rows) == 0) & (rows[:, 1:] >= 0)).any(axis=1)
    return bool(shared and twice.mean() <= 1 - NEARLY_ALL)


def _headed_candidate(
    table: DataTable, request: RankingRequest, columns: list[Profile]
) -> Candidate[Cells] | None:
    """Numbers under such headings may be measurements or ranks, so they are mostly only offered."""
    first, read = columns[0], partial(_read, columns, request)
    numbered = first.heading.item.isdecimal() and not ordinal_of(first.word)
    names = labels_of([text for c in columns for text in c.sample]).names
    name, position = question_name(first.heading.question, names), min(c.position for c in columns)
    fit = Candidate(Strength.CONTENT, read, question=name, position=position)
    if first.holds_ordinals or first.is_empty or table.is_recorded(first):
        return None
    has_numbers = any(len(column.present) for column in columns)
    glossed = numbered and all(c.is_numeric or c.holds_places for c in columns)
    glossed |= numbered and has_numbers and all(each[0].isdigit() for each in names)
    if (
        request.columns.layout
        or not (first.is_numeric or glossed)
        or (first.is_labelled and not numbered)
    ):
        return fit if request.columns.layout or not numbered or _are_ballots(columns) else None
    rows = np.sort(np.column_stack([column.places.numbers for column in columns]))
    if (rows % 1 > 0).any() or (np.diff(rows) == 0).any():
        return None
    bracketed, title = first.name.endswith("]"), first.title[:60]
    if table.is_export and not numbered:
        return fit
    is_limesurvey = any(c.word in ("submitdate", "lastpage") for c in table.columns)
    if (table.is_export and bracketed) or is_limesurvey:
        reason = f"column {title} is taken to hold the code of the first choice; if it holds the "
        return replace(fit, flags="--layout wide", reason=f"{reason}rank of object 1")
    # Under Q1_1 and Q1_2, rankings are ranks, unless every cell has a name beside its number.
    has_codes = (
        all(c.is_numeric for c in columns)
        and rows.size > 4 * len(names)
        and ranking_evidence(columns).share < 0.5
    )
    if numbered and not bracketed and not has_codes and has_numbers:
        return None
    reason = f"column {title} is taken as an object; if the cells are the numbers of the objects"
    return Candidate(Strength.POSSIBLE, read, "--layout choices", f"{reason} chosen")


def candidates(table: DataTable, request: RankingRequest) -> Iterator[Candidate[Cells]]:
    layout, objects = request.columns.layout, request.columns.objects
    if layout == "choices" and objects is not None:
        yield Candidate(Strength.ASKED, partial(_read, list(map(table.find, objects)), request))
    if not request.allows("choices"):
        return
    headed = [fit for own in _by_heading(table) if (fit := _headed_candidate(table, request, own))]
    yield from headed
    rest = [
        c for c in table.rest([_ids(table, request), *request.taken]) if not table.is_recorded(c)
    ]
    if layout and not headed:  # Every column but the ids is a place, from left to right.
        yield Candidate(Strength.SHAPE, partial(_read, rest, request))
    elif not headed:
        yield from _unheaded_candidates(rest, request, table.named)


def _unheaded_candidates(
    columns: list[Profile], request: RankingRequest, named: bool
) -> Iterator[Candidate[Cells]]:
    """Adjacent columns of names may be places, but nothing says in which order."""
    has_values = sum(c.is_numeric and not c.is_bookkeeping for c in columns) > 1
    for are_names, run in groupby(columns, lambda c: not c.is_numeric and not c.holds_times):
        text = list(run) if are_names else []
        numbered = [c for c in text if re.search(r"\d", c.name)]
        if named and len(numbered) > 2:
            text = numbered
        while text is not numbered and len(text) > 2 and not _shares_names(text):
            text = text[1:]
        while text is not numbered and len(text) > 2 and not _shares_names(text[::-1]):
            text = text[:-1]
        if len(text) < 2 or any(c.places is not c.parsed for c in text) or not _are_ballots(text):
            continue
        if len(text) > 2 or not columns[-1].is_numeric:
            objects = "" if text == columns else f" {flag('--objects', *titles(text))}"
            reason = f"if the columns {some_of(titles(text), 5)} name the objects, best first"
            is_likely = (text is numbered and not has_values) or (text == columns and not named)
            if is_likely and not named and _rank_all(text):
                reason = ""
            elif is_likely:
                reason = f"each row is taken as a ballot; {reason}"
            strength = Strength.CONTENT if is_likely else Strength.POSSIBLE
            read = partial(_read, text, request)
            yield Candidate(strength, read, f"--layout choices{objects}", reason)


def _rank_all(columns: list[Profile]) -> bool:
    """Whether the ballots have as many places as names, and so are whole rankings."""
    return len({name for column in columns for name in column.sample}) == len(columns) > 2


def _shares_names(columns: list[Profile]) -> bool:
    """Whether the first column has a name of the others', which ids have not."""
    return any(set(columns[0].sample).intersection(other.sample) for other in columns[1:])
