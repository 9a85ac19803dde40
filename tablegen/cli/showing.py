"""tablegen show and tablegen compare."""

from itertools import chain
from typing import Any

from ..api.books import book
from ..core.numbers import checked_alphas
from ..report.render import render
from ..store.layout import checked_folders


def show(
    statistic: str,
    alpha: list[list[str]] | None,
    tail: bool,
    tables: list[str] | None,
    compute: bool,
    format: str,
    method: str | None,
    **parameters: Any,
) -> None:
    alphas = None if tail else checked_alphas(None if alpha is None else chain(*alpha))
    print(
        render(
            book(statistic, parameters, alphas, checked_folders(tables), compute, method), format
        ),
        end="",
    )


def compare(names: list[str], table: str | None, format: str) -> None:
    from ..published.comparison import compare_tables, comparison_document

    print(render(comparison_document(compare_tables(names), table), format), end="")
