"""A whole LaTeX document: each rank test with its use, a worked example and its tables."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from importlib import resources
from string import Template

from ...core.discrete import Discrete
from ...core.numbers import Number, exact
from ...core.request import Request
from ...core.sheet import BLANK, Column, Row, Sheet
from ...nulls.registry import STATISTICS, make_request
from ...nulls.statistic import Statistic
from ...store.lookup import find_distribution
from ...store.search import stored_rows
from .. import escaping, symbols
from ..books.decimals import aligned
from ..books.flow import side_by_side
from ..figures import probability_text
from ..formats.fitting import notes_of, split_across, split_down, title_of
from ..formats.latex import column_widths, tabular
from ..scales import Scale, all_scales
from ..symbols import Formula
from ..wording import how_to_compute, listing
from .examples import Example, example_of
from .grids import printed_scale, textbook_sheets

# Of the page that document.tex sets. Widths are in digits, and a digit's is in points.
_LINE, _GAP, _DIGIT, _MOST_MARGIN = 100, 1.3, 4.6, 7
_ROWS, _ROWS_OF_A_SHORT_TABLE = 56, 24
_PANEL_GAP = 3
_FIRST_OF_A_BLOCK = ("11", "21", "31", "45", "inf")
_ALPHA = Fraction(1, 20)


def _words(text: str) -> str:
    return symbols.latex(Formula(text))


def _in_panels(sheet: Sheet) -> Sheet:
    """A long, narrow table runs on into further columns, if it then fits one page."""
    rows = [row for block in sheet.blocks for row in block]
    width = sum(column_widths(sheet)) + _GAP * len(sheet.columns) + _PANEL_GAP
    count = min(int(_LINE // width), math.ceil(len(rows) / _ROWS_OF_A_SHORT_TABLE))
    if count < 2 or sheet.stubs > 1 or len(rows) > count * _ROWS:
        return sheet
    height = math.ceil(len(rows) / count)
    spaced = [[*row, BLANK] for row in rows]
    panels = [spaced[first : first + height] for first in range(0, len(rows), height)]
    block = [row[:-1] for row in side_by_side(panels, len(sheet.columns) + 1)]
    columns = [*sheet.columns, Column("\N{NO-BREAK SPACE}" * _PANEL_GAP)] * len(panels)
    return sheet._replace(columns=columns[:-1], blocks=[block], stubs=0)


def _in_tens(sheet: Sheet) -> Sheet:
    """A gap after every tenth n, and before the limit, guides the eye."""
    if len(sheet.blocks) > 1 or sheet.stubs != 1:
        return sheet
    blocks: list[list[Row]] = []
    for row in sheet.blocks[0]:
        if not blocks or row[0].text in _FIRST_OF_A_BLOCK:
            blocks.append([])
        blocks[-1].append(row)
    return sheet._replace(blocks=blocks)


def _pages(sheet: Sheet) -> list[Sheet]:
    stacked = [
        c._replace(heading=type(c.heading)(c.heading.replace(" / ", "\n"))) for c in sheet.columns
    ]
    sheet = _in_tens(_in_panels(sheet._replace(columns=stacked)))
    parts = split_across(sheet, [width + _GAP for width in column_widths(sheet)], _LINE)
    return [page for part in parts for page in split_down(part, _ROWS)]


def _table(page: Sheet) -> str:
    spare = (_LINE - sum(column_widths(page))) * _DIGIT
    margin = min(spare / (2 * len(page.columns)), _MOST_MARGIN)
    number = "" if page.continued else rf"\refstepcounter{{table}}\label{{tab:{page.label}}}"
    notes = "\\par\n".join(map(symbols.latex, notes_of(page)))
    parts = (number, symbols.latex(title_of(page)), f"{margin:.1f}pt", f"\n{tabular(page)}", notes)
    return r"\criticalvalues" + "".join(f"{{{part}}}" for part in parts)


def _figure(value: Number) -> str:
    return aligned([value], 3)[value]


def _verdict(record: Statistic, request: Request, example: Example, scale: Scale) -> str:
    null = find_distribution(request, [], progress=False)
    value: Number = exact("the value", round(float(example.value), 9))
    if isinstance(null, Discrete):
        value = null.meant(float(value))
    shown = [
        each
        for each in all_scales(record.name)
        if each == scale or not each.derived or each.unit.beside
    ]
    told = listing([f"${each.symbol} = {_figure(each.of(request, value))}$" for each in shown])
    critical, pvalue = null.critical_value(_ALPHA).value, null.pvalue(value)
    assert critical is not None
    ends = scale.ends(request, critical)
    region = " or ".join(f"${scale.symbol} {side} {_figure(end)}$" for side, end in ends)
    sides = ", two-sided" if request.tails == 2 else ""
    outcome = "The result is not significant"
    if pvalue <= _ALPHA:
        outcome = f"So we conclude that {record.conclusion}"
    chance = "$p$-value is at most" if null.method == "bound" else "exact $p$-value is"
    return (
        f"These data give {told}. At $alpha = {float(_ALPHA)}${sides}, the table rejects when "
        f"{region}. {outcome}. The {chance} {probability_text(pvalue, 2)}."
    )


def _section(record: Statistic, folders: Sequence[str]) -> Iterator[str]:
    rows = stored_rows(record.name, folders)
    if not rows:
        return
    scale = printed_scale(max(rows, key=lambda request: request.n or 0))
    sheets = list(textbook_sheets(rows, scale))
    if not sheets:
        return
    tables = listing([rf"\ref{{tab:{sheet.label}}}" for sheet in sheets])
    yield rf"\test{{{escaping.latex(record.test)}}}{{{_words(record.question)}}}"
    yield rf"\step{{Scoring}} {_words(record.scoring)}"
    yield rf"\step{{The statistic}} {symbols.latex(how_to_compute(record))}"
    yield (
        rf"\step{{Use}} Find the critical value in {'Tables' if sheets[1:] else 'Table'}~{tables}. "
        + _words(f"If ${scale.symbol}$ is at least as extreme, conclude that {record.conclusion}.")
    )
    if example := example_of(record):
        request = make_request(record.name, example.parameters)
        yield rf"\step{{Example}} {_words(example.story)}"
        yield f"\\data{{\n{tabular(example.data)}}}"
        yield rf"\noindent {_words(_verdict(record, request, example, scale))}"
    yield from (_table(page) for sheet in sheets for page in _pages(sheet))


def appendix(folders: Sequence[str], version: str) -> str:
    rank_tests = (record for record in STATISTICS.values() if not record.assumes_normal_data)
    body = "\n\n".join(part for record in rank_tests for part in _section(record, folders))
    frame = resources.files(__package__).joinpath("document.tex").read_text("utf-8")
    return Template(frame).substitute(version=version, body=body)
