"""From files, frames and lists to the data that the tests take. Import from here alone."""

from .groups import Layout as GroupColumns
from .groups import read_groups
from .pairs import Layout as PairColumns
from .pairs import read_pairs
from .rank_summary import from_figures, read_rank_summary
from .rankings import is_complete, read_rankings
from .rating_table import Layout as RankingColumns
from .sheet import Column
from .source import FileOptions
from .table.order import natural_order
from .triple_blocks import Layout as TripleColumns
from .triples import read_triples
from .wide import IdColumn

__all__ = [
    "Column",
    "FileOptions",
    "GroupColumns",
    "IdColumn",
    "PairColumns",
    "RankingColumns",
    "TripleColumns",
    "from_figures",
    "is_complete",
    "natural_order",
    "read_groups",
    "read_pairs",
    "read_rank_summary",
    "read_rankings",
    "read_triples",
]
