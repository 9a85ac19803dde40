"""tablegen show, book and compare."""

from collections.abc import Sequence
from itertools import chain
from pathlib import Path
from typing import Any

from .. import __version__
from ..api import books
from ..core.errors import InputError
from ..core.files import write_whole
from ..core.options import TABLES, option, options_of, with_options
from ..nulls.registry import STATISTICS
from ..report.render import render
from ..store.layout import checked_folders
from .flags import FORMAT, parameter_flags


@with_options(
    parameter_flags("int or list of int", "ints or inf", "grid of sizes"), options_of(books.show)
)
def show(
    *,
    statistic: str = option(
        "argument", f"One of {', '.join(STATISTICS)}; or stephens-1 to -4, chacko-1 or chacko-2."
    ),
    format: str = FORMAT,
    **options: Any,
) -> None:
    alphas = list(chain(*options.pop("alpha", ()))) or None
    table = books.show(statistic, alpha=alphas, progress=True, **options)
    print(table.render(format), end="")


@with_options()
def book(
    *,
    out: str = option("path", "It ends in .html or .tex.", "tables.html"),
    tables: list[str] | None = TABLES,
) -> None:
    path, folders = Path(out), checked_folders(tables)
    if path.suffix.lower() not in (".html", ".htm", ".tex"):
        raise InputError(f"the name must end in .html for the page, or .tex for print; got {out}")
    if not path.parent.is_dir():
        raise InputError(f"cannot write {out}: there is no folder {path.parent}")
    if path.suffix.lower() == ".tex":
        from ..report.appendix import appendix

        text, advice = appendix(folders, __version__), "Run pdflatex on it twice."
    else:
        from ..report.page import assemble
        from ..report.page.catalogue import catalogue

        text = assemble(catalogue(folders), __version__)
        advice = "Open it in a browser; it needs no network."
    write_whole(out, text.encode())
    print(f"Wrote {out} ({len(text) / 1e6:.1f} MB). {advice}")


@with_options()
def compare(
    *,
    names: Sequence[str] = option(
        "arguments", "stephens-1 to -4, chacko-1 or -2, pendergrass-2 to -4, or an author.", ()
    ),
    table: str | None = option("str", "Print only summary, differences or approximations."),
    format: str = FORMAT,
) -> None:
    from ..published.comparison import compare_tables, comparison_document

    print(render(comparison_document(compare_tables(names), table), format), end="")
