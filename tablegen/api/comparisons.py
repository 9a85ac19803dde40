"""Holding the papers' tables against exact values."""

from ..core.table import Table
from ..published.comparison import compare_tables
from .tables import shown


def compare(*tables: str) -> dict[str, Table]:
    """Recompute published tables, by default all: 'stephens-1' to 'stephens-4', 'chacko-1',
    'chacko-2' and 'pendergrass-2' to 'pendergrass-4'.

    Returns the tables 'summary' and 'differences', and with Stephens' Table II 'approximations'.

    Examples
    --------
    >>> [summary] = compare("stephens-1")["summary"]
    >>> summary["cells"], summary["agree"]
    (425, 410)
    """
    return shown(compare_tables(tables))
