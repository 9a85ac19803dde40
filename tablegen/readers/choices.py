"""Ballots with a column for each place, whose cells name the objects."""

import re

import numpy as np

from ..analysis.data import check_size
from ..core.errors import InputError
from ..core.names import plural, some_of, warning
from . import roles
from .rating_table import Cells, Layout
from .sheet import Sheet, role_word
from .wide import judges_by_row

_ORDINALS = "first second third fourth fifth sixth seventh eighth ninth tenth"
_PLACE = r"(?:choice|preference|pref|pick|place|rank)"
_HEADING = re.compile(
    rf"(\d{{1,4}})(?:st|nd|rd|th){_PLACE}?|{_PLACE}(\d{{1,4}})"
    rf"|({_ORDINALS.replace(' ', '|')}){_PLACE}?"
)


def _columns_by_heading(sheet: Sheet) -> list[int]:
    """Columns named like 'First choice', '2nd' or 'Choice 3', best first; or none."""
    found = []
    for column in sheet.all:
        if match := _HEADING.fullmatch(role_word(sheet.names[column])):
            place = int(match[1] or match[2] or _ORDINALS.split().index(match[3]) + 1)
            found.append((place, column))
    in_turn = sorted(place for place, _ in found) == list(range(1, max(len(found), 2) + 1))
    return [column for _, column in sorted(found)] if in_turn else []


def looks_like_choices(sheet: Sheet) -> bool:
    """Numbers under such headings may as well be measurements, so they only get a warning."""
    columns = _columns_by_heading(sheet)
    if not columns or not sheet.is_numeric(columns[0]):
        return bool(columns)
    rows = np.sort(np.column_stack([sheet.parsed(column).numbers for column in columns]))
    if not (rows % 1 > 0).any() and not (np.diff(rows) == 0).any():
        sheet.notes.append(
            warning(
                f"column {sheet.title(columns[0])} is taken as an object; if the cells are the "
                "numbers of the objects chosen, give --layout choices."
            )
        )
    return False


def choice_cells(sheet: Sheet, layout: Layout) -> Cells:
    """Without such headings, every column but the ids is a place, from left to right."""
    if layout.objects is not None:
        raise InputError("--objects does not go with a column for each choice")
    id_column = None if layout.judge is False else sheet.role(layout.judge, roles.JUDGE)
    columns = _columns_by_heading(sheet) or [c for c in sheet.all if c != id_column]
    if not columns:
        raise InputError("there are no columns of choices")
    check_size(len(sheet.rows), len(columns), len(sheet.rows) * len(columns))
    names, codes = sheet.shared_labels(columns)
    judges, judge = judges_by_row(sheet, id_column, len(codes))
    row, place = np.nonzero(codes >= 0)
    places = (place + 1).astype(float)
    sheet.notes.append("The objects are those that someone chose.")
    told = f"choices, best first ({some_of([sheet.title(column) for column in columns])})"
    if blank := len(codes) - len(np.unique(row)):
        sheet.notes.append(f"{plural(blank, 'empty ballot')} left out.")
    return Cells(judges, names, judge[row], codes[row, place], places, row, told, ranked=True)
