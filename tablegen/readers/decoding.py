"""From a file's bytes to its text."""

import codecs
import sys
import unicodedata
from contextlib import nullcontext
from pathlib import Path

from ..core.errors import InputError, TooLargeError

_MAX_MEGABYTES = 400
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_SAMPLE = 200_000


def read_bytes(name: str) -> bytes:
    """'-' is standard input."""
    parts: list[bytes] = []
    try:
        with nullcontext(sys.stdin.buffer) if name == "-" else Path(name).open("rb") as file:
            while part := file.read(10**6):
                parts.append(part)
                if len(parts) > _MAX_MEGABYTES:
                    raise TooLargeError(f"{name} is larger than the limit of {_MAX_MEGABYTES} MB")
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"cannot read {name[:200]}: {cause}") from error
    return b"".join(parts)


def _declared(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    even, odd = content[0:2000:2].count(0), content[1:2000:2].count(0)
    if max(even, odd) > min(len(content), 2000) / 8:  # Digits and commas have a zero byte.
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _guessed(content: bytes) -> str:
    """Western text has an accent here and there; other scripts come in runs of high bytes."""
    sample = content[:_SAMPLE]
    runs = bytes(byte >> 7 for byte in sample).count(b"\1\1\1")
    if 10 * runs <= sum(byte >> 7 for byte in sample):
        return "cp1252"
    from charset_normalizer import from_bytes

    best = from_bytes(sample).best()
    return best.encoding if best else "cp1252"


def decode(content: bytes, encoding: str | None) -> tuple[str, list[str]]:
    """The text, and a note if its encoding was guessed."""
    notes, encoding = [], encoding or _declared(content)
    try:
        text = content.decode(encoding or "utf-8")
    except LookupError as error:
        raise InputError(f"unknown encoding {encoding!r}") from error
    except UnicodeError as error:
        if encoding:
            raise InputError(f"the file is not valid {encoding}; see --encoding") from error
        guess = _guessed(content)
        text = content.decode(guess, "replace")
        notes.append(f"The file is not UTF-8, and was read as {guess} (see --encoding).")
    text = text.rstrip("\x1a\0").lstrip("\ufeff")
    if "\0" in text:
        raise InputError("the file is not text; CSV, TSV, xlsx and PrefLib files can be read")
    return unicodedata.normalize("NFC", text), notes
