"""A result or a question. Every reading that a question offers has been tried, and can be read."""

import pickle
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, suppress
from itertools import islice, zip_longest
from typing import Any

from ..core.errors import InputError, Offer, Question, TablegenError, check_choice
from .asked import Asked, checked
from .checks import check_unused
from .designs import FILE_KEYWORDS, OTHER_TESTS, RANK_SUMS, Data, Reader
from .files.memory import is_frame
from .files.opening import is_file, opened
from .files.preflib import Election
from .files.text import DELIMITERS
from .loading import Source
from .reading import Reading
from .table.column import Spelling
from .table.table import Table

Keywords = Mapping[str, Any]
_MOST_OFFERS, _MOST_STEPS = 10, 4
_FEWEST_TRIALS, _MOST_TRIALS, _CELLS_FOR_TRIALS = 10, 120, 10**7


def _other_framings(table: Table, asked: Asked) -> list[Offer]:
    """What may help where a table cannot be read at all."""
    offers = [Offer({"sheet": x}, remark=f"the table is on sheet {x}") for x in table.other_sheets]
    if table.delimiter and asked.delimiter is None:
        offers += [Offer({"delimiter": x}) for x in DELIMITERS if DELIMITERS[x] != table.delimiter]
    return offers


def _attempt(
    reader: Reader[Data], loaded: Table | Election, asked: Asked
) -> tuple[Data, list[str]]:
    if isinstance(loaded, Table):
        reading = Reading(loaded, asked)
    elif reader.takes_ballots:
        reading = Reading(Table([], [], Spelling()), asked, loaded)
    else:
        raise Question("a PrefLib file holds rankings", [Offer({}, "rankings")])
    reading.doubts += loaded.doubts
    is_checked = not (asked.as_is or reading.table.literal)
    try:
        data = reader.read(reading)
    except InputError as error:  # A doubt may be the true cause, so it is settled first.
        doubts = reading.doubts * is_checked
        if isinstance(error, Question) and error.offers:
            raise _together([*doubts, error]) from None
        last = Question(str(error), _other_framings(reading.table, asked))
        raise _together([last, *doubts]) from error
    check_unused(reading, reader.takes("count"))
    if reading.doubts and is_checked:
        question = _together(reading.doubts)
        question.offers.append(Offer({"as_is": True}))
        raise question
    return data, [*reading.notes, *loaded.notes]


def _together(questions: list[Question]) -> Question:
    causes = dict.fromkeys(question.cause for question in questions)
    return Question("; also, ".join(causes), [offer for each in questions for offer in each.offers])


def _merged(keywords: Keywords, more: Keywords) -> dict[str, Any]:
    """Codes and conditions add up. Other keywords replace each other."""
    added = {"na", "where"}.intersection(keywords, more)
    return {**keywords, **more, **{name: [*keywords[name], *more[name]] for name in added}}


class _Trials:
    """Follows each offer, and those of any question that it meets, to whole readings."""

    def __init__(self, reader: Reader[Any], source: Source, keywords: Keywords) -> None:
        self._reader, self._source, self._keywords = reader, source, keywords
        self._tried: list[object] = []
        self._results: set[bytes] = set()

    def _joined(self, before: Offer, step: Offer) -> Offer:
        """Another test keeps only what was said of the file. This one needs only what is new."""
        keywords = _merged(before.keywords, step.keywords)
        if step.test:
            so_far = _merged(self._keywords, before.keywords)
            keywords = _merged({k: so_far[k] for k in so_far if k in FILE_KEYWORDS}, step.keywords)
        elif not before.test:
            keywords = {k: value for k, value in keywords.items() if self._keywords.get(k) != value}
        remark = ", and ".join(filter(None, (before.remark, step.remark)))
        return Offer(keywords, step.test or before.test, remark)

    def _is_new_reading(self, offer: Offer) -> bool:
        """Raises what reading it raises."""
        reader = OTHER_TESTS[offer.test] if offer.test else self._reader
        keywords = _merged({} if offer.test else self._keywords, offer.keywords)
        layout = keywords.get("layout")
        if not all(map(reader.takes, keywords)) or layout not in (None, *reader.layouts):
            return False
        reader, asked = RANK_SUMS if layout == "sums" else reader, Asked(**keywords)
        data, _ = _attempt(reader, self._source.load(asked), asked)
        reader.confirm(data, asked)
        count = len(self._results)
        self._results.add(pickle.dumps((offer.test, data, asked.best, asked.missing)))
        return len(self._results) > count

    def _follow(self, offer: Offer, steps: int) -> Iterator[Offer]:
        affordable = _CELLS_FOR_TRIALS // (self._source.cells + 1)
        most = min(max(affordable, _FEWEST_TRIALS), _MOST_TRIALS)
        if offer[:2] in self._tried or len(self._tried) >= most:
            return
        self._tried.append(offer[:2])
        try:
            if self._is_new_reading(offer):
                yield offer
        except Question as further:
            for step in further.offers if steps > 1 else ():
                if step.keywords.get("as_is"):  # The user has not been told what it passes.
                    step = step._replace(remark=f"it is no matter that {further.cause}")
                if not (step.test and offer.test):
                    yield from self._follow(self._joined(offer, step), steps - 1)
        except TablegenError:
            return

    def readings(self, offers: list[Offer]) -> list[Offer]:
        """Each offer gets its first reading before any gets a second."""
        ways = [self._follow(self._joined(Offer({}), offer), _MOST_STEPS) for offer in offers]
        turns = (enumerate(turn) for turn in zip_longest(*ways))
        found = ((at, offer) for turn in turns for at, offer in turn if offer)
        return [offer for _, offer in sorted(islice(found, _MOST_OFFERS), key=lambda x: x[0])]


def read(reader: Reader[Data], data: Any, given: Keywords, **more: Any) -> tuple[Data, list[str]]:
    """The data that the test takes, and sentences on how it was read."""
    keywords = checked({**given, **more})
    for name in keywords:
        if not reader.takes(name):
            raise InputError(
                f"{name} does not apply here" if hasattr(Asked, name) else f"unknown option {name}"
            )
    if "layout" in keywords:
        check_choice("layout", keywords["layout"], reader.layouts)
    asked = Asked(**keywords)
    with ExitStack() as stack:
        if is_file(data):
            source = Source(stack.enter_context(opened(data)))
        else:
            source = Source(data if is_frame(data) else reader.as_table(data))
        with suppress(InputError, LookupError):  # Only too large a file is refused by its start.
            if start := source.start_of_large_text(asked):
                reader.read(Reading(start, asked))
        try:
            return _attempt(reader, source.load(asked), asked)
        except Question as question:
            readings = _Trials(reader, source, keywords).readings(question.offers)
            raise Question(question.cause, readings) from None
