"""Read the tables of a Markdown text, with markdown-it."""

import re
from typing import Any

from ...core.errors import InputError
from .grid import Grid, Row, check_cells, raised

_RULE = re.compile(r"(?m)^(?=.*\|)[ \t>|:]*-[ \t|:-]*$")  # under a table's header
_RAISED = re.compile(r"<sup>([^<\n|]+)</sup>|\[\^(\w+)\]|\^(\w+)\^")


def is_markdown(text: str) -> bool:
    return bool(_RULE.search(text[:100_000].replace("\r", "\n")))


def _text_of(part: Any) -> str:
    """Emphasis and links give way to their text. A break or a subscript is set apart."""
    if part.type == "html_inline":
        return " " if part.content.startswith(("<br", "<sub")) else ""
    return str(part.content) if part.type in ("text", "code_inline") else ""


def markdown_tables(text: str) -> list[Grid]:
    from markdown_it import MarkdownIt

    check_cells(text.count("|") - text.count("\n") - 1)
    text = _RAISED.sub(lambda match: raised(match[1] or match[2] or match[3]), text)
    lines = [re.sub(r"^\s*```.*", "", line) for line in re.split(r"\r\n|\r|\n", text)]
    tables: list[Grid] = []
    rows: list[Row] = []
    cells: list[str] | None = None
    for token in MarkdownIt().enable("table").parse("\n".join(lines)):
        if token.type == "table_open":
            tables.append(Grid(rows := [], has_header=True))
        elif token.type == "tr_open" and token.map:
            rows.append((token.map[0] + 1, cells := []))
        elif token.type == "inline" and cells is not None:
            cells.append("".join(map(_text_of, token.children or ())))
        elif token.type == "tr_close" and cells is not None:
            number = rows[-1][0]  # Markdown drops the cells beyond the header's without a word.
            if len(re.split(r"(?<!\\)\|", lines[number - 1].strip(" \t>|"))) > len(cells):
                raise InputError(f"row {number} has more cells than the header; mend it")
            cells = None
    return tables
