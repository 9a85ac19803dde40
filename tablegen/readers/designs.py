"""What each test reads: its function, its keywords, and how it takes plain lists and dicts."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Generic, TypeVar

import numpy as np

from ..analysis.data import Paired, Ratings
from ..analysis.scoring import Scheme, oriented
from ..core.options import Option, options_of
from .asked import Asked, FileOptions
from .files.memory import as_list, from_columns
from .layouts import groups, rankings
from .layouts.counts import TWO_WAY
from .layouts.paired import read_paired
from .layouts.pairs import read_pairs
from .layouts.rank_summary import read_rank_summary
from .layouts.rankings.sums import read_rank_sums
from .layouts.triples import read_triples
from .reading import Reading
from .table.selection import one_or_many

Data = TypeVar("Data")
FILE_KEYWORDS = frozenset(options_of(FileOptions))
_LAYOUTS = {
    "wide": "a column an object or group",
    "long": "a row a value",
    "transposed": "a row an object or group",
    "choices": "a column a place",
    "sums": "rank sums alone",
    "count-rows": "counts, with a row a group or a first value",
    "count-columns": "those counts, turned",
}


@dataclass(frozen=True)
class Reader(Generic[Data]):
    read: Callable[[Reading], Data]
    keywords: str  # beside those of the file
    layouts: tuple[str, ...] = ()
    as_table: Callable[[Any], Any] = lambda data: data  # of data in memory that is no frame
    confirm: Callable[[Data, Asked], object] = lambda data, asked: None  # that the test will run
    takes_ballots: bool = False

    def takes(self, keyword: str) -> bool:
        return keyword in FILE_KEYWORDS or keyword in self.keywords.split()

    @property
    def options(self) -> dict[str, Option]:
        own = {name: x for name, x in options_of(Asked, "the table").items() if self.takes(name)}
        if self.layouts:
            told = "; ".join(f"{layout}: {_LAYOUTS[layout]}" for layout in self.layouts)
            own["layout"] = Option(self.layouts, f"{told}.", section="the table")
        return own | options_of(FileOptions, "the file")


def _is_list(item: Any) -> bool:
    return isinstance(item, Iterable) and not isinstance(item, str | bytes | Mapping)


def _each_a_group(data: Any) -> Any:
    if not _is_list(data) or getattr(data, "ndim", 1) == 0:
        return data
    items = list(data)
    return items if items and isinstance(items[0], Mapping) else from_columns(None, items)


def _one_or_two_columns(data: Any) -> Any:
    """A flat list is one column, and two long lists are two."""
    if not _is_list(data) or getattr(data, "ndim", 1) == 0:
        return data
    rows = as_list(data) if getattr(data, "ndim", 1) == 1 else data
    items = [as_list(item) if _is_list(item) else item for item in rows]
    if not any(isinstance(item, list | Mapping) for item in items):
        return from_columns(None, [items])
    if len(items) == 2 and all(map(_is_list, items)) and max(map(len, items)) > 2:
        return from_columns(None, items)
    return items


def _one_row(data: Any) -> Any:
    """Of sums, as a list, or as a mapping or Series by object."""
    if isinstance(data, Mapping) or hasattr(data, "to_frame"):
        return {name: one_or_many(total) for name, total in data.items()}
    is_flat = isinstance(data, list | tuple | np.ndarray) and all(map(np.isscalar, data))
    return [list(data)] if is_flat else data


def _a_row_a_triple(data: Any) -> Any:
    """A dict of counts by triple becomes a row for each."""
    if not (isinstance(data, Mapping) and data and all(isinstance(n, int) for n in data.values())):
        return data
    return [[*key, n] if isinstance(key, tuple) else [key, n] for key, n in data.items()]


def _confirm_direction(ratings: Ratings, asked: Asked) -> None:
    oriented(
        ratings,
        Scheme(asked.best, missing_last=asked.missing == "last", needs_best=asked.needs_best),
    )


_OF_RANKINGS = "layout judge object value objects count question average missing best needs_best"
_OF_GROUPS = "layout group value columns count levels order"
_OF_PAIRED = "layout x y id occasion value columns count levels"

RANKINGS: Reader[Ratings] = Reader(
    rankings.read_rankings,
    _OF_RANKINGS,
    rankings.LAYOUTS,
    confirm=_confirm_direction,
    takes_ballots=True,
)
TREND = replace(
    RANKINGS,
    read=partial(rankings.read_rankings, is_trend=True),
    keywords=f"{_OF_RANKINGS} order",
    layouts=rankings.LAYOUTS[:-1],  # Rank sums serve only the test of rankings.
)
EACH_JUDGE = replace(RANKINGS, layouts=TREND.layouts)  # for what rank sums cannot serve
RANK_SUMS = Reader(read_rank_sums, "layout judge objects best", ("sums",), _one_row)
RANK_SUMMARY = Reader(read_rank_summary, "n")
GROUPS = Reader(groups.read_groups, _OF_GROUPS, groups.LAYOUTS, _each_a_group)
GROUPS_OR_STRATA = replace(GROUPS, keywords=f"{_OF_GROUPS} strata")
ORDERED = replace(GROUPS, read=partial(groups.read_groups, is_trend=True))
CORRELATION: Reader[Paired] = Reader(
    partial(read_paired, differences=False), _OF_PAIRED, TWO_WAY, _one_or_two_columns
)
SIGNED_RANK = replace(
    CORRELATION, read=partial(read_paired, differences=True), keywords=f"{_OF_PAIRED} centre sign"
)
PAIRS = Reader(read_pairs, "first second value block count scale")
TRIPLES = Reader(
    read_triples,
    "judge object value question best items count trait panel",
    as_table=_a_row_a_triple,
    takes_ballots=True,
)
OTHER_TESTS: dict[str, Reader[Any]] = {
    "rankings": RANKINGS,
    "trend": TREND,
    "groups": GROUPS_OR_STRATA,
    "signed-rank": SIGNED_RANK,
}
