"""tablegen show, book and compare."""

from itertools import chain
from typing import Any

from ..report.render import render


def show(alpha: list[list[str]] | None, format: str, **options: Any) -> None:
    from ..api.books import show

    table = show(alpha=list(chain(*alpha)) if alpha else None, progress=True, **options)
    print(table.render(format), end="")


def compare(names: list[str], table: str | None, format: str) -> None:
    from ..published.comparison import compare_tables, comparison_document

    print(render(comparison_document(compare_tables(names), table), format), end="")
