"""From files, frames and lists to the data that the tests take. Import from here alone."""

from .groups import read_groups
from .layouts.groups import GroupColumns
from .layouts.rankings.request import RankingColumns
from .layouts.triples import TripleColumns
from .layouts.wide_columns import IdColumn
from .loading import FileOptions
from .paired import PairedColumns, read_paired
from .pairs import PairColumns, read_pairs
from .rank_summary import from_figures, read_rank_summary
from .rankings import is_complete, read_rank_sums, read_rankings
from .table.order import natural_order
from .table.table import Column
from .triples import read_triples

__all__ = [
    "Column",
    "FileOptions",
    "GroupColumns",
    "IdColumn",
    "PairColumns",
    "PairedColumns",
    "RankingColumns",
    "TripleColumns",
    "from_figures",
    "is_complete",
    "natural_order",
    "read_groups",
    "read_paired",
    "read_pairs",
    "read_rank_summary",
    "read_rank_sums",
    "read_rankings",
    "read_triples",
]
