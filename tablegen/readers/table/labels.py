"""Cells as names, and names that may be one name spelt twice."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from tablegen_kernels.arrays import Ints

from .cells import text_of

# One empty cell makes pandas write a column's 1 as 1.0.
_WHOLE_AS_FLOAT = re.compile(r"-?\d{1,15}\.0+|\d(\.\d+)?e\+0\d")
_GENOTYPE = re.compile(r"(?i)(?:([a-z])/?\1 ?){1,4}")
_SHORTEST_WORD, _LONGEST_NAME = 3, 60


class Labels(NamedTuple):
    names: list[str]  # as they first appear
    codes: Ints  # -1 where missing

    def times(self) -> Ints:
        return np.bincount(self.codes[self.codes >= 0], minlength=len(self.names))


def label_key(text: str) -> str:
    key = str(int(text)) if text.isdecimal() and not text.isascii() else text.casefold()
    if _WHOLE_AS_FLOAT.fullmatch(key) and float(key).is_integer():
        return str(int(float(key)))
    return key


def _is_common(times: int, most: int) -> bool:
    """Whether a spelling is seen too often, beside the commonest one, to be a slip."""
    return times > 1 and 2 * times > most


def labels_of(cells: Sequence[Any], absent: Sequence[str] = ()) -> Labels:
    """Cells that differ in spaces or a final .0 are one label. So are those that differ in letter
    case, unless both spellings are common, or they are genotypes such as Aa and aa."""
    raw = [cell if type(cell) is str else text_of(cell) for cell in cells]
    tidy = {cell: text_of(cell) for cell in dict.fromkeys(raw)}
    spellings: dict[str, Counter[str]] = {}
    for cell, times in Counter(raw).items():
        spellings.setdefault(label_key(tidy[cell]), Counter())[tidy[cell]] += times
    name_of = {}
    for key in spellings.keys() - {"", *map(label_key, absent)}:
        usual, most = spellings[key].most_common(1)[0]
        for text, times in spellings[key].items():
            is_meant = _is_common(times, most) or _GENOTYPE.fullmatch(text)
            name_of[text] = text if is_meant and text.casefold() == usual.casefold() else usual
    names = list(dict.fromkeys(name_of[text] for text in tidy.values() if text in name_of))
    number = {name: code for code, name in enumerate(names)}
    codes = {cell: number[name_of[text]] if text in name_of else -1 for cell, text in tidy.items()}
    return Labels(names, np.array([codes[cell] for cell in raw], np.int64))


def combined(*codes: Ints) -> Ints:
    """One code for each combination that occurs."""
    joint = np.zeros_like(codes[0])
    for own in codes:
        joint = np.unique(joint * (own.max() + 2) + own + 1, return_inverse=True)[1]
    return joint


def _skeleton(name: str) -> str:
    """The name without case, width, Latin accents, unprintable characters, spaces and end marks."""
    plain = unicodedata.normalize("NFKD", name).casefold()
    kept = "".join(filter(str.isprintable, re.sub("[\u0300-\u036f\ufffd ]", "", plain)))
    return kept.strip(".,;:'\"")


def _slips(name: str) -> set[str]:
    """The name, and the name less one letter of a word. 'Wine A' is no slip for 'Wine B'."""
    name = name.casefold()[:_LONGEST_NAME]
    words = re.finditer(rf"[^\W\d_]{{{_SHORTEST_WORD},}}|[^\0-\x7f\w]", name)
    return {name, *(name[:i] + name[i + 1 :] for word in words for i in range(*word.span()))}


def twins(labels: Labels) -> Iterator[tuple[str, str]]:
    """Names that look alike, and rare names that hold a common one or are a letter from it."""
    seen = dict(zip(labels.names, labels.times().tolist(), strict=True))
    skeletons: dict[str, str] = {}
    commonest: dict[str, str] = {}
    for name in sorted(seen, key=seen.__getitem__, reverse=True):
        near = [commonest.setdefault(slip, name) for slip in sorted(_slips(name))]
        usual = max(near, key=seen.__getitem__)
        if (twin := skeletons.setdefault(_skeleton(name), name)) != name:
            yield twin, name
        elif seen[usual] > seen[name] and not _is_common(seen[name], seen[usual]):
            yield usual, name
        elif seen[name] == 1:
            holds = (x for x in seen if seen[x] > 2 and len(x) >= _SHORTEST_WORD and x in name)
            yield from ((usual, name) for usual in islice(holds, 1))
