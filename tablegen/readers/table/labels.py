"""Cells as names, and names that may be one name spelt twice."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from tablegen_kernels.arrays import Ints

from ...analysis.data import MAX_OBJECTS
from ...core.names import warning
from .cells import NO_LABEL, text_of

# One empty cell makes pandas write a column's 1 as 1.0.
_WHOLE_AS_FLOAT = re.compile(r"-?\d{1,15}\.0+|\d(\.\d+)?e\+0\d")
_SHORTEST_WORD, _LONGEST_NAME = 3, 60


class Labels(NamedTuple):
    names: list[str]  # as they first appear
    codes: Ints  # -1 where missing


def label_key(text: str) -> str:
    key = text.casefold()
    if _WHOLE_AS_FLOAT.fullmatch(key) and float(key).is_integer():
        return str(int(float(key)))
    return key


def labels_of(cells: Sequence[Any], absent: Sequence[str] = ()) -> Labels:
    """Cells that differ only in letter case, spaces or a final .0 are one label."""
    texts = [cell if type(cell) is str else text_of(cell) for cell in cells]
    names: list[str] = []
    by_key: dict[str, int] = dict.fromkeys([*NO_LABEL, *map(label_key, absent)], -1)
    codes = {}
    for cell in dict.fromkeys(texts):
        key = label_key(text := text_of(cell))
        if key not in by_key:
            by_key[key] = len(names)
            names.append(text)
        codes[cell] = by_key[key]
    return Labels(names, np.array([codes[text] for text in texts], np.int64))


def combined(*codes: Ints) -> Ints:
    """One code for each combination that occurs."""
    joint = np.zeros_like(codes[0])
    for own in codes:
        joint = np.unique(joint * (own.max() + 2) + own + 1, return_inverse=True)[1]
    return joint


def _skeleton(name: str) -> str:
    """The name without width, Latin accents, unprintable characters, spaces and end marks."""
    plain = unicodedata.normalize("NFKD", name).casefold()
    kept = "".join(filter(str.isprintable, re.sub("[\u0300-\u036f\ufffd ]", "", plain)))
    return kept.strip(".,;:'\"")


def _slips(name: str) -> set[str]:
    """The name, and the name less one letter of a word. 'Wine A' is no slip for 'Wine B'."""
    name = name.casefold()[:_LONGEST_NAME]
    words = re.finditer(rf"[^\W\d_]{{{_SHORTEST_WORD},}}|[^\0-\x7f\w]", name)
    return {name, *(name[:i] + name[i + 1 :] for word in words for i in range(*word.span()))}


def _twins(names: list[str], seen: Ints) -> Iterator[tuple[str, str]]:
    skeletons: dict[str, str] = {}
    common = {s: n for n, times in zip(names, seen, strict=True) if times > 1 for s in _slips(n)}
    for name, times in zip(names, seen, strict=True):
        if (twin := skeletons.setdefault(_skeleton(name), name)) != name:
            yield twin, name
        elif times == 1 and (shared := common.keys() & _slips(name)):
            yield common[min(shared)], name


def twin_warnings(labels: Labels) -> list[str]:
    names, codes = labels
    if len(names) > MAX_OBJECTS:
        return []
    seen = np.bincount(codes[codes >= 0], minlength=len(names))
    pairs = {frozenset(pair): pair for pair in _twins(names, seen)}
    shown = list(pairs.values())[:3]
    return [warning(f"{a[:60]!r} and {b[:60]!r} count as two names.") for a, b in shown]
