"""Find the layout of a table of rankings, and read a long one."""

from collections.abc import Collection
from itertools import combinations
from typing import Any

import numpy as np

from ..core.errors import InputError, check_choice
from . import roles
from .choices import choice_cells, looks_like_choices
from .rating_table import LAYOUTS, Cells, Layout
from .sheet import Sheet
from .source import FileOptions
from .wide_ratings import wide_cells


def _is_long(sheet: Sheet, layout: Layout) -> bool:
    says_long = layout.layout == "long" or layout.object is not None or layout.value is not None
    says_wide = (
        layout.layout not in (None, "long") or layout.judge is False or layout.objects is not None
    )
    if says_long and says_wide:
        raise InputError(
            "--object and --value go with a long layout, --objects and --no-id with a wide one"
        )
    if says_long or says_wide or not 3 <= len(sheet.names) <= 12:
        return says_long
    judge = sheet.role(layout.judge, roles.JUDGE)
    named = {judge, sheet.role(None, roles.OBJECT, [judge])} - {None}
    keys = [c for c in sheet.all if (c in named or not sheet.is_numeric(c)) and sheet.repeats(c)]
    values = [c for c in sheet.all if c not in keys and sheet.is_numeric(c) and sheet.names[c]]
    if len(named) == 2 and keys and len(values) <= 2:
        return True
    if len(keys) >= 2 and (judge in keys or len(values) == 1):
        return True
    three = len(sheet.names) == 3 and len(sheet.rows) >= 6 and (sheet.named or sheet.from_file)
    return three and any(_are_crossed(sheet, a, b) for a, b in combinations(range(3), 2))


def _are_crossed(sheet: Sheet, a: int, b: int) -> bool:
    """Whether every label of one column meets every label of the other, once."""
    pairs = set(zip(sheet.labels(a).codes.tolist(), sheet.labels(b).codes.tolist(), strict=True))
    crossed = len(pairs) == len(sheet.rows) == sheet.distinct(a) * sheet.distinct(b)
    return crossed and sheet.repeats(a) and sheet.repeats(b)


def _long_columns(sheet: Sheet, layout: Layout) -> tuple[int, int, int]:
    given = [sheet.find(c) for c in (layout.judge, layout.object, layout.value) if c is not None]
    if len(set(given)) < len(given):
        raise InputError("--judge, --object and --value must be different columns")
    unique = [c for c in sheet.all if not sheet.repeats(c)]
    judge = sheet.role(layout.judge, roles.JUDGE, given + unique)
    item = sheet.role(layout.object, roles.OBJECT, [*given, judge])
    value = sheet.role(layout.value, roles.VALUE, [*given, judge, item])
    rest = [
        c
        for c in sheet.all
        if c not in (judge, item, value) and sheet.names[c] and sheet.distinct(c) > 1
    ]
    numeric = [c for c in rest if sheet.is_numeric(c)]
    if value is None and len(numeric) == 1:
        value = numeric[0]
    keys = [c for c in rest if c != value and c not in unique]
    if len(keys) == 1 and (judge is None) != (item is None):
        judge, item = (keys[0], item) if judge is None else (judge, keys[0])
    if judge is None or item is None or value is None:
        flags = zip(("--judge", "--object", "--value"), (judge, item, value), strict=True)
        wanted = " and ".join(flag for flag, column in flags if column is None)
        raise sheet.undecided("the judges, objects and values", f"{wanted} (or --layout wide)")
    return judge, item, value


def _long_cells(sheet: Sheet, layout: Layout) -> Cells:
    judge, item, value = _long_columns(sheet, layout)
    judges, objects = sheet.required_labels(judge), sheet.required_labels(item)
    told = "long (judge: {}; object: {}; value: {})".format(*map(sheet.title, (judge, item, value)))
    rows = np.arange(len(sheet.rows))
    return Cells(
        judges.names, objects.names, judges.codes, objects.codes, sheet.numbers(value), rows, told
    )


def read_cells(sheet: Sheet, layout: Layout, options: FileOptions) -> Cells:
    if layout.layout is not None:
        check_choice("layout", layout.layout, LAYOUTS)
    unaided = layout._replace(judge=None) == Layout()
    if unaided and looks_like_choices(sheet):
        return choice_cells(sheet, layout)
    if _is_long(sheet, layout):
        return _long_cells(sheet, layout)
    if layout.layout == "choices":
        return choice_cells(sheet, layout)
    return wide_cells(sheet, layout, options.get("footer") is None)


def read_cells_without(
    sheet: Sheet, taken: Collection[int | None], layout: Layout, options: FileOptions
) -> Cells:
    """As `read_cells`, where some columns have another use."""

    def titled(given: Any) -> Any:  # The columns' numbers change once the taken ones are gone.
        return given if given is None or given is False else sheet.title(sheet.find(given))

    objects = None if layout.objects is None else list(map(titled, layout.objects))
    judge, item, value = map(titled, (layout.judge, layout.object, layout.value))
    retitled = Layout(layout.layout, judge, item, value, objects)
    return read_cells(sheet.without(taken), retitled, options)
