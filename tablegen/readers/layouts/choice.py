"""The one choice among the layouts that fit a table, and the rules that make it tell its guesses.

1. A reading is silent only if flags, an export's marks or the values establish it, or if no other
   fits. Otherwise a warning gives the flags for the others.
2. A column of numbers that the reading neither uses nor accounts for is named in a warning.
3. One odd row never reverses the direction (`analysis.scoring.guess_best`).
4. A hint is given only once its reading has been tried, and a flag settles only what it says.
"""

import csv
import io
import shlex
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from enum import IntEnum
from itertools import islice
from typing import Generic, TypeVar

from ...core.errors import InputError, TablegenError
from ...core.names import fold, some_of
from ..table.profile import Profile, titles
from ..table.table import DataTable

Data = TypeVar("Data")
_MOST_LISTED = 20
IF_COUNTS = "if they say how often each row was seen, give --count {column}"
IF_VALUES = "to test them, give --value {column}"


class Strength(IntEnum):
    """Why a layout fits, from the weakest reason to the strongest."""

    POSSIBLE = 0  # never read unasked, but may be offered
    PLAIN = 1  # nothing speaks against it
    SHAPE = 2  # the cells are arranged as it would have them
    CONTENT = 3  # the cells can hardly be anything else
    NAMED = 4  # the headings say so
    ASKED = 5  # the flags say so


@dataclass(frozen=True)
class Candidate(Generic[Data]):
    strength: Strength
    read: Callable[[DataTable], Data]  # adds to the table's notes, and accounts for its columns
    flags: str = ""  # that ask for this reading
    reason: str = ""  # why the user may want those flags, as "...; if ..."
    question: str = ""  # which part of the file it reads, where a file may have several
    position: int = 0  # of that part's first column
    if_unused: str = "to choose the columns, see --objects"  # {column} is the first of them

    def succeeds(self, table: DataTable) -> bool:
        try:
            self.read(table.trial())
        except TablegenError:
            return False
        return True


def flag(name: str, *values: str) -> str:
    """A flag as it is typed. Several values make a list."""
    text = io.StringIO()
    csv.writer(text, lineterminator="").writerow(values)
    value = text.getvalue() if len(values) > 1 else values[0]
    return f"{name}{'=' if value.startswith('-') else ' '}{shlex.quote(value)}"


def long_flags(judge: Profile | None, item: Profile | None, value: Profile | None) -> str:
    """The flags that name these columns of a long table."""
    named = (("--judge", judge), ("--object", item), ("--value", value))
    return " ".join(flag(name, column.title) for name, column in named if column)


def _listing(questions: Sequence[Candidate[Data]], shown: Sequence[Candidate[Data]]) -> str:
    return "; ".join(
        f"--question {questions.index(fit) + 1} for {fit.question[:100]}"
        for fit in shown[:_MOST_LISTED]
    )


def _asked(questions: list[Candidate[Data]], given: str | int) -> Candidate[Data]:
    if not questions:
        raise InputError("no separate questions were found, so --question does not apply")
    if str(given) in (str(number) for number in range(1, len(questions) + 1)):
        return questions[int(given) - 1]
    matches = [fit for fit in questions if fold(given) in fold(fit.question)]
    whole = [
        fit
        for fit in matches
        if fold(fit.question).startswith((f"{fold(given)}:", f"{fold(given)} ("))
    ]
    if len(matches := whole or matches) != 1 or str(given).isdigit():
        raise InputError(
            f"{str(given)!r} is not one question; give {_listing(questions, questions)}"
        )
    return matches[0]


def choose(
    table: DataTable, found: Iterable[Candidate[Data]], question: str | int | None = None
) -> Data:
    """Read the strongest candidate, or the first of equals unless they are different questions."""
    fits = list(found)
    # Where two layouts fit one question, the first has it.
    firsts = {fit.position: fit for fit in reversed(fits) if fit.question}
    questions = [firsts[position] for position in sorted(firsts)]
    chosen = max(fits, key=lambda fit: fit.strength)
    equals = [fit for fit in questions if fit.strength == chosen.strength]
    if question is not None:
        chosen = _asked(questions, question)
    elif chosen.question and len(equals) > 1:
        raise InputError(f"there are {len(equals)} questions; give {_listing(questions, equals)}")
    is_established = chosen.strength >= Strength.CONTENT or question is not None
    hints = (
        f"{fit.reason}, give {fit.flags or f'--question {questions.index(fit) + 1}'}"
        for fit in ([] if is_established else fits)
        if fit is not chosen and fit.reason and fit.succeeds(table)
    )
    try:
        data = chosen.read(table)
    except InputError as error:
        if hint := next(hints, None):
            raise InputError(f"{error}. {hint[0].upper()}{hint[1:]}") from error
        raise
    if chosen.reason and chosen.flags and chosen.strength < Strength.NAMED:
        table.warn(f"{chosen.reason}, give {chosen.flags}.")
    for hint in islice(hints, 2):
        table.warn(f"{hint}.")
    if question is None and (unused := titles(table.unaccounted())):
        hint = chosen.if_unused.format(column=shlex.quote(unused[0]))
        table.warn(f"the numbers in {some_of(unused, 5)} are not used; {hint}.")
        table.account_for(table.columns)
    if chosen.question and len(questions) > 1:
        table.notes.append(f"The question is {chosen.question[:100]} (see --question).")
    return data
