"""Signs that a table of values is not what it is taken for."""

import re
from collections.abc import Sequence
from itertools import islice, takewhile

import numpy as np

from tablegen_kernels.arrays import Floats

from ....core.names import some_of
from ...table import words
from ...table.codes import code_warning, outlying_codes
from ...table.profile import Profile, titles
from ...table.table import DataTable
from ..wide_columns import agreements, are_numbered_alike, blends_in, sample_of, summary_of
from .cells import Cells
from .ranks import are_rankings, codes_among_ranks
from .request import RankingRequest

_OTHER_SCALE = 3  # times as large or as small
_ALIKE = 1.5
_FEWEST_ROWS = 3
LARGEST_RATING = 10
# A descriptor fails to vary with the other columns at the 1% level, or perhaps at 5%.
CLEAR, UNCLEAR = 2.33, 1.64
SURELY = np.inf  # Only a column's name or scale marks it as a descriptor.


def warn_of_codes(
    table: DataTable, request: RankingRequest, by_judge: Floats, values: Floats
) -> bool:
    """Warn of values that seem to be codes for a missing one, and return whether there are any."""
    codes = codes_among_ranks(by_judge) or outlying_codes(values)
    more_flags = "" if request.missing else " with --missing last or --missing absent"
    table.notes += code_warning(codes, more_flags)
    return bool(codes)


def warn_of_direction(
    table: DataTable, request: RankingRequest, columns: Sequence[Profile], cells: Cells
) -> None:
    """Warn if high would be taken as best among values named as errors, losses or times."""
    if request.columns.best is not None or cells.ranked:
        return
    shared = set.intersection(*(set(words.words_in(column.name)) for column in columns))
    around = words.words_in(f"{table.caption} {table.columns[0].name}")
    for column in [*table.columns, *table.fixed]:
        if (column in table.fixed or column.word in ("metric", "measure")) and column.distinct == 1:
            shared |= set(words.words_in(column.labels.names[0]))
    if len(columns) > 1 and all(c.name[-1:].isdigit() for c in columns):
        shared.discard("time")  # time1, time2 and time3 are occasions.
    found = sorted(shared & words.LOW_IS_BEST) or sorted(words.ERROR.intersection(around))
    if all("\N{DOWNWARDS ARROW}" in column.name for column in columns):
        found = found or [columns[0].name[:60]]
    if len(columns) == 1 and not (cells.value == 0).any():
        found = found or sorted(shared & {"rank", "place", "position"})
    if found and request.missing == "drop":
        cells = cells.where(cells.sizes()[cells.judge] >= len(cells.objects))
    if not found or are_rankings(cells.judge, cells.value, len(cells.judges)).all():
        return
    if cells.are_rankings(table, False):  # 1 is best in spite of an odd judge, who is named.
        return
    table.warn(
        f"the values are called {found[0]}, but high is taken as best; if low is, give --best low."
    )


def _on_other_scale(column: Profile, others: list[Profile]) -> bool:
    own, rest = sample_of([column])[:, 0], sample_of(others)
    known = ~np.isnan(own) & ~np.isnan(rest).all(axis=1)
    if known.sum() < _FEWEST_ROWS:
        return False
    own, usual = np.abs(own[known]), np.abs(np.nanmedian(rest[known], axis=1))
    size, usual_size = np.median(own), np.median(usual)
    highest, lowest = (np.abs(end(rest[known], axis=1)) for end in (np.nanmax, np.nanmin))
    apart = (own > _OTHER_SCALE * usual) | (_OTHER_SCALE * own < usual)
    if len(own) > _FEWEST_ROWS and (highest < _ALIKE * lowest).all() and apart.mean() >= 0.5:
        return True
    if own.min() > usual.max():
        return bool(size > _OTHER_SCALE * usual_size)
    return bool(own.max() < usual.min() and _OTHER_SCALE * size < usual_size)


def _is_named_as_descriptor(column: Profile, columns: list[Profile]) -> bool:
    may_be_codes = column.is_whole and column.present.min() <= LARGEST_RATING
    if column.word in words.CODED and not may_be_codes:
        return not blends_in(column, [c for c in columns if c is not column])  # 'Run' beside 'Walk'
    counts = re.match(r"(?i)(# ?|n_|num[_ ]|no\.? of |number of )[a-z]", column.name)
    return bool(counts) or column.word in words.DESCRIPTOR or column.word in words.MEAN | {"rank"}


