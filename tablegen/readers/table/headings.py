"""Column headings: those of several rows, and the question that several columns share."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import Any, NamedTuple

from . import words
from .cells import is_number, is_text, text_of
from .ordinals import place_of
from .words import role_word

LOOK_AHEAD = 50  # the rows in which a table's start is sought
# Order these [Plum]; Order these - Plum; Q1_1, which R turns into Q1.1.
_PARTS = (r"(.*?) ?\[([^\[\]]+)\]", r"(.+?) - (.+)", r"(.+)[_.](\d+)\.?")
_CODE_AND_TEXT = re.compile(r"((\w+)\[\w+\])\. (.*) \[([^\[\]]+)\]")  # Q1[1]. Order [Rank 1]


class Heading(NamedTuple):
    name: str
    question: str | None = None
    item: str = ""  # what follows the question
    code: str = ""  # another name for the column, such as Q1_1


def heading_of(name: str) -> Heading:
    if match := _CODE_AND_TEXT.fullmatch(name[:2000]):
        return Heading(name, f"{match[2]}: {match[3]}", match[4], match[1])
    for pattern in _PARTS if len(name) < 2000 else ():
        if match := re.fullmatch(pattern, name):
            return Heading(name, match[1], match[2])
    return Heading(name)


def short_names(headings: Sequence[Heading], is_export: bool) -> list[str]:
    """The names without the question that they all start with."""
    names, items = [each.name for each in headings], [each.item for each in headings]
    if len({each.question for each in headings}) > 1 or len(set(items)) < len(items):
        return names
    if all(name.endswith(f"[{item}]") for name, item in zip(names, items, strict=True)):
        return names if all(map(is_number, items)) else items
    parts = [name.split(" - ") for name in names]
    shared = 0
    while (
        is_export
        and len(names) > 1
        and all(own[:-1][shared : shared + 1] == parts[0][shared : shared + 1] for own in parts)
    ):
        shared += 1
    return [" - ".join(own[shared:]) for own in parts]


def _is_second_row(upper: list[str], lower: list[str], below: list[Sequence[Any]]) -> bool:
    """Whether `lower` goes on with the header."""
    recorded = [(a, b) for a, b in zip(upper, lower, strict=True) if role_word(a) in words.RECORDED]
    if any(role_word(a) == role_word(b) for a, b in recorded):
        return True
    if recorded and "" in upper and not lower[0] and not any(b for _, b in recorded):
        return True
    above_numbers = [
        (cell, column)
        for cell, column in zip(lower, below, strict=True)
        if cell and 2 * sum(map(is_number, column)) > len(column)
    ]
    if len(above_numbers) < 2 or any(
        not is_text(cell) or place_of(cell) is not None or cell in column
        for cell, column in above_numbers
    ):
        return False
    if sum(bool(re.match(r"Q\d", code)) for code in upper) >= len(above_numbers):
        return True
    spans = "" in upper[1:] or len(set(upper)) < len(upper)
    return spans or lower[0] in ("", upper[0]) or role_word(lower[0]) in words.ID | {"response"}


def under_codes(codes: list[str], texts: list[str]) -> list[Heading]:
    """Qualtrics has a row of codes such as Q1_1, then one of texts."""
    headings = []
    for code, text in zip(codes, texts, strict=True):
        if not text or role_word(code) in words.RECORDED | words.MAYBE_RECORDED:
            headings.append(Heading(code, code=text))
        else:
            own, stem = heading_of(text), heading_of(code).question
            question = own.question and (f"{stem}: {own.question}" if stem else own.question)
            headings.append(Heading(text, question or stem, own.item, code))
    return headings


def stacked(upper: list[str], lower: list[str]) -> list[Heading]:
    """One heading from two rows. A cell of the upper row spans the empty ones to its right."""
    if "" not in upper[1:] and len(set(upper)) == len(upper):
        named = [text for text in lower[1:] if text]
        are_units = len(set(named)) < len(named) / 2 + 1 or all(t[0] in "([" for t in named)
        is_export = any(role_word(code) in words.RECORDED for code in upper)
        if are_units and not is_export:
            return list(map(heading_of, upper))
        if not is_export or any(role_word(text) in words.RECORDED for text in lower):
            return under_codes(upper, lower)
    spanning = list(upper)
    for i in range(1, len(upper)):
        spanning[i] = upper[i] or spanning[i - 1]
    spans, headings = Counter(spanning), []
    for above, own, item in zip(spanning, upper, lower, strict=True):
        if not item or not above or item == above:
            headings.append(Heading(own or item))
        elif spans[above] == 1:
            headings.append(Heading(item if role_word(item) in words.ID else above))
        else:
            headings.append(Heading(f"{above} - {item}", above, item))
    return headings


def read_headings(names: list[str], columns: list[Sequence[Any]]) -> tuple[list[Heading], int]:
    """The headings, and how many of the columns' first cells belong to them."""
    headings, taken = list(map(heading_of, names)), 0

    def row(number: int) -> list[str]:
        return [text_of(column[number]) if number < len(column) else "" for column in columns]

    def is_import_ids(number: int) -> bool:
        return any(re.match(r"\{.ImportId", cell) for cell in row(number))

    below = [column[1:LOOK_AHEAD] for column in columns]
    upper = [re.sub(r"^Unnamed: \d+$", "", name) for name in names]  # as pandas fills the gaps
    if is_import_ids(1):
        headings, taken = under_codes(names, row(0)), 1
    elif not is_import_ids(0) and below[0] and _is_second_row(upper, row(0), below):
        headings, taken = stacked(upper, row(0)), 1
    return headings, taken + is_import_ids(taken)
