"""Pick a table's rows: by the values in its columns, and by a survey tool's marks."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...core.errors import InputError, Offer, Question
from ...core.names import fold, plural, some_of
from .cells import NO_LABEL, is_number, number_of, text_of
from .column import Column
from .labels import label_key
from .table import Table

Where = str | Sequence[str] | Mapping[Any, Any]


def one_or_many(value: Any) -> list[Any]:
    return list(value) if hasattr(value, "__iter__") and not isinstance(value, str) else [value]


def _condition(table: Table, text: object) -> tuple[Column, str]:
    """The column and the value in COLUMN=VALUE. Either may itself hold an equals sign."""
    if not isinstance(text, str) or "=" not in text:
        raise InputError(f"--where takes COLUMN=VALUE; got {str(text)[:60]!r}")
    name, _, value = text.partition("=")
    while "=" in value:
        with suppress(InputError):
            return table.find(name), value.removeprefix("=")  # R writes COLUMN==VALUE.
        more, _, value = value.partition("=")
        name += f"={more}"
    return table.find(name), value


def _rows_with(column: Column, value: object) -> NDArray[np.bool_]:
    names, codes = column.labels
    key, keys = label_key(text_of(value)), list(map(label_key, names))
    exact = [code for code, name in enumerate(names) if name == text_of(value)]
    alike = exact or [code for code, own in enumerate(keys) if own == key]
    found = np.isin(codes, alike or [-1] * (key in NO_LABEL))
    if is_number(value):
        found |= column.parsed.numbers == number_of(value, column.spelling.decimal)
    if not found.any():
        raise InputError(
            f"no row has {text_of(value)[:60]!r} in column {column.title[:60]}; "
            f"it holds {some_of(names)}"
        )
    return found


def selected(table: Table, where: Sequence[str]) -> Table:
    """The rows that have, in each named column, one of the values given for it."""
    if not where:
        return table
    wanted: dict[Column, list[object]] = {}
    for column, value in (_condition(table, text) for text in where):
        wanted.setdefault(column, []).append(value)
    kept, told = np.ones(len(table.rows), bool), []
    for column, values in wanted.items():
        kept &= np.any([_rows_with(column, value) for value in values], axis=0)
        told.append(f"{column.title[:60]} is {' or '.join(text_of(v) or 'empty' for v in values)}")
    if not kept.any():
        raise InputError(f"there is no row where {' and '.join(told)}")
    # A column that now holds one value must not be taken for an object or a group.
    positions = {column.position for column, values in wanted.items() if len(values) == 1}
    if len(positions) == len(table.columns):
        raise InputError("--where leaves no other column to test")
    table = table.keeping(np.flatnonzero(kept).tolist())
    fixed = [column for column in table.columns if column.position in positions]
    used = f"Rows where {' and '.join(told)} are used: {kept.sum():,} of {len(kept):,}."
    selecting = [column.position for column in wanted]
    return replace(table, columns=table.rest(fixed), fixed=fixed, selecting=selecting).noting(used)


def with_filter_doubt(table: Table) -> Table:
    """SPSS keeps the cases that a filter leaves out, and marks them with 0."""
    if any((column.parsed.numbers != 1).any() for column in table.namesakes("filter_$")):
        cause = "column filter_$ marks some cases as not selected"
        return table.doubting(Question(cause, [Offer({"where": ["filter_$=1"]})]))
    return table


def _marked(table: Table, names: Sequence[str], marks: Sequence[str]) -> NDArray[np.bool_]:
    found = np.zeros(len(table.rows), bool)
    for column in table.columns:
        if column.word in names and table.is_export:
            found |= [fold(text_of(cell)) in marks for cell in column.cells]
    return found


def without_trials(table: Table) -> Table:
    """Leave out the answers that a survey tool marks as previews, tests or spam."""
    status = ("status", "responsetype")
    marks = ("survey preview", "survey test", "preview", "test", "spam")
    trials = _marked(table, (*status, "distributionchannel"), marks)
    if any(column.word == "startdate" for column in table.columns):  # Qualtrics' codes for the same
        trials |= _marked(table, status, ("1", "2", "8", "9", "12", "17"))
    if not trials.any():
        return table
    if trials.all():
        raise InputError("every answer is marked as a preview, a test or spam")
    told = f"{plural(int(trials.sum()), 'answer')} marked as a preview, test or spam left out."
    return table.keeping(np.flatnonzero(~trials).tolist()).noting(told)


def unfinished_rows(table: Table) -> NDArray[np.bool_]:
    found = _marked(table, ["finished"], ["0", "false"])
    found |= _marked(table, ["submitdate", "datesubmitted"], list(NO_LABEL))
    for column in table.columns:
        if column.word == "progress" and table.is_export:
            found |= column.parsed.numbers < (100 if (column.present > 1).any() else 1)
    return found
