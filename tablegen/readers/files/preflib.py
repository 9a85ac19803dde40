"""PrefLib's ordinal formats (.soc, .soi, .toc, .toi), old and new."""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...analysis.data import Ratings, check_size
from ...core.errors import InputError, Question
from ...core.names import plural

SUFFIXES = (".soc", ".soi", ".toc", ".toi")
_ID = r"[0-9]{1,18}"
_PLACE = rf"(?:{_ID}|\{{(?:{_ID}(?:,{_ID})*+)?\}})"
_BALLOT = re.compile(rf"([0-9]{{1,30}})(?:[:,]({_PLACE}(?:,{_PLACE})*+)?,?)?")

Lines = list[tuple[int, str]]


class Election(NamedTuple):
    ratings: Ratings
    first_incomplete: int | None  # a line number
    notes: list[str]
    doubts: list[Question]


class Header(NamedTuple):
    names: list[str]
    first_id: int  # PrefLib's own tools number from 0
    voters: int | None
    body: Lines
    kind: str = ""  # the DATA TYPE


def looks_like_preflib(text: str) -> bool:
    start = text[:100_000]
    old = re.match(r"\s*\d+\s*[\r\n]\s*(1 ?,[^\r\n]*[\r\n]\s*2|0 ?,[^\r\n]*[\r\n]\s*1) ?,", start)
    return bool(old or re.search(r"(?i)#\s*NUMBER ALTERNATIVES\s*:", start))


def _whole(text: str, line: int, what: str) -> int:
    if not re.fullmatch(r"[0-9]{1,30}", text.strip()):
        raise InputError(f"line {line}: expected {what}, not {text[:40]!r}")
    return int(text)


def _object_count(text: str, line: int) -> int:
    count = _whole(text, line, "the number of objects")
    check_size(0, count, 0)
    return count


def _new_header(lines: Lines) -> Header:
    fields = {}
    for number, line in lines:
        if line.startswith("#"):
            key, _, value = line[1:].partition(":")
            fields[" ".join(key.upper().split())] = value, number
    kind = fields.get("DATA TYPE", ("", 0))[0].strip().lower()
    if kind and f".{kind}" not in SUFFIXES:
        raise InputError(
            f"the PrefLib file's DATA TYPE is {kind[:20]}, which holds no rankings; "
            "soc, soi, toc and toi can be read"
        )
    if "NUMBER ALTERNATIVES" not in fields:
        raise InputError("the PrefLib header lacks '# NUMBER ALTERNATIVES'")
    body = [line for line in lines if not line[1].startswith("#")]
    first = int("ALTERNATIVE NAME 0" not in fields)
    if "ALTERNATIVE NAME 1" not in fields and any(re.search(r"[:,{] ?0\b", b) for _, b in body):
        first = 0
    ids = range(first, first + _object_count(*fields["NUMBER ALTERNATIVES"]))
    names = [fields.get(f"ALTERNATIVE NAME {i}", ("", 0))[0] for i in ids]
    stated = fields.get("NUMBER VOTERS", ("", 0))
    voters = _whole(*stated, "the number of voters") if stated[0].strip() else None
    return Header(names, first, voters, body, kind)


def _old_header(lines: Lines) -> Header:
    count = _object_count(lines[0][1].rstrip(","), lines[0][0])
    if len(lines) < count + 2:
        raise InputError(f"the PrefLib file ends within its list of {count} objects")
    names, first = [], int(not lines[1][1].startswith("0"))
    for expected, (number, line) in enumerate(lines[1 : count + 1], first):
        key, _, name = line.partition(",")
        if _whole(key, number, "an object's id") != expected:
            raise InputError(f"line {number}: expected the name of object {expected}")
        names.append(name)
    number, totals = lines[count + 1]
    voters = _whole(totals.split(",")[0], number, "the number of voters")
    return Header(names, first, voters, lines[count + 2 :])


def _ballots(
    lines: Lines, objects: int, first: int, repeating: list[int]
) -> Iterator[tuple[int, int, list[int], list[int]]]:
    """Each line's number, its voters, its objects and their places.

    The numbers of the lines that have an object twice are added to `repeating`.
    """
    for number, line in lines:
        match = _BALLOT.fullmatch(re.sub(r" ?([:,{}]) ?", r"\1", line))
        if not match:
            raise InputError(f"line {number}: expected a ballot such as '13: 1,{{4,3}},2'")
        places, named = dict[int, int](), 0
        for place, tied in enumerate(re.findall(r"\{[^}]*\}|\d+", match[2] or ""), 1):
            for each in re.findall(r"\d+", tied):
                places.setdefault(int(each) - first, place)
                named += 1
            if len(places) > objects:
                break
        if any(not 0 <= item < objects for item in places):
            raise InputError(
                f"line {number}: object ids must lie between {first} and {first + objects - 1}"
            )
        if len(places) < named:
            repeating.append(number)
        yield number, int(match[1]), list(places), list(places.values())


def read_preflib(text: str) -> Election:
    numbered = enumerate(re.split(r"\r\n|\r|\n", text), 1)
    lines = [(number, " ".join(line.split())) for number, line in numbered if line.strip()]
    if not lines:
        raise InputError("the file has no data")
    commented = any(line.startswith("#") for _, line in lines[:5])
    given, first, voters, body, kind = (_new_header if commented else _old_header)(lines)
    names = [name.strip() or str(i) for i, name in enumerate(given, first)]
    names = [
        name if names.count(name) == 1 else f"{name} ({i})" for i, name in enumerate(names, first)
    ]
    repeating = list[int]()
    ballots = list(_ballots(body, len(names), first, repeating))
    listed = sum(count for _, count, _, _ in ballots)
    if voters not in (None, listed):
        raise InputError(f"the header says {voters:,} voters, but the ballots add up to {listed:,}")
    ballots = [ballot for ballot in ballots if ballot[1] and ballot[2]]
    if not ballots:
        raise InputError("the file has no ballots")
    numbers, counts, items, places = zip(*ballots, strict=True)
    check_size(sum(counts), len(names), sum(c * len(i) for c, i in zip(counts, items, strict=True)))
    judge = np.repeat(np.arange(sum(counts)), np.repeat([len(each) for each in items], counts))
    item, value = (np.concatenate(list(map(np.tile, lists, counts))) for lists in (items, places))
    short = (number for number, each in zip(numbers, items, strict=True) if len(each) < len(names))
    empty = listed - sum(counts)
    notes = [f"{plural(empty, 'empty ballot')} left out."] if empty else []
    doubts = []
    tied = (number for number, own in zip(numbers, places, strict=True) if len(set(own)) < len(own))
    if kind.startswith("s") and (line := next(tied, None)):
        doubts.append(Question(f"line {line} has a tie, which the DATA TYPE {kind} rules out"))
    if repeating:
        more = f" (and {plural(len(repeating) - 1, 'more line')})" if repeating[1:] else ""
        doubts.append(Question(f"line {repeating[0]}{more} has an object twice"))
        notes.append("An object that a ballot names twice keeps its first place.")
    ratings = Ratings(names, sum(counts), judge, item, value.astype(float), ranked=True)
    return Election(ratings, next(short, None), notes, doubts)
