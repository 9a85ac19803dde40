"""Read the tables of a LaTeX text. pylatexenc turns each cell into plain text."""

import re
from collections.abc import Iterator
from functools import lru_cache

from .grid import MAX_COLUMNS, Grid, Row, check_cells, raised

_GROUP = r"\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*\}"  # with up to two more within it
_OPTION = r"(?:\s*\[[^\]\n]*\])?"
_BEGIN = re.compile(
    rf"\\begin\{{(tabular[*xy]?|longtable|tblr|NiceTabular)\}}{_OPTION}"
    rf"(?:\s*{_GROUP}(?=\s*{_OPTION}\{{[^\\]))?{_OPTION}\s*{_GROUP}"  # a width, then the columns
)
# What draws or refers, and is no part of a cell's text.
_DECORATION = re.compile(
    rf"\\(?:[hc]line|hdashline|(?:top|c?mid|bottom)rule|addlinespace|(?:cell|row|text)?color|"
    rf"cite[pt]?|label|footnote(?:mark)?|tnote|caption|phantom|[hv]space\*?)(?![a-zA-Z])"
    rf"{_OPTION}(?:\([lr]*\))?(?:(?<!hline)(?<!prule)(?<!mrule)(?<!\\midrule){_GROUP})?|"
    rf"\\end(?:first|last)?(?:head|foot)|\\rotatebox{_OPTION}{_GROUP}"
)
_RAISED = re.compile(r"\\textsuperscript\{([^{}]*)\}|\^\{([-\w,]*)\}|(?<!\\)\^(\w)")
_SPAN = re.compile(rf"\\multi(column|row){_OPTION}\s*\{{(-?\d{{1,6}})\}}\s*(?:{_GROUP}|\*)")


def is_latex(text: str) -> bool:
    start = text[:100_000]
    rows = sum("&" in line and "\\\\" in line for line in start.splitlines())
    return bool(_BEGIN.search(start)) or rows > max(start.count("\n") / 3, 1)


@lru_cache(maxsize=4096)
def _plain(cell: str) -> str:
    from pylatexenc.latex2text import LatexNodes2Text

    if not re.search(r"[\\{$~]", cell):
        return cell.strip()
    # A spread may be set as a subscript, and a mark of significance as a superscript.
    cell = re.sub(
        r"_(?=\{[^{}]*(\\pm|\())|\^(?=\{?(\*|\\d?dag|\\ast|\\star|\\bullet|\\circ))", "", cell
    )
    cell = _RAISED.sub(lambda match: raised(match[1] or match[2] or match[3]), cell)
    return str(LatexNodes2Text().latex_to_text(cell)).replace("\N{ASTERISK OPERATOR}", "*").strip()


def _split(text: str, mark: str) -> Iterator[str]:
    """At each mark that is outside all braces."""
    depth = start = 0
    for match in re.finditer(rf"({mark})|\\.|[{{}}]", text):
        depth += (match[0] == "{") - (match[0] == "}")
        if match[1] and depth <= 0:
            yield text[start : match.start()]
            start = match.end()
    yield text[start:]


def _rows(body: str, line: int) -> list[Row]:
    """Text that spans rows holds in each. Across columns it is a heading, and stands once."""
    rows: list[Row] = []
    spanning: dict[tuple[int, int], str] = {}
    for source in _split(body, r"\\\\\*?(?:\[[-\d.]+ ?[a-z]{2}\])?|\\tabularnewline"):
        cells: list[str] = []
        for cell in _split(_DECORATION.sub("", source), "&"):
            spans = {kind: int(count) for kind, count in _SPAN.findall(cell)}
            text = _plain(_SPAN.sub("", cell)) or spanning.pop((len(rows), len(cells)), "")
            for below in range(1, min(spans.get("row", 1), MAX_COLUMNS)):
                spanning[len(rows) + below, len(cells)] = text
            cells += [text] + [""] * (min(spans.get("column", 1), MAX_COLUMNS) - 1)
        line += source.rstrip().count("\n")
        rows.append((line, cells))
        line += source[len(source.rstrip()) :].count("\n")
    return rows


def latex_tables(text: str) -> list[Grid]:
    """Rows that stand without a tabular environment are one table."""
    check_cells(text.count("&"))
    text = re.sub(r"(?<!\\)%.*", "", re.sub(r"\r\n?", "\n", text))
    tables, end = [], 0
    while begin := _BEGIN.search(text, end):
        marks = re.finditer(rf"\\(begin|end)\{{{re.escape(begin[1])}\}}", text[begin.end() :])
        depth, length = 1, len(text)
        for mark in marks:  # A cell may hold a small table of its own.
            if not (depth := depth + (1 if mark[1] == "begin" else -1)):
                length = mark.start()
                break
        end = begin.end() + length
        body = _BEGIN.sub("{", text[begin.end() : end]).replace(f"\\end{{{begin[1]}}}", "}")
        tables.append(Grid(_rows(body, text.count("\n", 0, begin.end()) + 1)))
    return tables or [Grid(_rows(text, 1))]
