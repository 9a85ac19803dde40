"""From files, frames and lists to the data that the tests take. Import from here alone."""

from .asked import Asked
from .designs import (
    CORRELATION,
    EACH_JUDGE,
    GROUPS,
    GROUPS_OR_STRATA,
    ORDERED,
    PAIRS,
    RANK_SUMMARY,
    RANK_SUMS,
    RANKINGS,
    SIGNED_RANK,
    TREND,
    TRIPLES,
    Reader,
)
from .layouts.rank_summary import from_figures
from .layouts.rankings import is_complete
from .resolver import read
from .table.order import given_order

__all__ = [
    "CORRELATION",
    "EACH_JUDGE",
    "GROUPS",
    "GROUPS_OR_STRATA",
    "ORDERED",
    "PAIRS",
    "RANKINGS",
    "RANK_SUMMARY",
    "RANK_SUMS",
    "SIGNED_RANK",
    "TREND",
    "TRIPLES",
    "Asked",
    "Reader",
    "from_figures",
    "given_order",
    "is_complete",
    "read",
]
