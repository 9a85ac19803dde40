"""One document in six formats."""

import csv
import html
import io
import json
import re
import textwrap
from collections.abc import Callable, Iterator
from typing import Any

from ..core.errors import check_choice
from ..core.numbers import jsonable
from ..core.table import Document, Table
from . import escaping
from .figures import cell_text

FORMATS = ("text", "markdown", "latex", "html", "csv", "json")
_LINE = 96
_ROWS_ON_A_PAGE = 42


def _headings(table: Table) -> list[str]:
    plain = (name if "(" in name else name.replace("_", " ") for name in table.columns)
    return [re.sub(r"^pvalue", "p", name) for name in plain]


def _cells(table: Table) -> list[list[str]]:
    return [[cell_text(name, cell) for name, cell in row.items()] for row in table]


def _is_words(table: Table) -> list[bool]:
    """Columns of words go to the left, and figures to the right."""
    return [any(isinstance(row[name], str | bool) for row in table) for name in table.columns]


def _wrapped(text: str) -> str:
    return textwrap.fill(
        escaping.printable(text), _LINE, break_on_hyphens=False, break_long_words=False
    )


def _text_table(table: Table) -> Iterator[str]:
    rows = [list(map(escaping.printable, row)) for row in (_headings(table), *_cells(table))]
    widths = [max(map(escaping.width, column)) for column in zip(*rows, strict=True)]
    left = _is_words(table)
    yield _wrapped(table.title)
    for row in rows:
        gaps = (
            " " * (width - escaping.width(cell)) for cell, width in zip(row, widths, strict=True)
        )
        cells = (
            c + gap if words else gap + c for c, gap, words in zip(row, gaps, left, strict=True)
        )
        yield ("  " + "  ".join(cells)).rstrip()
    if table.note:
        yield _wrapped(table.note)


def _markdown_table(table: Table) -> Iterator[str]:
    def line(cells: list[str]) -> str:
        return "| " + " | ".join(map(escaping.markdown, cells)) + " |"

    yield f"**{escaping.markdown(table.title)}**\n"
    yield line(_headings(table))
    yield line(["---" if words else "--:" for words in _is_words(table)])
    yield from map(line, _cells(table))
    if table.note:
        yield "\n" + escaping.markdown(table.note)


def _latex_figure(text: str) -> str:
    if text == "-":
        return "--"
    text = re.sub(r"([\d.]+)e\+?(-?)0*(\d+)", r"\1{\\times}10^{\2\3}", text)
    return "$" + text.replace(" ", r"\ ") + "$"


def _latex_table(table: Table) -> Iterator[str]:
    left, long = _is_words(table), len(table) > _ROWS_ON_A_PAGE
    layout = "".join("l" if words else "r" for words in left)
    caption = rf"\caption{{{escaping.latex(f'{table.title}. {table.note}'.strip())}}}"
    headings = " & ".join(map(escaping.latex, _headings(table)))
    headings = headings.replace(r"\textgreater{}=", r"$\geq$").replace(r"\textless{}=", r"$\leq$")
    head = "\\toprule\n" + headings + " \\\\\n\\midrule"
    size = r"\footnotesize\setlength{\tabcolsep}{3pt}" * (len(left) > 5)
    if long:
        yield f"{{{size}\n\\begin{{longtable}}{{{layout}}}\n{caption} \\\\"
        yield f"{head}\n\\endfirsthead\n{head}\n\\endhead"
    else:
        yield f"\\begin{{table}}[htbp]\n\\centering\n{caption}\\smallskip"
        # A table wider than the text then overhangs both margins equally.
        yield f"{size}\\makebox[\\linewidth]{{\\begin{{tabular}}{{{layout}}}\n{head}"
    for row in _cells(table):
        pairs = zip(row, left, strict=True)
        yield (
            " & ".join(escaping.latex(c) if words else _latex_figure(c) for c, words in pairs)
            + r" \\"
        )
    yield "\\bottomrule\n" + ("\\end{longtable}}" if long else "\\end{tabular}}\n\\end{table}")


def _html(text: str) -> str:
    return html.escape(escaping.printable(text)).encode("ascii", "xmlcharrefreplace").decode()


def _html_table(table: Table) -> Iterator[str]:
    styles = [f' style="text-align:{"left" if words else "right"}"' for words in _is_words(table)]

    def line(tag: str, cells: list[str]) -> str:
        pairs = zip(cells, styles, strict=True)
        return "<tr>" + "".join(f"<{tag}{style}>{_html(c)}</{tag}>" for c, style in pairs) + "</tr>"

    yield f"<table>\n<caption>{_html(table.title)}</caption>"
    yield f"<thead>{line('th', _headings(table))}</thead>\n<tbody>"
    yield from (line("td", row) for row in _cells(table))
    yield "</tbody>\n</table>" + (f"\n<p>{_html(table.note)}</p>" if table.note else "")


def _csv(table: Table) -> str:
    def field(cell: Any) -> Any:
        return escaping.spreadsheet(cell) if isinstance(cell, str) else jsonable(cell)

    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerows(map(field, row) for row in (table.columns, *(row.values() for row in table)))
    return text.getvalue()


# How each writes a paragraph and a table.
_WRITERS: dict[str, tuple[Callable[[str], str], Callable[[Table], Iterator[str]]]] = {
    "text": (_wrapped, _text_table),
    "markdown": (escaping.markdown, _markdown_table),
    "latex": (lambda text: escaping.latex(text) + r"\par", _latex_table),
    "html": (lambda text: f"<p>{_html(text)}</p>", _html_table),
}


def render(document: Document, format: str = "text") -> str:
    check_choice("format", format, FORMATS)
    if format == "json":
        return json.dumps(jsonable(document.data), indent=2) + "\n"
    if format == "csv":
        return _csv(document.tidy)
    paragraph, table = _WRITERS[format]
    parts = [
        "\n".join(map(paragraph, part.split("\n")) if isinstance(part, str) else table(part))
        for part in document.parts
    ]
    needs = "% Needs \\usepackage{booktabs,longtable}\n" * (format == "latex")
    return needs + "\n\n".join(parts) + "\n"