def _ends_in_summary(columns: list[Profile]) -> bool:
    """Whether the last column is the others' sum or mean, in more rows than chance allows."""
    *others, last = sample_of(columns).T
    is_varied = columns[-1].distinct > (4 if columns[-1].is_whole else 2)
    return is_varied and summary_of(np.array(others), last) is not None


def _codes(columns: list[Profile]) -> list[Profile]:
    """Columns that number the rows, or that hold only 0, 1 or 2 where the others vary more."""
    if len(columns[0].cells) < 8:
        return []
    levels = [set(c.present[:200].tolist()) for c in columns]
    are_varied = np.median(list(map(len, levels))) > 4
    return [
        column
        for column, own in zip(columns, levels, strict=True)
        if (column.is_in_turn and column.is_run) or (are_varied and own in ({0, 1}, {1, 2}))
    ]


def descriptors(columns: list[Profile], errors: float) -> list[Profile]:
    """Columns that seem to describe the row: by their name, or at either end by their numbers."""
    if len(columns) < 3 or len(columns[0].cells) < _FEWEST_ROWS or are_numbered_alike(columns):
        return []
    if _ends_in_summary(columns):
        return columns[-1:]  # What it sums up are the objects.
    named = {c for c in columns if len(c.present) and _is_named_as_descriptor(c, columns)}
    ratings = all(c.is_whole and (np.abs(c.present) <= LARGEST_RATING).all() for c in columns)
    named = {c for c in named if c.word in words.CODED or not ratings} | set(_codes(columns))
    if ratings:
        return [c for c in columns if c in named] if len(named) <= len(columns) - 2 else []
    fractional = [c for c in columns if len(c.present) and (c.present[:200] % 1 > 0).mean() >= 0.5]
    measured = len(fractional) > 1 and len(columns[0].cells) > _FEWEST_ROWS
    plain = named | {c for c in columns if measured and c.is_whole and len(c.present)}

    def is_odd(column: Profile) -> bool:
        others = [c for c in columns if c not in plain and c is not column][-20:]
        return column in plain or (len(others) > 1 and _on_other_scale(column, others))

    ends = {*takewhile(is_odd, columns), *takewhile(is_odd, reversed(columns))}
    for side in (columns, columns[::-1]):  # Descriptors stand together, so the next is in question.
        if side[1] in plain - ends and len(rest := [c for c in side if c not in plain | ends]) > 3:
            is_apart = errors < SURELY and agreements(rest)[0] < 0.5
            if is_apart:
                ends |= {*takewhile(is_odd, side[1:]), side[0]}
        while len(rest := [c for c in side if c not in ends]) > 2:
            own, *usual = agreements(rest)
            if side[0] not in ends and (side is not columns or min(usual) < 0.8):
                break
            gap = np.arctanh(np.clip(np.median(usual), 0, 0.95)) - np.arctanh(np.clip(own, 0, 0.95))
            spread, *spreads = (np.ptp(c.present) if len(c.present) else 0 for c in rest)
            is_wider = errors < SURELY and spread > _OTHER_SCALE * max(spreads)
            is_unlike = gap * np.sqrt(len(rest[0].cells) - _FEWEST_ROWS) >= errors
            if own > 0.5 or not (is_wider or is_unlike):
                break
            ends.add(rest[0])
    found = [c for c in columns if c in ends or c in named]
    return found if len(found) <= len(columns) - 2 else []


def taken_as(role: str, columns: Sequence[Profile], but: str = "") -> str:
    """The start of a warning. `but` is a reason that ends in a preposition."""
    names, one = some_of(titles(columns)), "an object" if role == "object" else f"a {role}"
    if len(columns) == 1:
        reason = f"{but} it" if but else ""
        return f"column {names} is taken as {one}{reason}; if it is none"
    reason = f"{but} them" if but else ""
    return f"columns {names} are taken as {role}s{reason}; if they are not"


def may_be_summary(label: str) -> bool:
    named = words.role_word(label) in words.SUMMARY - words.EXTREMES
    return named or bool(words.SUMMARY_START.intersection(words.words_in(label)[:1]))


def warn_of_summaries(table: DataTable, judges: list[str], remove: str) -> None:
    for name in islice(filter(may_be_summary, judges[:10_000]), 3):
        table.warn(f"{name[:60]} is taken as a judge; if it is a summary, remove its {remove}.")
