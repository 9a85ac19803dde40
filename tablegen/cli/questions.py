"""Put a question about the data, with a whole command for each answer."""

import csv
import io
import shlex
import sys
from collections.abc import Iterator

from ..core.errors import Offer, Question
from ..report.escaping import printable
from .flags import NEGATED, flag_of


def _flags(keyword: str, value: object) -> Iterator[str]:
    flag = flag_of(keyword)
    if isinstance(value, bool):
        yield flag if value else NEGATED[keyword]
        return
    texts = value if isinstance(value, list) else [value]
    if isinstance(value, list) and keyword != "where":
        csv.writer(joined := io.StringIO(), lineterminator="").writerow(value)
        texts = [joined.getvalue()]
    for text in map(str, texts):
        yield from [f"{flag}={text}"] if text.startswith("-") else [flag, text]


def ask(question: Question, words: list[str], file: str) -> int:
    """`words` is the command as it was given. Returns the exit status."""

    def command(offer: Offer) -> str:
        own = ["test", offer.test, file] if offer.test else words
        flags = [word for pair in offer.keywords.items() for word in _flags(*pair)]
        end = own.index("--") if "--" in own else len(own)
        return shlex.join(["tablegen", *own[:end], *flags, *own[end:]])

    print("tablegen:", "\n".join(map(printable, question.lines(command))), file=sys.stderr)
    return 2
